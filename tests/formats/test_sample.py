import numpy as np
import pytest

from hailscope.base.resources import resource_path
from hailscope.formats.opening import open_volume
from hailscope.radar.coding import Gate

SAMPLE = resource_path("sample", "KDMX20240521_215236_V06")


@pytest.fixture(scope="module")
def sample():
    return open_volume(SAMPLE)


def test_the_sample_is_small_and_whole(sample):
    assert SAMPLE.stat().st_size <= 8_000_000
    assert (sample.complete, sample.warnings, sample.site.antenna_m) == (True, (), 333)
    assert (len(sample.tilts()), len(sample.tilts("VRADH")), len(sample.tilts("ZDR"))) == (14, 14, 14)


def test_each_gate_is_the_original_or_not_observed(sample, cases):
    originals = {sweep.time: sweep for sweep in open_volume(cases / "nexrad" / "kdmx_2024").sweeps}
    for sweep in sample.sweeps:
        for name, moment in sweep.moments.items():
            original = originals[sweep.time].moments[name].codes
            (unobserved,) = np.nonzero(moment.coding.states == Gate.UNOBSERVED)
            changed = moment.codes != original[:, : moment.gate_count]
            assert np.isin(moment.codes[changed], unobserved).all()
            if name in ("DBZH", "VRADH"):
                assert moment.codes.shape == original.shape and not np.isin(moment.codes, unobserved).any()
