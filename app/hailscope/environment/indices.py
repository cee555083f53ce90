"""Instability and shear. Each is ``None`` where the sounding lacks what it needs."""

import warnings

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.environment.sounding import Sounding

SHEAR_DEPTH_KM = 6.0
SURFACE_LAYER_KM = 0.3
"""A wind or humidity reading this near the lowest level stands for the surface."""
DRY_DEWPOINT_C = -90.0
MOST_PARCEL_LEVELS = 400


def cape_j_kg(sounding: Sounding) -> float | None:
    """CAPE of the surface parcel, with the virtual temperature correction (MetPy).

    A sounding that ends while the parcel is still rising gives only part of it, so that too is ``None``.
    """
    profile = sounding.profile
    levels = np.flatnonzero(np.isfinite(profile.pressure_hpa) & np.isfinite(profile.temperature_c))
    pressure = profile.pressure_hpa[levels]
    falling = pressure < np.minimum.accumulate(np.concatenate([[np.inf], pressure]))[:-1]
    levels = levels[falling & (pressure >= 50)]
    moist = levels[np.isfinite(profile.dewpoint_c[levels])]
    if not sounding.starts_at_ground or len(moist) < 2:
        return None
    if profile.height_msl_km[moist[0]] - profile.height_msl_km[0] > SURFACE_LAYER_KM:
        return None
    levels = levels[levels >= moist[0]]
    levels = np.union1d(levels[:: 1 + len(levels) // MOST_PARCEL_LEVELS], levels[-1:])
    if len(levels) < 5 or profile.pressure_hpa[levels[-1]] > 400:
        return None
    # Humidity reports end in the cold upper air, where vapour no longer changes the buoyancy.
    dewpoint = np.interp(
        profile.height_msl_km[levels], profile.height_msl_km[moist], profile.dewpoint_c[moist], right=DRY_DEWPOINT_C
    )
    temperature = profile.temperature_c[levels]
    return _surface_cape(profile.pressure_hpa[levels], temperature, np.minimum(dewpoint, temperature))


def _surface_cape(pressure_hpa: Floats, temperature_c: Floats, dewpoint_c: Floats) -> float | None:
    from metpy.calc import cape_cin, parcel_profile
    from metpy.units import units

    pressure = units.Quantity(pressure_hpa, "hPa")
    temperature, dewpoint = units.Quantity(temperature_c, "degC"), units.Quantity(dewpoint_c, "degC")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            parcel = parcel_profile(pressure, temperature[0], dewpoint[0]).to("degC")
            cape = float(cape_cin(pressure, temperature, dewpoint, parcel)[0].m_as("J/kg"))
        except (ValueError, IndexError, RuntimeError):
            return None
    still_rising = parcel.magnitude[-1] > temperature_c[-1]
    return None if still_rising or not np.isfinite(cape) else max(cape, 0.0)


def wind_components_ms(sounding: Sounding) -> tuple[Floats, Floats, Floats]:
    """Height (km MSL), eastward and northward wind of the levels that report one."""
    profile = sounding.profile
    known = np.isfinite(profile.wind_ms) & (np.isfinite(profile.wind_from_deg) | (profile.wind_ms == 0))
    direction, speed = np.radians(np.nan_to_num(profile.wind_from_deg[known])), profile.wind_ms[known]
    return profile.height_msl_km[known], -speed * np.sin(direction), -speed * np.cos(direction)


def shear_0_6km_ms(sounding: Sounding) -> float | None:
    """Size of the vector difference between the wind 6 km above the ground and the surface wind."""
    height, u, v = wind_components_ms(sounding)
    if not sounding.starts_at_ground or len(height) < 2:
        return None
    ground = sounding.profile.height_msl_km[0]
    top = ground + SHEAR_DEPTH_KM
    if height[0] - ground > SURFACE_LAYER_KM or height[-1] < top:
        return None
    return float(np.hypot(np.interp(top, height, u) - u[0], np.interp(top, height, v) - v[0]))
