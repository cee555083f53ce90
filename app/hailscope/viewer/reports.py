"""Which ground reports go with a volume, and with a case."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from hailscope.case.papers import AFTER, BEFORE, is_near
from hailscope.case.timeline import Timeline
from hailscope.formats.reports import HailReport
from hailscope.radar.geometry import from_lat_lon
from hailscope.radar.site import Site
from hailscope.study.lessons.lesson import Fall


class Placed(NamedTuple):
    fall: Fall
    x_km: float
    y_km: float
    minutes: int
    """After the volume."""


def falls_of(reports: Iterable[HailReport], timeline: Timeline) -> list[Fall]:
    """Those within the range and times of a radar's volumes."""
    site = next((entry.analysis.volume.site for entry in timeline.entries if entry.analysis), None)
    if site is None:
        return []
    first, last = timeline.entries[0].time, timeline.entries[-1].time
    near = (Fall.of(report) for report in reports if is_near(report, first, last, site))
    return sorted(near, key=lambda fall: fall.time)


def placed(falls: Iterable[Fall], site: Site, time: datetime) -> list[Placed]:
    """For the map of one volume, nearest in time first."""
    found = []
    for fall in falls:
        if site.lat is None or site.lon is None or fall.lat is None or fall.lon is None:
            continue
        if time - BEFORE <= fall.time <= time + AFTER:
            x_km, y_km = from_lat_lon(site.lat, site.lon, fall.lat, fall.lon)
            found.append(Placed(fall, float(x_km), float(y_km), round((fall.time - time).total_seconds() / 60)))
    return sorted(found, key=lambda each: abs(each.minutes))
