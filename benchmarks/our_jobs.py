"""Our side of the speed benchmark: our_jobs.py JOB PATH... Each prints its figures as JSON."""

import json
import sys
import time
from dataclasses import replace
from itertools import cycle, pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from hailscope import Levels, Site, open_volume
from hailscope.case.conditions import Conditions
from hailscope.products.columns import column_products
from hailscope.ui.application import settled_window, wait_until
from hailscope.ui.paint.pane import picture_box
from hailscope.viewer.state import View

CONDITIONS = Conditions(Levels(4.0, 7.0))
MARBURG = Site(lat=-27.608, lon=152.539, antenna_m=371.0)


def one_pane(paths):
    """The real window, sized so that its one radar picture is 1000 × 1000 pixels."""

    def start(viewer):
        viewer.panes.set_count(1)
        viewer.open(list(map(Path, paths)), CONDITIONS)

    window = settled_window(start, (1400, 1200), offscreen=False)
    for _ in range(3):
        box = picture_box(window.panes[0].size())
        window.resize(window.width() + 1000 - box.width(), window.height() + 1000 - box.height())
        wait_until(lambda: window.settled)
    assert picture_box(window.panes[0].size()).size().toTuple() == (1000, 1000)
    return window


def drawn(window, command, values):
    """The median time from a command until its frame has been made and the window has painted it."""
    seconds, panes = [], window.viewer.panes
    for value in values:
        before, start = panes.frames[0], time.perf_counter()
        command(value)
        while panes.frames[0] is before:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        while window._changes or window._owed:
            QApplication.processEvents()
        QApplication.processEvents()  # the repaint that they asked for
        seconds.append(time.perf_counter() - start)
        wait_until(lambda: window.settled)
    return median(seconds)


def heights(path):
    window = one_pane([path])
    return {"seconds": drawn(window, window.viewer.panes.set_height, [5 + 0.13 * step for step in range(25)])}


def frames(*paths):
    window = one_pane(paths)
    panes, desk = window.viewer.panes, window.viewer.desk
    figures = {
        "tilt": drawn(window, panes.set_tilt, [tilt for tilt in panes.picture(0).tilts[1:] if not tilt.repeat]),
    }
    panes.set_tilt(panes.picture(0).tilts[0])
    wait_until(lambda: window.settled)
    figures["pan"] = drawn(window, panes.set_view, [View(3.0 * step, 2.0 * step, 300) for step in range(1, 26)])
    figures["zoom"] = drawn(window, panes.set_view, [View(30, -10, 480 * 0.92**step) for step in range(25)])
    if len(desk.timeline.entries) > 1:
        panes.set_view(View())
        wait_until(lambda: window.settled)
        # The loop's own timer is left out; its beats are given here.
        desk.looping, window.footer._timer.start = True, lambda _: None
        figures["loop"] = drawn(window, lambda _: desk.step(1, wrap=True), range(20))
    return figures


def columns(path):
    volume, start = open_volume(path), time.perf_counter()
    made = column_products(volume, vil_cap_dbz=55.0)
    assert all(field.codes.any() for field in (made.vil, made.echo_top, made.composite))
    return {"seconds": time.perf_counter() - start}


def stall(*paths):
    """The longest that a 2 ms timer on the interface's thread is kept waiting while a case loads, evidence and all."""
    window = settled_window(lambda viewer: None, (1366, 768), offscreen=False)
    beats, timer = [time.perf_counter()], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    window.viewer.open(list(map(Path, paths)), replace(CONDITIONS, site=MARBURG if "marburg" in paths[0] else None))
    wait_until(lambda: window.settled)
    assert window.viewer.desk.analysis.has_evidence
    return {"seconds": max(later - earlier for earlier, later in pairwise(beats))}


def replay(folder):
    """Open a case, wait for all its analyses, then show every volume."""
    start = time.perf_counter()
    window = settled_window(lambda viewer: viewer.open([Path(folder)], CONDITIONS), (1366, 768), offscreen=False)
    desk = window.viewer.desk
    desk.looping = True  # as in a loop, the evidence waits
    for entry in desk.timeline.entries:
        desk.go_to(entry)
        wait_until(lambda: window.settled)
    return {"seconds": time.perf_counter() - start, "volumes": len(desk.timeline.entries)}


def crowd(path):
    """A volume with ten times the usual number of cells."""
    start = time.perf_counter()
    window = one_pane([path])
    opened, analysis = time.perf_counter() - start, window.viewer.desk.analysis
    views = (View(3.0 * step, 0, span) for step, span in zip(range(1, 21), cycle((480, 300)), strict=False))
    pan = drawn(window, window.viewer.panes.set_view, views)
    return {"opened": opened, "pan": pan, "cells": len(analysis.cells), "regions": len(analysis.regions)}


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (heights, frames, columns, stall, replay, crowd)}
    print(json.dumps(jobs[sys.argv[1]](*sys.argv[2:])))
