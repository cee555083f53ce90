import gzip
import zipfile
from contextlib import suppress
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.environment.indices import shear_0_6km_ms
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import nearest, usable
from hailscope.formats.soundings.read import looks_like_sounding, parse_soundings, read_soundings
from tests import made_up_soundings as made
from tests.made_up_soundings import H0_KM, H20_KM, ROWS, TIME, lines


def only(content):
    data = content.encode() if isinstance(content, str) else content
    assert looks_like_sounding(data, "s")
    (sounding,) = parse_soundings(data, "s")
    return sounding


def heights(sounding):
    levels = levels_of(sounding)
    return levels.h0_msl_km, levels.h20_msl_km


@pytest.mark.parametrize("write", made.FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
def test_every_format_gives_the_same_ascent(write, encoding):
    sounding = only(write().replace("\n", "\r\n").encode(encoding))
    assert heights(sounding) == pytest.approx((H0_KM, H20_KM))
    assert sounding.time == TIME
    assert shear_0_6km_ms(sounding) == pytest.approx(18, abs=0.05)
    assert sounding.profile.pressure_hpa == pytest.approx([row[0] for row in ROWS])
    assert sounding.profile.dewpoint_c == pytest.approx([row[3] for row in ROWS])
    assert write is made.wyoming_csv or sounding.station.endswith("59280")
    unplaced = write in (made.cma, made.wyoming_text, made.iem)
    assert (sounding.lat, sounding.lon) == ((None, None) if unplaced else (23.67, 113.05))


@pytest.mark.parametrize(
    "content",
    [
        "高度(m),温度(℃)\n" + lines("{z},{t}"),
        "位势高度(dagpm);气温\n" + lines("{z:g};{t}", height=0.1).replace(".", ","),
        "temp\theight_ft\n" + lines("{t}\t{z}", height=1 / 0.3048),
        "height (km),temperature (K)\n" + "".join(f"{z / 1000},{t + 273.15}\n" for _, z, t, *_ in ROWS),
        "height (m),temperature (°F)\n" + "".join(f"{z},{t * 1.8 + 32}\n" for _, z, t, *_ in ROWS),
        "height,temperature\nm,C\n" + lines("{z},{t}") + "9999,9999\n",
        made.workbook([["清远探空"], ["高度（米）", "温度（℃）"], *[row[1:3] for row in ROWS]]),
    ],
    ids=range(7),
)
def test_plain_tables_in_stated_units(content):
    sounding = only(content)
    assert heights(sounding) == pytest.approx((H0_KM, H20_KM))
    assert sounding.notes == ()


@pytest.mark.parametrize(("unit", "factor"), [("m", 1), ("km", 0.001), ("dam", 0.1), ("ft", 1 / 0.3048)])
@pytest.mark.parametrize("header", ["", "height,temperature\n"])
def test_an_unstated_unit_is_the_only_one_that_fits_and_is_noted(unit, factor, header):
    sounding = only(header + lines("{z:.4f},{t}", height=factor))
    assert heights(sounding) == pytest.approx((H0_KM, H20_KM))
    assert f"only {unit} fits" in sounding.notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("height (km),temp\n" + lines("{z},{t}"), "cannot be"),
        ("height (m),temp\n" + lines("{z},{t}", height=0.1), "cannot be"),
        ("height,temp\n" + lines("{z},{t}", height=0.4), "no unit of height"),
        ("height (m AGL),temp\n" + lines("{z},{t}"), "above the ground"),
        ("height (furlongs),temp\n" + lines("{z},{t}"), "not understood"),
        (lines("{p},{t}"), "no unit of height"),
        ("height,temp\n", "no levels"),
        ("", "No sounding"),
        (made.iem()[:200], "breaks off"),
        ("diamond 5 nothing\n", "damaged"),
    ],
    ids=range(10),
)
def test_what_is_unclear_is_refused(content, cause):
    with pytest.raises(HailscopeError, match=cause):
        parse_soundings(content.encode(), "s")


def test_a_tables_times_are_used_only_in_a_stated_zone():
    morning, evening = (lines(f"2024-06-01 {hour}:00,{{z}},{{t}}") for hour in ("08", "20"))
    soundings = parse_soundings(f"时间(北京时),高度(m),温度\n{morning}{evening}".encode(), "s")
    assert [sounding.time for sounding in soundings] == [TIME, TIME + timedelta(hours=12)]
    unzoned = only(f"时间,高度(m),温度\n{morning}")
    assert unzoned.time is None
    assert "unclear" in unzoned.notes[0]
    with pytest.raises(HailscopeError, match="which zone"):
        parse_soundings(f"时间,高度(m),温度\n{morning}{evening}".encode(), "s")


def test_levels_timed_one_by_one_are_one_ascent():
    rows = "".join(f"2024-06-01 00:{3 * index:02}Z,{z},{t}\n" for index, (_, z, t, *_) in enumerate(ROWS))
    assert only("time,height (m),temp\n" + rows).time == TIME


def test_micaps_is_a_stream_of_tokens_with_missing_heights_and_buried_levels():
    text = "diamond 5 two words 2024 6 1 8 1 56778 102.68\n25.02 1,892 30 1000 9 -30 9999 9999 9999 810 189 20 10 0 0 "
    sounding = only(text + "600 440 2 9999 9999 9999 500 9999 -8 9999 9999 9999 400 760 -21 9999 9999 9999")
    assert sounding.time == TIME
    assert sounding.profile.height_msl_km == pytest.approx([1.89, 4.4, 5.839, 7.6], abs=0.001)


def test_micaps_in_metres():
    text = f"diamond 5 x 24 06 01 08 1 59280 113 23 100 {6 * len(ROWS)}\n" + lines("{p} {z} {t} {td} {d} {s}")
    assert heights(only(text)) == pytest.approx((H0_KM, H20_KM))


@pytest.mark.parametrize("encoding", ["gbk", "utf-16"])
def test_micaps_with_decimal_commas_and_grouped_thousands(encoding):
    text = "diamond 5 探空 24 06 01 08 1 59280 113,083 23,7 79,2 18\n"
    text += "1,000 7,9 28 24 0 0 550 510 -0,5 -9 0 0 400 760 -20,5 -30 0 0"
    sounding = only(text.encode(encoding))
    assert (sounding.lon, sounding.lat, sounding.profile.pressure_hpa[0]) == (113.083, 23.7, 1000)
    assert list(sounding.profile.temperature_c) == [28, -0.5, -20.5]


def test_cma_text_has_a_position_when_it_was_exported_with_one():
    heading = "Station_Id_C Lat Lon Year_Data Mon_Data Day_Data Hour_Data PRS_HWC GPH TEM DPT WIN_D WIN_S\n"
    sounding = only(heading + lines("59280 23.71 113.08 2024 6 1 0 {p} {z} {t} {td} {d} {s}"))
    assert (sounding.lat, sounding.lon, heights(sounding)) == (23.71, 113.08, pytest.approx((H0_KM, H20_KM)))


def test_micaps_cut_short_keeps_its_whole_stations_and_says_so():
    text = made.micaps([("59280", 113.05, 23.67), ("54511", 116.47, 39.81)])
    first, second = parse_soundings(text[:-200].encode(), "s")
    assert "1 of its 2 stations" in first.notes[0]
    assert (usable(first), usable(second)) == (True, False)


def test_a_blank_in_wyomings_list_does_not_shift_the_columns():
    sounding = only(made.wyoming_text() + "  200.0  12000           " + "       270     50\n"[3:].rjust(18))
    assert heights(sounding) == pytest.approx((H0_KM, H20_KM))
    assert (sounding.profile.height_msl_km[-1], sounding.profile.wind_from_deg[-1]) == (12, 270)


@pytest.mark.parametrize(
    "content",
    [
        b"# Notes\nGive a table of height, temperature and wind.\n",
        b"time,lat,lon,size\n2024-06-01,23,113,25\n",
        "时间,海拔,气温,冰雹直径\n2024-06-01,230,21,25\n".encode(),
        b"1,2\n3,4\n5,6\n",
        made.workbook([["code", "lat", "lon"], ["Z9200", 23, 113]]),
        bytes(range(256)),
    ],
    ids=range(6),
)
def test_other_files_are_not_soundings(content):
    assert not looks_like_sounding(content, "s")


def test_a_folder_gives_all_it_can_and_reports_the_rest(tmp_path):
    (tmp_path / "a.000.gz").write_bytes(gzip.compress(made.micaps([("54511", 116.47, 39.81)]).encode("gbk")))
    (tmp_path / "bad.txt").write_text("diamond 5 nothing\n")
    (tmp_path / "c.xlsx").write_bytes(made.workbook([["height (m)", "temp"], *[row[1:3] for row in ROWS]]))
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.writestr("inner/igra.txt", made.igra())
    problems = []
    soundings = read_soundings(tmp_path, problems.append)
    assert [sounding.station for sounding in soundings] == ["54511", None, "CHM00059280"]
    assert [problem.file for problem in problems] == [str(tmp_path / "bad.txt")]
    assert nearest(soundings, 23.0, 113.3, TIME).station == "CHM00059280"
    assert len(read_soundings(tmp_path / "c.xlsx")) == len(read_soundings(tmp_path / "d.zip")) == 1


def test_a_path_without_soundings_is_refused(tmp_path):
    with pytest.raises(HailscopeError, match="No sounding"):
        read_soundings(tmp_path)
    with pytest.raises(HailscopeError, match="no such file"):
        read_soundings(tmp_path / "absent")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("write", made.FORMATS)
@given(data=st.data())
def test_damage_gives_soundings_or_our_own_error(write, data):
    content = bytearray(write().encode())
    junk = st.sampled_from([b"", b" ", b"\n", b"-", b",", b'"', b"9999", b"nan", b"1e999", b"\xff"])
    for place, patch in data.draw(st.lists(st.tuples(st.integers(0, len(content)), junk), max_size=6)):
        content[place : place + 2] = patch
    damaged = bytes(content[: len(content) - data.draw(st.integers(0, len(content)))])
    assert looks_like_sounding(damaged, "s") in (True, False)
    with suppress(HailscopeError):
        for sounding in parse_soundings(damaged, "s"):
            h0, h20 = heights(sounding)
            assert h0 < h20


@pytest.mark.parametrize(
    ("file", "h0_m", "h20_m"),
    [
        ("nexrad/ktlx_1999/99050400.OUN", 3810, 6465),
        ("nexrad/ktlx_1999/OUN_1999050400_wyoming.csv", 3810, 6465),
        ("nexrad/ktlx_1999/may4_sounding.txt", 3810, 6465),
        ("level3/ktlx_2013/13052100.OUN", 4124, 6972),
        ("soundings/14061619.OAX", 4606, 7253),
        ("soundings/dec9_sounding.txt", 2024, 5453),
        ("soundings/S202005311110174154203.txt", 5017, 8597),
    ],
)
def test_real_soundings_match_levels_worked_out_separately(cases, file, h0_m, h20_m):
    assert heights(read_soundings(cases / file)[0]) == pytest.approx((h0_m / 1000, h20_m / 1000), abs=0.001)


def test_every_real_sounding_opens(cases):
    problems = []
    soundings = read_soundings(cases / "soundings", problems.append)
    assert (problems, len(soundings), all(map(usable, soundings))) == ([], 43, True)
    # One of these ascents had a failed sensor.
    assert all(4.8 < heights(sounding)[0] < 5.6 for sounding in soundings if sounding.station == "59280")
