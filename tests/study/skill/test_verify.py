"""Tables of cells written by hand, whose scores can be counted on the fingers."""

import csv
from datetime import UTC, datetime, timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.export.records import iso_time
from hailscope.radar.geometry import to_lat_lon
from hailscope.study.batch.table import write_cells
from hailscope.study.skill.calibrate import calibrate
from hailscope.study.skill.matching import Rules
from hailscope.study.skill.scores import Counts, resamples
from hailscope.study.skill.verify import verify, write_matched

START = datetime(2024, 6, 1, 7, tzinfo=UTC)
DAY = 1440
RADAR = {"radar": "Z1", "radar_lat": 30.0, "radar_lon": 114.0, "reach_km": 150, "area_limit_km2": 100, "posh_limit": 50}


def cell(track, minute, x_km, posh=90, area_km2=150, **more):
    place = {"x_km": x_km, "y_km": 0, "range_km": abs(x_km)}
    time = iso_time(START + timedelta(minutes=minute))
    return {**RADAR, "time": time, "id": track, "track": track, **place, "posh": posh, "area_km2": area_km2, **more}


def empty(minute):
    return {**RADAR, "time": iso_time(START + timedelta(minutes=minute))}


@pytest.fixture
def scored(tmp_path):
    def scored(rows, reports, **rules):
        write_cells(tmp_path / "cells.csv", rows, evidence=any("evidence_tbss_state" in row for row in rows))
        lines = ["time,lat,lon,size_mm"]
        for minute, x_km, size in reports:
            lat, lon = to_lat_lon(30, 114, x_km, 0)
            lines.append(f"{iso_time(START + timedelta(minutes=minute))},{lat},{lon},{size}")
        (tmp_path / "reports.csv").write_text("\n".join(lines))
        return verify(tmp_path / "cells.csv", [tmp_path / "reports.csv"], Rules(**rules))

    return scored


def test_scores_and_lead_times(scored):
    rows = [cell("hit", 0, 50, area_km2=40), cell("hit", 6, 50), cell("rain", 0, -50, area_km2=30)]
    rows += [cell("missed", 0, 100, posh=20, area_km2=0), cell("quiet", 0, -100, posh=0, area_km2=0)]
    result = scored(rows, [(16, 52, 20), (18, 52, 40), (10, -50, 19), (10, 100, 25)])
    posh, both = result.scores["posh"], result.scores["posh_and_area"]
    assert (posh.counts, posh.lead_min) == (Counts(1, 1, 1, 1), 16)
    assert (posh.counts.pod, posh.counts.far, posh.counts.csi) == (0.5, 0.5, 1 / 3)
    assert (both.counts, both.lead_min, both.intervals["csi"]) == (Counts(1, 1, 0, 2), 10, None)
    assert "not proof of no hail" in next(result.notes())


def test_what_the_radar_could_not_see_is_set_aside_and_what_it_could_is_one_miss(scored):
    reports = [(5, 50, 30), (9, 53, 30), (5, 160, 30), (21, -50, 30), (-6, -50, 30), (5, -90, 10)]
    result = scored([empty(0), cell("far", 0, 170)], reports)
    assert result.fates == {"matched": 0, "no_cell": 3, "outside_range": 1, "outside_times": 2, "no_time": 0}
    assert result.scores["posh"].counts == Counts(0, 1, 0, 0)


def test_a_report_goes_to_one_track_and_follows_its_motion(scored):
    rows = [cell("moving", 0, 30, u_ms=20, v_ms=0), cell("beside", 0, 56, area_km2=140)]
    assert {case.name: case.severe for case in scored(rows, [(15, 48, 30)]).cases} == {"moving": True, "beside": False}
    assert [case.name for case in scored(rows, [(15, 48, 30)], reported_only=True).cases] == ["moving"]


def test_cells_in_one_region_are_one_storm(scored):
    rows = [cell("core", 0, 50, area_shared=True), cell("flank", 0, 58, posh=10, area_shared=True)]
    assert scored(rows, [(5, 62, 30)]).scores["area"].counts == Counts(1, 0, 0, 0)


def test_a_criterion_met_after_the_hail_or_in_different_volumes_warned_of_nothing(scored):
    rows = [cell("A", 0, 50, area_km2=40), cell("A", 6, 50, posh=30), cell("A", 18, 50)]
    scores = scored(rows, [(8, 50, 30)]).scores
    assert [scores[name].counts.hits for name in ("posh", "area", "posh_and_area")] == [1, 1, 0]


def test_unknown_is_not_no(scored):
    rows = [cell("blind", 0, 10, area_km2=None, verdict="not_observed", evidence_tbss_state="unknown")]
    rows += [cell("seen", 0, 60, evidence_tbss_state="absent"), cell("unsized", 0, -60)]
    result = scored(rows, [(5, 10, 30), (5, 60, 30), (5, -60, "")])
    assert (result.scores["area"].counts, result.scores["area"].unknown) == (Counts(1, 0, 0, 0), 1)
    assert (result.scores["tbss"].counts, result.scores["tbss"].unknown) == (Counts(0, 1, 0, 0), 1)


def test_whole_days_are_resampled():
    days = ["a", "a", "a", "b", "c"]
    draws = [each.tolist() for each in resamples(days, 1)]
    assert draws == [each.tolist() for each in resamples(days, 1)]
    assert all(each.count(0) == each.count(1) == each.count(2) for each in draws)
    assert sum(3 not in each for each in draws) / len(draws) == pytest.approx((2 / 3) ** 3, abs=0.05)


def test_the_matched_table_calibrates_to_the_same_counts(scored, tmp_path):
    rows = [cell(f"=T{day}", day * DAY, 50, area_km2=area) for day, area in enumerate((30, 60, 90, 140))]
    rows += [cell("low", 0, -50, posh=10, area_km2=300), empty(4 * DAY)]
    result = scored(rows, [(day * DAY + 5, 50, 30) for day in (2, 3, 4)])
    path = tmp_path / "matched.csv"
    write_matched(result, path)
    assert next(csv.DictReader(path.read_text("utf-8-sig").splitlines()))["case"] == "'=T0"
    fitted = calibrate(path)
    assert fitted.skill["before"] == result.scores["posh_and_area"].counts == Counts(1, 2, 0, 3)
    assert (fitted.cut.low, fitted.cut.high, fitted.skill["fitted"]) == (60, 90, Counts(2, 1, 0, 3))
    with pytest.raises(HailscopeError, match="replaces no other"):
        write_matched(result, tmp_path / "reports.csv")
    with pytest.raises(HailscopeError, match="not a table of cells"):
        verify(tmp_path / "reports.csv", [tmp_path / "cells.csv"], Rules())
