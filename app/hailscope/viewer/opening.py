"""Going through what the user opened, on a worker's thread. The first volume is read before the rest is looked at."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from hailscope.analysis.volume_info import radar_key
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.papers import Papers
from hailscope.case.timeline import Entry
from hailscope.environment.levels import OLD_HOURS
from hailscope.formats.own_files import CASE_SUFFIX, LESSON_SUFFIX
from hailscope.formats.reader import Listener
from hailscope.formats.source import Document, VolumeSource
from hailscope.formats.survey import survey
from hailscope.radar.volume import Volume

TURN_S = 0.25


class _Cancelled(Exception):
    pass


class Opening:
    """The work comes in short turns, so that a long folder does not keep the next Open waiting."""

    def __init__(self, paths: Sequence[Path], case: Case) -> None:
        self.case = case
        self.papers = Papers()
        self.first: tuple[VolumeSource, Volume] | None = None
        """The first volume that could be read."""
        self.had_volumes = self.finished = self.cancelled = False
        self._findings = survey(paths)

    def advance(self, progress: Callable[[str, float], None], preview: Callable[[Volume], None] | None) -> None:
        """Go on until the first volume has been read, or, after that, for one turn."""
        deadline = time.monotonic() + TURN_S
        for finding in self._findings:
            if isinstance(finding, HailscopeError):
                # A case or lesson that was saved beside its volumes is not a bad file.
                if not (finding.file or "").lower().endswith((CASE_SUFFIX, LESSON_SUFFIX)):
                    self.papers.problems.append(finding)
            elif isinstance(finding, Document):
                self.papers.read(finding)
            else:
                self.had_volumes = True
                self.case.add(finding)
                if self.first is None and self._read(finding, Listener(self._reporter(finding, progress), preview)):
                    return
            if self.cancelled or time.monotonic() > deadline:
                return
        self.finished = True

    def _read(self, source: VolumeSource, listener: Listener) -> bool:
        try:
            # Its gates stay in the case's cache only.
            self.first = source, replace(self.case.volume(source, listener), sweeps=())
        except _Cancelled:
            return False
        except HailscopeError as error:
            self.case.remove(source)
            self.papers.problems.append(error)
        return self.first is not None

    def _reporter(self, source: VolumeSource, progress: Callable[[str, float], None]) -> Callable[[float], None]:
        def report(fraction: float) -> None:
            if self.cancelled:
                raise _Cancelled
            progress(tr("Reading {name}", name=source.name), fraction)

        return report


def carried_over(conditions: Conditions, radar: str, entry: Entry | None, volume: Volume) -> Conditions:
    """What still holds for a newly opened volume, after ``entry`` of ``radar``.

    Nothing of another radar does, nor do the levels of another day, nor assumed ones.
    """
    if entry is None:
        return Conditions(soundings=conditions.soundings, settings=conditions.settings)
    if radar != radar_key(volume.site):
        return Conditions()
    given, used = conditions.site, entry.analysis.volume.site if entry.analysis else None
    site = given if given and used and used.code and given.lat in (None, used.lat) else None
    if abs((volume.time - entry.time).total_seconds()) > OLD_HOURS * 3600:
        return Conditions(settings=conditions.settings, site=site)
    assumed = conditions.levels is not None and conditions.levels.source == "assumed"
    return replace(conditions, levels=None if assumed else conditions.levels, site=site, since={})


def still_opening() -> HailscopeError:
    return HailscopeError(tr("The case is still being opened."), tr("Try again in a moment."))
