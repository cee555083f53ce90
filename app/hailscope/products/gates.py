"""Moments of one sweep brought onto the same gates, and a field made from them."""

from dataclasses import replace

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.products.field import PolarField, ppi_field
from hailscope.radar.coding import encode
from hailscope.radar.volume import Moment


def values_on(moment: Moment, axes: Moment) -> Floats:
    """A moment's nearest value at each gate of another, NaN where it has none. Their rays and gates may differ."""
    gates = np.floor((axes.range_km - moment.first_gate_km) / moment.gate_km + 0.5).astype(int)
    same_rays = np.array_equal(moment.azimuth_deg, axes.azimuth_deg)
    rows = np.arange(len(axes.azimuth_deg)) if same_rays else moment.rays.nearest(axes.azimuth_deg)
    values = moment.coding.values.take(moment.codes[rows].take(gates, 1, mode="clip"))
    values[rows < 0] = np.nan
    values[:, (gates < 0) | (gates >= moment.gate_count)] = np.nan
    return values


def derived_ppi(axes: Moment, elevation_deg: float, values: Floats, step: float, unknown: Mask) -> PolarField:
    """Values on a moment's gates. NaN is empty, except where ``unknown`` or where the moment itself saw nothing."""
    unseen = np.isnan(axes.coding.filled(empty=0, unknown=np.nan)).take(axes.codes)
    codes, coding = encode(values, step=step, unobserved=unknown | unseen)
    return ppi_field(replace(axes, coding=coding, load=lambda: codes), elevation_deg)
