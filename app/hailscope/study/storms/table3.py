"""Eight simulated storms built to Table 3 of Zhou et al. (2015), for lessons::

    for case in TABLE_3:
        analysis = analyze(case_volume(case), LEVELS)  # Measures case.area_km2, with a POSH of 50 or more.

Only the area and the POSH follow the paper. The place, shape and signatures are made up.
"""

from dataclasses import dataclass, replace
from functools import cache

from hailscope.radar.geometry import to_xy
from hailscope.radar.volume import Volume
from hailscope.study.storms.measure import measured_area_km2
from hailscope.study.storms.scanner import scan
from hailscope.study.storms.storm import Storm, heavy_rain, pulse_storm, supercell

TOLERANCE_KM2 = 0.05
"""The table gives tenths."""
MOST_TRIES = 14


@dataclass(frozen=True)
class PaperCase:
    name: str
    area_km2: float
    posh: int
    hail_mm: float | None
    """The largest that was observed. ``None`` where the paper says only that it was under 20 mm."""
    model: Storm
    """The storm before its area is fitted."""

    @property
    def severe(self) -> bool:
        return self.hail_mm is not None and self.hail_mm >= 20


def _at(azimuth_deg: float, range_km: float) -> tuple[float, float]:
    x_km, y_km = to_xy(azimuth_deg, range_km)
    return float(x_km), float(y_km)


TABLE_3 = (
    PaperCase("20130319 Jingzhou", 184.9, 100, 50, supercell(*_at(305, 82), peak_dbz=70.0, seed=1)),
    PaperCase("20140319 Taizhou", 100.5, 100, 33, supercell(*_at(250, 70), peak_dbz=67.0, seed=2)),
    PaperCase("20130323 Tianlin", 121.4, 90, 30, pulse_storm(*_at(200, 88), peak_dbz=63.5, seed=3)),
    PaperCase("20120410 Meizhou", 68.3, 100, None, pulse_storm(*_at(140, 66), peak_dbz=69.0, spike=False, seed=4)),
    PaperCase("20140319 Xianju", 44.7, 100, 15, pulse_storm(*_at(280, 90), peak_dbz=66.0, spike=False, seed=5)),
    PaperCase("20130707 Tianchang", 3.9, 50, 0, heavy_rain(*_at(40, 66), peak_dbz=57.0, seed=6)),
    PaperCase("20140331 Gaoyao", 75.4, 90, 0, heavy_rain(*_at(230, 85), peak_dbz=62.7, seed=7)),
    PaperCase("20090722 Beijing", 38.5, 100, 0, heavy_rain(*_at(330, 68), peak_dbz=65.0, seed=8)),
)


def case_volume(case: PaperCase) -> Volume:
    """At the virtual radar's own site and time, to be judged with its ``LEVELS``."""
    return _scanned(case_storm(case))


@cache
def case_storm(case: PaperCase) -> Storm:
    """The storm whose measured area is the paper's. Its true area differs by a few km²."""
    storm, tried = replace(case.model, area_km2=case.area_km2), []
    for _ in range(MOST_TRIES):
        short_km2 = case.area_km2 - measured_area_km2(_scanned(storm), storm.level_arl_km)
        tried.append((abs(short_km2), storm))
        if abs(short_km2) < TOLERANCE_KM2:
            break
        storm = replace(storm, area_km2=storm.area_km2 + short_km2)
    return min(tried, key=lambda each: each[0])[1]


def _scanned(storm: Storm) -> Volume:
    return scan(storm, seed=storm.seed)
