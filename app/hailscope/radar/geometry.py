"""Beam geometry on a 4/3 earth, and positions around a radar. ARL is above radar level; x is east and y north.

Every function but `distance_km` takes numbers or arrays.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0
EFFECTIVE_RADIUS_KM = EARTH_RADIUS_KM * 4 / 3


def beam_height_arl_km(slant_km: ArrayLike, elevation_deg: ArrayLike) -> Any:
    """h = √(r² + a² + 2·r·a·sin ε) − a (Doviak and Zrnić, eq. 2.28b)."""
    r, a = np.asarray(slant_km, float), EFFECTIVE_RADIUS_KM
    return np.sqrt(r * r + a * a + 2 * r * a * np.sin(np.radians(elevation_deg))) - a


def ground_range_km(slant_km: ArrayLike, elevation_deg: ArrayLike) -> Any:
    """Distance along the earth to the point under a gate."""
    r, a, elevation = np.asarray(slant_km, float), EFFECTIVE_RADIUS_KM, np.radians(elevation_deg)
    return a * np.arctan2(r * np.cos(elevation), a + r * np.sin(elevation))


def slant_range_km(ground_km: ArrayLike, elevation_deg: ArrayLike) -> Any:
    """Distance along a beam to the point above a ground range."""
    angle = np.asarray(ground_km) / EFFECTIVE_RADIUS_KM
    return EFFECTIVE_RADIUS_KM * np.sin(angle) / np.cos(np.radians(elevation_deg) + angle)


def height_above_arl_km(ground_km: ArrayLike, elevation_deg: ArrayLike) -> Any:
    """Height of a beam above a ground range."""
    return beam_height_arl_km(slant_range_km(ground_km, elevation_deg), elevation_deg)


def beam_through(ground_km: ArrayLike, height_arl_km: ArrayLike) -> tuple[Any, Any]:
    """Elevation (°) and slant range (km) of the beam that passes through a point."""
    a = EFFECTIVE_RADIUS_KM
    angle, radius = np.asarray(ground_km) / a, a + np.asarray(height_arl_km)
    along, up = radius * np.sin(angle), radius * np.cos(angle) - a
    return np.degrees(np.arctan2(up, along)), np.hypot(along, up)


def to_xy(azimuth_deg: ArrayLike, ground_km: ArrayLike) -> tuple[Any, Any]:
    azimuth = np.radians(azimuth_deg)
    return np.asarray(ground_km) * np.sin(azimuth), np.asarray(ground_km) * np.cos(azimuth)


def to_polar(x_km: ArrayLike, y_km: ArrayLike) -> tuple[Any, Any]:
    """Azimuth (°, clockwise from north) and ground range (km)."""
    return np.degrees(np.arctan2(x_km, y_km)) % 360, np.hypot(x_km, y_km)


def turn_deg(from_deg: ArrayLike, to_deg: ArrayLike) -> Any:
    """The shorter turn between two azimuths, clockwise positive."""
    return (np.subtract(to_deg, from_deg) + 180) % 360 - 180


def to_lat_lon(site_lat: float, site_lon: float, x_km: ArrayLike, y_km: ArrayLike) -> tuple[Any, Any]:
    """Latitude and longitude of a point in the radar's plane: azimuthal equidistant, on WGS 84."""
    azimuth, ground = np.broadcast_arrays(*to_polar(x_km, y_km))
    lon, lat, _ = _ellipsoid().fwd(
        np.full(ground.shape, site_lon), np.full(ground.shape, site_lat), azimuth, ground * 1000
    )
    return lat, lon


def from_lat_lon(site_lat: float, site_lon: float, lat: ArrayLike, lon: ArrayLike) -> tuple[Any, Any]:
    """The inverse of `to_lat_lon`: x and y in km."""
    lats, lons = np.broadcast_arrays(np.asarray(lat, float), np.asarray(lon, float))
    azimuth, _, metres = _ellipsoid().inv(np.full(lats.shape, site_lon), np.full(lats.shape, site_lat), lons, lats)
    return to_xy(azimuth, np.asarray(metres) / 1000)


def distance_km(lat: float | None, lon: float | None, to_lat: float | None, to_lon: float | None) -> float | None:
    """Along a great circle (haversine), or ``None`` when either place is unknown."""
    if lat is None or lon is None or to_lat is None or to_lon is None:
        return None
    north, east = math.radians(to_lat - lat), math.radians(to_lon - lon)
    shrink = math.cos(math.radians(lat)) * math.cos(math.radians(to_lat))
    haversine = math.sin(north / 2) ** 2 + shrink * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1.0)))


def _ellipsoid() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")
