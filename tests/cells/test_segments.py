"""The vectorised steps on one tilt, against their rules and against plain loops."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.cells.components import core_components, outlined_components
from hailscope.cells.grid import Grid, dbz_of, recombine
from hailscope.cells.median import median_filtered
from hailscope.cells.segments import find_segments
from hailscope.cells.settings import ScitSettings
from hailscope.radar.coding import encode
from hailscope.radar.volume import Moment

SCIT = ScitSettings()


def grid_of(dbz, azimuths=None, step=1.0):
    dbz = np.atleast_2d(np.array(dbz, float))
    azimuths = np.arange(len(dbz)) * step + 0.5 if azimuths is None else np.asarray(azimuths)
    return Grid(np.nan_to_num(2 * dbz + 66).astype(np.uint8), azimuths, step, 0.5)


def runs(dbz, threshold=30):
    found = [each for each in find_segments(grid_of(dbz), SCIT.thresholds_dbz, SCIT) if each.threshold_dbz == threshold]
    return [run for each in found for run in zip(each.first_bin, each.last_bin, strict=True)]


@pytest.mark.parametrize(
    ("dbz", "expected"),
    [
        ([0, 30, 30, 0], [(1, 2)]),
        ([0, 30, 0, 30], []),
        ([30, 25, 29.5, 30], [(0, 3)]),
        ([30, 30, 25, 25, 25, 30, 30], [(0, 1), (5, 6)]),
        ([30, 30, 24.5, 30, 30], [(0, 1), (3, 4)]),
        ([27, 30, 30, 27, 27], [(1, 2)]),
        ([[0, 0, 30], [30, 0, 0]], []),
    ],
)
def test_runs_and_dropouts(dbz, expected):
    assert runs(dbz) == expected


def plain_runs(row, start, stop, threshold):
    found, first, last, dropouts = [], None, None, 0
    for i in range(start, stop + 2):
        value = row[i] if i <= stop else -99
        if value >= threshold:
            first, last, dropouts = i if first is None else first, i, 0
        elif first is not None:
            dropouts += 1
            if value < threshold - 5 or dropouts > 2:
                found += [(first, last)] * (last > first)
                first = None
    return found


def plain_maximum(codes):
    windows = [[int(code) for code in codes[max(0, i - 1) : i + 2] if code] for i in range(len(codes))]
    return max([0, *(math.floor(sum(window) / len(window) + 0.5) / 2 - 33 for window in windows if window)])


def noise(seed, rays, bins):
    random = np.random.default_rng(seed)
    dbz = 40 + 18 * np.sin(np.arange(bins) / 5 + random.uniform(0, 2, (rays, 1))) + random.normal(0, 4, (rays, bins))
    return np.where(random.random(dbz.shape) < random.uniform(0, 0.55), np.nan, dbz)


@given(st.integers(0, 10**6), st.booleans())
def test_segments_agree_with_plain_loops(seed, filtering):
    grid, settings = grid_of(noise(seed, 6, 60), step=60), replace(SCIT, median_filter=filtering)
    field = dbz_of(median_filtered(grid, settings) if filtering else grid.codes)
    found = {each.threshold_dbz: each for each in find_segments(grid, SCIT.thresholds_dbz, settings)}
    spans = [(ray, 0, 59) for ray in range(6)]
    for threshold in SCIT.thresholds_dbz:
        spans = [(ray, *run) for ray, a, b in spans for run in plain_runs(field[ray], a, b, threshold)]
        if not spans:
            assert threshold not in found
            continue
        ours = found[threshold]
        assert list(zip(ours.ray, ours.first_bin, ours.last_bin, strict=True)) == spans
        assert list(ours.max_dbz) == [plain_maximum(grid.codes[ray, a : b + 1]) for ray, a, b in spans]
        weights = 0.053 * (10 ** (field / 10) / 486) ** (1 / 1.37) * (np.arange(60) + 0.5)
        assert ours.mass == pytest.approx([weights[ray, a : b + 1].sum() for ray, a, b in spans])


@pytest.mark.parametrize("seed", range(4))
def test_the_median_filter_agrees_with_plain_loops(seed):
    grid = grid_of(noise(seed, 360, 230))
    filtered = median_filtered(grid, SCIT)
    for ray in (0, 1, 180, 359):
        for i in range(230):
            n = min(360, max(1, math.floor(7 / (max(i, 3) * math.tan(math.radians(1))))))
            window = grid.codes[np.arange(ray - n // 2, ray + n // 2 + 1) % 360, max(0, i - 3) : i + 4]
            valid = sorted(window[window > 1])
            median = valid[(len(valid) - 1) // 2] if 2 * len(valid) >= window.size else 0
            assert filtered[ray, i] == (median if median >= 2 * 25 + 66 else 0)


def test_the_median_filter_does_not_reach_across_missing_radials():
    azimuths = np.r_[0.5:90, 180.5:360]
    dbz = np.where(azimuths[:, None] < 90, 60, 30) * np.ones(120)
    dbz[89] = 30
    dbz[88] = 40
    assert dbz_of(median_filtered(grid_of(dbz, azimuths), SCIT)[89, 100]) == 40


def moment_of(dbz, azimuths, gate_km, first_km=None, unobserved=None):
    codes, coding = encode(np.array(dbz, float), step=0.5, unobserved=unobserved)
    first_km = gate_km / 2 if first_km is None else first_km
    elevations = np.full(len(codes), 0.5)
    return Moment(np.asarray(azimuths), elevations, first_km, gate_km, codes.shape[1], coding, lambda: codes)


def test_super_resolution_is_averaged_in_linear_z_with_empty_gates_in_the_divisor():
    dbz = np.full((720, 16), np.nan)
    dbz[0, 0] = 60
    dbz[2:4, 4:8] = [[50], [40]]
    grid = recombine(moment_of(np.roll(dbz, 101, 0), np.roll(np.arange(0.25, 360, 0.5), 101), 0.25, 2.125))
    assert grid.codes.shape == (360, 6) and grid.azimuth_deg[:2].tolist() == [0.5, 1.5]
    assert (dbz_of(grid.codes[0, 2]), dbz_of(grid.codes[1, 3])) == (51, 47.5)
    assert np.count_nonzero(grid.codes) == 2


def test_unobserved_gates_do_not_weaken_a_bin():
    unobserved = np.tile([False, True, True, True], (360, 1))
    grid = recombine(moment_of(np.full((360, 4), 55), np.arange(0.5, 360), 0.25, unobserved=unobserved))
    assert (dbz_of(grid.codes) == 55).all()


@pytest.mark.parametrize("gate_km", [0.03, 0.15, 0.3, 0.75, 1.0, 1.5, 2.0])
def test_any_gate_size_keeps_an_echo_in_place(gate_km):
    slant = np.arange(gate_km / 2, 60, gate_km)
    dbz = np.where((slant > 30) & (slant < 42), 50, np.nan) * np.ones((360, 1))
    grid = recombine(moment_of(dbz, np.arange(0.5, 360), gate_km))
    assert np.flatnonzero(dbz_of(grid.codes[7]) == 50).tolist() == list(range(30, 42))


def patches(*boxes, azimuths=None):
    dbz = np.full((360, 200), np.nan)
    for rays, near, far, value in boxes:
        dbz[list(rays), near:far] = value
    kept = np.arange(360) if azimuths is None else np.asarray(azimuths)
    return grid_of(dbz[kept], kept + 0.5)


def test_a_component_joins_through_north():
    (found,) = core_components(patches((range(-3, 3), 95, 105, 45)), 0, SCIT)
    assert (found.threshold_dbz, found.max_dbz, found.box) == (45, 45, (357.5, 2.5, 95.5, 104.5))
    assert (found.x_km, found.y_km) == pytest.approx((0, 100), abs=0.06)
    assert found.area_km2 == pytest.approx(math.pi * (105**2 - 95**2) / 60)
    assert found.height_arl_km == pytest.approx(0.873 + 0.649, abs=0.003)


@pytest.mark.parametrize(
    ("boxes", "count"),
    [
        ([([10], 100, 150, 40)], 0),
        ([([10, 11], 100, 102, 40)], 0),
        ([([10, 11], 100, 103, 40)], 1),
        ([([10, 11], 100, 110, 40), ([12, 13], 108, 120, 40)], 1),
        ([([10, 11], 100, 110, 40), ([12, 13], 109, 120, 40)], 2),
    ],
)
def test_what_makes_a_component(boxes, count):
    assert len(core_components(patches(*boxes), 0, SCIT)) == count


def test_a_missing_radial_parts_a_component():
    grid = patches((range(10, 19), 100, 110, 40), azimuths=np.delete(np.arange(360), 14))
    assert len(core_components(grid, 0, SCIT)) == 2


def test_cores_replace_the_echo_around_them_and_outlines_keep_it():
    grid = patches((range(-10, 20), 80, 120, 36), (range(-5, -1), 90, 96, 52), (range(10, 15), 100, 110, 61))
    assert [core.threshold_dbz for core in core_components(grid, 0, SCIT)] == [60, 50]
    (whole,) = outlined_components(grid, 0, 30, SCIT)
    assert (whole.max_dbz, len(whole.outline), whole.outline[0]) == (61, 30, (0, 1, 80, 120))


def test_core_extraction_tests_the_box_not_the_outline():
    ell = [(range(10, 30), 80, 85, 36), (range(10, 13), 80, 120, 36)]
    assert [c.threshold_dbz for c in core_components(patches(*ell, (range(22, 26), 105, 112, 50)), 0, SCIT)] == [50]
    assert len(core_components(patches(*ell, (range(32, 36), 105, 112, 50)), 0, SCIT)) == 2
