"""Hailscope and its peers side by side, on Linux. docs/performance.md has the figures.

xvfb-run -a -s "-screen 0 1920x1400x24" .venv/bin/python benchmarks/speed.py CASES [--only ROW ...]

The peers are installed into build/peers the first time. Each run gets an empty home folder: nothing stored helps it.
"""

import argparse
import bz2
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from statistics import median

import numpy as np

from hailscope import open_volume
from hailscope.formats.cinrad.write_standard import standard_bytes

HERE = Path(__file__).resolve().parent
PEERS = ("arm-pyart==2.3.0", "pyhail==3.4.2", "pycwr==1.0.9", "cinrad==1.9.3")
KDMX = "nexrad/kdmx_2024/KDMX20240521_215236_V06"
GUANGZHOU = "cinrad/Z_RADR_I_Z9200_20200327114200_O_DOR_SAD_CAP_FMT.BIN.BZ2"
LEVELS = ("--h0", "4", "--h20", "7")
ROUNDS = 5


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    output: str

    @property
    def figures(self):
        return json.loads(self.output.splitlines()[-1])


def run(*command):
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as complaints:
        environment = {**os.environ, "HAILSCOPE_HOME": home, "PYTHONDONTWRITEBYTECODE": "", "LANGUAGE": "en"}
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=complaints, env=environment)
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            complaints.seek(0)
            sys.exit(f"{command} failed:\n{complaints.read().decode()}")
        return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def in_turn(ours, theirs, repeats):
    """Alternating, after a run of each that compiles and fills the disk cache. The medians of the rest."""
    rounds = [(run(*ours), run(*theirs)) for _ in range(repeats + 1)][1:]
    sides = zip(*rounds, strict=True)
    return [Run(median(each.seconds for each in runs), max(each.mebibytes for each in runs), "") for runs in sides]


def middle(runs, figure):
    return median(each.figures[figure] for each in runs)


def show(work, ours, theirs, extra=""):
    print(f"| {work} | {ours:.3f} s | {theirs:.2f} s | {theirs / ours:.1f}× faster | {extra} |", flush=True)


def peer_python(chosen):
    python = chosen or HERE.parent / "build/peers/bin/python"
    if not python.exists():
        venv.create(python.parents[1], with_pip=True)
        pip = (python, "-m", "pip", "install", "--quiet")
        subprocess.run([*pip, "numpy", "cython", "setuptools", "wheel"], check=True)
        subprocess.run([*pip, "--no-build-isolation", *PEERS], check=True)
    return python


def write_copies(volume, folder, count):
    """One real volume at six-minute steps."""
    folder.mkdir()
    for step in range(count):
        shift = timedelta(minutes=6 * step)
        sweeps = tuple(replace(sweep, time=sweep.time + shift) for sweep in volume.sweeps)
        content = standard_bytes(replace(volume, time=volume.time + shift, sweeps=sweeps, simulated=True))
        (folder / f"{step:04d}.bin").write_bytes(content)
    return folder


class Rows:
    def __init__(self, cases, peers, scratch):
        self.cases, self.scratch = cases, scratch
        self.kdmx, self.guangzhou = cases / KDMX, cases / GUANGZHOU
        self.peer = (peers, HERE / "peer_jobs.py")
        self.ours = (sys.executable, HERE / "our_jobs.py")
        self.analyze = (sys.executable, "-m", "hailscope", "analyze", *LEVELS)

    def nexrad(self):
        ours, theirs = in_turn((*self.analyze, self.kdmx), (*self.peer, "mesh", self.kdmx), ROUNDS)
        show("analyze KDMX", ours.seconds, theirs.seconds, f"{ours.mebibytes:.0f} against {theirs.mebibytes:.0f} MiB")

    def cinrad(self):
        # pycwr knows bzip2 only by a lower-case suffix.
        link = self.scratch / self.guangzhou.name.replace("BIN.BZ2", "bin.bz2")
        link.write_bytes(self.guangzhou.read_bytes())
        ours, theirs = in_turn((*self.analyze, link), (*self.peer, "cappi", link), ROUNDS)
        show("analyze Z9200", ours.seconds, theirs.seconds, f"{ours.mebibytes:.0f} against {theirs.mebibytes:.0f} MiB")

    def heights(self):
        rounds = [[run(*side, "heights", self.unpacked()) for side in (self.ours, self.peer)] for _ in range(ROUNDS)]
        show("New CAPPI height, Z9200", *(middle(runs, "seconds") for runs in zip(*rounds, strict=True)))

    def frames(self):
        loop = write_copies(open_volume(self.kdmx), self.scratch / "loop", 3)
        rounds = [(run(*self.ours, "frames", loop), run(*self.peer, "plot", self.kdmx)) for _ in range(ROUNDS)]
        ours, theirs = zip(*rounds, strict=True)
        for name in ours[0].figures:
            show(f"New frame, KDMX: {name}", middle(ours, name), middle(theirs, "seconds"))

    def columns(self):
        sides = (run(*side, "columns", self.unpacked()).figures["seconds"] for side in (self.ours, self.peer))
        show("VIL, echo tops and composite, Z9200", *sides)

    def launch(self):
        job = sys.executable, HERE / "launch_jobs.py"
        ours, empty = (each.seconds for each in in_turn((*job, "hailscope"), (*job, "empty"), ROUNDS))
        print(f"| Launch to the first picture | {ours:.2f} s | {empty:.2f} s | {ours / empty:.2f}× as long | |")

    def evidence(self):
        command = (*self.analyze, self.kdmx)
        full, plain = (each.seconds for each in in_turn((*command, "--evidence"), command, 2))
        print(f"| analyze --evidence, against without | {full:.2f} s | {plain:.2f} s | {full / plain:.2f}× as long | |")

    def stall(self):
        for name in (KDMX, GUANGZHOU, "nexrad/ktlx_1999", "odim/marburg_2005"):
            longest = sorted(run(*self.ours, "stall", self.cases / name).figures["seconds"] for _ in range(ROUNDS))
            print(
                f"| Longest stall, {name} | {', '.join(f'{1000 * each:.0f}' for each in longest)} ms | | | |",
                flush=True,
            )

    def replay(self):
        volume = open_volume(self.cases / "nexrad/ktlx_1999/KTLX19990503_235621.gz")
        for count in (24, 120, 240):
            done = run(*self.ours, "replay", write_copies(volume, self.scratch / f"replay-{count}", count))
            assert done.figures["volumes"] == count
            print(
                f"| Replay {count} volumes | {done.figures['seconds']:.1f} s | | | {done.mebibytes:.0f} MiB |",
                flush=True,
            )

    def crowd(self):
        sys.path.insert(0, str(HERE.parent))
        from tests.made_up import volume_of

        def storms(x, y, height):
            # One every 22 km: some 330 within range.
            dbz = 63 - 4.5 * np.hypot(x % 22 - 11, y % 22 - 11)
            return np.where((dbz > 10) & (height < 12), dbz, np.nan)

        path = self.scratch / "crowd.bin"
        path.write_bytes(standard_bytes(volume_of(storms, reach_km=230)))
        print(f"| A crowded volume | | | | {run(*self.ours, 'crowd', path).figures} |")

    def unpacked(self):
        path = self.scratch / self.guangzhou.name.replace("BIN.BZ2", "bin")
        if not path.exists():
            path.write_bytes(bz2.decompress(self.guangzhou.read_bytes()))
        return path


def main():
    names = ["nexrad", "cinrad", "heights", "frames", "columns", "launch", "evidence", "stall", "replay", "crowd"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=Path, help="the folder of real cases")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--peers", type=Path, help="a Python that has the peers already")
    arguments = parser.parse_args()
    print("| Work | Hailscope | Peer | Ratio | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        rows = Rows(arguments.cases, peer_python(arguments.peers), Path(scratch))
        for name in arguments.only:
            getattr(rows, name)()


if __name__ == "__main__":
    main()
