import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.hail.index import nint, probability_of_severe_hail, warning_threshold
from hailscope.hail.settings import HailSettings
from hailscope.study.skill.calibrate import calibrate
from hailscope.study.skill.fitting import best_cut
from hailscope.study.skill.scores import Counts


@pytest.fixture
def fitted(tmp_path):
    def fitted(headings, rows, **options):
        path = tmp_path / "cases.csv"
        path.write_text("\n".join([headings, *(",".join(map(str, row)) for row in rows)]), "gb18030")
        return calibrate(path, **options)

    return fitted


def posh(shi, h0, settings):
    return 10 * nint(probability_of_severe_hail(shi, warning_threshold(h0, settings), settings) / 10)


@given(st.lists(st.tuples(st.integers(0, 12), st.booleans()), min_size=1, max_size=15))
def test_no_limit_beats_the_best_cut(cases):
    values, severe = (np.array(each) for each in zip(*cases, strict=True))
    best = max(Counts.of(values > limit, severe).csi or 0 for limit in range(13))
    cut = best_cut(values.astype(float), severe)
    for limit in (cut.low, cut.middle, cut.high - 0.01) if cut else (0,):
        assert (Counts.of(values > limit, severe).csi or 0) == best


def test_chinese_table_with_sizes_in_place_of_outcomes(fitted):
    rows = [("2013年3月19日 甲", 120, "100%", 3), ("2013-03-19 乙", 70, "90%", "<2"), ("20140401 丙", 20, "60%", "无")]
    result = fitted("个例,面积（km²）,强冰雹概率,实况冰雹直径（厘米）", [*rows, ("20150401 丁", 99, "90%", "")])
    assert (result.cut.low, result.cut.high, result.table.left_out, result.record()["storm_days"]) == (70, 120, 1, 2)
    assert "Too few cases" in next(result.warnings())


def test_a_day_left_out_takes_no_part_in_its_own_fit(fitted):
    rows = [("d1", 40, "no"), ("d1", 200, "yes"), ("d2", 60, "yes"), ("d2", 62, "yes"), ("d3", 30, "no")]
    result = fitted("day,area_km2,severe", rows)
    assert (result.skill["fitted"], result.skill["held_out"]) == (Counts(3, 0, 0, 2), Counts(1, 2, 0, 2))
    assert result.skill["posh_alone"] is None


def test_a_planted_reflectivity_threshold_is_adopted_only_with_enough_cases(fitted):
    at_50 = np.linspace(100, 300, 60)
    at_55 = at_50 * np.random.default_rng(0).uniform(0.1, 0.9, 60)
    rows = [(f"d{day}", a55, a55, a50, a50 > 200) for day, (a50, a55) in enumerate(zip(at_50, at_55, strict=True))]
    headings = "day,area_km2,area_55dbz_km2,area_50dbz_km2,severe"
    area = fitted(headings, rows).settings.area
    assert (area.threshold_dbz, area.limit_km2) == (50, pytest.approx(200))
    assert fitted(headings, rows[::3]).settings.area.threshold_dbz == 55
    assert fitted(headings, rows, limit_only=True).settings.area.threshold_dbz == 55


def test_a_planted_wt_line_is_recovered(fitted):
    random, planted = np.random.default_rng(0), HailSettings(wt_coefficient=100, wt_offset=-150)
    cases = list(zip(random.uniform(20, 400, 300), random.uniform(2, 5.5, 300), strict=True))
    rows = [(i // 5, 150, posh(*it, HailSettings()), *it, posh(*it, planted) >= 50) for i, it in enumerate(cases)]
    result = fitted("day,area_km2,posh,shi,wt_h0_km,severe", rows)
    hail = result.settings.hail
    assert (hail.wt_coefficient, hail.wt_offset) == (pytest.approx(100, abs=8), pytest.approx(-150, abs=30))
    assert [posh(*it, hail) >= 50 for it in cases] == [row[-1] for row in rows]
    assert any("how low" in warning for warning in result.warnings())


@pytest.mark.parametrize(
    ("headings", "rows", "words"),
    [
        ("area_km2,severe", [], "cases without"),
        ("area_km2,severe", [(50, "yes")], "cases without"),
        ("area_km2,severe", [(50, "maybe")], "yes or no"),
        ("area_km2,severe", [(-5, "yes")], "Line 2"),
        ("area_km2,severe", [(0, "yes"), (0, "no")], "No area limit"),
        ("area (ha),severe", [(50, "yes")], "km²"),
        ("name,height", [("a", 1)], "not a table of cases"),
    ],
)
def test_refusals(fitted, headings, rows, words):
    with pytest.raises(HailscopeError, match=words):
        fitted(headings, rows)
