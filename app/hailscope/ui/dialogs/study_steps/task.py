"""One long job at a time on a thread of its own. Closing the dialog stops it, and never waits for it."""

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, QTimer

POLL_MS = 80


class Stopped(Exception):
    pass


class Task:
    """The thread touches no widget, which may be gone: a timer fetches what it leaves."""

    def __init__(self, owner: QObject, show_progress: Callable[[str, int, int], None]) -> None:
        self._show_progress = show_progress
        self._progress: tuple[str, int, int] | None = None
        self._stop = threading.Event()
        self._outcomes: SimpleQueue[tuple[Callable[[Any], None], Any]] = SimpleQueue()
        self._timer = QTimer(owner, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        owner.destroyed.connect(lambda *_, stop=self._stop: stop.set())

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, work: Callable[[], Any], finish: Callable[[Any], None]) -> None:
        """``finish`` gets the result or the exception, on the interface's thread."""

        def run() -> None:
            try:
                outcome = work()
            except Exception as error:
                outcome = error
            self._outcomes.put((finish, outcome))

        self._progress = None
        self._stop.clear()
        self._timer.start()
        threading.Thread(target=run, name="hailscope-study", daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def check(self) -> None:
        """For the job to call."""
        if self._stop.is_set():
            raise Stopped

    def progress(self, stage: str, done: int, total: int) -> None:
        """For the job to call."""
        self._progress = stage, done, total

    def _poll(self) -> None:
        if not self._outcomes.empty():
            self._timer.stop()
            finish, outcome = self._outcomes.get()
            finish(outcome)
        elif self._progress:
            self._show_progress(*self._progress)
