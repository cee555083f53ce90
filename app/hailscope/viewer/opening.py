"""Going through what the user opened, on a worker's thread. The first volume is read before the rest is looked at."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from hailscope.analysis.comparison import SAME_VOLUME_S, belongs_to, unmatched
from hailscope.analysis.result import Analysis
from hailscope.analysis.volume_info import radar_key
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import OLD_HOURS, levels_of
from hailscope.environment.nearest import usable
from hailscope.environment.sounding import Sounding
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.official.read import read_product
from hailscope.formats.reader import Listener
from hailscope.formats.soundings.read import read_member
from hailscope.formats.source import Document, VolumeSource
from hailscope.formats.survey import survey
from hailscope.radar.volume import Volume

TURN_S = 0.25


@dataclass
class Papers:
    """Everything that was found apart from volumes."""

    soundings: list[Sounding] = field(default_factory=list)
    products: list[OfficialProduct] = field(default_factory=list)
    problems: list[HailscopeError] = field(default_factory=list)

    def read(self, document: Document) -> None:
        try:
            if document.kind == "product":
                self.products.append(read_product(document.member.read(), document.member.location))
                return
            soundings = read_member(document.member)
            if not any(map(usable, soundings)):
                levels_of(soundings[0])  # for its refusal
            self.soundings += soundings
        except HailscopeError as error:
            self.problems.append(error)

    def joined_to(self, conditions: Conditions, *, overrule: bool) -> Conditions:
        """With ``overrule``, new soundings take the place of typed levels and of a chosen sounding."""
        new = tuple(sounding for sounding in self.soundings if sounding not in conditions.soundings)
        if not new:
            return conditions
        joined = replace(conditions, soundings=new + conditions.soundings)
        return replace(joined, levels=None, chosen=None) if overrule else joined

    def complaints(self, case: Case, analysis: Analysis | None) -> Iterator[HailscopeError]:
        """For the products that no volume of the case goes with. ``analysis`` tells where the case's radar is."""
        times = [entry.time for timeline in case.timelines.values() for entry in timeline.entries]
        for product in self.products:
            timely = any(abs((each - product.time).total_seconds()) <= SAME_VOLUME_S for each in times)
            here = analysis is None or belongs_to(replace(product, time=analysis.volume.time), analysis.volume)
            if not (timely and here):
                yield unmatched(product)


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


def carried_over(conditions: Conditions, analysis: Analysis | None, volume: Volume) -> Conditions:
    """What still holds for a newly opened volume. Levels of another radar or day, and assumed ones, never do."""
    if analysis is None:
        return Conditions(soundings=conditions.soundings, settings=conditions.settings)
    if analysis.volume.radar != radar_key(volume.site):
        return Conditions()
    if abs((volume.time - analysis.volume.time).total_seconds()) > OLD_HOURS * 3600:
        return Conditions(settings=conditions.settings)
    assumed = conditions.levels is not None and conditions.levels.source == "assumed"
    return replace(conditions, levels=None if assumed else conditions.levels, site=None)


def dated(conditions: Conditions, when: datetime) -> Conditions:
    """Levels from the command line are taken to be for the first volume, so that their age shows in later ones."""
    levels = conditions.levels
    if levels is None or levels.source != "typed" or levels.time is not None:
        return conditions
    return replace(conditions, levels=replace(levels, time=when))
