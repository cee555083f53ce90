import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.analysis.settings import CINRAD, WSR88D
from hailscope.cells.cell import Cell, Component, PolarBox
from hailscope.environment.levels import Levels
from hailscope.hail import index
from hailscope.hail.settings import SymbolSettings
from hailscope.hail.symbols import Triangle, rounded_size_in, size_text_mm, triangle

KTLX = (3.85, 6.5, -98.6)
VECTORS = [
    (KTLX, "4.63 5.96 7.52 9.31 11.54", "60.5 60 61 56 45", 255.93, 11.54, 70, 100, ("", 1.5)),
    (KTLX, "4.08 5.45 6.92 8.58 10.72 13.15", "53.5 52.5 55 58 54 51", 179.81, 14.365, 60, 100, ("", 1.25)),
    (KTLX, "8.75 10.6", "51 38", 56.01, 9.604, 30, 100, ("", 0.75)),
    (KTLX, "1 2.5 3.5 5 6.5 8", "55 56 54 52 47 38", 12.77, 6.833, 0, 60, ("<", 0.5)),
    (KTLX, "1 3 5 7", "50 48 44 35", 0.88, None, 0, 0, ("", 0)),
    (KTLX, "2 4 6 8 10 12 14", "70 72 74 73 70 62 50", 3764.51, 14.833, 100, 100, (">", 4)),
    ((1.5, 4.2, -121), "1 2.5 4 5.5", "52 53 50 42", 19.51, 4.938, 50, 70, ("", 0.5)),
]


@pytest.mark.parametrize(("setup", "heights", "dbz", "shi", "h45", "posh", "poh", "size"), VECTORS)
def test_vectors(setup, heights, dbz, shi, h45, posh, poh, size):
    h0, h20, offset = setup
    settings = replace(WSR88D.hail, wt_offset=offset)
    profile = list(zip(map(float, heights.split()), map(float, dbz.split()), strict=True))
    found = index.profile_index(profile, h0, h20, index.warning_threshold(h0, settings), settings)
    assert found.shi == pytest.approx(shi, abs=0.006)
    assert found.h45_arl_km == pytest.approx(h45, abs=0.001)
    assert (found.posh, found.poh, rounded_size_in(found.mehs_mm, found.poh)) == (posh, poh, size)


def test_the_papers_worked_values():
    settings = CINRAD.hail
    assert [index.warning_threshold(h0, settings) for h0 in (3, 4, 2)] == [51.5, 109, 20]
    assert index.probability_of_severe_hail(109, 109, settings) == 50
    assert index.expected_size_mm(400, settings) == pytest.approx(50.8)
    assert index.shi_per_km(50, settings) == pytest.approx(0.1 * 5e-6 * (10**5) ** 0.84 * 1000)


def test_poh_at_exactly_2_925_km_differs_between_the_profiles():
    assert index.probability_of_hail(6.925 - 4, CINRAD.hail) == 60
    assert index.probability_of_hail(6.925 - 4, WSR88D.hail) == 50
    assert [index.probability_of_hail(km, WSR88D.hail) for km in (1.6, 2.93, 5.5, 5.6)] == [0, 60, 90, 100]


def test_halves_round_away_from_zero():
    assert [index.nint(value) for value in (0.5, 2.5, -2.5, 2.49)] == [1, 3, -3, 2]


def cell(profile, *, range_km=80.0, ceiling=20.0, topped=False):
    box = PolarBox(0, 1, 0, 1)
    parts = tuple(Component(i, i + 0.5, 40, 0, range_km, h, z, 1, 20, box) for i, (h, z) in enumerate(profile))
    return Cell(parts, 0, range_km, 5, 1, 30, topped, ceiling)


STORM = [(2, 55), (5, 58), (8, 56), (11, 42)]
LEVELS = Levels(4.5, 7.5)


def test_levels_are_taken_above_the_antenna_and_wt_follows_the_profile():
    china, us = (index.hail_index(cell(STORM), LEVELS, 1.5, each.hail) for each in (CINRAD, WSR88D))
    assert china.shi == us.shi == index.profile_index(STORM, 3, 6, 1, CINRAD.hail).shi
    assert (china.warning_threshold, us.warning_threshold) == (51.5, 137.75)


def test_a_radar_above_both_levels_weights_every_layer_fully():
    found = index.hail_index(cell([(1, 50), (3, 50)]), Levels(1, 3), 4.0, CINRAD.hail)
    assert found.shi == pytest.approx(4 * 0.0005 * 10**4.2)


def test_unknown_beyond_range_and_under_the_cone_of_silence():
    assert index.hail_index(cell(STORM, range_km=230.0), LEVELS, 0, CINRAD.hail).posh > 0
    assert index.hail_index(cell(STORM, range_km=230.1), LEVELS, 0, CINRAD.hail) is None
    assert index.hail_index(cell([(1, 60), (3, 60)], ceiling=3, topped=True), LEVELS, 0, CINRAD.hail) is None


@pytest.mark.parametrize(
    ("storm", "whole", "bound"),
    [
        (cell(STORM), True, False),
        (cell(STORM), False, True),
        (cell(STORM, ceiling=11, topped=True), True, True),
        (cell([*STORM, (13, 35)], ceiling=13, topped=True), True, False),
        (cell([(1, 50), (3, 45)], ceiling=6), True, True),
    ],
)
def test_lower_bounds(storm, whole, bound):
    assert index.hail_index(storm, LEVELS, 0, CINRAD.hail, whole=whole).lower_bound is bound


def test_c_band_correction_needs_both_the_option_and_the_band():
    on = replace(CINRAD.hail, c_band_correction=True)

    def shi(settings, c_band):
        return index.hail_index(cell(STORM), LEVELS, 0, settings, c_band=c_band).shi

    assert shi(on, False) == shi(CINRAD.hail, True) < shi(on, True)
    assert index.s_band_equivalent_dbz(52.9) == pytest.approx(55, abs=0.06)


@given(st.lists(st.tuples(st.floats(0.1, 3), st.floats(0, 90)), min_size=2, max_size=12), st.floats(0, 6))
def test_any_profile_gives_a_consistent_index(steps, h0):
    profile = [(sum(rise for rise, _ in steps[: i + 1]), dbz) for i, (_, dbz) in enumerate(steps)]
    found = index.profile_index(profile, h0, h0 + 3, 100, CINRAD.hail)
    assert math.isfinite(found.shi) and all(layer.shi >= 0 for layer in found.layers)
    assert 0 <= found.posh <= found.poh <= 100 and found.posh % 10 == 0
    if profile[-1][0] < h0:
        assert (found.shi, found.poh) == (0, 0)


@pytest.mark.parametrize(
    ("mm", "poh", "table"),
    [(5, 0, "0"), (5, 10, "<13"), (18, 90, "19"), (82, 100, "83"), (101.7, 100, ">102")],
)
def test_sizes_as_a_pup_prints_them(mm, poh, table):
    assert size_text_mm(mm, poh) == table


def test_triangles():
    shown = [triangle(posh, poh, SymbolSettings()) for posh, poh in ((50, 50), (30, 90), (20, 50), (0, 30), (0, 20))]
    assert shown == [Triangle(True, True), Triangle(True, False), Triangle(False, True), Triangle(False, False), None]
    assert triangle(50, 50, SymbolSettings(large_filled_posh=70)) == Triangle(True, False)
