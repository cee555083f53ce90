import io
from contextlib import suppress
from datetime import UTC, date, datetime, time

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats.hail_sizes import Size
from hailscope.formats.reports import HailReport, looks_like_reports, parse_reports, read_reports, time_zone

WHEN = datetime(2024, 6, 1, 7, 30, tzinfo=UTC)
SPC = b"Time,Size,Location,County,State,Lat,Lon,Comments\n1200,175,A,B,OK,35.1,-97.2,x\n115,UNK,C,D,OK,35.2,-97.3,\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time (UTC),lat,lon,size_mm\n2024-06-01 07:30,23.5,113.25,25.4", {}),
        ("时间（北京时）,纬度,经度,冰雹直径（厘米）\n2024年6月1日 15时30分,23°30′,113°15′,2.54", {}),
        ("冰雹记录\n日期;北京时间;纬度;经度;最大直径(mm)\n2024/6/1;15:30;23,5;113,25;20-25,4", {}),
        ("Date,Time,Latitude,Longitude,Size (inches),Time zone\n20240601,0230,23.5N,113.25E,1,UTC-5", {}),
        ("time,lat,lon,size\n2024-06-01T15:30+08:00,23.5,113.25,2.54 cm", {"unit": "mm", "zone": UTC}),
        ("time,lat,lon,size\n202406011530,23.5,113.25,1", {"unit": "in", "zone": time_zone("Asia/Shanghai")}),
        ("time (UTC),lat,lon,size_mm\n45444.3125,23.5,113.25,25.4", {}),
        ("time (UTC + 8),lat,lon,size_mm\n1/6/2024 15:30,23.5,113.25,25.4\n13/6/2024 15:30,,,", {}),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16"])
def test_one_report_however_it_is_written(text, options, encoding):
    assert parse_reports(text.encode(encoding), "r.csv", **options) == [HailReport(WHEN, 23.5, 113.25, 25.4)]
    assert looks_like_reports((text + "\n").encode(encoding), "r.csv")


def test_workbook_with_date_and_clock_cells():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["日期", "时间(北京时)", "经度", "纬度", "直径(cm)", "地点"])
    book.active.append([date(2024, 6, 1), time(15, 30), 113.25, 23.5, 3, "从化"])
    book.active.append([date(2024, 6, 2), None, 113.25, 23.5, "鸡蛋大小", "花都"])
    book.save(data)
    first, second = parse_reports(data.getvalue(), "r.xlsx")
    assert first == HailReport(WHEN, 23.5, 113.25, 30.0, "从化")
    assert (second.timed, second.size_mm) == (False, None)


def test_spc_day_runs_from_noon_to_noon():
    first, second = parse_reports(SPC, "folder_200101/990503_rpts_hail.csv")
    assert (first.time, first.size_mm) == (datetime(1999, 5, 3, 12, tzinfo=UTC), 44.45)
    assert (second.time, second.size_mm) == (datetime(1999, 5, 4, 1, 15, tzinfo=UTC), None)
    with pytest.raises(HailscopeError, match="file's name"):
        parse_reports(SPC, "today.csv")


def test_australian_zeros_mean_unknown():
    text = "Hail ID,Date/Time,Latitude,Longitude,Nearest town,State,Hail size,Comments,\n"
    text += (
        "1,2020-01-20 00:00:00,-35.3,149.1,X,ACT,0.0,loose, commas, here,\n2,2020-01-20 02:00:00,0.0,0.0,Y,ACT,4.0,,\n"
    )
    problems = []
    (report,) = parse_reports(text.encode(), "a.csv", on_problem=problems.append)
    assert (report.size_mm, report.timed) == (None, False)
    assert ["Line 3" in str(problem) for problem in problems] == [True]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,lat,lon,size_mm\n2024-06-01 07:30,23,113,20", "time zone"),
        ("time (UTC),lat,lon,size\n2024-06-01 07:30,23,113,20", "mm, cm or inches"),
        ("time (UTC),lat,lon,size_mm\n01/06/2024 07:30,23,113,20", "year first"),
        ("time (UTC),lat,lon,size_mm\n2024-06-01 07:30,113,23,20", "swapped"),
        ("time (UTC),lat,lon,size_cm\n2024-06-01 07:30,23,113,45", "that large"),
        ("station,lat,lon\nA,23,113", "not a table of hail reports"),
    ],
)
def test_nothing_is_guessed(text, words):
    with pytest.raises(HailscopeError, match=words):
        parse_reports(text.encode(), "r.csv")


def test_a_bound_decides_only_what_it_can():
    sizes = [Size(20), Size(19.9), Size(20, "<"), Size(20, "≤"), Size(30, "<"), Size(20, ">"), Size(10, ">"), Size()]
    assert [size.reaches(20) for size in sizes] == [True, False, False, None, None, True, None, None]


@given(st.lists(st.text("0123456789-:/. <~eTcm°N", max_size=17), min_size=4, max_size=4))
def test_any_row_is_read_soundly_or_refused(cells):
    with suppress(HailscopeError):
        for report in parse_reports(f"time (UTC),lat,lon,size_mm\n{','.join(cells)}".encode(), "r.csv"):
            assert abs(report.lat) <= 90 and abs(report.lon) <= 180 and 0 <= (report.size_mm or 0) <= 250


def test_real_layouts(cases):
    spc = read_reports(cases / "reports" / "180615_rpts_filtered_hail.csv")
    assert spc[0] == HailReport(datetime(2018, 6, 15, 13, 35, tzinfo=UTC), 44.78, -89.69, 25.4, "MOSINEE")
    australian = read_reports(cases / "reports" / "ssa_hail_060101-230125.csv")
    assert australian[0] == HailReport(datetime(2006, 1, 6, 5, tzinfo=UTC), -34.68, 149.57, 30.0, "Goulburn")
    assert len(australian) > 1000
