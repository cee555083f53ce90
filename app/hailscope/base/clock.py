"""Times as users read them: in a named zone, and always labelled."""

from datetime import datetime
from zoneinfo import ZoneInfo

from hailscope.base.i18n import tr

BEIJING = "Asia/Shanghai"


def default_zone(volume_format: str) -> str:
    """Chinese forecasters work in Beijing time, and everyone else's radar data is spoken of in UTC."""
    return BEIJING if volume_format.startswith("cinrad") else "UTC"


def clock_text(time: datetime, zone: str = "UTC", *, date: bool = True, seconds: bool = False) -> str:
    local = time.astimezone(ZoneInfo(zone))
    # Its abbreviation, CST, is also Chicago's.
    label = tr("BJT") if zone == BEIJING else local.tzname()
    return f"{local:{'%Y-%m-%d ' * date}%H:%M{':%S' * seconds}} {label}"


def duration_text(seconds: float) -> str:
    minutes = abs(seconds) / 60
    if minutes < 120:
        return tr("{minutes:.0f} min", minutes=minutes)
    if minutes < 72 * 60:
        return tr("{hours:.1f} h", hours=minutes / 60)
    return tr("{days:.0f} days", days=minutes / 1440)
