"""Sharing out a few large NumPy jobs, which release the interpreter lock, between the processor's cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_HELPERS = min(os.cpu_count() or 1, 4) - 1
_pool = ThreadPoolExecutor(max(_HELPERS, 1), thread_name_prefix="cores")


def share_out(work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
    """Like `map`. The calling thread works too, so it never waits for helpers that are busy with another's pieces."""
    waiting = iter(range(len(pieces)))
    results: dict[int, Result] = {}

    def take_turns() -> None:
        for index in waiting:
            results[index] = work(pieces[index])

    helpers = [_pool.submit(take_turns) for _ in range(min(_HELPERS, len(pieces) - 1))]
    take_turns()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[index] for index in range(len(pieces))]
