"""Taking a lesson: what stage it is at, what the trainee has decided, and the work that waits behind it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import write_atomically
from hailscope.case.case import Case
from hailscope.formats.source import VolumeSource
from hailscope.hail.finding import Finding
from hailscope.study.lessons.lesson import Fall, Lesson, course, load_lesson
from hailscope.study.lessons.played import Reading
from hailscope.study.lessons.results import results_csv
from hailscope.viewer.attempt import Attempt, Stage, Turn
from hailscope.viewer.lesson_cases import Staged, stage
from hailscope.viewer.opening import still_opening
from hailscope.viewer.saved import Layout
from hailscope.viewer.shelf import Shelved
from hailscope.viewer.state import CAPPI, Change, CursorFilter, PaneSpec
from hailscope.viewer.worker import Post, Worker

if TYPE_CHECKING:
    from hailscope.viewer.viewer import Viewer

Result = TypeVar("Result")

CLOSEST_KM = 40.0


class Training:
    """Every method is for the interface's thread. A watch goes on behind a lesson, and its alerts still sound."""

    def __init__(self, viewer: "Viewer", post: Post, notify: Callable[[Change], None]) -> None:
        self.attempt: Attempt | None = None
        """It is kept while other work is on the desk, so that an alert or an Open costs no progress."""
        self.trainee = ""
        self._viewer, self._notify = viewer, notify
        self._worker = Worker("lesson", post, viewer.fail)
        self._work: Shelved | None = None
        self._paused: Shelved | None = None
        self._case: Case | None = None

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def current(self) -> Attempt | None:
        """The attempt, while it is on the desk."""
        return self.attempt if self._work else None

    @property
    def stage(self) -> Stage | None:
        return self.current.stage if self.current else None

    @property
    def hiding(self) -> bool:
        return self.current is not None and not self.current.revealed

    @property
    def hidden_layers(self) -> tuple[str, ...]:
        """A vault or a couplet is no larger than the symbols that would be drawn over it."""
        if self.hiding:
            return ("areas",)
        outlined = self.current and self._viewer.selection.sighting
        return ("cells", "circulations", "tracks", "reports") if outlined else ()

    @property
    def falls(self) -> tuple[Fall, ...]:
        attempt = self.current
        return attempt.played[-1].falls or () if attempt and attempt.revealed else ()

    @property
    def work_layout(self) -> Layout | None:
        """That of the work which the lesson displaced."""
        return self._work.layout if self._work else None

    def close(self) -> None:
        self.attempt = None
        self._worker.close()

    def start(self, path: Path) -> None:
        viewer, before = self._viewer, self._viewer.desk.case
        if self._must_wait():
            return

        def read() -> tuple[Lesson, Staged]:
            lesson = load_lesson(path)
            return lesson, stage(lesson.rounds[0], path)

        def begin(ready: tuple[Lesson, Staged]) -> None:
            viewer.say("")
            if (self.current or viewer.desk.case is before) and not self._must_wait():
                self.attempt, self._paused = Attempt(path, ready[0], Turn.of(ready[1], None)), None
                self._open_turn(self.attempt)

        def fail(error: Exception) -> None:
            viewer.say("")
            viewer.fail(error)

        viewer.desk.dismiss_problems()
        viewer.say(tr("Preparing the lesson…"))
        self._worker.submit("start", read, begin, fail)

    def pause(self) -> None:
        """Put the work that the lesson displaced back on the desk."""
        if work := self._work:
            self._paused, self._work, self._case = Shelved.of(self._viewer), None, None
            work.restore(self._viewer)
            if self._viewer.duty.on_desk:
                self._viewer.duty.go_live()
            self._notify(Change.LESSON)

    def resume(self) -> None:
        if self.attempt and (paused := self._paused) and not self._must_wait():
            self._work, self._paused, self._case = Shelved.of(self._viewer), None, paused.case
            paused.restore(self._viewer)
            self._notify(Change.LESSON)

    def notice_desk(self) -> None:
        """When the watch takes the desk, it must not be left with the lesson's CAPPI height and filter."""
        if (work := self._work) and self.attempt and self._case and self._viewer.desk.case is not self._case:
            self._paused, self._work, self._case = Shelved.of(self._viewer, self._case), None, None
            work.layout.restore(self._viewer.panes)
            self._notify(Change.LESSON)

    def go_on(self) -> None:
        """From the briefing to the first storm, or from an outcome to the next storm or the results."""
        attempt = self.current
        if attempt is None or attempt.waiting:
            return
        if attempt.stage is Stage.BRIEFING:
            self._move(attempt, Stage.LEVELS if attempt.turn.reads_levels else Stage.DECIDING)
        elif attempt.stage is Stage.OUTCOME and attempt.number + 1 == len(attempt.lesson.rounds):
            attempt.finished = datetime.now(UTC)
            self._move(attempt, Stage.RESULTS)
        elif attempt.stage is Stage.OUTCOME:
            job = partial(stage, attempt.lesson.rounds[attempt.number + 1], attempt.path)
            self._await(attempt, job, partial(self._next_turn, attempt))

    def read_sounding(self) -> None:
        if (attempt := self.current) and attempt.stage is Stage.DECIDING and attempt.turn.reads_levels:
            self._move(attempt, Stage.LEVELS)

    def take_levels(self, h0_msl_km: float | None, h20_msl_km: float | None) -> None:
        if h0_msl_km is None or h20_msl_km is None:
            raise HailscopeError(tr("Both heights are needed."), tr("Type them in km above sea level."))
        if (attempt := self.current) and attempt.stage is Stage.LEVELS:
            self._viewer.desk.type_levels(h0_msl_km, h20_msl_km)
            self._move(attempt, Stage.DECIDING)

    @property
    def looking_back(self) -> bool:
        desk = self._viewer.desk
        return bool(desk.entry and desk.entry.source != desk.timeline.entries[-1].source)

    @property
    def may_decide(self) -> bool:
        """Only on the newest volume, once it is on screen, so that a double click decides nothing unseen."""
        attempt, desk, panes = self.current, self._viewer.desk, self._viewer.panes
        if attempt is None or attempt.stage is not Stage.DECIDING or attempt.waiting or desk.entry is None:
            return False
        drawn = all(frame and frame.entry.source == desk.entry.source for frame in panes.frames[: panes.count])
        return drawn and desk.analysis is not None and not self.looking_back

    def reading(self) -> Reading:
        """The largest area pinned on a CAPPI; with none, just the height of the CAPPI."""
        panes, heights, pinned = self._viewer.panes, [], []
        for index, frame in enumerate(panes.frames[: panes.count]):
            if frame and frame.regions and (height := frame.picture.height_msl_km) is not None:
                heights.append(Reading(height))
                areas = (each.area for each in self._viewer.ruler.pinned(index).values() if each.area)
                pinned += [Reading(height, frame.regions.threshold, area) for area in areas]
        return max([*pinned, *heights], key=lambda each: (each.area and each.area.km2) or 0, default=Reading())

    def decide(self, warn: bool) -> None:
        attempt, desk = self.current, self._viewer.desk
        if attempt is None or desk.entry is None or not self.may_decide:
            return
        due = attempt.turn.decide(desk.entry, warn, self.reading())
        desk.loop(False)
        if due is None:
            self._await(attempt, partial(self._work_out, attempt), partial(self._reveal, attempt))
        else:
            desk.go_to(due)
            self._notify(Change.LESSON)

    def signatures(self) -> dict[str, Finding]:
        return self.current.signatures if self.current else {}

    def show_signature(self, name: str) -> None:
        if self.current and (finding := self.signatures().get(name)) and finding.sighting:
            desk, panes = self._viewer.desk, self._viewer.panes
            desk.loop(False)
            desk.go_to(desk.timeline.entry_of(self.current.turn.telling))
            self._viewer.selection.look_at(finding.sighting)
            widest_km = max(max(axis) - min(axis) for axis in zip(*finding.sighting.outline_km, strict=True))
            panes.set_view(replace(panes.view, span_km=min(panes.view.span_km, max(CLOSEST_KM, 3 * widest_km))))

    @property
    def next_lesson(self) -> Path | None:
        paths = list(course())
        place = paths.index(self.attempt.path) + 1 if self.attempt and self.attempt.path in paths else len(paths)
        return paths[place] if place < len(paths) else None

    def export(self, path: Path) -> None:
        if (attempt := self.attempt) and attempt.played:
            finished = attempt.finished or datetime.now(UTC)
            table = results_csv(self.trainee, str(attempt.lesson.title), finished, attempt.played)
            done = partial(self._viewer.say, tr("Saved {path}", path=path))
            self._viewer.errands.submit(path, partial(write_atomically, path, table), lambda _: done())

    def _must_wait(self) -> bool:
        """A case that is half opened cannot be put aside."""
        desk = self._viewer.desk
        if desk.opening:
            desk.report(still_opening())
        return desk.opening

    def _move(self, attempt: Attempt, to: Stage) -> None:
        attempt.stage = to
        self._notify(Change.LESSON)

    def _await(self, attempt: Attempt, job: Callable[[], Result], then: Callable[[Result], None]) -> None:
        """If the lesson has left the desk by the time the job is done, it stays at the stage that it was at."""

        def done(outcome: Result) -> None:
            attempt.waiting = False
            if self.current is attempt:
                then(outcome)

        def fail(error: Exception) -> None:
            attempt.waiting = False
            self._notify(Change.LESSON)
            self._viewer.fail(error)

        attempt.waiting = True
        self._notify(Change.LESSON)
        self._worker.submit("stage", job, done, fail)

    def _next_turn(self, attempt: Attempt, staged: Staged) -> None:
        attempt.turn, attempt.number = Turn.of(staged, attempt.turn.staged.levels), attempt.number + 1
        attempt.stage = Stage.LEVELS if attempt.turn.reads_levels else Stage.DECIDING
        self._open_turn(attempt)

    def _open_turn(self, attempt: Attempt) -> None:
        viewer, panes = self._viewer, self._viewer.panes
        self._work = self._work or Shelved.of(viewer)
        self._put(attempt.turn.blind)
        panes.specs[:2] = PaneSpec(), PaneSpec(CAPPI, height=attempt.round.cappi_msl_km)
        panes.active, panes.filter, panes.view, viewer.tool = 0, CursorFilter(), attempt.turn.staged.view, "pan"
        panes.set_count(2)
        viewer.clear_marks()
        self._worker.submit("key", partial(self._analyse_key, attempt), lambda bad: viewer.desk.report(*bad))

    def _put(self, case: Case, source: VolumeSource | None = None) -> None:
        self._case = case
        self._viewer.selection.following = False
        self._viewer.select(None)
        self._viewer.desk.replace_case(case, source)
        self._notify(Change.LESSON)

    def _analyse_key(self, attempt: Attempt) -> list[HailscopeError]:
        """On the worker's thread, while the trainee works. It gives way once the lesson is off the desk."""
        key, refusals = attempt.turn.staged.key, []
        while self.current is attempt and (pending := key.pending()):
            try:
                key.analyse(pending[0])
            except HailscopeError as error:
                refusals.append(error)
        return refusals

    def _work_out(self, attempt: Attempt) -> None:
        self._analyse_key(attempt)
        attempt.turn.find_telling()

    def _reveal(self, attempt: Attempt, _: None) -> None:
        turn = attempt.turn
        if (played := turn.played(attempt.round.falls)) is None:
            self._notify(Change.LESSON)
            return
        attempt.played.append(played)
        attempt.stage = Stage.OUTCOME
        self._put(turn.staged.key, turn.telling)
        self._viewer.clear_marks()
        self._viewer.panes.set_height("h20")
        if attempt.round.signatures:
            self.show_signature(attempt.round.signatures[0])
