"""VIL (Edwards and Thompson 1998) and VIL density (Amburn and Wolf 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.places import CELL_RADIUS_KM
from hailscope.hail.finding import Finding, Sighting, State
from hailscope.hail.signatures.places import circle, unseen_above
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import Blind, against, state_of, unknown, with_caveat
from hailscope.products.columns import Columns
from hailscope.radar.geometry import height_above_arl_km, to_xy, turn_deg
from hailscope.radar.volume import Volume

VIL_UNIT, DENSITY_UNIT = "kg/m²", "g/m³"
LOWEST_TOP_ARL_KM = 4.0
"""One strong gate of clutter or warm rain under a lower top gives a high density, and no hail."""
HIGHEST_BASE_ARL_KM = 5.0
"""Where the lowest beam is higher than this, most of a column's water is only assumed."""


@dataclass(frozen=True)
class Column:
    """The vertical column of a cell that holds the most water."""

    x_km: float
    y_km: float
    vil: float
    top_msl_km: float | None
    density: float | None
    top_unscanned: bool
    partial: bool


def wettest_column(cell: Cell, others: Sequence[Cell], columns: Columns) -> Column | None:
    """Sought near the cell, and no nearer to another cell than to this one."""
    field = columns.vil
    rings = np.flatnonzero(np.abs(field.range_km - cell.range_km) <= CELL_RADIUS_KM)
    half_deg = np.degrees(np.arcsin(CELL_RADIUS_KM / cell.range_km)) if cell.range_km > CELL_RADIUS_KM else 180
    rows = np.flatnonzero(np.abs(turn_deg(cell.azimuth_deg, field.azimuth_deg)) <= half_deg)
    x, y = to_xy(field.azimuth_deg[rows, None], field.range_km[rings])
    apart = np.hypot(x - cell.x_km, y - cell.y_km)
    own = apart <= CELL_RADIUS_KM
    for other in others:
        if np.hypot(other.x_km - cell.x_km, other.y_km - cell.y_km) < 2 * CELL_RADIUS_KM:
            own &= apart <= np.hypot(x - other.x_km, y - other.y_km)
    vil = np.where(own, np.nan_to_num(field.coding.values[field.codes[np.ix_(rows, rings)]]), 0)
    if not vil.any():
        return None
    i, j = np.unravel_index(vil.argmax(), vil.shape)
    place = float(x[i, j]), float(y[i, j])
    top, density = columns.echo_top.read(*place)[1], columns.vil_density.read(*place)[1]
    unscanned = bool(columns.top_unscanned[rows[i], rings[j]])
    return Column(*place, float(vil[i, j]), top, density, unscanned, field.is_lower_bound(*place))


def vil_finding(cell: Cell, column: Column | None, volume: Volume, settings: EvidenceSettings) -> Finding:
    """The cell's own VIL, as in the table. It follows a leaning core, which a vertical column does not."""
    x, y = (column.x_km, column.y_km) if column else (cell.x_km, cell.y_km)
    sighting, cut_off = Sighting("VIL", circle(x, y)), cell.top_on_highest or not volume.complete
    details = {
        "large_limit": settings.vil_large,
        "large": cell.vil >= settings.vil_large or (None if cut_off else False),
        "column_vil": column and round(column.vil, 1),
        "lower_bound": cut_off,
    }
    lines = [
        tr(
            "Cell-based VIL. From {low:g} kg/m² hail of 1.9 cm is likely, and from {high:g} kg/m² hail of 3 cm.",
            low=settings.vil,
            high=settings.vil_large,
        )
    ]
    if column:
        lines.append(tr("Its wettest vertical column holds {vil:.0f} kg/m².", vil=column.vil))
    explanation = with_caveat("\n".join(lines), lower_bound=cut_off)
    if cut_off and cell.vil < settings.vil:
        return unknown(
            unseen_above(cell, volume),
            text=tr("≥{vil:.0f} kg/m², not all scanned", vil=cell.vil),
            explanation=explanation,
            value=cell.vil,
            limit=settings.vil,
            unit=VIL_UNIT,
            sighting=sighting,
            details=details,
        )
    limit = settings.vil_large if cell.vil >= settings.vil_large else settings.vil
    text, state = against(cell.vil, limit, VIL_UNIT), state_of(cell.vil >= settings.vil)
    return Finding(state, text, cell.vil, settings.vil, VIL_UNIT, None, x, y, sighting, details, explanation)


def density_finding(cell: Cell, column: Column | None, volume: Volume, settings: EvidenceSettings) -> Finding:
    limit = settings.vil_density
    sighting = Sighting("VILD", circle(*((column.x_km, column.y_km) if column else (cell.x_km, cell.y_km))))
    if column is None or column.top_msl_km is None:
        return unknown(Blind.NOT_SCANNED, limit=limit, unit=DENSITY_UNIT, sighting=sighting)
    if height_above_arl_km(cell.range_km, volume.tilts()[0].elevation_deg) > HIGHEST_BASE_ARL_KM:
        return unknown(Blind.OUT_OF_RANGE, limit=limit, unit=DENSITY_UNIT, sighting=sighting)
    top_arl_km = column.top_msl_km - volume.site.antenna_km
    details = {
        "column_vil": round(column.vil, 1),
        "echo_top_arl_km": round(top_arl_km, 2),
        "top_unscanned": column.top_unscanned,
    }
    explanation = tr(
        "The wettest column holds {vil:.0f} kg/m², and its 18 dBZ echo reaches {top:.1f} km above the radar.",
        vil=column.vil,
        top=top_arl_km,
    )
    common: dict[str, Any] = {"limit": limit, "unit": DENSITY_UNIT, "sighting": sighting, "details": details}
    if column.density is None:
        return unknown(unseen_above(cell, volume), text=tr("Top not scanned"), explanation=explanation, **common)
    if column.density > limit and top_arl_km < LOWEST_TOP_ARL_KM:
        text = tr("Echo top only {top:.1f} km", top=top_arl_km)
        return Finding(State.ABSENT, text, explanation=explanation, **common)
    if column.partial and column.density <= limit:
        return unknown(Blind.NOT_SCANNED, explanation=explanation, **common)
    value = round(column.density, 2)
    text, place = against(value, limit, DENSITY_UNIT, 1, strict=True), (column.x_km, column.y_km)
    return Finding(
        state_of(value > limit), text, value, limit, DENSITY_UNIT, None, *place, sighting, details, explanation
    )
