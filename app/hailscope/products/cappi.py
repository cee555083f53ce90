"""Reflectivity at a constant height.

The work stays in polar form, where the two tilts that bracket the level depend on range alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.products.field import PolarField
from hailscope.radar.coding import Coding
from hailscope.radar.geometry import beam_through
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume

BIN_KM = 0.25
AZIMUTH_EDGES_DEG = np.linspace(0, 360, 1441)
FARTHEST_KM = 500.0

_AZIMUTH_DEG = (AZIMUTH_EDGES_DEG[:-1] + AZIMUTH_EDGES_DEG[1:]) / 2
_UNOBSERVED = 255
_CODING = Coding.linear(0.5, 0.0, empty=(0,), unobserved=(_UNOBSERVED,))


class Method(Enum):
    """How values between gates are found. The area of a core depends on it, so all three are measured."""

    DBZ = "dbz"
    NEAREST = "nearest"
    LINEAR_Z = "linear_z"


@dataclass(frozen=True)
class _Band:
    """The ring of ranges in which the level lies between one pair of tilts."""

    lower: Moment
    upper: Moment
    columns: Integers
    slant_km: Floats
    upper_weight: Floats


def cappi(volume: Volume, height_msl_km: float, method: Method = Method.DBZ) -> PolarField:
    """Bilinear in azimuth and range on the two bracketing tilts, then linear in elevation angle.

    A scanned gate that is empty or below 0 dBZ counts as 0 dBZ. Above the top beam, below the lowest, and across
    missing radials, lost cuts and range-folded gates, the level is not observed.
    """
    bands = list(_bands(volume, height_msl_km - volume.site.antenna_km))
    count = max((int(band.columns[-1]) + 1 for band in bands), default=1)
    dbz = np.full((len(_AZIMUTH_DEG), count), np.nan, np.float32)
    for band in bands:
        first, last = band.columns[0], band.columns[-1]
        contiguous = last - first + 1 == len(band.columns)
        dbz[:, slice(first, last + 1) if contiguous else band.columns] = _interpolate(band, method)
    # Rounding down makes a colour step and the region measured at its threshold cover the same bins.
    codes = np.fmin(np.minimum(dbz * 2, _UNOBSERVED - 1), _UNOBSERVED).astype(np.uint8)
    samples = None if method is Method.NEAREST else dbz
    return PolarField(AZIMUTH_EDGES_DEG, np.arange(count + 1) * BIN_KM, codes, _CODING, samples)


def _bands(volume: Volume, height_arl_km: float) -> Iterator[_Band]:
    elevation, slant = beam_through(np.arange(BIN_KM / 2, FARTHEST_KM, BIN_KM), height_arl_km)
    for below, above in volume.tilt_pairs(volume.tilts()):
        low, high = below.elevation_deg, above.elevation_deg
        lower, upper = below.moments[REFLECTIVITY], above.moments[REFLECTIVITY]
        near = max(moment.first_gate_km - moment.gate_km / 2 for moment in (lower, upper))
        far = min(moment.range_km[-1] + moment.gate_km / 2 for moment in (lower, upper))
        columns = np.flatnonzero((elevation >= low) & (elevation <= high) & (slant >= near) & (slant <= far))
        if columns.size:
            weight = ((elevation[columns] - low) / (high - low)).astype(np.float32)
            yield _Band(lower, upper, columns, slant[columns], weight)


def _interpolate(band: _Band, method: Method) -> Floats:
    lower, upper = (_on_tilt(moment, band.slant_km, method) for moment in (band.lower, band.upper))
    mixed = _mix(lower, upper, band.upper_weight, method)
    return 10 * np.log10(mixed) if method is Method.LINEAR_Z else mixed


def _on_tilt(moment: Moment, slant_km: Floats, method: Method) -> Floats:
    table = np.maximum(moment.coding.filled(empty=0, unknown=np.nan), 0)
    if method is Method.LINEAR_Z:
        table = 10 ** (np.minimum(table, 127) / 10)
    position = np.clip((slant_km - moment.first_gate_km) / moment.gate_km, 0, moment.gate_count - 1)
    inner = position.astype(int)
    outer = np.minimum(inner + 1, moment.gate_count - 1)
    start = inner.min()
    gates = table.take(moment.codes[:, start : outer.max() + 1])
    along = _mix(gates.take(inner - start, 1), gates.take(outer - start, 1), position - inner, method)
    before, after, weight, scanned = moment.rays.between(_AZIMUTH_DEG)
    around = _mix(along[before], along[after], weight[:, None], method)
    around[~scanned] = np.nan
    return around


def _mix(first: Floats, second: Floats, second_weight: Floats, method: Method) -> Floats:
    """Blend in place. In this form two equal values give exactly that value, so a 55.0 dBZ plateau stays at 55.0."""
    second -= first
    second *= (second_weight >= 0.5 if method is Method.NEAREST else second_weight).astype(np.float32)
    second += first
    return second
