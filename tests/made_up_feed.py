"""A watched folder under a test's control, with very small volumes and a clock that the test moves."""

from datetime import timedelta
from functools import cache

import numpy as np

from hailscope.case.alert_log import AlertLog
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.watch import Watch
from hailscope.environment.levels import Levels
from hailscope.formats.cinrad.write_standard import standard_bytes
from hailscope.formats.survey import survey
from tests.made_up import NOON, SITE, column, volume_of

TYPED = Conditions(Levels(4.0, 7.0, time=NOON))


@cache
def storm(step, area_km2=150, start=NOON, site=SITE):
    """The name and bytes of a volume with one storm, which moves east at 10 m/s, six minutes a step."""
    time = start + timedelta(minutes=6 * step)
    shape = column(-20 + 3.6 * (step % 12), 40, area_km2)
    volume = volume_of(shape, site=site, time=time, azimuths=np.arange(0.5, 360), reach_km=64, gate_km=1.0)
    return f"Z_RADR_I_{site.code}_{time:%Y%m%d%H%M%S}_O_DOR_SA_CAP_FMT.bin", standard_bytes(volume)


def put(folder, name, content):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(content)
    return folder / name


def replay(paths, conditions=TYPED, order=list):
    case = Case(conditions)
    case.add(*survey(paths))
    for source in order(case.pending()):
        case.analyse(source)
    (timeline,) = case.timelines.values()
    return timeline


def cells_of(timeline):
    return [(entry.time, entry.analysis.cells, entry.analysis.regions) for entry in timeline.entries]


class Feed:
    def __init__(self, folder, log_path, conditions=TYPED, **options):
        folder.mkdir(exist_ok=True)
        self.folder, self.now = folder, 1000.0
        self.alerts, self.problems, self.finished, self.reports = [], [], [], []
        self.log = AlertLog(log_path)
        self.log.load()
        self.watch = Watch(folder, conditions, self.log, clock=lambda: self.now, **options)

    @property
    def timeline(self):
        (timeline,) = self.watch.case.timelines.values()
        return timeline

    def turn(self):
        news = self.watch.turn()
        assert news.faults == []
        self.alerts += news.alerts
        self.problems += news.papers.problems
        self.finished += news.finished
        self.reports += news.papers.reports

    def wait(self, seconds=4):
        for _ in range(seconds // 2):
            self.now += 2
            self.turn()
            while self.watch.busy:
                self.turn()
        return self

    def put(self, name, content, pieces=1):
        """The writer pauses between the pieces for long enough that each is read."""
        for piece in range(1, pieces + 1):
            put(self.folder, name, content[: len(content) * piece // pieces])
            self.wait()
        return self.folder / name
