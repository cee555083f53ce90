"""The selected cell's strong area against height: how much the verdict hangs on the −20 °C height."""

import math
from functools import partial

import pyqtgraph as pg

from hailscope.analysis.result import Analysis, CellReport
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.formats.source import VolumeSource
from hailscope.hail.area_profile import HEIGHTS_MSL_KM, AreaProfile, area_profile
from hailscope.radar.site import needs_site
from hailscope.ui import theme
from hailscope.ui.card.chart import Chart, add_levels, add_limit
from hailscope.viewer.viewer import Viewer

SHIFT_KM = 0.5
"""About what a sounding six hours old can be out by."""


class Page(Chart):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer)
        self._plot = self.add_plot(left=tr("km MSL"), bottom=tr("Area km²"))
        self._plot.setYRange(0, HEIGHTS_MSL_KM[-1], padding=0)

    def subject(self) -> object:
        analysis, report = self.viewer.desk.analysis, self.viewer.selected
        return (
            (report.cell, analysis.levels, analysis.settings) if analysis and isinstance(report, CellReport) else None
        )

    def draw(self) -> None:
        desk, report = self.viewer.desk, self.viewer.selected
        if desk.entry is None or desk.analysis is None or not isinstance(report, CellReport):
            return
        if not desk.analysis.volume.site.located:
            self.caption.setText(needs_site().cause)
            return
        self.caption.setText(tr("Measuring every height…"))
        job = partial(_measure, desk.case, desk.entry.source, desk.analysis, report)
        self.viewer.chores.submit("area", job, partial(self._show, self.subject(), desk.analysis))

    def _show(self, subject: object, analysis: Analysis, profile: AreaProfile) -> None:
        if subject != self.subject():
            return
        areas = [math.nan if km2 is None else km2 for km2 in profile.areas_km2]
        symbols = ["t2" if bound else "o" for bound in profile.lower_bounds]
        pen = pg.mkPen("#ffa24d", width=2)
        self._plot.clear()
        self._plot.plot(
            areas,
            profile.heights_msl_km,
            connect="finite",
            pen=pen,
            symbol=symbols,
            symbolSize=6,
            symbolBrush=theme.TEXT,
            symbolPen=None,
        )
        limit = analysis.settings.area.limit_km2
        self._plot.setXRange(0, 1.1 * max([limit, *filter(None, profile.areas_km2)]), padding=0.02)
        add_limit(self._plot, limit, angle=90)
        lines = [
            tr("Area ≥ {dbz:g} dBZ by height. ▶ is a lower bound; a gap was not observed.", dbz=profile.threshold_dbz)
        ]
        if levels := analysis.levels:
            add_levels(self._plot, levels)
            pairs = zip(profile.heights_msl_km, profile.areas_km2, strict=True)
            near = [km2 for km, km2 in pairs if km2 is not None and abs(km - levels.h20_msl_km) < SHIFT_KM + 1e-6]
            if near:
                text = tr(
                    "Within {shift:g} km of −20 °C: {low:.0f} to {high:.0f} km².",
                    shift=SHIFT_KM,
                    low=min(near),
                    high=max(near),
                )
                lines.insert(0, text)
        self.caption.setText("\n".join(lines))


def _measure(case: Case, source: VolumeSource, analysis: Analysis, report: CellReport) -> AreaProfile:
    levels, cells = analysis.levels, [each.cell for each in analysis.cells]
    around = [levels.h20_msl_km + shift for shift in (-SHIFT_KM, 0, SHIFT_KM)] if levels else []
    threshold = analysis.settings.area.threshold_dbz
    return area_profile(case.volume(source), report.cell, threshold, [*HEIGHTS_MSL_KM, *around], cells=cells)
