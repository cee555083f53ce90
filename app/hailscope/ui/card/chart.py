"""What the card's charts share."""

from html import escape

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hailscope.environment.levels import Levels
from hailscope.ui import theme
from hailscope.ui.widgets import label
from hailscope.viewer.viewer import Viewer


class Chart(QWidget):
    """Plots under a caption. A subclass says what it shows in `subject`, and draws it in `draw`."""

    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self.viewer = viewer
        self.caption = label(wrap=True)
        self.caption.setFont(theme.font(12))
        self.plots = pg.GraphicsLayoutWidget()
        self.plots.setBackground(theme.PANEL)
        self.plots.setAntialiasing(True)
        self.plots.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plots.ci.setContentsMargins(0, 4, 8, 0)
        self.plots.ci.setSpacing(2)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(2, 2, 2, 2)
        self.column.addWidget(self.caption)
        self.column.addWidget(self.plots, 1)
        self._shown: object = ()

    def subject(self) -> object:
        return id(self.viewer.desk.analysis), self.viewer.selected

    def draw(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if (subject := self.subject()) != self._shown:
            self._shown = subject
            self.caption.clear()
            for plot in self.plots.ci.items:
                plot.clear()
            self.draw()

    def add_plot(self, row: int = 0, column: int = 0, *, left: str = "", bottom: str = "") -> pg.PlotItem:
        plot = self.plots.addPlot(row, column, enableMenu=False)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.showGrid(True, True, 0.15)
        for side, title in (("left", left), ("bottom", bottom)):
            axis = plot.getAxis(side)
            axis.setTickFont(theme.font(10))
            axis.setStyle(maxTickLevel=1)
            axis.enableAutoSIPrefix(False)
            if title:
                axis.setLabel(escape(title), **{"font-size": "11px"})
        return plot


def add_limit(plot: pg.PlotItem, value: float, *, angle: float, colour: QColor = theme.CAUTION, text: str = "") -> None:
    options = {"position": 0.84, "color": colour, "fill": theme.PANEL}
    pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
    plot.addItem(pg.InfiniteLine(value, angle, pen, label=text or None, labelOpts=options), ignoreBounds=True)


def add_levels(plot: pg.PlotItem, levels: Levels, *, named: bool = True) -> None:
    for height, name in ((levels.h0_msl_km, "0 °C"), (levels.h20_msl_km, "−20 °C")):
        add_limit(plot, height, angle=0, colour=theme.ACCENT, text=name if named else "")
