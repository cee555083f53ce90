"""Fitting the area limit, the reflectivity threshold and the warning-threshold line for the best CSI."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hailscope.analysis.settings import Settings
from hailscope.base.arrays import Floats, Mask
from hailscope.study.skill.cases import NEVER, Cases
from hailscope.study.skill.scores import Counts

FOLDS = 10
SLOPES = np.arange(0, 152.5, 2.5)
LEAST_H0_SPAN_KM = 1.0
"""With 0 °C heights closer than this a slope cannot be told, and only the offset is fitted."""
LARGEST_OFFSET = 500.0
LARGEST_LIMIT_KM2 = 2000.0


class Cut(NamedTuple):
    """Every limit from ``low`` up to, but short of, ``high`` sorts the cases alike."""

    low: float
    high: float
    csi: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


class Line(NamedTuple):
    """WT = coefficient · H0 + offset."""

    coefficient: float
    offset: float


class Sweep(NamedTuple):
    """The counts for each limit from one edge up to the next."""

    edges: Floats
    hits: Floats
    false_alarms: Floats
    csi: Floats


def sweep(values: Floats, severe: Mask, lowest: float, highest: float) -> Sweep:
    """A case is forecast when its value is above the limit."""
    edges = np.unique(np.clip(np.append(values, lowest), lowest, highest))
    hits, false_alarms = (
        (len(each) - np.searchsorted(each, edges, "right")).astype(float)
        for each in (np.sort(values[severe]), np.sort(values[~severe]))
    )
    return Sweep(edges, hits, false_alarms, hits / np.maximum(severe.sum() + false_alarms, 1))


def best_cut(values: Floats, severe: Mask, lowest: float = 0.0, highest: float = LARGEST_LIMIT_KM2) -> Cut | None:
    """The interval with the best CSI; of equals, the widest. ``None`` if no limit gives a hit."""
    edges, _, _, csi = sweep(values, severe, lowest, highest)
    if len(edges) < 2 or not csi[:-1].any():
        return None
    best = np.lexsort((-np.diff(edges), -csi[:-1]))[0]
    return Cut(float(edges[best]), float(edges[best + 1]), float(csi[best]))


@dataclass(frozen=True)
class Rule:
    """The settings, with what has been fitted in place of theirs."""

    settings: Settings
    dbz: float | None = None
    line: Line | None = None
    cut: Cut | None = None

    def posh_met(self, cases: Cases) -> Mask:
        if self.line is None:
            return cases.posh >= self.settings.area.posh_limit
        threshold = np.maximum(self.line.coefficient * cases.wt_h0_km + self.line.offset, self.settings.hail.wt_floor)
        return _highest_wt(cases, self.settings) >= threshold

    def areas_km2(self, cases: Cases) -> Floats:
        """What the limit is compared with. Where POSH is unknown the area decides alone, as in the verdict."""
        areas = cases.areas_km2[self.dbz]
        if self.settings.area.use_posh:
            # Which volumes had the POSH is known only for the line that they were analysed with.
            together = areas if self.line else cases.areas_with_posh_km2.get(self.dbz, areas)
            areas = np.where(np.isnan(cases.posh), areas, np.where(self.posh_met(cases), together, NEVER))
        return np.nan_to_num(areas, nan=NEVER)

    def met(self, cases: Cases) -> Mask:
        return self.areas_km2(cases) > (self.cut.middle if self.cut else self.settings.area.limit_km2)


def fit(cases: Cases, settings: Settings, *, dbz: bool = False, line: bool = False) -> Rule:
    """The limit, and what else is asked for. Among equal thresholds the nearest to the present one wins."""
    start = Rule(settings, line=fit_line(cases, settings) if line else None)
    now = settings.area.threshold_dbz
    others = sorted((each for each in cases.areas_km2 if each and dbz), key=lambda each: abs(each - now))
    rules = [replace(start, dbz=each) for each in (None, *others)]
    fitted = [replace(rule, cut=best_cut(rule.areas_km2(cases), cases.severe)) for rule in rules]
    return max(fitted, key=lambda rule: rule.cut.csi if rule.cut else 0)


def fit_line(cases: Cases, settings: Settings) -> Line | None:
    """The line that gives POSH alone its best CSI. Among equal slopes the nearest to the present one wins."""
    cases = cases.take(np.isfinite(cases.shi))
    highest, h0 = _highest_wt(cases, settings), np.nan_to_num(cases.wt_h0_km)
    reachable, now = highest >= settings.hail.wt_floor, settings.hail.wt_coefficient
    if not reachable.any():
        return None
    slopes = [now, *(SLOPES.tolist() if np.ptp(h0[reachable]) >= LEAST_H0_SPAN_KM else ())]
    best: tuple[float, Line | None] = 0.0, None
    for slope in sorted(slopes, key=lambda each: abs(each - now)):
        margins = np.where(reachable, highest - slope * h0, -np.inf)
        cut = best_cut(margins, cases.severe, -LARGEST_OFFSET, LARGEST_OFFSET)
        if cut and cut.csi > best[0]:
            best = cut.csi, Line(slope, round(cut.middle, 2))
    return best[1]


def held_out(cases: Cases, forecast: Callable[[Cases, Cases], Mask]) -> Counts | None:
    """``forecast(known, new)`` judges each storm day by the other days alone. Many days are dealt into ten groups."""
    days, codes = np.unique(cases.days, return_inverse=True)
    if len(days) < 2:
        return None
    met = np.zeros(len(codes), bool)
    for fold in range(min(FOLDS, len(days))):
        new = codes % FOLDS == fold
        met[new] = forecast(cases.take(~new), cases.take(new))
    return Counts.of(met, cases.severe)


def _highest_wt(cases: Cases, settings: Settings) -> Floats:
    """Eq. 10 turned round: the WT at which POSH, rounded to tens, just reaches its limit."""
    unrounded = 10 * math.ceil(settings.area.posh_limit / 10) - 5
    return cases.shi / math.exp((unrounded - settings.hail.posh_offset) / settings.hail.posh_coefficient)
