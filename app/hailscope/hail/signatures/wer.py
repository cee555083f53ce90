"""The weak echo region: strong echo aloft that overhangs weak echo beside the low-level core. The detector is ours."""

from collections.abc import Iterator, Sequence

import numpy as np

from hailscope.base.arrays import Mask
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.finding import Finding, Sighting, State
from hailscope.hail.signatures.block import STEP_KM, Block
from hailscope.hail.signatures.places import hull, on_tilt, owner, unseen_above
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import Blind, against, state_of, unknown
from hailscope.radar.volume import REFLECTIVITY, Volume

HIGHEST_FLOOR_ARL_KM = 3.0
NEAR_GROUND_ARL_KM = 1.5
USUAL_SPEED_MS = 15.0
ROOF_ARL_KM = (4.0, 10.0)
SEEN_TO_ARL_KM = 7.0
"""An overhang cannot be ruled out in a storm whose scan ends below this."""
LOW_CORE_DBZ = 40.0
LOW_CORE_WITHIN_KM = 5.0
"""Without a low-level core beside it, weak echo under a roof is a young cell or a blocked beam."""
TO_CELL_KM = 15.0
UNIT = "km²"


def has_roof(cell: Cell, settings: EvidenceSettings) -> bool:
    """Whether the cell is strong enough aloft to be searched for a WER or a BWER."""
    return any(p.max_dbz >= settings.wer_roof_dbz and p.height_arl_km >= ROOF_ARL_KM[0] for p in cell.components)


def roofless(cell: Cell, volume: Volume, limit: float, unit: str, settings: EvidenceSettings) -> Finding:
    sighting = on_tilt(cell, volume, ROOF_ARL_KM[0])
    if cell.top_on_highest and cell.ceiling_arl_km < SEEN_TO_ARL_KM:
        return unknown(unseen_above(cell, volume), limit=limit, unit=unit, sighting=sighting)
    text = tr("No {dbz:g} dBZ aloft", dbz=settings.wer_roof_dbz)
    explanation = tr("The cell has no strong echo more than 4 km above the radar to roof a weak echo region.")
    return Finding(State.ABSENT, text, limit=limit, unit=unit, sighting=sighting, explanation=explanation)


def patches(mask: Mask) -> Iterator[Mask]:
    """The connected parts of a mask."""
    from scipy import ndimage

    labels, count = ndimage.label(mask)
    return (labels == number for number in range(1, count + 1))


def wer_finding(index: int, cells: Sequence[Cell], block: Block, volume: Volume, settings: EvidenceSettings) -> Finding:
    from scipy import ndimage

    cell, limit = cells[index], settings.wer_area_km2
    # Clutter filters and hills cut holes in the lowest tilt, so every tilt near the ground must be weak.
    near_ground = np.where(block.heights_arl_km <= NEAR_GROUND_ARL_KM, block.dbz, np.nan)
    floor = np.fmax(block.dbz[0], np.fmax.reduce(near_ground))
    around = on_tilt(cell, volume, 0)
    middle = floor.shape[0] // 2
    if block.heights_arl_km[0, middle, middle] >= HIGHEST_FLOOR_ARL_KM:
        return unknown(Blind.OUT_OF_RANGE, limit=limit, unit=UNIT, sighting=around)
    aloft = (block.heights_arl_km >= ROOF_ARL_KM[0]) & (block.heights_arl_km <= ROOF_ARL_KM[1])
    roof = aloft & (block.dbz >= settings.wer_roof_dbz)
    low_core = floor >= LOW_CORE_DBZ
    beside_core = low_core.any() & (ndimage.distance_transform_edt(~low_core) * STEP_KM <= LOW_CORE_WITHIN_KM)
    weak = (floor < settings.wer_weak_dbz) & (block.heights_arl_km[0] < HIGHEST_FLOOR_ARL_KM)
    # An overhang narrower than a beam or so is only the edge of an upright storm, seen twice.
    overhang = ndimage.binary_opening(weak & roof.any(axis=0), np.ones((3, 3)))

    def ours(part: Mask) -> bool:
        height = float(block.heights_arl_km[roof & part].mean())
        x, y = (float(axis.mean()) for axis in block.points_km(part, int((roof & part).sum(axis=(1, 2)).argmax())))
        return bool((part & beside_core).any()) and owner(cells, x, y, height, TO_CELL_KM) == index

    region = max(filter(ours, patches(overhang)), key=np.count_nonzero, default=np.zeros_like(overhang))
    area = float(region.sum()) * STEP_KM**2
    explanation = tr(
        "The area where {roof:g} dBZ at 4 to 10 km overhangs less than {weak:g} dBZ near the ground.",
        roof=settings.wer_roof_dbz,
        weak=settings.wer_weak_dbz,
    )
    if area < limit and cell.top_on_highest and cell.ceiling_arl_km < SEEN_TO_ARL_KM:
        return unknown(unseen_above(cell, volume), limit=limit, unit=UNIT, sighting=around)
    if area < limit and np.isnan(floor[roof.any(axis=0)]).sum() * STEP_KM**2 >= limit:
        return unknown(Blind.NOT_SCANNED, limit=limit, unit=UNIT, sighting=around)
    if not area:
        return Finding(State.ABSENT, tr("No overhang"), 0.0, limit, UNIT, sighting=around, explanation=explanation)
    x, y = block.points_km(region, 0)
    sighting = Sighting(REFLECTIVITY, hull(x, y, STEP_KM), elevation_deg=block.elevations_deg[0])
    corrected = block.motion_ms is not None
    if not corrected and area >= limit:
        drift_km = USUAL_SPEED_MS / 1000 * np.abs(block.elapsed_s[roof.argmax(axis=0)[region]])
        if (ndimage.distance_transform_edt(weak)[region] * STEP_KM <= drift_km).all():
            return unknown(Blind.NO_MOTION, limit=limit, unit=UNIT, sighting=sighting)
        explanation += "\n" + tr("The cell's motion is unknown, and a fast storm seems to lean the way that it moves.")
    return Finding(
        state_of(area >= limit),
        tr("Overhang {comparison}", comparison=against(area, limit, UNIT)),
        value=area,
        limit=limit,
        unit=UNIT,
        x_km=float(x.mean()),
        y_km=float(y.mean()),
        sighting=sighting,
        details={"roof_dbz": round(float(block.dbz[roof & region].max()), 1), "motion_corrected": corrected},
        explanation=explanation,
    )
