"""The table of actions as Qt menus and keys."""

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from hailscope.base.errors import HailscopeError
from hailscope.ui.action import Action, Menu
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer


class MenuBar:
    def __init__(self, window: QMainWindow, viewer: Viewer) -> None:
        self.menus: list[Menu] = []
        self.named: dict[str, QAction] = {}
        self._window, self._viewer = window, viewer
        self._states: dict[str, object] = {}

    def build(self, menus: list[Menu]) -> None:
        """It can be called again when the table has grown; the buttons keep their actions."""
        self.menus = menus
        self._window.menuBar().clear()
        for menu in menus:
            self._fill(self._window.menuBar().addMenu(menu.title), menu)
        self.refresh({Change.PANES})

    def refresh(self, changes: set[Change]) -> None:
        if changes - {Change.CURSOR, Change.PROGRESS}:
            for action in (action for menu in self.menus for action in menu.actions()):
                state = action.checked and action.checked(), not action.enabled or action.enabled()
                if state != self._states.get(action.name):
                    self._states[action.name] = state
                    self.named[action.name].setChecked(bool(state[0]))
                    self.named[action.name].setEnabled(state[1])

    def _fill(self, target: QMenu, menu: Menu) -> None:
        for item in menu.items:
            if item is None:
                target.addSeparator()
            elif isinstance(item, Menu):
                self._fill(target.addMenu(item.title), item)
            else:
                target.addAction(self.named.get(item.name) or self._make(item))

    def _make(self, action: Action) -> QAction:
        made = self.named[action.name] = QAction(action.text, self._window)
        made.setShortcuts([QKeySequence(key) for key in action.keys])
        made.setCheckable(action.checked is not None)
        made.setIconText(action.short)
        made.setToolTip(f"{action.text} ({action.keys[0]})" if action.keys else action.text)
        made.triggered.connect(lambda: self._run(action))
        return made

    def _run(self, action: Action) -> None:
        try:
            action.run()
        except HailscopeError as error:
            self._viewer.desk.report(error)
        # Qt has toggled its tick, whatever the command did.
        self._states.pop(action.name, None)
        self.refresh({Change.PANES})
