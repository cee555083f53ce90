from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from hailscope.base.errors import HailscopeError
from hailscope.environment.levels import Levels, level_warnings, levels_of
from hailscope.environment.nearest import nearest, ranked
from hailscope.environment.sounding import NAN, Profile, Reading, Sounding
from hailscope.radar.site import Site
from tests.made_up_soundings import TIME

SITE = Site("Z9200", lat=23.0, lon=113.0, antenna_m=180)


def ascent(*points, **details):
    return Sounding(Profile.of([Reading(height_msl_km=z, temperature_c=t) for z, t in points]), **details)


def summer(**details):
    return ascent((0, 30), (3, 12), (6, -6), (9, -24), **details)


def test_levels_are_linear_in_height_and_say_where_they_came_from():
    levels = levels_of(summer(station="59280", time=TIME, lat=23.7, lon=113.1))
    assert (levels.h0_msl_km, levels.h20_msl_km) == pytest.approx((5, 25 / 3))
    assert replace(levels, h0_msl_km=5, h20_msl_km=8) == Levels(5, 8, "sounding", "59280", TIME, 23.7, 113.1)


def test_the_highest_crossing_counts_but_not_the_stratosphere():
    levels = levels_of(ascent((0, 1), (0.5, -2), (1, 4), (2, -4), (5, -28), (12, -55), (40, 3), (55, -25)))
    assert (levels.h0_msl_km, levels.h20_msl_km) == pytest.approx((1.5, 4))


def test_a_wholly_frozen_sounding_has_its_zero_at_the_ground_and_says_so():
    levels = levels_of(ascent((0.8, -5), (2.8, -25)))
    assert (levels.h0_msl_km, levels.h20_msl_km) == pytest.approx((0.8, 2.3))
    assert "below freezing" in level_warnings(levels, SITE, TIME)[0]


@pytest.mark.parametrize(
    ("sounding", "cause"),
    [
        (ascent((0, 30), (7, -12)), "stops short of −20 °C: it ends at 7.00 km and -12.0 °C"),
        (ascent((0, 30), (3, 12)), "stops short"),
        (ascent((0, -25), (3, -40)), "already below"),
        (ascent((6, -5), (9, -25), starts_at_ground=False), "starts above the 0 °C level"),
        (ascent((0, 20), (4, 1), (4.5, -25), (9, -40)), "faulty"),
        (ascent((0, 30)), "fewer than two"),
        (ascent(), "fewer than two"),
    ],
)
def test_no_level_is_extrapolated(sounding, cause):
    with pytest.raises(HailscopeError, match=cause):
        levels_of(sounding)


@pytest.mark.parametrize("fault", [[(6.9, -11.4), (7, 12), (7.1, -12.6)], [(11, 40), (11.1, 50), (11.2, -40)]])
def test_a_lost_sign_or_a_failed_sensor_makes_no_crossing(fault):
    levels = levels_of(ascent((0, 30), (3, 12), (6, -6), (9, -24), *fault))
    assert (levels.h0_msl_km, levels.h20_msl_km) == pytest.approx((5, 25 / 3))


def test_a_wide_gap_is_noted():
    assert "gap of 9.0 km" in levels_of(ascent((0, 30), (9, -24))).notes[0]


def test_a_missing_height_is_linear_in_log_pressure_or_hypsometric_beyond_the_ends():
    rows = [Reading(800, 2, 0), Reading(400, NAN, 0), Reading(200, 12), Reading(1000, 9999, 0)]
    below = 2 - 287.05 * 273.15 / 9806.65 * np.log(1000 / 800)
    assert Profile.of(rows).height_msl_km == pytest.approx([below, 2, 7], abs=0.001)


def test_repeats_are_joined_and_buried_levels_dropped():
    rows = [Reading(1000, 0.1, 30), Reading(850, 1.5, 20), Reading(850, 1.5, wind_from_deg=90, wind_ms=4)]
    profile = Profile.of(rows, ground_msl_km=1.5)
    assert (list(profile.temperature_c), list(profile.wind_ms)) == ([20], [4])


def test_old_far_and_unplaced_levels_are_warned_of():
    levels = levels_of(summer(time=TIME, lat=23.7, lon=113.0))
    assert level_warnings(levels, SITE, TIME + timedelta(hours=12)) == ()
    assert "12.5 hours" in level_warnings(levels, SITE, TIME - timedelta(hours=12.5))[0]
    assert "556 km" in level_warnings(replace(levels, lat=28.0), SITE, TIME)[0]
    assert level_warnings(levels, Site(), TIME) == ()
    no_time, no_place = level_warnings(levels_of(summer()), SITE, TIME)
    assert "time" in no_time
    assert "position" in no_place
    assert level_warnings(Levels(4, 7), SITE, TIME) == ()


def test_ranking_weighs_place_and_time_and_puts_useless_ascents_last():
    here = {"lat": 23.0, "lon": 113.0}
    order = [
        summer(time=TIME - timedelta(hours=2), **here),
        summer(time=TIME, lat=24.0, lon=113.0),
        summer(time=TIME + timedelta(hours=10), **here),
        summer(time=TIME),
        summer(),
        summer(time=TIME, lat=40.0, lon=113.0),
        ascent((0, 30), (3, 12), time=TIME, **here),
    ]
    assert ranked(reversed(order), 23.0, 113.0, TIME) == order
    assert nearest(order, None, None, None) is order[2]
    with pytest.raises(HailscopeError):
        nearest([], 23.0, 113.0, TIME)


@pytest.mark.parametrize(("h0", "h20", "cause"), [(4200, 7100, "metres"), (7.1, 4.2, "above"), (NAN, 7, "troposphere")])
def test_typed_levels_are_checked(h0, h20, cause):
    with pytest.raises(HailscopeError, match=cause):
        Levels(h0, h20)
