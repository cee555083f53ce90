"""The shapes of an analysis's regions, for maps. They are left out of a plain analysis to keep it light."""

from dataclasses import replace

import numpy as np

from hailscope.analysis.result import Analysis, Outline
from hailscope.base.arrays import Floats
from hailscope.hail.area_rule import level_regions
from hailscope.radar.volume import Volume


def with_outlines(analysis: Analysis, volume: Volume) -> Analysis:
    """The analysis of this volume, with each region's ``outline_km`` filled in."""
    if analysis.levels is None or not analysis.regions:
        return analysis
    found = level_regions(volume, analysis.levels.h20_msl_km, analysis.settings.area.threshold_dbz)
    regions = (replace(each, outline_km=_polygons(found.outline_km(i))) for i, each in enumerate(analysis.regions))
    return replace(analysis, regions=tuple(regions))


def _polygons(edges_km: Floats) -> Outline:
    import shapely
    from shapely.geometry.polygon import orient

    # Rounding makes the corners at 0° and 360° one and the same.
    shape = shapely.build_area(shapely.multilinestrings(np.round(edges_km, 6).reshape(-1, 2, 2) + 0.0))
    polygons = (orient(polygon.simplify(0.01)) for polygon in shapely.get_parts(shape))
    return tuple(tuple(tuple(ring.coords) for ring in (each.exterior, *each.interiors)) for each in polygons)
