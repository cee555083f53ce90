"""A made-up storm as the area rule measures it."""

from hailscope.products.cappi import cappi
from hailscope.products.regions import find_regions
from hailscope.radar.volume import Volume
from hailscope.study.storms.storm import CORE_DBZ


def measured_area_km2(volume: Volume, level_arl_km: float) -> float:
    """Of the largest region on the level. Only what was observed counts, so in the cone of silence it is too small."""
    found = find_regions(cappi(volume, level_arl_km + volume.site.antenna_km), CORE_DBZ)
    return max((region.area_km2 for region in found.regions), default=0.0)
