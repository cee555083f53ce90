"""Mesocyclones, after the detection algorithm of Stumpf et al. (1998)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.couplets import (
    NEAREST_KM,
    Column,
    Couplet,
    Runs,
    Shape,
    columns_of,
    couplets_of,
    cyclonic_field,
)
from hailscope.hail.doppler.places import (
    above_the_scan,
    blindness_at,
    cell_sighting,
    crossing,
    cut_short,
    depth_unknown,
    owned,
    owner_of,
    ringed,
)
from hailscope.hail.doppler.reasons import Reason, unknown
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.hail.doppler.tilts import Tilt
from hailscope.hail.finding import Finding, State

HIGHEST_RANK = 25
WEAKEST_RANK = 3
"""Weaker shear is everywhere in a storm. It is followed only if the settings ask for it."""
LONGEST_RUN_KM = 10.0
TOP_ARL_KM = 8.0
MIDDLE_ARL_KM = 6.0
"""A cell must be seen up to here, or to its top, before a mesocyclone is called absent."""
SHAPE = Shape(least_radial_km=1.0, gap_km=1.0, greatest_aspect=2.0, two_sided=True)


@dataclass(frozen=True)
class Circulation:
    rank: int
    core: tuple[Couplet, ...]
    """The unbroken part of the column that has a mesocyclone's rank, or its own if that is lower; lowest first."""
    depth_km: float

    @property
    def strongest(self) -> Couplet:
        return max(self.core, key=lambda couplet: (couplet.grade, couplet.delta_ms))


def strength_rank(delta_ms: Floats, length_km: Floats, range_km: Floats, gate_to_gate: Mask | bool) -> Integers:
    """Rank k needs ΔV ≥ 5 + 5k m/s and shear ≥ 2.25 + 0.75k m/s per km. Both ease between 100 and 200 km."""
    far = np.clip(range_km / 100 - 1, 0, 1)
    by_delta = (delta_ms / (1 - 0.25 * far) - 5) / 5
    by_shear = (delta_ms / length_km / (1 - 0.5 * far) - 2.25) / 0.75
    rank = np.where(gate_to_gate, by_delta, np.minimum(by_delta, by_shear))
    return np.clip(rank + 1e-4, 0, HIGHEST_RANK).astype(int)


def mesocyclone_findings(
    tilts: Sequence[Tilt], cells: Sequence[Cell], sense: int, settings: DopplerSettings
) -> list[Finding]:
    by_tilt = [couplets_of(tilt, _shear_runs(tilt, sense, settings), sense, SHAPE) for tilt in tilts]
    # Tilts whose beams overlap see the same air, and the same errors, so they cannot confirm one another.
    columns = [c for c in columns_of(by_tilt, _search_radius_km) if _distinct(c[0].tilt, c[-1].tilt)]
    ranked = filter(None, (_ranked(column, settings) for column in columns))
    deep: dict[int | None, Circulation] = {}
    for found in sorted(ranked, key=lambda found: (-found.rank, -found.strongest.delta_ms)):
        deep.setdefault(owner_of(found.core, cells, settings.cell_distance_km), found)
    strong = [part for column in columns for part in _stretches(column, settings.meso_rank) if len(part) > 1]
    unfinished = cut_short([part for part in strong if part[-1].height_arl_km < MIDDLE_ARL_KM], tilts)
    hints = owned(unfinished, cells, settings.cell_distance_km)
    doubts = owned([part for part in strong if _may_be_deep(part, tilts, settings)], cells, settings.cell_distance_km)
    return [_finding(deep.get(i), hints.get(i), doubts.get(i), cell, tilts, settings) for i, cell in enumerate(cells)]


def _distinct(lower: Tilt, upper: Tilt) -> bool:
    return upper.elevation_deg - lower.elevation_deg >= 0.7 * lower.beam_deg


def _search_radius_km(couplet: Couplet) -> float:
    """The published 8 km only where the beam is wide: close in, it would stack unrelated eddies."""
    return float(np.clip(3 + couplet.range_km / 30, 4, 8))


def _shear_runs(tilt: Tilt, sense: int, settings: DopplerSettings) -> Runs:
    """From each gate where the velocity starts to rise, the stretch of highest rank. All grow together, ray by ray."""
    field = cyclonic_field(tilt, sense, settings.rotation_dbz, settings.max_range_km, TOP_ARL_KM + 2)
    gap_after, step_deg = tilt.rays.gap_after, tilt.rays.step_deg
    row, gate = np.nonzero(np.roll(field, -1, axis=0) > field)
    range_km, start = tilt.range_km[gate], field[row, gate]
    look_ahead = np.rint(np.clip(150 / range_km, 1, 6) / min(step_deg, 1))
    best = Runs(row, gate, np.zeros_like(row), np.zeros_like(start), np.zeros_like(row))
    live, peak, peak_step = np.arange(len(row)), np.zeros_like(start), np.zeros_like(row)
    for step in range(1, len(field)):
        if not live.size:
            break
        end = (row[live] + step) % len(field)
        delta, length_km = field[end, gate[live]] - start[live], range_km[live] * np.radians(step * step_deg)
        going = ~(delta < 0) & ~gap_after[end - 1] & (length_km <= LONGEST_RUN_KM)
        rising = going & (delta > peak[live])
        at = live[rising]
        peak[at], peak_step[at] = delta[rising], step
        rank = strength_rank(peak[at], length_km[rising], range_km[at], step == 1)
        better = rank >= best.grade[at]
        at = at[better]
        best.steps[at], best.delta_ms[at], best.grade[at] = step, peak[at], rank[better]
        live = live[going & (step - peak_step[live] < look_ahead[live])]
    return best.only(best.grade >= min(WEAKEST_RANK, settings.meso_rank))


def _ranked(column: Column, settings: DopplerSettings) -> Circulation | None:
    """The highest rank that holds through a core that is deep enough and starts low enough."""
    for rank in sorted({couplet.grade for couplet in column}, reverse=True):
        for core in _stretches(column, rank):
            if _depth_of(core, settings):
                whole = next(part for part in _stretches(column, min(rank, settings.meso_rank)) if core[0] in part)
                return Circulation(rank, whole, _depth_of(whole, settings) or 0.0)
    return None


def _stretches(column: Column, rank: int) -> list[tuple[Couplet, ...]]:
    return [tuple(part) for holds, part in groupby(column, key=lambda couplet: couplet.grade >= rank) if holds]


def _depth_of(core: Column, settings: DopplerSettings) -> float | None:
    return _core_depth_km([(couplet.tilt, couplet.range_km) for couplet in core], settings)


def _core_depth_km(beams: Sequence[tuple[Tilt, float]], settings: DopplerSettings) -> float | None:
    """The depth spanned by tilts at the given ranges, with half a beam at each end, if it is enough for a core."""
    (lowest, low_km), (highest, high_km) = beams[0], beams[-1]
    base_km = float(lowest.height_arl_km(low_km))
    top_km = min(float(highest.height_arl_km(high_km)) + highest.half_beam_km(high_km), TOP_ARL_KM)
    depth_km = top_km - max(base_km - lowest.half_beam_km(low_km), 0)
    enough = len(beams) > 1 and base_km <= settings.meso_base_km and depth_km >= settings.meso_depth_km
    return depth_km if enough else None


def _may_be_deep(core: Column, tilts: Sequence[Tilt], settings: DopplerSettings) -> bool:
    """Whether it would be deep enough if it went on half way to the next tilt at each end."""
    low, high = core[0], core[-1]
    below, above = tilts[max(tilts.index(low.tilt) - 1, 0)], tilts[min(tilts.index(high.tilt) + 1, len(tilts) - 1)]
    base_km = (low.height_arl_km + float(below.height_arl_km(low.range_km))) / 2
    top_km = min((high.height_arl_km + float(above.height_arl_km(high.range_km))) / 2, TOP_ARL_KM)
    low_enough = low.height_arl_km <= settings.meso_base_km
    return low_enough and _distinct(low.tilt, high.tilt) and top_km - base_km >= settings.meso_depth_km


def _blindness(cell: Cell, tilts: Sequence[Tilt], settings: DopplerSettings) -> Reason | None:
    """Why a mesocyclone in this cell could have been missed."""
    ranges = [tilt.range_over_km(*crossing(cell, tilt)[:2]) for tilt in tilts]
    if cell.range_km > settings.max_range_km or tilts[0].height_arl_km(ranges[0]) > settings.meso_base_km:
        return Reason.OUT_OF_RANGE
    if cell.range_km < NEAREST_KM:
        return Reason.CONE_OF_SILENCE
    needed_km = MIDDLE_ARL_KM if cell.top_on_highest else min(MIDDLE_ARL_KM, cell.top_arl_km)
    seen: list[tuple[Tilt, float]] = []
    reason = None
    for tilt, range_km in zip(tilts, ranges, strict=True):
        reached = tilt.height_arl_km(range_km) + tilt.half_beam_km(range_km) >= needed_km
        if blind := blindness_at(cell, tilt, settings.rotation_dbz):
            seen, reason = [], reason or blind
        else:
            seen.append((tilt, range_km))
            if reached and _distinct(seen[0][0], tilt) and _core_depth_km(seen, settings):
                return None
        if tilt.height_arl_km(range_km) > TOP_ARL_KM:
            return reason or Reason.NOT_SCANNED
    return reason or above_the_scan(tilts)


def _finding(
    found: Circulation | None,
    hint: Column | None,
    doubt: Column | None,
    cell: Cell,
    tilts: Sequence[Tilt],
    settings: DopplerSettings,
) -> Finding:
    limit = settings.meso_rank
    if found and found.rank >= limit:
        return _described(found, limit)
    if hint:
        return depth_unknown(hint, tilts, limit, "")
    if reason := _blindness(cell, tilts, settings):
        return unknown(reason, limit, "")
    if found:
        text = tr("Weak rotation, rank {rank} < {limit}", rank=found.rank, limit=limit)
        return replace(_described(found, limit), state=State.ABSENT, text=text)
    if doubt:
        why = tr("Strong cyclonic shear ends in a gap between tilts, so its depth is unknown. Look at the velocity.")
        return replace(depth_unknown(doubt, tilts, limit, ""), reason=Reason.BETWEEN_TILTS.value, explanation=why)
    return Finding(
        State.ABSENT,
        tr("No deep rotation"),
        limit=limit,
        sighting=cell_sighting(cell, tilts, 4.0),
        explanation=tr(
            "No cyclonic shear of rank {limit} or more runs through {depth:g} km of this cell.",
            limit=limit,
            depth=settings.meso_depth_km,
        ),
    )


def _described(found: Circulation, limit: int) -> Finding:
    base, strongest = found.core[0], found.strongest
    rotation_ms = max(couplet.delta_ms for couplet in found.core) / 2
    diameter_km = float(np.median([couplet.diameter_km for couplet in found.core]))
    return Finding(
        State.PRESENT,
        tr(
            "Rank {rank}, {speed:.0f} m/s, {depth:.1f} km deep",
            rank=found.rank,
            speed=rotation_ms,
            depth=found.depth_km,
        ),
        value=found.rank,
        limit=limit,
        x_km=base.x_km,
        y_km=base.y_km,
        sighting=ringed(strongest.tilt, *strongest.xy_km, strongest.diameter_km / 2 + 2),
        details={
            "rank": found.rank,
            "rotational_velocity_ms": round(rotation_ms, 1),
            "diameter_km": round(diameter_km, 1),
            "base_arl_km": round(base.height_arl_km, 2),
            "depth_km": round(found.depth_km, 1),
            "tilts": len(found.core),
        },
        explanation=tr(
            "Cyclonic shear of strength rank {rank} on {count} tilts; rank {limit} makes a mesocyclone. Rotational"
            " velocity {speed:.0f} m/s, diameter {diameter:.1f} km, base {base:.1f} km above the radar, depth"
            " {depth:.1f} km (counted up to 8 km).",
            rank=found.rank,
            count=len(found.core),
            limit=limit,
            speed=rotation_ms,
            diameter=diameter_km,
            base=base.height_arl_km,
            depth=found.depth_km,
        ),
    )
