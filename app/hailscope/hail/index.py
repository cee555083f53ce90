"""The hail detection algorithm (Witt et al. 1998) as it runs operationally. Equations are numbered as in Zhou et al.
(2015). Heights are in km above the radar.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hailscope.base.units import MM_PER_INCH
from hailscope.cells.cell import Cell
from hailscope.environment.levels import Levels
from hailscope.hail.settings import HailSettings

Profile = Sequence[tuple[float, float]]
"""Height and maximum dBZ of each component, lowest first."""


@dataclass(frozen=True, slots=True)
class Layer:
    """One component's part in SHI. Bottom and top are equal, and the share zero, where it does not count."""

    height_arl_km: float
    dbz: float
    bottom_arl_km: float
    top_arl_km: float
    shi: float


@dataclass(frozen=True, slots=True)
class HailIndex:
    shi: float
    warning_threshold: float
    poh: int
    posh: int
    mehs_mm: float
    """Unrounded."""
    h45_arl_km: float | None
    layers: tuple[Layer, ...]
    lower_bound: bool = False
    """Part of the hail layer was not scanned, so every figure may be too low."""


def hail_index(
    cell: Cell, levels: Levels, antenna_km: float, settings: HailSettings, *, c_band: bool = False, whole: bool = True
) -> HailIndex | None:
    """A cell's hail index; unknown beyond the processing range, and where no beam reaches the 0 °C level.

    ``whole`` is false for a volume that lacks some of its sweeps.
    """
    h0, h20 = (max(0.0, height - antenna_km) for height in (levels.h0_msl_km, levels.h20_msl_km))
    if cell.range_km > settings.max_range_km or cell.ceiling_arl_km < h0:
        return None
    profile = sorted((part.height_arl_km, part.max_dbz) for part in cell.components)
    if c_band and settings.c_band_correction:
        profile = [(height, s_band_equivalent_dbz(dbz)) for height, dbz in profile]
    threshold = warning_threshold(h0 + antenna_km if settings.wt_from_sea_level else h0, settings)
    cut_off = cell.top_on_highest and profile[-1][1] > settings.weight_lower_dbz
    index = profile_index(profile, h0, h20, threshold, settings)
    return replace(index, lower_bound=cut_off or cell.ceiling_arl_km < h20 or not whole)


def profile_index(profile: Profile, h0: float, h20: float, threshold: float, settings: HailSettings) -> HailIndex:
    """SHI, POH, POSH and MEHS of a reflectivity profile of two or more components."""
    layers = tuple(_layer(profile, i, h0, h20, settings) for i in range(len(profile)))
    shi = sum(layer.shi for layer in layers)
    h45 = height_of_45_dbz(profile, h0, settings.poh_dbz)
    poh = 0 if h45 is None else probability_of_hail(h45 - h0, settings)
    posh = 10 * nint(float(probability_of_severe_hail(shi, threshold, settings)) / 10)
    return HailIndex(shi, threshold, max(poh, posh), posh, float(expected_size_mm(shi, settings)), h45, layers)


def reflectivity_weight(dbz: ArrayLike, settings: HailSettings) -> Any:
    """Eq. 6: W(Z) rises from 0 (rain) at 40 dBZ to 1 (hail) at 50 dBZ."""
    return np.interp(np.asarray(dbz), (settings.weight_lower_dbz, settings.weight_upper_dbz), (0, 1))


def temperature_weight(height: ArrayLike, h0: float, h20: float) -> Any:
    """Eq. 7: rises from 0 at the 0 °C level to 1 at −20 °C. Both levels are 0 for a radar that stands above them."""
    return np.clip((np.asarray(height) - h0) / max(h20 - h0, 1e-6), 0, 1)


def shi_per_km(dbz: ArrayLike, settings: HailSettings) -> Any:
    """Eq. 5, the hail energy flux 5×10⁻⁶·W(Z)·10^(0.084·Z), times the 0.1 of Eq. 8 and 1000 m/km."""
    flux = settings.energy_base ** (settings.energy_exponent * np.asarray(dbz, float))
    return settings.energy_factor * reflectivity_weight(dbz, settings) * flux


def warning_threshold(h0: float, settings: HailSettings) -> float:
    """Eq. 9: WT = 57.5·H0 − 121 in J/m/s, with the operational floor of 20."""
    return max(settings.wt_floor, settings.wt_coefficient * h0 + settings.wt_offset)


def probability_of_severe_hail(shi: ArrayLike, threshold: float, settings: HailSettings) -> Any:
    """Eq. 10: POSH = 29·ln(SHI/WT) + 50, held within 0..100 and not yet rounded."""
    with np.errstate(divide="ignore"):
        return np.clip(settings.posh_coefficient * np.log(np.divide(shi, threshold)) + settings.posh_offset, 0, 100)


def expected_size_mm(shi: ArrayLike, settings: HailSettings) -> Any:
    """Eq. 11: MEHS = 2.54·√SHI."""
    return MM_PER_INCH * settings.size_coefficient * np.power(shi, settings.size_exponent)


def probability_of_hail(above_h0_km: float, settings: HailSettings) -> int:
    """Fig. 1: POH from the height of the 45 dBZ echo above the 0 °C level."""
    steps_passed = bisect_right if settings.poh_steps_at_height else bisect_left
    # Rounded so that a difference of exactly 2.925 km is not at the mercy of the subtraction that gave it.
    return 10 * steps_passed(settings.poh_heights_km, round(above_h0_km, 9))


def height_of_45_dbz(profile: Profile, h0: float, limit_dbz: float) -> float | None:
    """Where the profile falls through the limit, from its highest component above 0 °C that reaches it."""
    reaching = [i for i, (height, dbz) in enumerate(profile) if height >= h0 and dbz >= limit_dbz]
    if not reaching:
        return None
    i = reaching[-1]
    height, dbz = profile[i]
    if i + 1 < len(profile):
        height_above, dbz_above = profile[i + 1]
        return height + (dbz - limit_dbz) * (height_above - height) / max(1.0, dbz - dbz_above)
    height_below, dbz_below = profile[i - 1]
    if dbz < dbz_below:
        extrapolated = height_below + (dbz_below - limit_dbz) * (height - height_below) / (dbz_below - dbz)
        return min(_layer_top(profile, i), extrapolated)
    return height if dbz == limit_dbz else _layer_top(profile, i)


def coded_label(index: HailIndex, settings: HailSettings) -> str | None:
    """The label of the radar coded message, ``positive`` or ``probable``, where POSH earns one."""
    if index.posh >= settings.positive_posh:
        return "positive"
    return "probable" if index.posh >= settings.probable_posh else None


def s_band_equivalent_dbz(c_band_dbz: Any) -> Any:
    """Brook et al. (2024), fitted on overlapping C- and S-band radars in Australia."""
    return 1.113 * c_band_dbz - 3.929


def nint(value: float) -> int:
    """The nearest whole number, with halves away from zero as in the operational code."""
    return int(math.copysign(math.floor(abs(value) + 0.5), value))


def _layer(profile: Profile, i: int, h0: float, h20: float, settings: HailSettings) -> Layer:
    """One term of Eq. 8."""

    def hail_at(j: int) -> bool:
        return 0 <= j < len(profile) and profile[j][1] > settings.weight_lower_dbz

    height, dbz = profile[i]
    top = _layer_top(profile, i)
    if not (hail_at(i) and (height >= h0 or (top > h0 and hail_at(i + 1)))):
        return Layer(height, dbz, height, height, 0.0)
    # The lowest component's layer reaches down to the 0 °C level, however high the cell's base is.
    bottom = h0 if i == 0 else max(h0, _layer_top(profile, i - 1))
    middle = (bottom + top) / 2
    if i + 1 < len(profile) and hail_at(i - 1) and profile[i - 1][0] >= h0:
        middle = (profile[i - 1][0] + profile[i + 1][0]) / 2
    share = shi_per_km(dbz, settings) * temperature_weight(middle, h0, h20) * (top - bottom)
    return Layer(height, dbz, bottom, top, float(share))


def _layer_top(profile: Profile, i: int) -> float:
    height = profile[i][0]
    return (height + profile[i + 1][0]) / 2 if i + 1 < len(profile) else height + (height - profile[i - 1][0]) / 2
