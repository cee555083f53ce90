"""The same calls on a Dask scheduler's workers, which must see the archive under the same path."""

import logging
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from queue import Empty, SimpleQueue
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.study.batch.workers import POLL_S, Call, Outcomes, crashed

CONNECT_S = 10.0
NO_WORKERS_S = 120.0
CENSUS_S = 5.0
"""How often the workers are counted: they come and go."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise HailscopeError(
                tr("Running on a scheduler needs Dask, which is not installed."),
                tr("Install it with: pip install hailscope[cluster]. Or leave out --scheduler."),
            ) from None
        self._address = address
        # Our refusals say what its tracebacks would.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except Exception as error:  # Dask raises OSError, ValueError and others, by the kind of address.
            raise self._unreachable() from error

    def run(self, calls: Iterable[Call], check: Callable[[], None]) -> Outcomes:
        waiting = iter(calls)
        busy: dict[Any, Any] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        threads, counted = self._threads(), time.monotonic()
        staffed = counted
        while True:
            while len(busy) < 2 * max(threads, 1) and (call := next(waiting, None)):
                future = self._asked(self._client.submit, call[1], pure=False)
                busy[future] = call[0]
                future.add_done_callback(finished.put)
            if not busy:
                return
            check()
            if time.monotonic() - counted > CENSUS_S:
                threads, counted = self._threads(), time.monotonic()
                staffed = counted if threads else staffed
                if counted - staffed > NO_WORKERS_S:
                    raise HailscopeError(
                        tr("The scheduler at {address} has no workers.", address=self._address),
                        tr("Start some with “dask worker”, and run again to resume."),
                    )
            try:
                future = finished.get(timeout=POLL_S)
            except Empty:
                continue
            if future.status in ("lost", "pending"):
                # Its worker died holding the result, and Dask is working it out again.
                future.add_done_callback(finished.put)
            else:
                yield busy.pop(future), self._result(future)

    def close(self) -> None:
        self._client.close()

    def _threads(self) -> int:
        return sum(self._asked(self._client.nthreads).values())

    def _asked(self, question: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            return question(*arguments, **options)
        except Exception as error:  # A closed client raises a bare Exception.
            raise self._unreachable() from error

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return crashed()
        except (CancelledError, OSError) as error:
            raise self._unreachable() from error
        except Exception as error:
            raise HailscopeError(
                tr("The cluster could not run the job ({reason}).", reason=repr(error)[:200]),
                tr("Install the same Hailscope and Dask on the scheduler and on every worker."),
            ) from error

    def _unreachable(self) -> HailscopeError:
        return HailscopeError(
            tr("No Dask scheduler answers at {address}.", address=self._address),
            tr("Check the address, as tcp://HOST:8786, and that “dask scheduler” is running. Finished work is kept."),
        )
