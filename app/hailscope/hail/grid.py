"""The hail index of every vertical column: SHI, POSH and the maximum expected size of hail (MESH)."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.levels import Levels
from hailscope.hail import index
from hailscope.hail.settings import HailSettings
from hailscope.products.field import PolarField
from hailscope.products.stack import Stack, stack_tilts
from hailscope.radar.site import needs_site
from hailscope.radar.volume import Volume

LEAST_REFITTED_SHI = 10.0
"""Murillo and Homeyer's fits give 15 and 22 mm at an SHI of 1, so weaker columns than this are left blank."""


class Refit(Enum):
    """MESH = a·SHI^b in mm, by Murillo and Homeyer (2019) as corrected in 2021."""

    PERCENTILE_75 = (15.096, 0.206)
    PERCENTILE_95 = (22.157, 0.212)


@dataclass(frozen=True, eq=False)
class HailGrid:
    """A column with an SHI of zero is empty in every field, or unobserved if the hail layer was not scanned there."""

    stack: Stack
    bins: Integers
    """The columns whose SHI is above zero, as flat indices."""
    shi_values: Floats
    observed: Mask
    lower_bound: Mask
    warning_threshold: float
    settings: HailSettings

    def shi(self) -> PolarField:
        """J/m/s."""
        return self._field(self.shi_values, step=0.2, telling=1)

    def posh(self) -> PolarField:
        """In whole per cent, not in the table's steps of 10."""
        posh = index.probability_of_severe_hail(self.shi_values, self.warning_threshold, self.settings)
        return self._field(posh, step=1, telling=10)

    def mesh(self, refit: Refit | None = None) -> PolarField:
        """In mm, by Witt's fit unless another is named."""
        shi = self.shi_values
        if refit is None:
            sizes = index.expected_size_mm(shi, self.settings)
        else:
            factor, exponent = refit.value
            sizes = np.where(shi >= LEAST_REFITTED_SHI, factor * shi**exponent, np.nan)
        return self._field(sizes, step=0.1, telling=5)

    def _field(self, values: Floats, *, step: float, telling: float) -> PolarField:
        """Where the hail layer was not scanned, a lower bound under ``telling`` would pass for a harmless storm."""
        values = np.where(self.observed.take(self.bins) | (values >= telling), values, np.nan)
        return self.stack.field(self.bins, values, step, self.observed, self.lower_bound)


def hail_grid(volume: Volume, levels: Levels | None, settings: HailSettings) -> HailGrid:
    """Eq. 8 summed over the tilts, each standing for the air half way to its neighbours, out to the hail range."""
    if levels is None:
        raise missing_levels()
    if volume.site.antenna_m is None:
        raise needs_site(volume.name)
    antenna_km = volume.site.antenna_km
    h0, h20 = (max(0.0, height - antenna_km) for height in (levels.h0_msl_km, levels.h20_msl_km))
    corrected = is_corrected(volume, settings)
    stack = stack_tilts(volume, settings.max_range_km)
    # The correction adds less than this to any reflectivity that the weight can start at.
    cores = stack.profiles(settings.weight_lower_dbz - (3 if corrected else 0))
    heights = stack.heights_arl_km
    depths = np.gradient(heights, axis=0)
    weighted_km = (index.temperature_weight(heights, h0, h20) * depths)[:, cores.rings]

    dbz = index.s_band_equivalent_dbz(cores.dbz) if corrected else cores.dbz
    hail = dbz > settings.weight_lower_dbz
    per_km = np.zeros(dbz.shape)
    per_km[hail] = index.shi_per_km(dbz[hail], settings)
    shi = (per_km * weighted_km).sum(0)

    observed = stack.covers(h0, h20)
    partial = (
        hail[cores.highest, np.arange(len(shi))]
        | (cores.holes & (weighted_km > 0)).any(0)
        | (heights[0] - depths[0] / 2 > h0)[cores.rings]
        | ~observed.take(cores.bins)
        | (not volume.complete)
    )
    threshold = index.warning_threshold(h0 + antenna_km if settings.wt_from_sea_level else h0, settings)
    some = shi > 0
    return HailGrid(
        stack, cores.bins[some], shi[some], observed, stack.mask(cores.bins[partial & some]), threshold, settings
    )


def is_corrected(volume: Volume, settings: HailSettings) -> bool:
    """Whether reflectivity is turned from C band to S band first."""
    return volume.site.band == "C" and settings.c_band_correction


def missing_levels() -> HailscopeError:
    return HailscopeError(
        tr("This product needs the 0 °C and −20 °C heights."), tr("Type the two levels, or load a sounding.")
    )
