import io
import threading
import wave
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from hailscope.case.folder import FolderPoller
from hailscope.case.watch import Watch
from hailscope.ui import sound
from hailscope.ui.alerts import BEATS_A_SOUND
from hailscope.viewer.routine import load_routine
from hailscope.viewer.state import View
from tests.driving import click, open_dialog, press, push, settle, type_into, until
from tests.made_up_feed import TYPED, put, storm

START = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=18)
PLAY = sound.Sound.play


@pytest.fixture(autouse=True)
def sounds(monkeypatch):
    played = []
    monkeypatch.setattr("hailscope.viewer.duty.Watch", partial(Watch, poll_s=0.02))
    monkeypatch.setattr(sound.Sound, "play", lambda self: played.append(self))
    return played


def deliver(window, folder, step, area=150, start=START):
    name, content = storm(step, area, start)
    put(folder, f"{name}.part", content).rename(folder / name)
    until(lambda: window.viewer.duty._newest.get("Z9999") == start + timedelta(minutes=6 * step))
    settle(window)


def shown_step(window):
    return (window.viewer.desk.entry.time - START).seconds // 360


def answering(window, text):
    """Presses a button of the next question."""

    def reply():
        (box,) = (each for each in window.findChildren(QMessageBox) if each.isVisible())
        next(each for each in box.buttons() if each.text() == text).click()

    QTimer.singleShot(0, reply)


def test_a_shift(window, new_window, answer, tmp_path, sounds, storm_file):
    viewer, status, bar = window.viewer, window.header.status, window.alerts
    answer(tmp_path)
    press(window, "Ctrl+L")
    assert (status.state.text(), status.age.text()) == ("STALE", "no data yet")
    type_into(window.header.h0, "4")
    type_into(window.header.h20, "7")
    for step in (0, 1):
        deliver(window, tmp_path, step, 60)
    assert (shown_step(window), bar.isVisible(), sounds) == (1, False, [])

    press(window, "Left")
    deliver(window, tmp_path, 2)
    assert (shown_step(window), status.back.text()[:6], len(sounds)) == (0, "Newer:", 1)
    assert bar.isVisible()
    assert "Severe hail indicated  Z9999 A0" in bar.headline.text()
    for _ in range(BEATS_A_SOUND):
        bar._timer.timeout.emit()
    assert len(sounds) == 2
    push(window, bar, "Show me")
    assert (shown_step(window), viewer.selected.id, status.back.isVisible()) == (2, "A0", False)
    assert viewer.panes.view.x_km == pytest.approx(-12.8, abs=1)
    newest = viewer.desk.entry.time
    assert [viewer.duty.status(newest + timedelta(minutes=age)).state for age in (17, 19, -60)] == [
        *("live", "stale", "stale")
    ]

    viewer.open([storm_file], TYPED)
    settle(window)
    deliver(window, tmp_path, 3)
    assert (status.state.text(), status.back.text()[:17]) == ("ARCHIVE", "Back to the watch")
    click(window, status.back)
    assert (shown_step(window), len(viewer.duty.log.alerts)) == (3, 1)

    window.close()
    window = new_window()
    settle(window)
    assert window.alerts.isVisible()
    press(window, "F9")
    assert not window.alerts.isVisible()
    window = new_window()
    settle(window)
    assert (window.alerts.isVisible(), len(window.viewer.duty.log.acknowledged)) == (False, 1)


def test_an_archive_lists_its_alerts_in_silence(show, case_folder, sounds):
    window = show(case_folder)
    dialog = open_dialog(window, "alerts")
    assert (dialog.table.rowCount(), window.alerts.isVisible(), sounds) == (1, False, [])
    dialog.language.setCurrentIndex(1)
    push(window, dialog, "Copy")
    assert QApplication.clipboard().text().startswith("【模拟数据：仅供演练，请勿发布。】【非实时")
    push(window, dialog, "Show me")
    assert window.viewer.desk.entry is window.viewer.desk.timeline.entries[2]
    dialog.close()
    assert "moving east at about 35 km/h" in open_dialog(window, "warning").text.toPlainText()


def test_routine_products_are_chosen_and_written(window, tmp_path):
    dialog = open_dialog(window, "routine")
    type_into(dialog.folder, str(tmp_path / "out"), enter=False)
    dialog.level.setCurrentText("high")
    push(window, dialog, "Add")
    assert "not a number" in dialog.message.text()
    dialog.level.setCurrentText("1.5")
    push(window, dialog, "Add")
    push(window, dialog, "Save")
    assert len(load_routine().pictures) == 2
    window.viewer.duty.start(tmp_path, TYPED)
    settle(window)
    deliver(window, tmp_path, 0, 60)
    files = {path.name.split("Z", 2)[-1]: path for path in (tmp_path / "out").glob("*/*")}
    assert set(files) == {".csv", "_CAPPI_h20.png", "_DBZH_1.5deg.png"}
    assert "Z9999" in QImage(files["_CAPPI_h20.png"]).text("Title")
    assert window.viewer.desk.problems == ()


def test_a_hung_share_freezes_neither_the_window_nor_its_closing(window, tmp_path, monkeypatch):
    hung, release = threading.Event(), threading.Event()
    monkeypatch.setattr(FolderPoller, "poll", lambda self: hung.set() or (release.wait(120) and []))
    monkeypatch.setattr("hailscope.viewer.viewer.CLOSING_ON_DUTY_S", 0.2)
    monkeypatch.setattr("hailscope.viewer.duty.SILENT_S", 0)
    window.viewer.duty.start(tmp_path)
    until(lambda: hung.is_set() and "not answering" in window.header.status.age.text())
    assert window.close()
    assert window.viewer.duty._thread.is_alive()
    release.set()
    until(lambda: not any(thread.name.startswith("hailscope-") for thread in threading.enumerate()))


def test_a_player_that_fails_gives_way_to_the_beep(window, monkeypatch, home):
    beeps = []
    monkeypatch.setattr(sound, "PLAYERS", ("no-such-player", "false"))
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    monkeypatch.setattr(sound.sys, "platform", "linux")
    PLAY(window.alerts.sound)
    until(lambda: beeps == [1])
    with wave.open(io.BytesIO((home / "alert.wav").read_bytes())) as file:
        assert file.getnframes() / file.getframerate() == pytest.approx(0.72, abs=0.01)


def test_a_case_is_saved_moved_and_opened_again_with_a_file_missing(show, new_window, answer, tmp_path):
    paths = [put(tmp_path / "old", *storm(step)) for step in range(3)]
    window = show(*paths)
    for keys in ("Home", "Right", "Ctrl+4", "R"):
        press(window, keys)
    window.viewer.panes.set_view(View(-10, 40, 90))
    settle(window)
    assert window.viewer.ruler.toggle_region(1, (-16.4, 40))
    notes = open_dialog(window, "notes")
    QTest.keyClicks(notes.text, "3 cm hail")
    notes.close()
    answer(tmp_path / "old" / "1.June")
    press(window, "Ctrl+S")
    assert window.windowTitle() == "1.June.hailcase – Hailscope"
    window.close()

    folder = (tmp_path / "old").rename(tmp_path / "new")
    (folder / paths[2].name).rename(tmp_path / "aside")
    answer(folder / "1.June.hailcase")
    window = new_window()
    viewer = window.viewer
    press(window, "Ctrl+O")
    (problem,) = viewer.desk.problems
    assert problem.startswith(f"{folder / paths[2].name}: This file of the saved case is missing")
    assert (viewer.desk.entry.source.name, viewer.notes, viewer.panes.count) == (paths[1].name, "3 cm hail", 4)
    assert (viewer.panes.view, viewer.panes.filter.hiding) == (View(-10, 40, 90), True)
    assert (viewer.desk.analysis.levels.h20_msl_km, len(viewer.ruler.pinned(1))) == (7, 1)
    press(window, "Ctrl+S")
    (tmp_path / "aside").rename(folder / paths[2].name)
    press(window, "Ctrl+O")
    assert (len(viewer.desk.timeline.entries), viewer.desk.problems) == (3, ())
    viewer.open([folder])
    settle(window)
    assert (viewer.desk.problems, viewer.notes, window.windowTitle()) == ((), "", "Hailscope")


def test_unsaved_notes_are_not_lost_without_a_word(show, storm_file, tmp_path, monkeypatch):
    window = show(storm_file)
    QTest.keyClicks(open_dialog(window, "notes").text, "keep me")
    ask, replies = QMessageBox.exec, ["Go back", "Go back", "Discard the notes"]
    monkeypatch.setattr(QMessageBox, "exec", lambda box: answering(window, replies.pop(0)) or ask(box))
    assert not window.close()
    other = put(tmp_path, *storm(0))
    assert show(other).viewer.desk.entry.source.name == storm_file.name
    assert window.viewer.notes == "keep me"
    assert show(other).viewer.desk.entry.source.name == other.name
    assert (window.viewer.notes, replies) == ("", [])
