"""What the sounding formats share."""

import re
from datetime import UTC, datetime

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.sounding import NAN

MAX_SOUNDINGS = 20_000
"""In one file."""
MAX_LEVELS = 50_000
"""In one sounding of a format that has no lines to count."""
FIRST_TWO_DIGIT_YEAR = 1960


def number(text: str) -> float:
    """NaN for a blank or spoilt field: one lost value does not spoil an ascent."""
    try:
        return float(text)
    except ValueError:
        return NAN


def utc(year: float, month: float, day: float, hour: float, minute: float = 0) -> datetime | None:
    """``None`` for fields that are no time. The year may have two digits."""
    if 0 <= year < 100:
        year = FIRST_TWO_DIGIT_YEAR + (year - FIRST_TWO_DIGIT_YEAR) % 100
    try:
        time = datetime(int(year), int(month), int(day), int(hour), int(minute), tzinfo=UTC)
    except (ValueError, OverflowError):
        return None
    return time if 1900 <= year < 2200 else None


def gempak_time(text: str) -> datetime | None:
    """The first ``YYMMDD/hhmm`` in the text."""
    stamp = re.search(r"(\d{4}|\d\d)(\d\d)(\d\d)/(\d\d)(\d\d)", text)
    return utc(*map(int, stamp.groups())) if stamp else None


def position(lat: float, lon: float) -> tuple[float, float] | tuple[None, None]:
    """Latitude and longitude (within ±180°), unless they are codes for "missing"."""
    if not (abs(lat) <= 90 and -180 <= lon <= 360) or (lat, lon) == (0, 0):
        return None, None
    return lat, lon - 360 if lon > 180 else lon


def ground_km(height_m: float) -> float | None:
    return height_m / 1000 if -500 < height_m < 6000 else None


def damaged_sounding(name: str) -> HailscopeError:
    return HailscopeError(
        tr("The sounding file is damaged, or holds no levels."),
        tr("Fetch it again, or type the two levels."),
        file=name,
    )
