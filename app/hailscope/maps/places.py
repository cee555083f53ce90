"""The places round a radar, and finding one."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.positions import position_in
from hailscope.formats.tables import table_of
from hailscope.formats.text import plain
from hailscope.maps.base_map import base_map
from hailscope.maps.own import load_every_own, own_files
from hailscope.maps.own_table import POSITION_HEADINGS
from hailscope.maps.place import OWN, Place, place_text
from hailscope.maps.plane import FAR_KM, NEAR_KM, Plane, plane_of
from hailscope.radar.geometry import from_lat_lon
from hailscope.radar.site import Site

_NAMESAKE_KM = 15.0
_POSITION = re.compile(r"(?:[-+\d.,;°'\"′″’”:度分秒\sNSEW]|[南北]纬|[东西]经)+", re.IGNORECASE)


def places_near(site: Site) -> tuple[Place, ...]:
    """The office's places, then the map's towns and counties, within 500 km and the most important first.

    Empty for a site with no position. The first call for a site takes seconds: keep it off the interface's thread.
    """
    plane = plane_of(site)
    places = every_place(plane, own_files()) if plane else ()
    return tuple(place for place in places if math.hypot(place.x_km, place.y_km) <= NEAR_KM)


def every_place(plane: Plane, files: tuple[Path, ...]) -> tuple[Place, ...]:
    """As far as the map goes. Where the office lists a town of the map, its entry stands for both."""
    own = _own_places(plane, files)
    listed = defaultdict(list)
    for place in own:
        listed[place.name].append((place.x_km, place.y_km))

    def is_listed(place: Place) -> bool:
        namesakes = (point for name in (place.name, place.name_zh or "") for point in listed.get(name, ()))
        return any(math.dist(point, (place.x_km, place.y_km)) < _NAMESAKE_KM for point in namesakes)

    public = base_map(plane).places
    return (*own, *(place for place in public if not is_listed(place))) if own else tuple(public)


def find_places(places: Sequence[Place], typed: str) -> list[Place]:
    """Those with the text in either name: whole names first, then beginnings, then the greater and nearer."""
    # People add the 市 or 县 that a label leaves off.
    wanted = re.sub("(?<=..)[市县区]$", "", _folded(typed))
    found = []
    for place in places if wanted else ():
        names = [name for name in (_folded(place.name), _folded(place.name_zh or "")) if wanted in name]
        if names:
            fit = min((name != wanted) + (not name.startswith(wanted)) for name in names)
            away_km = math.hypot(place.x_km, place.y_km)
            found.append(((fit, away_km > NEAR_KM, place.rank, away_km), place))
    return [place for _, place in sorted(found, key=lambda each: each[0])]


def place_at(plane: Plane, typed: str) -> Place | None:
    """The place of a typed "latitude, longitude", or ``None`` for text that is not two angles."""
    text = plain(typed).replace("。", ".").replace("、", ",").strip()
    angles = [part.strip() for part in re.split("[,;]", text)] if re.search("[,;]", text) else text.split()
    if not _POSITION.fullmatch(text) or len(angles) != 2 or not all(re.search(r"\d", angle) for angle in angles):
        return None
    if re.search("[EW经]", angles[0].upper()):
        angles.reverse()
    table = table_of(["lat", "lon"], [angles], "", POSITION_HEADINGS, POSITION_HEADINGS)
    if table is None or not table.rows:
        return None
    try:
        lat, lon = position_in(table, table.rows[0])
    except HailscopeError as error:
        raise HailscopeError(error.remedy) from error
    x, y = map(float, from_lat_lon(plane.lat, plane.lon, lat, lon))
    if math.hypot(x, y) > FAR_KM:
        raise HailscopeError(
            tr("That position is {distance:.0f} km from the radar.", distance=math.hypot(x, y)),
            tr("Type the latitude first. South and west are negative."),
        )
    return Place(place_text(lat, (lon + 180) % 360 - 180), None, x, y)


@lru_cache(maxsize=4)
def _own_places(plane: Plane, files: tuple[Path, ...]) -> tuple[Place, ...]:
    listed = list(dict.fromkeys(place for own in load_every_own(files)[0] for place in own.places))
    points = np.array([(place.lon, place.lat) for place in listed]).reshape(-1, 2)
    near = np.flatnonzero(plane.within(points, FAR_KM))
    return tuple(
        Place(listed[index].name, None, x, y, OWN, own=True, area=listed[index].area)
        for index, (x, y) in zip(near.tolist(), plane.to_km(points[near]).tolist(), strict=True)
    )


@lru_cache(maxsize=100_000)
def _folded(name: str) -> str:
    """Without case, accents, spaces and signs, so that "xian" finds Xi’an."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))
