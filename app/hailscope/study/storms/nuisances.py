"""Echoes that are not storms, and must not be taken for them: ``scan([Clutter(), Spoke(120), Stratiform()])``."""

from dataclasses import dataclass

import numpy as np

from hailscope.radar.geometry import to_xy, turn_deg
from hailscope.study.storms.beam import Cut, Echo


@dataclass(frozen=True)
class Clutter:
    """A patch of hills: speckled, still, and fading fast as the beam lifts."""

    x_km: float = 15.0
    y_km: float = -20.0
    radius_km: float = 10.0
    peak_dbz: float = 68.0

    def echo(self, cut: Cut, random: np.random.Generator) -> Echo:
        near = np.flatnonzero(np.abs(cut.ground_km - np.hypot(self.x_km, self.y_km)) <= self.radius_km)
        x, y = to_xy(cut.azimuth_deg[:, None], cut.ground_km[near])
        rays, columns = np.nonzero(np.hypot(x - self.x_km, y - self.y_km) <= self.radius_km)
        count = len(rays)
        # The hills are the same on every sweep and in every volume.
        ground_db = np.random.default_rng(0).exponential(12, (len(cut.azimuth_deg), len(cut.slant_km)))
        dbz = self.peak_dbz - ground_db[rays, near[columns]] - 22 * max(cut.elevation_deg - 0.5, 0)
        zdr, correlation = random.normal(0, 3, count), random.uniform(0.4, 0.9, count)
        return Echo(cut.numbers(rays, near[columns]), np.maximum(dbz, -60), 0.0, 0.5, zdr, correlation)


@dataclass(frozen=True)
class Spoke:
    """Another transmitter: steady power along a few rays, which the range correction makes grow outward."""

    azimuth_deg: float = 120.0
    width_deg: float = 2.0
    dbz_at_100_km: float = 25.0
    highest_tilt_deg: float = 3.5

    def echo(self, cut: Cut, random: np.random.Generator) -> Echo:
        hit = np.abs(turn_deg(self.azimuth_deg, cut.azimuth_deg)) <= self.width_deg / 2
        rays, gates = np.nonzero(np.outer(hit & (cut.elevation_deg <= self.highest_tilt_deg), cut.slant_km > 0))
        count = len(rays)
        dbz = self.dbz_at_100_km + 20 * np.log10(cut.slant_km[gates] / 100) + random.normal(0, 1.5, count)
        velocity, zdr = random.uniform(-25, 25, count), random.normal(0, 3, count)
        return Echo(cut.numbers(rays, gates), dbz, velocity, 12.0, zdr, random.uniform(0.1, 0.5, count))


@dataclass(frozen=True)
class Stratiform:
    """Steady rain all round the radar, with a bright band just under the melting level."""

    rain_dbz: float = 36.0
    bright_band_db: float = 13.0
    melting_arl_km: float = 4.0
    radius_km: float = 130.0

    def echo(self, cut: Cut, random: np.random.Generator) -> Echo:
        power, melting_power = np.zeros((2, len(cut.slant_km)))
        for height, share in cut.heights(15):
            band = np.exp(-(((height - self.melting_arl_km + 0.35) / 0.3) ** 2))
            snow_db = np.minimum(6 * np.maximum(height - self.melting_arl_km, 0), 100)
            part = share * 10 ** ((self.rain_dbz + self.bright_band_db * band - snow_db) / 10)
            power, melting_power = power + part, melting_power + part * band
        profile = 10 * np.log10(power) - 2 * np.maximum(cut.ground_km - self.radius_km, 0)
        rays, gates = np.nonzero(np.broadcast_to(profile > -10, (len(cut.azimuth_deg), len(profile))))
        azimuth = np.radians(cut.azimuth_deg).astype(np.float32)[rays]
        x, y = np.sin(azimuth) * cut.ground_km[gates], np.cos(azimuth) * cut.ground_km[gates]
        dbz = profile[gates] + 2 * np.sin(0.11 * x + 0.05 * y) + 1.5 * np.sin(0.19 * y - 0.07 * x + 1)
        height, melting = cut.height_arl_km[gates], (melting_power / power)[gates]
        zdr = np.where(height < self.melting_arl_km, 0.9, 0.2) + melting
        velocity = cut.radial_ms(*cut.wind.at(height), azimuth)
        return Echo(cut.numbers(rays, gates), dbz, velocity, 1.5, zdr, 0.99 - 0.08 * melting)


Nuisance = Clutter | Spoke | Stratiform
