"""The records, gates and text of CINRAD files, which are little-endian."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hailscope.base.arrays import Integers
from hailscope.formats.binary import gather, layout_of
from hailscope.formats.headers import no_sweeps

Records = NDArray[Any]
record = partial(layout_of, "<")


def records_at(content: bytes, layout: np.dtype[Any], offset: int, count: int, name: str) -> Records:
    """Header records, which the file cannot do without."""
    if offset + count * layout.itemsize > len(content):
        raise no_sweeps(name)
    return np.frombuffer(content, layout, count, offset)


def gather_gates(content: bytes, offsets: Integers, counts: Integers, gate_bytes: int, *, filler: int) -> Integers:
    """Unsigned codes, a row from each offset. Rows shorter than the longest end in ``filler``."""
    longest, kind = int(counts.max()), np.dtype(f"<u{gate_bytes}")
    if counts.min() == longest:
        return gather(content, offsets, longest * gate_bytes).view(kind)
    codes = np.full((len(offsets), longest), filler, np.promote_types(kind, np.min_scalar_type(filler)))
    for row, offset, count in zip(codes, offsets.tolist(), counts.tolist(), strict=True):
        row[:count] = np.frombuffer(content, kind, count, offset)
    return codes


def first_occurrences(rows: NDArray[np.uint8]) -> Integers:
    """Indices of the rows that repeat no earlier one, in order: feeds sometimes write their content twice."""
    return np.sort(np.unique(rows.view(f"V{rows.shape[1]}").ravel(), return_index=True)[1])


def text(field: bytes) -> str:
    """A text field. What follows its first NUL can be rubbish."""
    decoded = bytes(field).split(b"\0")[0].decode("gb18030", "ignore")
    return "".join(filter(str.isprintable, decoded)).strip()
