"""An office's own list of radar sites, as CSV, xlsx or JSON. A row that could mean two places is refused."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.cell_values import parse_number
from hailscope.formats.grids import Row, is_office_file
from hailscope.formats.member import Member
from hailscope.formats.positions import position_in
from hailscope.formats.tables import Table, find_table, table_of
from hailscope.formats.text import decode_text, parse_json
from hailscope.radar.site import Site, band_of

_NAMES = {
    key: names.split()
    for key, names in {
        "code": "code sitecode stationcode radarcode icao siteid stationid radarid id "
        "雷达站号 雷达编号 站号 区站号 站点编号 站点代码 代码 编号 site station radar",
        "name": "name sitename stationname 站名 站点名称 雷达站名 台站名称 名称",
        "lat": "latitude lat 纬度 北纬",
        "lon": "longitude lon long lng 经度 东经",
        # The antenna's own height comes first, where a table also gives that of the ground.
        "height": "antenna antennaaltitude antennaelevation 天线海拔高度 天线海拔 馈源海拔高度 馈源海拔 "
        "antennaheight 天线高度 馈源高度 altitude alt elevation elev height 海拔高度 海拔 高度",
        "ground": "groundelevation groundheight ground 地面海拔 地面高度 altitude elevation 海拔高度 海拔",
        "band": "band 波段 type radartype 雷达型号 型号 类型",
        "frequency": "frequency 频率",
    }.items()
}
_REQUIRED = ("code", "lat", "lon")
_HEIGHTS_M = {"": 1.0, "m": 1.0, "msl": 1.0, "m msl": 1.0, "米": 1.0, "km": 1000.0, "ft": 0.3048, "feet": 0.3048}


def read_station_table(path: str | os.PathLike[str]) -> list[Site]:
    """Every site in the table. A blank height or position stays ``None``; one bad row refuses the whole table."""
    name = os.fspath(path)
    data = Member(Path(path)).read()
    text = "" if is_office_file(data) else decode_text(data, name)
    if text.lstrip().startswith(("{", "[")):
        table = _json_table(parse_json(text, name), name)
    else:
        table = find_table(data, name, _NAMES, _REQUIRED)
    if table is None or not table.rows:
        raise HailscopeError(
            tr("No table of radar sites was found in it."),
            tr("Give it a row of headings: code, name, latitude, longitude, antenna (m), band."),
            file=name,
        )
    sites: dict[str | None, Site] = {}
    for row in table.rows:
        if table.text(row, "lat") is None and table.text(row, "lon") is None and table.text(row, "height") is None:
            continue  # a remark or a sub-heading
        site = _site(table, row)
        if sites.setdefault(site.code, site) != site:
            raise table.refusal(row, "code", tr("The site is listed twice with different details. Keep one row."))
    return list(sites.values())


def _site(table: Table, row: Row) -> Site:
    code = (table.text(row, "code") or "").upper()
    if not re.fullmatch(r"[\w-]{1,16}", code):
        raise table.refusal(row, "code", tr("Give each site the code that its files carry, such as Z9200."))
    lat, lon = position_in(table, row) if table.text(row, "lat") or table.text(row, "lon") else (None, None)
    if lat is not None and lon is not None and re.fullmatch(r"Z?9\d{3}", code):
        # In western China a swapped pair is still a place on earth, but a national code says where the radar is.
        if not (3 <= lat <= 54 and 73 <= lon <= 136):
            raise table.refusal(
                row, "lat", tr("This is outside China. Check whether latitude and longitude are swapped.")
            )
        code = "Z" + code[-4:]
    if (lat, lon) == (0, 0):
        lat = lon = None
    if lon is not None and lon > 180:
        lon -= 360
    name = re.sub(r"[\s\x00-\x1f]+", " ", table.text(row, "name") or "").strip()
    return Site(code, name or None, lat, lon, _antenna_m(table, row), _band(table, row))


def _antenna_m(table: Table, row: Row) -> float | None:
    height = table.number(row, "height")
    if height is None:
        return None
    factor = _HEIGHTS_M.get(table.columns["height"].unit)
    # An antenna below the ground beside it is the height of a tower.
    ground = table.number(row, "ground")
    ground_m = -500.0 if ground is None else ground * _HEIGHTS_M.get(table.columns["ground"].unit, 1.0)
    if factor is None or not max(ground_m, -500) <= height * factor <= 9000:
        raise table.refusal(row, "height", tr("Give the antenna's height above sea level, in metres."))
    return round(height * factor, 1)


def _band(table: Table, row: Row) -> str | None:
    """The first letter of a CINRAD type is its band. Other makers' names say nothing."""
    kind = re.fullmatch(
        r"(?:CINRAD[-/ ]?)?([SCX])(?:[A-D]J?(?:-?D)?|[- ]?BAND|波段)?", (table.text(row, "band") or "").upper()
    )
    if kind:
        return kind[1]
    frequency = parse_number(table.text(row, "frequency") or "")
    # The bands do not overlap when read as GHz or as MHz.
    return None if frequency is None else band_of(frequency) or band_of(frequency * 1000)


def _json_table(document: Any, name: str) -> Table | None:
    records = list(_records(document))
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    return table_of(
        headings, ([record.get(heading) for heading in headings] for record in records), name, _NAMES, _REQUIRED
    )


def _records(document: Any) -> Iterator[Mapping[str, Any]]:
    """A list of objects; objects or lists by code; or one object a column, keyed by code."""
    if isinstance(document, list):
        yield from (record for record in document if isinstance(record, dict))
        return
    listed = document.get("sites", document.get("stations"))
    if isinstance(listed, list | dict):
        document = listed
    if isinstance(document, list):
        yield from _records(document)
    elif any(key.lower() in _NAMES["lat"] for key in document):
        columns = {heading: column for heading, column in document.items() if isinstance(column, dict)}
        for code in dict.fromkeys(code for column in columns.values() for code in column):
            yield {"radar": code, **{heading: column.get(code) for heading, column in columns.items()}}
    else:
        for code, entry in document.items():
            if isinstance(entry, dict):
                yield {"radar": code, **entry}
            elif isinstance(entry, list) and len(entry) == 5:
                # The order of PyCINRAD's table, with longitude first.
                yield {"code": code, **dict(zip(("name", "lon", "lat", "type", "height"), entry, strict=True))}
