"""What is lost from a volume is not observed, and is said, whichever way the volume comes."""

import struct
from dataclasses import replace

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.losses import odd_steps_deg
from hailscope.formats.opening import open_volume
from hailscope.products.cappi import cappi
from hailscope.radar.coding import Gate
from tests.formats import made_up_level2 as level2
from tests.made_up import NOON, column, volume_of
from tests.made_up_cinrad import cc_file, joined, legacy_radials, standard_file, standard_parts
from tests.made_up_odim import odim_file
from tests.made_up_products import tilt
from tests.reading import tilts

ELEVATIONS = (0.5, 1.5, 2.4, 3.4, 4.3)
CUTS = [(elevation, "ZV") for elevation in ELEVATIONS]
CUT_NAME = "Z_RADR_I_Z9999_20240601040000_O_DOR-CUT_SA_CAP_{}.bin"


def opened(folder, files):
    # netCDF and HDF5 cannot be given such a path on Windows.
    folder = folder / "广州 雷达"
    folder.mkdir(parents=True)
    for name, content in files:
        (folder / name).write_bytes(content)
    return open_volume(folder)


def standard_cuts():
    front, sweeps = standard_parts(cuts=CUTS)
    return [(CUT_NAME.format(number), front + joined([sweep])) for number, sweep in enumerate(sweeps, 1)]


def legacy_cuts():
    return [(CUT_NAME.format(number), joined([sweep])) for number, sweep in enumerate(legacy_radials(cuts=CUTS), 1)]


def odim_scans(name, how=lambda number: {}):
    def scan(number, elevation):
        start = {"what": {"starttime": f"040{number // 2}{number % 2 * 3}0"}, "how": how(number)}
        content = odim_file(elevations=[elevation], root={"what": {"object": "SCAN"}}, scan=start)
        return name.format(number=number, tenths=round(10 * elevation)), content

    return [scan(number, elevation) for number, elevation in enumerate(ELEVATIONS, 1)]


MANY_FILES = {
    "standard": standard_cuts,
    "legacy": legacy_cuts,
    "numbered inside": lambda: odim_scans("{tenths}", lambda number: {"scan_index": number, "scan_count": 5}),
    "numbered in the name": lambda: odim_scans("X2024060104.{number:03}.h5"),
    "every file the first": lambda: odim_scans("X2024060104.{number:03}.h5", lambda number: {"scan_index": 1}),
    "elevation in the name": lambda: odim_scans("X2024060104.{tenths:03}.h5"),
    "not numbered": lambda: odim_scans("{tenths}"),
}


@pytest.mark.parametrize("kind", MANY_FILES)
def test_nothing_is_interpolated_across_a_lost_file(tmp_path, kind):
    files = MANY_FILES[kind]()
    whole, lacking = opened(tmp_path / "whole", files), opened(tmp_path / "lacking", files[:2] + files[3:])
    assert (tilts(whole), whole.complete, whole.warnings) == (list(ELEVATIONS), True, ())
    assert (tilts(lacking), lacking.complete, len(lacking.warnings)) == ([0.5, 1.5, 3.4, 4.3], False, 1)
    assert lacking.missing_tilts_deg == pytest.approx([2.4], abs=0.1)
    assert [round(below.elevation_deg, 1) for below, _ in lacking.tilt_pairs(lacking.tilts())] == [0.5, 3.4]


@pytest.mark.parametrize("kind", ["standard", "legacy", "numbered inside"])
def test_a_lost_top_file_is_noticed_where_the_format_tells(tmp_path, kind):
    volume = opened(tmp_path, MANY_FILES[kind]()[:-1])
    assert (volume.complete, len(volume.warnings), volume.missing_tilts_deg) == (False, 1, ())


def test_level3_tilts_are_checked_against_their_pattern(tmp_path):
    files = [(f"N{tenths}", tilt([[0, 186]] * 360, elevation=tenths)) for tenths in (5, 9, 18)]
    volume = opened(tmp_path, files)
    assert (volume.missing_tilts_deg, volume.warnings[1:]) == ((1.3,), ("The sweeps at 1.3° are missing.",))


def test_a_real_volume_less_one_file_is_not_observed_there(cases):
    files = sorted((cases / "cfradial" / "lema_2022").iterdir())[:6]
    whole, lacking = open_volume(files[:5]), open_volume(files[:3] + files[4:])
    # At 60 km the fourth tilt, 1.6°, is 3.5 km up.
    assert cappi(whole, 3.5).read(0, -60)[0] != Gate.UNOBSERVED
    assert (lacking.complete, cappi(lacking, 3.5).read(0, -60)[0]) == (False, Gate.UNOBSERVED)


def test_a_cc_sweep_with_no_gates_is_a_missing_tilt(tmp_path):
    content = bytearray(cc_file())
    struct.pack_into("<H", content, 218 + 22 + 2, 0)
    volume = opened(tmp_path, [("volume", content)])
    assert (tilts(volume), volume.complete, volume.missing_tilts_deg) == ([0.5, 2.4], False, (1.5,))


def test_a_lost_doppler_pass_parts_velocity_but_not_reflectivity(tmp_path):
    front, sweeps = standard_parts(cuts=[(0.5, "ZV"), (1.5, "Z"), (1.5, "V"), (2.4, "ZV")])
    volume = opened(tmp_path, [("volume", front + joined(sweeps[:2] + sweeps[3:]))])
    assert [len(volume.tilt_pairs(volume.tilts(name))) for name in ("DBZH", "VRADH")] == [2, 0]


@pytest.mark.parametrize(("gapped", "complete"), [([2], False), ([0, 1], True), (range(5), True)])
def test_a_sector_lost_aloft_is_damage_but_blanking_is_not(tmp_path, gapped, complete):
    front, sweeps = standard_parts(cuts=CUTS)
    for number in gapped:
        del sweeps[number][40:44]
    volume = opened(tmp_path, [("volume", front + joined(sweeps))])
    assert volume.complete == complete and "Radials are missing" in volume.warnings[0]


PATTERNS = [
    (0.5, 1.5, 2.4, 3.4, 4.3, 6.0, 9.9, 14.6, 19.5),
    (0.5, 0.9, 1.3, 1.8, 2.4, 3.1, 4.0, 5.1, 6.4, 8.0, 10.0, 12.5, 15.6, 19.5),
    (0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 8, 12, 17, 25),
    (-0.2, 0.4, 1, 1.6, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 11, 13, 16, 20, 25, 30, 35, 40),
]


@pytest.mark.parametrize(("pattern", "low"), list(zip(PATTERNS, (2, 2, 2, 3), strict=True)))
def test_spacing_shows_a_lost_low_tilt_and_never_suspects_the_wrong_place(pattern, low):
    assert not list(odd_steps_deg(pattern))
    assert list(odd_steps_deg(pattern[:low] + pattern[low + 1 :]))
    for lost in range(1, len(pattern) - 1):
        found = odd_steps_deg(pattern[:lost] + pattern[lost + 1 :])
        assert all(pattern[lost - 1] < elevation < pattern[lost + 1] for elevation in found)


def test_a_vertical_sweep_is_kept_but_is_no_tilt():
    volume = volume_of(column(1, 1, 1), elevations=(0.5, 1.5), reach_km=2)
    volume = replace(volume, sweeps=(*volume.sweeps, replace(volume.sweeps[0], elevation_deg=90)))
    assert tilts(volume) == [0.5, 1.5]


@pytest.mark.parametrize("build", [standard_file, lambda clock: joined(legacy_radials(clock=clock))])
def test_a_clock_that_was_never_set_is_refused(tmp_path, build):
    with pytest.raises(HailscopeError, match="no valid time"):
        opened(tmp_path, [("volume", build(clock=NOON.replace(year=1970)))])


def test_nexrad_under_a_cinrad_name(tmp_path):
    name = "Z_RADR_I_Z9210_20240601040000_O_DOR_SA_CAP.BIN.BZ2"
    assert opened(tmp_path, [(name, b"".join(level2.chunks()))]).format == "nexrad-level2"
