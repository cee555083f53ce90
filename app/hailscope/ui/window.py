"""The main window. It only wires its parts to the viewer."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol, cast

from PySide6.QtCore import QByteArray, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QGridLayout, QMainWindow, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from hailscope.base.errors import HailscopeError
from hailscope.ui import commands
from hailscope.ui.actions import menus
from hailscope.ui.alerts import AlertBar
from hailscope.ui.bars import LevelsBar, ProblemBar, SiteBar, WarningBar
from hailscope.ui.card.card import Card
from hailscope.ui.controls import Controls
from hailscope.ui.faults import report_fault
from hailscope.ui.footer import Footer
from hailscope.ui.header import Header
from hailscope.ui.menu_bar import MenuBar
from hailscope.ui.mouse_tools import TOOLS
from hailscope.ui.pane import Pane
from hailscope.ui.pictures import draw_picture
from hailscope.ui.table import HailTable
from hailscope.ui.training.panel import LessonPanel
from hailscope.ui.training.sheet import LessonSheet
from hailscope.viewer.attempt import Stage
from hailscope.viewer.panes import MOST_PANES
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

SIDE_PIXELS = 364
TURN_S = 0.01
_TRANSPORT = ("first", "previous", "loop", "next", "last", "next-severe")


class Part(Protocol):
    def refresh(self, changes: set[Change]) -> None:
        """Show the viewer's state. ``changes`` says what may be new in it."""


class Window(QMainWindow):
    _posted = Signal(object)

    def __init__(self, on_fault: Callable[[Exception], None] = report_fault) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self._changes: set[Change] = set(Change)
        self._owed: dict[Part, set[Change]] = {}
        self._refresher = QTimer(self, singleShot=True, interval=0)
        self._refresher.timeout.connect(self._refresh)
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        viewer = self.viewer = Viewer(self._posted.emit, self._note, on_fault)
        viewer.desk.may_leave, viewer.duty.draw = lambda: commands.may_drop_notes(self), draw_picture

        self.alerts = AlertBar(viewer, lambda alert: commands.list_alerts(self, alert))
        self.menu = MenuBar(self, viewer)
        self.rebuild_menus()
        named = self.menu.named
        self.header = Header(viewer, named["soundings"].trigger)
        self.controls = Controls(viewer, [named[f"tool-{tool}"] for tool in TOOLS])
        self.problems, self.warnings, self.site_bar = ProblemBar(viewer), WarningBar(viewer), SiteBar(viewer)
        self.levels_bar = LevelsBar(viewer, self.header.h0.setFocus, lambda: commands.open_files(self))
        self.panes = [Pane(viewer, index) for index in range(MOST_PANES)]
        self.card, self.table = Card(viewer), HailTable(viewer)
        self.lesson = LessonPanel(viewer, lambda name: named[name].trigger())
        self.sheet, self._side = LessonSheet(viewer, self._pane_grid()), QStackedWidget()
        self.footer = Footer(viewer, [named[name] for name in _TRANSPORT])
        bars = (self.problems, self.site_bar, self.levels_bar, self.warnings)
        self._above = (self.header, self.alerts, self.controls, *bars)
        self.parts: list[Part] = [self.menu, *self._above, *self.panes, self.card, self.table, self.footer]
        self.parts += [self.sheet, self.lesson]
        self._lay_out()
        self._refresher.start()

    @property
    def settled(self) -> bool:
        """Nothing is being worked out, and the widgets show all that has been."""
        return not (self.viewer.busy or self._changes or self._owed)

    def attach(self, dialog: QDialog) -> None:
        """Keep a dialog that is a `Part` up to date for as long as it is open."""
        part = cast(Part, dialog)
        self.parts.append(part)
        dialog.finished.connect(lambda: self.parts.remove(part))
        part.refresh(set(Change))

    def rebuild_menus(self) -> None:
        self.menu.build(menus(self))

    def restore_layout(self) -> bool:
        saved = [QByteArray.fromBase64(text.encode()) for text in self.viewer.preferences.window]
        restorers = (self.restoreGeometry, self._across.restoreState, self._down.restoreState)
        return len(saved) == len(restorers) and all(
            restore(state) for restore, state in zip(restorers, saved, strict=True)
        )

    def remember_layout(self) -> None:
        states = (self.saveGeometry(), self._across.saveState(), self._down.saveState())
        self.viewer.prefer(window=tuple(bytes(state.toBase64().data()).decode() for state in states))
        try:
            self.viewer.save_preferences()
        except HailscopeError as error:
            self.viewer.desk.report(error)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.viewer.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not commands.may_drop_notes(self):
            event.ignore()
            return
        self.viewer.close()
        self.alerts.sound.stop()
        for timer in self.findChildren(QTimer):
            timer.stop()

    def _pane_grid(self) -> QWidget:
        grid = QWidget()
        cells = QGridLayout(grid)
        cells.setContentsMargins(0, 0, 0, 0)
        cells.setSpacing(3)
        for index, pane in enumerate(self.panes):
            cells.addWidget(pane, *divmod(index, 2))
        return grid

    def _lay_out(self) -> None:
        self._show_panes()
        self._side.addWidget(self.card)
        self._side.addWidget(self.lesson)
        self._across = _splitter(Qt.Orientation.Horizontal, self.sheet, self._side, SIDE_PIXELS)
        self._down = _splitter(Qt.Orientation.Vertical, self._across, self.table, 154)
        whole = QWidget()
        # A click on anything that takes no focus ends the typing in a field, and gives the keys back.
        whole.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        column = QVBoxLayout(whole)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        for widget in (*self._above, self._down, self.footer):
            column.addWidget(widget, stretch=widget is self._down)
        self.setCentralWidget(whole)
        self.panes[0].setFocus()

    def _show_panes(self) -> None:
        for index, pane in enumerate(self.panes):
            pane.setVisible(index < self.viewer.panes.count)

    def _call(self, function: Callable[[], None]) -> None:
        function()

    def _note(self, change: Change) -> None:
        """Changes are gathered, so that a burst of them redraws once."""
        self._changes.add(change)
        self._refresher.start()

    def _refresh(self) -> None:
        changes, self._changes = self._changes, set()
        if Change.PANES in changes:
            self._show_panes()
        attempt, book = self.viewer.training.current, self.viewer.casebook
        if Change.LESSON in changes:
            self._side.setCurrentWidget(self.lesson if attempt else self.card)
            self.table.setVisible(self.viewer.training.stage in (None, Stage.DECIDING, Stage.OUTCOME))
            if attempt and not self._across.sizes()[1]:
                self._across.setSizes([self.width() - SIDE_PIXELS, SIDE_PIXELS])
        if changes & {Change.DUTY, Change.LESSON}:
            name = str(attempt.lesson.title) if attempt else book.path.name if book.path else ""
            self.setWindowTitle(" – ".join(filter(None, (name, "Hailscope"))))
        for part in self.parts if changes else ():
            self._owed.setdefault(part, set()).update(changes)
        # While workers compete for the interpreter this can take long, so the mouse and keys get turns in between.
        deadline = time.monotonic() + TURN_S
        while self._owed and time.monotonic() < deadline:
            part = next(iter(self._owed))
            owed = self._owed.pop(part)
            if part in self.parts:
                part.refresh(owed)
        if self._owed:
            self._refresher.start()


def _splitter(orientation: Qt.Orientation, main: QWidget, side: QWidget, side_pixels: int) -> QSplitter:
    splitter = QSplitter(orientation)
    splitter.addWidget(main)
    splitter.addWidget(side)
    splitter.setCollapsible(0, False)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes([500, side_pixels])
    return splitter
