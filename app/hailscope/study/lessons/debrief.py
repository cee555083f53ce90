"""The outcome of a round in words, and the tables of a lesson's results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hailscope.analysis.rows import UNKNOWN, area_text, hail_texts, verdict_text
from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.study.lessons.lesson import Fall
from hailscope.study.lessons.played import NAMES, Decision, Forecaster, Played, leading_row
from hailscope.study.lessons.scoring import Score, total

LEVEL_TOLERANCE_KM = 0.2
AREA_TOLERANCE = 0.1
MOST_FALLS = 4


@dataclass(frozen=True)
class Remark:
    text: str
    right: bool | None = None
    """``None`` for a plain statement."""


def result(score: Score | None) -> Remark:
    if score is None:
        return Remark(tr("Not scored"))
    parts = [tr("Hit, {minutes:.0f} min ahead", minutes=lead) for lead in score.leads_min]
    parts += [tr("Miss")] * score.misses + [tr("False alarm")] * score.false_alarms
    return Remark(" + ".join(parts) or tr("Rightly no warning"), not (score.misses or score.false_alarms))


def ground_remarks(played: Played, zone: str) -> Iterator[Remark]:
    if played.falls is None:
        yield Remark(tr("No ground reports come with this case."))
    elif not played.falls:
        yield Remark(tr("No hailfall was reported."))
    falls = played.falls or ()
    # The first severe fall sets the lead time, and the largest is what people ask about.
    chief = [fall for fall in falls if fall.severe][:1] + sorted(falls, key=lambda fall: -(fall.size_mm or 0))
    shown = list(dict.fromkeys(chief))[:MOST_FALLS]
    yield from (Remark(fall.text(zone)) for fall in sorted(shown, key=lambda fall: fall.time))
    if len(falls) > MOST_FALLS:
        yield Remark(tr("{count} more…", count=len(falls) - len(shown)))


def work_remarks(played: Played, zone: str) -> Iterator[Remark]:
    """The levels, and the height and area of the last volume that the trainee measured."""
    right = played.keys[0].levels
    if played.levels and right:
        pairs = (played.levels.h0_msl_km, right.h0_msl_km), (played.levels.h20_msl_km, right.h20_msl_km)
        for name, (theirs, true) in zip(("0 °C", "−20 °C"), pairs, strict=True):
            text = tr("{level}: you read {theirs:.2f} km; it is {true:.2f} km.", level=name, theirs=theirs, true=true)
            yield Remark(text, _near(theirs, true))
    measured = [each for each in played.decisions if each.reading.area]
    yield from _reading_remarks((measured or played.decisions)[-1], zone)


def _reading_remarks(decision: Decision, zone: str) -> Iterator[Remark]:
    key, reading, rule = decision.key, decision.reading, decision.key.settings.area
    if reading.height_msl_km is None:
        yield Remark(tr("You had no CAPPI on screen."), False)
    elif key.levels:
        heights = {"theirs": reading.height_msl_km, "true": key.levels.h20_msl_km}
        text = tr("CAPPI: you used {theirs:.2f} km; −20 °C is at {true:.2f} km.", **heights)
        yield Remark(text, _near(*heights.values()))
    if reading.area and reading.threshold_dbz != rule.threshold_dbz:
        limits = {"theirs": reading.threshold_dbz, "true": rule.threshold_dbz}
        yield Remark(tr("Filter: you used {theirs:g} dBZ; the rule uses {true:g} dBZ.", **limits), False)
    row = leading_row(key)
    area, time = row.report.area if row else None, clock_text(key.volume.time, zone, date=False)
    if area is None or area.km2 is None:
        text = tr("At {time} there was no area to measure on the −20 °C level.", time=time)
        yield Remark(tr("At {time} the −20 °C level was not observed at the storm.", time=time) if area else text)
    elif reading.area is None or reading.area.km2 is None:
        text = tr("Area at {time}: you pinned none; it is {true} km².", time=time, true=area_text(area, rule.limit_km2))
        yield Remark(text, False if area.km2 else None)
    else:
        theirs, true = (area_text(each, rule.limit_km2) for each in (reading.area, area))
        text = tr("Area at {time}: you measured {theirs} km²; it is {true} km².", time=time, theirs=theirs, true=true)
        yield Remark(text, abs(reading.area.km2 - area.km2) <= max(AREA_TOLERANCE * area.km2, 2))


def _near(theirs_km: float, true_km: float) -> bool:
    return round(abs(theirs_km - true_km), 2) <= LEVEL_TOLERANCE_KM


def rule_remarks(played: Played, zone: str) -> Iterator[Remark]:
    """What each of the three did, and how it came out."""
    for who in Forecaster:
        times = ", ".join(clock_text(time, zone, date=False) for time in played.warnings(who))
        outcome = result(played.score(who))
        if times:
            text = tr("{who}: warning at {times}. {result}", who=tr(NAMES[who]), times=times, result=outcome.text)
        else:
            text = tr("{who}: no warning. {result}", who=tr(NAMES[who]), result=outcome.text)
        yield Remark(text, outcome.right)


def volume_remarks(played: Played, zone: str) -> Iterator[Remark]:
    for key in played.keys:
        row, time = leading_row(key), clock_text(key.volume.time, zone, date=False)
        if row is None or row.report.area is None:
            yield Remark(tr("{time}: no storm cell", time=time))
            continue
        area = row.report.area
        figures = {
            "posh": hail_texts(row.hail)["posh"] + " %" if row.hail else UNKNOWN,
            "area": area_text(area, key.settings.area.limit_km2) + ("" if area.km2 is None else " km²"),
            "verdict": verdict_text(row.report, key),
        }
        yield Remark(tr("{time}: POSH {posh}, {area}. {verdict}", time=time, **figures))


def round_table(rounds: Sequence[Played]) -> tuple[list[str], list[list[str]]]:
    titles = [tr("Storm"), tr("Largest hail reported"), *(tr(NAMES[who]) for who in Forecaster)]
    rows = []
    for number, played in enumerate(rounds, 1):
        fall = largest_fall(played)
        nothing = tr("unknown") if played.falls is None else tr("none reported")
        size = fall.size_text if fall else nothing
        rows.append([str(number), size, *(result(played.score(who)).text for who in Forecaster)])
    return titles, rows


def score_table(rounds: Sequence[Played]) -> tuple[list[str], list[list[str]]]:
    """It has no rows if no round was scored."""
    titles = ["", tr("Hits"), tr("Misses"), tr("False alarms"), "POD", "FAR", "CSI", tr("Mean lead, min")]
    rows = []
    for who in Forecaster:
        if score := total(played.score(who) for played in rounds):
            counts, lead = score.counts, score.mean_lead_min
            shares = (UNKNOWN if each is None else f"{each:.2f}" for each in (counts.pod, counts.far, counts.csi))
            tally = map(str, (counts.hits, counts.misses, counts.false_alarms))
            rows.append([tr(NAMES[who]), *tally, *shares, UNKNOWN if lead is None else f"{lead:.0f}"])
    return titles, rows


def largest_fall(played: Played) -> Fall | None:
    return max(played.falls or (), key=lambda fall: fall.size_mm or 0, default=None)
