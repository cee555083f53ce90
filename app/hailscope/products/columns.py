"""Composite reflectivity, VIL, echo tops and VIL density: one value for each vertical column."""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.products.field import PolarField
from hailscope.products.stack import Profiles, Stack, last_true, stack_tilts
from hailscope.radar.site import needs_site
from hailscope.radar.volume import Volume

ECHO_DBZ = 18.0
"""The echo top's threshold, and the least reflectivity that counts in VIL."""
EMPTY_DBZ = -14.0
"""What an empty gate above the echo top is taken to hold (Lakshmanan et al. 2013)."""
CLEAR_TO_ARL_KM = 5.0
"""A column without echo is called empty only if it was scanned this high. Under the cone of silence it is not."""


@dataclass(frozen=True, eq=False)
class Columns:
    """Four fields on one grid. Each has its own `PolarField.lower_bound`."""

    composite: PolarField
    """dBZ."""
    vil: PolarField
    """kg/m²."""
    echo_top: PolarField
    """km above sea level."""
    vil_density: PolarField
    """g/m³: VIL over the echo top's height above the radar. Where the top is not scanned it could err either way,
    and is unobserved."""
    top_unscanned: Mask
    """The highest beam that observed the column still holds echo."""


def column_products(volume: Volume, *, vil_cap_dbz: float) -> Columns:
    if volume.site.antenna_m is None:
        raise needs_site(volume.name)
    stack = stack_tilts(volume)
    echo = stack.profiles(ECHO_DBZ)
    top_arl_km, open_top = _echo_top_arl_km(stack, echo)
    vil = _vil(stack, echo, vil_cap_dbz)
    partial = open_top | echo.holes.any(0) | (not volume.complete)

    top_unscanned, too_low = stack.mask(echo.bins[open_top]), stack.mask(echo.bins[partial])
    observed = stack.covers(-np.inf, CLEAR_TO_ARL_KM)
    density = np.where(open_top | (top_arl_km <= 0), np.nan, vil / np.maximum(top_arl_km, 1e-3))
    return Columns(
        stack.composite(too_low),
        stack.field(echo.bins, vil, 0.01, observed, too_low),
        stack.field(echo.bins, top_arl_km + volume.site.antenna_km, 0.01, observed, top_unscanned),
        stack.field(echo.bins, density, 0.01, observed & ~top_unscanned, too_low & ~top_unscanned),
        top_unscanned,
    )


def _vil(stack: Stack, echo: Profiles, cap_dbz: float) -> Floats:
    """Σ 3.44×10⁻³·Z^(4/7)·Δh (Greene and Clark 1972). The lowest layer starts at the radar's level."""
    edges = np.maximum(stack.layer_edges_arl_km, 0)
    edges[0] = 0
    total = np.zeros(len(echo.bins), np.float32)
    for dbz, depth_km in zip(echo.dbz, np.diff(edges, axis=0).astype(np.float32), strict=True):
        wet = np.flatnonzero(dbz >= ECHO_DBZ)
        water_g_m3 = 3.44e-3 * np.exp(np.minimum(dbz[wet], cap_dbz) * np.float32(np.log(10) * 4 / 70))
        total[wet] += water_g_m3 * depth_km[echo.rings[wet]]
    return total


def _echo_top_arl_km(stack: Stack, echo: Profiles) -> tuple[Floats, Mask]:
    """Linear in dBZ between the highest beam with echo and the next, and whether that next one is missing."""
    below = last_true(echo.dbz >= ECHO_DBZ)
    above = np.minimum(below + 1, len(echo.dbz) - 1)
    inside, outside = echo.on(below), np.maximum(echo.on(above), EMPTY_DBZ)
    open_top = (above == below) | np.isnan(outside)
    share = np.divide(inside - ECHO_DBZ, inside - outside, out=np.zeros_like(inside), where=~open_top)
    low, high = stack.heights_arl_km[below, echo.rings], stack.heights_arl_km[above, echo.rings]
    return low + share * (high - low), open_top
