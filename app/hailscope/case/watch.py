"""A watched folder: its case, its alerts and what is due to be written, a turn at a time, with no thread of its own."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.alert_log import AlertLog
from hailscope.case.alerts import Alert
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions, dated
from hailscope.case.folder import FolderPoller
from hailscope.case.intake import PATIENCE_S, Backlog, Intake
from hailscope.case.lookout import FRESH, due_alerts, revised
from hailscope.case.papers import Papers
from hailscope.case.timeline import Entry, Timeline

POLL_S = 2.0
KEEP = 200
"""Volumes of each radar: 20 hours at one in six minutes."""
BACKLOG = timedelta(hours=2)


@dataclass
class News:
    """What one turn brought."""

    papers: Papers = field(default_factory=Papers)
    alerts: list[Alert] = field(default_factory=list)
    finished: list[Entry] = field(default_factory=list)
    """Volumes whose routine products are due."""
    faults: list[Exception] = field(default_factory=list)
    """Our own, as against refusals."""
    mended: HailscopeError | None = None
    """A refusal that no longer holds."""
    changed: bool = False


class Watch:
    """`turn` is for one thread, and can hang with the share. The attributes can be read from any."""

    def __init__(
        self,
        folder: Path,
        conditions: Conditions,
        log: AlertLog,
        *,
        reach: timedelta = BACKLOG,
        keep: int = KEEP,
        poll_s: float = POLL_S,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.folder, self.log, self.poll_s = folder, log, poll_s
        self.case = Case(conditions, keep=keep)
        self.case.watched = True
        self.newest: dict[str, datetime] = {}
        """The time of each radar's newest finished volume."""
        self.away: HailscopeError | None = None
        """Why the folder cannot be reached."""
        self.answered_at = clock()
        self._reach, self._clock = reach, clock
        self._poller, self._intake = FolderPoller(folder, clock), Intake(self.case, clock)
        self._backlog, self._arrived = Backlog(), Backlog()
        self._polled_at = -float("inf")
        self._judged: dict[str, object] = {}
        self._issued: dict[int, object] = {}

    @property
    def busy(self) -> bool:
        """There is work for the next turn, whether or not anything arrives."""
        return not self.away and (not self._poller.started or self._filling or bool(self.case.pending()))

    @property
    def _filling(self) -> bool:
        return bool(self._backlog or self._arrived)

    def turn(self) -> News:
        """Look for files, analyse one volume, the newest that waits, and raise what alerts are due."""
        news, before = News(), self.case.timelines
        self._work(news)
        self._judge(news, final=False)
        news.papers.problems += self._intake.refusals()
        news.changed |= self.case.timelines is not before
        return news

    def once(self) -> News:
        """Take what is there as all there will be."""
        news = News()
        self.poll_s = float("inf")
        while self.busy:
            self._work(news)
        self._judge(news, final=True)
        news.papers.problems += self._intake.refusals(at_once=True)
        return news

    def _work(self, news: News) -> None:
        papers = Papers()
        if not self._arrived and self._clock() - self._polled_at >= self.poll_s:
            self._poll(news, papers)
        if self.away:
            return
        if self._arrived:
            self._intake.take(self._arrived.batch(), papers)
        elif self._backlog and not self.case.pending():
            self._intake.take_backlog(self._backlog, self._reach, papers)
        news.papers.soundings += self.case.add_soundings(papers.soundings)
        news.papers.products += papers.products
        news.papers.reports += papers.reports
        for source in self.case.pending()[:1]:
            if source.time and (conditions := dated(self.case.conditions, source.time)) is not self.case.conditions:
                self.case.set_conditions(conditions)
            try:
                self.case.analyse(source)
                self._intake.accepted(source)
            except HailscopeError as error:
                self._intake.refused(source, error)
            except Exception as error:
                # One volume must not end the shift.
                self.case.remove(source)
                news.faults.append(error)

    def _poll(self, news: News, papers: Papers) -> None:
        was_away, first = self.away, not self._poller.started
        try:
            arrivals = self._poller.poll()
        except OSError as error:
            if not was_away:
                cause = tr("The watched folder cannot be reached ({reason}).", reason=error.strerror or error)
                remedy = tr("Check the path and the network. Watching goes on when it is back.")
                self.away = HailscopeError(cause, remedy, file=self.folder)
                news.papers.problems.append(self.away)
        else:
            news.mended, self.away, self.answered_at = was_away, None, self._clock()
            if first:
                self._backlog = Backlog(arrivals, self._reach.total_seconds() + 3600)
            else:
                self._arrived = Backlog(arrivals)
            self._intake.retry(papers, everything=bool(was_away))
        self._polled_at = self._clock()
        news.changed |= self.away is not was_away

    def _judge(self, news: News, *, final: bool) -> None:
        now, timelines = datetime.now(UTC), self.case.timelines
        filling = self._filling or bool(self.case.pending())
        for radar, timeline in timelines.items():
            finished = [entry for entry in timeline.entries if entry.analysis] if final else self._finished(timeline)
            state = timeline, len(finished), filling
            if self._judged.get(radar) == state or not (newest := Timeline(radar, tuple(finished)).newest(now)):
                continue
            self._judged[radar], news.changed = state, True
            self.newest = {**self.newest, radar: newest.time}
            old = {entry.source for entry in finished if not final and now - entry.time > FRESH} & self._intake.backlog
            fresh = {entry.time for entry in finished if entry.source not in old and newest.time - entry.time <= FRESH}
            # The two volumes before the newest give its cells their motion, and so the places in their path.
            if all(entry.analysis for entry in [each for each in timeline.entries if each.time < newest.time][-2:]):
                due = due_alerts(timeline, self.log.alerts, fresh, now, filling=filling)
                news.alerts += due
                try:
                    self.log.add(*revised(timeline, self.log.alerts), *due)
                except HailscopeError as error:
                    news.papers.problems.append(error)
            news.finished += self._to_issue(finished, newest, filling=filling, final=final)
        listed = {entry.edition for timeline in timelines.values() for entry in timeline.entries}
        self._issued = {edition: basis for edition, basis in self._issued.items() if edition in listed}

    def _finished(self, timeline: Timeline) -> list[Entry]:
        """A volume that lacks tilts is waited for while its files go on changing."""
        finished, usual, now = [], 2, self._clock()
        for entry in timeline.entries:
            if entry.analysis:
                info = entry.analysis.volume
                # Sweeps in files of their own do not say how many are to come.
                whole = info.complete and len(info.elevations_deg) >= (usual if len(entry.source.files) > 1 else 2)
                usual = max(len(info.elevations_deg), 2)
                if whole or now - self._intake.taken_at.get(entry.source, 0) >= PATIENCE_S:
                    finished.append(entry)
        return finished

    def _to_issue(self, finished: list[Entry], newest: Entry, *, filling: bool, final: bool) -> list[Entry]:
        """Of a backlog only the newest is issued, once its IDs are firm. It alone is issued again under new levels."""
        due = []
        for entry in reversed(finished):
            basis = entry.analysis and (entry.analysis.levels, entry.analysis.settings)
            if entry.source in self._intake.backlog and not final and (filling or entry is not newest):
                continue
            if entry.edition not in self._issued or (entry is newest and self._issued[entry.edition] != basis):
                self._issued[entry.edition] = basis
                due.append(entry)
        return due
