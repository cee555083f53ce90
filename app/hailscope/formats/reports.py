"""Hail reports from the ground: the SPC's daily files, the Australian Severe Storms Archive, and plain tables."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.cell_values import parse_time, zone_named
from hailscope.formats.grids import Row, is_workbook
from hailscope.formats.hail_sizes import Size, size_in
from hailscope.formats.member import Member
from hailscope.formats.positions import parse_degrees
from hailscope.formats.tables import Column, Table, find_table

_NAMES = {
    "time": (
        *("datetime", "time", "timeutc", "utc", "validtime", "valid", "begintime", "starttime", "obstime", "localtime"),
        *(
            "日期时间",
            "时间",
            "降雹时间",
            "发生时间",
            "开始时间",
            "出现时间",
            "观测时间",
            "北京时间",
            "北京时",
            "世界时",
        ),
    ),
    "date": ("date", "day", "日期", "降雹日期", "发生日期"),
    "lat": ("lat", "latitude", "纬度", "北纬"),
    "lon": ("lon", "long", "lng", "longitude", "经度", "东经"),
    "size": (
        *("size", "hailsize", "diameter", "haildiameter", "maxsize", "maxdiameter", "hail", "sizein", "sizeinches"),
        *("最大冰雹直径", "冰雹最大直径", "冰雹直径", "最大直径", "直径", "雹径", "冰雹尺寸", "冰雹大小", "尺寸"),
    ),
    "place": ("place", "location", "nearesttown", "town", "station", "地点", "地名", "站名", "乡镇", "位置"),
    "zone": ("timezone", "zone", "tz", "时区"),
    "source": ("source", "来源"),
    "county": ("county",),
    "state": ("state",),
    "hail_id": ("hailid",),
}
_REQUIRED = ("lat", "lon", "size")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_HOUR = re.compile(r"\d[:时]|\d{10}|\d{8}[T_ ]\d|[-/.]\d+[T ]+\d")
_ARCHIVE_HEADER = re.compile(rb"(?:Hail ID,Date/Time|Time,Size,Location),[ ,A-Za-z]{1,80},Comments(?=,*\r?\n)")
_SERIAL_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
_SPC_DAY_STARTS_H = 12

Problem = Callable[[HailscopeError], None]


@dataclass(frozen=True, slots=True)
class HailReport:
    time: datetime
    """In UTC."""
    lat: float
    lon: float
    size_mm: float | None
    place: str = ""
    size_bound: str = ""
    """As `Size.bound`."""
    timed: bool = True
    """False where only the day is known."""
    simulated: bool = False

    def is_severe(self, severe_mm: float) -> bool | None:
        return Size(self.size_mm, self.size_bound).reaches(severe_mm)


def read_reports(
    path: str | os.PathLike[str],
    *,
    zone: tzinfo | None = None,
    unit: str | None = None,
    on_problem: Problem | None = None,
) -> list[HailReport]:
    """The reports of one file. See `parse_reports`."""
    return parse_reports(Member(Path(path)).read(), os.fspath(path), zone=zone, unit=unit, on_problem=on_problem)


def parse_reports(
    data: bytes, name: str, *, zone: tzinfo | None = None, unit: str | None = None, on_problem: Problem | None = None
) -> list[HailReport]:
    """``zone`` and ``unit`` (mm, cm or in) serve where the table states none.

    A row with no time or place is left out and told to ``on_problem``. One that is unclear refuses the file.
    """
    table = _report_table(data, name)
    if table is None:
        raise HailscopeError(
            tr("This is not a table of hail reports."),
            tr("It needs columns for time, latitude, longitude and size, headed in Chinese or English."),
            file=name,
        )
    spc, australian = _is_spc(table), "hail_id" in table.columns
    times = _spc_times(table) if spc else _times(table, UTC if australian else zone)
    reports = []
    for row, (time, timed) in zip(table.rows, times, strict=True):
        lat, lon = parse_degrees(table, row, "lat"), parse_degrees(table, row, "lon")
        # Archives write zero for a position that nobody noted.
        if time is None or not lat or not lon:
            if on_problem:
                cause = tr("Line {line} has no time or no position, and was left out.", line=row.line)
                on_problem(HailscopeError(cause, file=name))
            continue
        for key, sound in (("lat", abs(lat) <= 90), ("lon", -180 <= lon <= 360)):
            if not sound:
                raise table.refusal(row, key, tr("Give degrees, and check that the two columns are not swapped."))
        size = _spc_size(table, row) if spc else size_in(table, row, "size", "cm" if australian else unit)
        if australian:
            # That archive writes zero for a size, and midnight for a time, that it does not know.
            size, timed = size if size.mm else Size(), timed and not _at_midnight(time)
        place, simulated = table.text(row, "place") or "", (table.text(row, "source") or "").upper() == "SIMULATED"
        lon = lon - 360 if lon > 180 else lon
        reports.append(HailReport(time.astimezone(UTC), lat, lon, size.mm, place, size.bound, timed, simulated))
    return reports


def looks_like_reports(head: bytes, name: str) -> bool:
    """Whether `parse_reports` should be tried. A workbook shows nothing unless ``head`` is all of it."""
    try:
        # The last line of a head is cut short, and may be inside quotation marks.
        whole_lines = head if is_workbook(head) else head[: head.rfind(b"\n") + 1] or head
        return _report_table(whole_lines, name) is not None
    except HailscopeError:
        return False


def time_zone(text: str) -> tzinfo:
    """A zone that a user names: UTC, BJT, 北京时, +08:00, UTC+8 or Asia/Shanghai."""
    if "/" in text:
        with suppress(ZoneInfoNotFoundError, ValueError, OSError):
            return ZoneInfo(text.strip())
    elif (zone := zone_named(text.strip())) is not None:
        return zone
    raise HailscopeError(
        tr("“{text}” is not a time zone.", text=text[:40]), tr("Write it as UTC, BJT, UTC+8 or Asia/Shanghai.")
    )


def _report_table(data: bytes, name: str) -> Table | None:
    # The two archives leave commas loose in their last column, so it is given room to spill into.
    data = data if is_workbook(data) else _ARCHIVE_HEADER.sub(rb"\g<0>" + b"," * 100, data)
    timed = find_table(data, name, _NAMES, (*_REQUIRED, "time"))
    return timed or find_table(data, name, _NAMES, (*_REQUIRED, "date"))


def _is_spc(table: Table) -> bool:
    columns = table.columns
    if not {"time", "county", "state", "place"} <= columns.keys() or "date" in columns or columns["size"].unit:
        return False
    return all(re.fullmatch(r"\d{0,4}(?:\.0)?", table.text(row, "time") or "") for row in table.rows)


def _spc_times(table: Table) -> Iterator[tuple[datetime | None, bool]]:
    """The file is named for the day on which its 24 hours start, at 12 UTC."""
    named = re.search(r"(?<!\d)(?:19|20)?(\d{6})(?!\d)", Path(table.name).name)
    try:
        day = datetime.strptime(named[1] if named else "", "%y%m%d").replace(tzinfo=UTC)
    except ValueError:
        raise HailscopeError(
            tr("SPC reports have their date in the file's name, and this name has none."),
            tr("Give it back its name, such as 180615_rpts_hail.csv."),
            file=table.name,
        ) from None
    for row in table.rows:
        text = table.text(row, "time")
        hours, minutes = divmod(int(float(text or 0)), 100)
        if hours > 23 or minutes > 59:
            raise table.refusal(row, "time", tr("Write the time as HHMM."))
        yield day + timedelta(days=hours < _SPC_DAY_STARTS_H, hours=hours, minutes=minutes) if text else None, True


def _spc_size(table: Table, row: Row) -> Size:
    """In hundredths of an inch."""
    text = table.text(row, "size") or "UNK"
    if text.upper() == "UNK":
        return Size()
    if not re.fullmatch(r"\d{2,3}(?:[.,]0+)?", text):
        raise table.refusal(row, "size", tr("SPC sizes are whole hundredths of an inch, such as 175."))
    return Size(round(float(text.replace(",", ".")) * 0.254, 2))


def _times(table: Table, given: tzinfo | None) -> Iterator[tuple[datetime | None, bool]]:
    """Each row's time, and whether it has an hour."""
    keys = [key for key in ("date", "time") if key in table.columns]
    headed = next(filter(None, (_headed(table.columns[key]) for key in reversed(keys))), None)
    texts = [_time_text(table, row) for row in table.rows]
    orders = {int(found[1]) > 12 for text in texts if (found := _YEAR_LAST.match(text)) and _shows_order(found)}
    if len(orders) == 1:
        texts = [_YEAR_LAST.sub(r"\3-\2-\1" if True in orders else r"\3-\1-\2", text) for text in texts]
    times = [parse_time(text) for text in texts]
    # A spreadsheet stores a bare date as its midnight.
    dates_only = table.typed and all(_at_midnight(time) for time in times if time)
    for row, text, time in zip(table.rows, texts, times, strict=True):
        if text and time is None:
            raise table.refusal(row, keys[0], tr("Write the date and time year first, as 2024-06-01 15:30."))
        if time and time.tzinfo is None:
            named = table.text(row, "zone")
            zone = _zone_of(table, row, named) if named else headed or given
            if zone is None:
                raise HailscopeError(
                    tr("The table does not say which time zone its times are in."),
                    tr("Put it in the heading, as “time (UTC)” or “时间（北京时）”, or choose it (--time-zone)."),
                    file=table.name,
                )
            time = time.replace(tzinfo=zone)
        yield time, not dates_only and _HOUR.search(text) is not None


def _headed(column: Column) -> tzinfo | None:
    return zone_named(column.unit.replace(" ", "")) or zone_named(column.heading.replace(" ", ""))


def _time_text(table: Table, row: Row) -> str:
    day, clock = (_from_serial(table.text(row, key)) for key in ("date", "time"))
    if day is None:
        # An hour with no day places nothing.
        return "" if clock is None or ("date" in table.columns and parse_time(clock) is None) else clock
    if clock is not None and parse_time(clock):
        return clock
    day = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", day.removesuffix(" 00:00:00"))
    return day if clock is None else day + " " + re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", clock)


def _from_serial(text: str | None) -> str | None:
    """A spreadsheet's count of days, which shows when a cell has lost its date format."""
    if text is None or not re.fullmatch(r"[2-5]\d{4}(?:\.\d+)?", text):
        return text
    time = _SERIAL_ZERO + timedelta(seconds=round(float(text) * 86_400))
    return f"{time:%Y-%m-%d %H:%M:%S}" if "." in text else f"{time:%Y-%m-%d}"


def _shows_order(found: re.Match[str]) -> bool:
    return max(int(found[1]), int(found[2])) > 12


def _zone_of(table: Table, row: Row, named: str) -> tzinfo:
    try:
        return time_zone(named)
    except HailscopeError as error:
        raise table.refusal(row, "zone", error.remedy) from None


def _at_midnight(time: datetime) -> bool:
    return not (time.hour or time.minute or time.second)
