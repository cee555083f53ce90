from dataclasses import replace

import numpy as np
import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats import odim
from hailscope.formats.cinrad.readers import READERS
from hailscope.formats.foreign.convert import from_pyart, from_xradar, to_pyart, to_xradar
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.made_up_cinrad import standard_file
from tests.made_up_mixed import assert_same_data, mixed_volume
from tests.made_up_odim import odim_file
from tests.reading import echoes, read, states

both_libraries = pytest.mark.parametrize(("out", "back"), [(to_pyart, from_pyart), (to_xradar, from_xradar)])


@both_libraries
def test_round_trip_of_split_cuts_and_mixed_gates(out, back):
    original = mixed_volume()
    volume = back(out(original))
    assert_same_data(volume, original)
    assert [set(sweep.moments) for sweep in volume.sweeps] == [set(sweep.moments) for sweep in original.sweeps]
    assert (volume.scan_name, volume.beam_width_deg, volume.complete) == ("VCP21", 1, True)


@both_libraries
def test_what_is_unknown_or_missing_stays_so(out, back):
    original = replace(mixed_volume(), site=Site(), complete=False, warnings=("Lost.",), missing_tilts_deg=(1.5,))
    volume = back(out(original))
    assert (volume.site, volume.complete, volume.missing_tilts_deg) == (Site(), False, (1.5,))
    assert volume.warnings[0] == "Lost."


@both_libraries
def test_an_rhi_stays_one(out, back):
    (sweep,) = back(out(read(READERS, standard_file(scan=2, cuts=((0, "Z"),))))).sweeps
    assert (sweep.mode, echoes(sweep.moments["DBZH"])) == ("rhi", [(171, 1.375, 55)])


@pytest.mark.parametrize("convert", [from_pyart, from_xradar])
def test_another_object_is_refused(convert):
    with pytest.raises(HailscopeError, match="cannot be converted"):
        convert("volume.nc")


def test_the_libraries_put_the_echo_where_we_do():
    volume = read(READERS, standard_file(cuts=((0.5, "Z"),)))
    radar = to_pyart(volume)
    echo = ~radar.fields["reflectivity"]["data"].mask
    assert (radar.gate_x["data"][echo], radar.gate_y["data"][echo]) == pytest.approx((1375, 0), abs=1)
    sweep = to_xradar(volume).xradar.georeference()["sweep_0"]
    echo = np.isfinite(sweep["DBZH"].values)
    assert (sweep["x"].values[echo], sweep["y"].values[echo]) == pytest.approx((1375, 0), abs=1)


def test_an_edit_on_the_fine_gates_is_kept():
    radar = to_pyart(mixed_volume())
    radar.fields["reflectivity"]["data"][0, 80] = 77
    assert np.nansum(from_pyart(radar).sweeps[0].moments["DBZH"].values() == 77) == 1


def test_a_blank_field_pads_a_split_cut_but_is_clear_air_elsewhere():
    radar = to_pyart(mixed_volume())
    radar.fields = {name: radar.fields[name] for name in ("reflectivity", "velocity")}
    radar.fields["reflectivity"]["data"][radar.get_slice(3)] = np.ma.masked
    volume = from_pyart(radar)
    assert [list(sweep.moments) for sweep in volume.sweeps[:2]] == [["DBZH"], ["VRADH"]]
    assert (states(volume.sweeps[3].moments["DBZH"]) == Gate.EMPTY).all()


def test_undeclared_fill_is_never_an_echo():
    radar = to_pyart(read(READERS, standard_file(cuts=((0.5, "Z"),))))
    radar.fields["reflectivity"]["data"][0, :3] = 9.96921e36, 9999, -9999
    assert echoes(from_pyart(radar).sweeps[0].moments["DBZH"]) == [(90, 1.375, 55)]


def test_gates_that_lengthen_with_range_keep_their_place():
    radar = to_pyart(read(READERS, standard_file(cuts=((0.5, "Z"),))))
    radar.range["data"] = np.array([100, 200, 300, 400, 700, 1000, 1300, 1600])
    assert [km for _, km, _ in echoes(from_pyart(radar).sweeps[0].moments["DBZH"])] == [0.9, 1.0, 1.1]


def test_xradar_and_our_odim_reader_agree(tmp_path):
    import xradar

    content = odim_file(
        scan={"what": {"enddate": "20240601", "endtime": "040900"}, "where": {"nrays": 120, "nbins": 40}}
    )
    (tmp_path / "volume.h5").write_bytes(content)
    theirs, ours = from_xradar(xradar.io.open_odim_datatree(tmp_path / "volume.h5")), read(odim.READERS, content)
    assert echoes(theirs.sweeps[1].moments["DBZH"]) == echoes(ours.sweeps[1].moments["DBZH"]) == [(91.5, 2.75, 55)]
