import numpy as np
import pytest

from hailscope.environment.indices import cape_j_kg, shear_0_6km_ms
from hailscope.environment.sounding import Profile, Reading, Sounding
from hailscope.environment.summary import summarise
from hailscope.environment.wet_bulb import wet_bulb_c, wet_bulb_height_msl_km
from hailscope.formats.soundings.read import read_soundings


def air(*, top_km=16, surface_c=30, lapse=7, depression=6, **details):
    heights = np.arange(0, top_km + 0.1, 0.5)
    temperature = surface_c - lapse * np.minimum(heights, 12)
    levels = zip(1000 * np.exp(-heights / 7.5), heights, temperature, temperature - depression, strict=True)
    return Sounding(Profile.of([Reading(*level, 270, 3 * level[1]) for level in levels]), **details)


def test_wet_bulb_agrees_with_metpy():
    from metpy.calc import wet_bulb_temperature
    from metpy.units import units

    profile = air(top_km=8, depression=10).profile
    expected = wet_bulb_temperature(
        profile.pressure_hpa * units.hPa, profile.temperature_c * units.degC, profile.dewpoint_c * units.degC
    )
    assert wet_bulb_c(profile) == pytest.approx(expected.magnitude, abs=0.3)


def test_wet_bulb_zero_is_the_freezing_level_when_saturated_and_lower_when_dry():
    assert wet_bulb_height_msl_km(air(depression=0)) == pytest.approx(30 / 7)
    assert wet_bulb_height_msl_km(air(depression=0), -25) == pytest.approx(55 / 7)
    assert wet_bulb_height_msl_km(air(depression=20)) < 30 / 7 - 0.7


def test_shear_is_a_vector_difference_from_the_ground():
    winds = [Reading(900, 1, 20, 10, 180, 6), Reading(500, 5, -5, -9, 270, 4), Reading(300, 9, -30, -40, 270, 12)]
    assert shear_0_6km_ms(Sounding(Profile.of(winds))) == pytest.approx(10)
    assert shear_0_6km_ms(air(top_km=5.5)) is None


def test_cape_is_zero_when_stable_and_unknown_when_the_sounding_ends_too_low():
    assert cape_j_kg(air(lapse=3, depression=20)) == 0
    assert cape_j_kg(air()) > 2000
    assert cape_j_kg(air(top_km=9)) is None
    assert cape_j_kg(air(starts_at_ground=False)) is None


def test_a_plain_profile_gives_the_levels_and_nothing_else():
    summary = summarise(Sounding(Profile.of([Reading(height_msl_km=z, temperature_c=30 - 6 * z) for z in range(10)])))
    assert summary.h0_msl_km == 5
    assert (summary.wet_bulb_zero_msl_km, summary.cape_j_kg, summary.shear_0_6km_ms) == (None, None, None)


def test_cape_is_near_what_the_storm_prediction_center_printed(cases):
    (sounding,) = read_soundings(cases / "level3/ktlx_2013/13052100.OUN")
    assert cape_j_kg(sounding) == pytest.approx(4946, rel=0.05)
