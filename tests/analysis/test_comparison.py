from dataclasses import replace
from datetime import timedelta

import pytest

from hailscope import HailscopeError, Levels, Site, analyze
from hailscope.analysis.comparison import compare
from hailscope.formats.official.model import OfficialCell, OfficialProduct
from tests.made_up import NOON, SITE, column, together, volume_of

CELLS = (OfficialCell("X1", 3, 60, 100, 80, 101.6, ">"), OfficialCell("Y1", 0, 61, 100, 80, 101.6, ">"))
PRODUCT = OfficialProduct("hail_index", SITE, NOON, CELLS, h0_msl_km=3.2, h20_msl_km=6.1)


@pytest.fixture(scope="module")
def analysis():
    return analyze(volume_of(together(column(0, 60, 150), column(50, 0, 9)), gate_km=1, reach_km=80), Levels(4, 7))


def test_the_nearest_cells_pair_up_and_the_rest_are_listed(analysis):
    comparison = compare(analysis, PRODUCT)
    rows = [comparison.texts(pair) for pair in comparison.pairs]
    assert [row[:2] for row in rows] == [["X1", "—"], ["Y1", "A0"], ["—", "B0"]]
    assert rows[1][3:5] == ["80 / 100 (+20)", "100 / 100"] and rows[0][5] == ">102 / —"
    assert "3.20 km" in comparison.notes[0] and len(comparison.titles()) == len(rows[0])


@pytest.mark.parametrize(
    "change",
    [
        {"time": NOON + timedelta(minutes=6)},
        {"site": replace(SITE, lat=31.0)},
        {"site": Site("Z9200")},
        {"site": Site()},
        {"kind": "tvs"},
    ],
)
def test_another_radar_time_or_kind_is_refused(analysis, change):
    with pytest.raises(HailscopeError):
        compare(analysis, replace(PRODUCT, **change))
