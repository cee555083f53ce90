"""Latitude and longitude in a user's table: decimal, or in degrees, minutes and seconds."""

import re

from hailscope.base.i18n import tr
from hailscope.formats.cell_values import parse_number
from hailscope.formats.grids import Row
from hailscope.formats.tables import Table

_HEMISPHERES = {"lat": ("N|北纬", "S|南纬"), "lon": ("E|东经", "W|西经")}
_SEXAGESIMAL = re.compile(r"(-?)(\d{1,3})[°度: ]+(\d\d?(?:[.,]\d+)?)(?:['′’分: ]+(?:(\d\d?(?:[.,]\d+)?)[\"′'”秒 ]*)?)?")


def parse_degrees(table: Table, row: Row, key: str) -> float | None:
    text = table.text(row, key)
    if text is None:
        return None
    positive, negative = _HEMISPHERES[key]
    bare = re.sub(f"^(?:{positive}|{negative})|(?:{positive}|{negative})$", "", text.upper()).strip()
    degrees = None
    if parts := _SEXAGESIMAL.fullmatch(bare):
        minutes, seconds = (float(part.replace(",", ".")) for part in parts.groups("0")[2:])
        if minutes < 60 and seconds < 60:
            degrees = (int(parts[2]) + minutes / 60 + seconds / 3600) * (-1 if parts[1] else 1)
    else:
        # No angle reaches a thousand, so either mark is a decimal one.
        degrees = parse_number(bare.rstrip("°度 ").replace(",", "."))
    if degrees is None:
        raise table.refusal(row, key, tr("Give degrees, as 113.355 or 113°21′18″."))
    west_or_south = re.search(negative, text.upper()) or re.fullmatch(
        f"°? ?(?:{negative})", table.columns[key].unit.upper()
    )
    return -abs(degrees) if west_or_south else degrees


def position_in(table: Table, row: Row) -> tuple[float, float]:
    """Latitude and longitude."""
    lat, lon = parse_degrees(table, row, "lat"), parse_degrees(table, row, "lon")
    if lat is None or lon is None:
        raise table.refusal(row, "lat" if lat is None else "lon", tr("Give both latitude and longitude."))
    if abs(lat) > 90:
        remedy = tr("A latitude is within ±90°. Check whether latitude and longitude are swapped.")
        raise table.refusal(row, "lat", remedy)
    if not -180 <= lon <= 360:
        raise table.refusal(row, "lon", tr("Give degrees, as 113.355 or 113°21′18″."))
    return lat, lon
