import struct
from dataclasses import replace

import pytest

from hailscope.formats.cinrad.readers import READERS
from hailscope.formats.cinrad.write_standard import standard_bytes
from hailscope.radar.site import Site
from tests.made_up import volume_of
from tests.made_up_mixed import assert_same_data, mixed_volume
from tests.reading import max_dbz, read


@pytest.mark.parametrize("simulated", [True, False])
def test_round_trip(simulated):
    original = replace(mixed_volume(), simulated=simulated)
    content = standard_bytes(original)
    volume = read(READERS, content)
    assert_same_data(volume, original)
    assert (volume.complete, volume.scan_name, volume.beam_width_deg) == (True, "VCP21", 1)
    assert content.startswith(b"SIMULATED", 192) == simulated
    assert struct.unpack_from("<2fi", content, 72) == (30, 115, 100)


def test_what_is_unknown_or_incomplete_stays_so():
    volume = read(READERS, standard_bytes(replace(mixed_volume(), site=Site(), complete=False)))
    assert (volume.site, volume.complete) == (Site(), False)


@pytest.mark.parametrize(("dbz", "written"), [(54.8, 55), (-60, -30.5), (120, 94.5)])
def test_values_are_rounded_and_never_become_reserved_codes(dbz, written):
    volume = volume_of(lambda *_: dbz, elevations=(0.5,), gate_km=0.0625, reach_km=1)
    volume = read(READERS, standard_bytes(volume))
    assert (max_dbz(volume), volume.sweeps[0].moments["DBZH"].gate_km) == (written, 0.0625)
