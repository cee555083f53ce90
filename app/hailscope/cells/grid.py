"""A tilt as SCIT sees it: about 1° by 1 km, in codes of half a decibel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hailscope.base.arrays import Floats, Integers
from hailscope.radar.geometry import EARTH_RADIUS_KM
from hailscope.radar.volume import Moment

SCIT_RADIUS_KM = 1.21 * EARTH_RADIUS_KM
"""The operational code bends its beams over 1.21 earth radii, not 4/3, and the hail index depends on it."""
CEILING_KM = 21.21
MOST_BINS = 460
FINEST_KEPT_DEG = 0.75
"""Rays closer together than this are averaged to whole degrees."""
LOWEST_CODE = 2


@dataclass(frozen=True, eq=False)
class Grid:
    codes: Integers
    """Rays by bins; 2·dBZ + 66, or 0 for no value. Bin i, from 0, is centred on i + 0.5 km."""
    azimuth_deg: Floats
    """Ascending within 0..360. A missing radial has no row."""
    step_deg: float
    elevation_deg: float

    @property
    def spacing_deg(self) -> Floats:
        """From each ray to the next clockwise."""
        return np.diff(self.azimuth_deg, append=self.azimuth_deg[0] + 360)


def code_of(dbz: ArrayLike) -> Any:
    return 2 * np.asarray(dbz) + 66


def dbz_of(code: ArrayLike) -> Any:
    return np.asarray(code) / 2 - 33


def scit_height_arl_km(ground_km: ArrayLike, elevation_deg: float) -> Any:
    """h = R·sin φ + R²/(2·1.21·6371), with the slant range R taken as ground range / cos φ."""
    elevation = np.radians(elevation_deg)
    slant = np.asarray(ground_km) / np.cos(elevation)
    return slant * np.sin(elevation) + slant**2 / (2 * SCIT_RADIUS_KM)


def recombine(moment: Moment) -> Grid:
    """Average linear Z over each degree and kilometre. Empty gates count as Z = 0; unobserved ones do not count."""
    elevation = float(np.mean(moment.elevation_deg))
    rays = moment.rays
    if rays.step_deg < FINEST_KEPT_DEG:
        first_rays = np.unique(np.floor(rays.angle_deg), return_index=True)[1]
        step = 1.0
    else:
        first_rays = np.arange(len(rays.rows))
        spacings = rays.spacing_deg[~rays.gap_after]
        step = float(spacings.mean()) if spacings.size else rays.step_deg
    ray_counts = np.diff(first_rays, append=len(rays.rows))
    azimuth = np.add.reduceat(rays.angle_deg, first_rays) / ray_counts

    bins, first_gates, gate_count = _gates_of_bins(moment, _usable_bins(elevation))
    codes = np.zeros((len(azimuth), bins[-1] + 1 if bins.size else 1), np.uint8)
    if not bins.size:
        return Grid(codes, azimuth, step, elevation)

    def summed(table: Floats) -> Floats:
        total = table.take(moment.codes[rays.rows[first_rays], :gate_count])
        for k in range(1, ray_counts.max()):
            more = slice(None) if ray_counts.min() > k else ray_counts > k
            total[more] += table.take(moment.codes[rays.rows[first_rays[more] + k], :gate_count])
        return np.add.reduceat(total, first_gates, axis=1)

    linear = 10 ** (np.minimum(moment.coding.filled(empty=-np.inf, unknown=np.nan), 100) / np.float32(10))
    mean = summed(linear) / np.outer(ray_counts, np.diff(first_gates, append=gate_count).clip(1)).astype(np.float32)
    if np.isnan(mean).any():
        mean = summed(np.nan_to_num(linear)) / summed(np.isfinite(linear).astype(np.float32)).clip(1)
    with np.errstate(divide="ignore"):
        rounded = np.floor(code_of(10 * np.log10(mean)) + 0.5)
    codes[:, bins] = np.where(rounded < LOWEST_CODE, 0, np.minimum(rounded, 255))
    return Grid(codes, azimuth, step, elevation)


def _usable_bins(elevation_deg: float) -> int:
    """How many bins lie under the 70,000 ft ceiling."""
    radius, sine = 1.2 * EARTH_RADIUS_KM, np.sin(np.radians(elevation_deg))
    return min(MOST_BINS, int(radius * (np.sqrt(sine**2 + 2 * CEILING_KM / radius) - sine)))


def _gates_of_bins(moment: Moment, bin_count: int) -> tuple[Integers, Integers, int]:
    """The bins that hold data, the first gate of each, and the number of gates used."""
    if moment.gate_km > 1:
        gate = np.rint((np.arange(bin_count) + 0.5 - moment.first_gate_km) / moment.gate_km).astype(int)
        bins = np.flatnonzero((gate >= 0) & (gate < moment.gate_count))
        return bins, gate[bins], int(gate[bins].max(initial=-1)) + 1
    # The nudge keeps a centre that lies on a whole kilometre from falling short of it by rounding.
    bin_of_gate = np.floor(moment.range_km + 1e-6).astype(int)
    used = bin_of_gate[bin_of_gate < bin_count]
    return *np.unique(used, return_index=True), len(used)
