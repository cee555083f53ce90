"""How well each criterion foretold severe hail at the ground, track by track."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import tzinfo
from pathlib import Path

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable, write_atomically
from hailscope.export.records import SCHEMA, Record, iso_time, rounded
from hailscope.export.spreadsheet import csv_line
from hailscope.formats.own_files import MATCHED_START
from hailscope.formats.reports import HailReport, read_reports
from hailscope.formats.survey import is_passed_over
from hailscope.study.skill.criteria import Answer, mostly_known, over_a_track
from hailscope.study.skill.matching import FATES, Case, Rules, match
from hailscope.study.skill.scores import FEWEST_DAYS, Counts, Interval, interval_95, interval_record, median, resamples
from hailscope.study.skill.tracks import AREA_COLUMNS, read_archive


@dataclass(frozen=True)
class Score:
    counts: Counts
    unknown: int
    """Cases that the criterion could not judge. They are in none of the counts."""
    lead_min: float | None
    """The median over hits, from first being met to the first severe report."""
    intervals: Mapping[str, Interval]

    def record(self) -> Record:
        intervals = {f"{name}_interval": interval_record(each) for name, each in self.intervals.items()}
        return {**self.counts.record(), "unknown": self.unknown, "lead_min": rounded(self.lead_min, 1), **intervals}


@dataclass(frozen=True)
class Verification:
    rules: Rules
    cases: Sequence[Case]
    scores: Mapping[str, Score]
    fates: Mapping[str, int]
    """How many reports met each of `FATES`."""
    left_out: Sequence[HailscopeError]
    """Rows of the reports with no time or position."""
    simulated: bool

    @property
    def days(self) -> set[str]:
        return {case.day for case in self.cases}

    def notes(self) -> Iterator[str]:
        yield tr(
            "No report is not proof of no hail. A storm that nobody saw counts as a false alarm, "
            "so the true FAR may be lower and the true CSI higher."
        )
        if self.simulated:
            yield tr("The data are simulated.")
        if silent := len(self.days - {case.day for case in self.cases if case.reports}):
            yield tr("Storm days with no report at all: {count}. Check that the reports cover them.", count=silent)
        if unknown := sum(case.severe is None for case in self.cases):
            yield tr("Tracks left out because a report gives no size: {count}.", count=unknown)
        if self.left_out:
            yield tr("Reports left out for lack of a time or position: {count}.", count=len(self.left_out))
        if not self.fates["matched"]:
            yield tr("No report matched a track. Check the time zone, the dates and the radar's position.")
        if len(self.days) < FEWEST_DAYS:
            yield tr("There are no intervals: they need {count} storm days or more.", count=FEWEST_DAYS)

    def record(self) -> Record:
        return {
            "schema": SCHEMA,
            "rules": asdict(self.rules),
            "simulated": self.simulated,
            "cases": len(self.cases),
            "severe_cases": sum(bool(case.severe) for case in self.cases),
            "storm_days": len(self.days),
            "reports": {**self.fates, "no_time_or_position": len(self.left_out)},
            "criteria": {name: score.record() for name, score in self.scores.items()},
            "notes": list(self.notes()),
        }


def verify(
    cells: Path,
    report_paths: Sequence[Path],
    rules: Rules,
    *,
    zone: tzinfo | None = None,
    unit: str | None = None,
    seed: int = 0,
    check: Callable[[], None] = lambda: None,
) -> Verification:
    """``check`` is called often while the cells are read, and may raise to stop."""
    archive = read_archive(cells, rules.severe_mm, rules.max_range_km, check)
    left_out: list[HailscopeError] = []
    reports: list[HailReport] = []
    for path in _files(report_paths):
        reports += read_reports(path, zone=zone, unit=unit, on_problem=left_out.append)
    cases, fates = match(archive, reports, rules)
    judged = [case for case in cases if case.severe is not None]
    scores = {name: _score(judged, index, seed) for index, name in enumerate(archive.criteria)}
    made_up = [radar.settings["simulated"] for radar in archive.radars.values()] + [it.simulated for it in reports]
    return Verification(rules, cases, scores, {fate: fates[fate] for fate in FATES}, left_out, any(made_up))


def write_matched(result: Verification, path: Path) -> None:
    """A row for each case, with its outcome and its greatest figures. It replaces only another matched table."""
    if path.suffix.lower() != ".csv" or (path.exists() and not _is_matched(path)):
        raise HailscopeError(
            tr("The matched table is a CSV file, and replaces no other kind of file."),
            tr("Choose a new name that ends in .csv."),
            file=path,
        )
    rows = [_row(case, result) for case in result.cases]
    headings = list(rows[0]) if rows else MATCHED_START.split(",")
    write_atomically(path, "\ufeff" + "".join(map(csv_line, [headings, *(list(row.values()) for row in rows)])))


def _is_matched(path: Path) -> bool:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(len(MATCHED_START)) in ("", MATCHED_START)
    except OSError as error:
        raise unreadable(path, error) from error


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
        elif inside := sorted(each for each in path.rglob("*") if each.is_file() and not is_passed_over(each.name)):
            yield from inside
        else:
            raise HailscopeError(tr("The folder holds no files."), tr("Check the path."), file=path)


def _answer(case: Case, index: int) -> Answer:
    """Hail from no cell at all is a miss for every criterion."""
    return over_a_track([sample.answers[index] for sample in case.samples]) if case.samples else False


def _lead_min(case: Case, index: int) -> float | None:
    met = next((sample.time for sample in case.samples if sample.answers[index]), None)
    return (case.first_hail - met).total_seconds() / 60 if met and case.first_hail else None


def _score(cases: Sequence[Case], index: int, seed: int) -> Score:
    known = [(case, answer) for case in cases if (answer := _answer(case, index)) is not None]
    forecast = np.array([answer for _, answer in known], bool)
    severe = np.array([case.severe for case, _ in known], bool)
    leads = np.array([_lead_min(case, index) for case, _ in known], float)
    drawn = [
        (Counts.of(forecast[each], severe[each]), median(leads[each]))
        for each in resamples([case.day for case, _ in known], seed)
    ]
    intervals = {name: interval_95([getattr(counts, name) for counts, _ in drawn]) for name in ("pod", "far", "csi")}
    intervals["lead_min"] = interval_95([lead for _, lead in drawn])
    return Score(Counts.of(forecast, severe), len(cases) - len(known), median(leads), intervals)


def _row(case: Case, result: Verification) -> Record:
    samples, settings = case.samples, case.radar.settings
    strongest = max((each for each in samples if each.shi is not None), key=lambda each: each.shi or 0, default=None)
    row = {
        "case": case.name,
        "radar": settings["radar"],
        "day": case.day,
        "severe": "unknown" if case.severe is None else case.severe,
        "observed_hail_mm": max((each.size_mm for each in case.reports if each.size_mm is not None), default=None),
        "reports": len(case.reports),
        "first_severe_report": iso_time(case.first_hail),
        "first_volume": iso_time(samples[0].time) if samples else None,
        "volumes": len(samples),
        "posh": max((each.posh for each in samples if each.posh is not None), default=None),
        "shi": strongest and strongest.shi,
        "wt_h0_km": strongest and strongest.wt_h0_km,
    }
    high = [each.posh is not None and each.posh >= settings["posh_limit"] for each in samples]
    for index, name in enumerate(AREA_COLUMNS):
        areas = [each.areas_km2[index] for each in samples]
        known = mostly_known(areas)
        row[name] = max(area or 0.0 for area in areas) if known else None
        with_posh = [area for area, met in zip(areas, high, strict=True) if met and area is not None]
        row[name.replace("_km2", "_with_posh_km2")] = max(with_posh, default=None) if known else None
    for index, name in enumerate(result.scores):
        row |= {f"met_{name}": _answer(case, index), f"lead_{name}_min": rounded(_lead_min(case, index), 1)}
    return row | dict(settings) | {"simulated": result.simulated}
