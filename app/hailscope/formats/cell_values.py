"""Numbers and times as people and spreadsheets write them in a table's cells."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo

BEIJING = timezone(timedelta(hours=8))
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_NAMED_MONTH = re.compile(rf"(?:(\d\d?)[- ])?({'|'.join(MONTHS)})[a-z]*\.?[- ](?:(\d\d?),? )?(\d{{4}})")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "m", "缺测", "缺", "无"}
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+"
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[-+]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_TIME = re.compile(
    r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})日?"
    r"(?:[ T,]*(\d{1,2})(?:[:时](?:(\d\d)(?:[:分](\d\d)?(?:\.\d+|秒)?)?)?)?)?"
    r" ?([AP]M)? ?(Z|UTC|GMT|BJT|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING or not text.strip("-—/*")


def decimal_marks(cells: Iterable[str]) -> frozenset[str]:
    """The marks that some cell shows to be decimal. 1,234 and 1.234 show nothing."""
    marks = set()
    for cell in cells:
        if (decimal := _DECIMAL.fullmatch(cell)) and cell.count(decimal[1]) == 1 and not _TWO_WAYS.fullmatch(cell):
            marks.add(decimal[1])
    return frozenset(marks)


def parse_number(text: str, marks: frozenset[str] = frozenset()) -> float | None:
    """``None`` for what is not a number, or could be two: ``marks`` are the `decimal_marks` of the cells round it."""
    if len(text) > 40:
        return None
    if _TWO_WAYS.fullmatch(text):
        mark = text[-4]
        if len(marks) == 2 or (not marks and mark == ","):
            return None
        return float(text.replace(",", ".") if mark in marks or not marks else text.replace(mark, ""))
    if not _NUMBER.fullmatch(text):
        for group, decimal in ((",", "."), (".", ","), (" '", ".,")):
            if re.fullmatch(_GROUPED.format(mark=group) + rf"(?:[{decimal}]\d+)?", text):
                text = re.sub(f"[{group}]", "", text)
                break
        text = text.replace(",", ".")
    return number if _NUMBER.fullmatch(text) and math.isfinite(number := float(text)) else None


def parse_time(text: str) -> datetime | None:
    """Naive unless the text names its zone. ``None`` for what is not a time, or could be two (01/02/2024)."""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)[T_ ]?(\d\d)(\d\d)?(\d\d)?(Z?)", text):
        text = "{}-{}-{} {}:{}:{}{}".format(*compact.groups("00"))
    if named := _NAMED_MONTH.match(text.lower()):
        day_first, month_name, day_after, written_year = named.groups()
        text = f"{written_year}-{MONTHS.index(month_name) + 1}-{day_first or day_after}{text[named.end() :]}"
    match = _TIME.fullmatch(text)
    if match is None:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    if len(match[3]) == 4:
        if year != month and max(year, month) <= 12:
            return None
        year, month, day = day, min(year, month), max(year, month)
    if half := (match[7] or "").upper():
        hour = hour % 12 + (12 if half == "PM" else 0)
    try:
        time = datetime(year, month, day, hour, minute, second, tzinfo=zone_named(match[8] or ""))
    except ValueError:
        return None
    return time if 1900 <= year < 2200 else None


def zone_named(text: str) -> tzinfo | None:
    """The time zone that a heading or a time states, if any."""
    text = text.upper()
    if offset := re.search(r"(?:^|UTC|GMT)([-+])(1[0-4]|0?\d):?([0-5]\d)?(?!\d)", text):
        span = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-span if offset[1] == "-" else span)
    if re.search("北京|BJT|BEIJING", text):
        return BEIJING
    return UTC if text == "Z" or re.search("世界|UTC|GMT", text) else None
