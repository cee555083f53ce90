"""Verifications and calibrations in words and rows of text, for the terminal and the window alike."""

from collections.abc import Iterator

from hailscope.analysis.rows import UNKNOWN
from hailscope.base.i18n import tr
from hailscope.study.skill.calibrate import Calibration, Trial
from hailscope.study.skill.criteria import title_of
from hailscope.study.skill.matching import FATES
from hailscope.study.skill.scores import Counts, Interval
from hailscope.study.skill.verify import Verification


def verification_lines(result: Verification) -> Iterator[str]:
    rules = result.rules
    yield tr(
        "Cases: {cases}, of which {severe} severe ({mm:g} mm or more). Storm days: {days}.",
        cases=len(result.cases),
        severe=sum(bool(case.severe) for case in result.cases),
        mm=rules.severe_mm,
        days=len(result.days),
    )
    yield tr(
        "A report goes to the nearest track within {km:g} km and the {minutes:g} minutes before it. "
        "Brackets hold 95 % intervals, by storm day.",
        km=rules.distance_km,
        minutes=rules.window_min,
    )


def fate_rows(result: Verification) -> list[list[str]]:
    """The first row is the titles, here and below."""
    return [[tr("Reports"), tr("Count")], *([tr(FATES[fate]), str(count)] for fate, count in result.fates.items())]


def score_rows(result: Verification) -> list[list[str]]:
    rows = [[tr("Criterion"), *_count_titles(), tr("Not judged"), "POD", "FAR", "CSI", tr("Lead (min)")]]
    for name, score in result.scores.items():
        counts, intervals = score.counts, score.intervals
        ratios = [_figure(getattr(counts, key), 2, intervals[key]) for key in ("pod", "far", "csi")]
        lead = _figure(score.lead_min, 0, intervals["lead_min"])
        rows.append([title_of(name), *_counts(counts), str(score.unknown), *ratios, lead])
    return rows


def calibration_lines(result: Calibration) -> Iterator[str]:
    area, cut = result.settings.area, result.cut
    yield tr(
        "Area limit: {limit:g} km² at {dbz:g} dBZ. Any limit from {low:g} to below {high:g} km² scores the same.",
        limit=area.limit_km2,
        dbz=area.threshold_dbz,
        low=cut.low,
        high=cut.high,
    )
    if not area.use_posh:
        yield tr("POSH is switched off; the verdict rests on the area alone.")
    if result.spread_km2:
        low, high = result.spread_km2
        yield tr(
            "With the storm days resampled, 95 % of the limits lie from {low:.0f} to {high:.0f} km².",
            low=low,
            high=high,
        )
    if (trial := result.threshold) and trial.rule.dbz:
        yield tr("Best reflectivity threshold: {dbz:g} dBZ.", dbz=trial.rule.dbz) + " " + _fate(trial)
    elif trial:
        yield tr("No other reflectivity threshold fits better.")
    if (trial := result.line) and (line := trial.rule.line):
        fitted = tr(
            "Best line for POSH alone: WT = {slope:g} × H0 {offset:+.0f}.", slope=line.coefficient, offset=line.offset
        )
        yield fitted + " " + _fate(trial)


def skill_titles(result: Calibration) -> dict[str, str]:
    return {
        "posh_alone": tr("POSH alone"),
        "before": tr("Present limit, {limit:g} km²", limit=result.rule.settings.area.limit_km2),
        "fitted": tr("Fitted limit, same cases"),
        "held_out": tr("Fitted limit, days left out"),
    }


def skill_rows(result: Calibration) -> list[list[str]]:
    rows = [[tr("Criterion"), *_count_titles(), "POD", "FAR", "CSI"]]
    for key, title in skill_titles(result).items():
        if counts := result.skill[key]:
            rows.append([title, *_counts(counts), *(_figure(each, 2) for each in (counts.pod, counts.far, counts.csi))])
    return rows


def _fate(trial: Trial) -> str:
    csi = _figure(trial.held_out.csi if trial.held_out else None, 2)
    if trial.adopted:
        return tr("With it, CSI on days left out is {csi}, and the profile uses it.", csi=csi)
    return tr("With it, CSI on days left out is {csi}. The profile does not use it.", csi=csi)


def _count_titles() -> list[str]:
    return [tr("Hits"), tr("Misses"), tr("False alarms")]


def _counts(counts: Counts) -> list[str]:
    return [str(counts.hits), str(counts.misses), str(counts.false_alarms)]


def _figure(value: float | None, decimals: int, interval: Interval = None) -> str:
    if value is None:
        return UNKNOWN
    text = f"{value:z.{decimals}f}"
    return f"{text} [{interval[0]:z.{decimals}f}, {interval[1]:z.{decimals}f}]" if interval else text
