from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.ui.bars import WARNING
from tests.driving import settle
from tests.made_up_case import two_storms, write_volume


def test_the_caution_bar_keeps_its_place_but_is_amber_only_with_a_caution(window, tmp_path):
    second = two_storms(1)
    write_volume(tmp_path / "day", two_storms(0))
    write_volume(tmp_path / "day", replace(second, sweeps=second.sweeps[:1]))
    window.viewer.open([tmp_path / "day"], Conditions(Levels(4.0, 7.0)))
    settle(window)

    def look():
        bar = window.warnings
        return window.grab().toImage().pixelColor(bar.mapTo(window, bar.rect().topLeft())), window.panes[0].height()

    quiet, height = look()
    assert quiet != WARNING
    QTest.keyClick(window, Qt.Key.Key_Right)
    settle(window)
    assert "single sweep" in window.warnings.text.text()
    assert look() == (WARNING, height)
