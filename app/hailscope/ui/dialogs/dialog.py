"""What the dialogs share: a line for refusals, and buttons whose refusals land on it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton, QVBoxLayout, QWidget

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.widgets import label, row


class Dialog(QDialog):
    """It does not block the window, where alerts must still be seen."""

    def __init__(self, parent: QWidget, title: str, size: tuple[int, int]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(*size)
        self.column = QVBoxLayout(self)
        self.message = label(colour=theme.CAUTION, wrap=True)

    def push(self, text: str, run: Callable[[], object]) -> QPushButton:
        made = QPushButton(text)
        made.setAutoDefault(False)
        made.clicked.connect(lambda: self.attempt(run))
        return made

    def attempt(self, run: Callable[[], object]) -> None:
        self.message.clear()
        try:
            run()
        except HailscopeError as error:
            self.message.setText(str(error))

    def end_with(self, *buttons: QWidget | None) -> None:
        """Add the last lines, with a Close button, and show the dialog. ``None`` is the gap between two groups."""
        self.column.addWidget(self.message)
        gap = () if None in buttons else (None,)
        self.column.addLayout(row(*gap, *buttons, self.push(tr("Close"), self.close)))
        self.show()
