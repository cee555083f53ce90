import io

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats.odim import READERS
from hailscope.formats.reader import Heading
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.made_up import NOON
from tests.made_up_odim import ECHO_GATE, ECHO_RAY, odim_file
from tests.reading import corrupted, echoes, max_dbz, peek, read, sound_or_refused, states, tilts


def lowest(**options):
    return read(READERS, odim_file(**options)).sweeps[0].moments["DBZH"]


def edited(edit):
    content = io.BytesIO(odim_file())
    with h5py.File(content, "r+") as file:
        edit(file)
    return content.getvalue()


def test_a_volume():
    volume = read(READERS, odim_file())
    assert (volume.site, volume.time) == (Site("XX41", "Hill", 51, 5, 140, "C"), NOON)
    assert (tilts(volume), volume.complete, volume.warnings) == ([0.5, 1.5, 2.4], True, ())


@pytest.mark.parametrize(
    ("options", "azimuth", "range_km"),
    [
        ({}, 91.5, 2.75),
        ({"scan": {"how": {"astart": -1.5}}}, 90, 2.75),
        ({"scan": {"where": {"a1gate": 77}}}, 91.5, 2.75),
        ({"scan": {"where": {"rstart": 2.0}}}, 91.5, 4.75),
        ({"scan": {"where": {"rstart": 2000.0}}, "version": "2_4"}, 91.5, 4.75),
        ({"scan": {"where": {"startaz": 300.0, "stopaz": 60.0}}}, 330.5, 2.75),
        (
            {
                "scan": {
                    "how": {"startazA": (np.arange(120) * 3 + 269) % 360, "stopazA": (np.arange(120) * 3 + 272) % 360}
                }
            },
            0.5,
            2.75,
        ),
    ],
)
def test_where_a_gate_lies(options, azimuth, range_km):
    assert echoes(lowest(**options)) == [(azimuth, range_km, 55)]


def test_rays_are_in_scan_order():
    assert lowest(scan={"where": {"a1gate": 77}}).azimuth_deg[0] == 232.5


@pytest.mark.parametrize(
    ("dtype", "undetect", "nodata"), [("u1", 0, 255), (">u2", 0, 65535), ("i2", -32768, -1), ("f4", -888, -999)]
)
def test_undetect_is_clear_air_and_nodata_is_not_observed(dtype, undetect, nodata):
    data = np.tile(np.array([undetect, nodata, 174], dtype), (120, 1))
    moment = lowest(data=data, what={"undetect": undetect, "nodata": nodata})
    assert states(moment)[0].tolist() == [Gate.EMPTY, Gate.UNOBSERVED, Gate.VALUE]
    assert moment.values()[0, 2] == 55


def test_one_code_for_both_is_clear_air():
    assert states(lowest(what={"nodata": 0.0}))[ECHO_RAY, ECHO_GATE - 1] == Gate.EMPTY


def test_a_position_of_minus_999_is_unknown():
    site = read(READERS, odim_file(root={"where": dict.fromkeys(("lat", "lon", "height"), -999.0)})).site
    assert site == Site("XX41", "Hill", band="C")


def test_a_scan_is_a_part_and_an_rhi_is_no_tilt():
    scan = odim_file(elevations=(1.5,), root={"what": {"object": "SCAN"}})
    assert peek(READERS, scan) == Heading("XX41", NOON, True, 1.5)
    rhi = {"what": {"product": "RHI"}, "where": {"az_angle": 171.0, "angles": np.arange(120) / 2}}
    volume = read(READERS, odim_file(elevations=(None,), root={"what": {"object": "ELEV"}}, scan=rhi))
    assert (volume.sweeps[0].mode, echoes(volume.sweeps[0].moments["DBZH"])) == ("rhi", [(171, 2.75, 55)])


def test_a_composite_is_refused_as_a_product():
    with pytest.raises(HailscopeError, match=r"product \(COMP\)"):
        read(READERS, odim_file(root={"what": {"object": "COMP"}}))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"elevations": (20.0, 25.0)}, "below 20.0°"),
        ({"scan": {"how": {"scan_count": 14}}}, "missing: 4, 5, 6"),
        ({"scan": {"what": {"enddate": "20240601", "endtime": "040130"}}}, "interrupted"),
    ],
)
def test_partial_volumes(options, said):
    volume = read(READERS, odim_file(**options))
    assert not volume.complete and said in volume.warnings[0]


@pytest.mark.parametrize("lost", ["dataset2", "dataset2/data1", "dataset2/data1/data"])
def test_a_lost_sweep_is_a_missing_tilt(lost):
    volume = read(READERS, edited(lambda file: file.pop(lost)))
    assert (tilts(volume), volume.complete) == ([0.5, 2.4], False)
    assert volume.missing_tilts_deg == pytest.approx([1.5], abs=0.1)


def test_values_kept_in_another_file_are_not_read(tmp_path):
    other = tmp_path / "other"
    other.write_bytes(bytes([200]) * 4800)

    def point_outside(file):
        del file["dataset2/data1/data"]
        file.create_dataset("dataset2/data1/data", (120, 40), "u1", external=[(str(other), 0, 4800)])

    assert tilts(read(READERS, edited(point_outside))) == [0.5, 2.4]


def test_a_huge_array_is_refused_before_it_is_allocated():
    def enlarge(file):
        del file["dataset2/data1/data"]
        file.create_dataset("dataset2/data1/data", (10**6, 10**6), "u1", chunks=(10, 10))

    with pytest.raises(HailscopeError, match="more than"):
        read(READERS, edited(enlarge))


@pytest.mark.parametrize("zipped", [True, False])
def test_a_file_cut_short_keeps_its_whole_sweeps(zipped):
    data = np.random.default_rng(0).integers(1, 200, (120, 400), np.uint8)
    volume = read(READERS, odim_file(data=data, zipped=zipped)[:-20_000])
    assert (tilts(volume), volume.complete) == ([0.5, 1.5], False)


SMALL = odim_file(elevations=(0.5, 1.5))


@given(corrupted(SMALL, header_bytes=4000) | st.integers(0, len(SMALL)).map(lambda size: SMALL[:size]))
def test_a_damaged_file_is_a_sound_volume_or_a_refusal(content):
    sound_or_refused(READERS, content)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("capflat_2018/40_20181220_060630.pvol.h5", ("2018-12-20T06:06", 14, 71.5, 1383)),
        ("other/IDR66_20141206_094829.vol.h5", ("2014-12-06T09:48", 14, 62.0, 175)),
    ],
)
def test_real_volumes_match_independent_readers(cases, file, expected):
    volume = read(READERS, (cases / "odim" / file).read_bytes())
    assert (f"{volume.time:%Y-%m-%dT%H:%M}", len(volume.tilts()), max_dbz(volume), volume.site.antenna_m) == expected


def test_the_two_partial_marburg_files_are_told_from_their_neighbours(cases):
    files = sorted((cases / "odim/marburg_2005").glob("*_04[01]*"))
    assert [read(READERS, file.read_bytes()).complete for file in files] == [False, False, True]
