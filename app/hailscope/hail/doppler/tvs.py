"""Tornadic vortex signatures, after the WSR-88D's tornado detection algorithm."""

from collections.abc import Sequence

import numpy as np

from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.couplets import NEAREST_KM, Column, Runs, Shape, columns_of, couplets_of, cyclonic_field
from hailscope.hail.doppler.places import (
    above_the_scan,
    blindness_at,
    cell_sighting,
    crossing,
    cut_short,
    depth_unknown,
    owned,
    ringed,
)
from hailscope.hail.doppler.reasons import Reason, unknown
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.hail.doppler.tilts import Tilt
from hailscope.hail.finding import Finding, State

THRESHOLDS_MS = (11, 15, 20, 25, 30, 35)
TOP_ARL_KM = 10.0
LOW_BASE_ARL_KM = 0.6
LOW_TILT_DEG = 1.0
FEWEST_TILTS = 3
SHAPE = Shape(least_radial_km=0.75, gap_km=0.5, greatest_aspect=4.0, two_sided=False)
UNIT = "m/s"


def tvs_findings(tilts: Sequence[Tilt], cells: Sequence[Cell], sense: int, settings: DopplerSettings) -> list[Finding]:
    by_tilt = [couplets_of(tilt, _pairs(tilt, sense, settings), sense, SHAPE) for tilt in tilts]
    columns = columns_of(by_tilt, lambda couplet: 2.5 if couplet.range_km <= 80 else 4.0, skips=1)
    strong = sorted((c for c in columns if _is_vortex(c, settings)), key=lambda column: -column[0].delta_ms)
    deep = owned([c for c in strong if _depth_km(c) >= settings.tvs_depth_km], cells, settings.cell_distance_km)
    hints = owned(cut_short(strong, tilts), cells, settings.cell_distance_km)

    def finding(index: int) -> Finding:
        if index in deep:
            return _described(deep[index], settings)
        if index in hints:
            return depth_unknown(hints[index], tilts, settings.tvs_base_delta_ms, UNIT)
        return _not_found(cells[index], tilts, settings)

    return [finding(index) for index in range(len(cells))]


def _depth_km(column: Column) -> float:
    return column[-1].height_arl_km - column[0].height_arl_km


def _pairs(tilt: Tilt, sense: int, settings: DopplerSettings) -> Runs:
    """Gate-to-gate differences. The limits are for 1° rays, so finer rays are also compared up to 1° apart."""
    field = cyclonic_field(tilt, sense, settings.rotation_dbz, settings.tvs_range_km, TOP_ARL_KM)
    usable = np.ones(len(field), bool)
    found = []
    for steps in range(1, max(1, round(1 / tilt.rays.step_deg)) + 1):
        usable &= ~np.roll(tilt.rays.gap_after, 1 - steps)
        delta = np.roll(field, -steps, axis=0) - field
        row, gate = np.nonzero((delta >= THRESHOLDS_MS[0]) & usable[:, None])
        found.append(
            (row, gate, np.full(len(row), steps), delta[row, gate], np.digitize(delta[row, gate], THRESHOLDS_MS))
        )
    return Runs(*map(np.concatenate, zip(*found, strict=True)))


def _is_low(tilt: Tilt, height_arl_km: float) -> bool:
    return tilt.elevation_deg <= LOW_TILT_DEG or height_arl_km <= LOW_BASE_ARL_KM


def _is_vortex(column: Column, settings: DopplerSettings) -> bool:
    """Every test of a TVS but that of depth."""
    base, greatest_ms = column[0], max(couplet.delta_ms for couplet in column)
    return (
        len(column) >= FEWEST_TILTS
        # One side of a violent vortex is often unfolded wrongly, so not every tilt need show both.
        and 2 * sum(couplet.two_sided for couplet in column) > len(column)
        and _is_low(base.tilt, base.height_arl_km)
        and (base.delta_ms >= settings.tvs_base_delta_ms or greatest_ms >= settings.tvs_max_delta_ms)
    )


def _blindness(cell: Cell, tilts: Sequence[Tilt], settings: DopplerSettings) -> Reason | None:
    """Why a TVS in this cell could have been missed."""
    if cell.range_km > min(settings.tvs_range_km, settings.max_range_km):
        return Reason.OUT_OF_RANGE
    if cell.range_km < NEAREST_KM:
        return Reason.CONE_OF_SILENCE
    base_km = crossing(cell, tilts[0])[2]
    if not _is_low(tilts[0], base_km):
        return Reason.NOT_SCANNED
    for count, tilt in enumerate(tilts, 1):
        if reason := blindness_at(cell, tilt, settings.rotation_dbz):
            return reason
        if count >= FEWEST_TILTS and crossing(cell, tilt)[2] - base_km >= settings.tvs_depth_km:
            return None
    return above_the_scan(tilts)


def _not_found(cell: Cell, tilts: Sequence[Tilt], settings: DopplerSettings) -> Finding:
    if reason := _blindness(cell, tilts, settings):
        return unknown(reason, settings.tvs_base_delta_ms, UNIT)
    return Finding(
        State.ABSENT,
        tr("No vortex signature"),
        limit=settings.tvs_base_delta_ms,
        unit=UNIT,
        sighting=cell_sighting(cell, tilts, 0.0),
        explanation=tr(
            "No column of strong gate-to-gate shear reaches the lowest tilts. A tornado can occur without one."
        ),
    )


def _described(vortex: Column, settings: DopplerSettings) -> Finding:
    base, strongest = vortex[0], max(vortex, key=lambda couplet: couplet.delta_ms)
    depth_km = _depth_km(vortex)
    # The value and limit are those of the test that the vortex passed.
    if base.delta_ms >= settings.tvs_base_delta_ms:
        shown, limit = base, settings.tvs_base_delta_ms
        text = tr("Base ΔV {value:.0f} ≥ {limit:g} m/s", value=shown.delta_ms, limit=limit)
    else:
        shown, limit = strongest, settings.tvs_max_delta_ms
        text = tr("ΔV aloft {value:.0f} ≥ {limit:g} m/s", value=shown.delta_ms, limit=limit)
    return Finding(
        State.PRESENT,
        text,
        value=round(shown.delta_ms, 1),
        limit=limit,
        unit=UNIT,
        x_km=base.x_km,
        y_km=base.y_km,
        sighting=ringed(shown.tilt, *shown.xy_km, 2.0),
        details={
            "base_delta_v_ms": round(base.delta_ms, 1),
            "max_delta_v_ms": round(strongest.delta_ms, 1),
            "base_arl_km": round(base.height_arl_km, 2),
            "depth_km": round(depth_km, 1),
            "tilts": len(vortex),
        },
        explanation=tr(
            "Gate-to-gate cyclonic shear on {count} tilts: {low:.0f} m/s at the base, {base:.1f} km above the radar,"
            " and at most {most:.0f} m/s, through {depth:.1f} km. Many such signatures bring no tornado.",
            count=len(vortex),
            low=base.delta_ms,
            base=base.height_arl_km,
            most=strongest.delta_ms,
            depth=depth_km,
        ),
    )
