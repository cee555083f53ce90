"""The forecaster's notes on the case."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPlainTextEdit

from hailscope.base.i18n import tr
from hailscope.ui import commands
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import label
from hailscope.viewer.state import Change

if TYPE_CHECKING:
    from hailscope.ui.window import Window


class NotesDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Notes"), (560, 360))
        self._viewer = window.viewer
        self.text = QPlainTextEdit(self._viewer.notes)
        self.text.textChanged.connect(lambda: self._viewer.casebook.write_notes(self.text.toPlainText()))
        self.column.addWidget(label(tr("They are saved with the case, and printed in the storm report.")))
        self.column.addWidget(self.text)
        window.attach(self)
        self.end_with(self.push(tr("Save the case"), lambda: commands.save_case(window)))

    def refresh(self, changes: set[Change]) -> None:
        if Change.DUTY in changes and self.text.toPlainText() != self._viewer.notes:
            self.text.blockSignals(True)
            self.text.setPlainText(self._viewer.notes)
            self.text.blockSignals(False)


show = NotesDialog
