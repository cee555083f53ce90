"""A batch run. Volumes are analysed in any order and stored; tracking then replays them in time order."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import replacing
from hailscope.case.conditions import Conditions
from hailscope.cells.tracking import Track, Tracker, advance
from hailscope.environment.sounding import Sounding
from hailscope.export.records import Record, iso_time, rounded
from hailscope.formats.own_files import OwnFile
from hailscope.formats.sites import shared_site_warning
from hailscope.formats.soundings.read import read_member
from hailscope.formats.source import VolumeSource
from hailscope.formats.survey import survey
from hailscope.study.batch.job import work_on
from hailscope.study.batch.sharing import Jobs
from hailscope.study.batch.table import check_table_name, write_cells
from hailscope.study.batch.work_folder import WorkFolder, evidence_stamp, info_of, is_current, settings_stamp, stamp_of
from hailscope.study.batch.workers import Call, Workers


def _nothing(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Watcher:
    progress: Callable[[str, int, int], None] = _nothing
    """The translated name of the stage, and how many of how many volumes are done."""
    failed: Callable[[HailscopeError], None] = _nothing
    check: Callable[[], None] = _nothing
    """Called often. It may raise to stop the run."""
    warn: Callable[[str], None] = _nothing


@dataclass
class Summary:
    volumes: int = 0
    reused: int = 0
    copies: int = 0
    cells: int = 0
    doubtful: int = 0
    """Volumes whose sounding was old, far away or otherwise in doubt."""
    failures: list[HailscopeError] = field(default_factory=list)

    def lines(self, table: Path) -> list[str]:
        counts = {"volumes": self.volumes, "cells": self.cells, "path": table}
        lines = [tr("Written to {path}. Volumes: {volumes}. Cells: {cells}.", **counts)]
        others = (
            (self.reused, tr("Volumes taken from an earlier run: {count}.", count=self.reused)),
            (self.copies, tr("Copies of a volume passed over: {count}.", count=self.copies)),
            (self.doubtful, tr("Volumes with an old, distant or doubtful sounding: {count}.", count=self.doubtful)),
            (len(self.failures), tr("Files that failed: {count}.", count=len(self.failures))),
        )
        return lines + [text for count, text in others if count]


class Stored(NamedTuple):
    """All that is held of a finished volume."""

    time: datetime
    radar: str
    wholeness: tuple[int, bool]
    source: VolumeSource
    stamp: str


def run_batch(
    paths: Sequence[Path],
    table: Path,
    conditions: Conditions,
    workers: Workers,
    watcher: Watcher,
    *,
    evidence: bool = False,
    choose: Callable[[Sequence[Sounding]], Sequence[Sounding]] = tuple,
) -> Summary:
    """With no levels or soundings given, ``choose`` picks among the archive's soundings. Closes ``workers``."""
    with closing(workers):
        check_table_name(table)
        run = _Run(table, workers, watcher)
        sources, found = run.survey(paths, with_soundings=not conditions.levels and not conditions.soundings)
        if not sources:
            raise HailscopeError(tr("No radar volume was found."), tr("Check the path."), file=paths[0])
        if not (conditions.levels or conditions.soundings or found):
            raise HailscopeError(
                tr("The 0 °C and −20 °C levels are needed, and are never assumed."),
                tr("Put soundings in the archive, name a folder of them, or give the two heights."),
                file=paths[0],
            )
        if warning := shared_site_warning(conditions.site, (source.site_code for source in sources)):
            watcher.warn(warning)
        jobs = Jobs(conditions, choose(found) if found else conditions.soundings)
        stored = run.analyse(sources, jobs)
        if not stored:
            raise HailscopeError(tr("No volume could be analysed, so no table was written."), file=paths[0])
        if evidence:
            run.add_evidence(stored, jobs)
    write_cells(table, run.rows(stored, jobs, evidence=evidence), evidence=evidence)
    return run.summary


class _Run:
    def __init__(self, table: Path, workers: Workers, watcher: Watcher) -> None:
        self.summary = Summary()
        self._folder, self._workers, self._watcher = WorkFolder(table), workers, watcher

    def survey(self, paths: Sequence[Path], *, with_soundings: bool) -> tuple[list[VolumeSource], list[Sounding]]:
        sources, soundings = [], []
        for finding in survey(Path(os.path.abspath(path)) for path in paths):  # noqa: PTH100
            self._watcher.check()
            if isinstance(finding, VolumeSource):
                sources.append(finding)
                self._watcher.progress(tr("Looking for volumes"), len(sources), 0)
            elif isinstance(finding, HailscopeError):
                if not isinstance(finding, OwnFile):
                    self._fail(finding)
            elif finding.kind == "sounding" and with_soundings:
                try:
                    soundings += read_member(finding.member)
                except HailscopeError as error:
                    self._fail(error, finding.member.location)
        return sources, soundings

    def analyse(self, sources: Sequence[VolumeSource], jobs: Jobs) -> list[Stored]:
        """Each volume once, in time order."""
        stored: list[Stored] = []
        done, stage = 0, tr("Analysing")
        # A folder that cannot be written must show now, not after the first hour.
        with replacing(self._folder.path / "README.txt") as note:
            note.write_text("Hailscope resumes a batch run from this folder. It is safe to delete.\n")

        def finish(source: VolumeSource, stamp: str, entry: Record | HailscopeError) -> None:
            nonlocal done
            if isinstance(entry, HailscopeError):
                self._fail(entry, source.location)
            else:
                info = info_of(entry)
                stored.append(Stored(info.time, info.radar, info.wholeness, source, stamp))
            done += 1
            self._watcher.progress(stage, done, len(sources))

        def calls() -> Iterator[Call]:
            for source in sources:
                self._watcher.check()
                job = jobs.of(source)
                try:
                    stamp = stamp_of(job, source)
                except HailscopeError as error:
                    finish(source, "", error)
                    continue
                if (entry := self._folder.load(source, "cells", stamp)) and is_current(entry, job):
                    self.summary.reused += 1
                    finish(source, stamp, entry)
                else:
                    yield (source, stamp), partial(work_on, job, source)

        self._watcher.progress(stage, 0, len(sources))
        for (source, stamp), entry in self._workers.run(calls(), self._watcher.check):
            if not isinstance(entry, HailscopeError):
                self._folder.save(source, "cells", stamp, {**entry, "settings": settings_stamp(entry, jobs.whole)})
            finish(source, stamp, entry)
        stored.sort(key=lambda each: (each.time, each.radar, each.source.location))
        copies = groupby(stored, lambda each: (each.time, each.radar))
        kept = [max(group, key=lambda each: each.wholeness) for _, group in copies]
        self.summary.volumes, self.summary.copies = len(kept), len(stored) - len(kept)
        return kept

    def add_evidence(self, stored: Sequence[Stored], jobs: Jobs) -> None:
        def calls() -> Iterator[Call]:
            for source, entry, tracks in self._tracked(stored, jobs, tr("Finding the evidence")):
                stamp = evidence_stamp(entry, tracks)
                if tracks and not self._folder.load(source, "evidence", stamp):
                    yield (source, stamp), partial(work_on, jobs.of(source), source, tracks)

        for (source, stamp), found in self._workers.run(calls(), self._watcher.check):
            if isinstance(found, HailscopeError):
                self._fail(found, source.location)
            else:
                self._folder.save(source, "evidence", stamp, found)

    def rows(self, stored: Sequence[Stored], jobs: Jobs, *, evidence: bool) -> Iterator[Record]:
        for source, entry, tracks in self._tracked(stored, jobs, tr("Writing the table")):
            found = self._folder.load(source, "evidence", evidence_stamp(entry, tracks)) if evidence else None
            self.summary.cells += len(tracks)
            self.summary.doubtful += entry["shared"]["levels_doubtful"]
            # A volume with no cells still gets a row: verification must know that it was analysed.
            for row in entry["rows"] or [{"time": iso_time(info_of(entry).time), "cell": None}]:
                if (index := row["cell"]) is not None:
                    track = tracks[index]
                    row |= {
                        "id": track.id,
                        "track": track.key,
                        "u_ms": rounded(track.u_ms),
                        "v_ms": rounded(track.v_ms),
                    }
                    row |= found["cells"][index] if found else {}
                yield row | entry["shared"]

    def _tracked(
        self, stored: Sequence[Stored], jobs: Jobs, stage: str
    ) -> Iterator[tuple[VolumeSource, Record, tuple[Track, ...]]]:
        trackers: dict[str, Tracker] = {}
        for done, each in enumerate(stored, 1):
            self._watcher.check()
            entry = self._folder.load(each.source, "cells", each.stamp)
            if entry is None:
                raise HailscopeError(
                    tr("The work folder was changed during the run."),
                    tr("Run again, and only one run at a time for one table."),
                    file=self._folder.path,
                )
            (tilts, complete), settings = each.wholeness, jobs.whole.settings_for(info_of(entry)).tracking
            tracker = trackers.get(each.radar) or Tracker(each.radar)
            trackers[each.radar], tracks = advance(
                tracker, each.time, entry["places"], settings, tilt_count=tilts, complete=complete
            )
            yield each.source, entry, tracks
            self._watcher.progress(stage, done, len(stored))

    def _fail(self, error: HailscopeError, location: str | None = None) -> None:
        named = HailscopeError(error.cause, error.remedy, file=error.file or location)
        self.summary.failures.append(named)
        self._watcher.failed(named)
