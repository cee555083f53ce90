"""What the cursor filter and the distance tool measure, and the readout. All is done on the data, not on pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.analysis.rows import area_text
from hailscope.base.arrays import Floats
from hailscope.base.i18n import tr
from hailscope.hail.area_rule import Area
from hailscope.maps.place import place_text
from hailscope.products.regions import RegionMap
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import height_above_arl_km, to_lat_lon, to_polar
from hailscope.viewer.picture import Picture
from hailscope.viewer.state import Pin, Point

Ranges = Sequence[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Measurement:
    text: str
    at: Point
    outline_km: Floats
    """Rows of x1, y1, x2, y2."""
    area: Area | None = None
    region: int | None = None


def measure_region(found: RegionMap, index: int, ranges: Ranges | None, limit_km2: float) -> Measurement:
    region = found.regions[index]
    area = Area(region.area_km2, ranges[index] if ranges else None, region.lower_bound)
    text = f"{area_text(area, limit_km2)} km²"
    if area.range_km2:
        text += " ({:.1f}–{:.1f})".format(*area.range_km2)
    return Measurement(text, (region.x_km, region.y_km), found.outline_km(index), area, index)


def measure_shape(found: RegionMap, points: Sequence[Point], limit_km2: float) -> Measurement:
    """The total at or above the threshold inside a box or lasso. Unobserved air inside makes it a lower bound."""
    import shapely

    shape = shapely.make_valid(shapely.Polygon(points))
    shapely.prepare(shape)
    inside = shapely.contains_xy(shape, *found.positions_km)
    west, south, east, north = shape.bounds
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(west, east, 150), np.linspace(south, north, 150)))
    within = shapely.intersects_xy(shape, x, y)
    unknown = found.field.states_at(x[within], y[within]) >= Gate.FOLDED
    if unknown.size and unknown.all() and not inside.any():
        area, text = Area(None, None, observed=False), tr("not observed")
    else:
        cut_off = bool(unknown.any() or found.beside_unobserved[inside].any())
        area = Area(float(found.areas_km2[inside].sum()), None, cut_off)
        count = len(np.unique(found.owners[inside]))
        text = tr("{area} km², regions: {count}", area=area_text(area, limit_km2), count=count)
    return Measurement(text, max(points, key=lambda point: point[1]), path_km([*points, points[0]]), area)


def measure_distance(start: Point, end: Point) -> Measurement:
    bearing, length = to_polar(end[0] - start[0], end[1] - start[1])
    return Measurement(f"{length:.1f} km  {round(bearing) % 360:03d}°", end, path_km([start, end]))


def measure_pin(pin: Pin, found: RegionMap | None, ranges: Ranges | None, limit_km2: float) -> Measurement | None:
    """``None`` when there is nothing to measure there on this picture."""
    if pin.kind == "distance":
        return measure_distance(pin.points[0], pin.points[-1])
    if found is None:
        return None
    if pin.kind == "shape":
        return measure_shape(found, pin.points, limit_km2)
    index = found.index_at(*pin.points[0])
    return None if index is None else measure_region(found, index, ranges, limit_km2)


def path_km(points: Sequence[Point]) -> Floats:
    return np.hstack([np.array(points[:-1]).reshape(-1, 2), np.array(points[1:]).reshape(-1, 2)])


def value_text(picture: Picture, point: Point) -> str:
    """In a plan view the point is x and y; in a section, distance and height."""
    data = picture.field or picture.section
    if data is None:
        return ""
    state, value = data.read(*point)
    if value is not None:
        product, sign = picture.product, "≥" if picture.field and picture.field.is_lower_bound(*point) else ""
        if product.classes:
            return tr(product.classes[round(value) - 1])
        return f"{sign}{value:.{product.decimals}f} {product.unit}".strip()
    return {Gate.EMPTY: tr(picture.product.empty), Gate.FOLDED: tr("range folded")}.get(state, tr("not observed"))


def readout(picture: Picture, point: Point) -> str:
    site = picture.site
    parts = [value_text(picture, point)]
    if picture.section:
        return "    ".join([*parts, f"{point[0]:.1f} km", height_text(point[1], site.antenna_m is not None)])
    azimuth, ground = to_polar(*point)
    parts.append(f"{azimuth:05.1f}°/{ground:.1f} km")
    if picture.height_msl_km is not None:
        parts.append(height_text(picture.height_msl_km, above_sea=True))
    elif picture.tilt and picture.field and picture.field.bin_at(*point):
        height = height_above_arl_km(ground, picture.tilt.elevation_deg) + (site.antenna_m or 0) / 1000
        parts.append(height_text(height, site.antenna_m is not None))
    if site.lat is not None and site.lon is not None:
        parts.append(place_text(*to_lat_lon(site.lat, site.lon, *point)))
    return "    ".join(filter(None, parts))


def height_text(height_km: float, above_sea: bool) -> str:
    if above_sea:
        return tr("{height:.1f} km MSL", height=height_km)
    return tr("{height:.1f} km above the radar", height=height_km)
