"""Editing the routine product set."""

from pathlib import Path
from typing import TYPE_CHECKING, get_args

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QListWidget

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.ui import commands
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import label, parse_number, row
from hailscope.viewer.panes import HIGHEST_CAPPI_KM
from hailscope.viewer.products import PRODUCTS, product_of
from hailscope.viewer.routine import Routine, Table, load_routine, save_routine
from hailscope.viewer.state import SECTION, PaneSpec, View

if TYPE_CHECKING:
    from hailscope.ui.window import Window

_LEVELS = {"h20": "−20 °C", "h0": "0 °C"}
_TILTS = ("0.5", "1.5", "2.4", "3.4", "4.3", "6.0", "9.9", "14.6", "19.5")
_TABLES = {"csv": "CSV", "json": "JSON", "geojson": "GeoJSON"}


class RoutineDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        routine = load_routine()
        super().__init__(window, tr("Routine products"), (620, 440))
        self._window, self._specs, self._view = window, list(routine.pictures), routine.view
        self.folder, self.pictures = QLineEdit(routine.folder), QListWidget()
        self.folder.setPlaceholderText(tr("None: nothing is written"))
        self.pictures.addItems(list(map(_title, self._specs)))
        self.product, self.level, self._unit, self._extent = QComboBox(), QComboBox(), label(), label()
        self.level.setEditable(True)
        self.level.setMinimumWidth(90)
        for key in (key for key in PRODUCTS if key != SECTION):
            self.product.addItem(tr(PRODUCTS[key].label), key)
        self.product.currentIndexChanged.connect(self._offer_levels)
        self.tables = {table: QCheckBox(_TABLES[table]) for table in get_args(Table)}
        for table, box in self.tables.items():
            box.setChecked(table in routine.tables)
        add, remove = self.push(tr("Add"), self._add), self.push(tr("Remove"), self._remove)
        here = self.push(tr("As on screen"), lambda: self._set_view(window.viewer.panes.view))
        whole = self.push(tr("Whole range"), lambda: self._set_view(View()))
        self.column.addWidget(label(tr("Written for each new volume while a folder is watched.")))
        self.column.addLayout(row(label(tr("Into folder")), self.folder, self.push(tr("Choose…"), self._browse)))
        self.column.addWidget(self.pictures)
        self.column.addLayout(row(self.product, self.level, self._unit, add, None, remove))
        self.column.addLayout(row(self._extent, None, here, whole))
        self.column.addLayout(row(label(tr("Tables")), 8, *self.tables.values(), None))
        self._offer_levels()
        self._set_view(routine.view)
        self.end_with(self.push(tr("Save"), self._save))

    def _set_view(self, view: View) -> None:
        self._view = view
        text = tr(
            "{span:.0f} km across, centred on x = {x:.0f}, y = {y:.0f} km", span=view.span_km, x=view.x_km, y=view.y_km
        )
        self._extent.setText(text)

    def _browse(self) -> None:
        if folder := commands.ask_folder(self._window, tr("Routine products")):
            self.folder.setText(str(folder))

    def _offer_levels(self) -> None:
        vertical = product_of(self.product.currentData()).vertical
        self.level.clear()
        self.level.addItems({"tilt": _TILTS, "height": (*_LEVELS.values(), "3.0", "6.0")}.get(vertical, ()))
        self.level.setEnabled(vertical != "column")
        self._unit.setText({"tilt": "°", "height": tr("km MSL")}.get(vertical, ""))

    def _add(self) -> None:
        key, typed = self.product.currentData(), self.level.currentText()
        vertical, spec = product_of(key).vertical, PaneSpec(key)
        if vertical == "tilt":
            spec = PaneSpec(key, elevation_deg=_number(typed, 90))
        elif vertical == "height" and typed != _LEVELS["h20"]:
            spec = PaneSpec(key, height="h0" if typed == _LEVELS["h0"] else _number(typed, HIGHEST_CAPPI_KM))
        if spec not in self._specs:
            self._specs.append(spec)
            self.pictures.addItem(_title(spec))

    def _remove(self) -> None:
        if (index := self.pictures.currentRow()) < 0:
            raise HailscopeError(tr("Select a row first."))
        del self._specs[index]
        self.pictures.takeItem(index)

    def _save(self) -> None:
        folder = self.folder.text().strip()
        tables = tuple(table for table, box in self.tables.items() if box.isChecked())
        save_routine(Routine(folder and str(Path(folder).absolute()), tuple(self._specs), tables, self._view))
        self.close()


def _number(typed: str, highest: float) -> float:
    number = parse_number(typed)
    if number is None or not 0 <= number <= highest:
        raise HailscopeError(tr("Give a number from {low:g} to {high:g}.", low=0, high=highest))
    return number


def _title(spec: PaneSpec) -> str:
    product = product_of(spec.product)
    height = _LEVELS[spec.height] if isinstance(spec.height, str) else f"{spec.height:g} {tr('km MSL')}"
    level = {"tilt": f"{spec.elevation_deg:g}°", "height": height}.get(product.vertical, "")
    return f"{tr(product.label)} {level}".strip()


show = RoutineDialog
