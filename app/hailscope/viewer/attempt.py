"""One trainee's way through one lesson."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto
from pathlib import Path

from hailscope.analysis.result import Analysis
from hailscope.case.case import Case
from hailscope.case.timeline import Entry
from hailscope.environment.levels import Levels
from hailscope.formats.source import VolumeSource
from hailscope.hail.finding import Finding, State
from hailscope.study.lessons.cases import BlindCase
from hailscope.study.lessons.lesson import Fall, Lesson, Round
from hailscope.study.lessons.played import Decision, Played, Reading, leading_row, telling_volume
from hailscope.study.lessons.scoring import VALIDITY, in_reach
from hailscope.viewer.lesson_cases import Staged

SIGNATURES = ("tbss", "wer", "bwer", "mesocyclone", "divergence", "vil_density")


class Stage(Enum):
    BRIEFING = auto()
    LEVELS = auto()
    DECIDING = auto()
    OUTCOME = auto()
    RESULTS = auto()


@dataclass(eq=False)
class Turn:
    """One round while it is played."""

    staged: Staged
    blind: BlindCase
    reads_levels: bool
    let_in: set[VolumeSource] = field(default_factory=set)
    decisions: dict[VolumeSource, tuple[bool, Reading]] = field(default_factory=dict)
    warned_at: datetime | None = None
    telling: VolumeSource | None = None
    """The volume that the outcome opens on."""

    @staticmethod
    def of(staged: Staged, known: Levels | None) -> "Turn":
        """Levels that the last outcome has just shown are not asked for again."""
        heights = [(round(each.h0_msl_km, 2), round(each.h20_msl_km, 2)) for each in (staged.levels, known) if each]
        reads = staged.sounding is not None and heights[1:] != heights[:1]
        turn = Turn(staged, BlindCase(staged.key, None if reads else staged.levels), reads)
        turn.admit(turn.entries[0].source)
        return turn

    @property
    def entries(self) -> tuple[Entry, ...]:
        """All of the round's, with their answers."""
        return next((timeline.entries for timeline in self.staged.key.timelines.values()), ())

    @property
    def telling_analysis(self) -> Analysis | None:
        return next((entry.analysis for entry in self.entries if entry.source == self.telling), None)

    def admit(self, *sources: VolumeSource) -> None:
        self.let_in.update(sources)
        self.blind.add(*sources)

    def decide(self, on: Entry, warn: bool, reading: Reading) -> Entry | None:
        """Gives the next volume to decide on, now let in. Those that come while a warning stands need no decision."""
        self.decisions[on.source] = warn, reading
        self.warned_at = on.time if warn else self.warned_at
        later = [entry for entry in self.entries if entry.source not in self.let_in]
        due = next((entry for entry in later if entry.time > on.time + (VALIDITY if warn else timedelta())), None)
        if due:
            self.admit(*(entry.source for entry in later if entry.time <= due.time))
        return due

    def find_telling(self) -> None:
        """It works out that volume's evidence too, so it is for a worker's thread."""
        if entries := [entry for entry in self.entries if entry.analysis]:
            self.telling = entries[telling_volume([entry.analysis for entry in entries if entry.analysis])].source
            self.staged.key.add_evidence(self.telling)

    def played(self, falls: Sequence[Fall] | None) -> Played | None:
        """``None`` until the answers have all been worked out."""
        keys = {entry.source: entry.analysis for entry in self.entries if entry.analysis}
        decisions = tuple(Decision(keys[source], *each) for source, each in self.decisions.items() if source in keys)
        if not decisions or self.staged.key.pending():
            return None
        times = [key.volume.time for key in keys.values()]
        counted = None if falls is None else tuple(in_reach(falls, times[0], times[-1]))
        levels = self.blind.conditions.levels if self.reads_levels else None
        return Played(levels, decisions, tuple(keys.values()), counted)


@dataclass(eq=False)
class Attempt:
    path: Path
    lesson: Lesson
    turn: Turn
    number: int = 0
    stage: Stage = Stage.BRIEFING
    played: list[Played] = field(default_factory=list)
    waiting: bool = False
    """For the next stage to be worked out."""
    finished: datetime | None = None

    @property
    def round(self) -> Round:
        return self.lesson.rounds[self.number]

    @property
    def revealed(self) -> bool:
        return self.stage in (Stage.OUTCOME, Stage.RESULTS)

    @property
    def case(self) -> Case:
        return self.turn.staged.key if self.revealed else self.turn.blind

    @property
    def signatures(self) -> dict[str, Finding]:
        """Of the leading storm of the volume that the outcome opens on."""
        row = leading_row(key) if self.revealed and (key := self.turn.telling_analysis) else None
        if row is None or row.cell is None:
            return {}
        found, wanted = row.cell.evidence, self.round.signatures
        present = (name for name in SIGNATURES if name in found and found[name].state is State.PRESENT)
        return {name: found[name] for name in (present if wanted is None else wanted) if name in found}
