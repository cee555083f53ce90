"""The office's list of places, from CSV or xlsx."""

import re

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.positions import position_in
from hailscope.formats.tables import find_table
from hailscope.maps.own import OwnPlace

NAME_HEADINGS = re.findall(
    r"\S+",
    "name 名称 地名 地点 地点名称 placename place 站名 站点名称 台站名称 作业点名称 作业点 炮点名称 炮点 村名 "
    "乡镇名称 乡镇名 乡镇 town village sitename stationname site station label title "
    "mc xzqmc 行政区名称 县名 county city",
)
POSITION_HEADINGS = {
    "lat": ("latitude", "lat", "纬度", "北纬"),
    "lon": ("longitude", "lon", "long", "lng", "经度", "东经"),
}
LONGEST_NAME = 60


def read_place_table(data: bytes, name: str) -> list[OwnPlace]:
    """One bad row refuses the whole table: an alert must not name the wrong place."""
    headings = {"name": NAME_HEADINGS, **POSITION_HEADINGS}
    table = find_table(data, name, headings, headings)
    # A row with no position is a remark or a sub-heading.
    rows = [row for row in table.rows if table.text(row, "lat") or table.text(row, "lon")] if table else []
    if table is None or not rows:
        raise no_map(name)
    places = []
    for row in rows:
        # Not `table.text`, for which a village called Nan is a missing value.
        if not (text := tidy_name(row.cells[table.columns["name"].index])):
            raise table.refusal(row, "name", tr("Give each place a name."))
        places.append(OwnPlace(text, *position_in(table, row)))
    return places


def tidy_name(value: object) -> str:
    """One line of printable text."""
    text = str(value)[: 10 * LONGEST_NAME] if isinstance(value, str | int) else ""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())[:LONGEST_NAME]


def no_map(name: str) -> HailscopeError:
    return HailscopeError(
        tr("No map or list of places was found in it."),
        tr("Choose a shapefile, a GeoJSON file, or a table with the headings name, latitude and longitude."),
        file=name,
    )
