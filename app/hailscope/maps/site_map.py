"""A radar's map, laid out for drawing: lines in tiles at several levels of detail, and labels thinned by zoom."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from pathlib import Path

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.base.errors import HailscopeError
from hailscope.maps.base_map import base_map
from hailscope.maps.lines import Lines, in_short_steps, joined, lines_of
from hailscope.maps.own import load_every_own, own_files
from hailscope.maps.place import Place
from hailscope.maps.places import every_place
from hailscope.maps.plane import FAR_KM, Plane, plane_of
from hailscope.radar.site import Site

Box = tuple[float, float, float, float]
"""West, south, east and north, in km."""

_LEVELS = ((0.02, 40), (0.12, 80), (0.35, 160), (0.9, 400), (2.2, 1000))
"""How far a line may stray at each level of detail, and the side of its tiles, in km."""
_ROOMIEST_KM = 400.0


@dataclass(frozen=True, eq=False)
class Tiles:
    pieces: Sequence[Lines]
    boxes: Floats


@dataclass(frozen=True, eq=False)
class Labels:
    places: Sequence[Place]
    points_km: Floats
    room_km: Floats
    """To the nearest more important place. It does not depend on the view, so labels hold still in a pan."""

    def within(self, box: Box, apart_km: float) -> list[Place]:
        """Those to label, the most important first."""
        inside = ((self.points_km >= box[:2]) & (self.points_km <= box[2:])).all(1)
        return [self.places[index] for index in np.flatnonzero(inside & (self.room_km >= apart_km)).tolist()]


@dataclass(frozen=True, eq=False)
class SiteMap:
    plane: Plane
    lines: Mapping[str, Sequence[Tiles]]
    """By kind (those of the base map, and ``own``), then by level of detail."""
    towns: Labels
    own_places: Labels
    provinces: Sequence[Place]
    refusals: Sequence[HailscopeError] = ()
    """Of the office's stored maps that could not be read."""
    marked: Place | None = None

    @property
    def places(self) -> tuple[Place, ...]:
        return (*self.own_places.places, *self.towns.places, *self.provinces)

    def lines_within(self, kind: str, box: Box, km_per_pixel: float) -> Iterator[Lines]:
        """The coarsest that stray by less than a pixel."""
        level = max(sum(stray_km <= km_per_pixel for stray_km, _ in _LEVELS) - 1, 0)
        tiles = self.lines[kind][level]
        if tiles.pieces:
            west, south, east, north = tiles.boxes.T
            seen = (west <= box[2]) & (south <= box[3]) & (east >= box[0]) & (north >= box[1])
            yield from compress(tiles.pieces, seen.tolist())


def site_map(site: Site) -> SiteMap | None:
    """``None`` for a site with no position. The first call for a site takes seconds."""
    plane = plane_of(site)
    return _site_map(plane, own_files()) if plane else None


@lru_cache(maxsize=4)
def _site_map(plane: Plane, files: tuple[Path, ...]) -> SiteMap:
    base, places, (own, refusals) = base_map(plane), every_place(plane, files), load_every_own(files)
    own_lines = joined(plane.project(in_short_steps(each.lines_deg), FAR_KM) for each in own)
    return SiteMap(
        plane,
        {kind: list(_levels(lines)) for kind, lines in {**base.lines_km, "own": own_lines}.items()},
        _labels([place for place in places if not place.own]),
        _labels([place for place in places if place.own]),
        base.provinces,
        refusals,
    )


def _levels(lines: Lines) -> Iterator[Tiles]:
    import shapely

    shapes = lines.shapes()
    for stray_km, side_km in _LEVELS:
        # An islet of a pixel or two is a speck that looks like echo.
        shapes = shapes[~shapely.is_closed(shapes) | (shapely.length(shapes) > 12 * stray_km)]
        shapes = shapely.simplify(shapes, stray_km * 0.7, preserve_topology=False)
        yield _tiles(lines_of(shapes), side_km)


def _tiles(lines: Lines, side_km: float) -> Tiles:
    """Each step goes to the tile that it arrives in."""
    steps = np.flatnonzero(~lines.first)
    keys = np.floor(lines.points[steps] / side_km) @ (1, 10_000)
    order = np.argsort(keys, kind="stable")
    pieces = []
    for arrivals in np.split(steps[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(steps) else ():
        breaks = np.flatnonzero(np.diff(arrivals, prepend=-1) > 1)
        first = np.insert(np.zeros(len(arrivals), bool), breaks, True)
        pieces.append(Lines(lines.points[np.insert(arrivals, breaks, arrivals[breaks] - 1)], first))
    boxes = [(*piece.points.min(0), *piece.points.max(0)) for piece in pieces]
    return Tiles(pieces, np.array(boxes).reshape(-1, 4))


def _labels(places: Sequence[Place]) -> Labels:
    points = np.array([(place.x_km, place.y_km) for place in places], np.float32).reshape(-1, 2)
    (x, y), room = points.T.copy(), np.full(len(places), _ROOMIEST_KM)
    for start in range(0, len(places), 100):
        stop = min(start + 100, len(places))
        squares = (x[start:stop, None] - x[:stop]) ** 2 + (y[start:stop, None] - y[:stop]) ** 2
        squares[:, start:][np.triu_indices(stop - start)] = _ROOMIEST_KM**2
        room[start:stop] = np.sqrt(squares.min(1))
    return Labels(places, points, room)
