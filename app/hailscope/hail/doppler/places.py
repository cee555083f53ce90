"""Where a cell meets each tilt, which cell owns a circulation, and where to look at one."""

from collections.abc import Sequence
from dataclasses import replace
from math import dist

import numpy as np

from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.couplets import Column
from hailscope.hail.doppler.reasons import Reason, unknown
from hailscope.hail.doppler.tilts import Tilt
from hailscope.hail.finding import Finding, Sighting
from hailscope.products.dealias import DEALIASED

CELL_RADIUS_KM = 7.0
"""The part of a cell whose velocity must be known before rotation is called absent."""
FRAGMENT_KM = 10.0
"""A cell that begins above a circulation counts as this much further away: it is often a piece of the overhang."""
STEEP_DEG = 14.0
"""A volume that ends below this elevation lacks its upper tilts; one that reaches it has only its cone of silence."""


def crossing(cell: Cell, tilt: Tilt) -> tuple[float, float, float]:
    """x, y and height above the radar, in km, where a tilt cuts the cell's axis."""
    x, y = cell.position_at(float(tilt.height_arl_km(tilt.range_over_km(cell.x_km, cell.y_km))))
    return x, y, float(tilt.height_arl_km(tilt.range_over_km(x, y)))


def blindness_at(cell: Cell, tilt: Tilt, least_dbz: float) -> Reason | None:
    x, y, _ = crossing(cell, tilt)
    if tilt.range_over_km(x, y) > tilt.range_km[-1]:
        return Reason.OUT_OF_RANGE
    return tilt.around(x, y, CELL_RADIUS_KM).blindness(least_dbz)


def above_the_scan(tilts: Sequence[Tilt]) -> Reason:
    return Reason.CONE_OF_SILENCE if tilts[-1].elevation_deg >= STEEP_DEG else Reason.NOT_SCANNED


def owner_of(column: Column, cells: Sequence[Cell], within_km: float) -> int | None:
    """The index of the cell whose axis is nearest to the column, on average over the column's height."""
    apart = [np.mean([dist(c.xy_km, cell.position_at(c.height_arl_km)) for c in column]) for cell in cells]
    middle_km = np.median([couplet.height_arl_km for couplet in column])
    aloft = [not cell.base_on_lowest and cell.base_arl_km > middle_km for cell in cells]
    near = [index for index in range(len(cells)) if apart[index] <= within_km]
    return min(near, key=lambda index: apart[index] + FRAGMENT_KM * aloft[index], default=None)


def owned(columns: Sequence[Column], cells: Sequence[Cell], within_km: float) -> dict[int | None, Column]:
    """The first of the columns that each cell owns."""
    return {owner_of(column, cells, within_km): column for column in reversed(columns)}


def cut_short(columns: Sequence[Column], tilts: Sequence[Tilt]) -> list[Column]:
    """Those that reach the highest tilt, and so may be deeper than they look."""
    return [column for column in columns if column[-1].tilt is tilts[-1]]


def depth_unknown(column: Column, tilts: Sequence[Tilt], limit: float, unit: str) -> Finding:
    strongest = max(column, key=lambda couplet: couplet.delta_ms)
    return replace(
        unknown(above_the_scan(tilts), limit, unit),
        text=tr("Rotation, depth not scanned"),
        sighting=ringed(strongest.tilt, *strongest.xy_km, strongest.diameter_km / 2 + 2),
        explanation=tr(
            "Cyclonic shear with a velocity difference of {delta:.0f} m/s reaches the highest tilt, only {top:.1f} km"
            " above the radar, so its depth is unknown. Look at the velocity.",
            delta=strongest.delta_ms,
            top=column[-1].height_arl_km,
        ),
    )


def ringed(tilt: Tilt, x_km: float, y_km: float, radius_km: float) -> Sighting:
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    outline = tuple((float(x_km + radius_km * np.sin(a)), float(y_km + radius_km * np.cos(a))) for a in angles)
    return Sighting(DEALIASED, outline, elevation_deg=tilt.elevation_deg)


def cell_sighting(cell: Cell, tilts: Sequence[Tilt], height_arl_km: float) -> Sighting:
    """The cell on the tilt that passes nearest to a height."""
    tilt = min(tilts, key=lambda tilt: abs(crossing(cell, tilt)[2] - height_arl_km))
    return ringed(tilt, *crossing(cell, tilt)[:2], CELL_RADIUS_KM)
