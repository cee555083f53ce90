"""A simulated archive: volumes, soundings, ground reports and the truth, for one storm day or many::

    write_archive(Plan(days=12, volumes=3, hail_area_km2=80), Path("archive"))

Reports follow a planted rule, so a calibration on the archive has a known right answer.
"""

import bz2
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import write_atomically
from hailscope.environment.levels import Levels
from hailscope.export.records import iso_time
from hailscope.export.spreadsheet import csv_line
from hailscope.formats.cinrad.write_standard import standard_bytes
from hailscope.radar.geometry import to_lat_lon, to_polar, to_xy
from hailscope.radar.site import Site
from hailscope.study.storms.ascent import sounding_csv
from hailscope.study.storms.beam import STRONG_SHEAR, WEAK_SHEAR, Wind
from hailscope.study.storms.scanner import LEVELS, SITE, TIME, VCP21, Pattern, scan
from hailscope.study.storms.storm import Storm, heavy_rain, pulse_storm, supercell

KINDS: dict[str, tuple[Callable[..., Storm], Wind]] = {
    "supercell": (supercell, STRONG_SHEAR),
    "pulse": (pulse_storm, WEAK_SHEAR),
    "rain": (heavy_rain, WEAK_SHEAR),
}
NYQUIST_MS = 27.0
FALL_TIME = timedelta(minutes=10)
SHORTEST_LIFE_MIN = 60.0
SMALLEST_SHARE = 0.2
"""Of the peak area, on the weakest of many days."""
TRUTH_HEADINGS = (
    *("time", "x_km", "y_km", "azimuth_deg", "range_km", "lat", "lon", "true_area_km2", "peak_dbz", "top_msl_km"),
    *("h0_msl_km", "h20_msl_km", "overhang", "bwer", "mesocyclone_ms", "divergence_ms", "severe", "simulated", "file"),
)
REPORT_HEADINGS = ("time (UTC)", "lat", "lon", "size_mm", "source")


@dataclass(frozen=True)
class Plan:
    kind: str = "supercell"
    range_km: float = 80.0
    azimuth_deg: float = 310.0
    """With ``range_km``, where the storm is at its peak, in the middle volume."""
    area_km2: float | None = None
    """The true area at its peak; by default the kind's own."""
    hail_area_km2: float = 100.0
    """The planted rule: a true area over this gives hail of 20 mm or more."""
    pattern: Pattern = VCP21
    volumes: int = 10
    days: int = 1
    start: datetime = TIME
    levels: Levels = LEVELS
    site: Site = SITE
    calibration_db: float = 0.0
    seed: int = 0


@dataclass(frozen=True)
class Day:
    storm: Storm
    times: tuple[datetime, ...]
    """Of its volumes."""

    def stages(self) -> Iterator[tuple[datetime, Storm]]:
        return ((time, stage) for time in self.times if (stage := self.storm.at(time)))


def storm_days(plan: Plan) -> list[Day]:
    """One storm a day. Many days have evenly spread peak areas in shuffled order, each at its own azimuth."""
    make, _ = KINDS[plan.kind]
    random = np.random.default_rng(plan.seed)
    shares = random.permutation(np.linspace(1, SMALLEST_SHARE, plan.days)).tolist()
    step = timedelta(minutes=plan.pattern.minutes)
    level_arl_km = plan.levels.h20_msl_km - plan.site.antenna_km
    days = []
    for number, share in enumerate(shares):
        times = tuple(plan.start + timedelta(days=number) + index * step for index in range(plan.volumes))
        azimuth_deg = plan.azimuth_deg + (random.uniform(0, 360) if number else 0)
        model = make(*map(float, to_xy(azimuth_deg, plan.range_km)))
        storm = replace(
            model,
            area_km2=share * (model.area_km2 if plan.area_km2 is None else plan.area_km2),
            level_arl_km=level_arl_km,
            top_arl_km=model.top_arl_km + level_arl_km - model.level_arl_km,
            seed=int(random.integers(10_000)),
            mature=times[plan.volumes // 2],
            life_min=max(SHORTEST_LIFE_MIN, 1.4 * plan.volumes * plan.pattern.minutes),
        )
        days.append(Day(storm, times))
    return days


def volume_name(site: Site, time: datetime) -> str:
    return f"Z_RADR_I_{site.code}_{time:%Y%m%d%H%M%S}_O_DOR_SAD_CAP_FMT_SIMULATED.bin.bz2"


def write_archive(plan: Plan, folder: Path, on_volume: Callable[[Path], None] = lambda path: None) -> None:
    """Nothing is written if any of its files is there already."""
    days, (_, wind) = storm_days(plan), KINDS[plan.kind]
    tables = {folder / "truth.csv": truth_csv(plan, days), folder / "reports.csv": reports_csv(plan, days)}
    for day in days:
        launch = day.times[0].replace(minute=0, second=0)
        name = f"SIMULATED_{launch:%Y%m%d%H}.csv"
        tables[folder / "soundings" / name] = sounding_csv(plan.site, launch, plan.levels, wind)
    stages = [stage for day in days for stage in day.stages()]
    paths = [folder / "volumes" / volume_name(plan.site, time) for time, _ in stages]
    for path in filter(os.path.lexists, [*tables, *paths]):
        raise HailscopeError(
            tr("The file exists already, so nothing was written."), tr("Choose a new folder."), file=path
        )
    for path, text in tables.items():
        write_atomically(path, text)
    for index, (path, (time, storm)) in enumerate(zip(paths, stages, strict=True)):
        volume = scan(
            storm,
            plan.site,
            time,
            plan.pattern,
            wind=wind,
            nyquist_ms=NYQUIST_MS,
            seed=plan.seed * len(paths) + index,
            calibration_db=plan.calibration_db,
        )
        write_atomically(path, bz2.compress(standard_bytes(volume)))
        on_volume(path)


def truth_csv(plan: Plan, days: list[Day]) -> str:
    lines = [csv_line(TRUTH_HEADINGS)]
    for time, storm in (stage for day in days for stage in day.stages()):
        place = storm.x_km, storm.y_km, *to_polar(storm.x_km, storm.y_km)
        sizes = storm.area_km2, storm.peak_dbz, storm.top_arl_km + plan.site.antenna_km
        row = [
            iso_time(time),
            *_rounded(2, *place),
            *_lat_lon(plan.site, storm.x_km, storm.y_km),
            *_rounded(1, *sizes),
            *(plan.levels.h0_msl_km, plan.levels.h20_msl_km, storm.overhang, storm.bwer),
            *_rounded(1, storm.mesocyclone_ms, storm.divergence_ms),
            *(storm.area_km2 > plan.hail_area_km2, True, volume_name(plan.site, time)),
        ]
        lines.append(csv_line(row))
    return "".join(lines)


def reports_csv(plan: Plan, days: list[Day]) -> str:
    """Hail reaches the ground under the storm ten minutes after each volume that has enough of a core."""
    lines = [csv_line(REPORT_HEADINGS)]
    for time, storm in (stage for day in days for stage in day.stages()):
        if size_mm := hail_size_mm(storm.area_km2, plan.hail_area_km2):
            drift = FALL_TIME.total_seconds() / 1000
            place = _lat_lon(plan.site, storm.x_km + storm.u_ms * drift, storm.y_km + storm.v_ms * drift)
            lines.append(csv_line([iso_time(time + FALL_TIME), *place, size_mm, "SIMULATED"]))
    return "".join(lines)


def hail_size_mm(area_km2: float, limit_km2: float) -> int:
    """Made up: 20 mm or more over the limit, 9 to 18 mm from half the limit up to it, and otherwise none."""
    share = area_km2 / limit_km2
    if share > 1:
        return round(20 + 30 * math.log(share))
    return round(18 * share) if share >= 0.5 else 0


def _lat_lon(site: Site, x_km: float, y_km: float) -> list[float]:
    if site.lat is None or site.lon is None:
        raise ValueError("the virtual radar needs a position")
    return _rounded(4, *to_lat_lon(site.lat, site.lon, x_km, y_km))


def _rounded(decimals: int, *values: float) -> list[float]:
    return [round(float(value), decimals) for value in values]
