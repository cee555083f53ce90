from datetime import timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.cinrad.readers import READERS
from hailscope.formats.reader import Heading
from hailscope.radar.site import Site
from tests.made_up import NOON
from tests.made_up_cinrad import block, cc_file, sc_file
from tests.reading import echoes, peek, read, tilts


def test_cc_gates_are_twice_the_stated_length_and_its_clock_is_beijing_time():
    volume = read(READERS, cc_file(), "2024060112.06V")
    assert volume.site == Site("Z9999", "阿克苏", 41, 80, 1126, "C")
    assert [sweep.time - NOON for sweep in volume.sweeps] == [timedelta(minutes=m) for m in (0, 2, 4)]
    assert (tilts(volume), volume.warnings) == ([0.5, 1.5, 2.4], ())
    assert [echoes(m) for m in volume.sweeps[2].moments.values()] == [[(90, 1.65, v)] for v in (55, -10, 3)]


def test_cc_rhi_and_single_ppi():
    sweep = read(READERS, cc_file(elevations=(0,), scan=1)).sweeps[0]
    moment = sweep.moments["DBZH"]
    assert (sweep.mode, set(moment.azimuth_deg), moment.elevation_deg[-1]) == ("rhi", {171}, 30)
    assert peek(READERS, cc_file(elevations=(1.5,), scan=10)) == Heading("Z9999", NOON, True, 1.5)


@pytest.mark.parametrize(("model", "band"), [(b"CINRAD/SC", "S"), (b"CINRAD/CD", "C")])
def test_sc_is_read_with_a_warning(model, band):
    volume = read(READERS, sc_file(model=model), "Z_RADR_I_Z9280_20240601040000_O_DOR_SC_CAP.bin")
    assert (volume.site, volume.time) == (Site("Z9280", None, 30.655, 104.041667, 596, band), NOON)
    found = {name: echoes(moment) for name, moment in volume.sweeps[1].moments.items()}
    assert found == {name: [(90, 1.375, v)] for name, v in {"DBZH": 55, "VRADH": -10, "TH": 58, "WRADH": 3}.items()}
    assert len(volume.warnings) == 1 and "not been checked" in volume.warnings[0]


def test_sc_gates_that_contradict_the_range_are_pointed_out():
    assert "maximum range is 500 km" in read(READERS, sc_file(reach_km=500)).warnings[1]


@pytest.mark.parametrize(
    ("content", "called"),
    [
        (block(4000, (0, "4sfi", b"RD", 2, 2060)), "RD 2.0"),
        (block(16104, (0, "H2h", 1, 20600, 4190)) * 3, "16104"),
        (block(400, (0, "4s", b"MOC")), "mosaic"),
        (block(400, (50, "4s", b"SWAN")), "mosaic"),
    ],
    ids=["rd", "old array", "moc", "swan"],
)
@pytest.mark.parametrize("action", [peek, read])
def test_unsettled_layouts_are_refused_by_name(action, content, called):
    with pytest.raises(HailscopeError, match=called):
        action(READERS, bytes(content))
