"""Small volumes sampled from a formula, so that the right answer is known."""

from datetime import UTC, datetime

import numpy as np

from hailscope.radar.coding import encode
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km, to_xy
from hailscope.radar.site import Site
from hailscope.radar.volume import REFLECTIVITY, Moment, Sweep, Volume

VCP21 = (0.5, 1.5, 2.4, 3.4, 4.3, 6.0, 9.9, 14.6, 19.5)
NOON = datetime(2024, 6, 1, 4, tzinfo=UTC)
SITE = Site("Z9999", None, 30.0, 115.0, 100.0, "S")


def volume_of(dbz_at, *, site=SITE, time=NOON, elevations=VCP21, azimuths=None, gate_km=0.25, reach_km=240, **extra):
    """Sample ``dbz_at(x_km, y_km, height_msl_km)`` at gate centres. NaN is no echo."""
    azimuths = np.arange(0.5, 360) if azimuths is None else np.asarray(azimuths, float)
    slant = np.arange(gate_km / 2, reach_km, gate_km)
    sweeps = []
    for elevation in elevations:
        x, y = to_xy(azimuths[:, None], ground_range_km(slant, elevation))
        height = beam_height_arl_km(slant, elevation) + (site.antenna_m or 0) / 1000
        codes, coding = encode(np.broadcast_to(dbz_at(x, y, height), x.shape), step=0.01)
        angles = np.full(len(azimuths), elevation)
        moment = Moment(azimuths, angles, slant[0], gate_km, len(slant), coding, lambda codes=codes: codes)
        sweeps.append(Sweep(elevation, time, {REFLECTIVITY: moment}))
    return Volume(site, time, tuple(sweeps), "made-up", "made-up", simulated=True, **extra)


def column(x_km, y_km, area_km2, *, top_km=14.0, peak_dbz=65.0):
    """An upright storm whose 55 dBZ contour is a disc of the given area at every height up to its top."""
    radius = np.sqrt(area_km2 / np.pi)

    def dbz_at(x, y, height):
        dbz = peak_dbz - (peak_dbz - 55) * np.hypot(x - x_km, y - y_km) / radius
        return np.where((dbz > 5) & (height <= top_km), dbz, np.nan)

    return dbz_at


def together(*storms):
    return lambda x, y, height: np.fmax.reduce([storm(x, y, height) for storm in storms])
