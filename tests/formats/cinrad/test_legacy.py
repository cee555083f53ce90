import struct
from datetime import timedelta

import pytest

from hailscope.formats.cinrad.readers import READERS
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.made_up import NOON
from tests.made_up_cinrad import ECHO_GATE, ECHO_RAY, SPLIT, joined, legacy_radials
from tests.reading import echoes, peek, read, states, tilts

HOURS_8 = timedelta(hours=8)


def named(stamp="20240601040000", kind="SA"):
    return f"Z_RADR_I_Z9999_{stamp}_O_DOR_{kind}_CAP.bin"


@pytest.mark.parametrize(("length", "kind", "band"), [(2432, "SA", "S"), (4132, "CB", "C"), (3132, "CD", "C")])
def test_each_record_length(length, kind, band):
    volume = read(READERS, joined(legacy_radials(length)), named(kind=kind))
    assert volume.site == Site("Z9999", band=band)
    assert (volume.complete, volume.scan_name, tilts(volume)) == (True, "VCP21", [0.5, 1.5, 2.4, 3.4])
    surveillance, doppler = volume.sweeps[:2]
    assert (list(surveillance.moments), surveillance.nyquist_ms, doppler.nyquist_ms) == (["DBZH"], None, 27)
    assert echoes(surveillance.moments["DBZH"]) == [(90, 5, 55)]
    assert states(surveillance.moments["DBZH"])[ECHO_RAY, ECHO_GATE + 1] == Gate.FOLDED
    # Doppler gates start at −375 m, and the two behind the antenna are dropped.
    assert doppler.moments["VRADH"].first_gate_km == 0.125
    assert [echoes(moment) for moment in doppler.moments.values()] == [[(90, 0.875, -10)], [(90, 0.875, 3)]]


def test_the_coarse_velocity_step_does_not_double_the_width():
    doppler = read(READERS, joined(legacy_radials(velocity_step=4))).sweeps[1]
    assert [echoes(moment)[0][2] for moment in doppler.moments.values()] == [-20, 3]


@pytest.mark.parametrize(
    ("length", "clock", "name", "warned"),
    [
        (2432, NOON, named(), False),
        (2432, NOON, named("20240601120000"), False),
        (2432, NOON + HOURS_8, named(), False),
        (2432, NOON, "renamed", False),
        (3132, NOON + HOURS_8, named("20240601040700"), False),
        (3132, NOON, named("20240601120000"), False),
        (3132, NOON + HOURS_8, "renamed", True),
    ],
)
def test_time_is_utc_whichever_clock_keeps_beijing_time(length, clock, name, warned):
    content = joined(legacy_radials(length, clock=clock))
    volume = read(READERS, content, name)
    assert volume.time == peek(READERS, content, name).time == NOON
    assert bool(volume.warnings) == warned


def test_a_name_with_the_wrong_type_is_read_by_content():
    volume = read(READERS, joined(legacy_radials()), named(kind="CB"))
    assert volume.site.band == "S" and "name says C band" in volume.warnings[0]


def test_numbers_from_zero_a_repeated_cut_and_a_tilt_below_the_horizon():
    volume = read(READERS, joined(legacy_radials(cuts=((-0.3, "Z"), *SPLIT, (0.5, "Z")), first_number=0)))
    assert (len(volume.sweeps), tilts(volume), volume.complete) == (7, [-0.3, 0.5, 1.5, 2.4, 3.4], True)


@pytest.mark.parametrize(("lost", "missing"), [(3, [2.4]), (1, []), (0, [])])
def test_a_missing_cut_is_named(lost, missing):
    sweeps = legacy_radials()
    del sweeps[lost]
    volume = read(READERS, joined(sweeps))
    assert not volume.complete and volume.warnings == (f"These sweeps of the scan are missing: {lost + 1}.",)
    assert volume.missing_tilts_deg == pytest.approx(missing, abs=0.1)


def test_missing_radials_and_moments_have_no_rows():
    sweeps = legacy_radials()
    for radial in sweeps[2][50:60]:
        struct.pack_into("<H", radial, 56, 0)
    struct.pack_into("<H", sweeps[2][0], 54, 3)
    del sweeps[2][10:20]
    volume = read(READERS, joined(sweeps))
    reflectivity, velocity, _ = volume.sweeps[2].moments.values()
    assert (reflectivity.rays.missing_deg, velocity.rays.missing_deg) == pytest.approx((30, 60), abs=0.1)
    assert states(reflectivity)[0].tolist() == [Gate.EMPTY] * 3 + [Gate.UNOBSERVED] * 5
    assert "Radials are missing at 1.5°" in volume.warnings[0]


def test_one_wrong_sweep_number_does_not_split_a_sweep():
    sweeps = legacy_radials()
    struct.pack_into("<H", sweeps[0][40], 44, 77)
    assert len(read(READERS, joined(sweeps)).sweeps) == 5


def test_only_the_first_of_two_volumes_is_read():
    volume = read(READERS, joined(legacy_radials() + legacy_radials(clock=NOON + timedelta(minutes=6))))
    assert len(volume.sweeps) == 5 and "more than one volume" in volume.warnings[0]
