"""Reflectivity at a constant height.

The work stays in polar form, where the two tilts that bracket the level depend on range alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.cores import share_out
from hailscope.products.field import PolarField
from hailscope.radar.coding import Coding
from hailscope.radar.geometry import beam_through
from hailscope.radar.rays import Rays
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume

BIN_KM = 0.25
AZIMUTH_EDGES_DEG = np.linspace(0, 360, 1441)
FARTHEST_KM = 500.0

_AZIMUTH_DEG = (AZIMUTH_EDGES_DEG[:-1] + AZIMUTH_EDGES_DEG[1:]) / 2
_ROW_BEFORE, _ROW_AFTER = (np.roll(np.arange(len(_AZIMUTH_DEG)), shift) for shift in (1, -1))
_WIDEST_BAND = 128
"""In bins. Narrow bands have more clear rays to skip, and stay in the processor's cache."""
_UNOBSERVED = 255
_CODING = Coding.linear(0.5, 0.0, empty=(0,), unobserved=(_UNOBSERVED,))


class Method(Enum):
    """How values between gates are found. The area of a core depends on it, so all three are measured."""

    DBZ = "dbz"
    NEAREST = "nearest"
    LINEAR_Z = "linear_z"


@dataclass(frozen=True)
class _Band:
    """A ring of ranges in which the level lies between one pair of tilts."""

    lower: Moment
    upper: Moment
    columns: slice
    slant_km: Floats
    upper_weight: Floats


def cappi(volume: Volume, height_msl_km: float, method: Method = Method.DBZ, *, cores_dbz: float = 0.0) -> PolarField:
    """Bilinear in azimuth and range on the two bracketing tilts, then linear in elevation angle.

    A scanned gate that is empty or below 0 dBZ counts as 0 dBZ. Above the top beam, below the lowest, and across
    missing radials, lost cuts and range-folded gates, the level is not observed.

    With ``cores_dbz`` it is much quicker, and good only for measuring regions at that threshold: weaker echo away from
    them may read as empty.
    """
    bands = list(_bands(volume, height_msl_km - volume.site.antenna_km))
    count = max((band.columns.stop for band in bands), default=1)
    dbz = np.zeros((len(_AZIMUTH_DEG), count), np.float32)
    codes = np.zeros(dbz.shape, np.uint8)
    blind = np.ones(count, bool)

    def fill(band: _Band) -> None:
        blind[band.columns] = False
        rows, values = _interpolate(band, method, max(0.0, cores_dbz - 1))
        dbz[rows, band.columns] = values
        # Rounding down makes a colour step and the region measured at its threshold cover the same bins.
        values *= 2
        np.fmin(np.minimum(values, _UNOBSERVED - 1, out=values), _UNOBSERVED, out=values)
        codes[rows, band.columns] = values.astype(np.uint8)

    share_out(fill, bands)
    for columns in _stretches(np.flatnonzero(blind), count):
        dbz[:, columns], codes[:, columns] = np.nan, _UNOBSERVED
    samples = None if method is Method.NEAREST else dbz
    return PolarField(AZIMUTH_EDGES_DEG, np.arange(count + 1) * BIN_KM, codes, _CODING, samples)


def _bands(volume: Volume, height_arl_km: float) -> Iterator[_Band]:
    elevation, slant = beam_through(np.arange(BIN_KM / 2, FARTHEST_KM, BIN_KM), height_arl_km)
    for below, above in volume.tilt_pairs(volume.tilts()):
        low, high = below.elevation_deg, above.elevation_deg
        lower, upper = below.moments[REFLECTIVITY], above.moments[REFLECTIVITY]
        near = max(moment.first_gate_km - moment.gate_km / 2 for moment in (lower, upper))
        far = min(moment.range_km[-1] + moment.gate_km / 2 for moment in (lower, upper))
        inside = (elevation >= low) & (elevation <= high) & (slant >= near) & (slant <= far)
        for columns in _stretches(np.flatnonzero(inside), _WIDEST_BAND):
            weight = ((elevation[columns] - low) / (high - low)).astype(np.float32)
            yield _Band(lower, upper, columns, slant[columns], weight)


def _stretches(indices: Integers, longest: int) -> Iterator[slice]:
    for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1):
        for start in run[::longest].tolist():
            yield slice(start, min(start + longest, int(run[-1]) + 1))


def _interpolate(band: _Band, method: Method, least_dbz: float) -> tuple[Integers, Floats]:
    """The rows on or beside echo above ``least_dbz`` or unobserved gates, and their values. The rest is clear air."""
    cuts = [_Cut.of(moment, band.slant_km) for moment in (band.lower, band.upper)]
    busy = cuts[0].busy_rows(least_dbz) | cuts[1].busy_rows(least_dbz)
    rows = np.flatnonzero(busy | busy[_ROW_BEFORE] | busy[_ROW_AFTER])
    if not rows.size:
        return rows, np.zeros((0, len(band.slant_km)), np.float32)
    mixed = _mix(cuts[0].at(rows, method), cuts[1].at(rows, method), band.upper_weight, method)
    return rows, 10 * np.log10(mixed) if method is Method.LINEAR_Z else mixed


@dataclass(frozen=True)
class _Cut:
    """The gates of one tilt that lie within a band."""

    moment: Moment
    codes: Integers
    position: Floats
    """Of each of the band's columns, among these gates."""

    @staticmethod
    def of(moment: Moment, slant_km: Floats) -> "_Cut":
        position = np.clip((slant_km - moment.first_gate_km) / moment.gate_km, 0, moment.gate_count - 1)
        start = int(position.min())
        return _Cut(moment, moment.codes[:, start : int(position.max()) + 2], position - start)

    def busy_rows(self, least_dbz: float) -> Mask:
        skip, first, last = _calm_codes(self.moment.coding, least_dbz)
        # Unsigned subtraction takes a calm code 0 round to the top, out of the minimum's way.
        busy = (self.codes.max(1) > last) | ((self.codes - skip).min(1) < first - skip)
        before, after, _, scanned = _neighbours(self.moment.rays)
        return busy[before] | busy[after] | ~scanned

    def at(self, rows: Integers, method: Method) -> Floats:
        before, after, weight, scanned = _neighbours(self.moment.rays)
        before, after = before[rows], after[rows]
        used = np.zeros(len(self.codes), bool)
        used[before] = used[after] = True
        gates = _table(self.moment.coding, method is Method.LINEAR_Z).take(self.codes[used])
        inner = self.position.astype(int)
        along = _mix(gates.take(inner, 1), gates.take(inner + 1, 1, mode="clip"), self.position - inner, method)
        place = np.cumsum(used) - 1
        around = _mix(along.take(place[before], 0), along.take(place[after], 0), weight[rows, None], method)
        around[~scanned[rows]] = np.nan
        return around


@lru_cache(maxsize=16)
def _table(coding: Coding, linear: bool) -> Floats:
    dbz = np.maximum(coding.filled(empty=0, unknown=np.nan), 0)
    return 10 ** (np.minimum(dbz, 127) / 10) if linear else dbz


@lru_cache(maxsize=16)
def _calm_codes(coding: Coding, least_dbz: float) -> tuple[int, int, int]:
    """Codes known to be no stronger than this: 1 if code 0 is such, then the ends of the next unbroken run of them."""
    calm = _table(coding, False) <= least_dbz
    first = 1 + int(np.argmax(np.append(calm[1:], True)))
    return int(calm[0]), first, first - 1 + int(np.argmin(np.append(calm[first:], False)))


@lru_cache(maxsize=64)
def _neighbours(rays: Rays) -> tuple[Integers, Integers, Floats, Mask]:
    return rays.between(_AZIMUTH_DEG)


def _mix(first: Floats, second: Floats, second_weight: Floats, method: Method) -> Floats:
    """Blend in place. In this form two equal values give exactly that value, so a 55.0 dBZ plateau stays at 55.0."""
    second -= first
    second *= (second_weight >= 0.5 if method is Method.NEAREST else second_weight).astype(np.float32)
    second += first
    return second
