"""The hail table: one list of rows, with their texts and order, for the terminal, CSV and the window alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hailscope.analysis.result import Analysis, CellReport, Report
from hailscope.analysis.settings import Settings
from hailscope.base.i18n import mark, tr
from hailscope.hail.area_rule import Area, Verdict
from hailscope.hail.index import HailIndex, nint
from hailscope.hail.symbols import size_text_mm
from hailscope.radar.geometry import to_polar

UNKNOWN = "—"


class Entry(NamedTuple):
    text: str
    sort_key: float = -math.inf
    """Rises with the value, and with urgency for a verdict. Unknown is below everything."""


@dataclass(frozen=True)
class Row:
    report: Report
    """Either has ``id``, ``x_km``, ``y_km``, ``area``, ``verdict``, ``marginal`` and ``notes``."""
    analysis: Analysis

    @property
    def cell(self) -> CellReport | None:
        return self.report if isinstance(self.report, CellReport) else None

    @property
    def hail(self) -> HailIndex | None:
        return self.cell.hail if self.cell else None


@dataclass(frozen=True)
class Column:
    name: str
    marked_title: str
    entry: Callable[[Row], Entry]
    numeric: bool = True

    def title(self, settings: Settings) -> str:
        return tr(self.marked_title, threshold=settings.area.threshold_dbz)


def table_rows(analysis: Analysis) -> list[Row]:
    """Cells, and regions with no cell: by verdict, then cells first, then by POSH, POH, area and VIL."""

    def urgency(row: Row) -> tuple[float, ...]:
        report, cell = row.report, row.cell
        hail, km2 = cell.hail if cell else None, report.area.km2 if report.area else None
        figures = (hail.posh, hail.poh) if hail else (-1, -1)
        rank = report.verdict.rank if report.verdict else len(Verdict)
        return -rank, cell is not None, *figures, -1 if km2 is None else km2, cell.cell.vil if cell else -1

    rows = [Row(cell, analysis) for cell in analysis.cells]
    rows += [Row(region, analysis) for region in analysis.regions if not region.cell_ids]
    return sorted(rows, key=urgency, reverse=True)


def verdict_text(report: Report, analysis: Analysis) -> str:
    """The verdict in words that claim no more than was seen: a criterion is "not met" only if it was measured."""
    if report.verdict is None or report.area is None:
        return tr("No levels")
    text = report.verdict.label
    if report.artefact:
        return report.artefact.label
    if report.verdict is Verdict.POSH_ONLY and report.area.lower_bound:
        text = tr("POSH high, area partly unobserved")
    elif report.verdict is Verdict.BELOW:
        text = _below_text(report, analysis, area_open=report.area.lower_bound)
    return tr("{verdict} (marginal)", verdict=text) if report.marginal else text


def _below_text(report: Report, analysis: Analysis, *, area_open: bool) -> str:
    cells = [report] if isinstance(report, CellReport) else [c for c in analysis.cells if c.id in report.cell_ids]
    indices = [cell.hail for cell in cells if cell.hail]
    if not analysis.settings.area.use_posh:
        return tr("Area partly unobserved") if area_open else tr("Area criterion not met")
    if not indices:
        return tr("Area partly unobserved, POSH unknown") if area_open else tr("Area below limit, POSH unknown")
    if any(index.lower_bound for index in indices):
        return tr("Below both as far as observed") if area_open else tr("Area below limit, POSH may be higher")
    return tr("POSH low, area partly unobserved") if area_open else Verdict.BELOW.label


def hail_texts(hail: HailIndex) -> dict[str, str]:
    """``posh``, ``poh`` and ``mehs_mm`` as a PUP rounds them, with ``≥`` where the true figure may be higher."""
    sign = "≥" if hail.lower_bound else ""
    size = size_text_mm(hail.mehs_mm, hail.poh)
    if sign and not size.startswith(">"):
        # "At least under 13 mm" says no more than "at least nothing".
        size = sign + ("0" if size.startswith("<") else size)
    posh, poh = (f"{sign if percent < 100 else ''}{percent}" for percent in (hail.posh, hail.poh))
    return {"posh": posh, "poh": poh, "mehs_mm": size}


def area_text(area: Area, limit_km2: float) -> str:
    """In km², with ``≥`` for a lower bound."""
    if area.km2 is None:
        return tr("not observed")
    return f"{'≥' if area.lower_bound else ''}{rounded_area_km2(area.km2, limit_km2):.1f}"


def rounded_area_km2(km2: float, limit_km2: float, decimals: int = 1) -> float:
    """An area just over the limit must not round to the limit itself, nor a speck to nothing."""
    floor = limit_km2 if km2 > limit_km2 else 0.0
    shown = round(km2, decimals)
    return round(shown + 10**-decimals, decimals) if shown <= floor < km2 else shown


def _id(row: Row) -> Entry:
    name = row.report.id
    return Entry(name, int(name[1]) * 26 + ord(name[0]) if row.cell else 1000 + int(name[1:]))


def _position(row: Row) -> Entry:
    azimuth, ground = to_polar(row.report.x_km, row.report.y_km)
    return Entry(f"{nint(azimuth) % 360:03d}°/{nint(ground)}", float(azimuth))


def _hail_entry(name: str) -> Callable[[Row], Entry]:
    return lambda row: Entry(hail_texts(row.hail)[name], getattr(row.hail, name)) if row.hail else Entry(UNKNOWN)


_posh, _poh, _mehs = map(_hail_entry, ("posh", "poh", "mehs_mm"))


def _area(row: Row) -> Entry:
    area = row.report.area
    if area is None:
        return Entry(UNKNOWN)
    text = area_text(area, row.analysis.settings.area.limit_km2)
    return Entry(tr("{area} shared", area=text) if area.shared else text, -math.inf if area.km2 is None else area.km2)


def _area_range(row: Row) -> Entry:
    extremes = row.report.area.range_km2 if row.report.area else None
    if extremes is None:
        return Entry(UNKNOWN)
    low, high = (rounded_area_km2(km2, row.analysis.settings.area.limit_km2) for km2 in extremes)
    return Entry(f"{low:.1f}–{high:.1f}" if high else "", high)


def _max_dbz(row: Row) -> Entry:
    dbz = row.report.cell.max_dbz if isinstance(row.report, CellReport) else row.report.max_dbz
    return Entry(str(nint(dbz)), dbz)


def _top(row: Row) -> Entry:
    if row.cell is None or (top := row.analysis.msl_km(row.cell.cell.top_arl_km)) is None:
        return Entry(UNKNOWN)
    return Entry(f"{'>' if row.cell.cell.top_on_highest else ''}{top:.1f}", top)


def _vil(row: Row) -> Entry:
    return Entry(str(nint(row.cell.cell.vil)), row.cell.cell.vil) if row.cell else Entry(UNKNOWN)


def _vil_density(row: Row) -> Entry:
    found = row.cell.evidence.get("vil_density") if row.cell else None
    return Entry(UNKNOWN) if found is None or found.value is None else Entry(f"{found.value:.1f}", found.value)


def _verdict(row: Row) -> Entry:
    verdict = row.report.verdict
    return Entry(verdict_text(row.report, row.analysis), -math.inf if verdict is None else len(Verdict) - verdict.rank)


COLUMNS = (
    Column("id", mark("ID"), _id, numeric=False),
    Column("position", mark("Az/Range km"), _position),
    Column("posh", mark("POSH %"), _posh),
    Column("poh", mark("POH %"), _poh),
    Column("mehs", mark("MEHS mm"), _mehs),
    Column("area", mark("Area ≥{threshold:g} km²"), _area),
    Column("area_range", mark("Area range"), _area_range),
    Column("max_dbz", mark("Max dBZ"), _max_dbz),
    Column("top", mark("Top km MSL"), _top),
    Column("vil", mark("VIL"), _vil),
    Column("vil_density", mark("VILD"), _vil_density),
    Column("verdict", mark("Verdict"), _verdict, numeric=False),
)
