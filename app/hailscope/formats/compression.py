"""Taking off bzip2 and gzip, known by signature. A stream that breaks off gives what it has."""

import bz2
import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.bzip2_blocks import find_blocks, unpack_block
from hailscope.formats.limits import check_compressed_blocks, check_nesting, check_unpacked_size
from hailscope.formats.parallel import in_order

PACKED_HEAD_BYTES = 2_000_000
"""Enough of a file to hold its first bzip2 block, even when that is packed twice."""

_BZIP2 = re.compile(rb"BZh[1-9]")
_GZIP = b"\x1f\x8b\x08"
_STEP_BYTES = 1 << 16


@dataclass(frozen=True)
class Content:
    data: bytes
    whole: bool = True
    """False when the packing broke off, so that an unknown amount is missing from the end."""


def is_compressed(data: bytes) -> bool:
    return data.startswith(_GZIP) or _BZIP2.match(data) is not None


def decompress(content: Content, name: str, progress: Callable[[float], None]) -> Content:
    """Take off every layer of compression."""
    depth = 0
    while is_compressed(content.data):
        depth += 1
        check_nesting(depth, name)
        inner = _gunzip(content.data, name) if content.data.startswith(_GZIP) else _bunzip(content.data, name, progress)
        content = Content(inner.data, inner.whole and content.whole)
    if not content.data and not content.whole:
        raise damaged_packing(name)
    return content


def decompress_head(packed: bytes, size: int, name: str) -> bytes:
    """The first ``size`` bytes inside every layer, at the cost of one block."""
    depth = 0
    while is_compressed(packed):
        depth += 1
        check_nesting(depth, name)
        head = bytearray()
        with suppress(EOFError, OSError, zlib.error):
            for piece in _pieces(packed, name):
                head += piece
                if len(head) >= (PACKED_HEAD_BYTES if is_compressed(bytes(head[:4])) else size):
                    break
        if not head:
            raise damaged_packing(name)
        packed = bytes(head)
    return packed[:size]


def damaged_packing(name: str) -> HailscopeError:
    return HailscopeError(
        tr("The compressed data is damaged, empty or cut short, and nothing in it can be trusted."),
        tr("Fetch the file again, or wait until it is fully written."),
        file=name,
    )


def _gunzip(packed: bytes, name: str) -> Content:
    try:
        return _in_sequence(packed, name)
    except zlib.error as error:
        # gzip has one checksum, at its end, so there is no telling where the damage begins.
        raise damaged_packing(name) from error


def _bunzip(packed: bytes, name: str, progress: Callable[[float], None]) -> Content:
    checked, all_passed = _block_by_block(packed, name, progress)
    if not all_passed:
        # Compressed data can hold a block's mark by chance, and then only the split was at fault.
        with suppress(OSError):
            if (again := _in_sequence(packed, name)).whole:
                return again
    return checked


def _block_by_block(packed: bytes, name: str, progress: Callable[[float], None]) -> tuple[Content, bool]:
    spans, ended = find_blocks(packed, name)
    unpacked = io.BytesIO()
    with closing(in_order(partial(unpack_block, packed), spans)) as blocks:
        for number, block in enumerate(blocks, 1):
            if block is None:
                return Content(unpacked.getvalue(), whole=False), False
            check_unpacked_size(len(packed) + unpacked.tell() + len(block), name)
            unpacked.write(block)
            progress(number / len(spans))
    return Content(unpacked.getvalue(), ended), True


def _in_sequence(packed: bytes, name: str) -> Content:
    unpacked = io.BytesIO()
    try:
        for piece in _pieces(packed, name):
            check_unpacked_size(len(packed) + unpacked.tell() + len(piece), name)
            unpacked.write(piece)
    except EOFError:
        return Content(unpacked.getvalue(), whole=False)
    return Content(unpacked.getvalue())


def _pieces(packed: bytes, name: str) -> Iterator[bytes]:
    """The content of one stream after another, in bounded pieces. Raises `EOFError` if the last breaks off."""
    signature = packed[:3]
    at = streams = 0
    while at < len(packed) and signature.startswith(packed[at : at + 3]):
        streams += 1
        check_compressed_blocks(streams, name)
        stream = zlib.decompressobj(wbits=31) if signature == _GZIP else bz2.BZ2Decompressor()
        while not stream.eof:
            fed = packed[at : at + _STEP_BYTES] if getattr(stream, "needs_input", True) else b""
            at += len(fed)
            if isinstance(stream, bz2.BZ2Decompressor):
                piece = stream.decompress(fed, _STEP_BYTES)
            else:
                piece = stream.decompress(fed, 16 * _STEP_BYTES)
                at -= 0 if stream.eof else len(stream.unconsumed_tail)
            if not (fed or piece or stream.eof) and at >= len(packed):
                raise EOFError
            yield piece
        at -= len(stream.unused_data)
