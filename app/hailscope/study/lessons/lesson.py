"""A lesson and its file. The course that comes with Hailscope and an instructor's own lessons have the same form."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from hailscope.analysis.checklist import ITEMS
from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import current_language, tr
from hailscope.base.resources import resource_path
from hailscope.base.storage import damaged_document, read_document, write_document
from hailscope.case.plain import from_plain, to_plain
from hailscope.environment.levels import Levels
from hailscope.formats.hail_sizes import SEVERE_MM, Size
from hailscope.formats.own_files import LESSON_SUFFIX
from hailscope.formats.reports import HailReport
from hailscope.study.storms.storm import Storm

KIND, VERSION = "hailscope-lesson", 1
MOST_SIMULATED_VOLUMES = 40


@dataclass(frozen=True)
class Text:
    """Plain text in either language or both."""

    en: str = ""
    zh: str = ""

    def __str__(self) -> str:
        return (self.zh if current_language() == "zh" else self.en) or self.en or self.zh


@dataclass(frozen=True)
class Fall:
    """Hail at the ground. Unlike a report from a table it need have no position."""

    time: datetime
    size_mm: float | None
    size_bound: str = ""
    place: str = ""
    lat: float | None = None
    lon: float | None = None
    simulated: bool = False

    @staticmethod
    def of(report: HailReport) -> "Fall":
        where = report.place, report.lat, report.lon
        return Fall(report.time, report.size_mm, report.size_bound, *where, report.simulated)

    @property
    def severe(self) -> bool | None:
        return Size(self.size_mm, self.size_bound).reaches(SEVERE_MM)

    @property
    def size_text(self) -> str:
        """Rounded down, so that 19.6 mm does not read as severe."""
        return tr("size unknown") if self.size_mm is None else f"{self.size_bound}{int(self.size_mm)} mm"

    def text(self, zone: str) -> str:
        mark = tr("SIMULATED") if self.simulated else ""
        return "  ".join(filter(None, (clock_text(self.time, zone, date=False), self.size_text, self.place[:40], mark)))


@dataclass(frozen=True)
class Simulation:
    storm: Storm
    levels: Levels
    start: datetime
    volumes: int = 1

    def __post_init__(self) -> None:
        storm = self.storm
        sound = 0 <= storm.area_km2 <= 1000 and 0 < storm.level_arl_km <= storm.top_arl_km - 2 <= 20
        if not (sound and 0 <= storm.flank_km <= 100 and 0 < self.volumes <= MOST_SIMULATED_VOLUMES):
            raise ValueError("no such storm")


@dataclass(frozen=True)
class Round:
    """One storm to be judged: a simulated one, a saved case or, with neither, the sample."""

    briefing: Text = field(default_factory=Text)
    explanation: Text = field(default_factory=Text)
    falls: tuple[Fall, ...] | None = None
    """Empty if no hail was reported. ``None`` if nobody knows, and then the round is not scored."""
    simulation: Simulation | None = None
    case: dict[str, Any] | None = None
    """The content of a saved case, with paths relative to the lesson's file."""
    signatures: tuple[str, ...] | None = None
    """The items of evidence that the outcome points out. By default, the signatures that are present."""
    cappi_msl_km: float = 3.0
    """Where the CAPPI stands when the round begins."""

    def __post_init__(self) -> None:
        if not (set(self.signatures or ()) <= set(ITEMS) and 0.1 <= self.cappi_msl_km <= 20):
            raise ValueError("no such round")


@dataclass(frozen=True)
class Lesson:
    title: Text
    rounds: tuple[Round, ...]
    briefing: Text = field(default_factory=Text)
    summary: Text = field(default_factory=Text)
    """Shown with the results."""

    def __post_init__(self) -> None:
        if not self.rounds:
            raise ValueError("a lesson has no round")


def load_lesson(path: Path) -> Lesson:
    plain = read_document(path, KIND, VERSION)
    try:
        return from_plain(Lesson, plain)
    except (ValueError, HailscopeError) as error:
        raise damaged_document(path, KIND) from error


def save_lesson(lesson: Lesson, path: Path) -> None:
    write_document(path, KIND, VERSION, to_plain(lesson))


@cache
def course() -> dict[Path, Lesson]:
    """In the order in which they are taken."""
    return {path: load_lesson(path) for path in sorted(resource_path("lessons").glob(f"*{LESSON_SUFFIX}"))}
