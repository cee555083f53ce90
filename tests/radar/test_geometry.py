import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.radar import geometry
from hailscope.radar.rays import Rays


def test_beam_height_matches_the_textbook_parabola():
    assert geometry.beam_height_arl_km(200, 0.5) == pytest.approx(200 * 0.0087265 + 200**2 / (2 * 8495), abs=0.005)


@given(st.floats(1, 460), st.floats(-1, 45))
def test_a_gate_is_found_again_from_its_place(slant, elevation):
    ground, height = geometry.ground_range_km(slant, elevation), geometry.beam_height_arl_km(slant, elevation)
    assert geometry.beam_through(ground, height) == pytest.approx((elevation, slant), abs=1e-6)
    assert geometry.height_above_arl_km(ground, elevation) == pytest.approx(height, abs=1e-6)


def test_a_degree_north_of_the_equator_is_110_574_km():
    assert geometry.from_lat_lon(0, 100, 1, 100) == pytest.approx((0, 110.574), abs=0.001)
    assert geometry.to_lat_lon(0, 100, 0, 110.574) == pytest.approx((1, 100), abs=1e-5)


@given(st.floats(0, 360), st.sampled_from([0.5, 1.0, -1.0]), st.integers(0, 12), st.floats(0, 360))
def test_the_nearest_ray_is_within_half_a_step_wherever_a_sweep_starts(start, step, overlap, wanted):
    scanned = (start + step * np.arange(round(360 / abs(step)) + overlap)) % 360
    rays = Rays.of(scanned)
    (row,) = rays.nearest(np.array([wanted]))
    assert 0 <= row < round(360 / abs(step))
    assert abs(geometry.turn_deg(scanned[row], wanted)) <= abs(step) / 2 + 1e-6
    assert rays.missing_deg == 0
