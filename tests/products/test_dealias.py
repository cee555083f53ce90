import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hailscope import open_volume
from hailscope.base.errors import HailscopeError
from hailscope.products.dealias import dealiased, folding_velocity_ms, storm_relative
from hailscope.radar.coding import Gate, encode
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import VELOCITY, Moment, Sweep, Volume
from tests.made_up import NOON, SITE

AZIMUTHS = (np.arange(360) + 217.5) % 360
RANGES = np.arange(200) * 0.5 + 0.25


def wind(u, v, elevation=0.5, azimuths=AZIMUTHS):
    angle = np.radians(azimuths)[:, None]
    return (u * np.sin(angle) + v * np.cos(angle)) * np.cos(np.radians(elevation)) + 0 * RANGES


def fold(values, nyquist):
    return (values + nyquist) % (2 * nyquist) - nyquist


def sweep_of(values, nyquist, elevation=0.5, azimuths=AZIMUTHS, marks=None):
    codes, coding = encode(values, step=0.01)
    codes = codes if marks is None else np.where(marks > 0, marks, codes).astype(np.uint16)
    moment = Moment(azimuths, np.full(len(azimuths), elevation), 0.25, 0.5, values.shape[1], coding, lambda: codes)
    return Sweep(elevation, NOON, {VELOCITY: moment}, nyquist)


def share_right(sweep, truth, volume=None):
    return np.mean(np.abs(dealiased(sweep, volume).values() - truth)[np.isfinite(truth)] < 0.1)


@settings(max_examples=12, deadline=None)
@given(st.floats(0, 50), st.floats(0, 6.28), st.floats(8, 33), st.integers(0, 99))
def test_any_wind_comes_back_through_noise_and_holes(speed, direction, nyquist, seed):
    random = np.random.default_rng(seed)
    truth = wind(speed * np.sin(direction), speed * np.cos(direction)) + random.normal(0, 1.5, (360, 200))
    truth[random.random(truth.shape) < 0.2] = np.nan
    assert share_right(sweep_of(fold(truth, nyquist), nyquist), truth) > 0.999


def test_a_vortex_that_folds_on_both_sides_across_north():
    angle = np.radians(AZIMUTHS)[:, None]
    x, y = RANGES * np.sin(angle), RANGES * np.cos(angle) - 40
    turning = 40 * 3 / np.maximum(x * x + y * y, 9)
    truth = wind(5, 5) + turning * (x * np.cos(angle) - y * np.sin(angle))
    assert truth.min() < -30
    assert share_right(sweep_of(fold(truth, 20), 20), truth) == 1


def test_missing_radials_and_an_overlapping_turn():
    azimuths = np.delete(np.arange(0.5, 366), np.r_[60:120, 200:203]) % 360
    truth = wind(20, 35, azimuths=azimuths)
    assert share_right(sweep_of(fold(truth, 15), 15, azimuths=azimuths), truth) == 1


def test_the_other_tilts_place_an_isolated_echo_that_is_wholly_folded():
    truths = {angle: wind(4 * beam_height_arl_km(RANGES, angle), 0, angle) for angle in (6.0, 10.0)}
    truths[6.0][(np.abs(AZIMUTHS - 90) > 5)[:, None] | (RANGES < 85)] = np.nan
    sweeps = tuple(sweep_of(fold(truth, 22), 22, angle) for angle, truth in truths.items())
    assert share_right(sweeps[0], truths[6.0]) == 0
    assert share_right(sweeps[0], truths[6.0], Volume(SITE, NOON, sweeps, "made-up")) == 1


def test_speckle_and_a_patch_of_noise_do_not_spread():
    random = np.random.default_rng(1)
    truth = wind(38, -10)
    wrong = random.random(truth.shape) < 0.08
    measured = truth + wrong * random.choice([-24, -16, 16, 24], truth.shape)
    measured[100:130], wrong[100:130] = random.uniform(-24, 24, (30, 200)), True
    assert share_right(sweep_of(fold(measured, 24), 24), np.where(wrong, np.nan, truth)) > 0.999


def test_an_unknown_nyquist_velocity_is_read_from_the_folds():
    truth = wind(0.4 * RANGES, 0)
    sweep = sweep_of(fold(truth, 18), None)
    assert folding_velocity_ms(sweep) == pytest.approx(18, abs=0.02)
    assert share_right(sweep, truth) == 1


@pytest.mark.parametrize("stated", [None, 13.0])
def test_data_that_are_already_dealiased_are_left_alone(stated):
    truth = wind(30, 0)
    truth[40:45, 50:60] += 35
    assert share_right(sweep_of(truth, stated), truth) == 1


def test_an_rhi_is_unfolded_from_ray_to_ray():
    elevations = np.linspace(0, 20, 60)
    truth = 4 * beam_height_arl_km(RANGES, elevations[:, None]).clip(0, 10) - 20
    sweep = sweep_of(fold(truth, 14), 14, azimuths=np.full(60, 90.0))
    moment = replace(sweep.moments[VELOCITY], elevation_deg=elevations)
    assert share_right(replace(sweep, moments={VELOCITY: moment}, mode="rhi"), truth) == 1


def test_gates_without_a_value_keep_their_state():
    values, marks = fold(wind(30, 0), 20), np.zeros((360, 200), int)
    values[5], marks[6], marks[7] = np.nan, 1, 2
    moment = dealiased(sweep_of(values, 20, marks=marks))
    for made in (moment, storm_relative(moment, 0.5, 3, 4)):
        assert list(made.coding.states[made.codes][4:8, 9]) == [Gate.VALUE, Gate.EMPTY, Gate.FOLDED, Gate.UNOBSERVED]


@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (360, 1)])
@pytest.mark.parametrize("value", [np.nan, 3.0])
def test_tiny_and_empty_sweeps(shape, value):
    sweep = sweep_of(np.full(shape, value), 20, azimuths=AZIMUTHS[: shape[0]])
    np.testing.assert_allclose(dealiased(sweep).values(), np.full(shape, value))


def test_air_that_moves_with_the_storm_is_at_rest():
    moment = dealiased(sweep_of(fold(wind(25, -15, 19.5), 20), 20, 19.5))
    assert np.abs(storm_relative(moment, 19.5, 25, -15).values()).max() < 0.02


@pytest.mark.parametrize("nyquist", [20, None])
def test_the_cache_keeps_nothing_alive(nyquist):
    volume = Volume(SITE, NOON, (sweep_of(wind(10, 0), nyquist),), "made-up")
    assert dealiased(volume.sweeps[0], volume) is dealiased(volume.sweeps[0], volume)
    alive = [weakref.ref(item) for item in (volume, volume.sweeps[0], dealiased(volume.sweeps[0], volume))]
    del volume
    gc.collect()
    assert [item() for item in alive] == [None] * 3


def test_a_sweep_without_velocity_is_refused():
    with pytest.raises(HailscopeError, match="no velocity"):
        dealiased(Sweep(0.5, NOON, {}))


@pytest.mark.filterwarnings("ignore")
def test_agrees_with_pyart_on_a_real_sweep(cases):
    import pyart

    sweep = open_volume(cases / "nexrad/ktlx_1999/KTLX19990503_235621.gz").tilts(VELOCITY)[6]
    moment, gates = sweep.moments[VELOCITY], 400
    rows = moment.rays.rows
    measured = moment.values()[rows, :gates]
    radar = pyart.testing.make_empty_ppi_radar(gates, len(rows), 1)
    radar.add_field("velocity", {"data": np.ma.masked_invalid(measured)})
    theirs = pyart.correct.dealias_region_based(radar, nyquist_vel=sweep.nyquist_ms)["data"].filled(np.nan)
    same = np.abs(dealiased(sweep).values()[rows, :gates] - theirs) < 0.1
    assert same[np.isfinite(measured)].mean() > 0.99
    assert same[np.abs(theirs - measured) > 1].mean() > 0.95
