"""``hailscope watch``: on duty with no window. Alerts go to standard output, and routine products to their folder."""

import argparse
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from hailscope.base.clock import duration_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import home_folder
from hailscope.case.alert_log import AlertLog
from hailscope.case.lookout import FRESH
from hailscope.case.warning_text import figures, headline, places_text
from hailscope.case.watch import BACKLOG, KEEP, News, Watch
from hailscope.cli.console import say, write
from hailscope.cli.options import add_common, read_options
from hailscope.cli.view import check_system
from hailscope.export.terminal import printable
from hailscope.viewer.preferences import Preferences, load_preferences
from hailscope.viewer.routine import Draw, Routine, load_routine, write_products
from hailscope.viewer.worker import Worker

LONGEST_HOURS = 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help=tr("the folder that new volumes and soundings arrive in"))
    described = tr("where the routine products go; by default the folder chosen in the window")
    parser.add_argument("--output", metavar="FOLDER", help=described)
    parser.add_argument("--once", action="store_true", help=tr("take what is there, and exit"))
    described = tr("how many hours of the volumes already there to read; 2 by default")
    parser.add_argument("--hours", type=float, default=BACKLOG / timedelta(hours=1), metavar="H", help=described)
    add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    if not 0 <= arguments.hours <= LONGEST_HOURS:
        raise HailscopeError(tr("Give a number from {low:g} to {high:g}.", low=0, high=LONGEST_HOURS), file="--hours")
    options, routine = read_options(arguments), load_routine()
    routine = replace(routine, folder=arguments.output or routine.folder)
    if not routine.folder:
        say(tr("No routine products are written. Give their folder with --output."))
    # A log of its own: an alert printed here has not been seen by whoever sits at the window.
    log = AlertLog(home_folder() / "alerts-watch.jsonl", attended=False)
    try:
        log.load()
    except HailscopeError as error:
        say(str(error))
    conditions = options.conditions()
    reach = timedelta(hours=arguments.hours)
    watch = Watch(Path(arguments.folder), conditions, log, reach=reach, keep=max(KEEP, round(30 * arguments.hours)))
    shift = _Shift(watch, routine)
    return shift.once() if arguments.once else shift.for_ever()


class _Shift:
    def __init__(self, watch: Watch, routine: Routine) -> None:
        self._watch, self._routine, self._draw = watch, routine, _painter(routine)
        self._said: deque[str] = deque(maxlen=50)
        self._standing: set[str] = set()
        self._failed = False
        self._posted: SimpleQueue[Callable[[], None]] = SimpleQueue()
        try:
            self._preferences = load_preferences()
        except HailscopeError as error:
            self._preferences = Preferences()
            say(str(error))

    def once(self) -> int:
        news = self._watch.once()
        self._tell(news)
        for entry in news.finished:
            try:
                write_products(self._routine, self._watch.case, entry, self._preferences, self._draw)
            except HailscopeError as error:
                self._complain(error)
        if not (news.finished or self._watch.away):
            say(tr("There is no volume in {folder}.", folder=self._watch.folder))
        return int(self._failed or not news.finished)

    def for_ever(self) -> int:
        """Products are written on another thread, so that a slow output folder holds up no alert."""
        watch, printer = self._watch, Worker("routine", self._posted.put, self._complain)
        say(tr("Watching {folder}. Ctrl+C stops.", folder=watch.folder))
        while True:
            news = watch.turn()
            self._tell(news)
            for entry in news.finished:
                job = partial(write_products, self._routine, watch.case, entry, self._preferences, self._draw)
                printer.submit((entry.source.site_code, entry.time), job)
            while not self._posted.empty():
                self._posted.get()()
            if not watch.busy:
                time.sleep(watch.poll_s)

    def _tell(self, news: News) -> None:
        zone, now = self._preferences.zone, datetime.now(UTC)
        for alert in news.alerts:
            write([printable(f"{headline(alert, zone, now)}  {figures(alert)}  {places_text(alert, zone)}"), "\n"])
        if news.mended:
            say(tr("Watching {folder}. Ctrl+C stops.", folder=self._watch.folder))
        for problem in news.papers.problems:
            say(str(problem))
        for fault in news.faults:
            self._complain(fault)
        troubles = dict(self._troubles(now))
        for name in sorted(troubles.keys() - self._standing):
            say(troubles[name])
        self._standing = set(troubles)

    def _troubles(self, now: datetime) -> Iterator[tuple[str, str]]:
        """Why silence may not mean calm. Each is said when it begins."""
        for radar, newest in self._watch.newest.items():
            timeline = self._watch.case.timelines.get(radar)
            analysis = timeline.nearest(newest).analysis if timeline and timeline.entries else None
            if analysis and not analysis.volume.site.located:
                text = tr("The radar's site is unknown, so there can be no alert. Give --site=LAT,LON,ANTENNA_M.")
                yield f"{radar} site", f"{radar}: {text}"
            elif analysis and analysis.levels is None:
                text = tr("There are no levels, so there can be no alert. Give --h0 and --h20, or add a sounding.")
                yield f"{radar} levels", f"{radar}: {text}"
            if now - newest > FRESH:
                age = duration_text((now - newest).total_seconds())
                yield f"{radar} age", f"{radar}: " + tr("STALE: the newest volume is {age} old.", age=age)

    def _complain(self, error: Exception) -> None:
        self._failed = True
        ours = not isinstance(error, HailscopeError)
        text = tr("A volume was passed over ({reason}).", reason=repr(error)) if ours else str(error)
        if text not in self._said:
            self._said.append(text)
            say(text)


def _painter(routine: Routine) -> Draw:
    """Qt is started only for pictures, and off screen, so that it needs no display."""
    if not (routine.folder and routine.pictures):
        return lambda scene, path: None
    check_system(x11=False)
    from hailscope.ui.application import application
    from hailscope.ui.pictures import draw_picture

    application(offscreen=True)
    return draw_picture
