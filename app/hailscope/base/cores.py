"""Sharing the processor: a large NumPy job between idle cores, and the interpreter between the window's workers."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

CROWD = 2
"""Threads take the interpreter in turn, so more jobs than this finish no sooner, and leave the interface too little."""
_MOST_THREADS = 4

_pool = ThreadPoolExecutor(_MOST_THREADS - 1, thread_name_prefix="cores")
_job_ended = threading.Condition()
_jobs = 0


def core_count() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def defer_to_the_interface() -> None:
    """Lower the calling thread's priority a little. Windows favours a window's own thread by itself."""
    # Only on Linux is niceness a thread's own.
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(5)


@contextmanager
def taking_a_turn(patience_s: float) -> Iterator[None]:
    """Count a job as running. It starts once there is no crowd, or after this long: another job may have hung."""
    global _jobs
    with _job_ended:
        _job_ended.wait_for(lambda: _jobs < CROWD, patience_s)
        _jobs += 1
    try:
        yield
    finally:
        with _job_ended:
            _jobs -= 1
            _job_ended.notify_all()


def share_out(work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
    """Like `map`, for work that releases the interpreter lock.

    The calling thread works too, so it never waits for helpers that are busy with another's pieces.
    """
    waiting = iter(range(len(pieces)))
    results: dict[int, Result] = {}

    def work_through() -> None:
        for index in waiting:
            results[index] = work(pieces[index])

    idle = min(core_count(), _MOST_THREADS) - max(_jobs, 1)
    helpers = [_pool.submit(work_through) for _ in range(min(idle, len(pieces) - 1))]
    work_through()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[index] for index in range(len(pieces))]
