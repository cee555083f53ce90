"""A thread that takes requests, so that the interface's own thread only draws."""

import threading
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from hailscope.base.cores import defer_to_the_interface, taking_a_turn

Post = Callable[[Callable[[], None]], None]
"""Has a function called on the interface's thread."""

_Job = tuple[Callable[[], Any], Callable[[Any], None], Callable[[Exception], None]]


class Worker:
    """Runs jobs one at a time. A new job takes the place of a waiting one with the same key: the newest wins.

    Every method is for the interface's thread, and results come back on it.
    """

    def __init__(self, name: str, post: Post, on_error: Callable[[Exception], None], *, patience_s: float = 0) -> None:
        """Each job waits up to ``patience_s`` while other workers are crowding the interpreter."""
        self._patience_s = patience_s
        self._post = post
        self._on_error = on_error
        self._waiting: dict[Hashable, _Job] = {}
        self._unfinished = 0
        self._closed = False
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._serve, name=f"hailscope-{name}", daemon=True)
        self._thread.start()

    @property
    def busy(self) -> bool:
        """True until the last job's result has been handed over."""
        return self._unfinished > 0

    def submit(
        self,
        key: Hashable,
        job: Callable[[], Any],
        done: Callable[[Any], None] = lambda _: None,
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        with self._wake:
            self._unfinished += key not in self._waiting
            self._waiting[key] = (job, done, failed or self._on_error)
            self._wake.notify()

    def close(self) -> None:
        """Drop what is waiting, and wait for the running job."""
        with self._wake:
            self._closed = True
            self._wake.notify()
        self._thread.join()

    def _serve(self) -> None:
        defer_to_the_interface()
        while self._serve_one():
            pass

    def _serve_one(self) -> bool:
        with self._wake:
            self._wake.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return False
            job, done, failed = self._waiting.pop(next(iter(self._waiting)))
        try:
            with taking_a_turn(self._patience_s):
                outcome = partial(done, job())
        except Exception as error:
            outcome = partial(failed, error)
        self._post(partial(self._finish, outcome))
        return True

    def _finish(self, outcome: Callable[[], None]) -> None:
        try:
            if not self._closed:
                outcome()
        finally:
            self._unfinished -= 1
