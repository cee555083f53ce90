"""Being on duty: the watch on its own thread, whether the data are live, and the alerts that wait."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import home_folder
from hailscope.case.alert_log import AlertLog
from hailscope.case.alerts import Alert
from hailscope.case.conditions import Conditions
from hailscope.case.lookout import find
from hailscope.case.timeline import CLOCK_SLACK, Entry
from hailscope.case.watch import News, Watch
from hailscope.viewer.preferences import Preferences
from hailscope.viewer.routine import Draw, load_routine, write_products
from hailscope.viewer.state import Change, View
from hailscope.viewer.worker import Post, Worker

if TYPE_CHECKING:
    from hailscope.viewer.viewer import Viewer

SHORTEST_STALE, LONGEST_STALE, STALE_INTERVALS = timedelta(minutes=15), timedelta(minutes=30), 3
"""Age counts from a scan's start, so the newest volume is up to two intervals old when nothing is amiss."""
STORM_SPAN_KM = 140.0
"""Wide enough for the places in a storm's path."""
SILENT_S = 60.0
MOST_PRODUCTS = 500


@dataclass(frozen=True)
class Status:
    state: Literal["live", "stale", "archive"]
    age: timedelta | None = None
    """Of the newest volume."""
    reachable: bool = True


class Duty:
    """Every method is for the interface's thread. The watch goes on while another case is on the desk."""

    def __init__(self, viewer: "Viewer", post: Post, notify: Callable[[Change], None]) -> None:
        self.watch: Watch | None = None
        self.log = AlertLog(home_folder() / "alerts.jsonl")
        self.draw: Draw = lambda scene, path: None
        self._viewer, self._post, self._notify = viewer, post, notify
        # Each has its own thread, so that a hung share holds up neither of the others.
        self._clerk, self._printer = Worker("log", post, viewer.fail), Worker("routine", post, viewer.fail)
        self._thread: threading.Thread | None = None
        self._wake = threading.Event()
        self._newest: dict[str, datetime] = {}
        self._clerk.submit("load", self.log.load, lambda _: notify(Change.DUTY))

    @property
    def busy(self) -> bool:
        return self._clerk.busy or self._printer.busy or bool(self.watch and self.watch.busy)

    @property
    def has_watched(self) -> bool:
        return self._thread is not None

    @property
    def on_desk(self) -> bool:
        return self.watch is not None and self.watch.case is self._viewer.desk.case

    def start(self, folder: Path, conditions: Conditions | None = None) -> None:
        """Without ``conditions``, the same folder keeps its own and another starts with none."""
        if not self._viewer.desk.may_leave():
            return
        if conditions is None and self.watch and self.watch.folder == folder:
            conditions = self.watch.case.conditions
        self.stop()
        watch = self.watch = Watch(folder, conditions or Conditions(), self.log)
        self._wake, self._newest = threading.Event(), {}
        self._viewer.desk.dismiss_problems()
        self._put_on_desk(watch)
        self._thread = threading.Thread(
            target=self._serve, args=(watch, self._wake), name="hailscope-watch", daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        """The volumes stay, as an archive."""
        if watch := self.watch:
            self.watch, watch.case.watched = None, False
            self._wake.set()
            self._viewer.desk.refresh()
            self._notify(Change.DUTY)

    def close(self) -> None:
        self.watch = None
        self._wake.set()
        self._clerk.close()
        self._printer.close()
        if self._thread:
            self._thread.join()

    def tell(self) -> None:
        self._notify(Change.DUTY)

    def nudge(self) -> None:
        """The watch does its case's analyses, so it is woken when new levels call for them."""
        if self.watch and self.watch.busy:
            self._wake.set()

    def status(self, now: datetime) -> Status:
        """Of the radar on the desk."""
        desk = self._viewer.desk
        if self.on_desk:
            return self.watch_status(now)
        return Status("archive", now - desk.entry.time if desk.entry else None)

    def watch_status(self, now: datetime) -> Status:
        watch = self.watch
        if watch is None:
            return Status("archive")
        reachable = not watch.away and time.monotonic() - watch.answered_at < SILENT_S
        timelines = watch.case.timelines
        radar = self._viewer.desk.timeline.radar if self.on_desk else ""
        radar = radar if radar in watch.newest else max(watch.newest, key=watch.newest.__getitem__, default="")
        if radar not in watch.newest or radar not in timelines:
            return Status("stale", None, reachable)
        limit = min(max(STALE_INTERVALS * (timelines[radar].interval or timedelta()), SHORTEST_STALE), LONGEST_STALE)
        age = now - watch.newest[radar]
        return Status("live" if reachable and -CLOCK_SLACK <= age <= limit else "stale", age, reachable)

    @property
    def newer(self) -> Entry | None:
        """The newest volume, while the forecaster is on an older one."""
        desk = self._viewer.desk
        newest = self._newest.get(desk.timeline.radar) if self.on_desk else None
        return desk.timeline.nearest(newest) if newest and desk.entry and desk.entry.time < newest else None

    def go_live(self) -> None:
        desk = self._viewer.desk
        if self.watch and (self.on_desk or desk.may_leave()):
            if not self.on_desk:
                self._put_on_desk(self.watch)
            desk.loop(False)
            desk.go_to(self.newer)

    def acknowledge(self, *alerts: Alert) -> None:
        if alerts:
            self.log.acknowledge(*alerts)
            self._clerk.submit(alerts, partial(self.log.record_acknowledged, *alerts))
            self._notify(Change.DUTY)

    def show(self, alert: Alert) -> None:
        """Go to an alert's volume and cell."""
        viewer, desk = self._viewer, self._viewer.desk
        for case in (desk.case, *([self.watch.case] if self.watch else [])):
            entry, report = find(alert, timeline) if (timeline := case.timelines.get(alert.radar)) else (None, None)
            if entry:
                if case is not desk.case:
                    self.go_live()
                if case is desk.case:
                    desk.loop(False)
                    desk.go_to(entry)
                    viewer.select(report)
                    viewer.panes.set_view(View(alert.x_km, alert.y_km, min(viewer.panes.view.span_km, STORM_SPAN_KM)))
                return
        raise HailscopeError(tr("The volume of this alert is not open."), tr("Open the files of that time."))

    def _put_on_desk(self, watch: Watch) -> None:
        self._viewer.desk.replace_case(watch.case)
        self._viewer.start_afresh(None)
        self._notify(Change.DUTY)

    def _serve(self, watch: Watch, wake: threading.Event) -> None:
        news = News()
        try:
            self.log.load()
        except HailscopeError as error:
            news.papers.problems.append(error)
        while self.watch is watch:
            if news != News():
                self._post(partial(self._take, watch, news))
            if news.faults or not watch.busy:
                wake.wait(watch.poll_s)
                wake.clear()
            try:
                news = watch.turn() if self.watch is watch else News()
            except Exception as error:
                news = News(faults=[error])

    def _take(self, watch: Watch, news: News) -> None:
        viewer, desk = self._viewer, self._viewer.desk
        self._notify(Change.DUTY)
        if watch is not self.watch:
            return
        if news.mended:
            desk.dismiss_problems(news.mended)
        desk.report(*news.papers.problems)
        known, self._newest = self._newest.get(desk.timeline.radar), watch.newest
        if self.on_desk:
            following = desk.entry is None or known is None or desk.entry.time >= known
            desk.official = (*desk.official, *news.papers.products)[-MOST_PRODUCTS:]
            desk.reports = tuple(dict.fromkeys([*desk.reports, *news.papers.reports]))
            desk.refresh()
            if following and not desk.looping and (newer := self.newer):
                desk.go_to(newer)
        if news.papers.soundings and (watch.case.conditions.levels or watch.case.conditions.chosen):
            desk.report(tr("A new sounding has arrived, but your own levels stay in use. Choose it under Sounding…"))
        for entry in news.finished:
            job = partial(self._print, watch, entry, viewer.preferences)
            self._printer.submit((entry.source.site_code, entry.time), job)
        for fault in news.faults:
            viewer.fail(fault)

    def _print(self, watch: Watch, entry: Entry, preferences: Preferences) -> None:
        write_products(load_routine(), watch.case, entry, preferences, self.draw)
