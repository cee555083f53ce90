"""One bzip2 stream as independent blocks, so that they unpack side by side and each is checked by itself.

A block begins with a 48-bit mark at any bit position, followed by its checksum. A stream ends with another mark and
the combined checksum, which for a single block equals the block's own.
"""

import bz2
from collections.abc import Iterator

from hailscope.formats.limits import check_compressed_blocks

BLOCK_MARK = 0x314159265359
END_MARK = 0x177245385090
MARK_BITS = 48
CHECKSUM_BITS = 32
HEADER_BITS = 32
LONGEST_BLOCK_BITS = 8 * 2_000_000

Span = tuple[int, int]


def find_blocks(packed: bytes, name: str) -> tuple[list[Span], bool]:
    """The bit spans of the blocks up to the first break, and whether there was no break."""
    marks: list[tuple[int, int]] = []
    for mark in (BLOCK_MARK, END_MARK):
        marks += ((bit, mark) for bit in _occurrences(packed, mark, name))
    marks.sort()
    spans: list[Span] = []
    block_start: int | None = None
    stream_start = 0
    for bit, mark in marks:
        if block_start is not None:
            spans.append((block_start, bit))
        elif bit != 8 * stream_start + HEADER_BITS:
            return spans, False
        block_start = bit if mark == BLOCK_MARK else None
        if mark == END_MARK:
            stream_start = (bit + MARK_BITS + CHECKSUM_BITS + 7) // 8
    ended = block_start is None and stream_start <= len(packed) and not packed.startswith(b"B", stream_start)
    return spans, ended


def unpack_block(packed: bytes, span: Span) -> bytes | None:
    """The content of one block, or ``None`` if it is damaged."""
    start, end = span
    if not MARK_BITS + CHECKSUM_BITS < end - start <= LONGEST_BLOCK_BITS:
        return None
    checksum = _bits(packed, start + MARK_BITS, CHECKSUM_BITS)
    stream = (_bits(packed, start, end - start) << MARK_BITS | END_MARK) << CHECKSUM_BITS | checksum
    length = end - start + MARK_BITS + CHECKSUM_BITS
    padding = -length % 8
    try:
        return bz2.decompress(b"BZh9" + (stream << padding).to_bytes((length + padding) // 8))
    except (OSError, ValueError):
        return None


def _bits(packed: bytes, start: int, count: int) -> int:
    end = start + count
    return int.from_bytes(packed[start // 8 : (end + 7) // 8]) >> (-end % 8) & ((1 << count) - 1)


def _occurrences(packed: bytes, mark: int, name: str) -> Iterator[int]:
    candidates = 0
    for shift in range(8):
        # Whatever the shift, the mark fills these five bytes.
        middle = (mark << (8 - shift)).to_bytes(7)[1:6]
        at = packed.find(middle, 1)
        while at > 0:
            candidates += 1
            check_compressed_blocks(candidates, name)
            bit = 8 * (at - 1) + shift
            if bit + MARK_BITS <= 8 * len(packed) and _bits(packed, bit, MARK_BITS) == mark:
                yield bit
            at = packed.find(middle, at + 1)
