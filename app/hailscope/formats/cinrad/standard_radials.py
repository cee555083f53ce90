"""Finding the radials of a standard-format file, and the moment blocks inside them, without touching a gate."""

import struct
from array import array
from dataclasses import dataclass
from typing import Any

import numpy as np

from hailscope.base.arrays import Integers
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.binary import gather, gather_records
from hailscope.formats.cinrad import standard_layout as layout
from hailscope.formats.cinrad.records import Records, first_occurrences
from hailscope.formats.headers import no_sweeps

_MOST_MOMENTS = 64
_MOST_STEPS = 1_000_000
"""Headers visited in one file. A large real volume has 100,000."""
_INT = struct.Struct("<i").unpack_from
_GATE_BYTES_AND_LENGTH = struct.Struct("<12xh2xi").unpack_from
_LANDMARK_BYTES = 14
"""Type, scale, offset and gate size: the part of a moment header that recurs in every radial."""


@dataclass(frozen=True, eq=False)
class Index:
    radials: Records
    blocks: Records
    """The header of every moment of every radial."""
    radial_of_block: Integers
    gates_at: Integers
    """File offset of each block's first gate."""


def index_radials(content: bytes, start: int, radial: np.dtype[Any], cuts: int, assembly: Assembly) -> Index:
    """Walk the file from ``start``. Damage is stepped over, and radials that occur twice count once."""
    radials_at, blocks_at = (np.array(found, np.int64) for found in _walk(content, start, radial, cuts, assembly))
    if not blocks_at.size:
        raise no_sweeps(assembly.name)
    headers = gather(content, radials_at, radial.itemsize)
    first = first_occurrences(headers)
    owner = np.searchsorted(radials_at, blocks_at) - 1
    kept = np.isin(owner, first)
    blocks = gather_records(content, blocks_at[kept], layout.MOMENT)
    radials = headers[first].view(radial).ravel()
    return Index(radials, blocks, np.searchsorted(first, owner[kept]), blocks_at[kept] + layout.MOMENT.itemsize)


def _walk(content: bytes, start: int, radial: np.dtype[Any], cuts: int, assembly: Assembly) -> tuple[Any, Any]:
    radials_at, blocks_at = array("q"), array("q")
    size, cut_at, count_at = radial.itemsize, _offset(radial, "cut"), _offset(radial, "moments")
    file_header = content[: layout.HEADER.itemsize]
    position, steps, landmark, after_radial = start, 0, b"", False
    while position + size <= len(content):
        if (steps := steps + 1) > _MOST_STEPS:
            limits.check_radials(steps, assembly.name)
        count, end = _INT(content, position + count_at)[0], None
        if 1 <= _INT(content, position + cut_at)[0] <= cuts and 0 <= count <= _MOST_MOMENTS:
            steps += count
            blocks, end = _blocks(content, position + size, count)
            if not radials_at:
                _refuse_compressed(np.frombuffer(content, radial, 1, position)[0], end, position + size, assembly.name)
        if end is not None:
            radials_at.append(position)
            blocks_at.extend(blocks)
            landmark = content[blocks[0] : blocks[0] + _LANDMARK_BYTES] if blocks else landmark
            position, after_radial = end, True
        elif content.startswith(file_header, position):
            position, after_radial = position + start, False
        elif content.startswith(file_header[:40], position):
            assembly.warn(tr("The file holds more than one volume. Only the first was read."))
            break
        else:
            # With no sound radial yet, the best guess is that only the first one's header is damaged.
            landmark = landmark or content[position + size : position + size + _LANDMARK_BYTES]
            found = content.find(landmark, position + size + 1) if landmark.strip(b"\0") else -1
            if found < 0:
                break
            assembly.damaged()
            if after_radial:
                # The damage may have begun among the gates of the radial before.
                suspect = radials_at.pop()
                while blocks_at and blocks_at[-1] > suspect:
                    blocks_at.pop()
            position, after_radial = found - size, False
    return radials_at, blocks_at


def _offset(record: Any, field: str) -> int:
    return record.fields[field][1]


def _blocks(content: bytes, position: int, count: int) -> tuple[list[int], int | None]:
    """Where a radial's moments begin, and where it ends: ``None`` unless it is whole and sound."""
    found, size, last = [], layout.MOMENT.itemsize, len(content)
    for _ in range(count):
        if position + size > last:
            return [], None
        gate_bytes, length = _GATE_BYTES_AND_LENGTH(content, position)
        if not 0 <= length <= 4 * limits.MAX_GATES or (length and not 1 <= gate_bytes <= 4):
            return [], None
        found.append(position)
        position += size + length
    return found, position if position <= last else None


def _refuse_compressed(header: Any, end: int | None, body: int, name: str) -> None:
    # Some makers leave rubbish in the flag, so it counts only when the moments do not add up either.
    if "lzo" in header.dtype.names and header["lzo"] == 1 and end != body + int(header["length"]):
        raise HailscopeError(
            tr("This is CINRAD standard base data with LZO-compressed radials, which Hailscope cannot read."),
            tr("Export the volume again without radial compression. Whole-file bzip2 or gzip is fine."),
            file=name,
        )
