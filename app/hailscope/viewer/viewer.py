"""Everything that the window shows, with no window: the case, the panes, the measurements and the selected cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from hailscope.analysis.result import Analysis, CellReport, RegionReport
from hailscope.analysis.rows import table_rows
from hailscope.base.clock import default_zone
from hailscope.base.errors import HailscopeError
from hailscope.case.conditions import Conditions
from hailscope.case.folder import CASE_SUFFIX, LESSON_SUFFIX
from hailscope.formats.sites import SiteBook, site_key
from hailscope.formats.source import VolumeSource
from hailscope.hail.finding import Sighting
from hailscope.radar.site import Site
from hailscope.study.lessons.lesson import Fall
from hailscope.viewer.casebook import Casebook
from hailscope.viewer.closing import close_all
from hailscope.viewer.desk import Desk
from hailscope.viewer.duty import Duty
from hailscope.viewer.frame import Frame
from hailscope.viewer.maps import Maps
from hailscope.viewer.panes import Panes
from hailscope.viewer.preferences import Preferences, load_preferences, save_preferences
from hailscope.viewer.reports import falls_of, placed
from hailscope.viewer.ruler import Ruler
from hailscope.viewer.sample import SAMPLE_LEVELS, SAMPLE_PATH, SAMPLE_VIEW
from hailscope.viewer.scene import Scene
from hailscope.viewer.state import CAPPI, SECTION, Change, View
from hailscope.viewer.still import Look
from hailscope.viewer.training import Training
from hailscope.viewer.worker import Post, Worker

Report = CellReport | RegionReport

CELL_SPAN_KM = 70.0
HOME_RANGE_KM = 240.0
CLOSING_S, CLOSING_ON_DUTY_S = 60.0, 3.0


class Viewer:
    """Every method is for the interface's thread, and ``notify`` is called on it."""

    def __init__(self, post: Post, notify: Callable[[Change], None], on_fault: Callable[[Exception], None]) -> None:
        """``on_fault`` gets the exceptions that are our own fault. Refusals go to ``desk.problems``."""
        self.following = False
        self.sighting: Sighting | None = None
        """The item of evidence that is outlined."""
        self.notice = self.notes = ""
        """A passing message for the bottom line, and the forecaster's own notes on the case."""
        self.tool = "pan"
        """What a drag does."""
        self._tell, self._on_fault = notify, on_fault
        self._anchor: tuple[VolumeSource, float, float] | None = None
        self._homing = False
        self.desk = Desk(post, self._notify, self.fail)
        self._unreadable_preferences: HailscopeError | None = None
        try:
            preferences = load_preferences()
        except HailscopeError as error:
            preferences, self._unreadable_preferences = Preferences(), error
        self.panes = Panes(self.desk, preferences, post, self._notify, self.fail)
        self.maps = Maps(post, self._notify, self.fail)
        self.chores = Worker("chores", post, self.fail)
        self.errands = Worker("errands", post, self.fail)
        """For long jobs, such as exports, that nothing on screen waits for."""
        self.ruler = Ruler(self.desk, self.panes, self.chores, self._notify)
        self.casebook, self.duty = Casebook(self, notify), Duty(self, post, notify)
        self.training = Training(self, post, notify)

    @property
    def busy(self) -> bool:
        parts = (self.desk, self.panes, self.maps, self.chores, self.errands, self.duty, self.training)
        return any(part.busy for part in parts)

    @property
    def preferences(self) -> Preferences:
        return self.panes.preferences

    @property
    def zone(self) -> str:
        picture = self.panes.picture(0)
        analysis = self.desk.analysis
        return self.preferences.zone or default_zone(
            analysis.volume.format if analysis else picture.format if picture else ""
        )

    @property
    def falls(self) -> Sequence[Fall]:
        """The hail that was reported in the range and times of the radar on the desk."""
        return self.training.falls if self.training.current else falls_of(self.desk.reports, self.desk.timeline)

    def close(self) -> None:
        parts = (self.duty, self.training, self.desk, self.panes, self.maps, self.chores, self.errands)
        close_all([part.close for part in parts], CLOSING_ON_DUTY_S if self.duty.has_watched else CLOSING_S)

    def fail(self, error: Exception) -> None:
        if isinstance(error, HailscopeError):
            self.desk.report(error)
        else:
            self._on_fault(error)

    def open(self, paths: Sequence[Path], conditions: Conditions | None = None, view: View | None = None) -> None:
        if lessons := [path for path in paths if path.suffix.lower() == LESSON_SUFFIX]:
            self.training.start(lessons[0])
            return
        # Nothing of a lesson, such as a trainee's levels, may carry over into real work.
        self.training.pause()
        radar = self.desk.timeline.radar
        if view and not self.desk.entry:
            self.panes.set_view(view)
        if saved := [path for path in paths if path.suffix.lower() == CASE_SUFFIX]:
            self.casebook.open(saved[0], conditions)
        else:
            self.desk.open(paths, conditions, lambda: self.start_afresh(view, radar))
        if self._unreadable_preferences:
            self.desk.report(self._unreadable_preferences)

    def start_afresh(self, view: View | None, last_radar: str = "") -> None:
        """For a new case. With no view, that of the same radar is kept."""
        self._anchor, self.following = None, False
        self._homing = view is None and (not last_radar or last_radar != self.desk.timeline.radar)
        self.ruler.set_pins(())
        self.casebook.start_afresh()
        if view:
            self.panes.set_view(view)

    def open_sample(self, conditions: Conditions | None = None) -> None:
        conditions = conditions or Conditions()
        if conditions.levels is None and not conditions.soundings:
            conditions = replace(conditions, levels=SAMPLE_LEVELS)
        self.open([SAMPLE_PATH], conditions, SAMPLE_VIEW)

    def say(self, notice: str) -> None:
        self.notice = notice
        self._tell(Change.PROGRESS)

    def look(self) -> Look:
        """The present set-up, for pictures that are made elsewhere."""
        picture = self.panes.picture(0)
        site_map = self.maps.of(picture.site) if picture else None
        return Look(self.panes.view, self.preferences, self.panes.filter, site_map, self.selected_key)

    def prefer(self, **choices: Any) -> None:
        self.panes.preferences = replace(self.preferences, **choices)
        self.panes.redraw()
        self._tell(Change.PREFERENCES)

    def shows(self, layer: str) -> bool:
        return layer not in self.preferences.hidden_layers

    def toggle_layer(self, layer: str) -> None:
        self.prefer(hidden_layers=tuple(sorted(set(self.preferences.hidden_layers) ^ {layer})))

    def save_preferences(self) -> None:
        """A file that could not be read, as from a newer release, is not written over."""
        if self._unreadable_preferences is None:
            layout = self.training.work_layout
            pairs = zip(layout.panes if layout else self.panes.specs, Preferences.products, strict=True)
            products = tuple(default if spec.product == SECTION else spec.product for spec, default in pairs)
            count = layout.count if layout else self.panes.count
            save_preferences(replace(self.preferences, pane_count=count, products=products))

    def analysis_of(self, frame: Frame) -> Analysis | None:
        """Symbols must be those of the volume under them, and a pane can lag the timeline."""
        entry = self.desk.timeline.entry_of(frame.entry.source)
        return entry.analysis if entry and entry.edition == frame.entry.edition else None

    def scene(self, index: int, width: int, height: int) -> Scene | None:
        """What a pane draws on a map of this size."""
        frame = self.panes.frames[index]
        if frame is None:
            return None
        analysis, specs = self.analysis_of(frame), self.panes.specs[: self.panes.count]
        return Scene(
            frame,
            self.panes.viewport(width, height),
            analysis,
            self.zone,
            (*self.preferences.hidden_layers, *self.training.hidden_layers),
            map=self.maps.of(frame.picture.site),
            selected=self.selected_in(analysis),
            pinned=list(self.ruler.pinned(index).values()),
            official=self.desk.official_of(analysis),
            outline_km=self.sighting.outline_km if self.sighting else (),
            section_lines=[spec.line for spec in specs if spec.product == SECTION and spec.line],
            reports=placed(self.falls, frame.picture.site, frame.entry.time),
        )

    @property
    def selected_key(self) -> str | None:
        """The selection is held by volume and place, since tracks are redrawn when an earlier volume arrives."""
        anchored = self._anchored()
        return anchored.key if isinstance(anchored, CellReport) else None

    def selected_in(self, analysis: Analysis | None) -> Report | None:
        if analysis is None or (anchored := self._anchored()) is None:
            return None
        if isinstance(anchored, CellReport):
            return next((cell for cell in analysis.cells if cell.key == anchored.key), None)
        return next((region for region in analysis.regions if region == anchored), None)

    @property
    def selected(self) -> Report | None:
        return self.selected_in(self.desk.analysis)

    def select(self, report: Report | None) -> None:
        """One of the current analysis. It is brought into view if it is not."""
        entry = self.desk.entry
        self._anchor = (entry.source, report.x_km, report.y_km) if entry and report else None
        view = self.panes.view
        if report and max(abs(report.x_km - view.x_km), abs(report.y_km - view.y_km)) > 0.47 * view.span_km:
            self.centre_on_selection()
        self.sighting = None
        self._notify(Change.SELECTION)

    def select_next(self, step: int) -> None:
        reports = [row.report for row in table_rows(self.desk.analysis)] if self.desk.analysis else []
        if reports:
            now = reports.index(self.selected) if self.selected in reports else -1 if step > 0 else 0
            self.select(reports[(now + step) % len(reports)])

    def centre_on_selection(self, *, zoom: bool = False) -> None:
        if report := self.selected:
            span = self.panes.view.span_km
            self.panes.set_view(View(report.x_km, report.y_km, min(span, CELL_SPAN_KM) if zoom else span))

    def follow(self, following: bool) -> None:
        self.following = following
        if following:
            self.centre_on_selection()
        self._tell(Change.SELECTION)

    def take_tool(self, tool: str) -> None:
        self.tool = tool
        self._tell(Change.PANES)

    def show_rule(self) -> None:
        """Set the panes up as the paper does: the CAPPI at −20 °C, filtered at the rule's threshold."""
        picture = self.panes.picture(0)
        self.panes.set_height("h20")
        self.panes.set_filter(threshold=picture.rule_dbz if picture else 55.0, scale="reflectivity", hiding=True)

    def look_at(self, sighting: Sighting) -> None:
        """Turn a pane to the product, tilt and place of an item of evidence, and outline it."""
        panes = self.panes
        index = panes.governed("height" if sighting.product == CAPPI else "tilt")
        index = panes.active if index is None else index
        spec, height = replace(panes.specs[index], product=sighting.product), sighting.height_msl_km
        if sighting.product == CAPPI and height is not None:
            levels = self.desk.analysis.levels if self.desk.analysis else None
            spec = replace(spec, height="h20" if levels and height == levels.h20_msl_km else height)
        if sighting.elevation_deg is not None:
            spec = replace(spec, elevation_deg=sighting.elevation_deg, repeat=0)
        self.sighting, panes.active, panes.specs[index] = sighting, index, spec
        # A spike or a vault is weak echo, which the filter would hide.
        panes.set_filter(hiding=False)
        xs, ys = zip(*sighting.outline_km, strict=True)
        span = max(CELL_SPAN_KM, 1.6 * (max(xs) - min(xs)), 1.6 * (max(ys) - min(ys)))
        panes.set_view(View((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, span))

    def clear_marks(self) -> None:
        self.sighting = None
        self.maps.clear_mark()
        self.ruler.set_pins(())

    def step(self, count: int) -> None:
        self.desk.loop(False)
        self.desk.step(count)

    def go_to_next_severe(self) -> None:
        self.desk.loop(False)
        if self.desk.entry:
            self.desk.go_to(self.desk.timeline.next_severe(self.desk.entry.time))

    def advance_loop(self) -> None:
        """A beat is let pass while the last frame is still being made, so that no volume is skipped."""
        if not self.panes.busy:
            self.desk.step(1, wrap=True)

    def remember_site(self, site: Site) -> None:
        """Store the place of the current volume's radar, so that it is never asked again."""
        entry, case = self.desk.entry, self.desk.case

        def store(source: VolumeSource) -> None:
            volume = case.volume(source)
            SiteBook.load().remember(replace(site, code=site_key(volume), name=volume.site.name))

        if entry:
            self.desk.dismiss_problems()
            self.chores.submit("site", partial(store, entry.source), lambda _: self.desk.change())

    def go_home(self) -> None:
        """The whole range of the radar, as far as the hail index reaches."""
        fields = [frame.picture.field for frame in self.panes.frames[: self.panes.count] if frame]
        reach = max((float(field.range_edges_km[-1]) for field in fields if field), default=HOME_RANGE_KM)
        self.panes.set_view(View(span_km=2 * min(max(reach * 1.04, 20.0), HOME_RANGE_KM)))

    def _anchored(self) -> Report | None:
        entry = self.desk.timeline.entry_of(self._anchor[0]) if self._anchor else None
        if self._anchor is None or entry is None or entry.analysis is None:
            return None
        reports: list[Report] = [*entry.analysis.cells, *entry.analysis.regions]
        return next((report for report in reports if (report.x_km, report.y_km) == self._anchor[1:]), None)

    def _notify(self, change: Change) -> None:
        if change is Change.VOLUME:
            self.sighting, self.notice = None, ""
            self.training.notice_desk()
            self._keep_selection()
        if change in (Change.VOLUME, Change.SELECTION, Change.TIMELINE):
            self.panes.storm_motion_ms = self._storm_motion_ms()
            self.panes.redraw()
            self.duty.nudge()
        elif change is Change.FRAME and self._homing and not self.training.current:
            frames = self.panes.frames[: self.panes.count]
            if all(frame and self.desk.timeline.entry_of(frame.entry.source) for frame in frames):
                self._homing = False
                self.go_home()
        self._tell(change)

    def _storm_motion_ms(self) -> tuple[float, float] | None:
        selected, cells = self.selected, self.desk.analysis.cells if self.desk.analysis else ()
        moving = [(cell, cell.u_ms, cell.v_ms) for cell in cells if cell.u_ms is not None and cell.v_ms is not None]
        chosen = [each for each in moving if each[0] is selected] or moving
        return (fmean(each[1] for each in chosen), fmean(each[2] for each in chosen)) if chosen else None

    def _keep_selection(self) -> None:
        entry, analysis = self.desk.entry, self.desk.analysis
        if entry is None or analysis is None:
            return
        report = self.selected
        # On duty a storm that has died gives way to the most urgent one.
        lost = report is None and self.duty.on_desk and entry is self.desk.timeline.entries[-1]
        if (self._anchor is None or lost) and (rows := table_rows(analysis)):
            report = rows[0].report
        if report:
            self._anchor = (entry.source, report.x_km, report.y_km)
            if self.following:
                self.centre_on_selection()
