"""What a trainee did in one round, beside the answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from hailscope.analysis.result import Analysis
from hailscope.analysis.rows import Row, table_rows
from hailscope.base.i18n import mark
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.hail.area_rule import Area, Verdict
from hailscope.study.lessons.lesson import Fall
from hailscope.study.lessons.scoring import Score, score, standing

FIGURES_APART_KM, FIGURES_TOP_KM = 0.6, 14.0


class Forecaster(StrEnum):
    TRAINEE = "trainee"
    POSH = "posh_alone"
    RULE = "area_rule"


NAMES = {Forecaster.TRAINEE: mark("You"), Forecaster.POSH: mark("POSH alone"), Forecaster.RULE: mark("Area rule")}


@dataclass(frozen=True)
class Reading:
    """The CAPPI as the trainee had it, and what was pinned on it."""

    height_msl_km: float | None = None
    threshold_dbz: float | None = None
    area: Area | None = None


@dataclass(frozen=True)
class Decision:
    key: Analysis
    """Of the volume decided on, under the right levels."""
    warned: bool
    reading: Reading


@dataclass(frozen=True)
class Played:
    levels: Levels | None
    """As the trainee read them. ``None`` where they were given."""
    decisions: tuple[Decision, ...]
    keys: tuple[Analysis, ...]
    """Of every volume, those that passed while a warning stood included."""
    falls: tuple[Fall, ...] | None

    def warnings(self, who: Forecaster) -> list[datetime]:
        if who is Forecaster.TRAINEE:
            return [each.key.volume.time for each in self.decisions if each.warned]
        warns = _posh_warns if who is Forecaster.POSH else _rule_warns
        return standing(key.volume.time for key in self.keys if warns(key))

    def score(self, who: Forecaster = Forecaster.TRAINEE) -> Score | None:
        return score(self.warnings(who), self.falls)


def leading_row(analysis: Analysis) -> Row | None:
    """Of the storms with a volume's most urgent verdict, the one with the largest area."""
    rows = table_rows(analysis)
    return max((row for row in rows if row.report.verdict is rows[0].report.verdict), key=_area_km2, default=None)


def telling_volume(keys: Sequence[Analysis]) -> int:
    """Which one the outcome opens on: that whose leading storm has the largest area."""
    sizes = [_area_km2(row) if row else 0 for row in map(leading_row, keys)]
    return sizes.index(max(sizes))


def sounding_figures(sounding: Sounding) -> list[tuple[float, float, float, float]]:
    """Pressure, height, temperature and dew point, lowest first. Thinned, so that the levels must be interpolated."""
    profile, rows = sounding.profile, []
    last_km = -FIGURES_TOP_KM
    columns = profile.pressure_hpa, profile.height_msl_km, profile.temperature_c, profile.dewpoint_c
    for pressure, height, temperature, dewpoint in zip(*(each.tolist() for each in columns), strict=True):
        if last_km + FIGURES_APART_KM <= height <= FIGURES_TOP_KM and not (
            math.isnan(temperature) or temperature in (0, -20)
        ):
            rows.append((pressure, height, temperature, dewpoint))
            last_km = height
    return rows


def _area_km2(row: Row) -> float:
    return (row.report.area.km2 or 0) if row.report.area else 0


def _posh_warns(key: Analysis) -> bool:
    limit = key.settings.area.posh_limit
    return any(cell.hail and cell.hail.posh >= limit and not cell.artefact for cell in key.cells)


def _rule_warns(key: Analysis) -> bool:
    """Where POSH is switched off, as at C band, the area decides alone."""
    return key.worst_verdict is (Verdict.SEVERE if key.settings.area.use_posh else Verdict.AREA_ONLY)
