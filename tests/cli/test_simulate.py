import csv
from datetime import UTC, datetime

import pytest

from hailscope.environment.levels import level_warnings, levels_of
from hailscope.formats.soundings.read import read_soundings
from hailscope.radar.site import Site
from hailscope.study.storms.archive import Plan, reports_csv, storm_days, truth_csv


def rows(text):
    return list(csv.DictReader(text.splitlines()))


def test_the_files_open_and_agree_with_the_truth(hailscope, tmp_path):
    options = ["--volumes", 2, "--site=-27.6,152.5,371", "--h0", 3.9, "--h20", 6.8, "--start", "2020-10-31T12:30+08:00"]
    assert hailscope("simulate", tmp_path, *options).status == 0
    truth = rows((tmp_path / "truth.csv").read_text())
    assert [row["time"] for row in truth] == ["2020-10-31T04:30:00Z", "2020-10-31T04:36:00Z"]

    (sounding,) = read_soundings(tmp_path / "soundings")
    levels = levels_of(sounding)
    assert (levels.h0_msl_km, levels.h20_msl_km) == pytest.approx((3.9, 6.8), abs=0.002)
    assert (levels.lat, levels.lon, levels.time) == (-27.6, 152.5, datetime(2020, 10, 31, 4, tzinfo=UTC))
    assert level_warnings(levels, Site(lat=-27.6, lon=152.5, antenna_m=371), levels.time) == ()

    table = hailscope("analyze", tmp_path / "volumes", "--sounding", tmp_path / "soundings", "--format", "csv")
    severe = [row for row in rows(table.out) if row["verdict"] == "severe"]
    assert table.err == ""
    for found, true in zip(severe, truth, strict=True):
        assert (found["time"], found["simulated"]) == (true["time"], "true")
        assert float(found["area_km2"]) == pytest.approx(float(true["true_area_km2"]), rel=0.08)
        for name in ("lat", "lon"):
            assert float(found[name]) == pytest.approx(float(true[name]), abs=0.06)


def test_the_default_storm_becomes_severe():
    severe = [row["severe"] for row in rows(truth_csv(Plan(), storm_days(Plan())))]
    assert severe == ["false"] * 3 + ["true"] * 5 + ["false"] * 2


def test_severe_reports_follow_the_planted_area():
    plan = Plan(days=9, volumes=3, area_km2=200, hail_area_km2=70)
    days = storm_days(plan)
    assert sorted(day.storm.area_km2 for day in days) == pytest.approx(range(40, 201, 20))
    reported = {row["time (UTC)"][:10] for row in rows(reports_csv(plan, days)) if int(row["size_mm"]) >= 20}
    assert reported == {f"{day.times[0]:%Y-%m-%d}" for day in days if day.storm.area_km2 > 70}


def test_nothing_is_overwritten(hailscope, tmp_path):
    (tmp_path / "reports.csv").write_text("mine")
    outcome = hailscope("simulate", tmp_path)
    assert outcome.status == 1
    assert "reports.csv" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert hailscope("simulate", tmp_path / "reports.csv").status == 1


@pytest.mark.parametrize(
    "options",
    [
        *("--range nan", "--area 0", "--hail-area 0", "--volumes 0", "--days 1000", "--seed -1", "--calibration inf"),
        *("--h0 4", "--h0 4000 --h20 7000", "--h0 0.2 --h20 3", "--h0 4 --h20 14", "--site 1,2"),
        *("--start soon", "--start 2099-01-01T00:00"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(hailscope, tmp_path, options):
    assert hailscope("simulate", tmp_path / "out", *options.split()).status == 1
    assert not (tmp_path / "out").exists()


def test_our_own_tables_among_the_volumes_are_no_bad_files(hailscope, tmp_path):
    assert hailscope("simulate", tmp_path, "--volumes", 1).status == 0
    for name in ("cells.csv", "cells.parquet"):
        assert hailscope("batch", tmp_path / "volumes", "--h0", 4, "--h20", 7, "-o", tmp_path / name).status == 0
    (tmp_path / "day.hailcase").write_text("{}")
    whole = hailscope("analyze", tmp_path)
    assert (whole.status, whole.err) == (0, "")
    alone = hailscope("analyze", tmp_path / "truth.csv")
    assert alone.status == 1 and "truth.csv: This is not radar base data" in alone.err
