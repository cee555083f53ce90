"""The case on the forecaster's desk: opening it, moving through it, and keeping its analyses up to date."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hailscope.analysis.comparison import belongs_to
from hailscope.analysis.result import Analysis
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions, dated
from hailscope.case.papers import Papers
from hailscope.case.timeline import Entry, Timeline
from hailscope.environment.levels import Levels
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.reports import HailReport
from hailscope.formats.source import VolumeSource
from hailscope.radar.volume import Volume
from hailscope.viewer.opening import Opening, carried_over
from hailscope.viewer.state import Change
from hailscope.viewer.worker import Post, Worker

MOST_PROBLEMS = 200


class Desk:
    """Every method is for the interface's thread."""

    def __init__(self, post: Post, notify: Callable[[Change], None], on_error: Callable[[Exception], None]) -> None:
        self.case = Case()
        self.timeline = Timeline()
        self.entry: Entry | None = None
        self.preview: Volume | None = None
        """The lowest tilt of the first volume, while the rest of it is being read."""
        self.official: tuple[OfficialProduct, ...] = ()
        self.reports: tuple[HailReport, ...] = ()
        self.problems: tuple[str, ...] = ()
        self.progress: tuple[str, float] | None = None
        self.looping = False
        self.may_leave: Callable[[], bool] = lambda: True
        """Asked before another case takes this one's place."""
        self._opening: Opening | None = None
        self._post, self._notify, self._on_error = post, notify, on_error
        self._opener = Worker("open", post, on_error)
        self._analyst = Worker("analyse", post, on_error, patience_s=0.3)
        self._witness = Worker("evidence", post, on_error, patience_s=2)
        self._analysing = self._witnessing = False

    @property
    def busy(self) -> bool:
        return self._opener.busy or self._analyst.busy or self._witness.busy

    @property
    def opening(self) -> bool:
        return self._opener.busy

    @property
    def analysis(self) -> Analysis | None:
        return self.entry.analysis if self.entry else None

    def official_of(self, analysis: Analysis | None) -> list[OfficialProduct]:
        """The operational products of one volume."""
        return [product for product in self.official if analysis and belongs_to(product, analysis.volume)]

    def close(self) -> None:
        """Any thread may call it."""
        if opening := self._opening:
            opening.cancelled = True
        for worker in (self._opener, self._analyst, self._witness):
            worker.close()

    def open(
        self,
        paths: Sequence[Path],
        conditions: Conditions | None = None,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        """Volumes make a new case; soundings, products and reports alone join the present one.

        The present case stays until a volume has been read, and ``then`` is called as the new one takes its place.
        Without ``conditions``, those of the present case carry over as far as they suit the new one.
        """
        self._cancel_opening()
        self.dismiss_problems()
        opening = self._opening = Opening(paths, Case(conditions))
        overrule = conditions is None or conditions.levels is None

        def relay(handler: Callable[..., None]) -> Callable[..., None]:
            return lambda *news: self._post(lambda: handler(*news) if self._opening is opening else None)

        def take_turn() -> None:
            progress, preview = relay(lambda *news: self._set_progress(news)), relay(self._show_preview)
            job = partial(opening.advance, progress, None if self.entry else preview)
            self._opener.submit(opening, job, after_turn, after_turn)

        def after_turn(fault: Exception | None) -> None:
            if opening.first and self._opening is opening and not self.may_leave():
                self._cancel_opening()
            if opening.first and self._opening is opening:
                source, volume = opening.first
                base = conditions or carried_over(self.case.conditions, self.timeline.radar, self.entry, volume)
                opening.case.set_conditions(opening.papers.joined_to(dated(base, volume.time), overrule=overrule))
                self.replace_case(opening.case, source)
                then()
            if opening.case is not self.case and self._opening is not opening:
                return
            if opening.finished or fault:
                self._finish(opening, overrule)
            else:
                self.refresh()
                take_turn()
            if fault:
                self._on_error(fault)

        self._set_progress((tr("Opening…"), 0.0))
        take_turn()

    def replace_case(self, case: Case, source: VolumeSource | None = None) -> None:
        self._cancel_opening()
        self.case, self.official, self.preview, self.entry, self.timeline = case, (), None, None, Timeline()
        self.reports, self.looping = (), False
        self._settle(source)
        self._notify(Change.VOLUME)

    def take(self, papers: Papers, *, overrule: bool = True) -> None:
        """Add soundings, products and reports to the present case."""
        self.official += tuple(papers.products)
        self.reports = tuple(dict.fromkeys([*self.reports, *papers.reports]))
        self.report(*papers.problems, *papers.complaints(self.case, self.analysis))
        conditions = papers.joined_to(self.case.conditions, overrule=overrule)
        if conditions is not self.case.conditions:
            self.case.set_conditions(conditions)
        self.refresh()
        self._notify(Change.VOLUME)

    def change(self, **choices: Any) -> None:
        """Replace fields of the `Conditions` (or none, after a site was edited), and work everything out again."""
        self.case.set_conditions(replace(self.case.conditions, **choices))
        self.refresh()
        self._notify(Change.VOLUME)

    def type_levels(self, h0_msl_km: float, h20_msl_km: float) -> None:
        """They are dated by the volume on screen, so that their age shows as the hours pass."""
        self.change(levels=Levels(h0_msl_km, h20_msl_km, "typed", time=self.entry.time if self.entry else None))

    def go_to(self, entry: Entry | None) -> None:
        if entry is not None:
            self._settle(entry.source)

    def step(self, count: int, *, wrap: bool = False) -> None:
        entries, index = self.timeline.entries, self.timeline.index_of(self.entry.source if self.entry else None)
        if index is not None:
            wanted = (index + count) % len(entries) if wrap else min(max(index + count, 0), len(entries) - 1)
            self.go_to(entries[wanted])

    def loop(self, looping: bool) -> None:
        """The evidence waits while the loop runs."""
        self.looping = looping
        self.refresh()

    def choose_radar(self, radar: str) -> None:
        if self.entry and (timeline := self.case.timelines.get(radar)):
            self.go_to(timeline.nearest(self.entry.time))

    def refresh(self) -> None:
        """Catch up with the case, which other threads change."""
        self._settle(self.entry.source if self.entry else None)

    def report(self, *problems: HailscopeError | str) -> None:
        if problems:
            self.problems = tuple(dict.fromkeys([*self.problems, *map(str, problems)]))[-MOST_PROBLEMS:]
            self._notify(Change.PROBLEMS)

    def dismiss_problems(self, only: HailscopeError | None = None) -> None:
        self.problems = tuple(each for each in self.problems if only and each != str(only))
        self._notify(Change.PROBLEMS)

    def _settle(self, source: VolumeSource | None) -> None:
        before, timelines = self.entry, self.case.timelines
        timeline = self.case.timeline_of(source) if source else None
        # The wanted volume can have left the case: as a copy, a bad file, or the oldest of a long shift.
        timeline = timeline or timelines.get(self.timeline.radar) or next(iter(timelines.values()), Timeline())
        self.timeline, self.entry = timeline, timeline.entry_of(source)
        if self.entry is None and timeline.entries:
            self.entry = timeline.nearest(before.time) if before else timeline.entries[-1 if self.case.watched else 0]
        if _identity(before) != _identity(self.entry):
            self._notify(Change.VOLUME)
        self._notify(Change.TIMELINE)
        self._analyse_next()
        self._gather_evidence()

    def _analyse_next(self) -> None:
        pending = [] if self._analysing or self.case.watched else self.case.pending()
        if not pending:
            return
        case, source = self.case, self.entry.source if self.entry and self.entry.source in pending else pending[0]

        def done(error: Exception | None) -> None:
            self._analysing = False
            if error is not None and not isinstance(error, HailscopeError):
                case.remove(source)
            self.refresh()
            if error is not None:
                self._on_error(error)

        self._analysing = True
        self._analyst.submit("analyse", partial(case.analyse, source), done, done)

    def _gather_evidence(self) -> None:
        if self.looping or self._witnessing or not (self.entry and self.case.lacks_evidence(self.entry.source)):
            return

        def done(error: Exception | None) -> None:
            self._witnessing = False
            self.refresh()
            if error is not None:
                self._on_error(error)

        self._witnessing = True
        self._witness.submit("evidence", partial(self.case.add_evidence, self.entry.source), done, done)

    def _show_preview(self, volume: Volume) -> None:
        self.preview = volume
        self._notify(Change.VOLUME)

    def _set_progress(self, progress: tuple[str, float] | None) -> None:
        self.progress = progress
        self._notify(Change.PROGRESS)

    def _finish(self, opening: Opening, overrule: bool) -> None:
        if self._opening is opening:
            self._cancel_opening()
        if opening.case is self.case or not opening.had_volumes:
            self.take(opening.papers, overrule=overrule)
        else:
            self.report(*opening.papers.problems)
            self._notify(Change.VOLUME)

    def _cancel_opening(self) -> None:
        """An opening that has put its case on screen is no longer `_opening`: it goes on for as long as that case."""
        if self._opening:
            self._opening.cancelled = self._opening.first is None
        self._opening = self.preview = None
        self._set_progress(None)


def _identity(entry: Entry | None) -> tuple[int, int] | None:
    return None if entry is None else (entry.edition, id(entry.analysis))
