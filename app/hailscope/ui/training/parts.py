"""What the lesson's panel and sheet share."""

import re
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from hailscope.study.lessons.debrief import Remark
from hailscope.ui import theme
from hailscope.ui.widgets import label

RIGHT, WRONG = QColor("#7ee2a0"), QColor("#ff8f8f")
REMARK_COLOURS = {True: RIGHT, False: WRONG, None: theme.TEXT}
_UNIT = re.compile(r"(?<=\d) (?=°C|%|km|[cm]m|dB|m/s|g/m)")
"""No line is to break between a number and its unit."""


def paragraph(text: str, pixels: int = 13, colour: QColor = theme.TEXT, *, bold: bool = False) -> QLabel:
    made = label(_UNIT.sub("\u00a0", text), colour, wrap=True)
    made.setFont(theme.font(pixels, bold=bold))
    # A long word in an instructor's text must not widen the panel.
    made.setMinimumWidth(1)
    return made


def heading(text: str) -> QLabel:
    made = paragraph(text, 12, theme.ACCENT, bold=True)
    made.setContentsMargins(0, 5, 0, 0)
    return made


def remark_line(remark: Remark) -> QLabel:
    """Right and wrong differ by a sign as well as by colour."""
    sign = {True: "✓ ", False: "✗ ", None: ""}[remark.right]
    return paragraph(sign + remark.text, 12, REMARK_COLOURS[remark.right])


def big_button(text: str, run: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setMinimumHeight(30)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.clicked.connect(lambda: run())
    return made


class Scroll(QScrollArea):
    """A column of widgets that is replaced whole."""

    def __init__(self, margin: int, spacing: int) -> None:
        super().__init__()
        self._margin, self._spacing = margin, spacing
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def fill(self, widgets: list[QWidget]) -> None:
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(*[self._margin] * 4)
        column.setSpacing(self._spacing)
        for widget in widgets:
            column.addWidget(widget)
        column.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
