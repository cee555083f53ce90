"""Giving each ground report to one track, and so each track its outcome."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.formats.hail_sizes import SEVERE_MM
from hailscope.formats.reports import HailReport
from hailscope.radar.geometry import distance_km, from_lat_lon
from hailscope.study.skill.tracks import Archive, Radar, Sample

SLACK = timedelta(minutes=5)
"""A volume this long after a report still counts: observers round their times."""

FATES = {
    "matched": mark("Matched to a track"),
    "no_cell": mark("No cell near (a miss if severe)"),
    "outside_times": mark("Set aside: no volume at that time"),
    "outside_range": mark("Set aside: beyond the radars' range"),
    "no_time": mark("Set aside: no time of day"),
}
"""What can become of a report. Where radars differ, the first that any gives it."""


@dataclass(frozen=True)
class Rules:
    distance_km: float = 10.0
    window_min: float = 20.0
    severe_mm: float = SEVERE_MM
    max_range_km: float | None = None
    reported_only: bool = False
    """Score only the tracks that have a report, of any size."""

    def __post_init__(self) -> None:
        limits = (
            (tr("Distance (km)"), self.distance_km, 100),
            (tr("Time window (min)"), self.window_min, 180),
            (tr("Severe from (mm)"), self.severe_mm, 200),
            (tr("Greatest range (km)"), self.max_range_km, 500),
        )
        for name, value, greatest in limits:
            if value is not None and not 1 <= value <= greatest:
                raise HailscopeError(
                    tr("{flag} cannot be {value}.", flag=name, value=value),
                    tr("Give a value from {least} to {greatest}.", least=1, greatest=greatest),
                )


class Case(NamedTuple):
    """A track, or severe hail with no cell near it."""

    name: str
    radar: Radar
    day: str
    severe: bool | None
    """Unknown where a report that gives no size might have been severe."""
    reports: Sequence[HailReport]
    samples: Sequence[Sample]
    """Those up to its last severe report: what came later warned of nothing."""
    first_hail: datetime | None
    """Of its severe reports."""


def match(archive: Archive, reports: Iterable[HailReport], rules: Rules) -> tuple[list[Case], Counter[str]]:
    """Each radar is scored by itself, so one that shares a storm with another is not charged a false alarm."""
    ordered = sorted(set(reports), key=lambda report: (report.time, report.lat, report.lon, report.size_mm or 0))
    cases: list[Case] = []
    fates: dict[HailReport, list[str]] = defaultdict(list)
    for radar in archive.radars.values():
        times = sorted(radar.scans)
        given: dict[str, list[HailReport]] = defaultdict(list)
        missed = []
        for report in ordered:
            fate, track = _placed(report, radar, times, rules)
            fates[report].append(fate)
            if track:
                given[track].append(report)
            elif fate == "no_cell" and report.is_severe(rules.severe_mm):
                missed.append(report)
        for key, samples in radar.tracks().items():
            if key in given or not rules.reported_only:
                cases.append(_case(key, radar, given.get(key, []), samples, rules))
        for number, group in enumerate(_falls(missed, rules), 1):
            cases.append(_case(f"{radar.settings['radar']}/no-cell/{number}", radar, group, [], rules))
    return cases, Counter(min(each, key=list(FATES).index) for each in fates.values())


def _placed(report: HailReport, radar: Radar, times: Sequence[datetime], rules: Rules) -> tuple[str, str | None]:
    window = timedelta(minutes=rules.window_min)
    first = bisect_left(times, report.time - window)
    scans = [radar.scans[time] for time in times[first : bisect_right(times, report.time + SLACK)]]
    range_km = distance_km(radar.lat, radar.lon, report.lat, report.lon) or 0.0
    if range_km > max(scan.reach_km for scan in scans or [radar.scans[times[min(first, len(times) - 1)]]]):
        return "outside_range", None
    if not report.timed:
        return "no_time", None
    if not scans:
        return "outside_times", None
    x_km, y_km = map(float, from_lat_lon(radar.lat, radar.lon, report.lat, report.lon))
    near = [
        (math.hypot(km / rules.distance_km, (report.time - sample.time) / window), sample.track)
        for scan in scans
        for sample in (*scan.samples, *scan.companions)
        if (km := _from_path_km(sample, report.time, x_km, y_km)) <= rules.distance_km
    ]
    return ("matched", min(near)[1]) if near else ("no_cell", None)


def _from_path_km(sample: Sample, time: datetime, x_km: float, y_km: float) -> float:
    """From a point to the line along which the cell moves between its volume and the report."""
    seconds = (time - sample.time).total_seconds()
    east, north = (speed * seconds / 1000 for speed in sample.motion_ms)
    x, y = x_km - sample.x_km, y_km - sample.y_km
    share = min(max((x * east + y * north) / (east**2 + north**2), 0), 1) if east or north else 0
    return math.hypot(x - share * east, y - share * north)


def _case(name: str, radar: Radar, reports: Sequence[HailReport], samples: Sequence[Sample], rules: Rules) -> Case:
    sizes = [report.is_severe(rules.severe_mm) for report in reports]
    times = [report.time for report, severe in zip(reports, sizes, strict=True) if severe]
    day = radar.storm_day(samples[0].time if samples else times[0])
    if not times:
        return Case(name, radar, day, None if None in sizes else False, reports, samples, None)
    return Case(name, radar, day, True, reports, [each for each in samples if each.time <= times[-1] + SLACK], times[0])


def _falls(reports: Sequence[HailReport], rules: Rules) -> Iterator[list[HailReport]]:
    """Reports close in place and time are one fall of hail, and so one miss, as a track's many reports are one hit."""
    window, groups = timedelta(minutes=rules.window_min), list[list[HailReport]]()
    for report in reports:
        yield from (group for group in groups if report.time - group[-1].time > window)
        groups = [group for group in groups if report.time - group[-1].time <= window]
        for group in groups:
            if any((distance_km(it.lat, it.lon, report.lat, report.lon) or 0) <= rules.distance_km for it in group):
                group.append(report)
                break
        else:
            groups.append([report])
    yield from groups
