"""From a lesson's round to a case, and from an instructor's case to a lesson. Any thread may call these."""

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from hailscope.analysis.profiles import named_settings
from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.formats.cell_values import parse_time
from hailscope.formats.hail_sizes import LARGEST_MM
from hailscope.formats.source import VolumeSource
from hailscope.formats.survey import survey
from hailscope.study.lessons.cases import SimulatedCase
from hailscope.study.lessons.lesson import Fall, Lesson, Round, Text, save_lesson
from hailscope.study.lessons.scoring import VALIDITY
from hailscope.viewer.sample import SAMPLE_LEVELS, SAMPLE_PATH, SAMPLE_VIEW
from hailscope.viewer.saved import SavedCase, case_body, case_from, reopen
from hailscope.viewer.state import View

STORM_SPAN_KM = 110.0


@dataclass(frozen=True, eq=False)
class Staged:
    key: Case
    """Every volume, under the right levels."""
    view: View
    levels: Levels
    sounding: Sounding | None
    """Where the levels can be read. With none they are given."""


def stage(round_: Round, path: Path) -> Staged:
    """``path`` is the lesson's file. The first volume is read, so that a lesson that cannot be taken never starts."""
    key, view = _case_of(round_, path)
    first = next(iter(key.timelines.values())).entries[0].source
    volume, conditions = key.volume(first), key.conditions
    levels = conditions.levels_for(volume.site, volume.time)
    if levels is None or not volume.site.located:
        raise HailscopeError(
            tr("The lesson's case lacks the levels or the radar's site."), tr("Make the lesson again."), file=path
        )
    return Staged(key, view, levels, None if conditions.levels else conditions.sounding_for(volume.site, volume.time))


def _case_of(round_: Round, path: Path) -> tuple[Case, View]:
    if simulation := round_.simulation:
        storm = simulation.storm.at(simulation.start + timedelta(minutes=3 * simulation.volumes)) or simulation.storm
        return SimulatedCase(simulation), View(storm.x_km, storm.y_km, STORM_SPAN_KM)
    if round_.case is None:
        key, (found, *_) = Case(Conditions(SAMPLE_LEVELS, settings=named_settings("wsr88d"))), survey([SAMPLE_PATH])
        if not isinstance(found, VolumeSource):
            raise HailscopeError(tr("The sample is missing or damaged."), tr("Install Hailscope again."))
        key.add(found)
        return key, SAMPLE_VIEW
    saved = case_from(round_.case, path)
    key, missing = reopen(saved)
    if missing or not key.sources:
        raise HailscopeError(
            tr("A volume of the lesson is missing."),
            tr("Copy the lesson together with its radar files, and keep their folders as they were."),
            file=missing[0].file if missing else path,
        )
    return key, saved.layout.view


def write_lesson(saved: SavedCase, texts: tuple[str, str, str], falls: tuple[Fall, ...] | None, path: Path) -> None:
    """``texts`` are the title, briefing and explanation. What would give the answer away is left out of the case."""
    title, briefing, explanation = (Text(text.strip()) for text in texts)
    case = case_body(replace(saved, current=None, official=(), pins=(), notes="", reports=()), path)
    save_lesson(Lesson(title, (Round(explanation=explanation, falls=falls, case=case),), briefing), path)


def typed_fall(when: str, size_mm: float | None, first: datetime, last: datetime, zone: str) -> Fall:
    """``when`` is an hour and minute in the zone, with or without its date; ``first`` and ``last`` are volumes."""
    text, local, end = unicodedata.normalize("NFKC", when).strip(), ZoneInfo(zone), last + VALIDITY
    times = []
    if clock := re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)", text):
        days = dict.fromkeys(each.astimezone(local).date() for each in (first, end))
        times = [datetime.combine(day, time(int(clock[1]), int(clock[2])), local) for day in days]
    elif whole := parse_time(text):
        times = [whole if whole.tzinfo else whole.replace(tzinfo=local)]
    # The first volume's own minute counts, though it began some seconds into it.
    fitting = [max(each, first) for each in times if first.replace(second=0, microsecond=0) <= each <= end]
    if len(fitting) != 1:
        raise HailscopeError(
            tr("“{text}” is not one time within the lesson.", text=text[:40]),
            tr("Type a time from {first} to {last}.", first=clock_text(first, zone), last=clock_text(end, zone)),
        )
    if size_mm is None or not 0 < size_mm <= LARGEST_MM:
        raise HailscopeError(tr("The hail's size is missing or impossible."), tr("Type its diameter in mm."))
    return Fall(fitting[0], size_mm)
