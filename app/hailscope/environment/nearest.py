"""Choosing among many soundings."""

from collections.abc import Iterable
from datetime import datetime

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.levels import FAR_KM, OLD_HOURS, levels_of
from hailscope.environment.sounding import Sounding
from hailscope.radar.geometry import distance_km


def ranked(
    soundings: Iterable[Sounding], lat: float | None, lon: float | None, time: datetime | None
) -> list[Sounding]:
    """Best first: those that give both levels, then by distance and age, 250 km counting as 12 hours.

    An unknown place or time counts as just past that limit. Among equals the newest comes first.
    """

    def rank(sounding: Sounding) -> tuple[bool, float, float]:
        km = distance_km(lat, lon, sounding.lat, sounding.lon)
        hours = abs((time - sounding.time).total_seconds()) / 3600 if time and sounding.time else None
        unknown = 1.01
        remoteness = (unknown if km is None else km / FAR_KM) + (unknown if hours is None else hours / OLD_HOURS)
        return not usable(sounding), remoteness, -sounding.time.timestamp() if sounding.time else float("inf")

    return sorted(soundings, key=rank)


def nearest(soundings: Iterable[Sounding], lat: float | None, lon: float | None, time: datetime | None) -> Sounding:
    """The first of `ranked`."""
    order = ranked(soundings, lat, lon, time)
    if not order:
        raise HailscopeError(tr("There is no sounding to choose from."), tr("Open a sounding, or type the two levels."))
    return order[0]


def usable(sounding: Sounding) -> bool:
    """Whether it gives both temperature levels."""
    try:
        levels_of(sounding)
    except HailscopeError:
        return False
    return True
