"""The table of cells read back as tracks, with when and where each radar was looking."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from hailscope.export.records import Record
from hailscope.study.batch.table import AREA_HEADINGS, not_cells, read_cells
from hailscope.study.skill.criteria import Answer, answers, measured_area_km2

DAY_STARTS_H = 6
"""In local solar time: storms are fewest about dawn."""
AREA_COLUMNS = ("area_km2", *AREA_HEADINGS.values())
_SETTINGS = (
    *("radar", "profile", "threshold_dbz", "area_limit_km2", "posh_limit"),
    *("wt_coefficient", "wt_offset", "wt_from_sea_level", "simulated"),
)


class Sample(NamedTuple):
    """One cell in one volume."""

    track: str
    time: datetime
    x_km: float
    y_km: float
    motion_ms: tuple[float, float]
    """Zero while the cell is new."""
    answers: tuple[Answer, ...]
    """In the order of `Archive.criteria`."""
    posh: float | None
    shi: float | None
    wt_h0_km: float | None
    areas_km2: tuple[float | None, ...]
    """In the order of `AREA_COLUMNS`."""


@dataclass
class Scan:
    reach_km: float
    samples: list[Sample] = field(default_factory=list)
    companions: list[Sample] = field(default_factory=list)
    """Weaker cells in a stronger one's region. They are the same storm, so they draw reports to its track."""


@dataclass
class Radar:
    lat: float
    lon: float
    settings: Record
    scans: dict[datetime, Scan] = field(default_factory=dict)

    def storm_day(self, time: datetime) -> str:
        return f"{time + timedelta(hours=self.lon / 15 - DAY_STARTS_H):%Y-%m-%d}"

    def tracks(self) -> dict[str, list[Sample]]:
        """Each in time order."""
        tracks = defaultdict(list)
        for _, scan in sorted(self.scans.items()):
            for sample in scan.samples:
                tracks[sample.track].append(sample)
        return tracks


@dataclass
class Archive:
    radars: dict[tuple[str, float, float], Radar] = field(default_factory=dict)
    """By name and position: a radar may move."""
    criteria: tuple[str, ...] = ()


def read_archive(path: Path, severe_mm: float, max_range_km: float | None, check: Callable[[], None]) -> Archive:
    """Cells beyond a radar's reach are left out, as the reports there will be."""
    archive = Archive()
    for row in read_cells(path):
        check()
        try:
            _add(archive, row, severe_mm, max_range_km)
        except (KeyError, TypeError, ValueError) as error:
            raise not_cells(path) from error
    if not archive.radars:
        raise not_cells(path)
    return archive


def _add(archive: Archive, row: Record, severe_mm: float, max_range_km: float | None) -> None:
    time, lat, lon = datetime.strptime(row["time"], "%Y-%m-%dT%H:%M:%S%z"), row["radar_lat"], row["radar_lon"]
    if (key := (row["radar"], round(lat, 2), round(lon, 2))) not in archive.radars:
        archive.radars[key] = Radar(lat, lon, {name: row[name] for name in _SETTINGS})
    scan = archive.radars[key].scans.setdefault(time, Scan(min(row["reach_km"], max_range_km or row["reach_km"])))
    said = answers(row, severe_mm)
    archive.criteria = archive.criteria or tuple(said)
    if row["track"] and row["range_km"] <= scan.reach_km:
        place = float(row["x_km"]), float(row["y_km"]), (row["u_ms"] or 0.0, row["v_ms"] or 0.0)
        areas = (measured_area_km2(row), *(row.get(name) for name in AREA_HEADINGS.values()))
        sample = Sample(
            row["track"], time, *place, tuple(said.values()), row["posh"], row["shi"], row["wt_h0_km"], areas
        )
        # The most urgent cell of a volume comes first.
        sharing = (each for each in scan.samples if row["area_shared"] and areas[0] and each.areas_km2[0] == areas[0])
        if strongest := next(sharing, None):
            scan.companions.append(sample._replace(track=strongest.track))
        else:
            scan.samples.append(sample)
