"""One trainee's way through one lesson."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto
from pathlib import Path

from hailscope.analysis.result import Analysis
from hailscope.case.case import Case
from hailscope.case.timeline import Entry
from hailscope.environment.levels import Levels
from hailscope.formats.source import VolumeSource
from hailscope.study.lessons.cases import BlindCase
from hailscope.study.lessons.lesson import Lesson, Round
from hailscope.study.lessons.played import Played, Reading
from hailscope.viewer.lesson_cases import Staged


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
