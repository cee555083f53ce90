"""A report table among the files that a command is given."""

import random

import openpyxl

from tests.made_up_case import LEVELS, two_storms, write_volume

ROWS = "2024-06-01 15:30,30.1,114.2,25\n2024-06-01 15:42,30.2,114.3,8\n,30.2,114.3,8\n"


def test_info_names_a_report_table(hailscope, tmp_path):
    (tmp_path / "a.csv").write_text("time (BJT),lat,lon,size (mm)\n" + ROWS)
    (tmp_path / "b.csv").write_text("time,lat,lon,size (mm)\n" + ROWS)
    assert "Hail reports" in hailscope("info", tmp_path / "a.csv").out
    stated, unstated = hailscope("info", tmp_path, "--format", "json").json["reports"]
    assert (stated["count"], stated["first"], stated["last"]) == (2, "2024-06-01T07:30:00Z", "2024-06-01T07:42:00Z")
    assert stated["warnings"] == ["Rows with no time or position were left out: 1."]
    assert (unstated["count"], unstated["first"]) == (2, None)
    assert "time zone" in unstated["warnings"][0]


def test_a_large_workbook_of_reports_is_not_taken_for_a_sounding(hailscope, tmp_path):
    book, noise = openpyxl.Workbook(), random.Random(0)
    book.active.append(["时间（北京时）", "纬度", "经度", "直径（mm）", "地点"])
    for _ in range(300):
        book.active.append(["2024-06-01 15:30", 30.1, 114.2, 25, noise.randbytes(300).hex()])
    book.save(tmp_path / "a.xlsx")
    assert hailscope("info", tmp_path, "--format", "json").json["reports"][0]["count"] == 300


def test_analyze_passes_over_one_in_a_folder_and_refuses_one_alone(hailscope, tmp_path):
    write_volume(tmp_path, two_storms())
    (tmp_path / "a.csv").write_text("time,lat,lon,size\n" + ROWS)
    outcome = hailscope("analyze", tmp_path, *LEVELS, "--format", "json")
    assert (outcome.status, outcome.json["errors"], "a.csv" in outcome.err) == (0, [], False)
    alone = hailscope("analyze", tmp_path / "a.csv", *LEVELS)
    assert (alone.status, "table of hail reports" in alone.err) == (1, True)
