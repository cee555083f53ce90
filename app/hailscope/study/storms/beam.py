"""One sweep's gates, the wind over them, and the echoes that weather leaves in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km


@dataclass(frozen=True)
class Wind:
    """The wind around the storms: it changes steadily from the ground to 6 km, and no further."""

    surface_ms: tuple[float, float] = (-2.0, 4.0)
    """Eastward and northward."""
    aloft_ms: tuple[float, float] = (18.0, 8.0)

    def at(self, height_arl_km: Any) -> tuple[Any, Any]:
        part = np.clip(height_arl_km / 6, 0, 1)
        (u0, v0), (u6, v6) = self.surface_ms, self.aloft_ms
        return u0 + (u6 - u0) * part, v0 + (v6 - v0) * part


CALM = Wind((0.0, 0.0), (0.0, 0.0))
WEAK_SHEAR = Wind((0.0, 2.0), (6.0, 3.0))
STRONG_SHEAR = Wind()


@dataclass(frozen=True, eq=False)
class Cut:
    """The gates of one sweep. A gate's number is ``ray * len(slant_km) + gate``."""

    elevation_deg: float
    azimuth_deg: Floats
    slant_km: Floats
    beam_width_deg: float
    wind: Wind

    @cached_property
    def ground_km(self) -> Floats:
        return ground_range_km(self.slant_km, self.elevation_deg).astype(np.float32)

    @cached_property
    def height_arl_km(self) -> Floats:
        return beam_height_arl_km(self.slant_km, self.elevation_deg).astype(np.float32)

    @property
    def sigma_deg(self) -> float:
        """Of the two-way Gaussian pattern whose one-way half-power width is the beam width."""
        return self.beam_width_deg / (4 * math.sqrt(math.log(2)))

    def heights(self, count: int) -> list[tuple[Floats, float]]:
        """Heights through the beam at each range, lowest first, with their shares of its power."""
        return [
            (beam_height_arl_km(self.slant_km, self.elevation_deg + offset).astype(np.float32), share)
            for offset, share in gaussian_points(self.sigma_deg, count)
        ]

    def turns_deg(self, count: int) -> list[tuple[float, float]]:
        """Likewise across the beam, which the antenna's turning during one ray widens."""
        return gaussian_points(math.hypot(self.sigma_deg, 360 / len(self.azimuth_deg) / math.sqrt(12)), count)

    def radial_ms(self, east_ms: Any, north_ms: Any, azimuth_rad: Any) -> Any:
        return (east_ms * np.sin(azimuth_rad) + north_ms * np.cos(azimuth_rad)) * math.cos(
            math.radians(self.elevation_deg)
        )

    def numbers(self, rays: Integers, gates: Integers) -> Integers:
        return rays * len(self.slant_km) + gates


def gaussian_points(sigma: float, count: int) -> list[tuple[float, float]]:
    """Offsets and weights that average over a Gaussian (Gauss–Hermite quadrature)."""
    offsets, weights = np.polynomial.hermite_e.hermegauss(count)
    return list(zip((offsets * sigma).tolist(), (weights / weights.sum()).tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Echo:
    """What one source returns from some gates. Each quantity is one number, or one for each gate."""

    gates: Integers
    dbz: Any
    velocity_ms: Any
    width_ms: Any
    zdr_db: Any
    correlation: Any


def mixed(echoes: Sequence[Echo]) -> Echo:
    """Where echoes share a gate their powers add, and the stronger has more say in every other moment."""
    gates, places = np.unique(np.concatenate([np.empty(0, int), *(echo.gates for echo in echoes)]), return_inverse=True)

    def joined(name: str) -> Floats:
        return np.concatenate([[], *(np.broadcast_to(getattr(echo, name), echo.gates.shape) for echo in echoes)])

    power = 10 ** (joined("dbz") / 10)
    total = np.bincount(places, power)

    def mean(values: Floats) -> Floats:
        return np.bincount(places, power * values) / total

    velocities = joined("velocity_ms")
    velocity = mean(velocities)
    width = np.sqrt(mean(joined("width_ms") ** 2 + (velocities - velocity[places]) ** 2))
    return Echo(gates, 10 * np.log10(total), velocity, width, mean(joined("zdr_db")), mean(joined("correlation")))
