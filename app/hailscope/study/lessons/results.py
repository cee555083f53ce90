"""A trainee's results as CSV. The headings are the same in every language, so that a class's files can be stacked."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from hailscope.analysis.rows import rounded_area_km2
from hailscope.export.records import iso_time, rounded
from hailscope.export.spreadsheet import csv_line
from hailscope.hail.area_rule import Area
from hailscope.study.lessons.debrief import largest_fall, result
from hailscope.study.lessons.played import Decision, Forecaster, Played, leading_row
from hailscope.study.lessons.scoring import Score, total

HEADINGS = (
    *("trainee", "lesson", "finished", "row", "storm", "forecaster", "result"),
    *("hits", "misses", "false_alarms", "correct_negatives", "pod", "far", "csi", "lead_min", "hail_mm", "hail_bound"),
    *("time", "warned", "h0_msl_km", "right_h0_msl_km", "h20_msl_km", "right_h20_msl_km", "cappi_msl_km"),
    *("threshold_dbz", "area_km2", "right_area_km2", "posh", "verdict", "simulated"),
)

Record = dict[str, object]


def results_csv(trainee: str, lesson: str, finished: datetime, rounds: Sequence[Played]) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    name = trainee.strip()
    # Excel would turn a staff number such as 007 into 7, and 3-12 into a date.
    name = f"'{name}" if name[:1].isdigit() else name
    shared: Record = {"trainee": name, "lesson": lesson, "finished": iso_time(finished)}
    lines = (csv_line([(shared | record).get(heading) for heading in HEADINGS]) for record in _records(rounds))
    return "".join([csv_line(HEADINGS), *lines]).encode("utf-8-sig", "replace")


def _records(rounds: Sequence[Played]) -> Iterator[Record]:
    simulated = any(played.keys[0].volume.simulated for played in rounds)
    for who in Forecaster:
        scores = _scores(total(played.score(who) for played in rounds))
        yield {"row": "total", "forecaster": who.value, "simulated": simulated, **scores}
    for number, played in enumerate(rounds, 1):
        shared: Record = {"storm": number, "forecaster": "trainee", "simulated": played.keys[0].volume.simulated}
        fall, score = largest_fall(played), played.score()
        hail = {"hail_mm": fall.size_mm, "hail_bound": fall.size_bound} if fall else {}
        yield {**shared, "row": "storm", "result": result(score).text, **_scores(score), **hail}
        yield from ({**shared, "row": "volume", **_decision(played, each)} for each in played.decisions)


def _scores(score: Score | None) -> Record:
    if score is None:
        return {}
    counts = score.counts
    tally = {name: getattr(counts, name) for name in ("hits", "misses", "false_alarms", "correct_negatives")}
    shares = {name: rounded(getattr(counts, name), 3) for name in ("pod", "far", "csi")}
    return {**tally, **shares, "lead_min": rounded(score.mean_lead_min, 1)}


def _decision(played: Played, decision: Decision) -> Record:
    key, reading, row = decision.key, decision.reading, leading_row(decision.key)

    def km2(area: Area | None) -> float | None:
        return None if area is None or area.km2 is None else rounded_area_km2(area.km2, key.settings.area.limit_km2)

    record: Record = {
        "time": iso_time(key.volume.time),
        "warned": decision.warned,
        "cappi_msl_km": rounded(reading.height_msl_km, 2),
        "threshold_dbz": reading.threshold_dbz,
        "area_km2": km2(reading.area),
        "right_area_km2": km2(row.report.area if row else None),
        "posh": row.hail.posh if row and row.hail else None,
        "verdict": key.worst_verdict,
    }
    for prefix, levels in (("", played.levels), ("right_", key.levels)):
        if levels:
            record[f"{prefix}h0_msl_km"] = round(levels.h0_msl_km, 2)
            record[f"{prefix}h20_msl_km"] = round(levels.h20_msl_km, 2)
    return record
