"""Soundings with a level a row: the CMA data service's text, Wyoming's CSV, and a plain table that a user made."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.sounding import NAN, Profile, Sounding
from hailscope.formats.cell_values import parse_time, zone_named
from hailscope.formats.grids import Row
from hailscope.formats.soundings import units
from hailscope.formats.soundings.fields import position, utc
from hailscope.formats.tables import Table, find_table

NEW_ASCENT = timedelta(minutes=55)
"""Some tables time every level. A pause this long starts another ascent; model profiles come hourly."""
NEAR_GROUND_KM = 1.0
CMA_MISSING_KM = 999

_NAMES = {
    key: names.split()
    for key, names in {
        "height": "gph geopotentialheight 位势高度 height heights hght hgt 高度 heightmsl heightasl "
        "altitude alt 海拔高度 海拔 heightagl 离地高度 z h",
        "temperature": "tem temperature temp tmpc airtemperature 温度 气温 t",
        "pressure": "prshwc pressure pres press prs 气压 p",
        "dewpoint": "dpt dewpointtemperature dewpoint dwpt dwpc 露点温度 露点 td",
        "wind_from": "winddirection drct wdir 风向 wd",
        "wind_speed": "wins windspeed sknt sped wspd 风速 ws",
        "station": "stationidc stationidd station stationid 区站号 站号 站点",
        "lat": "latitude lat 纬度",
        "lon": "longitude lon 经度",
        "time": "time datetime valid validutc 时间 观测时间 日期时间 date 日期",
        "year": "yeardata year 年",
        "month": "mondata mon month 月",
        "day": "daydata day 日",
        "hour": "hourdata hour 时",
        "cma_wind_from": "wind",
        "hail_size": "size hailsize diameter 直径 冰雹直径 最大直径",
    }.items()
}
_DATE = ("year", "month", "day", "hour")


class _Ascent(NamedTuple):
    station: str | None
    time: datetime | None
    """Naive when the table does not say which zone."""
    rows: list[Row]


def find_sounding_table(data: bytes, name: str) -> Table | None:
    table = find_table(data, name, _NAMES, ("height", "temperature"), headerless=("height", "temperature"))
    return None if table is None or "hail_size" in table.columns else table


def holds_ascent(table: Table) -> bool:
    """Headings are proof enough. Two bare columns must cool with height as the atmosphere does."""
    if table.columns["height"].heading:
        return any(character.isdigit() for row in table.rows[:5] for character in table.text(row, "temperature") or "")
    try:
        return next(parse(table), None) is not None
    except HailscopeError:
        return False


def parse(table: Table) -> Iterator[Sounding]:
    ascents = list(_ascents(table))
    if not ascents:
        return
    stations = [ascent.station for ascent in ascents]
    if len(set(stations)) < len(stations) and not all(ascent.time and ascent.time.tzinfo for ascent in ascents):
        raise HailscopeError(
            tr("The table holds several times and does not say in which zone."),
            tr("Add (UTC) or (BJT) to the heading of its time or hour column."),
            file=table.name,
        )
    fullest = max((ascent.rows for ascent in ascents), key=len)
    height_km, notes = units.height_factor_km(
        table, _column(table, fullest, "height"), _celsius(table, fullest, "temperature")
    )
    for station, time, rows in ascents:
        profile = _profile(table, rows, height_km)
        # A table that gives pressures is a whole ascent. Any other may be only the part that its author needed.
        grounded = "pressure" in table.columns or bool((profile.height_msl_km <= NEAR_GROUND_KM).any())
        placed = next(([row] for row in rows if table.text(row, "lat") and table.text(row, "lon")), rows[:1])
        lat, lon = position(*(_column(table, placed, key)[0].item() for key in ("lat", "lon")))
        zoned = time.astimezone(UTC) if time and time.tzinfo else None
        unclear: tuple[str, ...] = ()
        if zoned is None and (written := table.text(rows[0], "time")):
            unclear = (tr("The date or zone of the time “{time}” is unclear, so it is not used.", time=written[:40]),)
        yield Sounding(profile, station, zoned, lat, lon, table.name, grounded, notes + unclear)


def _column(table: Table, rows: list[Row], key: str) -> Floats:
    values = np.array([table.number(row, key) for row in rows], float)
    # As heights, these codes for "missing" could pass for values.
    return np.where(np.isin(values, (9999, 99999, -999)), NAN, values)


def _celsius(table: Table, rows: list[Row], key: str) -> Floats:
    return units.to_celsius(table, key, _column(table, rows, key))


def _profile(table: Table, rows: list[Row], height_km: float) -> Profile:
    # In the CMA's text WIN_D is the direction; elsewhere a column called "wind" could be anything.
    cma = "cma_wind_from" in table.columns and table.columns["cma_wind_from"].heading.upper() == "WIN_D"
    columns = (
        units.to_hpa(table, _column(table, rows, "pressure")),
        _column(table, rows, "height") * height_km,
        _celsius(table, rows, "temperature"),
        _celsius(table, rows, "dewpoint"),
        _column(table, rows, "cma_wind_from" if cma else "wind_from"),
        units.to_ms(table, _column(table, rows, "wind_speed")),
    )
    readings = np.column_stack(columns)
    # The CMA's levels without a height are unchecked: real ones hold a failed sensor's noise and the sonde's fall.
    return Profile.of(readings[readings[:, 1] < CMA_MISSING_KM] if cma else readings)


def _ascents(table: Table) -> Iterator[_Ascent]:
    # A line with neither figure is a remark or a footer.
    rows = [row for row in table.rows if table.text(row, "temperature") or table.text(row, "wind_speed")]
    stamped: dict[str | None, dict[tuple[str | None, ...], list[Row]]] = defaultdict(lambda: defaultdict(list))
    station: str | None = None
    stamp: tuple[str | None, ...] = ()
    for row in rows:
        # Merged cells leave the station and time on an ascent's first row only.
        station = table.text(row, "station") or station
        written = tuple(table.text(row, key) for key in ("time", *_DATE))
        stamp = written if any(written) else stamp
        stamped[station][stamp].append(row)
    for station, groups in stamped.items():
        yield from _joined(table, [_Ascent(station, _time(table, rows[0]), rows) for rows in groups.values()])


def _joined(table: Table, groups: list[_Ascent]) -> list[_Ascent]:
    """One station's groups of rows as ascents."""
    if len(groups) == 1:
        return groups
    timed = []
    for group in groups:
        if group.time is None:
            key = next(key for key in ("time", *_DATE) if key in table.columns)
            raise table.refusal(group.rows[0], key, tr("Write times as 2024-06-01 08:00."))
        timed.append((group.time.replace(tzinfo=group.time.tzinfo or UTC), group))
    timed.sort(key=lambda pair: pair[0])
    ascents = [timed[0][1]]
    for (before, _), (time, group) in pairwise(timed):
        if time - before < NEW_ASCENT:
            ascents[-1].rows.extend(group.rows)
        else:
            ascents.append(group)
    return ascents


def _time(table: Table, row: Row) -> datetime | None:
    if all(key in table.columns for key in _DATE):
        key, time = "hour", utc(*(_column(table, [row], key)[0] for key in _DATE))
        time = time.replace(tzinfo=None) if time else None
    else:
        key, time = "time", parse_time(table.text(row, "time") or "")
    if time is None or time.tzinfo:
        return time
    # The CMA's and Wyoming's own headings mark their tables, which are in UTC.
    service = re.sub(r"[\W_]", "", table.columns["height"].heading.lower()) in ("gph", "geopotentialheightm")
    return time.replace(tzinfo=zone_named(table.columns[key].heading) or (UTC if service else None))
