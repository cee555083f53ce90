"""The contingency table and its scores, with intervals from resampling whole storm days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.export.records import Record, rounded

RESAMPLES = 1000
FEWEST_DAYS = 3
"""With fewer, a resample is little more than the sample."""

Interval = tuple[float, float] | None


@dataclass(frozen=True)
class Counts:
    hits: int
    misses: int
    false_alarms: int
    correct_negatives: int

    @staticmethod
    def of(forecast: Mask, severe: Mask) -> "Counts":
        kinds = (forecast & severe, ~forecast & severe, forecast & ~severe, ~forecast & ~severe)
        return Counts(*(int(kind.sum()) for kind in kinds))

    @property
    def pod(self) -> float | None:
        """Probability of detection."""
        return _ratio(self.hits, self.hits + self.misses)

    @property
    def far(self) -> float | None:
        """False alarm ratio."""
        return _ratio(self.false_alarms, self.hits + self.false_alarms)

    @property
    def csi(self) -> float | None:
        """Critical success index."""
        return _ratio(self.hits, self.hits + self.misses + self.false_alarms)

    def record(self) -> Record:
        return {**vars(self), "pod": rounded(self.pod, 3), "far": rounded(self.far, 3), "csi": rounded(self.csi, 3)}


def resamples(days: Sequence[str], seed: int, count: int = RESAMPLES) -> Iterator[Integers]:
    """Indices of the cases of days drawn with replacement: storms of one day share their air and their observers."""
    names, codes = np.unique(np.array(days, str), return_inverse=True)
    if len(names) < FEWEST_DAYS:
        return
    random, indices = np.random.default_rng(seed), np.arange(len(codes))
    for _ in range(count):
        yield np.repeat(indices, np.bincount(random.integers(len(names), size=len(names)), minlength=len(names))[codes])


def interval_95(values: Sequence[float | None]) -> Interval:
    known = [value for value in values if value is not None]
    if not known:
        return None
    low, high = np.percentile(known, [2.5, 97.5])
    return float(low), float(high)


def interval_record(interval: Interval, decimals: int = 3) -> list[float | None] | None:
    return None if interval is None else [rounded(end, decimals) for end in interval]


def median(values: Floats) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else None


def _ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None
