"""Bringing the files of a watched folder into a case: whole or in part, in any order, and more than once."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import chain, islice, zip_longest
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.case.case import Case
from hailscope.case.folder import Arrival
from hailscope.case.papers import Papers
from hailscope.case.timeline import CLOCK_SLACK
from hailscope.formats.source import LONGEST_VOLUME, Document, VolumeSource
from hailscope.formats.survey import survey

PATIENCE_S = 30.0
"""A file that has not changed for this long is taken to be finished, whole or not."""
OLDEST_KIND_S = 36 * 3600
MOST_WAITING, MOST_A_KIND, MOST_A_BATCH, MOST_FAILURES = 3000, 120, 400, 500


class Backlog:
    """Files that wait, newest first. Kinds of name take turns, so that a sounding is not buried under volumes."""

    def __init__(self, arrivals: Iterable[Arrival] = (), reach_s: float = float("inf")) -> None:
        kinds = defaultdict(list)
        for arrival in sorted(arrivals, key=lambda each: (each.modified_s, each.path), reverse=True):
            kinds[_kind(arrival.path)].append(arrival)
        newest_s = max((files[0].modified_s for files in kinds.values()), default=0)
        self._kinds = {
            kind: [each for each in files[:MOST_WAITING] if files[0].modified_s - each.modified_s <= reach_s]
            for kind, files in kinds.items()
            if newest_s - files[0].modified_s <= max(reach_s, OLDEST_KIND_S)
        }

    def __bool__(self) -> bool:
        return bool(self._kinds)

    def batch(self) -> list[Path]:
        """Enough of each kind to hold its newest volume, even one in a hundred pieces."""
        span_s = LONGEST_VOLUME.total_seconds()
        heads = [
            [each for each in files[:MOST_A_KIND] if files[0].modified_s - each.modified_s <= span_s]
            for files in self._kinds.values()
        ]
        taken = set(islice(filter(None, chain.from_iterable(zip_longest(*heads))), MOST_A_BATCH))
        left = ((kind, [each for each in files if each not in taken]) for kind, files in self._kinds.items())
        self._kinds = {kind: files for kind, files in left if files}
        return [each.path for each in taken]

    def drop_kinds(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self._kinds.pop(_kind(path), None)


def _kind(path: Path) -> str:
    return re.sub(r"\d+", "#", path.name)


@dataclass
class _Failure:
    error: HailscopeError
    at: float
    tries: int = 1
    told: bool = False


class Intake:
    """For one thread. A refusal is held back while the file may still be on its way, and then told once."""

    def __init__(self, case: Case, clock: Callable[[], float]) -> None:
        self.case = case
        self.taken_at: dict[VolumeSource, float] = {}
        self.backlog: set[VolumeSource] = set()
        """The volumes that were there before the watch began."""
        self._clock = clock
        self._failures: dict[Path, _Failure] = {}
        self._newest: datetime | None = None

    def take(self, paths: Sequence[Path], papers: Papers) -> None:
        """Files that are new, or have changed."""
        for path in paths:
            self._failures.pop(path, None)
        self._add(self._look_at(paths, papers), paths)

    def take_backlog(self, backlog: Backlog, reach: timedelta, papers: Papers) -> None:
        """One batch, as far back as ``reach`` from the newest volume."""
        paths = backlog.batch()
        sources = self._look_at(paths, papers)
        horizon = datetime.now(UTC) + CLOCK_SLACK
        times = [time for time in (self._newest, *(source.time for source in sources)) if time]
        newest = self._newest = max((time for time in times if time <= horizon), default=max(times, default=None))
        old = [source for source in sources if newest and source.time and newest - source.time > reach]
        recent = [source for source in sources if source not in old]
        wanted = {_kind(path) for path in _paths(recent)}
        backlog.drop_kinds(path for path in _paths(old) if _kind(path) not in wanted)
        added = self._add(recent, paths)
        self.backlog.update(added)

    def refused(self, source: VolumeSource, error: HailscopeError) -> None:
        for path in _paths([source]):
            self._fail(path, error)

    def retry(self, papers: Papers, *, everything: bool = False) -> None:
        """A file that was locked by its writer, or out of reach, can come right without changing."""
        now, failures = self._clock(), self._failures.items()
        paths = [path for path, each in failures if everything or (each.tries == 1 and now - each.at >= PATIENCE_S)]
        for path in paths:
            self._failures[path].tries += 1
        if paths:
            self._add(self._look_at(paths, papers), paths)

    def accepted(self, source: VolumeSource) -> None:
        for path in _paths([source]):
            if (failure := self._failures.get(path)) and not failure.told:
                del self._failures[path]

    def refusals(self, *, at_once: bool = False) -> list[HailscopeError]:
        """Those not told yet that have failed a second time."""
        now = self._clock()
        due = [
            failure
            for failure in self._failures.values()
            if not failure.told and (at_once or (failure.tries > 1 and now - failure.at < PATIENCE_S))
        ]
        for failure in due:
            failure.told = True
        return list({str(failure.error): failure.error for failure in due}.values())

    def _fail(self, path: Path, error: HailscopeError) -> None:
        failure = self._failures.setdefault(path, _Failure(error, 0))
        failure.error, failure.at = error, self._clock()
        for oldest in list(self._failures)[:-MOST_FAILURES]:
            del self._failures[oldest]

    def _look_at(self, paths: Sequence[Path], papers: Papers) -> list[VolumeSource]:
        sources, known = [], len(papers.problems)
        for finding in survey(paths):
            if isinstance(finding, HailscopeError):
                papers.problems.append(finding)
            elif isinstance(finding, Document):
                papers.read(finding)
            else:
                sources.append(finding)
        given = set(paths)
        for error in papers.problems[known:]:
            # A file within an archive is named as if the archive were a folder.
            named = Path(error.file or "")
            self._fail(next((each for each in (named, *named.parents) if each in given), named), error)
        del papers.problems[known:]
        return sources

    def _add(self, sources: list[VolumeSource], changed: Sequence[Path]) -> list[VolumeSource]:
        """Pieces are grouped afresh with those of the volumes next to them, which they may belong to."""
        known, touched = self.case.sources, set(changed)
        near = {other for source in sources for other in _neighbours(source, known)}
        fresh = set(_paths(sources))
        stale = {other for other in known if not fresh.isdisjoint(_paths([other]))}
        # A volume that comes again under another name takes the place of one whose files are gone.
        times = {source.time for source in sources}
        gone = {other for other in near if other.time in times and not any(map(Path.exists, _paths([other])))}
        stale |= {other for other in near if not self._is_whole_file(other)} - gone
        if others := set(_paths(stale)) - fresh:
            there = {path for path in others if path.exists()}
            stale = {other for other in stale if not (there | fresh).isdisjoint(_paths([other]))}
            sources = [each for each in survey([*fresh, *there]) if isinstance(each, VolumeSource)]
        new = [source for source in sources if source not in known or not touched.isdisjoint(_paths([source]))]
        self.case.add(*new, in_place_of=(stale | gone) - set(sources))
        self.taken_at.update(dict.fromkeys(new, self._clock()))
        self.taken_at = {source: self.taken_at[source] for source in self.case.sources if source in self.taken_at}
        self.backlog = (self.backlog - set(new)) & set(self.taken_at)
        return new

    def _is_whole_file(self, source: VolumeSource) -> bool:
        timeline = self.case.timeline_of(source)
        entry = timeline.entry_of(source) if timeline else None
        info = entry.analysis.volume if entry and entry.analysis else None
        return len(source.files) == 1 and info is not None and info.complete and len(info.elevations_deg) > 1


def _paths(sources: Iterable[VolumeSource]) -> list[Path]:
    return [member.path for source in sources for member in source.files]


def _neighbours(source: VolumeSource, known: Sequence[VolumeSource]) -> list[VolumeSource]:
    """The same radar's volumes just before and just after. Later chunks name no radar, and some no time."""
    alike = [each for each in known if source.site_code in (None, each.site_code) or each.site_code is None]
    if source.time is None:
        return [each for each in alike if each.files[0].path.parent == source.files[0].path.parent][-1:]
    offsets = [(each.time - source.time, each) for each in alike if each.time]
    before = max((offset for offset, _ in offsets if offset <= timedelta(0)), default=None)
    after = min((offset for offset, _ in offsets if offset > timedelta(0)), default=None)
    return [each for offset, each in offsets if offset in (before, after) and abs(offset) <= LONGEST_VOLUME]
