"""A cell's strong-echo area against height, which shows how much its verdict hangs on the −20 °C height."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.cells.cell import Cell
from hailscope.hail.area_rule import attach, level_regions
from hailscope.radar.coding import Gate
from hailscope.radar.volume import Volume

HEIGHTS_MSL_KM: tuple[float, ...] = tuple((np.arange(1, 41) * 0.4).round(1).tolist())


@dataclass(frozen=True)
class AreaProfile:
    threshold_dbz: float
    heights_msl_km: tuple[float, ...]
    """Ascending."""
    areas_km2: tuple[float | None, ...]
    """``None`` where the height was not observed at the cell."""
    lower_bounds: tuple[bool, ...]


def area_profile(
    volume: Volume,
    cell: Cell,
    threshold_dbz: float,
    heights_msl_km: Sequence[float] = HEIGHTS_MSL_KM,
    *,
    cells: Sequence[Cell],
) -> AreaProfile:
    """By the rule of the hail table. ``cells`` are all of the volume's, since a region may belong to a neighbour."""
    everyone = list(cells) if cell in cells else [*cells, cell]
    heights = tuple(sorted(set(heights_msl_km)))
    measured = [_area(volume, everyone, everyone.index(cell), height, threshold_dbz) for height in heights]
    return AreaProfile(threshold_dbz, heights, tuple(km2 for km2, _ in measured), tuple(low for _, low in measured))


def _area(
    volume: Volume, cells: Sequence[Cell], index: int, height_msl_km: float, threshold_dbz: float
) -> tuple[float | None, bool]:
    found = level_regions(volume, height_msl_km, threshold_dbz)
    positions = [cell.position_at(height_msl_km - volume.site.antenna_km) for cell in cells]
    own = [region for region, owners in zip(found.regions, attach(found, positions), strict=True) if index in owners]
    observed = found.field.read(*positions[index])[0] != Gate.UNOBSERVED
    if not own:
        return (0.0 if observed else None), False
    return own[0].area_km2, not observed or any(region.lower_bound for region in own)
