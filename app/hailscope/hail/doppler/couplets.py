"""From runs of cyclonic shear on one tilt to couplets, and from couplets to columns. Both rotation detectors use it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import dist
from typing import NamedTuple

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.hail.doppler.tilts import Tilt
from hailscope.products.groups import connected_groups, expand
from hailscope.radar.geometry import turn_deg

NEAREST_KM = 5.0
WIDEST_KM = 15.0
BACKGROUND_KM = 4.0
"""How far beyond a couplet's peaks the surrounding flow is sampled, or three beam widths if that is more."""
LEAST_SIDE_SHARE = 0.15


class Runs(NamedTuple):
    """Shear vectors: stretches at one range over which the velocity changes cyclonically, going clockwise."""

    row: Integers
    gate: Integers
    steps: Integers
    delta_ms: Floats
    grade: Integers

    def only(self, chosen: np.ndarray) -> "Runs":
        return Runs(*(column[chosen] for column in self))


class Shape(NamedTuple):
    """What a group of runs must be like to count as a couplet."""

    least_radial_km: float
    gap_km: float
    greatest_aspect: float
    two_sided: bool


@dataclass(frozen=True, eq=False)
class Couplet:
    tilt: Tilt
    x_km: float
    y_km: float
    range_km: float
    grade: int
    delta_ms: float
    diameter_km: float
    two_sided: bool
    """A vortex departs from the flow around it on both sides. The edge of clutter, of a spoke, of a wrongly unfolded
    patch or of a jet departs on one side only."""

    @property
    def xy_km(self) -> tuple[float, float]:
        return self.x_km, self.y_km

    @property
    def height_arl_km(self) -> float:
        return float(self.tilt.height_arl_km(self.range_km))


Column = Sequence[Couplet]
"""Couplets on successive tilts, lowest first."""


def cyclonic_field(tilt: Tilt, sense: int, least_dbz: float, reach_km: float, top_arl_km: float) -> Floats:
    """Velocity in echo, signed so that it rises clockwise across a cyclone. ``sense`` is −1 south of the equator."""
    gates = int(np.sum((tilt.range_km <= reach_km) & (tilt.height_arl_km(tilt.range_km) <= top_arl_km)))
    usable = (tilt.dbz[:, :gates] >= least_dbz) & (tilt.range_km[:gates] >= NEAREST_KM) & tilt.trusted
    return np.where(usable, sense * tilt.velocity_ms[:, :gates], np.float32(np.nan))


def couplets_of(tilt: Tilt, runs: Runs, sense: int, shape: Shape) -> list[Couplet]:
    """Groups of runs, from the highest grade down, so that a strong core stands out of the weaker shear around it."""
    if not runs.row.size:
        return []
    runs, first, second = _linked(runs, len(tilt.rays.rows), max(1, round(shape.gap_km / tilt.gate_km)))
    fewest = max(2, round(shape.least_radial_km / tilt.gate_km))
    taken, found = np.zeros(len(runs.row), bool), []
    for grade in np.unique(runs.grade)[::-1]:
        strong = runs.grade >= grade
        held = strong[first] & strong[second]
        group = connected_groups(len(taken), first[held], second[held])
        fresh = (np.bincount(group) >= fewest) & (np.bincount(group, taken) == 0)
        for number in np.flatnonzero(fresh):
            members = group == number
            if len(set(runs.gate[members])) >= fewest and (couplet := _couplet(tilt, runs.only(members), sense, shape)):
                found.append(couplet)
                taken |= members
    return found


def _spans(runs: Runs, ray_count: int) -> tuple[Integers, Integers, Integers]:
    """For every step of every run: the run, the ray that the step leaves, and the gate."""
    run = np.repeat(np.arange(len(runs.row)), runs.steps)
    return run, expand(runs.row, runs.steps) % ray_count, runs.gate[run]


def _linked(runs: Runs, ray_count: int, gap_gates: int) -> tuple[Runs, Integers, Integers]:
    """The best of the runs that overlap at one range, and the pairs of those that touch at nearby ranges."""
    runs = runs.only(np.lexsort((-runs.steps, runs.delta_ms, runs.grade)))
    owner = np.full((ray_count, runs.gate.max() + gap_gates + 1), -1, np.int32)
    run, row, gate = _spans(runs, ray_count)
    np.maximum.at(owner, (row, gate), run.astype(np.int32))
    runs = runs.only(np.bincount(run, owner[row, gate] != run) == 0)
    run, row, gate = _spans(runs, ray_count)
    owner[:] = -1
    owner[row, gate] = run
    shifts = [(turn, out) for turn in (-1, 0, 1) for out in range(1, gap_gates + 1)]
    other = np.concatenate([owner[(row + turn) % ray_count, gate + out] for turn, out in shifts])
    return runs, np.tile(run, len(shifts))[other >= 0], other[other >= 0]


def _couplet(tilt: Tilt, runs: Runs, sense: int, shape: Shape) -> Couplet | None:
    angle, range_km = tilt.rays.angle_deg, tilt.range_km[runs.gate]
    last = (runs.row + runs.steps) % len(angle)
    start, end = (turn_deg(angle[runs.row[0]], angle[rows]) + angle[runs.row[0]] for rows in (runs.row, last))
    centre_km = float(np.average(range_km, weights=runs.delta_ms))
    across_km = np.radians(end.max() - start.min() + tilt.beam_deg) * centre_km
    if np.ptp(range_km) + tilt.gate_km > shape.greatest_aspect * across_km:
        return None
    lows, highs = (sense * tilt.velocity_ms[rows, runs.gate] for rows in (runs.row, last))
    low, high = lows.argmin(), highs.argmax()
    diameter_km = dist(tilt.xy_km(start[low], range_km[low]), tilt.xy_km(end[high], range_km[high]))
    if diameter_km >= WIDEST_KM:
        return None
    x, y = map(float, tilt.xy_km(np.average((start + end) / 2, weights=runs.delta_ms), centre_km))
    patch = tilt.around(x, y, diameter_km / 2 + max(BACKGROUND_KM, 6 * tilt.half_beam_km(centre_km)))
    if patch.rough:
        return None
    background = sense * np.nanmedian(tilt.velocity_ms[patch.index])
    two_sided = min(highs[high] - background, background - lows[low]) >= LEAST_SIDE_SHARE * (highs[high] - lows[low])
    if shape.two_sided and not two_sided:
        return None
    return Couplet(
        tilt, x, y, centre_km, int(runs.grade.min()), float(runs.delta_ms.max()), diameter_km, bool(two_sided)
    )


def columns_of(
    by_tilt: Sequence[Sequence[Couplet]], radius_km: Callable[[Couplet], float], *, skips: int = 0
) -> Iterator[Column]:
    """Stack couplets, lowest first. The strongest starts a column, which takes the best match on each next tilt."""
    free = [list(couplets) for couplets in by_tilt]
    seeds = [(level, couplet) for level, couplets in enumerate(by_tilt) for couplet in couplets]
    for level, seed in sorted(seeds, key=lambda pair: (-pair[1].grade, -pair[1].delta_ms)):
        if seed in free[level]:
            free[level].remove(seed)
            below = _followed(seed, free[:level][::-1], radius_km, skips)
            yield [*below[::-1], seed, *_followed(seed, free[level + 1 :], radius_km, skips)]


def _followed(
    seed: Couplet, onward: Sequence[list[Couplet]], radius_km: Callable[[Couplet], float], skips: int
) -> list[Couplet]:
    chain, missed = [seed], 0
    for couplets in onward:
        apart = {couplet: dist(couplet.xy_km, chain[-1].xy_km) for couplet in couplets}
        near = [couplet for couplet in couplets if apart[couplet] <= radius_km(chain[-1])]
        if near:
            # As if the search radius grew from 2 km in steps of 1 km, and the strongest within it were taken.
            chain.append(min(near, key=lambda couplet: (max(2, np.ceil(apart[couplet])), -couplet.grade)))
            couplets.remove(chain[-1])
            missed = 0
        elif (missed := missed + 1) > skips:
            break
    return chain[1:]
