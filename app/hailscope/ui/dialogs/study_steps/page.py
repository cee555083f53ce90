"""What the three pages share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QTableWidget, QVBoxLayout, QWidget

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.widgets import NumberField, fill_table, label, row

if TYPE_CHECKING:
    from hailscope.ui.dialogs.study import StudyDialog

SEPARATOR = " | "
"""Between several paths in one field. Windows allows it in no name."""

Picker = Callable[[], Sequence[Path] | Path | None]


class PathField(QLineEdit):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title

    def paths(self) -> list[Path]:
        # Explorer's "Copy as path" adds the quotation marks.
        names = [name.strip().strip('"') for name in self.text().split(SEPARATOR)]
        if not all(names):
            raise HailscopeError(tr("“{name}” is empty.", name=self._title), tr("Fill it in first."))
        return list(map(Path, names))

    def path(self) -> Path:
        return self.paths()[0]

    def take(self, chosen: Sequence[Path] | Path | None) -> None:
        if chosen:
            self.setText(SEPARATOR.join(map(str, [chosen] if isinstance(chosen, Path) else chosen)))


class Page(QWidget):
    def __init__(self, dialog: "StudyDialog", purpose: str) -> None:
        super().__init__()
        self.dialog = dialog
        self.column, self.form = QVBoxLayout(self), QFormLayout()
        self.summary, self.cautions = label(wrap=True), label(colour=theme.CAUTION, wrap=True)
        self.column.addWidget(label(purpose, theme.FAINT, wrap=True))
        self.column.addLayout(self.form)

    def path_row(self, title: str, *pickers: tuple[str, Picker]) -> PathField:
        field = PathField(title)

        def button(text: str, pick: Picker) -> QWidget:
            return self.dialog.push(text, lambda: field.take(pick()))

        self.form.addRow(title, row(field, *(button(*each) for each in pickers)))
        return field


def number_field(value: float) -> NumberField:
    field = NumberField()
    field.show_number(value)
    return field


def needed(field: NumberField) -> float:
    number = field.number()
    if number is None:
        field.setFocus()
        raise HailscopeError(tr("A number is missing."), tr("Fill it in first."))
    return number


def unit_box() -> QComboBox:
    box = QComboBox()
    for text, unit in ((tr("As the table says"), None), ("mm", "mm"), ("cm", "cm"), (tr("inches"), "in")):
        box.addItem(text, unit)
    return box


def show_rows(table: QTableWidget, rows: list[list[str]]) -> None:
    """The first row is the titles. No rows clear the table."""
    table.setColumnCount(len(rows[0]) if rows else 0)
    table.setHorizontalHeaderLabels(rows[0] if rows else [])
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    fill_table(table, rows[1:])
