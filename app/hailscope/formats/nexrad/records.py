"""The outer layer of a Level II file: a 24-byte volume header, then messages, bare or in bzip2 records."""

import bz2
import re
from collections.abc import Generator
from contextlib import closing
from itertools import islice, pairwise

from hailscope.formats.limits import MAX_COMPRESSED_BLOCKS, check_compressed_blocks
from hailscope.formats.parallel import in_order

SIGNATURES = (b"AR2V", b"ARCHIVE2")
VOLUME_HEADER_BYTES = 24
LENGTH_BYTES = 4
LONGEST_RECORD_BYTES = 32_000_000
"""A record of 120 radials unpacks to under 2 MB."""

# Records are found by this, not by the length before each, so that one damaged length loses nothing.
_RECORD = re.compile(rb"BZh[1-9]1AY&SY")
_early: dict[bytes, tuple[bytes, bool]] = {}
"""By a record's own bytes, so that a file that has changed since cannot be given stale ones. Each serves once."""


def is_first_chunk(head: bytes) -> bool:
    """A live feed's first piece is the volume header and the record of metadata, and no more."""
    first_record = VOLUME_HEADER_BYTES + LENGTH_BYTES
    length = abs(int.from_bytes(head[VOLUME_HEADER_BYTES:first_record], signed=True))
    return _RECORD.match(head, first_record) is not None and len(head) == first_record + length


def is_later_chunk(head: bytes) -> bool:
    """A live feed's pieces after the first are bare records, each led by its length."""
    return _RECORD.match(head, LENGTH_BYTES) is not None and head[0] in (0x00, 0xFF)


def record_spans(data: bytes, name: str) -> list[tuple[int, int]]:
    """Where each compressed record lies. There are none if the messages are bare."""
    starts = [match.start() for match in islice(_RECORD.finditer(data), MAX_COMPRESSED_BLOCKS + 1)]
    check_compressed_blocks(len(starts), name)
    return list(pairwise([*starts, len(data)]))


def unpack_records(data: bytes, spans: list[tuple[int, int]]) -> Generator[tuple[bytes, bool], None, None]:
    """The messages of each record, and whether it was whole."""
    view = memoryview(data)
    with closing(in_order(_unpack, (view[start:end] for start, end in spans))) as records:
        yield from records


def unpack_early(record: bytes) -> int:
    """Have a record ready for `unpack_records`. Gives its unpacked size."""
    messages, _ = _early[record] = _unpack(memoryview(record))
    return len(messages)


def _unpack(record: memoryview) -> tuple[bytes, bool]:
    if _early and (ready := _early.pop(record.tobytes(), None)):
        return ready
    stream = bz2.BZ2Decompressor()
    try:
        messages = stream.decompress(record, LONGEST_RECORD_BYTES)
    except OSError:
        return b"", False
    # Output that stopped at the limit has not met its checksum.
    return (messages if stream.eof or stream.needs_input else b""), stream.eof
