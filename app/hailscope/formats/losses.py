"""Which sweeps a volume has lost, and at what elevations, so that nothing is interpolated across them."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hailscope.base.i18n import tr
from hailscope.formats.limits import MAX_SWEEPS
from hailscope.radar.volume import REFLECTIVITY, SAME_TILT_DEG, VELOCITY, Plan, Sweep

_ODD_STEP = 1.75
"""Scan patterns widen their steps smoothly. One lost tilt makes a step about twice those on either side."""
_SLACK_DEG = 2


def absent_numbers(sweeps: Sequence[Sweep], plan: Plan) -> list[int]:
    """The sweeps that the plan lists, or that later numbers imply, and that are not here."""
    held = {sweep.number for sweep in sweeps if sweep.number is not None}
    last = min(max(len(plan), *held), MAX_SWEEPS) if held else 0
    return [number for number in range(1, last + 1) if number not in held]


def absence_warning(numbers: Sequence[int], plan: Plan) -> str:
    elevations = [elevation for number in numbers if (elevation := _planned_deg(number, plan)) is not None]
    if len(elevations) == len(numbers):
        return tr("The sweeps at {tilts} are missing.", tilts=listed_deg(elevations))
    return tr("These sweeps of the scan are missing: {numbers}.", numbers=", ".join(map(str, numbers)))


def listed_deg(elevations_deg: Sequence[float]) -> str:
    return ", ".join(dict.fromkeys(f"{elevation:.1f}°" for elevation in elevations_deg))


def absent_deg(sweeps: Sequence[Sweep], plan: Plan, tilts_deg: Sequence[float]) -> Iterator[float]:
    """Where the absent sweeps were: as planned, else midway between their neighbours in the scan."""
    absent = absent_numbers(sweeps, plan)
    yield from (elevation for number in absent if (elevation := _planned_deg(number, plan)) is not None)
    unplaced = [number for number in absent if _planned_deg(number, plan) is None]
    numbered = {sweep.number: sweep for sweep in sweeps if sweep.number is not None and sweep.mode == "ppi"}
    doppler = any(VELOCITY in sweep.moments for sweep in sweeps)
    for first, second in pairwise(sorted(numbered)):
        before, after = numbered[first], numbered[second]
        # The other half of a neighbour's split cut is no tilt of its own.
        halves = doppler * ((VELOCITY not in before.moments) + (REFLECTIVITY not in after.moments))
        low, high = sorted((before.elevation_deg, after.elevation_deg))
        # Where the scan jumps over tilts that are here, its order says nothing of the lost one's place.
        in_order = not any(low + SAME_TILT_DEG < tilt < high - SAME_TILT_DEG for tilt in tilts_deg)
        if in_order and sum(first < number < second for number in unplaced) > halves:
            yield (low + high) / 2


def odd_steps_deg(tilts_deg: Sequence[float]) -> Iterator[float]:
    """The middle of each step too wide for its pattern. The top step may be of any width."""
    steps = [high - low for low, high in pairwise(tilts_deg)]
    for index, (step, above) in enumerate(pairwise(steps)):
        below = steps[index - 1] if index else above
        if step > max(below, above, _ODD_STEP * math.sqrt(below * above)):
            yield tilts_deg[index] + step / 2


def has_holes_aloft(tilts: Sequence[Sweep]) -> bool:
    """Whether a tilt lacks a sector that a lower one has. Blanking, which is by design, works from the ground up."""
    if len(tilts) < 2:
        return False
    seen = np.array([tilt.moments[REFLECTIVITY].rays.nearest(np.arange(0.5, 360)) >= 0 for tilt in tilts])
    return bool((np.logical_or.accumulate(seen) & ~seen).sum(axis=1).max() > _SLACK_DEG)


def _planned_deg(number: int, plan: Plan) -> float | None:
    elevation = plan[number - 1] if number <= len(plan) else None
    return elevation if elevation is not None and -20 <= elevation <= 91 else None
