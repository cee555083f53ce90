"""Feed made-up volumes through a watched folder with the window open, and print what the process holds.

From the top of the checkout: ``python -m benchmarks.soak [N]``. With no display the window is drawn off screen.
Storms come and go, alerts are raised and acknowledged, routine products are written, and now and then a file is broken.
"""

import argparse
import gc
import os
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil

from hailscope.base.desktop import has_display
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.ui.application import settled_window, wait_until
from hailscope.viewer.routine import Routine, save_routine
from tests.made_up import column, volume_of
from tests.made_up_case import write_volume

INTERVAL = timedelta(minutes=6)
LIFE = 20
"""Volumes. Each storm grows past the area limit as it crosses the radar's range."""


def feed(count: int, scratch: Path) -> None:
    os.environ["HAILSCOPE_HOME"] = str(scratch / "home")
    save_routine(Routine(str(scratch / "products")))
    (folder := scratch / "feed").mkdir()
    conditions = Conditions(Levels(4.0, 7.0))
    window = settled_window(lambda v: v.duty.start(folder, conditions), (1366, 768), offscreen=not has_display())
    window.alerts.sound.play = lambda: None
    desk, duty, process, began = window.viewer.desk, window.viewer.duty, psutil.Process(), time.monotonic()
    duty.watch.poll_s = 0.02
    start = datetime.now(UTC).replace(microsecond=0) - count * INTERVAL
    print("volumes  seconds  memory MiB  threads  open files  objects  alerts", flush=True)
    for step in range(count):
        age, when = step % LIFE, start + step * INTERVAL
        volume = volume_of(column(-35 + 3.6 * age, 40, 40 + 6 * age), time=when, reach_km=64, gate_km=1.0)
        path = write_volume(folder / f"{when:%Y%m%d}", volume)
        if step % 50 == 25:
            path.with_name(f"broken_{step}.bin").write_bytes(bytes(100))
        wait_until(lambda when=when: desk.entry is not None and desk.entry.time == when and window.settled)
        duty.acknowledge(*duty.log.waiting)
        if (step + 1) % max(count // 20, 1) == 0:
            files = process.num_handles() if os.name == "nt" else process.num_fds()
            print(
                f"{step + 1:7}  {time.monotonic() - began:7.0f}  {process.memory_info().rss / 2**20:10.0f}  "
                f"{process.num_threads():7}  {files:10}  {len(gc.get_objects()):7}  {len(duty.log.alerts):6}",
                flush=True,
            )
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000, metavar="N", help="volumes; 1000 by default")
    with tempfile.TemporaryDirectory() as temporary:
        feed(parser.parse_args().count, Path(temporary))
