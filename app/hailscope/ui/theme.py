"""The dark ground, and the colours that mean something."""

from functools import cache

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from hailscope.hail.area_rule import Verdict

WINDOW = QColor("#1c2026")
PANEL = QColor("#12151a")
LINE = QColor("#39414d")
TEXT = QColor("#e6e9ee")
FAINT = QColor("#9aa4b2")
ACCENT = QColor("#4cc2ff")
CAUTION = QColor("#ffcf4a")
TRIANGLE = QColor("#2bff5a")
OFFICIAL = QColor("#ff9ff3")
SEVERE = QColor("#e0103c")

VERDICT_COLOURS: dict[Verdict | None, QColor] = {
    Verdict.SEVERE: SEVERE,
    Verdict.AREA_ONLY: QColor("#ff8c1a"),
    Verdict.POSH_ONLY: CAUTION,
    Verdict.NOT_OBSERVED: QColor("#9db4d6"),
    Verdict.BELOW: FAINT,
    None: FAINT,
}

_STYLE = f"""
QToolTip {{ color: {TEXT.name()}; background: {PANEL.name()}; border: 1px solid {LINE.name()}; }}
QSplitter::handle {{ background: {WINDOW.name()}; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {FAINT.name()}; background: {PANEL.name()}; }}
QToolButton {{ padding: 2px 5px; border: 1px solid {LINE.name()}; border-radius: 3px; background: #272d36; }}
QToolButton:hover {{ border-color: {FAINT.name()}; }}
QToolButton:checked {{ background: #1d5675; border-color: {ACCENT.name()}; }}
QToolButton:disabled {{ background: {WINDOW.name()}; }}
"""


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette = QPalette(QColor("#2b313b"), WINDOW)
    role = QPalette.ColorRole
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText), TEXT),
        ((role.Base,), PANEL),
        ((role.AlternateBase,), QColor("#181c22")),
        ((role.Highlight,), QColor("#1d5675")),
        ((role.Link,), ACCENT),
        ((role.PlaceholderText,), QColor("#6b7482")),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#5f6875"))
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)


@cache
def font(pixels: int = 12, *, bold: bool = False) -> QFont:
    """Shared: copy it before changing it."""
    chosen = QFont(QApplication.font())
    chosen.setPixelSize(pixels)
    chosen.setBold(bold)
    return chosen
