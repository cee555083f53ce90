import gzip
import threading
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats import limits
from hailscope.formats.nexrad.level2 import READER
from hailscope.formats.opening import open_volume
from hailscope.formats.reader import Listener
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.formats import made_up_level2 as made
from tests.formats.made_up_level2 import RAYS

RADIALS = made.radials()
FILES = {"records": made.compressed(), "bare": made.bare(), "message 1": made.legacy()}


def read(data, listener=None):
    return READER.read(data, "file", listener or Listener())


def elevations(volume):
    return [round(sweep.elevation_deg, 1) for sweep in volume.sweeps]


@pytest.mark.parametrize("kind", ["records", "bare"])
def test_message_31(kind):
    volume = read(FILES[kind])
    assert volume.site == Site("KDMX", None, 41.5, -93.5, 333, "S")
    assert (volume.time, volume.scan_name) == (datetime(2024, 6, 1, 4, tzinfo=UTC), "VCP 212")
    assert (elevations(volume), volume.complete, volume.warnings) == ([0.5, 1.5, 2.4], True, ())
    sweep = volume.sweeps[1]
    z, v, phase = (sweep.moments[name] for name in ("DBZH", "VRADH", "PHIDP"))
    assert "codes" not in vars(z)
    assert (z.first_gate_km, z.gate_km, z.gate_count, v.gate_count, sweep.nyquist_ms) == (2.125, 0.25, 24, 16, 26.5)
    assert z.azimuth_deg[:2].tolist() == [80, 83]
    assert np.array_equal(z.codes, made.sweep_codes(2))
    assert (z.values()[5, 2], v.values()[5, 2]) == ((31 - 66) / 2, (31 - 129) / 2)
    assert phase.values()[100, 2] == pytest.approx((4 * 126 - 2) / 2.8361)
    assert z.coding.states[:3].tolist() == [Gate.EMPTY, Gate.FOLDED, Gate.VALUE]


@pytest.mark.parametrize(("step", "velocity"), [(2, -56.5), (4, -113)])
def test_message_1_keeps_each_moment_on_its_own_gates(step, velocity):
    volume = read(made.legacy(velocity_step=step))
    z, v, width = (volume.sweeps[0].moments[name] for name in ("DBZH", "VRADH", "WRADH"))
    assert not volume.site.located
    assert (z.first_gate_km, z.gate_km, z.gate_count) == (0, 1, 24)
    assert (v.first_gate_km, v.gate_km, v.gate_count) == (0.125, 0.25, 22)
    assert (z.values()[0, 2], v.values()[0, 0], width.values()[0, 0]) == (-25, velocity, -56.5)


def test_repeated_cuts_are_kept_and_each_tilt_counts_once():
    volume = read(made.compressed(made.radials(elevations=(0.5, 0.5, 1.5, 0.5, 2.4))))
    assert elevations(volume) == [0.5, 0.5, 1.5, 0.5, 2.4]
    assert [volume.sweeps.index(sweep) for sweep in volume.tilts()] == [0, 2, 4]


@pytest.mark.parametrize("position", [(32.926, -96.968), (32926, -96968)])
def test_tdwr(position):
    def blocks(cut, ray):
        return [made.block(b"DREF", made.codes(cut, ray), first_m=0, gate_m=300 if cut == 1 else 150)]

    volume = read(made.compressed(made.radials(blocks=blocks, site=(*position, 189, 189), vcp=80)))
    site = volume.site
    assert (site.lat, site.lon, site.antenna_m, site.band) == pytest.approx((32.926, -96.968, 189, "C"), abs=1e-4)
    assert [sweep.moments["DBZH"].gate_km for sweep in volume.sweeps] == [0.3, 0.15, 0.15]


@pytest.mark.parametrize(
    "metadata",
    [b"", made.framed(5, bytes(100)), made.framed(5, b"\xff" * 200), made.framed(18, b"\x07" * 2000) + bytes(2432)],
    ids=["none", "VCP 0", "changed message 5", "changed message 18"],
)
def test_metadata_is_not_needed(metadata):
    volume = read(made.compressed(metadata=metadata))
    assert (elevations(volume), volume.complete) == ([0.5, 1.5, 2.4], True)


@pytest.mark.parametrize("kind", FILES)
def test_contents_twice_over(kind):
    volume = read(FILES[kind] * 2)
    assert [len(sweep.moments["DBZH"].azimuth_deg) for sweep in volume.sweeps] == [RAYS] * 3
    assert (volume.complete, volume.warnings) == (True, ())


def test_a_second_volume_is_not_mixed_into_the_first():
    volume = read(FILES["records"] + made.compressed(made.radials(ms=made.START_MS + 300_000)))
    assert [len(sweep.moments["DBZH"].azimuth_deg) for sweep in volume.sweeps] == [RAYS] * 3
    assert "more than one volume" in volume.warnings[0]


def test_a_missing_cut_is_named():
    volume = read(made.compressed(RADIALS[:RAYS] + RADIALS[2 * RAYS :]))
    assert (elevations(volume), volume.complete) == ([0.5, 2.4], False)
    assert volume.warnings == ("The sweeps at 1.5° are missing.",)
    assert volume.missing_tilts_deg == pytest.approx([1.5], abs=0.05)


def test_a_damaged_record_leaves_a_gap():
    pieces = made.chunks()
    pieces[5] = pieces[5][:60] + bytes(20) + pieces[5][80:]
    volume = read(b"".join(pieces))
    z = volume.sweeps[1].moments["DBZH"]
    assert np.array_equal(z.codes, np.delete(made.sweep_codes(2), range(40, 80), axis=0))
    assert z.rays.nearest(np.array([260.0]))[0] == -1
    assert not volume.complete
    assert "missing at 1.5°" in volume.warnings[-1]


@pytest.mark.parametrize("halfwords", [0, 40, 3000, 65535])
def test_a_damaged_length_does_not_lose_the_rest(halfwords):
    broken = RADIALS[130][:12] + halfwords.to_bytes(2) + RADIALS[130][14:]
    volume = read(made.bare([*RADIALS[:130], broken, *RADIALS[131:]]))
    assert np.array_equal(volume.sweeps[2].moments["DBZH"].codes, made.sweep_codes(3))
    assert len(volume.sweeps[1].moments["DBZH"].azimuth_deg) >= RAYS - 1


def test_a_lacking_moment_and_a_short_radial_are_not_observed():
    def blocks(cut, ray):
        z = made.block(b"DREF", made.codes(cut, ray, 10 if ray == 7 else 24))
        return [z] if ray in range(20, 30) else [z, made.block(b"DVEL", made.codes(cut, ray))]

    volume = read(made.compressed(made.radials(blocks=blocks)))
    z, v = volume.sweeps[0].moments["DBZH"], volume.sweeps[0].moments["VRADH"]
    assert z.coding.states[z.codes[7]].tolist() == [Gate.VALUE] * 10 + [Gate.UNOBSERVED] * 14
    assert (len(z.azimuth_deg), len(v.azimuth_deg), v.rays.missing_deg) == (120, 110, 30)
    assert "Radials are missing" in volume.warnings[0]


@pytest.mark.parametrize("kind", FILES)
def test_a_file_cut_short_keeps_its_whole_sweeps(kind):
    volume = read(FILES[kind][: len(FILES[kind]) * 85 // 100])
    assert (elevations(volume), volume.complete) == ([0.5, 1.5], False)
    assert "ends before the scan does" in volume.warnings[0]


def test_the_lowest_tilt_is_shown_before_the_rest_is_read():
    events = []
    read(FILES["records"], Listener(events.append, events.append))
    (at,) = (index for index, event in enumerate(events) if not isinstance(event, float))
    assert (elevations(events[at]), events[at].complete, events[at - 1]) == ([0.5], False, 0.4)
    assert np.array_equal(events[at].sweeps[0].moments["DBZH"].codes, made.sweep_codes(1))
    assert not any(thread.name.startswith("unpack") for thread in threading.enumerate())


@pytest.mark.parametrize(
    "limit",
    ["MAX_SWEEPS", "MAX_RADIALS", "MAX_TOTAL_RADIALS", "MAX_GATES", "MAX_TOTAL_GATES", "MAX_UNPACKED_BYTES"],
)
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(HailscopeError, match="more than"):
        read(FILES["records"])


def test_a_run_of_false_radials_meets_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TOTAL_RADIALS", 1000)
    with pytest.raises(HailscopeError, match="more than 1,000"):
        read(FILES["bare"] + b"KDMX" * 2000)


@given(st.sampled_from(list(FILES)), st.floats(0, 1, exclude_max=True))
def test_any_cut_is_a_refusal_or_an_incomplete_volume_of_true_gates(kind, fraction):
    try:
        volume = read(FILES[kind][: int(fraction * len(FILES[kind]))])
    except HailscopeError:
        return
    assert not volume.complete
    assert volume.warnings
    for cut, sweep in enumerate(volume.sweeps, 1):
        codes = sweep.moments["DBZH"].codes
        assert np.array_equal(codes, made.sweep_codes(cut)[: len(codes)])


@given(
    st.sampled_from([RADIALS, made.radials(made.legacy_radial)]),
    st.lists(st.tuples(st.integers(12, 260), st.binary(min_size=1, max_size=4)), min_size=1, max_size=4),
    st.sampled_from([1, 2, 50, 1000]),
)
def test_any_damage_is_a_refusal_or_a_volume_that_decodes(messages, changes, every):
    damaged = [bytearray(message) for message in messages]
    for message in damaged[::every]:
        for at, new in changes:
            message[at : at + len(new)] = new
    try:
        volume = read(made.bare(damaged))
    except HailscopeError:
        return
    for moment in (moment for sweep in volume.sweeps for moment in sweep.moments.values()):
        assert moment.values().shape == (len(moment.azimuth_deg), moment.gate_count)
        assert moment.first_gate_km >= 0
        assert np.isfinite(moment.azimuth_deg).all()


METPY_NAMES = {"REF": "DBZH", "VEL": "VRADH", "SW": "WRADH", "ZDR": "ZDR", "PHI": "PHIDP", "RHO": "RHOHV"}


@pytest.mark.parametrize(
    "file",
    [
        "kftg_2015/Level2_KFTG_20150430_1419.ar2v",  # message 31, dual polarisation, a scan ended early on purpose
        "ktlx_1999/KTLX19990503_235621.gz",  # message 1, with gates behind the antenna
        "tord_2026/TORD20260811_225858_V08",  # TDWR
    ],
)
def test_every_gate_agrees_with_metpy(cases, file):
    from metpy.io import Level2File

    path = cases / "nexrad" / file
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as stream:
        theirs = Level2File(stream).sweeps
    for sweep, rays in zip(open_volume(path).sweeps, theirs, strict=True):
        moments = [{key if isinstance(key, str) else key.decode(): ray[-1][key] for key in ray[-1]} for ray in rays]
        assert {METPY_NAMES[key] for key in moments[0]} == sweep.moments.keys()
        for key, (block, _) in moments[0].items():
            ours = sweep.moments[METPY_NAMES[key]]
            range_km = block.first_gate + block.gate_width * np.arange(block.num_gates)
            values = np.array([ray[key][1] for ray in moments])[:, range_km >= 0]
            assert np.allclose(ours.values(), values, rtol=0, atol=1e-4, equal_nan=True)
            assert np.allclose(ours.range_km, range_km[range_km >= 0])
            assert np.allclose(ours.azimuth_deg, [ray[0].az_angle % 360 for ray in rays])
            assert np.allclose(ours.elevation_deg, [ray[0].el_angle for ray in rays])
