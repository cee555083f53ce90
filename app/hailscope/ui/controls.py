"""The row of controls over the panes: product, tilt, CAPPI height, cursor filter and mouse tool."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSlider, QWidget

from hailscope.base.i18n import tr
from hailscope.ui.widgets import action_button, button, label, row, tip
from hailscope.viewer.panes import HIGHEST_CAPPI_KM
from hailscope.viewer.picture import Tilt
from hailscope.viewer.products import PRODUCTS, product_of
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer


class Controls(QWidget):
    def __init__(self, viewer: Viewer, tools: Sequence[QAction]) -> None:
        super().__init__()
        self._viewer = viewer
        panes = viewer.panes
        self._keys: tuple[str, ...] = ()
        self._tilts: tuple[Tilt, ...] = ()
        self.product, self.tilt = _combo(190), _combo(88)
        self.product.setToolTip(tr("The product in the active pane"))
        self.product.activated.connect(lambda place: panes.change(panes.active, product=self._keys[place]))
        self.tilt.activated.connect(lambda place: panes.set_tilt(self._tilts[place]))

        self.height_km = _spin(0.1, HIGHEST_CAPPI_KM, 2, 0.1, 68)
        self.height_km.valueChanged.connect(panes.set_height)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, round(HIGHEST_CAPPI_KM * 10))
        self.slider.setMinimumWidth(60)
        self.slider.setMaximumWidth(260)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.valueChanged.connect(lambda tenths: panes.set_height(tenths / 10))
        self.level_buttons = {
            level: button(text, partial(panes.set_height, level)) for level, text in (("h0", "0 °C"), ("h20", "−20 °C"))
        }
        for each in self.level_buttons.values():
            each.setCheckable(True)

        self.hiding = button(tr("Filter ≥"), lambda: panes.set_filter(hiding=not panes.filter.hiding))
        self.hiding.setCheckable(True)
        self.hiding.setToolTip(
            tip(tr("Cursor filter: hide weaker echo. Point at a region for its area; click to pin it."))
        )
        self.threshold = _spin(-999, 999, 1, 1, 64)
        self.threshold.valueChanged.connect(lambda value: panes.set_filter(threshold=value, hiding=True))
        self._unit = label()

        layout = row(self.product, 4, label(tr("Tilt")), self.tilt, 8, margins=(6, 2))
        for widget in (label(tr("CAPPI")), self.height_km, label(tr("km MSL")), self.slider):
            layout.addWidget(widget)
        layout.addLayout(row(*self.level_buttons.values(), 8, self.hiding, self.threshold, self._unit, 8))
        layout.addStretch()
        layout.addLayout(row(*map(action_button, tools)))
        layout.setStretchFactor(self.slider, 4)
        self.setLayout(layout)

    def refresh(self, changes: set[Change]) -> None:
        if changes & {Change.PANES, Change.FRAME, Change.VOLUME}:
            self._show_products()
            self._show_tilts()
            self._show_height()
            self._show_filter()

    def _show_products(self) -> None:
        panes = self._viewer.panes
        picture, chosen = panes.picture(panes.active), panes.specs[panes.active].product
        keys = tuple(dict.fromkeys([*(picture.products if picture else ()), chosen]))
        if keys != self._keys:
            self._keys = keys
            self.product.clear()
            self.product.addItems([tr(product_of(key).label) for key in keys])
            self.product.view().setMinimumWidth(self.product.view().sizeHintForColumn(0) + 30)
        self.product.setCurrentIndex(keys.index(chosen))

    def _show_tilts(self) -> None:
        picture = self._viewer.panes.picture(self._viewer.panes.governed("tilt"))
        tilts = picture.tilts if picture else ()
        if tilts != self._tilts:
            self._tilts = tilts
            self.tilt.clear()
            self.tilt.addItems([tilt.label for tilt in tilts])
        self.tilt.setEnabled(bool(tilts))
        if picture and picture.tilt:
            self.tilt.setCurrentIndex(tilts.index(picture.tilt))

    def _show_height(self) -> None:
        panes = self._viewer.panes
        index = panes.governed("height")
        wanted = None if index is None else panes.specs[index].height
        picture = panes.picture(panes.active if index is None else index)
        height = wanted if isinstance(wanted, float) else picture.height_msl_km if picture else None
        has_levels = picture is not None and picture.levels is not None
        for level, each in self.level_buttons.items():
            each.setEnabled(has_levels)
            each.setChecked(has_levels and wanted == level)
        if height is not None:
            _quietly(self.height_km, height)
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(height * 10))

    def _show_filter(self) -> None:
        chosen = self._viewer.panes.filter
        product = next(product for product in PRODUCTS.values() if product.scale == chosen.scale)
        self.hiding.setChecked(chosen.hiding)
        self._unit.setText(product.unit)
        if self.threshold.decimals() != product.decimals:
            with QSignalBlocker(self.threshold):
                self.threshold.setDecimals(product.decimals)
                self.threshold.setSingleStep(10.0 ** (1 - max(product.decimals, 1)))
        _quietly(self.threshold, chosen.threshold)


def _combo(width: int) -> QComboBox:
    combo = QComboBox()
    combo.setFixedWidth(width)
    combo.setMaxVisibleItems(30)
    combo.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return combo


def _spin(low: float, high: float, decimals: int, step: float, width: int) -> QDoubleSpinBox:
    spin = QDoubleSpinBox()
    spin.setRange(low, high)
    spin.setDecimals(decimals)
    spin.setSingleStep(step)
    spin.setFixedWidth(width)
    spin.setKeyboardTracking(False)
    spin.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    # The keys go back to the panes.
    spin.editingFinished.connect(spin.clearFocus)
    return spin


def _quietly(spin: QDoubleSpinBox, value: float) -> None:
    """An unchanged value is not set again, which would wipe out what is being typed."""
    if round(value, spin.decimals()) != spin.value():
        with QSignalBlocker(spin):
            spin.setValue(value)
