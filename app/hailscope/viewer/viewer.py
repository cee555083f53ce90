"""Everything that the window shows, with no window: the case, the panes, the measurements and the selected cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hailscope.analysis.result import Analysis, Report
from hailscope.base.clock import default_zone
from hailscope.base.errors import HailscopeError
from hailscope.case.conditions import Conditions
from hailscope.formats.own_files import CASE_SUFFIX, LESSON_SUFFIX
from hailscope.formats.site_book import SiteBook
from hailscope.formats.sites import site_key
from hailscope.formats.source import VolumeSource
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
from hailscope.viewer.selection import Selection
from hailscope.viewer.state import SECTION, Change, View
from hailscope.viewer.still import Look
from hailscope.viewer.training import Training
from hailscope.viewer.worker import Post, Worker

HOME_RANGE_KM = 240.0
CLOSING_S, CLOSING_ON_DUTY_S = 60.0, 3.0


class Viewer:
    """Every method is for the interface's thread, and ``notify`` is called on it."""

    def __init__(self, post: Post, notify: Callable[[Change], None], on_fault: Callable[[Exception], None]) -> None:
        """``on_fault`` gets the exceptions that are our own fault. Refusals go to ``desk.problems``."""
        self.notice = self.notes = ""
        """A passing message for the bottom line, and the forecaster's own notes on the case."""
        self.tool = "pan"
        """What a drag does."""
        self._tell, self._on_fault = notify, on_fault
        self._homing = False
        self.desk = Desk(post, self._notify, self.fail)
        self._unreadable_preferences: HailscopeError | None = None
        try:
            preferences = load_preferences()
        except HailscopeError as error:
            preferences, self._unreadable_preferences = Preferences(), error
        self.panes = Panes(self.desk, preferences, post, self._notify, self.fail)
        self.selection = Selection(self.desk, self.panes, self._notify)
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
        self.selection.forget()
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
        return Look(self.panes.view, self.preferences, self.panes.filter, site_map, self.selection.key)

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
            selected=self.selection.report_in(analysis),
            pinned=list(self.ruler.pinned(index).values()),
            official=self.desk.official_of(analysis),
            outline_km=self.selection.sighting.outline_km if self.selection.sighting else (),
            section_lines=[spec.line for spec in specs if spec.product == SECTION and spec.line],
            reports=placed(self.falls, frame.picture.site, frame.entry.time),
        )

    @property
    def selected(self) -> Report | None:
        return self.selection.report

    def select(self, report: Report | None) -> None:
        self.selection.choose(report)

    def take_tool(self, tool: str) -> None:
        self.tool = tool
        self._tell(Change.PANES)

    def show_rule(self) -> None:
        """Set the panes up as the paper does: the CAPPI at −20 °C, filtered at the rule's threshold."""
        picture = self.panes.picture(0)
        self.panes.set_height("h20")
        self.panes.set_filter(threshold=picture.rule_dbz if picture else 55.0, scale="reflectivity", hiding=True)

    def clear_marks(self) -> None:
        self.selection.sighting = None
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

    def _notify(self, change: Change) -> None:
        if change is Change.VOLUME:
            self.notice = ""
            self.training.notice_desk()
            self.selection.carry_on(live=self.duty.on_desk and self.desk.entry in self.desk.timeline.entries[-1:])
        if change in (Change.VOLUME, Change.SELECTION, Change.TIMELINE):
            self.panes.storm_motion_ms = self.selection.storm_motion_ms
            self.panes.redraw()
            self.duty.nudge()
        elif change is Change.FRAME and self._homing and not self.training.current:
            frames = self.panes.frames[: self.panes.count]
            if all(frame and self.desk.timeline.entry_of(frame.entry.source) for frame in frames):
                self._homing = False
                self.go_home()
        self._tell(change)
