import pytest

from hailscope.hail.area_rule import Area, Verdict, measure_level, verdict
from tests.made_up import column, together, volume_of


@pytest.mark.parametrize(
    ("posh", "area", "expected"),
    [
        (50, Area(100.1, (99, 110)), Verdict.SEVERE),
        (100, Area(100.0, (99, 110)), Verdict.POSH_ONLY),
        (40, Area(150, (150, 160)), Verdict.AREA_ONLY),
        (None, Area(150, (150, 160)), Verdict.AREA_ONLY),
        (40, Area(0, (0, 0)), Verdict.BELOW),
        (100, Area(None, None, observed=False), Verdict.NOT_OBSERVED),
        (100, Area(30, (30, 40), lower_bound=True, observed=False), Verdict.NOT_OBSERVED),
        (100, Area(130, (130, 140), lower_bound=True, observed=False), Verdict.SEVERE),
    ],
)
def test_verdicts(posh, area, expected):
    assert verdict(posh, area) == expected


def test_marginal_means_that_the_methods_straddle_the_limit():
    assert [Area(95, span).marginal(100) for span in [(90, 100), (90, 101), (100.5, 120)]] == [False, True, False]


def test_regions_attach_to_cells_inside_else_to_the_nearest_within_five_km():
    storms = together(column(0, 80, 200), column(80, 0, 50), column(-80, 0, 30))
    positions = [(-2, 80), (3, 80), (80, 8), (80, -8.6), (-80, 9), (0, 10)]
    found = measure_level(volume_of(storms, reach_km=110), 7.0, positions)
    assert [region.cells for region in found.regions] == [(0, 1), (2,), ()]
    assert [area.km2 for area in found.cells[:5]] == pytest.approx([200, 200, 50, 0, 0], rel=0.03)
    assert found.cells[5].km2 is None
    assert [area.shared for area in found.cells] == [True, True, False, False, False, False]
    low, high = found.cells[0].range_km2
    assert 190 < low <= found.cells[0].km2 <= high < 215


def test_a_core_cut_by_the_cone_of_silence_is_a_lower_bound():
    (area,) = measure_level(volume_of(column(0, 22, 150), reach_km=50), 7.0, [(0, 22)]).cells
    assert area.lower_bound
    assert 90 < area.km2 < 130
