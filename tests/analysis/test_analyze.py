import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope import HailscopeError, Levels, Site, analyze
from hailscope.analysis.analyze import assess, find_cells
from hailscope.analysis.rows import COLUMNS, area_text, table_rows
from hailscope.analysis.settings import CINRAD, WSR88D
from hailscope.analysis.tracking import track
from hailscope.hail.area_rule import Area, Verdict
from tests.made_up import NOON, SITE, VCP21, column, together, volume_of

LEVELS = Levels(4.0, 7.0)


def scan(*storms, **options):
    return volume_of(together(*storms), **{"gate_km": 0.5, "reach_km": 100, **options})


def texts(analysis):
    return [{column.name: column.entry(row).text for column in COLUMNS} for row in table_rows(analysis)]


@pytest.fixture(scope="module")
def pair():
    return scan(column(0, 60, 50, peak_dbz=70), column(-50, -20, 150, top_km=10))


def test_the_eight_cases_of_table_3_get_the_papers_verdicts():
    areas = (184.9, 100.5, 121.4, 68.3, 44.7, 3.9, 75.4, 38.5)
    for km2, severe in zip(areas, [True] * 3 + [False] * 5, strict=True):

        def storm(x, y, height, km2=km2):
            dbz = 55 + 2 * (np.sqrt(km2 / np.pi) - np.hypot(x - 30, y - 30))
            return np.where(height < 14, dbz, np.nan)

        (cell,) = analyze(scan(storm, gate_km=0.25, reach_km=70, azimuths=np.arange(0.25, 360, 0.5)), LEVELS).cells
        assert cell.hail.posh >= 50 and cell.area.km2 == pytest.approx(km2, abs=0.5)
        assert cell.verdict == (Verdict.SEVERE if severe else Verdict.POSH_ONLY)


def test_severe_rows_come_first_and_the_result_is_light(pair):
    analysis = analyze(pair, LEVELS)
    assert [(row["id"], row["position"], row["verdict"]) for row in texts(analysis)] == [
        ("B0", "248°/54", "Severe hail indicated"),
        ("A0", "000°/60", "POSH high, area criterion not met"),
    ]
    assert [region.cell_ids for region in analysis.regions] == [("B0",), ("A0",)]
    assert analysis.worst_verdict is Verdict.SEVERE and analysis.warnings == ()
    stored = pickle.dumps(analysis)
    assert pickle.loads(stored) == analysis and len(stored) < 10_000 and b"numpy" not in stored


def test_without_levels_there_are_cells_and_no_verdicts(pair):
    analysis = analyze(replace(pair, site=Site()), None)
    assert [(cell.hail, cell.area, cell.verdict) for cell in analysis.cells] == [(None, None, None)] * 2
    assert analysis.worst_verdict is None
    assert {texts(analysis)[0][name] for name in ("posh", "area", "top")} == {"—"}
    with pytest.raises(HailscopeError, match="antenna"):
        analyze(replace(pair, site=Site()), LEVELS)


def test_found_cells_serve_other_levels_but_not_other_scit_settings(pair):
    found = find_cells(pair, CINRAD)
    assert assess(pair, found, Levels(5, 12), CINRAD).cells[0].cell is found.cells[0]
    assert assess(pair, found, LEVELS, WSR88D) == analyze(pair, LEVELS, WSR88D)


def test_a_single_sweep_and_an_rhi_say_why_they_have_no_cells(pair):
    for sweeps, reason in ((pair.sweeps[:1], "single sweep"), ((replace(pair.sweeps[0], mode="rhi"),), "RHI")):
        analysis = analyze(replace(pair, sweeps=sweeps), LEVELS)
        assert (analysis.cells, analysis.worst_verdict) == ((), None) and reason in analysis.warnings[0]


def test_missing_tilts_never_give_a_confident_low_answer(pair):
    low, higher = (texts(analyze(replace(pair, sweeps=pair.sweeps[:n]), LEVELS))[0] for n in (3, 6))
    assert (low["posh"], low["mehs"], low["area"]) == ("—", "—", "not observed")
    assert higher["posh"].startswith("≥") and higher["verdict"] == "−20 °C level not observed"
    clear = scan(lambda x, y, height: x * np.nan, elevations=VCP21[:2], complete=False)
    assert analyze(clear, LEVELS).worst_verdict is Verdict.NOT_OBSERVED


def test_a_region_with_no_cell_gets_a_row_and_a_verdict(pair):
    blind = replace(CINRAD, scit=replace(CINRAD.scit, thresholds_dbz=(74, 75, 76, 77, 78, 79, 80)))
    rows = texts(analyze(pair, LEVELS, blind))
    assert [(row["id"], row["posh"], row["verdict"]) for row in rows] == [
        ("#1", "—", "Area criterion met"),
        ("#2", "—", "Area below limit, POSH unknown"),
    ]


def test_c_band(pair):
    c_band = replace(pair, site=replace(SITE, band="C"))
    plain = analyze(c_band, LEVELS)
    assert "S-band limit" in plain.cells[0].notes[-1] and not plain.c_band_corrected
    area, hail = replace(CINRAD.area, local_limit=True, use_posh=False), replace(CINRAD.hail, c_band_correction=True)
    local = analyze(c_band, LEVELS, replace(CINRAD, area=area, hail=hail))
    assert local.c_band_corrected and ["corrected" in warning for warning in local.warnings] == [True]
    assert local.worst_verdict is Verdict.AREA_ONLY and local.cells[0].hail.shi > plain.cells[0].hail.shi
    assert not analyze(pair, LEVELS, local.settings).c_band_corrected


def test_an_area_never_prints_on_the_wrong_side_of_the_limit():
    assert [area_text(Area(km2, None), 100) for km2 in (100.02, 100, 0.01, 0)] == ["100.1", "100.0", "0.1", "0.0"]
    assert area_text(Area(40, None, lower_bound=True), 100) == "≥40.0"


def tracked(analyses):
    state = {}
    for analysis in analyses:
        state, analysis = track(state, analysis)
        yield analysis


def test_tracking_renames_cells_and_regions_and_keeps_radars_apart(pair):
    later = scan(column(3.6, 60, 50, top_km=9), column(-46.4, -20, 150), time=NOON + timedelta(minutes=6))
    elsewhere = replace(later, site=replace(SITE, code="Z9998"), time=NOON + timedelta(minutes=3))
    analyses = list(tracked(analyze(volume, LEVELS) for volume in (pair, elsewhere, later)))
    assert [cell.u_ms for cell in analyses[1].cells] == [None, None]
    assert [(cell.id, round(cell.u_ms)) for cell in analyses[2].cells] == [("B0", 10), ("A0", 10)]
    assert [region.cell_ids for region in analyses[2].regions] == [("B0",), ("A0",)]
    assert list(tracked(analyses)) == analyses


@given(
    st.lists(st.sampled_from([-2, -0.5, 0, 0.5, 1.5, 10, 45, 89.9, 90]), min_size=1, max_size=4),
    st.sampled_from([[7.0], [0, 180], np.arange(350, 370, 0.1), np.arange(0, 400, 3), np.arange(90, 0, -1)]),
    st.sampled_from([(0.1, 0.1), (0.25, 3), (1, 40), (5, 600)]),
    st.sampled_from([CINRAD, WSR88D]),
    st.sampled_from([-30.0, 62.0, 300.0]),
)
def test_any_scan_gives_finite_figures(elevations, azimuths, gates, settings, dbz):
    options = {"elevations": elevations, "azimuths": azimuths, "gate_km": gates[0], "reach_km": gates[1]}
    analysis = analyze(volume_of(lambda x, y, height: dbz, **options), LEVELS, settings)
    assert not {"nan", "inf"} & {text for row in texts(analysis) for text in row.values()}
    assert all(report.cell.vil >= 0 and report.cell.range_km <= gates[1] for report in analysis.cells)
