"""Decompression on all cores. The standard library's decompressors release the interpreter lock."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from hailscope.base.cores import core_count

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# A bzip2 block can unpack to 46 MB, so this many in hand bounds the memory that a hostile file can take.
MOST_AHEAD = 8


def in_order(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> Generator[Result, None, None]:
    """Like `map`, in threads, working only a few pieces ahead. Closing the generator ends the threads."""
    pool = ThreadPoolExecutor(min(core_count(), MOST_AHEAD), thread_name_prefix="unpack")
    waiting: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            waiting.append(pool.submit(work, piece))
            if len(waiting) >= MOST_AHEAD:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
