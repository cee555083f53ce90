"""The sounding that a trainee reads the levels from: a plot and its figures, with neither level drawn."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView

from hailscope.analysis.rows import UNKNOWN
from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.environment.sounding import Sounding
from hailscope.study.lessons.played import FIGURES_TOP_KM, sounding_figures
from hailscope.study.storms.ascent import STATION
from hailscope.ui import theme
from hailscope.ui.card.chart import Chart
from hailscope.ui.widgets import fill_table, label, row, text_table
from hailscope.viewer.viewer import Viewer

_AIR, _DEW = "#ff6b6b", "#5fdc7a"


class SoundingSheet(Chart):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer)
        self.plot = self.add_plot(left=tr("km MSL"), bottom=tr("Temperature (red), dew point (green) °C"))
        self.plot.setRange(xRange=(-65, 45), yRange=(0, FIGURES_TOP_KM), padding=0)
        self.plot.getAxis("left").setTickSpacing(1, 1)
        self.plot.getAxis("bottom").setTickSpacing(10, 10)
        self.plots.scene().sigMouseMoved.connect(self._read_out)
        self.figures = text_table(["hPa", tr("km MSL"), tr("Temp. °C"), tr("Dew pt °C")], [])
        self.figures.setFixedWidth(340)
        self.figures.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.horizontalHeader().setStretchLastSection(False)
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.figures.verticalHeader().setMinimumSectionSize(10)
        self.figures.verticalHeader().setDefaultSectionSize(24)
        self.pointer = label(colour=theme.ACCENT)
        self.caption.setWordWrap(False)
        self.caption.setFont(theme.font(14, bold=True))
        both = QHBoxLayout()
        both.addWidget(self.plots, 1)
        both.addWidget(self.figures)
        self.column.setContentsMargins(8, 6, 4, 2)
        self.column.addLayout(row(self.caption, None, self.pointer))
        self.column.addLayout(both, 1)

    def subject(self) -> Sounding | None:
        attempt = self.viewer.training.current
        return attempt.turn.staged.sounding if attempt else None

    def draw(self) -> None:
        if (sounding := self.subject()) is None:
            return
        profile = sounding.profile
        for values, colour in ((profile.temperature_c, _AIR), (profile.dewpoint_c, _DEW)):
            known = np.isfinite(values)
            self.plot.plot(values[known], profile.height_msl_km[known], pen=pg.mkPen(colour, width=2))
        forms = (".0f", ".2f", ".1f", ".1f")
        rows = [
            [UNKNOWN if math.isnan(value) else format(value, form) for value, form in zip(each, forms, strict=True)]
            for each in reversed(sounding_figures(sounding))
        ]
        fill_table(self.figures, rows)
        self.figures.scrollToBottom()
        station = tr("SIMULATED") if sounding.station == STATION else sounding.station
        when = clock_text(sounding.time, self.viewer.zone) if sounding.time else tr("time unknown")
        self.caption.setText("  ".join(filter(None, (tr("Sounding"), station, when))))

    def _read_out(self, at: QPointF) -> None:
        place, inside = self.plot.vb.mapSceneToView(at), self.plot.vb.sceneBoundingRect().contains(at)
        self.pointer.setText(f"{place.x():.1f} °C   {place.y():.2f} km" if inside else "")
