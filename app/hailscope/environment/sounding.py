"""One ascent, as every sounding reader delivers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from hailscope.base.arrays import Floats

NAN = float("nan")
KNOT_MS = 1852 / 3600
KELVIN = 273.15
SCALE_HEIGHT_KM_PER_K = 0.02927
"""R/g for dry air."""
SPIKE_K = 8.0
TROPOSPHERE_TOP_KM = 15.0
"""Crossings are sought below this height: the upper stratosphere can be warmer than −20 °C again."""


class Reading(NamedTuple):
    """One reported level. What is missing is NaN."""

    pressure_hpa: float = NAN
    height_msl_km: float = NAN
    temperature_c: float = NAN
    dewpoint_c: float = NAN
    wind_from_deg: float = NAN
    wind_ms: float = NAN


# Outside these limits a value is one of the many codes for "missing": −9999, 9999, 999998 and so on.
_LOWEST = Reading(0.1, -0.5, -120, -150, 0, 0)
_HIGHEST = Reading(1100, 60, 60, 45, 360, 200)


@dataclass(frozen=True, eq=False)
class Profile:
    """Levels in order of height. Every level has a height; any other value may be NaN."""

    pressure_hpa: Floats
    height_msl_km: Floats
    temperature_c: Floats
    dewpoint_c: Floats
    wind_from_deg: Floats
    wind_ms: Floats

    @staticmethod
    def of(readings: Sequence[Reading] | Floats, *, ground_msl_km: float | None = None) -> "Profile":
        """From `Reading` rows in any order: fills in heights, joins repeats, drops spikes and buried levels."""
        rows = np.array(readings, float).reshape(-1, len(_LOWEST))
        rows[~((rows >= _LOWEST) & (rows <= _HIGHEST))] = np.nan
        rows[:, 1] = _filled_heights(rows[:, 0], rows[:, 1], rows[:, 2])
        # Stations quote their height a little above or below the first level of the ascent.
        floor = -np.inf if ground_msl_km is None else ground_msl_km - 0.03
        rows = rows[(rows[:, 1] >= floor) & np.isfinite(rows[:, 2:]).any(axis=1)]
        heights, level = np.unique(rows[:, 1], return_inverse=True)
        columns = np.full((len(_LOWEST), len(heights)), np.nan)
        for column, values in zip(columns, rows.T, strict=True):
            known = np.isfinite(values)
            where, first = np.unique(level[known], return_index=True)
            column[where] = values[known][first]
        _drop_impossible(heights, columns[2])
        _drop_spikes(heights, columns[2])
        return Profile(*columns)


@dataclass(frozen=True, eq=False)
class Sounding:
    profile: Profile
    station: str | None = None
    time: datetime | None = None
    """In UTC: the nominal hour where the file gives one, otherwise the launch."""
    lat: float | None = None
    lon: float | None = None
    name: str = ""
    """The file that it came from, for messages."""
    starts_at_ground: bool = True
    """False for a table that may begin at any height."""
    notes: tuple[str, ...] = ()
    """What a user should know of how it was read, already translated."""


def highest_crossing_km(height_km: Floats, values: Floats, level: float) -> float | None:
    """The greatest height in the troposphere at which the values fall to ``level``, linear between known values."""
    known = np.isfinite(values)
    height, above = height_km[known], values[known] - level
    falls = np.flatnonzero((above[:-1] >= 0) & (above[1:] <= 0) & (above[:-1] > above[1:]))
    share = above[falls] / (above[falls] - above[falls + 1])
    crossings = height[falls] + share * (height[falls + 1] - height[falls])
    crossings = crossings[crossings <= TROPOSPHERE_TOP_KM]
    return float(crossings[-1]) if crossings.size else None


def _filled_heights(pressure_hpa: Floats, height_km: Floats, temperature_c: Floats) -> Floats:
    """Significant levels often lack a height: linear in log pressure, and hypsometric beyond the known heights."""
    rise = -np.log(pressure_hpa)
    known = np.isfinite(rise) & np.isfinite(height_km)
    if not known.any():
        return height_km
    known_rise, first = np.unique(rise[known], return_index=True)
    filled = np.interp(rise, known_rise, height_km[known][first])
    filled[~np.isfinite(rise)] = np.nan

    measured = np.isfinite(rise) & np.isfinite(temperature_c)
    beyond = rise - np.clip(rise, known_rise[0], known_rise[-1])
    mean_k = np.full(rise.shape, np.nan)
    if measured.any():
        order = np.argsort(rise[measured])
        mean_k = KELVIN + np.interp(rise - beyond / 2, rise[measured][order], temperature_c[measured][order])
    filled += np.where(beyond == 0, 0, SCALE_HEIGHT_KM_PER_K * mean_k * beyond)
    return np.where(np.isfinite(height_km), height_km, filled)


def _drop_impossible(height_km: Floats, temperature_c: Floats) -> None:
    """Blank what a failing sensor reports. Nowhere is 0 °C above 8.5 km, −20 °C above 11 km, or −80 °C below 7 km."""
    too_warm = (temperature_c > np.maximum(68 - 8 * height_km, -25)) & (height_km < 25)
    temperature_c[too_warm | ((temperature_c < -80) & (height_km < 7))] = np.nan


def _drop_spikes(height_km: Floats, temperature_c: Floats) -> None:
    """Blank a temperature far from both its neighbours, such as one that lost its sign: it would make a crossing.

    Air cannot cool much faster than 10 K a kilometre, so a real inversion never looks like this.
    """
    known = np.flatnonzero(np.isfinite(temperature_c))
    change = np.diff(temperature_c[known])
    jumps, plunges = change > SPIKE_K, -change > SPIKE_K + 10 * np.diff(height_km[known])
    temperature_c[known[1:-1][(jumps[:-1] & plunges[1:]) | (plunges[:-1] & jumps[1:])]] = np.nan
