"""One radar's volumes in time order, as they stand at one moment."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low

from hailscope.analysis.result import Analysis, CellReport
from hailscope.formats.source import VolumeSource
from hailscope.hail.area_rule import Verdict

GAP_INTERVALS = 1.75
CLOCK_SLACK = timedelta(minutes=10)
"""How far a radar's clock may be ahead of ours."""


@dataclass(frozen=True, eq=False)
class Entry:
    source: VolumeSource
    time: datetime
    edition: int = 0
    """Tells apart the contents of a file that was written more than once."""
    analysis: Analysis | None = None
    """Tracked. ``None`` until it has been worked out under the case's present conditions."""

    @property
    def verdict(self) -> Verdict | None:
        return self.analysis.worst_verdict if self.analysis else None


@dataclass(frozen=True, eq=False)
class Timeline:
    radar: str = ""
    entries: tuple[Entry, ...] = ()

    def index_of(self, source: VolumeSource | None) -> int | None:
        return next((index for index, entry in enumerate(self.entries) if entry.source == source), None)

    def entry_of(self, source: VolumeSource | None) -> Entry | None:
        index = self.index_of(source)
        return None if index is None else self.entries[index]

    def nearest(self, time: datetime) -> Entry:
        return min(self.entries, key=lambda entry: abs(entry.time - time))

    def newest(self, now: datetime) -> Entry | None:
        """One volume with a time in the future must not hide all that come after it."""
        possible = [entry for entry in self.entries if entry.time <= now + CLOCK_SLACK] or self.entries
        return possible[-1] if possible else None

    @property
    def interval(self) -> timedelta | None:
        """The usual time between volumes."""
        steps = [later.time - earlier.time for earlier, later in pairwise(self.entries)]
        return median_low(steps) if steps else None

    def gaps(self) -> list[tuple[datetime, datetime]]:
        """The stretches in which at least one volume is missing."""
        longest = (self.interval or timedelta()) * GAP_INTERVALS
        return [(a.time, b.time) for a, b in pairwise(self.entries) if b.time - a.time > longest]

    def next_severe(self, time: datetime) -> Entry | None:
        """The first severe volume after a time, going round to the start."""
        severe = [entry for entry in self.entries if entry.verdict is Verdict.SEVERE]
        return next((entry for entry in severe if entry.time > time), severe[0] if severe else None)

    def history(self, key: str) -> Iterator[tuple[Analysis, CellReport]]:
        """One cell's life."""
        for analysis in (entry.analysis for entry in self.entries if entry.analysis):
            yield from ((analysis, cell) for cell in analysis.cells if cell.key == key)

    def first_met(self, key: str) -> tuple[datetime | None, datetime | None]:
        """When a cell first reached the POSH limit, and when it first met the whole rule, as in the paper's Table 3."""
        life = list(self.history(key))
        high = (a.volume.time for a, cell in life if cell.hail and cell.hail.posh >= a.settings.area.posh_limit)
        severe = (a.volume.time for a, cell in life if cell.verdict is Verdict.SEVERE)
        return next(high, None), next(severe, None)
