from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hailscope.analysis.analyze import analyze
from hailscope.hail.area_rule import Verdict
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, VELOCITY, WIDTH, ZDR
from hailscope.study.storms.beam import CALM, Wind
from hailscope.study.storms.fields import reach_km, true_area_km2, true_dbz
from hailscope.study.storms.nuisances import Clutter, Spoke, Stratiform
from hailscope.study.storms.scanner import LEVELS, SITE, TIME, Pattern, scan
from hailscope.study.storms.storm import Storm, heavy_rain, pulse_storm, supercell
from hailscope.study.storms.table3 import TABLE_3, case_volume

WEST = Storm(-70.0, 0.0, 120.0)


def tilt(weather, elevation_deg, **options):
    """One sweep's moments as rays by gates: ray n is at n + 0.5°, and there are four gates a kilometre."""
    options = {"noise": 0, "wind": CALM, **options}
    (sweep,) = scan(weather, pattern=Pattern("one", (elevation_deg,), 1), **options).sweeps
    return {name: moment.values() for name, moment in sweep.moments.items()}


@settings(max_examples=12, deadline=None)
@given(st.sampled_from([supercell, pulse_storm, heavy_rain]), st.floats(3, 600), st.floats(3, 10), st.integers(0, 9999))
def test_a_storm_has_the_area_asked_for_and_stays_within_its_reach(make, area_km2, level, seed):
    storm = make(0.0, 0.0, area_km2=area_km2, level_arl_km=level, seed=seed)
    assert true_area_km2(storm, level) == pytest.approx(area_km2, rel=0.01, abs=0.15)
    turn, reach = np.radians(np.arange(360)), reach_km(storm)
    assert true_dbz(storm, reach * np.sin(turn), reach * np.cos(turn), np.arange(16)[:, None]).max() < -10


def test_peak_and_top_are_as_given():
    assert true_dbz(WEST, -70.0, 0.0, np.arange(0, 16, 0.1)).max() == pytest.approx(65)
    assert true_dbz(WEST, -70.0, 0.0, 14.0) == pytest.approx(18)


def test_a_storm_moves_grows_and_dies():
    storm = supercell(0.0, 50.0, u_ms=10, v_ms=-5, mature=TIME, life_min=80)
    stages = [storm.at(TIME + timedelta(minutes=minutes)) for minutes in (-41, -36, -20, 0, 10, 41)]
    assert stages[0] is stages[-1] is None
    assert 0 == true_area_km2(stages[1], 7) < stages[2].area_km2 < stages[4].area_km2 < stages[3].area_km2 == 160
    assert (stages[4].x_km, stages[4].y_km) == (6, 47)


@pytest.mark.parametrize(
    ("make", "verdict"), [(supercell, Verdict.SEVERE), (pulse_storm, Verdict.SEVERE), (heavy_rain, Verdict.POSH_ONLY)]
)
def test_each_kind_gets_the_verdict_it_is_built_for(make, verdict):
    storm = make(-60.0, 35.0)
    volume = scan(storm)
    (cell,) = analyze(volume, LEVELS).cells
    assert volume.simulated
    assert cell.verdict == verdict
    assert cell.area.km2 == pytest.approx(storm.area_km2, rel=0.1)


@pytest.mark.parametrize("case", TABLE_3, ids=lambda case: case.name)
def test_the_storms_of_table_3_measure_as_in_the_paper(case):
    (cell,) = analyze(case_volume(case), LEVELS).cells
    assert cell.area.km2 == pytest.approx(case.area_km2, abs=0.1)
    assert cell.hail.posh == case.posh
    assert cell.verdict == (Verdict.SEVERE if case.severe else Verdict.POSH_ONLY)


def test_table_3_is_the_papers(cases):
    rows = [line.split(",") for line in (cases / "zhou2015_table3.csv").read_text().splitlines()[1:]]
    assert [(row[0], float(row[1]), int(row[3]), row[5] == "yes") for row in rows] == [
        (case.name, case.area_km2, case.posh, case.severe) for case in TABLE_3
    ]


@pytest.mark.parametrize(("lat", "speed", "sign"), [(30, 25, 1), (-30, 25, -1), (30, -25, -1)])
def test_a_northern_cyclone_is_outbound_on_its_clockwise_side(lat, speed, sign):
    velocity = tilt(replace(WEST, mesocyclone_ms=speed), 1.5, site=replace(SITE, lat=lat))[VELOCITY]
    assert velocity[[267, 272], 280] * sign == pytest.approx([-21, 21], abs=3)


def test_a_tvs_adds_shear_between_neighbouring_rays():
    plain, tornadic = (tilt(replace(WEST, tvs_ms=speed), 0.5)[VELOCITY] for speed in (0, 45))
    assert np.nanmax(np.abs(plain)) == 0
    assert tornadic[270, 280] - tornadic[269, 280] > 40


def test_the_summit_is_inbound_on_its_near_side():
    velocity = tilt(replace(WEST, divergence_ms=50), 9.0)[VELOCITY][270]
    assert np.nanargmin(velocity) < np.nanargmax(velocity)
    assert np.nanmax(velocity) - np.nanmin(velocity) == pytest.approx(50, abs=3)


@pytest.mark.parametrize(("switch", "elevation_deg"), [("overhang", 0.5), ("bwer", 3.35)])
def test_weak_echo_lies_under_the_core_only_when_switched_on(switch, elevation_deg):
    weak, plain = (tilt(replace(WEST, **{switch: on}), elevation_deg)[REFLECTIVITY][270, 280] for on in (True, False))
    assert weak < 30 < 60 < plain


def test_the_top_of_the_beam_sees_an_overhang_that_its_axis_misses():
    dbz = tilt(supercell(-60.6, 35.0, spike=False), 2.4)[REFLECTIVITY]
    beside_nothing = np.isnan(dbz[:, 1:]) & ~np.isnan(dbz[:, :-1])
    assert dbz[:, :-1][beside_nothing].max() < 10


def test_the_spike_lies_behind_the_core_with_its_own_character():
    spiked, plain = (tilt(replace(WEST, spike=on), 3.35) for on in (True, False))
    rays, gates = np.nonzero(np.isfinite(spiked[REFLECTIVITY]) & np.isnan(plain[REFLECTIVITY]))
    assert rays.size > 200
    assert gates.min() > 300
    assert np.abs(rays - 269.5).max() < 6
    assert spiked[REFLECTIVITY][rays, gates].max() < 25
    assert spiked[CORRELATION][rays, gates].max() < 0.8
    assert spiked[WIDTH][rays, gates].min() > 8


def test_hail_is_round_and_big_drops_are_flat():
    hail, rain = (tilt(replace(WEST, hail=on), 0.5)[ZDR][270, 280] for on in (True, False))
    assert hail < 0.5 < 3 < rain


def test_wind_is_aliased_into_the_nyquist_interval():
    westerly = Wind((40.0, 0.0), (40.0, 0.0))
    assert tilt(WEST, 0.5, wind=westerly)[VELOCITY][270, 280] == -40
    assert tilt(WEST, 0.5, wind=westerly, nyquist_ms=27)[VELOCITY][270, 280] == 14


def test_noise_follows_the_seed_and_calibration_shifts_reflectivity():
    first, again, other = (tilt(WEST, 0.5, noise=1, seed=seed)[REFLECTIVITY] for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert np.nanstd(first - other) == pytest.approx(2**0.5, rel=0.1)
    high = tilt(WEST, 0.5, noise=1, seed=1, calibration_db=1, dual_pol=False)
    assert set(high) == {REFLECTIVITY, VELOCITY, WIDTH}
    assert np.nanmean(high[REFLECTIVITY] - first) == pytest.approx(1, abs=0.01)


def test_the_beam_averages_in_linear_z():
    # Snow fades by 6 dB/km, and a Gaussian average of exp(−k·h) exceeds its central value by exp(k²σ²/2).
    dbz = tilt(Stratiform(bright_band_db=0, melting_arl_km=1), 2.4, beam_width_deg=2.0)[REFLECTIVITY]
    pencil = tilt(Stratiform(bright_band_db=0, melting_arl_km=1), 2.4, beam_width_deg=0.01)[REFLECTIVITY]
    sigma_km, k = 100 * np.radians(2.0) / 3.33, 0.6 * np.log(10)
    assert np.mean(dbz[:, 400] - pencil[:, 400]) == pytest.approx(
        10 * np.log10(np.exp((k * sigma_km) ** 2 / 2)), abs=0.2
    )


def test_nuisances_look_like_themselves():
    clutter = tilt(Clutter(), 0.5)
    assert np.nanmax(clutter[REFLECTIVITY]) > 65
    assert np.nanmax(np.abs(clutter[VELOCITY])) == 0
    assert np.nanmax(tilt(Clutter(), 2.4)[REFLECTIVITY]) < 30
    assert np.flatnonzero(np.isfinite(tilt(Spoke(120), 0.5)[REFLECTIVITY]).any(axis=1)).tolist() == [119, 120]
    brightest = np.argmax(tilt(Stratiform(), 9.9)[REFLECTIVITY][:, :150].mean(axis=0))
    assert beam_height_arl_km(brightest / 4, 9.9) == pytest.approx(3.65, abs=0.15)


def test_an_empty_sky_is_observed_and_empty():
    assert analyze(scan([]), LEVELS).worst_verdict == Verdict.BELOW
