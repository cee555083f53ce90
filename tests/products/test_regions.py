import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hailscope.products.field import PolarField, ppi_field
from hailscope.products.regions import find_regions
from hailscope.radar.coding import Coding, Gate
from tests.made_up import column, volume_of


def field_of(mask):
    rows, columns = mask.shape
    edges = np.linspace(0, 360, rows + 1), np.arange(columns + 1.0)
    return PolarField(*edges, mask.astype(np.uint8), Coding.linear(60, 0))


def flood_areas(mask):
    left, areas = set(map(tuple, np.argwhere(mask))), []
    while left:
        queue, area = [left.pop()], 0.0
        while queue:
            row, col = queue.pop()
            area += np.pi * (2 * col + 1) / len(mask)
            beside = {((row + i) % len(mask), col + j) for i in (-1, 0, 1) for j in (-1, 0, 1)} & left
            left -= beside
            queue += beside
        areas.append(area)
    return sorted(areas, reverse=True)


@given(arrays(bool, (12, 9), elements=st.sampled_from([False, False, True]), fill=st.nothing()))
def test_regions_agree_with_a_flood_fill_round_the_circle(mask):
    found = find_regions(field_of(mask), 55)
    assert [region.area_km2 for region in found.regions] == pytest.approx(flood_areas(mask))


def test_a_ppi_region_has_its_ground_area_and_a_closed_outline():
    (sweep,) = volume_of(column(0, 40, 150, top_km=30), elevations=[19.5], reach_km=60).sweeps
    found = find_regions(ppi_field(sweep.moments["DBZH"], 19.5), 55)
    assert found.regions[0].area_km2 == pytest.approx(150, rel=0.02)
    assert (found.index_at(0, 40), found.index_at(0, 20)) == (0, None)
    ends = found.outline_km(0).reshape(-1, 2)
    assert np.hypot(ends[:, 0], ends[:, 1] - 40) == pytest.approx(np.sqrt(150 / np.pi), abs=0.7)
    assert set(np.unique(ends.round(6) + 0.0, axis=0, return_counts=True)[1]) <= {2, 4}


def test_a_ppi_leaves_missing_radials_unobserved_and_drops_the_overlap():
    azimuths = np.delete(np.arange(200.5, 566), np.s_[150:170]) % 360
    (sweep,) = volume_of(lambda x, y, h: 30 + 0 * x, elevations=[0.5], azimuths=azimuths, reach_km=50).sweeps
    field = ppi_field(sweep.moments["DBZH"], 0.5)
    assert field.read(0, 30) == (Gate.UNOBSERVED, None)
    assert field.read(0, -30) == (Gate.VALUE, 30)
    assert find_regions(field, 20).regions[0].area_km2 == pytest.approx(np.pi * 50**2 * 340 / 360, rel=0.002)
