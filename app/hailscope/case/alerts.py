"""Which alerts a timeline holds. They follow from its volumes alone, so a replay gives those of the shift."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from hailscope.analysis.result import Analysis, CellReport, Report
from hailscope.base.clock import default_zone
from hailscope.case.path import Passage, passages
from hailscope.case.timeline import Timeline
from hailscope.hail.area_rule import AREA_MET, Verdict
from hailscope.maps.places import places_near

WORSE_AREA_FACTOR = 2.0
WORSE_SIZE_MM = 20.0
LAPSE = timedelta(minutes=60)
"""A storm that has not met the rule for this long is news again when it does."""
HANDOVER, HANDOVER_KM = timedelta(minutes=25), 10.0
"""A storm whose track has ended lives on in a cell or region that meets the rule this soon and this near."""


@dataclass(frozen=True)
class Alert:
    """One storm in one volume. It holds facts, not words, so that it can be told in either language."""

    radar: str
    time: datetime
    x_km: float
    y_km: float
    label: str
    """The ID of the cell, or of a region with no cell."""
    key: str | None
    verdict: Verdict
    area_km2: float
    area_lower_bound: bool
    threshold_dbz: float
    marginal: bool = False
    posh: int | None = None
    poh: int | None = None
    mehs_mm: float | None = None
    hail_lower_bound: bool = False
    u_ms: float | None = None
    v_ms: float | None = None
    """Unknown while the cell is new, or its track too erratic to forecast from."""
    places: tuple[Passage, ...] = ()
    worse: bool = False
    simulated: bool = False
    assumed_levels: bool = False
    zone: str = "UTC"
    raised: datetime | None = None
    """When a watch raised it. One found in an archive never was."""

    @property
    def name(self) -> str:
        """It stays the same when earlier volumes change the cell's ID."""
        place = f"{self.x_km:.1f},{self.y_km:.1f}"
        return f"{self.radar}/{self.time:%Y%m%dT%H%M%SZ}/{place}/{self.verdict}/{self.area_km2:.0f}"

    def distance_km(self, time: datetime, x_km: float, y_km: float) -> float:
        """From where the storm is expected at that time."""
        km_per_ms = (time - self.time).total_seconds() / 1000
        x, y = self.x_km + (self.u_ms or 0) * km_per_ms, self.y_km + (self.v_ms or 0) * km_per_ms
        return math.hypot(x_km - x, y_km - y)


@dataclass(eq=False)
class Storm:
    """The volumes in which one storm met the rule, each as the alert that it would make."""

    sightings: list[Alert] = field(default_factory=list)
    keys: set[str] = field(default_factory=set)


def alerts_of(timeline: Timeline) -> list[Alert]:
    """In time order. Naming the places can take seconds the first time."""
    alerts = (with_places(alert, timeline) for storm in storms_of(timeline) for alert in steps(storm.sightings))
    return sorted(alerts, key=lambda alert: alert.time)


def steps(sightings: Sequence[Alert], told: Sequence[Alert] = ()) -> Iterator[Alert]:
    """The first sighting, and each that is clearly worse than all told before it, so nothing flaps round a limit."""
    told = list(told)
    for sighting in sightings:
        if not told or _is_worse(sighting, told):
            yield replace(sighting, worse=bool(told))
            told.append(sighting)


def _is_worse(now: Alert, told: Sequence[Alert]) -> bool:
    if now.verdict.rank < min(alert.verdict.rank for alert in told):
        return True
    sizes_mm = [alert.mehs_mm for alert in told if alert.mehs_mm is not None]
    larger = bool(sizes_mm) and now.mehs_mm is not None and now.mehs_mm >= max(sizes_mm) + WORSE_SIZE_MM
    return larger or now.area_km2 >= WORSE_AREA_FACTOR * max(alert.area_km2 for alert in told)


def storms_of(timeline: Timeline) -> list[Storm]:
    storms: list[Storm] = []
    alive: list[Storm] = []
    for analysis in (entry.analysis for entry in timeline.entries if entry.analysis):
        time, present = analysis.volume.time, {cell.key for cell in analysis.cells}
        alive = [storm for storm in alive if time - storm.sightings[-1].time <= LAPSE]
        for sighting in filter(None, (sighting_of(report, analysis) for report in subjects(analysis))):
            free = [storm for storm in alive if storm.sightings[-1].time < time]
            storm = next((storm for storm in free if sighting.key in storm.keys), None)
            storm = storm or _forerunner(sighting, [storm for storm in free if storm.keys.isdisjoint(present)])
            if storm is None:
                storms.append(storm := Storm())
                alive.append(storm)
            storm.sightings.append(sighting)
            storm.keys.update(filter(None, [sighting.key]))
    return storms


def _forerunner(sighting: Alert, lost: list[Storm]) -> Storm | None:
    def distance_km(storm: Storm) -> float:
        return storm.sightings[-1].distance_km(sighting.time, sighting.x_km, sighting.y_km)

    recent = (storm for storm in lost if sighting.time - storm.sightings[-1].time <= HANDOVER)
    return min((storm for storm in recent if distance_km(storm) <= HANDOVER_KM), key=distance_km, default=None)


def subjects(analysis: Analysis) -> list[Report]:
    return [*analysis.cells, *(region for region in analysis.regions if not region.cell_ids)]


def sighting_of(report: Report, analysis: Analysis) -> Alert | None:
    """``None`` for one that does not meet the rule."""
    area, info, verdict = report.area, analysis.volume, report.verdict
    if verdict is None or verdict not in AREA_MET or area is None or area.km2 is None:
        return None
    cell = report if isinstance(report, CellReport) else None
    hail = cell.hail if cell else None
    track = cell.track if cell and cell.track.forecast else None
    return Alert(
        info.radar,
        info.time,
        float(report.x_km),
        float(report.y_km),
        report.id,
        cell.key if cell else None,
        verdict,
        float(area.km2),
        bool(area.lower_bound),
        analysis.settings.area.threshold_dbz,
        marginal=bool(report.marginal),
        posh=int(hail.posh) if hail else None,
        poh=int(hail.poh) if hail else None,
        mehs_mm=float(hail.mehs_mm) if hail else None,
        hail_lower_bound=bool(hail and hail.lower_bound),
        u_ms=track.u_ms if track else None,
        v_ms=track.v_ms if track else None,
        simulated=info.simulated,
        assumed_levels=analysis.levels is not None and analysis.levels.source == "assumed",
        zone=default_zone(info.format),
    )


def with_places(alert: Alert, timeline: Timeline) -> Alert:
    analysis = timeline.nearest(alert.time).analysis
    if analysis is None:
        return alert
    cell = next((cell for cell in analysis.cells if cell.key == alert.key), None)
    radius_km = math.sqrt(alert.area_km2 / math.pi)
    places = places_near(analysis.volume.site)
    return replace(alert, places=passages(places, alert.x_km, alert.y_km, radius_km, cell.track if cell else None))
