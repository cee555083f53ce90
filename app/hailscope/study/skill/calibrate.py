"""A local area limit from an office's own cases, with an honest account of how far it can be trusted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hailscope.analysis.profiles import load_profile, site_profile_path
from hailscope.analysis.settings import BUILT_IN, CINRAD, Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.export.records import SCHEMA, Record, rounded
from hailscope.formats.hail_sizes import SEVERE_MM
from hailscope.radar.site import Site
from hailscope.study.skill.cases import WT_SETTINGS, Cases, CaseTable, read_cases
from hailscope.study.skill.fitting import LARGEST_OFFSET, Cut, Rule, best_cut, fit, held_out
from hailscope.study.skill.scores import Counts, Interval, interval_95, interval_record, resamples

ENOUGH_CASES, ENOUGH_DAYS = 20, 10
"""Of severe cases and of others, and of days with severe hail. Our own rule of thumb."""
LEAST_GAIN = 0.05
"""In CSI on days left out, for which the reflectivity threshold or the WT line is changed too."""


@dataclass(frozen=True)
class Trial:
    """A wider fit than of the limit alone."""

    rule: Rule
    held_out: Counts | None
    adopted: bool = False

    def record(self) -> Record:
        limit_km2 = rounded(self.rule.cut.middle, 3) if self.rule.cut else None
        return {"area_limit_km2": limit_km2, "held_out": _record(self.held_out), "adopted": self.adopted}


@dataclass(frozen=True)
class Calibration:
    table: CaseTable
    rule: Rule
    cut: Cut
    spread_km2: Interval
    """Of the limit, over resampled storm days."""
    skill: Mapping[str, Counts | None]
    """``posh_alone``, ``before`` (the limit that was in force), ``fitted`` and ``held_out``."""
    threshold: Trial | None
    line: Trial | None

    @property
    def settings(self) -> Settings:
        """The profile that applies what was fitted."""
        old, line = self.rule.settings, self.rule.line
        dbz = self.rule.dbz or old.area.threshold_dbz
        area = replace(old.area, limit_km2=round(self.cut.middle, 3), threshold_dbz=dbz, local_limit=True)
        hail = replace(old.hail, wt_coefficient=line.coefficient, wt_offset=line.offset) if line else old.hail
        return replace(old, name="simulated-local" if self.table.simulated else "local", area=area, hail=hail)

    def laid_over(self, base: Settings) -> Settings:
        """An office's own settings, with only the area rule and any WT line of the table or the fit put in."""
        fitted = self.settings
        names = {*self.table.hail_settings, *(WT_SETTINGS if self.rule.line else ())}
        hail = replace(base.hail, **{name: getattr(fitted.hail, name) for name in names})
        return replace(base, name=fitted.name, area=fitted.area, hail=hail)

    def warnings(self) -> Iterator[str]:
        cases = self.table.cases
        if self.table.simulated:
            yield tr("The data are simulated.")
        if not _enough(cases):
            yield tr(
                "Too few cases to rely on: {severe} severe on {days} days, and {others} others. "
                "Aim for {enough} of each, and {enough_days} days with severe hail.",
                **dict(zip(("severe", "others", "days"), _sizes(cases), strict=True)),
                enough=ENOUGH_CASES,
                enough_days=ENOUGH_DAYS,
            )
        if not (self.rule.areas_km2(cases) >= 0)[self.rule.areas_km2(cases) <= self.cut.low].any():
            yield tr("No case lies below the limit, so the cases do not say how low it may be.")
        if self.line and self.line.rule.line and abs(self.line.rule.line.offset) > 0.9 * LARGEST_OFFSET:
            yield tr("The WT offset is near the end of its range, so the best line may lie beyond it.")
        if self.table.left_out:
            yield tr("Cases left out for lack of an outcome or an area: {count}.", count=self.table.left_out)
        if not self.table.dated:
            yield tr("Cases with no date were each taken for a day, which flatters the skill on days left out.")
        if len(self.table.radars) > 1:
            yield tr("The cases come from several radars: {names}.", names=", ".join(self.table.radars))

    def record(self) -> Record:
        settings, cases, threshold, line = self.settings, self.table.cases, self.threshold, self.line
        dbz = threshold and (threshold.rule.dbz or threshold.rule.settings.area.threshold_dbz)
        return {
            "schema": SCHEMA,
            "area_limit_km2": settings.area.limit_km2,
            "area_interval_km2": [self.cut.low, self.cut.high],
            "area_limit_bootstrap_km2": interval_record(self.spread_km2, 1),
            "threshold_dbz": settings.area.threshold_dbz,
            "use_posh": settings.area.use_posh,
            "wt_coefficient": settings.hail.wt_coefficient,
            "wt_offset": settings.hail.wt_offset,
            "cases": len(cases.severe),
            "severe_cases": int(cases.severe.sum()),
            "storm_days": len(set(cases.days)),
            "simulated": self.table.simulated,
            "skill": {name: _record(counts) for name, counts in self.skill.items()},
            "threshold_fit": threshold and {"threshold_dbz": dbz, **threshold.record()},
            "wt_fit": {**line.rule.line._asdict(), **line.record()} if line and line.rule.line else None,
            "warnings": list(self.warnings()),
        }


def calibrate(
    path: Path,
    *,
    settings: Settings | None = None,
    radar: str | None = None,
    severe_mm: float = SEVERE_MM,
    unit: str | None = None,
    use_posh: bool = True,
    limit_only: bool = False,
    seed: int = 0,
) -> Calibration:
    """What is not fitted comes from ``settings``, else the radar's own profile, else the table's built-in one."""
    table = read_cases(path, severe_mm, unit)
    cases, settings = table.cases, _as_analysed(settings or _starting_settings(table, radar), table, use_posh)
    if cases.severe.all() or not cases.severe.any():
        raise HailscopeError(
            tr("A limit needs cases with severe hail and cases without."),
            tr("Add cases, or check that the reports matched the tracks."),
            file=path,
        )
    chosen = _trial(cases, settings)
    may_widen = _enough(cases) and not limit_only
    threshold = line = None
    if len(cases.areas_km2) > 1:
        threshold = _trial(cases, settings, dbz=True)
        if may_widen and threshold.rule.dbz and _gains(threshold, chosen):
            chosen = threshold = replace(threshold, adopted=True)
    if settings.area.use_posh and np.isfinite(cases.shi + cases.wt_h0_km).any():
        line = _trial(cases, settings, dbz=chosen.adopted, line=True)
        if may_widen and line.rule.line and _gains(line, chosen):
            chosen = line = replace(line, adopted=True)
    rule = chosen.rule
    if rule.cut is None:
        raise HailscopeError(
            tr("No area limit catches any of the severe cases."),
            tr("They have no area or too low a POSH. Check the table, or fit the area without POSH."),
            file=path,
        )
    areas, with_posh, before = rule.areas_km2(cases), cases.take(np.isfinite(cases.posh)), Rule(settings)
    cuts = [best_cut(areas[each], cases.severe[each]) for each in resamples(cases.days.tolist(), seed)]
    skill = {
        "posh_alone": Counts.of(before.posh_met(with_posh), with_posh.severe) if (with_posh.posh >= 0).any() else None,
        "before": Counts.of(before.met(cases), cases.severe),
        "fitted": Counts.of(rule.met(cases), cases.severe),
        "held_out": chosen.held_out,
    }
    spread = interval_95([cut.middle for cut in cuts if cut])
    return Calibration(table, rule, rule.cut, spread, skill, threshold, line)


def _starting_settings(table: CaseTable, radar: str | None) -> Settings:
    code = table.radars[0] if len(table.radars) == 1 else radar
    stored = site_profile_path(Site(code=code))
    return load_profile(stored) if stored and stored.is_file() else BUILT_IN.get(table.profile or "", CINRAD)


def _as_analysed(settings: Settings, table: CaseTable, use_posh: bool) -> Settings:
    """A limit means something only with the settings that the areas and POSH were found with."""
    area = replace(settings.area, **table.area_settings, use_posh=use_posh and settings.area.use_posh)
    return replace(settings, area=area, hail=replace(settings.hail, **table.hail_settings))


def _trial(cases: Cases, settings: Settings, **what: bool) -> Trial:
    return Trial(
        fit(cases, settings, **what), held_out(cases, lambda known, new: fit(known, settings, **what).met(new))
    )


def _gains(wider: Trial, narrower: Trial) -> bool:
    new, old = ((each.held_out.csi or 0) if each.held_out else 0 for each in (wider, narrower))
    return new >= old + LEAST_GAIN


def _sizes(cases: Cases) -> tuple[int, int, int]:
    return int(cases.severe.sum()), int((~cases.severe).sum()), len(set(cases.days[cases.severe]))


def _enough(cases: Cases) -> bool:
    severe, others, days = _sizes(cases)
    return min(severe, others) >= ENOUGH_CASES and days >= ENOUGH_DAYS


def _record(counts: Counts | None) -> Record | None:
    return counts.record() if counts else None
