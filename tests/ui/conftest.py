import threading

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.ui.application import prepare
from hailscope.ui.window import Window
from tests.driving import settle
from tests.made_up_case import two_storms, write_volume


@pytest.fixture(scope="session")
def themed(qapp):
    prepare(qapp)


@pytest.fixture
def new_window(themed, qtbot):
    """Makes empty windows. A fault in a worker or a slot, or a thread left over, fails the test."""
    faults, windows = [], []

    def make():
        window = Window(faults.append)
        qtbot.addWidget(window)
        windows.append(window)
        window.resize(1366, 768)
        window.show()
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)
        return window

    yield make
    if faults:
        raise faults[0]
    assert [thread.name for thread in threading.enumerate() if thread.name.startswith("hailscope-")] == []


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture(scope="session")
def case_folder(tmp_path_factory):
    """Four volumes, with a gap before the last. The large storm passes 100 km² in the third."""
    folder = tmp_path_factory.mktemp("个例")
    for step, area in ((0, 60), (1, 80), (2, 150), (4, 170)):
        write_volume(folder, two_storms(step, area))
    return folder


@pytest.fixture(scope="session")
def storm_file(case_folder):
    """A storm of 150 km² at x = 47.2, y = 45 km, and one of 30 km² at x = −52.8, y = −30 km."""
    return sorted(case_folder.iterdir())[2]


@pytest.fixture
def show(window):
    """Opens paths with the levels at 4 and 7 km, and waits for everything to be drawn."""

    def show(*paths):
        window.viewer.open(paths, Conditions(Levels(4.0, 7.0)))
        settle(window)
        return window

    return show


@pytest.fixture
def answer(monkeypatch):
    """Sets what the system's file dialogs return."""

    def answer(*paths):
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(paths[0]), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(paths[0]))

    return answer
