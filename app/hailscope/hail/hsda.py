"""The hail size discrimination algorithm (Ryzhkov et al. 2013, with the memberships of Ortega et al. 2016), for S band.

It sizes gates that a classifier has already called rain mixed with hail. We have no classifier: `rain_with_hail` is
our own stand-in for one.
"""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.i18n import mark
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.environment.wet_bulb import wet_bulb_height_msl_km
from hailscope.hail.grid import missing_levels
from hailscope.products.field import PolarField
from hailscope.products.gates import derived_ppi, values_on
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, ZDR, Sweep

CLASSES = (mark("Small, < 25 mm"), mark("Large, 25–50 mm"), mark("Giant, > 50 mm"))
"""The names of the values 1, 2 and 3."""
LEAST_DBZ = 50.0
LEAST_CORRELATION = 0.75
"""Strong echo below this is more often ground clutter than hail. It is left unjudged."""
SMOOTHED_GATES = 5

Corners = tuple[float | Floats, ...]
_FAR = 1000.0
_SMALL_ALOFT = ((45, 50, 60, 65), (-0.5, -0.3, 0.3, 0.5), (0.92, 0.96, 0.99, 1))


@dataclass(frozen=True)
class MeltingHeights:
    """Of 0 °C and −25 °C, in km above sea level."""

    zero_msl_km: float
    minus_25_msl_km: float
    wet_bulb: bool
    """False where dry-bulb levels stand in."""


def melting_heights(levels: Levels | None, sounding: Sounding | None) -> MeltingHeights:
    """Wet-bulb heights from the sounding, unless the levels were typed over it or it lacks humidity."""
    if sounding and (levels is None or levels.source == "sounding"):
        zero, cold = (wet_bulb_height_msl_km(sounding, level_c) for level_c in (0.0, -25.0))
        if zero is not None and cold is not None:
            return MeltingHeights(zero, cold, wet_bulb=True)
    if levels is None:
        raise missing_levels()
    h0, h20 = levels.h0_msl_km, levels.h20_msl_km
    return MeltingHeights(h0, h0 + (h20 - h0) * 25 / 20, wet_bulb=False)


def hsda_field(sweep: Sweep, antenna_km: float, heights: MeltingHeights) -> PolarField:
    """Strong echo that lacks ZDR or correlation, or looks like clutter, is unobserved."""
    moment = sweep.moments[REFLECTIVITY]
    measured = moment.values()
    # Smoothing cannot lift a gate far from any strong one over the limit.
    strong, near = measured >= LEAST_DBZ, np.zeros(measured.shape, bool)
    for shift in range(-(SMOOTHED_GATES // 2), SMOOTHED_GATES // 2 + 1):
        near |= np.roll(strong, shift, 1)
    rays, gates = np.nonzero(near)
    others = (values_on(sweep.moments[name], moment) for name in (ZDR, CORRELATION))
    dbz, zdr, correlation = (_smoothed(values, rays, gates) for values in (measured, *others))
    height = beam_height_arl_km(moment.range_km[gates], sweep.elevation_deg) + antenna_km

    values, unknown = np.full(measured.shape, np.nan, np.float32), np.zeros(measured.shape, bool)
    sizes = size_classes(dbz, zdr, correlation, height, heights)
    values[rays, gates] = np.where(rain_with_hail(dbz, zdr, correlation), sizes, np.nan)
    unknown[rays, gates] = (dbz >= LEAST_DBZ) & (np.isnan(zdr) | ~(correlation >= LEAST_CORRELATION))
    return derived_ppi(moment, sweep.elevation_deg, values, 1, unknown)


def rain_with_hail(dbz: Floats, zdr_db: Floats, correlation: Floats) -> Mask:
    """Strong echo whose ZDR is too low for rain alone: the upper edge of that class in Park et al. (2009)."""
    return (dbz >= LEAST_DBZ) & (zdr_db <= _f1(dbz) + 0.5) & (correlation >= LEAST_CORRELATION)


def size_classes(
    dbz: Floats, zdr_db: Floats, correlation: Floats, height_msl_km: Floats, heights: MeltingHeights
) -> Integers:
    """1, 2 or 3 for each gate. The best score wins; but small, if that is under 0.6 or ZDR is 2 dB or more."""
    bottoms = np.array([heights.minus_25_msl_km, *(heights.zero_msl_km - np.arange(4))])
    layers = (height_msl_km[:, None] < bottoms).sum(1)
    scores = np.zeros((len(CLASSES), len(dbz)))
    for layer in np.unique(layers):
        inside = layers == layer
        weights, classes = _memberships(layer, dbz[inside])
        for score, corners in zip(scores, classes, strict=True):
            moments = zip((dbz, zdr_db, correlation), corners, strict=True)
            shares = np.array([_trapezoid(values[inside], *each) for values, each in moments])
            score[inside] = np.where(shares.min(0) >= 0.2, np.average(shares, 0, weights), 0)
    # A tie goes to the larger class.
    best = len(CLASSES) - scores[::-1].round(9).argmax(0)
    return np.where((scores.max(0) < 0.6) | (zdr_db >= 2), 1, best)


def _memberships(layer: int, dbz: Floats) -> tuple[tuple[float, ...], tuple[tuple[Corners, ...], ...]]:
    """The weights of Z, ZDR and ρhv, and their trapezoids for each class. Layer 0 is the highest."""
    if layer == 0:
        large = ((48, 58, 63, 68), (-0.5, -0.3, 0.3, 0.5), (0.92, 0.96, 0.99, 1.0))
        return (1, 0.3, 0.6), (_SMALL_ALOFT, large, (_over(50, 60), _under(0.3, 0.5), _under(0.99, 1)))
    if layer == 1:
        large = ((48, 58, 63, 68), (-0.5, -0.3, 0.3, 0.5), (0.86, 0.9, 0.96, 0.98))
        return (1, 0.3, 0.6), (_SMALL_ALOFT, large, (_over(50, 60), _under(0.2, 0.5), _under(0.93, 0.98)))
    if layer == 2:
        return (0.8, 0.5, 0.6), (
            ((45, 50, 60, 65), (-0.1, 0.3, 0.7, 1.2), (0.93, 0.96, 0.99, 1)),
            ((48, 58, 63, 68), (-0.3, 0.1, 0.5, 1), (0.8, 0.91, 0.97, 0.98)),
            (_over(50, 60), _under(0.2, 0.7), _under(0.94, 0.98)),
        )
    if layer == 3:
        g1, g2, g3 = -0.9 + 0.015 * dbz + 0.0005 * dbz**2, 0.075 * (dbz - 50), 0.075 * (dbz - 60)
        return (0.7, 0.8, 0.6), (
            ((45, 52, 62, 67), (g2 - 0.3, g2, g1, g1 + 0.3), (0.94, 0.96, 0.98, 1)),
            ((50, 60, 65, 70), (g3 - 0.3, g3, g2, g2 + 0.3), (0.8, 0.91, 0.97, 0.98)),
            (_over(52, 62), _under(g3, g3 + 0.3), _under(0.96, 0.98)),
        )
    f1, f2, f3 = _f1(dbz), 0.1 * (dbz - 50), 0.1 * (dbz - 60)
    lowest = layer == 5
    return (0.7, 1, 0.6), (
        ((45, 47, 57, 62) if lowest else (45, 49, 59, 64), (f2 - 0.3, f2, f1, f1 + 0.3), (0.91, 0.94, 0.96, 0.99)),
        ((50, 55, 60, 65) if lowest else (50, 57, 62, 67), (f3 - 0.3, f3, f2, f2 + 0.3), (0.8, 0.9, 0.96, 0.99)),
        (_over(50, 57 if lowest else 59), _under(f3, f3 + 0.3), _under(0.93, 0.98)),
    )


def _f1(dbz: Floats) -> Floats:
    return -0.5 + 0.0025 * dbz + 0.00075 * dbz**2


def _over(start: float, full: float) -> Corners:
    return start, full, _FAR, _FAR + 1


def _under(full: float | Floats, end: float | Floats) -> Corners:
    return -_FAR - 1, -_FAR, full, end


def _trapezoid(values: Floats, *corners: float | Floats) -> Floats:
    start, full, last, end = corners
    return np.clip(np.minimum((values - start) / (full - start), (end - values) / (end - last)), 0, 1)


def _smoothed(values: Floats, rays: Integers, gates: Integers) -> Floats:
    """At these gates, the mean of those along the ray that have a value. A gate without one stays without."""
    around = np.clip(gates + np.arange(SMOOTHED_GATES)[:, None] - SMOOTHED_GATES // 2, 0, values.shape[1] - 1)
    window = values[rays, around].astype(float)
    mean = np.nansum(window, 0) / np.maximum(np.isfinite(window).sum(0), 1)
    return np.where(np.isnan(values[rays, gates]), np.nan, mean)
