"""Reading a sweep at places of one's own choosing. Values are −∞ where a gate is empty and NaN where unobserved."""

from functools import lru_cache

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.radar.coding import Coding
from hailscope.radar.volume import SAME_TILT_DEG, Moment, Sweep, Volume


def sampled(moment: Moment, azimuth_deg: Floats, slant_km: Floats) -> Floats:
    """The nearest gate to each point. The two arrays broadcast."""
    rows = moment.rays.nearest(azimuth_deg)
    gates = np.floor((slant_km - moment.first_gate_km) / moment.gate_km + 0.5).astype(int)
    values = _table(moment.coding)[moment.codes[rows, gates.clip(0, moment.gate_count - 1)]]
    return np.where((rows < 0) | (gates < 0) | (gates >= moment.gate_count), np.nan, values)


def beside(volume: Volume, sweep: Sweep, name: str) -> Moment | None:
    """A moment on the same tilt as a sweep: its own, else that of the other half of a split cut."""
    same = [other for other in volume.tilts(name) if abs(other.elevation_deg - sweep.elevation_deg) < SAME_TILT_DEG]
    return next((other.moments[name] for other in (sweep, *same) if name in other.moments), None)


@lru_cache(maxsize=32)
def _table(coding: Coding) -> Floats:
    return coding.filled(empty=-np.inf, unknown=np.nan)
