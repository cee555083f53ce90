"""Ending threads without waiting for ever on one that hangs on a network share."""

import threading
import time
from collections.abc import Callable, Iterable


def close_all(closers: Iterable[Callable[[], None]], patience_s: float) -> None:
    """Whatever has not ended in time is left behind. Files are written atomically, so that spoils none."""
    deadline = time.monotonic() + patience_s
    threads = [threading.Thread(target=close, daemon=True) for close in closers]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
