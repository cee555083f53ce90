"""Small widgets that the bars and dialogs share. Text from files is always set as plain text."""

import html
import unicodedata
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QWidget,
)

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr


def label(text: str = "", colour: QColor | None = None, *, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    if colour:
        tint(made, colour)
    return made


def tint(widget: QWidget, colour: QColor, role: QPalette.ColorRole = QPalette.ColorRole.WindowText) -> None:
    palette = widget.palette()
    if palette.color(role) != colour:
        palette.setColor(role, colour)
        widget.setPalette(palette)


def tip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so it is made HTML for certain, with the text escaped."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def button(text: str, pressed: Callable[[], object], explanation: str = "") -> QToolButton:
    """It takes no focus, so the keys stay with the radar picture."""
    made = QToolButton()
    made.setText(text)
    made.setToolTip(tip(explanation))
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.clicked.connect(lambda: pressed())
    return made


def action_button(action: QAction) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return made


def row(*parts: QWidget | QLayout | int | None, margins: tuple[int, int] = (0, 0)) -> QHBoxLayout:
    """A number is a gap of that many pixels, and ``None`` a gap that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(*margins, *margins)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, int):
            layout.addSpacing(part)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def text_table(titles: list[str], rows: list[list[str]]) -> QTableWidget:
    """Read-only, and selected a row at a time."""
    table = QTableWidget(0, len(titles))
    table.setHorizontalHeaderLabels(titles)
    table.verticalHeader().hide()
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    table.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 2px 12px 2px 3px }")
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    fill_table(table, rows)
    return table


def fill_table(table: QTableWidget, rows: list[list[str]]) -> None:
    table.setRowCount(0)
    table.setRowCount(len(rows))
    for index, texts in enumerate(rows):
        for column, text in enumerate(texts):
            table.setItem(index, column, QTableWidgetItem(text))


def show_message(parent: QWidget | None, text: str, details: str = "") -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Hailscope", "", QMessageBox.StandardButton.Close, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


def parse_number(typed: str) -> float | None:
    """As people type it, with a decimal comma or on a Chinese keyboard. Empty is ``None``."""
    text = unicodedata.normalize("NFKC", typed).strip()
    try:
        return float(text.translate(str.maketrans(",。−", "..-"))) if text else None
    except ValueError:
        raise HailscopeError(tr("“{text}” is not a number.", text=text), tr("Type it in digits.")) from None


class NumberField(QLineEdit):
    """Unlike a spin box it can be empty, so it never suggests a value that nobody gave."""

    def __init__(self, width: int = 56) -> None:
        super().__init__()
        self.setFixedWidth(width)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def number(self) -> float | None:
        return parse_number(self.text())

    def show_number(self, value: float | None, form: str = "g") -> None:
        self.setText("" if value is None else format(value, form))


class OneLine(QLabel):
    """Takes what width there is, and never widens the window: a long text ends in an ellipsis, with a tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def say(self, text: str, whole: str | None = None) -> None:
        self.setText(text)
        self.setToolTip(tip(text if whole is None else whole))

    def minimumSizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)
