from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats import limits
from hailscope.formats.cell_values import parse_number, parse_time
from hailscope.formats.tables import find_table, split_heading
from hailscope.formats.text import decode_text
from tests.made_up_soundings import workbook

NAMES = {"height": ("height", "高度"), "size": ("size", "直径")}


def values(content):
    table = find_table(content.encode() if isinstance(content, str) else content, "t", NAMES, NAMES)
    return [(table.number(row, "height"), table.number(row, "size")) for row in table.rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"])
def test_chinese_in_any_encoding(encoding):
    assert (
        decode_text("高度,温度(℃)\r\n1500,18.2\r3100,9.5".encode(encoding), "t") == "高度,温度(℃)\n1500,18.2\n3100,9.5"
    )


@pytest.mark.parametrize("text", ["T (°C)\n1", "Größe;Höhe\n1;2", "Hauteur élevée, 5"])
def test_western_text_is_not_taken_for_chinese(text):
    assert decode_text(text.encode("cp1252"), "t") == text


def test_a_head_may_end_inside_a_character():
    assert decode_text("高度温".encode()[:-1], "t") == "高度"


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode_text("高度,温度\n".encode() + b"\xe9,1", "t") == "高度,温度\n\ufffd,1"


def test_binary_is_refused():
    with pytest.raises(HailscopeError, match="not a text file"):
        decode_text(bytes(range(256)), "t")


@pytest.mark.parametrize(
    "content",
    [
        "height,size\n1500,2.5\n3100,-4\n",
        "A title, with a comma\n\nheight;size;\n1500;2,5;\n;;\n3100;-4;\n",
        "Size (mm)\tnote\tHeight (m)\n2.5\ta, b\t1,500\n-4\t\t3,100",
        "height;size\n1.500;2,5\n3.100;-4\n",
        '"height","size"\n"1500","2,5"\n"3100","-4"\n',
        "高度（米），直径\n１５００，２．５\n３１００，−４\n",
        "# height (m)   size (mm)\n1500   2.5\n# a remark\n3100   -4\n",
        "height size\nm mm\n------\n1500 2.5\nheight size\n3100 -4\n",
        "height (m),size\n1500 m,2.5\n3100m,-4\n",
        workbook([["about"]], [["title"], [], [None, "高度", "直径"], [None, 1500, 2.5], [], [None, "3100", -4]]),
    ],
    ids=range(10),
)
def test_every_way_of_saving_gives_the_same_numbers(content):
    assert values(content) == [(1500, 2.5), (3100, -4)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("height;size\n1,500;2\n", "Line 2: “1,500”"),
        ("height,size\n\n1500,big\n", "Line 3: “big”.*column size"),
        ("height,size\n1500,2,5\n", "Line 2 has more cells"),
        ("height,size\n1500,inf\n", "inf"),
        (workbook([["height", "size"]])[:-40], "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .xlsx"),
    ],
    ids=range(6),
)
def test_what_is_unclear_is_refused_by_line_and_value(content, cause):
    with pytest.raises(HailscopeError, match=cause):
        values(content)


def test_missing_is_not_zero():
    assert values("height,size\n1500,\n3100,n/a\n--,0\n") == [(1500, None), (3100, None), (None, 0)]


def test_rows_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 3)
    for content in ("height,size\n" + "1,2\n" * 4, workbook([["height", "size"]] + [[1, 2]] * 4)):
        with pytest.raises(HailscopeError, match="more than 3 rows"):
            values(content)


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Geopotential height_m", ("geopotentialheight", "m")),
        ("wind speed_m/s", ("windspeed", "m/s")),
        ("温度℃", ("温度", "°c")),
        ("高度/km", ("高度", "km")),
        ("Height [ft]", ("height", "ft")),
        ("TEM", ("tem", "")),
    ],
)
def test_headings_give_up_their_units(heading, parts):
    assert split_heading(heading) == parts


@pytest.mark.parametrize(
    "text",
    [
        "2024-06-21T00:00:00Z",
        "2024/6/21 8:00 BJT",
        "2024年6月21日8时 +08:00",
        "21.06.2024 00:00 UTC",
        "21 Jun 2024 12:00 AM GMT",
        "2024062100Z",
    ],
)
def test_times(text):
    assert parse_time(text) == datetime(2024, 6, 21, tzinfo=UTC)


@pytest.mark.parametrize("text", ["01/02/2024", "24/06/01", "2024-02-30", "May 2024", ""])
def test_unclear_times_are_not_guessed(text):
    assert parse_time(text) is None


@given(st.floats(-1e6, 1e6), st.sampled_from(["{:.2f}", "{:,.2f}", "{:e}"]), st.booleans())
def test_numbers_survive_formatting(number, template, european):
    text = template.format(number)
    written = text.translate(str.maketrans(",.", ".,")) if european else text
    assert parse_number(written) == float(text.replace(",", ""))
