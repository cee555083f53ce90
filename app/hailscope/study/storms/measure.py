"""A made-up storm as the area rule measures it."""

from collections.abc import Sequence

from hailscope.products.cappi import cappi
from hailscope.products.regions import find_regions
from hailscope.radar.volume import Volume
from hailscope.study.storms.storm import CORE_DBZ


def measured_area_km2(volume: Volume, level_arl_km: float) -> float:
    """Of the largest region on the level. Only what was observed counts, so in the cone of silence it is too small."""
    return miscalibrated_areas_km2(volume, level_arl_km, [0.0])[0]


def miscalibrated_areas_km2(volume: Volume, level_arl_km: float, errors_db: Sequence[float]) -> list[float]:
    """The same for radars that read too high by each error, which is to lower the threshold by as much."""
    level = cappi(volume, level_arl_km + volume.site.antenna_km)
    found = (find_regions(level, CORE_DBZ - error).regions for error in errors_db)
    return [max((region.area_km2 for region in regions), default=0.0) for regions in found]
