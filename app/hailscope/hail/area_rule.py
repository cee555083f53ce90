"""The rule of Zhou et al. (2015): with POSH ≥ 50, expect severe hail when more than 100 km² of the −20 °C level is at
or above 55 dBZ. How a region is given to a cell, and the range of each area, are our own additions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from hailscope.base.i18n import mark, tr
from hailscope.products.cappi import Method, cappi
from hailscope.products.regions import RegionMap, find_regions
from hailscope.radar.coding import Gate
from hailscope.radar.volume import Volume

ATTACH_WITHIN_KM = 5.0

Position = tuple[float, float]


class Verdict(StrEnum):
    """In order of urgency."""

    SEVERE = "severe"
    AREA_ONLY = "area_only"
    POSH_ONLY = "posh_only"
    NOT_OBSERVED = "not_observed"
    BELOW = "below"

    @property
    def rank(self) -> int:
        """0 is the most urgent."""
        return _RANKS[self]

    @property
    def label(self) -> str:
        return tr(_LABELS[self])


AREA_MET = (Verdict.SEVERE, Verdict.AREA_ONLY)
_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}
_LABELS = {
    Verdict.SEVERE: mark("Severe hail indicated"),
    Verdict.AREA_ONLY: mark("Area criterion met"),
    Verdict.POSH_ONLY: mark("POSH high, area criterion not met"),
    Verdict.NOT_OBSERVED: mark("−20 °C level not observed"),
    Verdict.BELOW: mark("Below both criteria"),
}


@dataclass(frozen=True)
class Area:
    """An area at or above the threshold. ``km2`` is ``None`` where the level was not observed."""

    km2: float | None
    range_km2: tuple[float, float] | None
    """The lowest and highest of the three interpolation methods."""
    lower_bound: bool = False
    observed: bool = True
    """Whether the level was observed at the cell itself."""
    shared: bool = False

    def marginal(self, limit_km2: float) -> bool:
        return self.range_km2 is not None and self.range_km2[0] <= limit_km2 < self.range_km2[1]


@dataclass(frozen=True)
class LevelRegion:
    area: Area
    x_km: float
    y_km: float
    max_dbz: float
    cells: tuple[int, ...]
    """Indices of the cells that it is attached to."""


@dataclass(frozen=True)
class LevelAreas:
    regions: tuple[LevelRegion, ...]
    """Largest first."""
    cells: tuple[Area, ...]


def verdict(posh: float | None, area: Area, *, limit_km2: float = 100.0, posh_limit: float = 50.0) -> Verdict:
    """``posh`` is ``None`` when it is unknown or switched off."""
    high = posh is not None and posh >= posh_limit
    if area.km2 is not None and area.km2 > limit_km2:
        return Verdict.SEVERE if high else Verdict.AREA_ONLY
    if area.km2 is None or not area.observed:
        return Verdict.NOT_OBSERVED
    return Verdict.POSH_ONLY if high else Verdict.BELOW


def level_regions(volume: Volume, height_msl_km: float, threshold_dbz: float, method: Method = Method.DBZ) -> RegionMap:
    return find_regions(cappi(volume, height_msl_km, method, cores_dbz=threshold_dbz), threshold_dbz)


def measure_level(
    volume: Volume, height_msl_km: float, positions: Sequence[Position], *, threshold_dbz: float = 55.0
) -> LevelAreas:
    """The regions of a level and each cell's area. ``positions`` are the cells' x and y at that height."""
    maps = [level_regions(volume, height_msl_km, threshold_dbz, method) for method in Method]
    attachments = [attach(found, positions) for found in maps]
    main, attached = maps[0], attachments[0]
    regions = tuple(
        LevelRegion(
            Area(region.area_km2, extremes, region.lower_bound, shared=len(cells) > 1),
            region.x_km,
            region.y_km,
            region.maximum,
            cells,
        )
        for region, cells, extremes in zip(main.regions, attached, area_ranges_km2(main, maps[1:]), strict=True)
    )
    cells = []
    for cell, position in enumerate(positions):
        observed = main.field.read(*position)[0] != Gate.UNOBSERVED
        largest = [next((index for index, owners in enumerate(each) if cell in owners), None) for each in attachments]
        if largest[0] is None and not observed:
            cells.append(Area(None, None, observed=False))
            continue
        areas = [0.0 if i is None else found.regions[i].area_km2 for found, i in zip(maps, largest, strict=True)]
        # Any region of the cell that runs into unobserved space could be its largest.
        open_ended = not observed or any(each.area.lower_bound for each in regions if cell in each.cells)
        shared = largest[0] is not None and regions[largest[0]].area.shared
        cells.append(Area(areas[0], (min(areas), max(areas)), open_ended, observed, shared))
    return LevelAreas(regions, tuple(cells))


def attach(found: RegionMap, positions: Sequence[Position]) -> list[tuple[int, ...]]:
    """For each region, the cells inside it, else the nearest within 5 km of its edge."""
    if not positions or not found.regions:
        return [()] * len(found.regions)
    holders = [found.index_at(*position) for position in positions]
    distances = np.array([found.distances_km(*position) for position in positions])
    attached = []
    for index, nearest in enumerate(distances.argmin(0).tolist()):
        inside = tuple(cell for cell, holder in enumerate(holders) if holder == index)
        attached.append(inside or ((nearest,) if distances[nearest, index] <= ATTACH_WITHIN_KM else ()))
    return attached


def area_ranges_km2(main: RegionMap, others: Sequence[RegionMap]) -> list[tuple[float, float]]:
    """Each region's area against the largest region that overlaps it by each other method."""
    areas = np.zeros((len(others) + 1, len(main.regions)))
    areas[0] = [region.area_km2 for region in main.regions]
    for row, other in zip(areas[1:], others, strict=True):
        _, ours, theirs = np.intersect1d(main.bins, other.bins, assume_unique=True, return_indices=True)
        sizes = np.array([region.area_km2 for region in other.regions])
        np.maximum.at(row, main.owners[ours], sizes[other.owners[theirs]])
    return list(zip(areas.min(0).tolist(), areas.max(0).tolist(), strict=True))
