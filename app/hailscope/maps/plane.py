"""From longitude and latitude to a radar's plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.maps.lines import Lines
from hailscope.radar.geometry import EARTH_RADIUS_KM
from hailscope.radar.site import Site

NEAR_KM = 500.0
"""Counties and small places are mapped this far from the radar."""
FAR_KM = 1200.0
"""Coasts, borders and cities are mapped this far."""


@dataclass(frozen=True)
class Plane:
    """Azimuthal equidistant on WGS 84, as `radar.geometry.from_lat_lon` is."""

    lat: float
    lon: float

    def within(self, points_deg: Floats, reach_km: float) -> Mask:
        """By the great circle, which knows no date line."""
        reach, centre = reach_km / EARTH_RADIUS_KM, np.radians(self.lat)
        near = np.abs(points_deg[:, 1] - self.lat) <= np.degrees(reach)
        east, north = np.radians(points_deg[near] - (self.lon, 0)).T
        near[near] = np.sin(centre) * np.sin(north) + np.cos(centre) * np.cos(north) * np.cos(east) >= np.cos(reach)
        return near

    def to_km(self, points_deg: Floats) -> Floats:
        if not len(points_deg):
            return np.empty((0, 2))
        projection = self._projection
        lon, lat = np.asarray(points_deg, float).T
        return projection.transform_points(projection.as_geodetic(), lon, lat)[:, :2] / 1000

    def cut(self, lines_deg: Lines, reach_km: float) -> Lines:
        """The steps with an end in reach, still in degrees."""
        near = self.within(lines_deg.points, reach_km)
        return lines_deg.keeping(near | np.roll(near, 1))

    def project(self, lines_deg: Lines, reach_km: float) -> Lines:
        near = self.cut(lines_deg, reach_km)
        return Lines(self.to_km(near.points), near.first)

    @cached_property
    def _projection(self) -> Any:
        from cartopy import crs

        return crs.AzimuthalEquidistant(central_longitude=self.lon, central_latitude=self.lat)


def plane_of(site: Site) -> Plane | None:
    return None if site.lat is None or site.lon is None else Plane(site.lat, site.lon)
