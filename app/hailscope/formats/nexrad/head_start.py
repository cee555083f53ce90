"""Unpacking some of a Level II file on an idle core, while a command is still loading NumPy and the rest."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hailscope.base.cores import core_count
from hailscope.base.errors import HailscopeError
from hailscope.formats.nexrad import records

MOST_BYTES = 64_000_000
"""Of the file, and of what is held unpacked."""


@contextmanager
def head_start(words: Sequence[str]) -> Iterator[None]:
    """For the first of a command's words that names a file. Whatever is wrong with it is for its reader to tell."""
    ended = threading.Event()
    if core_count() > 1:
        threading.Thread(target=unpack_ahead, args=(tuple(words), ended), name="head start", daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def unpack_ahead(words: Sequence[str], ended: threading.Event) -> None:
    """From the last record back, so that the reader does not need the one that is under way when it begins."""
    with suppress(OSError, ValueError, HailscopeError):
        data, held = _level2(next(filter(Path.is_file, map(Path, words)), None)), 0
        for start, end in reversed(records.record_spans(data, "")):
            if ended.is_set() or held > MOST_BYTES:
                return
            held += records.unpack_early(data[start:end])


def _level2(path: Path | None) -> bytes:
    if path is None or path.stat().st_size > MOST_BYTES:
        return b""
    with path.open("rb") as file:
        head = file.read(records.VOLUME_HEADER_BYTES)
        return head + file.read() if head.startswith(records.SIGNATURES) else b""
