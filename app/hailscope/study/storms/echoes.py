"""What a beam of real width receives from a made-up storm, its three-body spike included."""

import math

import numpy as np

from hailscope.radar.geometry import to_polar, turn_deg
from hailscope.study.storms.beam import Cut, Echo
from hailscope.study.storms.fields import polarimetry, reach_km, storm_wind_ms, true_dbz
from hailscope.study.storms.storm import Storm

FAINTEST_DBZ = -20.0
TURBULENCE_MS = 1.5
SPIKE_CORE_DBZ = 58.0
SPIKE_KM = 28.0
LOWEST_SPIKE_KM = 1.5
WIDE_BEAM_KM = 1.8
"""A beam wider than this is averaged over 5 by 5 points, and a narrower one over 3 by 3."""


def storm_echoes(storm: Storm, cut: Cut) -> list[Echo]:
    echo = _precipitation(storm, cut)
    return [echo, _spike(echo, cut)] if storm.spike else [echo]


def _precipitation(storm: Storm, cut: Cut) -> Echo:
    """Reflectivity is averaged over the beam in mm⁶/m³, and velocity is weighted by it."""
    bearing, distance = (float(value) for value in to_polar(storm.x_km, storm.y_km))
    count = 5 if distance * math.radians(cut.beam_width_deg) > WIDE_BEAM_KM else 3
    heights, reach = cut.heights(count), reach_km(storm)
    lowest = heights[0][0]
    half_deg = math.degrees(math.asin(reach / distance)) if distance > reach else 180
    near_rays = np.flatnonzero(np.abs(turn_deg(bearing, cut.azimuth_deg)) <= half_deg)
    near_gates = np.flatnonzero((np.abs(cut.ground_km - distance) <= reach) & (lowest < storm.top_arl_km + 1))
    azimuth = np.radians(cut.azimuth_deg).astype(np.float32)

    # A look along the beam's bottom, axis and top spares the full average over empty sky.
    x, y = (turn(azimuth[near_rays, None]) * cut.ground_km[near_gates] for turn in (np.sin, np.cos))
    glimpse = true_dbz(storm, x, y, np.stack([lowest, cut.height_arl_km, heights[-1][0]])[:, None, near_gates])
    rows, columns = np.nonzero(glimpse.max(axis=0) > FAINTEST_DBZ)
    rays, gates = near_rays[rows], near_gates[columns]

    height = np.stack([level[gates] for level, _ in heights])
    shares = np.array([share for _, share in heights], np.float32)[:, None]
    around_east, around_north = cut.wind.at(height)
    total, first, second = np.zeros((3, len(gates)))
    for turn, share in cut.turns_deg(count):
        angle = azimuth[rays] + math.radians(turn)
        x, y = np.sin(angle) * cut.ground_km[gates], np.cos(angle) * cut.ground_km[gates]
        power = share * shares * np.exp(true_dbz(storm, x, y, height) * (math.log(10) / 10))
        east, north = storm_wind_ms(storm, x, y, height)
        velocity = cut.radial_ms(east + around_east, north + around_north, angle)
        total += power.sum(axis=0)
        first += (power * velocity).sum(axis=0)
        second += (power * velocity * velocity).sum(axis=0)
    dbz, mean = 10 * np.log10(total), first / total
    width = np.sqrt(np.maximum(second / total - mean**2, 0) + TURBULENCE_MS**2)
    return Echo(cut.numbers(rays, gates), dbz, mean, width, *polarimetry(storm, dbz, cut.height_arl_km[gates]))


def _spike(echo: Echo, cut: Cut) -> Echo:
    """Power that goes from hail to the ground and back arrives late: one core height behind the core, and beyond."""
    rays, gates = np.divmod(echo.gates, len(cut.slant_km))
    strong = np.flatnonzero((echo.dbz >= SPIKE_CORE_DBZ) & (cut.height_arl_km[gates] >= LOWEST_SPIKE_KM))
    strong = strong[np.argsort(-echo.dbz[strong])]
    cores = strong[np.unique(rays[strong], return_index=True)[1]]
    behind_km = cut.slant_km - (cut.slant_km + cut.height_arl_km)[gates[cores], None]
    rows, columns = np.nonzero((behind_km >= 0) & (behind_km <= SPIKE_KM))
    behind, core = behind_km[rows, columns], cores[rows]
    dbz = np.minimum(18 + 0.8 * (echo.dbz[core] - SPIKE_CORE_DBZ), 24) - 0.8 * behind
    zdr = 6.5 * np.exp(-behind / 6) - 1
    return Echo(cut.numbers(rays[core], columns), dbz, -3.0, 10.0, zdr, 0.5)
