from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image

from hailscope.analysis.profiles import load_profile, save_site_profile
from hailscope.analysis.settings import WSR88D
from hailscope.radar.site import Site

PLANTED_KM2 = 80


def test_a_planted_threshold_is_recovered(hailscope, tmp_path, monkeypatch):
    """The storms' true areas are 30, 50, 70, … 150 km², and those over the planted limit drop severe hail."""
    monkeypatch.chdir(tmp_path)
    plan = ("--days", 7, "--volumes", 1, "--area", 150, "--hail-area", PLANTED_KM2, "--range", 60)
    assert hailscope("simulate", "archive", *plan).status == 0
    assert "failed" not in hailscope("batch", "archive", "--jobs", 2).out
    # One volume shows no motion, so the report lies ten minutes' drift from its cell.
    scores = hailscope("verify", "cells.csv", "archive/reports.csv", "--distance", 15, "--format", "json").json
    posh, both = scores["criteria"]["posh"], scores["criteria"]["posh_and_area"]
    assert (posh["hits"], posh["false_alarms"], posh["lead_min"]) == (4, 3, 10)
    assert posh["csi_interval"][0] < posh["csi"] < posh["csi_interval"][1]
    assert (both["hits"], both["misses"], both["false_alarms"]) == (3, 1, 0)

    fitted = hailscope("calibrate", "matched.csv", "--install", "--format", "json").json
    assert fitted["area_limit_km2"] == pytest.approx(PLANTED_KM2, rel=0.1)
    assert (fitted["skill"]["fitted"]["csi"], fitted["simulated"]) == (1, True)
    (volume,) = hailscope(
        "analyze", min(Path("archive/volumes").iterdir()), "--sounding", "archive/soundings", "--format", "json"
    ).json["volumes"]
    assert volume["settings"]["area"]["limit_km2"] == fitted["area_limit_km2"]
    assert volume["settings"]["area"]["local_limit"]


def test_table_3(hailscope, cases, monkeypatch):
    monkeypatch.chdir(cases)
    outcome = hailscope("calibrate", "zhou2015_table3.csv", "--format", "json")
    fitted = outcome.json
    assert (fitted["area_limit_km2"], fitted["area_interval_km2"]) == (87.95, [75.4, 100.5])
    assert [fitted["skill"][name]["false_alarms"] for name in ("posh_alone", "fitted")] == [5, 0]
    assert "Too few cases" in outcome.err and fitted["files"]["installed"] is None


@pytest.mark.filterwarnings("error:Glyph")
def test_an_office_keeps_its_profile_unless_it_says_otherwise(hailscope, tmp_path):
    table = tmp_path / "个例.csv"
    table.write_text("面积,是否强冰雹\n40,否\n60,是\n", "utf-8")
    own = replace(WSR88D, name="ours")
    stored = save_site_profile(own, Site(code="Z9200"))
    words = ("calibrate", table, "-o", tmp_path / "out", "--install", "--radar", "z9200", "--no-posh")
    assert hailscope(*words).status == 1
    assert load_profile(stored) == own
    assert "面积阈值：50 km²" in hailscope(*words, "--replace", "--lang", "zh").out
    new = load_profile(stored)
    assert (new.area.limit_km2, new.area.use_posh, new.scit, new.hail) == (50, False, own.scit, own.hail)
    assert load_profile(stored.with_suffix(".1.bak")) == own
    assert [Image.open(path).format for path in (tmp_path / "out").glob("*.png")] == ["PNG", "PNG"]
