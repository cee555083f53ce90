"""The selected cell through the case: its trends, or its reflectivity by time and height."""

import math
from collections.abc import Callable
from datetime import UTC, datetime

import pyqtgraph as pg
from PySide6.QtGui import QColor

from hailscope.analysis.result import Analysis, CellReport
from hailscope.analysis.rows import UNKNOWN
from hailscope.base.clock import clock_text
from hailscope.base.i18n import mark, tr
from hailscope.ui import theme
from hailscope.ui.card.chart import Chart, add_levels, add_limit
from hailscope.ui.widgets import button, row
from hailscope.viewer.palettes import palette_for
from hailscope.viewer.viewer import Viewer

Life = list[tuple[Analysis, CellReport]]
# Each gives the value, and whether it is only a lower bound.
_TRENDS: tuple[tuple[str, Callable[[Analysis, CellReport], tuple[float | None, bool]]], ...] = (
    (mark("POSH %"), lambda _, cell: (cell.hail.posh, cell.hail.lower_bound) if cell.hail else (None, False)),
    (mark("MEHS mm"), lambda _, cell: (cell.hail.mehs_mm, cell.hail.lower_bound) if cell.hail else (None, False)),
    (mark("Area km²"), lambda _, cell: (cell.area.km2, cell.area.lower_bound) if cell.area else (None, False)),
    (mark("VIL"), lambda _, cell: (cell.cell.vil, False)),
    (mark("Top km MSL"), lambda analysis, cell: (analysis.msl_km(cell.cell.top_arl_km), cell.cell.top_on_highest)),
)


class Page(Chart):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer)
        self.time_height = button(tr("Time–height"), self.refresh)
        self.time_height.setCheckable(True)
        self.column.removeWidget(self.caption)
        top = row(self.caption, self.time_height)
        top.setStretch(0, 1)
        self.column.insertLayout(0, top)
        self._trends = [self.add_plot(index) for index in range(len(_TRENDS))]
        self._section = self.add_plot(len(_TRENDS), left=tr("km MSL"))
        for plot in self._trends:
            plot.getAxis("left").setWidth(28)
            plot.showAxis("bottom", plot is self._trends[-1])

    def subject(self) -> object:
        viewer = self.viewer
        return [id(each) for each, _ in self._life()], viewer.selected, viewer.zone, self.time_height.isChecked()

    def draw(self) -> None:
        shown = [self._section] if self.time_height.isChecked() else self._trends
        if list(self.plots.ci.items) != shown:
            self.plots.ci.clear()
            for index, plot in enumerate(shown):
                plot.clear()
                self.plots.ci.addItem(plot, index, 0)
        life, desk, zone = self._life(), self.viewer.desk, self.viewer.zone
        if not life or desk.entry is None:
            return
        times = [analysis.volume.time.timestamp() for analysis, _ in life]
        half = (desk.timeline.interval.total_seconds() if desk.timeline.interval else 360) / 2
        (self._draw_section if self.time_height.isChecked() else self._draw_trends)(life, times, half)
        ticks = [(each, clock_text(datetime.fromtimestamp(each, UTC), zone, date=False)) for each in times]
        for plot in shown:
            plot.setXRange(times[0] - half, times[-1] + half, padding=0.04)
            plot.getAxis("bottom").setTicks([ticks[(len(ticks) - 1) // 8 :: math.ceil(len(ticks) / 3)]])
            add_limit(plot, desk.entry.time.timestamp(), angle=90, colour=theme.FAINT)
        high, severe = (
            clock_text(each, zone, date=False) if each else UNKNOWN for each in desk.timeline.first_met(life[0][1].key)
        )
        limit = life[0][0].settings.area.posh_limit
        self.caption.setText(
            tr("First POSH ≥ {limit}: {high}\nFirst met the rule: {severe}", limit=limit, high=high, severe=severe)
        )

    def _life(self) -> Life:
        key = self.viewer.selection.key
        return list(self.viewer.desk.timeline.history(key)) if key else []

    def _draw_trends(self, life: Life, times: list[float], half: float) -> None:
        rule = life[0][0].settings.area
        for plot, (title, read), limit in zip(
            self._trends, _TRENDS, (rule.posh_limit, None, rule.limit_km2, None, None), strict=True
        ):
            values, bounds = zip(*(read(*moment) for moment in life), strict=True)
            numbers = [math.nan if value is None else value for value in values]
            symbols = ["t1" if bound else "o" for bound in bounds]
            plot.plot(
                times,
                numbers,
                connect="finite",
                pen=pg.mkPen(theme.ACCENT, width=2),
                symbol=symbols,
                symbolSize=6,
                symbolBrush=theme.TEXT,
                symbolPen=None,
            )
            top = max([limit or 1, *filter(None, values)])
            plot.setYRange(0, top * 1.45, padding=0.12)
            plot.getAxis("left").setTicks([[(0, "0"), (top, f"{top:.0f}")]])
            name = pg.TextItem(tr(title), theme.FAINT, anchor=(0, 0.2))
            name.setFont(theme.font(11))
            name.setPos(times[0] - half, top * 1.45)
            plot.addItem(name, ignoreBounds=True)
            if limit:
                add_limit(plot, limit, angle=0)

    def _draw_section(self, life: Life, times: list[float], half: float) -> None:
        """Each component's maximum, from halfway to the one below to halfway to the one above."""
        palette = palette_for("reflectivity", self.viewer.preferences.palette)
        bars = []
        for time, (analysis, report) in zip(times, life, strict=True):
            profile = sorted(
                (analysis.msl_km(part.height_arl_km) or math.nan, part.max_dbz) for part in report.cell.components
            )
            for index, (height, dbz) in enumerate(profile):
                below, above = profile[max(index - 1, 0)][0], profile[min(index + 1, len(profile) - 1)][0]
                colour = QColor(*palette.colours[max(int(palette.steps_of(dbz)), 0)])
                bars += [(time, (below + height) / 2, (height + above) / 2, colour)] if math.isfinite(height) else []
        if bars:
            x, bottoms, tops, colours = map(list, zip(*bars, strict=True))
            self._section.addItem(
                pg.BarGraphItem(x=x, width=1.9 * half, y0=bottoms, y1=tops, brushes=colours, pen=pg.mkPen(None))
            )
            self._section.setYRange(0, max(*tops, 12) + 1, padding=0)
        if levels := life[-1][0].levels:
            add_levels(self._section, levels)
