"""Running many calls in processes of this machine. A process that dies loses its one call, not the run."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr

POLL_S = 0.2

Call = tuple[Any, Callable[[], Any]]
"""A label that stays here, and a picklable function to run elsewhere."""
Outcomes = Generator[tuple[Any, Any], None, None]
"""Each label with its function's result or refusal, as they finish."""


class Workers(Protocol):
    def run(self, calls: Iterable[Call], check: Callable[[], None]) -> Outcomes:
        """Only a few calls are drawn ahead. ``check`` is called often, and may raise to end the run."""

    def close(self) -> None: ...


def crashed() -> HailscopeError:
    return HailscopeError(
        tr("The process that worked on this file died."),
        tr("Run again to retry it, with fewer jobs if memory is short."),
    )


class Processes:
    """Spawned, never forked, so they behave alike on Windows, in a frozen program and beside the window's threads.

    The standard library's pools fail every call when one process dies, and cannot say which call was the cause.
    """

    def __init__(self, count: int) -> None:
        # Windows can wait on no more than 63 handles.
        self._count = min(count, 60)
        self._processes: dict[Any, BaseProcess] = {}

    def run(self, calls: Iterable[Call], check: Callable[[], None]) -> Outcomes:
        waiting = iter(calls)
        busy: dict[Any, Any] = {}
        while True:
            while len(busy) < self._count and (call := next(waiting, None)):
                busy[self._sent(call[1], busy)] = call[0]
            if not busy:
                return
            check()
            for pipe in wait(list(busy), POLL_S):
                yield busy.pop(pipe), self._received(pipe)

    def close(self) -> None:
        for pipe in list(self._processes):
            self._end(pipe)

    def _sent(self, function: Callable[[], Any], busy: dict[Any, Any]) -> Any:
        for dead in [pipe for pipe, process in self._processes.items() if pipe not in busy and not process.is_alive()]:
            self._end(dead)
        pipe = next((pipe for pipe in self._processes if pipe not in busy), None) or self._started()
        # A broken pipe shows again, as a death, when its answer is awaited.
        with suppress(OSError):
            pipe.send(function)
        return pipe

    def _received(self, pipe: Any) -> Any:
        try:
            return pipe.recv()
        except (EOFError, OSError):
            self._end(pipe)
            return crashed()

    def _started(self) -> Any:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self._processes[ours] = process
        return ours

    def _end(self, pipe: Any) -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


def _serve(pipe: Connection) -> None:
    """Ends when the parent does, however it ends. Ctrl+C is the parent's to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        # The same machine may be showing live radar.
        os.nice(5)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(pipe.recv()())
