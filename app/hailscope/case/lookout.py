"""Which alerts have yet to be raised. Logged ones are matched by time and place, since a restart changes the IDs."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from hailscope.analysis.result import CellReport, Report
from hailscope.case.alerts import (
    HANDOVER_KM,
    LAPSE,
    Alert,
    Storm,
    sighting_of,
    steps,
    storms_of,
    subjects,
    with_places,
)
from hailscope.case.timeline import Entry, Timeline

FRESH = timedelta(minutes=30)
"""What happened longer than this before the newest volume is history, and raises nothing."""
SAME_VOLUME, SAME_PLACE_KM = timedelta(seconds=60), 5.0
FASTEST_MS, DRIFT_MS = 35.0, 3.0
LONGEST_GUESS = timedelta(hours=4)


def due_alerts(
    timeline: Timeline, logged: Sequence[Alert], fresh: Container[datetime], now: datetime, *, filling: bool
) -> list[Alert]:
    """At most one a storm, from the volumes whose times are ``fresh``. ``filling``: more are waiting to be read."""
    logged = [alert for alert in logged if alert.radar == timeline.radar]
    due = []
    for storm in storms_of(timeline):
        if recent := [sighting for sighting in storm.sightings if sighting.time in fresh]:
            told = [alert for alert in logged if _is_about(alert, storm, timeline, filling=filling)]
            if alert := _latest_news(recent, told):
                due.append(with_places(replace(alert, worse=bool(told), raised=now), timeline))
    return due


def _latest_news(sightings: list[Alert], told: list[Alert]) -> Alert | None:
    """A volume before the last alert is no news, and that alert's own only if its verdict has risen."""
    if told:
        last, rank = max(alert.time for alert in told), min(alert.verdict.rank for alert in told)
        sightings = [each for each in sightings if each.time > last or (each.time == last and each.verdict.rank < rank)]
    news = [each for each in sightings if any(steps([each], told))]
    return max(news, key=lambda each: (-each.verdict.rank, each.time), default=None)


def revised(timeline: Timeline, logged: Sequence[Alert]) -> Iterator[Alert]:
    """Logged alerts whose cell has another ID, or a first motion, now that earlier volumes have been read."""
    for alert in logged:
        entry, report = find(alert, timeline)
        now = sighting_of(report, entry.analysis) if entry and entry.analysis and report else None
        if now and (now.label != alert.label or (alert.u_ms is None and now.u_ms is not None)):
            yield with_places(replace(alert, label=now.label, key=now.key, u_ms=now.u_ms, v_ms=now.v_ms), timeline)


def find(alert: Alert, timeline: Timeline) -> tuple[Entry | None, Report | None]:
    """An alert's volume, and its cell or region there."""
    entries = timeline.entries if alert.radar == timeline.radar else ()
    if not entries or not entries[0].time - SAME_VOLUME <= alert.time <= entries[-1].time + SAME_VOLUME:
        return None, None
    entry = timeline.nearest(alert.time)
    if abs(entry.time - alert.time) > SAME_VOLUME:
        return None, None

    def distance_km(report: Report) -> float:
        return math.hypot(report.x_km - alert.x_km, report.y_km - alert.y_km)

    near = (each for each in (subjects(entry.analysis) if entry.analysis else ()) if distance_km(each) <= SAME_PLACE_KM)
    return entry, min(near, key=distance_km, default=None)


def _is_about(alert: Alert, storm: Storm, timeline: Timeline, *, filling: bool) -> bool:
    nearest = min(storm.sightings, key=lambda sighting: abs(sighting.time - alert.time))
    apart = abs(nearest.time - alert.time)
    # What the storm did before the first volume at hand is unknown, so it may have met the rule all along.
    opens = alert.time < timeline.entries[0].time and nearest.time - timeline.entries[0].time <= LAPSE
    if opens and alert.key in storm.keys:
        return True
    if apart > (LONGEST_GUESS if opens or filling else LAPSE):
        return False
    entry, report = find(alert, timeline)
    if filling and not (entry and entry.analysis and _is_joined(timeline, alert.time, nearest.time)):
        # Wait for the volumes that will tell, if it can be the same storm at all.
        moved_km = math.hypot(nearest.x_km - alert.x_km, nearest.y_km - alert.y_km)
        return moved_km <= HANDOVER_KM + FASTEST_MS * apart.total_seconds() / 1000
    if report is not None:
        if isinstance(report, CellReport) and report.key in storm.keys:
            return apart <= LAPSE
        return apart <= SAME_VOLUME and (report.x_km, report.y_km) == (nearest.x_km, nearest.y_km)
    moving = next((each for each in storm.sightings if each.time >= nearest.time and each.u_ms is not None), nearest)
    missed_km = min(
        moving.distance_km(alert.time, alert.x_km, alert.y_km),
        alert.distance_km(nearest.time, nearest.x_km, nearest.y_km),
    )
    return missed_km <= HANDOVER_KM + DRIFT_MS * apart.total_seconds() / 1000


def _is_joined(timeline: Timeline, one: datetime, other: datetime) -> bool:
    return all(entry.analysis for entry in timeline.entries if min(one, other) <= entry.time <= max(one, other))
