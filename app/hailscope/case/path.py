"""The places that a storm is over or heading for. The method is our own: a straight line, in a widening corridor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from hailscope.cells.tracking import Track
from hailscope.maps.place import Place

MARGIN_KM = 3.0
WIDENING = 0.15
"""Of the distance travelled, on either side: a heading some 9° out."""
NEARBY_KM = 15.0
"""From the edge of a storm that has no path."""
COUNTY_MARGIN_KM = 8.0
"""For a county that is known only by its middle."""
MOST_PLACES, MOST_NEARBY = 8, 4


@dataclass(frozen=True)
class Passage:
    name: str
    name_zh: str | None
    arrival: datetime | None = None
    """When the core's leading edge draws level with it. ``None`` for a place that is only near."""


def passages(
    places: Sequence[Place], x_km: float, y_km: float, radius_km: float, track: Track | None
) -> tuple[Passage, ...]:
    """In order of arrival, as far ahead as the tracker forecasts. The office's places and cities are kept first."""
    if track and track.forecast and not track.stationary and (ahead := _ahead(places, radius_km, track)):
        return ahead
    distances = ((math.hypot(place.x_km - x_km, place.y_km - y_km), place) for place in places)
    near = sorted((pair for pair in distances if pair[0] <= radius_km + NEARBY_KM), key=lambda p: (not p[1].own, p[0]))
    return tuple(Passage(place.name, place.name_zh) for _, place in near[:MOST_NEARBY])


def _ahead(places: Sequence[Place], radius_km: float, track: Track) -> tuple[Passage, ...]:
    now, end = track.past[-1], track.forecast[-1]
    east, north = end.x_km - now.x_km, end.y_km - now.y_km
    length_km = math.hypot(east, north)
    found = []
    for place in places if length_km else ():
        x, y = place.x_km - now.x_km, place.y_km - now.y_km
        along, across = (x * east + y * north) / length_km, abs(x * north - y * east) / length_km
        width_km = radius_km + (COUNTY_MARGIN_KM if place.area else MARGIN_KM) + WIDENING * max(along, 0)
        if -radius_km <= along <= length_km + radius_km and across <= width_km:
            minutes = max(along - radius_km, 0) / length_km * ((end.time - now.time) / timedelta(minutes=1))
            found.append((place.rank, minutes, place))
    kept = sorted(sorted(found, key=lambda each: each[:2])[:MOST_PLACES], key=lambda each: each[1])
    return tuple(Passage(p.name, p.name_zh, now.time + timedelta(minutes=int(minutes))) for _, minutes, p in kept)
