"""What a CINRAD file's name tells, and which of its two clocks keeps Beijing time."""

import re
from datetime import UTC, datetime, timedelta

BEIJING = timedelta(hours=8)
YEARS = range(1980, 2200)
"""A clock that reads another year was never set."""
_SLACK = timedelta(minutes=15)
"""A name may give the start of the scan, its end, or the time that the file was written."""

_CODE = re.compile(r"(?<![A-Z0-9])Z(?:\d{4}|[A-Z]\d{3}|[A-Z]{2}\d{2})(?![A-Z0-9])")
_TYPE = re.compile(r"[_-]([SC])(?:[ABCD]|CJ)D?[_.-]")
_STAMP = re.compile(r"(?<!\d)((?:19|20)\d\d)(\d\d)(\d\d)[._-]?(\d\d)\.?(\d\d)(\d\d)?(?!\d)")


def code_in(name: str) -> str | None:
    found = _CODE.search(name.upper())
    return found[0] if found else None


def band_in(name: str) -> str | None:
    """The first letter of the radar type, as in ``_SA_`` or ``_CD_``."""
    found = _TYPE.search(name.upper())
    return found[1] if found else None


def names_one_cut(name: str) -> bool:
    return re.search(r"[_-]CUT[_-]", name.upper()) is not None


def time_in(name: str) -> datetime | None:
    """The clock reading in a name, whatever its zone."""
    found = _STAMP.search(name)
    return clock_reading(*(int(part or 0) for part in found.groups())) if found else None


def clock_reading(*parts: int) -> datetime | None:
    """Year, month, day, hour, minute and second, labelled UTC until the zone is known; ``None`` for rubbish."""
    year, month, day, hour, minute, second = map(int, parts)
    try:
        return datetime(year, month, day, hour, minute, second, tzinfo=UTC) if year in YEARS else None
    except ValueError:
        return None


def clock_lead(header: datetime, name: str) -> timedelta | None:
    """How far the header's clock runs ahead of UTC, when its difference from the name's shows it."""
    named = time_in(name)
    if named is not None and abs(header - named - BEIJING) <= _SLACK:
        return BEIJING
    if named is not None and abs(named - header - BEIJING) <= _SLACK:
        return timedelta(0)
    return None
