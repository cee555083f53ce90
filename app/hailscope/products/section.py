"""Vertical slices: along a line through a volume, or an RHI. Air that no beam passed through stays unobserved."""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.radar.coding import Coding, Gate, encode
from hailscope.radar.geometry import beam_through, ground_range_km, to_polar
from hailscope.radar.rays import Rays
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume

TOP_KM = 18.0
_ROWS, _COLUMNS = 360, 600

Line = tuple[tuple[float, float], tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Section:
    """An even grid, top row first, from 0 to ``length_km`` along the ground and from 0 to `TOP_KM` in height."""

    length_km: float
    codes: Integers
    coding: Coding

    def read(self, along_km: float, height_km: float) -> tuple[Gate, float | None]:
        if not (0 <= along_km < self.length_km and 0 < height_km <= TOP_KM):
            return Gate.UNOBSERVED, None
        code = self.codes[int((1 - height_km / TOP_KM) * _ROWS), int(along_km / self.length_km * _COLUMNS)]
        return self.coding.read(code)


def vertical_section(volume: Volume, name: str, line: Line) -> Section:
    """Heights are above sea level. The nearest gate on each tilt is taken. Between tilts reflectivity is linear in
    dBZ, as on a CAPPI; any other moment takes the nearer tilt, since a blend of aliased velocities means nothing.
    """
    (x1, y1), (x2, y2) = line
    shares = (np.arange(_COLUMNS) + 0.5) / _COLUMNS
    azimuth, ground = to_polar(x1 + (x2 - x1) * shares, y1 + (y2 - y1) * shares)
    elevation, slant = beam_through(ground, _heights_km() - volume.site.antenna_km)
    values, unknown = np.full(slant.shape, np.nan), np.ones(slant.shape, bool)
    for below, above in volume.tilt_pairs(volume.tilts(name)):
        rows, columns = np.nonzero((elevation >= below.elevation_deg) & (elevation <= above.elevation_deg))
        weight = (elevation[rows, columns] - below.elevation_deg) / (above.elevation_deg - below.elevation_deg)
        (low, low_unknown), (high, high_unknown) = (
            _gates(moment, moment.rays.nearest(azimuth)[columns], slant[rows, columns])
            for moment in (below.moments[name], above.moments[name])
        )
        if name == REFLECTIVITY:
            blend = np.fmax(low, 0) * (1 - weight) + np.fmax(high, 0) * weight
            values[rows, columns] = np.where(blend > 0, blend, np.nan)
            unknown[rows, columns] = low_unknown | high_unknown
        else:
            values[rows, columns] = np.where(weight < 0.5, low, high)
            unknown[rows, columns] = np.where(weight < 0.5, low_unknown, high_unknown)
    return _section(float(np.hypot(x2 - x1, y2 - y1)), values, unknown)


def rhi_section(moment: Moment, antenna_km: float) -> Section:
    """An RHI's true gates, with heights counted from ``antenna_km`` below the antenna."""
    length = float(ground_range_km(moment.range_km[-1] + moment.gate_km / 2, 0))
    elevation, slant = beam_through((np.arange(_COLUMNS) + 0.5) * length / _COLUMNS, _heights_km() - antenna_km)
    return _section(length, *_gates(moment, Rays.of(moment.elevation_deg).nearest(elevation), slant))


def _heights_km() -> Floats:
    return TOP_KM * (1 - (np.arange(_ROWS)[:, None] + 0.5) / _ROWS)


def _gates(moment: Moment, rows: Integers, slant_km: Floats) -> tuple[Floats, Mask]:
    """The value at each ray and range, and whether it is unknown."""
    gates = np.rint((slant_km - moment.first_gate_km) / moment.gate_km).astype(int)
    codes = moment.codes[rows, np.clip(gates, 0, moment.gate_count - 1)]
    outside = (rows < 0) | (gates < 0) | (gates >= moment.gate_count)
    return moment.coding.values[codes], outside | (moment.coding.states[codes] >= Gate.FOLDED)


def _section(length_km: float, values: Floats, unknown: Mask) -> Section:
    largest = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    step = 0.001 if largest < 30 else 0.01 if largest < 300 else 0.1
    return Section(length_km, *encode(values, step=step, unobserved=unknown))
