"""The selected cell or region, the item of its evidence that is outlined, and keeping the view on them."""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from hailscope.analysis.result import Analysis, CellReport, Report
from hailscope.analysis.rows import table_rows
from hailscope.formats.source import VolumeSource
from hailscope.hail.finding import Sighting
from hailscope.viewer.desk import Desk
from hailscope.viewer.panes import Panes
from hailscope.viewer.state import CAPPI, Change, View

CELL_SPAN_KM = 70.0


class Selection:
    """It is held by volume and place, not by ID, since tracks are redrawn when an earlier volume arrives."""

    def __init__(self, desk: Desk, panes: Panes, notify: Callable[[Change], None]) -> None:
        self.following = False
        self.sighting: Sighting | None = None
        """The item of evidence that is outlined."""
        self._desk, self._panes, self._notify = desk, panes, notify
        self._anchor: tuple[VolumeSource, float, float] | None = None

    @property
    def key(self) -> str | None:
        """Of the selected cell's track."""
        anchored = self._anchored()
        return anchored.key if isinstance(anchored, CellReport) else None

    @property
    def report(self) -> Report | None:
        return self.report_in(self._desk.analysis)

    def report_in(self, analysis: Analysis | None) -> Report | None:
        if analysis is None or (anchored := self._anchored()) is None:
            return None
        if isinstance(anchored, CellReport):
            return next((cell for cell in analysis.cells if cell.key == anchored.key), None)
        return next((region for region in analysis.regions if region == anchored), None)

    @property
    def storm_motion_ms(self) -> tuple[float, float] | None:
        """That of the selected cell, or else the mean of all that have one."""
        selected, cells = self.report, self._desk.analysis.cells if self._desk.analysis else ()
        moving = [(cell, cell.u_ms, cell.v_ms) for cell in cells if cell.u_ms is not None and cell.v_ms is not None]
        chosen = [each for each in moving if each[0] is selected] or moving
        return (fmean(each[1] for each in chosen), fmean(each[2] for each in chosen)) if chosen else None

    def choose(self, report: Report | None) -> None:
        """One of the current analysis. It is brought into view if it is not."""
        entry, view = self._desk.entry, self._panes.view
        self._anchor = (entry.source, report.x_km, report.y_km) if entry and report else None
        if report and max(abs(report.x_km - view.x_km), abs(report.y_km - view.y_km)) > 0.47 * view.span_km:
            self.centre()
        self.sighting = None
        self._notify(Change.SELECTION)

    def forget(self) -> None:
        """For a new case, whose most urgent storm will be selected."""
        self._anchor, self.following = None, False

    def step(self, count: int) -> None:
        reports = [row.report for row in table_rows(self._desk.analysis)] if self._desk.analysis else []
        if reports:
            now = reports.index(self.report) if self.report in reports else -1 if count > 0 else 0
            self.choose(reports[(now + count) % len(reports)])

    def centre(self, *, zoom: bool = False) -> None:
        if report := self.report:
            span = self._panes.view.span_km
            self._panes.set_view(View(report.x_km, report.y_km, min(span, CELL_SPAN_KM) if zoom else span))

    def follow(self, following: bool) -> None:
        self.following = following
        if following:
            self.centre()
        self._notify(Change.SELECTION)

    def look_at(self, sighting: Sighting) -> None:
        """Turn a pane to the product, tilt and place of an item of evidence, and outline it."""
        panes = self._panes
        index = panes.governed("height" if sighting.product == CAPPI else "tilt")
        index = panes.active if index is None else index
        spec, height = replace(panes.specs[index], product=sighting.product), sighting.height_msl_km
        if sighting.product == CAPPI and height is not None:
            levels = self._desk.analysis.levels if self._desk.analysis else None
            spec = replace(spec, height="h20" if levels and height == levels.h20_msl_km else height)
        if sighting.elevation_deg is not None:
            spec = replace(spec, elevation_deg=sighting.elevation_deg, repeat=0)
        self.sighting, panes.active, panes.specs[index] = sighting, index, spec
        # A spike or a vault is weak echo, which the filter would hide.
        panes.set_filter(hiding=False)
        xs, ys = zip(*sighting.outline_km, strict=True)
        span = max(CELL_SPAN_KM, 1.6 * (max(xs) - min(xs)), 1.6 * (max(ys) - min(ys)))
        panes.set_view(View((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, span))

    def carry_on(self, *, live: bool) -> None:
        """Into the analysis now on the desk. On a ``live`` one, a storm that has died gives way to the most urgent."""
        entry, analysis = self._desk.entry, self._desk.analysis
        self.sighting = None
        if entry is None or analysis is None:
            return
        report = self.report
        # The anchor's volume can be another radar's, or have left the case.
        adrift = self._anchor is None or self._desk.timeline.entry_of(self._anchor[0]) is None
        if report is None and (adrift or live) and (rows := table_rows(analysis)):
            report = rows[0].report
        if report:
            self._anchor = (entry.source, report.x_km, report.y_km)
            if self.following:
                self.centre()

    def _anchored(self) -> Report | None:
        entry = self._desk.timeline.entry_of(self._anchor[0]) if self._anchor else None
        if self._anchor is None or entry is None or entry.analysis is None:
            return None
        reports: list[Report] = [*entry.analysis.cells, *entry.analysis.regions]
        return next((report for report in reports if (report.x_km, report.y_km) == self._anchor[1:]), None)
