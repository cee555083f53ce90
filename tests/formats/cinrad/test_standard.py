import struct
from datetime import timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.cinrad.readers import READERS
from hailscope.formats.reader import Heading
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.made_up import NOON
from tests.made_up_cinrad import array_file, gates, joined, moment_block, standard_file, standard_parts, usual_moments
from tests.reading import echoes, peek, read, states, tilts


def test_site_time_and_each_moment_on_its_own_gates():
    volume = read(READERS, standard_file(start_m=1000))
    assert volume.site == Site("Z9999", "武汉", 30.5, 114.25, 135, "S")
    assert (volume.time, volume.sweeps[2].time) == (NOON, NOON + timedelta(minutes=1))
    assert (volume.complete, volume.warnings, volume.simulated, tilts(volume)) == (
        True,
        (),
        False,
        [0.5, 1.5, 2.4, 3.4],
    )
    found = {name: echoes(moment) for name, moment in volume.sweeps[2].moments.items()}
    assert found == {"DBZH": [(90, 2.375, 55)], "VRADH": [(90, 1.6875, -10)], "WRADH": [(90, 1.6875, 3)]}


@pytest.mark.parametrize(("hours_ahead", "stamp"), [(0, "040000"), (0, "120000"), (8, "040000")])
def test_time_is_utc_whichever_clock_keeps_beijing_time(hours_ahead, stamp):
    content, name = standard_file(clock=NOON + timedelta(hours=hours_ahead)), f"Z9999.20240601.{stamp}.AR2"
    assert read(READERS, content, name).time == peek(READERS, content, name).time == NOON


def test_a_gate_length_in_centimetres():
    assert read(READERS, standard_file(gate_m=39018)).sweeps[0].moments["DBZH"].gate_km == 0.0625


def test_reserved_codes_unknown_types_and_empty_blocks():
    blocks = [moment_block(99, 1, 0, [7] * 3), moment_block(7, 16, 130, []), moment_block(2, 2, 66, range(6))]
    moments = read(READERS, standard_file(moments=lambda *_: blocks)).sweeps[0].moments
    assert list(moments) == ["DBZH"]
    assert states(moments["DBZH"])[0].tolist() == [Gate.EMPTY, Gate.FOLDED, *[Gate.UNOBSERVED] * 3, Gate.VALUE]


def test_scale_size_and_length_are_those_of_each_radial():
    def moments(cut, ray, held):
        fine = moment_block(2, 100, 20000, gates(ray, 25525, count=7), gate_bytes=2)
        return usual_moments(cut, ray, "Z") if ray % 2 else [fine]

    moment = read(READERS, standard_file(moments=moments)).sweeps[0].moments["DBZH"]
    assert echoes(moment) == [(90, 1.375, 55.25)]
    assert states(moment)[30, 4:].tolist() == [Gate.EMPTY, Gate.VALUE, Gate.FOLDED, Gate.UNOBSERVED]


def test_a_radial_that_lacks_a_moment_or_was_blanked_has_no_row():
    front, sweeps = standard_parts(moments=lambda cut, ray, held: usual_moments(cut, ray, held[ray < 10 :]))
    struct.pack_into("<i", sweeps[2][70], 4, 1)
    moments = read(READERS, front + joined(sweeps)).sweeps[2].moments
    assert [len(moment.azimuth_deg) for moment in moments.values()] == [109, 119, 119]
    assert echoes(moments["DBZH"]) == [(90, 1.375, 55)]


def test_unfiltered_reflectivity_stands_in_with_a_warning():
    volume = read(READERS, standard_file(cuts=((0.5, "T"), (1.5, "T"))))
    assert tilts(volume) == [0.5, 1.5] and "Unfiltered" in volume.warnings[0]


def test_a_missing_cut_is_named_with_its_elevation():
    front, sweeps = standard_parts()
    volume = read(READERS, front + joined(sweeps[:3] + sweeps[4:]))
    assert (volume.complete, volume.warnings) == (False, ("The sweeps at 2.4° are missing.",))
    assert volume.missing_tilts_deg == pytest.approx([2.4])


def test_radials_out_of_order_all_count():
    front, sweeps = standard_parts()
    sweeps[2] = sweeps[2][:25] + sweeps[2][35:] + sweeps[2][25:35]
    volume = read(READERS, front + joined(sweeps))
    moment = volume.sweeps[2].moments["DBZH"]
    assert (len(moment.rays.rows), echoes(moment), volume.warnings) == (120, [(90, 1.375, 55)], ())


def test_reading_resumes_after_damage():
    front, sweeps = standard_parts()
    sweeps[2][60] = b"\xff" * 77
    volume = read(READERS, front + joined(sweeps))
    assert [len(tilt.moments["DBZH"].azimuth_deg) for tilt in volume.tilts()] == [120, 118, 120, 120]
    assert not volume.complete and "Damaged" in volume.warnings[0]


def test_files_of_one_cut_are_parts_and_may_be_run_together():
    front, sweeps = standard_parts()
    files = [front + joined([sweep]) for sweep in sweeps]
    assert peek(READERS, files[2]) == Heading("Z9999", NOON, part=True)
    assert peek(READERS, files[0], "Z_RADR_I_Z9999_20240601040000_O_DOR-CUT_SAD_CAP_1_1_FMT.bin").part
    assert not peek(READERS, standard_file()).part
    assert (tilts(read(READERS, files[2])), read(READERS, files[2]).complete) == ([1.5], False)
    assert read(READERS, b"".join(files)).complete


def test_only_the_first_of_two_volumes_is_read():
    volume = read(READERS, standard_file() + standard_file(clock=NOON + timedelta(minutes=6)))
    assert len(volume.sweeps[0].moments["DBZH"].azimuth_deg) == 120 and "more than one" in volume.warnings[0]


def test_an_rhi_is_no_tilt():
    volume = read(READERS, standard_file(scan=2, cuts=((0, "Z"),)))
    assert (volume.sweeps[0].mode, volume.tilts(), volume.warnings) == ("rhi", (), ())
    assert volume.sweeps[0].moments["DBZH"].elevation_deg[30] == 15


def test_lzo_is_refused_by_name_but_a_stray_flag_is_ignored():
    front, sweeps = standard_parts()
    sweeps[0][0][50] = 1
    assert read(READERS, front + joined(sweeps)).complete
    struct.pack_into("<i", sweeps[0][0], 36, 21)
    with pytest.raises(HailscopeError, match="LZO"):
        read(READERS, front + joined(sweeps))


def test_a_huge_count_of_cuts_is_refused():
    content = bytearray(standard_file())
    struct.pack_into("<i", content, 336, 2**31 - 1)
    with pytest.raises(HailscopeError, match="more than 200 sweeps"):
        read(READERS, bytes(content))


@pytest.mark.parametrize(("early", "format"), [(False, "cinrad-phased-array"), (True, "cinrad-early-phased-array")])
def test_interleaved_phased_arrays(early, format):
    volume = read(READERS, array_file(early=early))
    assert (volume.format, volume.site.band, volume.time, volume.warnings) == (format, "X", NOON, ())
    assert tilts(volume) == [0.9, 2.7, 4.5]
    reflectivity, velocity = volume.sweeps[1].moments.values()
    assert echoes(reflectivity) == [(90, 0.367, 55)] and velocity.gate_km == 0.0625
    assert states(reflectivity)[0, 0] == Gate.EMPTY
