import csv
import io
import os
import shutil
import socket
import subprocess
import sys
import time
from dataclasses import replace
from datetime import timedelta

import pytest

from hailscope.analysis.profiles import save_site_profile
from hailscope.analysis.settings import WSR88D
from hailscope.radar.site import Site
from hailscope.study.batch import cluster
from hailscope.study.batch.table import read_cells
from tests.made_up import NOON, column, volume_of
from tests.made_up_case import LEVELS, MICAPS, two_storms, write_volume

PATIENCE_S = 180
ENVIRONMENT = {"PYTHONPATH": os.pathsep.join(sys.path)}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Four volumes of two storms, then one whose echo is too small to be a cell."""
    folder = tmp_path_factory.mktemp("历史资料")
    for step, area in enumerate((60, 80, 150, 170)):
        write_volume(folder, two_storms(step, area))
    write_volume(folder, volume_of(column(900, 0, 1), time=NOON + timedelta(minutes=24), reach_km=110, gate_km=0.5))
    return folder


@pytest.fixture
def table(tmp_path):
    return tmp_path / "cells.csv"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def results_of(table):
    return list(table.parent.glob(".cells.work/*/*.json"))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def start(*words):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, "-m", *map(str, words)], env=os.environ | ENVIRONMENT, **quiet)


def assert_as_analyze(hailscope, archive, table, *flags):
    ours = [row for row in rows_of(table.read_text("utf-8")) if row["id"]]
    theirs = rows_of(hailscope("analyze", archive, *LEVELS, "--format", "csv", *flags).out)
    shared = ours[0].keys() & theirs[0].keys()
    assert theirs[0].keys() - shared == {"verdict_text", "notes"}
    assert [{key: row[key] for key in shared} for row in ours] == [{key: row[key] for key in shared} for row in theirs]
    assert len(ours) == 8 and len({row["track"] for row in ours}) == 2


def test_same_as_analyze_with_a_row_for_the_empty_volume(hailscope, archive, table):
    outcome = hailscope("batch", archive, *LEVELS, "-o", table, "--jobs", 2, "--evidence")
    assert outcome.status == 0 and "5/5" in outcome.err
    assert_as_analyze(hailscope, archive, table, "--evidence")
    *cells, empty = read_cells(table)
    assert (empty["id"], empty["area_km2"], empty["time"]) == (None, None, f"{NOON:%Y-%m-%dT%H}:24:00Z")
    assert [row["area_55dbz_km2"] for row in cells] == pytest.approx([row["area_km2"] for row in cells], abs=0.011)
    parquet = table.with_suffix(".parquet")
    assert "earlier run: 5" in hailscope("batch", archive, *LEVELS, "-o", parquet, "--evidence").out
    assert list(read_cells(parquet)) == [*cells, empty]


def test_resumes_after_a_kill(hailscope, archive, table):
    process = start("hailscope", "batch", archive, *LEVELS, "-o", table, "--jobs", 1)
    try:
        wait_for(lambda: results_of(table))
    finally:
        process.kill()
        process.wait()
    done = len(results_of(table))
    assert f"earlier run: {done}." in hailscope("batch", archive, *LEVELS, "-o", table, "--jobs", 1).out
    assert_as_analyze(hailscope, archive, table)


def test_failures_are_listed_and_results_follow_what_made_them(hailscope, tmp_path, table):
    folder = tmp_path / "archive"
    path = write_volume(folder, two_storms(0, 60))
    shutil.copy(path, folder / "copy.bin")
    (folder / "junk.bin").write_bytes(b"not radar" * 50)
    (folder / "reports.csv").write_text("time (UTC),lat,lon,size_mm\n")
    assert "never assumed" in hailscope("batch", folder, "-o", table).err
    (folder / "sounding.000").write_text(MICAPS)

    def run(*flags):
        outcome = hailscope("batch", folder, "-o", table, "--jobs", 1, *flags)
        assert outcome.status == 0
        return outcome.out, next(read_cells(table))

    out, row = run()
    assert "failed: 1." in out and "junk.bin" in out and row["levels_source"] == "sounding"
    assert "passed over: 1." in out
    (folder / "copy.bin").unlink()
    assert "earlier run: 1" in run()[0]
    assert run(*LEVELS)[1]["h20_msl_km"] == 7
    write_volume(folder, two_storms(0, 150))
    assert run(*LEVELS)[1]["area_km2"] > 100
    save_site_profile(WSR88D, Site(code=row["radar"]))
    assert run(*LEVELS)[1]["profile"] == "wsr88d"
    for result in results_of(table):
        result.write_text(result.read_text().replace("wsr88d", "broken"))
    assert run(*LEVELS)[1]["profile"] == "wsr88d"


@pytest.mark.parametrize(("flags", "words"), [(("--jobs", 0), "1 or more"), (("-o", "cells.xlsx"), ".parquet")])
def test_refusals(hailscope, archive, flags, words):
    outcome = hailscope("batch", archive, *LEVELS, *flags)
    assert outcome.status == 1 and words in outcome.err


def test_scheduler_without_the_extra(hailscope, archive, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "hailscope[cluster]" in hailscope("batch", archive, *LEVELS, "--scheduler", "inproc://unused").err


def test_scheduler_that_does_not_answer(hailscope, archive, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = hailscope("batch", archive, *LEVELS, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert outcome.status == 1 and "No Dask scheduler answers" in outcome.err


def test_dask_with_a_worker_killed_on_the_way(hailscope, archive, table, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    scheduler = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    processes = []
    with (
        distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **scheduler) as ours,
        distributed.Client(ours, set_as_default=False) as client,
    ):
        try:
            for name in ("doomed", "spared"):
                flags = ("--name", name, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path / name)
                processes.append(start("distributed.cli.dask_worker", ours.scheduler_address, *local, *flags))
            client.wait_for_workers(2, timeout=PATIENCE_S)
            (doomed,) = (worker for worker in ours.scheduler.workers.values() if worker.name == "doomed")
            processes.append(
                start("hailscope", "batch", archive, *LEVELS, "-o", table, "--scheduler", ours.scheduler_address)
            )
            wait_for(lambda: doomed.processing)
            processes[0].kill()
            assert processes[2].wait(PATIENCE_S) == 0
            assert len(client.nthreads()) == 1
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert_as_analyze(hailscope, archive, table)


@pytest.mark.parametrize("command", ["analyze", "batch"])
def test_one_site_for_several_radars_is_warned_of(hailscope, tmp_path, table, command):
    flags = [*LEVELS, "--site=23,113,100", *(["-o", table, "--jobs", 1] if command == "batch" else [])]
    volume = two_storms(0, 60)
    for code, warned in (("Z9001", False), ("Z9002", True)):
        write_volume(tmp_path / "in" / code, replace(volume, site=replace(volume.site, code=code)))
        outcome = hailscope(command, tmp_path / "in", *flags)
        assert outcome.status == 0
        assert ("can be right for only one" in outcome.err) == warned
