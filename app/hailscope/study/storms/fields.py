"""The true reflectivity and wind of a made-up storm. They are shapes that look right, not a cloud model.

``true_dbz(storm, x_km, y_km, height_arl_km)`` takes arrays; ``true_area_km2(storm, 8.0)`` counts any level.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.study.storms.storm import CORE_DBZ, TOP_DBZ, Storm

EDGE_DB_PER_KM = 3.5
"""The gradient just outside the core. It steepens further out."""
MESOCYCLONE_RADIUS_KM = 2.5
TVS_RADIUS_KM = 0.5
OUTFLOW_RADIUS_KM = 4.0
VAULT_RADIUS_KM = 2.8
OVERHANG_TOP_KM = 4.5
NO_ECHO_DBZ = -60.0


def true_dbz(storm: Storm, x_km: Any, y_km: Any, height_arl_km: Any) -> Floats:
    return _dbz(storm, core_radius_km(storm), x_km - storm.x_km, y_km - storm.y_km, height_arl_km)


def true_area_km2(storm: Storm, height_arl_km: float, threshold_dbz: float = CORE_DBZ) -> float:
    """The area at or above a reflectivity on a level, counted on a 100 m grid."""
    return _area_km2(storm, core_radius_km(storm), height_arl_km, threshold_dbz, reach_km(storm), 0.1)


def reach_km(storm: Storm) -> float:
    """No echo lies further than this from the storm's position."""
    radius = math.sqrt(storm.area_km2 / math.pi)
    return max(2 * radius + 20, 1.3 * storm.flank_km + radius + 14)


def core_radius_km(storm: Storm) -> float:
    """The size at which the irregular core has just the storm's area on its level."""
    return _fitted_radius_km(replace(storm, x_km=0.0, y_km=0.0))


@lru_cache(maxsize=256)
def _fitted_radius_km(storm: Storm) -> float:
    radius = math.sqrt(storm.area_km2 / math.pi)
    for _ in range(4 if radius else 0):
        # On a low level, an overhang has carried the core aside.
        half_km = 3 * radius + 5 if storm.overhang and storm.level_arl_km < OVERHANG_TOP_KM else 2 * radius
        area = _area_km2(storm, radius, storm.level_arl_km, CORE_DBZ, half_km, max(radius / 40, half_km / 200))
        radius *= math.sqrt(storm.area_km2 / area) if area else 1.0
    return radius


def _area_km2(storm: Storm, radius: float, height: float, dbz: float, half_km: float, step_km: float) -> float:
    axis = np.arange(-half_km, half_km, step_km, dtype=np.float32)
    field = _dbz(storm, radius, axis[None, :], axis[:, None], np.float32(height))
    return int(np.count_nonzero(field >= dbz)) * step_km**2


def _ramp(value: Any, start: float, end: float) -> Any:
    """Smoothly from 0 at ``start`` to 1 at ``end``."""
    part = np.clip((value - start) / (end - start), 0, 1)
    return part * part * (3 - 2 * part)


def _length(first: Any, second: Any) -> Any:
    return np.sqrt(first * first + second * second)  # Several times quicker than np.hypot.


def _storm_frame(storm: Storm, east: Any, north: Any) -> tuple[Any, Any]:
    """Distances ahead and towards the inflow flank, bent by a few waves so that no outline is an ellipse."""
    heading = math.atan2(storm.v_ms, storm.u_ms)
    ahead = east * math.cos(heading) + north * math.sin(heading)
    right = (east * math.sin(heading) - north * math.cos(heading)) * (-1 if storm.southern else 1)
    phases = [(storm.seed + 1) * step % math.tau for step in (2.4, 4.1, 0.9, 5.3)]

    def wave(along: Any, phase: float) -> Any:
        return np.sin(along + phase) - math.sin(phase)

    bend = 0.25 + 0.75 * _ramp(_length(ahead, right), 3, 16)
    return (
        ahead + bend * (1.3 * wave(0.42 * right, phases[0]) + 0.5 * wave(0.9 * right + 0.6 * ahead, phases[1])),
        right + bend * (1.2 * wave(0.33 * ahead, phases[2]) + 0.5 * wave(1.0 * ahead - 0.5 * right, phases[3])),
    )


def _fall_db(storm: Storm, peak_dbz: float, height: Any) -> Any:
    """How far the core is under its peak, which lies 1 km below the level."""
    strongest = max(storm.level_arl_km - 1, 1.0)
    above = np.maximum(height - strongest, 0) / (storm.top_arl_km - strongest)
    below = np.maximum(strongest - height, 0) / strongest
    return (peak_dbz - TOP_DBZ) * above**3 + 2 * below**2 + 25 * np.maximum(height - storm.top_arl_km, 0)


def _dbz(storm: Storm, radius: float, east: Any, north: Any, height: Any) -> Floats:
    ahead, right = _storm_frame(storm, east, north)
    peak = storm.peak_dbz if radius else min(storm.peak_dbz, CORE_DBZ - 1)
    low = 1 - _ramp(height, 2.0, OVERHANG_TOP_KM) if storm.overhang else 0.0
    shift = low * (0.75 * radius + 3.5)
    forward, side = ahead - 0.45 * shift, right + 0.9 * shift
    distance = _length(forward / 1.15, side * 1.15) * (1 + 0.25 * low)
    if radius:
        excess = max(peak - float(_fall_db(storm, peak, storm.level_arl_km)) - CORE_DBZ, 0.1)
        outside = np.maximum(distance - radius, 0)
        drop = excess * np.minimum(distance / radius, 1) ** 2
    else:
        outside, drop = _length(distance, 2.0) - 2, 0.0
    # The echo ends most sharply on the inflow side, under the overhang.
    outside = outside * (1 + low * _ramp(side, 0, 4))
    dbz = peak - _fall_db(storm, peak, height) - drop - outside * (EDGE_DB_PER_KM + 0.4 * outside)
    if storm.flank_km:
        dbz = np.maximum(dbz, _flank_dbz(storm, radius, ahead, right, height) + min(peak - 60, 0))
    if storm.overhang:
        dbz = np.maximum(dbz, _hook_dbz(ahead, right, height))
    if storm.bwer:
        roof = storm.level_arl_km - 1
        vault = _ramp(height, 2.0, 3.0) * (1 - _ramp(height, roof - 0.6, roof + 0.3))
        inside = 1 - _ramp(_length(east, north), VAULT_RADIUS_KM - 1.2, VAULT_RADIUS_KM + 0.8)
        dbz = dbz - vault * inside * np.maximum(dbz - 22, 0)
    return np.maximum(dbz, NO_ECHO_DBZ)


def _flank_dbz(storm: Storm, radius: float, ahead: Any, right: Any, height: Any) -> Any:
    """Rain that fans out ahead and away from the inflow, and the thinner anvil over it."""
    along = (ahead - 0.3 * storm.flank_km) / (0.75 * storm.flank_km + 3)
    width = (0.5 * radius + 0.16 * storm.flank_km + 3) * (1 + 0.3 * np.clip(along, -1, 1))
    across = (right + 0.6 * radius + 0.2 * storm.flank_km * (1 + np.clip(along, -1, 1))) / width
    spread = along * along * np.where(along < 0, np.float32(2.5), np.float32(1)) + across * across
    aloft = 16 * _ramp(height, 3, 8) + 14 * np.maximum(height - (storm.top_arl_km - 3), 0)
    return 47 - 8 * np.clip(along, 0, 1) - spread * (20 + 8 * spread) - aloft


def _hook_dbz(ahead: Any, right: Any, height: Any) -> Any:
    """Rain drawn round the back of the updraught, and the faint echo of the inflow that lets its wind be seen."""
    distance = _length(ahead, right)
    turned = np.arctan2(right, -ahead)  # 0 behind the updraught, π/2 on its inflow side.
    arm = 4.2 - 0.7 * turned
    ends = np.maximum(turned - 1.5, 0) + np.maximum(-1.3 - turned, 0)
    hook = 46 - 2.5 * turned - 7 * (distance - arm) ** 2 - 70 * ends**2 - 30 * _ramp(height, 2.0, 3.5)
    inflow = 14 - 14 * (distance / 7) ** 4
    return np.maximum(np.minimum(hook, 49), inflow) - 20 * np.maximum(height - 5, 0)


def storm_wind_ms(storm: Storm, x_km: Any, y_km: Any, height_arl_km: Any) -> tuple[Any, Any]:
    """What the storm adds to the wind around it, eastward and northward."""
    east, north = x_km - storm.x_km, y_km - storm.y_km
    squared = np.maximum(east * east + north * north, 1e-6)

    def rankine(speed_ms: float, radius_km: float) -> Any:
        """Speed over distance: solid inside the radius, and falling as 1/distance outside."""
        return speed_ms * radius_km / np.maximum(squared, radius_km**2)

    level, top = storm.level_arl_km, storm.top_arl_km
    turning = rankine(storm.mesocyclone_ms, MESOCYCLONE_RADIUS_KM) * (1 - _ramp(height_arl_km, level + 1, level + 3))
    if storm.tvs_ms:
        turning = turning + rankine(storm.tvs_ms, TVS_RADIUS_KM) * (1 - _ramp(height_arl_km, 5, 7))
    if storm.southern:
        turning = -turning
    spreading = rankine(storm.divergence_ms / 2, OUTFLOW_RADIUS_KM) * _ramp(height_arl_km, top - 6, top - 4)
    return spreading * east - turning * north, spreading * north + turning * east


def polarimetry(storm: Storm, dbz: Floats, height_arl_km: Floats) -> tuple[Floats, Floats]:
    """ZDR (dB) and ρhv: drops flatten as rain grows heavier, while snow and tumbling hail look round."""
    melting_km = storm.level_arl_km - 3
    liquid = 1 - _ramp(height_arl_km, melting_km - 1, melting_km + 0.5)
    hail = _ramp(dbz, 50, 60) * storm.hail
    rain_zdr = np.clip((dbz - 18) * 0.085, 0.2, 3.8)
    return (0.2 + liquid * (rain_zdr - 0.2)) * (1 - hail), 0.99 - hail * (0.04 + 0.04 * liquid)
