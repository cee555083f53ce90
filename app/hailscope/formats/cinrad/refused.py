"""CINRAD layouts that are recognised and refused by name. Their signatures were checked only on made-up files.

Published descriptions of the two base-data layouts disagree or stand alone, and a wrong guess would misplace storms.
"""

from collections.abc import Callable
from typing import NoReturn

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.formats.reader import Reader

_RD_HEADER_BYTES = range(1024, 8193)
_OLD_ARRAY_RECORD_BYTES = 16104
_USE_STANDARD = mark("Export the volume in the CMA standard format (a name that ends in _FMT.bin) and open that.")


def _is_rd(head: bytes) -> bool:
    return head.startswith(b"RD") and int.from_bytes(head[8:12], "little") in _RD_HEADER_BYTES


def _is_old_array(head: bytes) -> bool:
    """Every record begins with a 1 and the same longitude and latitude."""
    starts = [head[at : at + 6] for at in range(0, len(head) - 6, _OLD_ARRAY_RECORD_BYTES)]
    return len(starts) > 1 and len(set(starts)) == 1 and head.startswith(b"\1\0") and any(head[2:6])


def _is_mosaic(head: bytes) -> bool:
    return (head.startswith(b"MOC") and b"\0" in head[:16]) or head.startswith(b"SWAN", 50)


def _refusing(format: str, recognises: Callable[[bytes], bool], cause: str, remedy: str) -> Reader:
    def refuse(content: bytes, name: str, *_: object) -> NoReturn:
        raise HailscopeError(tr(cause), tr(remedy), file=name)

    return Reader(format, recognises, refuse, refuse)


READERS = (
    _refusing(
        "cinrad-rd",
        _is_rd,
        mark("This is CINRAD base data in the RD 2.0 (CC 2.0) layout, which Hailscope cannot read."),
        _USE_STANDARD,
    ),
    _refusing(
        "cinrad-mosaic",
        _is_mosaic,
        mark("This is a radar mosaic product (SWAN or MOC), not base data."),
        mark("Open one radar's base-data file, whose name holds _O_DOR_."),
    ),
    _refusing(
        "cinrad-old-phased-array",
        _is_old_array,
        mark("This is phased-array base data in the old 16104-byte layout, which Hailscope cannot read."),
        _USE_STANDARD,
    ),
)
