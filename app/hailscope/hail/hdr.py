"""Hail differential reflectivity (Aydin et al. 1986): how far an echo exceeds the most that rain of its ZDR gives.

It was derived for S band, and holds below the melting level.
"""

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.products.field import PolarField
from hailscope.products.gates import derived_ppi, values_on
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import REFLECTIVITY, ZDR, Sweep

LEAST_DBZ = 27.0
"""Weaker echo cannot have a positive HDR, and its ZDR is noisy."""


def hdr_db(dbz: Floats, zdr_db: Floats) -> Floats:
    """HDR = Z − f(ZDR), where f is 27 up to 0 dB, 19·ZDR + 27 up to 1.74 dB, and 60 above."""
    return dbz - np.where(zdr_db > 1.74, 60, 19 * np.maximum(zdr_db, 0) + 27)


def hdr_field(sweep: Sweep, melting_arl_km: float = np.inf) -> PolarField:
    """Unobserved where echo has no ZDR, or lies above the melting level: there snow and graupel would pass for hail."""
    moment = sweep.moments[REFLECTIVITY]
    dbz, zdr = moment.values(), values_on(sweep.moments[ZDR], moment)
    echo = dbz >= LEAST_DBZ
    values = np.full(dbz.shape, np.nan, np.float32)
    values[echo] = hdr_db(dbz[echo], zdr[echo])
    aloft = beam_height_arl_km(moment.range_km, sweep.elevation_deg) > melting_arl_km
    return derived_ppi(moment, sweep.elevation_deg, values, 0.1, echo & (np.isnan(zdr) | aloft))
