"""``hailscope batch``: an archive into one table of cells."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

from hailscope.base.cores import core_count
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.cli.console import say, write
from hailscope.cli.options import add_common, chosen_soundings, expanded, read_options
from hailscope.export.terminal import printable
from hailscope.study.batch.cluster import Cluster
from hailscope.study.batch.run import Watcher, run_batch
from hailscope.study.batch.workers import Processes

LOGGED_EVERY_S = 30.0
"""Where standard error is a file, each redrawing of the bar stays in it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="FOLDER", help=tr("folders of volumes, with any soundings"))
    described = tr("the table to write, CSV or Parquet; by default cells.csv")
    parser.add_argument("-o", "--output", default="cells.csv", metavar="FILE", help=described)
    parser.add_argument("--evidence", action="store_true", help=tr("add the slower evidence for each cell"))
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help=tr("how many processes; by default one a core"))
    where.add_argument("--scheduler", metavar="ADDRESS", help=tr("run on the workers of this Dask scheduler"))
    add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    options, paths, table = read_options(arguments), expanded(arguments.paths), Path(arguments.output)
    if arguments.jobs is not None and arguments.jobs < 1:
        raise HailscopeError(
            tr("{flag} cannot be {value}.", flag="--jobs", value=arguments.jobs), tr("Give 1 or more.")
        )
    if arguments.scheduler == "":
        raise HailscopeError(tr("An empty address was given."), tr("Give it as tcp://HOST:8786."))
    workers = Cluster(arguments.scheduler) if arguments.scheduler else Processes(arguments.jobs or core_count())
    conditions = options.conditions()
    bar, choose = _Bar(), partial(chosen_soundings, arguments=arguments)
    try:
        watcher = Watcher(bar.show, bar.interrupt, warn=bar.interrupt)
        summary = run_batch(paths, table, conditions, workers, watcher, evidence=arguments.evidence, choose=choose)
    except KeyboardInterrupt:
        bar.close()
        say(tr("Stopped. Finished volumes are kept: run again to resume."))
        raise
    finally:
        bar.close()
    failed = [f"  {failure.file}" for failure in summary.failures]
    write(printable(line) + "\n" for line in [*summary.lines(table), *failed])
    named = {path.absolute() for path in paths}
    return int(any(Path(failure.file or "") in named for failure in summary.failures))


class _Bar:
    def __init__(self) -> None:
        self._stage = ""
        self._bar: Any = None

    def show(self, stage: str, done: int, total: int) -> None:
        from tqdm import tqdm

        if stage != self._stage and sys.stderr:
            self.close()
            pause = 0.1 if sys.stderr.isatty() else LOGGED_EVERY_S
            form = "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]" if total else "{desc}: {n_fmt}"
            # Its watching thread would outlive the command.
            tqdm.monitor_interval = 0
            self._stage = stage
            self._bar = tqdm(desc=stage, total=total or None, bar_format=form, mininterval=pause, miniters=1)
        if self._bar is not None:
            self._bar.update(done - self._bar.n)

    def interrupt(self, news: HailscopeError | str) -> None:
        if self._bar is not None:
            self._bar.clear()
        say(str(news))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None
