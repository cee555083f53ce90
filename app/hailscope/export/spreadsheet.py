"""The hail table as CSV. The headings are the JSON's keys in every language, and the numbers are bare."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.result import Analysis, CellReport
from hailscope.analysis.rows import table_rows, verdict_text
from hailscope.export.records import cell_record, iso_time, levels_record, region_record

HEADINGS = (
    *("radar", "time", "id", "verdict", "verdict_text", "marginal", "azimuth_deg", "range_km"),
    *("posh", "poh", "mehs_mm", "shi", "hail_lower_bound"),
    *("area_km2", "area_low_km2", "area_high_km2", "area_lower_bound", "area_shared"),
    *("max_dbz", "base_msl_km", "top_msl_km", "top_on_highest", "vil", "x_km", "y_km", "lat", "lon"),
    *("u_ms", "v_ms", "track", "h0_msl_km", "h20_msl_km", "levels_source", "profile", "threshold_dbz"),
    *("area_limit_km2", "c_band_corrected", "complete", "simulated", "file", "notes", "artefact"),
)
EVIDENCE_FIELDS = ("state", "value", "reason")
EVIDENCE_HEADINGS = tuple(f"evidence_{key}_{name}" for key in ITEMS for name in EVIDENCE_FIELDS)


def csv_pieces(analyses: Iterable[Analysis]) -> Iterator[str]:
    """The heading line, then a line for each row of each table. Encode it as ``utf-8-sig`` for Excel.

    The evidence has columns if the first analysis has evidence.
    """
    rest = iter(analyses)
    first = list(islice(rest, 1))
    headings = HEADINGS + (EVIDENCE_HEADINGS if first and first[0].has_evidence else ())
    yield csv_line(headings)
    for analysis in chain(first, rest):
        yield "".join(csv_line([record.get(heading) for heading in headings]) for record in flat_records(analysis))


def flat_records(analysis: Analysis) -> Iterator[dict[str, object]]:
    """Each table row with the radar, time, levels and settings that made it."""
    info, rule = analysis.volume, analysis.settings.area
    levels = levels_record(analysis.levels) if analysis.levels else {}
    shared = {
        "radar": info.radar,
        "time": iso_time(info.time),
        "h0_msl_km": levels.get("h0_msl_km"),
        "h20_msl_km": levels.get("h20_msl_km"),
        "levels_source": levels.get("source"),
        "profile": analysis.settings.name,
        "threshold_dbz": rule.threshold_dbz,
        "area_limit_km2": rule.limit_km2,
        "c_band_corrected": analysis.c_band_corrected,
        "complete": info.complete,
        "simulated": info.simulated,
        "file": info.name,
    }
    for row in table_rows(analysis):
        report = row.report
        record = cell_record(report, analysis) if isinstance(report, CellReport) else region_record(report, analysis)
        low, high = record["area_range_km2"] or (None, None)
        texts = {"verdict_text": report.verdict and verdict_text(report, analysis), "notes": " ".join(report.notes)}
        items = record.get("evidence", {}).items()
        evidence = {f"evidence_{key}_{name}": item[name] for key, item in items for name in EVIDENCE_FIELDS}
        yield {**shared, **record, "area_low_km2": low, "area_high_km2": high, **texts, **evidence}


def csv_line(values: Sequence[object]) -> str:
    """Unknown is an empty field, and text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def field(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value

    line = io.StringIO()
    csv.writer(line).writerow(map(field, values))
    return line.getvalue()
