"""The wet-bulb temperature, at whose zero falling hail begins to melt."""

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.environment.sounding import Profile, Sounding, highest_crossing_km

WIDEST_GAP_KM = 3.5
"""A crossing between humidity readings further apart than this is not known."""


def vapour_pressure_hpa(temperature_c: Floats) -> Floats:
    """Saturation over water (Bolton 1980, eq. 10)."""
    return 6.112 * np.exp(17.67 * temperature_c / (temperature_c + 243.5))


def wet_bulb_c(profile: Profile) -> Floats:
    """Solves es(Tw) − 0.00066·(1 + 0.00115·Tw)·p·(T − Tw) = es(Td) at each level; NaN without p, T or Td."""
    pressure, temperature = profile.pressure_hpa, profile.temperature_c
    low, high = np.minimum(profile.dewpoint_c, temperature), temperature
    vapour = vapour_pressure_hpa(low)
    for _ in range(20):
        middle = (low + high) / 2
        cooling = 0.00066 * (1 + 0.00115 * middle) * pressure * (temperature - middle)
        too_warm = vapour_pressure_hpa(middle) - cooling > vapour
        low, high = np.where(too_warm, low, middle), np.where(too_warm, middle, high)
    return np.where(np.isfinite(pressure), (low + high) / 2, np.nan)


def wet_bulb_height_msl_km(sounding: Sounding, level_c: float = 0.0) -> float | None:
    """The highest crossing of a wet-bulb temperature, or ``None`` where the sounding does not show one."""
    wet_bulb = wet_bulb_c(sounding.profile)
    known = np.isfinite(wet_bulb)
    height = sounding.profile.height_msl_km[known]
    crossing = highest_crossing_km(height, wet_bulb[known], level_c)
    if crossing is None:
        return None
    above = max(int(np.searchsorted(height, crossing)), 1)
    return crossing if height[above] - height[above - 1] <= WIDEST_GAP_KM else None
