"""The sounding in use: temperature and dew point against height, with the wind speed beside them."""

import numpy as np
import pyqtgraph as pg

from hailscope.analysis.rows import UNKNOWN
from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.levels import levels_of
from hailscope.environment.sounding import Sounding
from hailscope.environment.summary import SoundingSummary, summarise
from hailscope.ui import theme
from hailscope.ui.card.chart import Chart, add_levels, add_limit
from hailscope.viewer.viewer import Viewer

TOP_KM = 14


class Page(Chart):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer)
        self._air = self.add_plot(0, 0, left=tr("km MSL"), bottom=tr("Temperature, dew point °C"))
        self._wind = self.add_plot(0, 1, bottom=tr("Wind m/s"))
        self._wind.hideAxis("left")
        self._wind.setYLink(self._air)
        self._air.setRange(xRange=(-70, 40), yRange=(0, TOP_KM), padding=0)
        self._wind.setXRange(0, 60)
        self.plots.ci.layout.setColumnStretchFactor(0, 3)

    def subject(self) -> Sounding | None:
        desk = self.viewer.desk
        volume = desk.analysis.volume if desk.analysis else None
        return desk.case.conditions.sounding_for(volume.site, volume.time) if volume else None

    def draw(self) -> None:
        sounding = self.subject()
        if sounding is None:
            self.caption.setText(tr("No sounding is open. Open one, or drop it on the window."))
            return
        profile = sounding.profile
        for plot, values, colour in (
            (self._air, profile.temperature_c, "#ff6b6b"),
            (self._air, profile.dewpoint_c, "#5fdc7a"),
            (self._wind, profile.wind_ms, theme.TEXT),
        ):
            known = np.isfinite(values)
            plot.plot(values[known], profile.height_msl_km[known], pen=pg.mkPen(colour, width=2))
        try:
            add_levels(self._air, levels_of(sounding))
        except HailscopeError as error:
            self.caption.setText(str(error))
            return
        self.viewer.chores.submit(
            "sounding", lambda: summarise(sounding), lambda summary: self._sum_up(sounding, summary)
        )

    def _sum_up(self, sounding: Sounding, summary: SoundingSummary) -> None:
        if sounding is not self.subject():
            return
        if summary.wet_bulb_zero_msl_km is not None:
            add_limit(self._wind, summary.wet_bulb_zero_msl_km, angle=0)
        figures = {
            "cape": (summary.cape_j_kg, 0),
            "shear": (summary.shear_0_6km_ms, 0),
            "wet": (summary.wet_bulb_zero_msl_km, 2),
        }
        texts = {name: UNKNOWN if value is None else f"{value:.{places}f}" for name, (value, places) in figures.items()}
        when = clock_text(sounding.time, self.viewer.zone) if sounding.time else tr("time unknown")
        line = tr("CAPE {cape} J/kg, 0–6 km shear {shear} m/s, wet-bulb zero {wet} km (yellow)", **texts)
        self.caption.setText(f"{sounding.station or ''} {when}\n{line}".strip())
