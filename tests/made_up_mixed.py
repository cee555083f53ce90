"""A small volume with everything that conversion could lose: a split cut, mixed gates, gaps and folded gates."""

from datetime import timedelta

import numpy as np

from hailscope.radar.coding import Coding
from hailscope.radar.volume import Moment, Sweep, Volume
from tests.made_up import NOON, SITE

_SCALES = {"DBZH": (0.5, -33), "VRADH": (0.5, -64.5), "WRADH": (0.5, 0), "ZDR": (0.0625, -8), "RHOHV": (0.005, 0)}


def mixed_volume():
    random = np.random.default_rng(1)

    def moment(name, elevation, first_km, gate_km, gates, start_deg=0.5, rays=120):
        codes = random.integers(5, 60 if name == "WRADH" else 200, (rays, gates), np.uint8)
        codes[:, 2:5] = 0, 1, 2
        azimuth = (start_deg + 3.0 * np.arange(rays)) % 360
        coding = Coding.linear(*_SCALES[name], folded=(1,), unobserved=(2,))
        return name, Moment(azimuth, np.full(rays, elevation), first_km, gate_km, gates, coding, lambda: codes)

    cuts = [
        (0.5, [moment(name, 0.5, 0.0, 1.0, 20) for name in ("DBZH", "ZDR", "RHOHV")]),
        (0.5, [moment(name, 0.5, 0.125, 0.25, 40, start_deg=101.25) for name in ("VRADH", "WRADH")]),
        (2.5, [moment("DBZH", 2.5, 0.0, 1.0, 12), moment("VRADH", 2.5, 0.125, 0.25, 30, rays=100)]),
        (6.0, [moment("DBZH", 6.0, 1.125, 0.25, 30), moment("VRADH", 6.0, 1.0625, 0.125, 30)]),
    ]
    sweeps = tuple(
        Sweep(elevation, NOON + timedelta(seconds=30 * number), dict(moments), 27.0 if number else None)
        for number, (elevation, moments) in enumerate(cuts)
    )
    return Volume(SITE, NOON, sweeps, "made-up", scan_name="VCP21", beam_width_deg=1.0, simulated=True)


def assert_same_data(volume, original):
    assert (volume.site, volume.time, volume.simulated) == (original.site, original.time, original.simulated)
    assert set(volume.moment_names) == set(original.moment_names)
    for name in original.moment_names:
        for sweep, expected in zip(volume.tilts(name), original.tilts(name), strict=True):
            assert (sweep.elevation_deg, sweep.time) == (expected.elevation_deg, expected.time)
            assert sweep.nyquist_ms == expected.nyquist_ms
            got, wanted = sweep.moments[name], expected.moments[name]
            rows, wanted_rows = got.rays.rows, wanted.rays.rows
            np.testing.assert_allclose(got.rays.angle_deg, wanted.rays.angle_deg)
            np.testing.assert_allclose(got.range_km, wanted.range_km, atol=1e-6)
            np.testing.assert_allclose(got.values()[rows], wanted.values()[wanted_rows], atol=1e-3)
            assert np.array_equal(got.coding.states[got.codes[rows]], wanted.coding.states[wanted.codes[wanted_rows]])
