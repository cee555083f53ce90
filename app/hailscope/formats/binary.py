"""Binary records as tables of named fields, with no padding."""

from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hailscope.base.arrays import Integers


def layout_of(order: Literal["<", ">"], size: int, /, **fields: tuple[int, Any]) -> np.dtype[Any]:
    """A record of ``size`` bytes, from ``field=(offset, type)``."""
    offsets, formats = zip(*fields.values(), strict=True)
    layout: Any = {"names": list(fields), "offsets": offsets, "formats": formats, "itemsize": size}
    return np.dtype(layout).newbyteorder(order)


def gather(content: bytes, offsets: Integers, size: int) -> NDArray[np.uint8]:
    """A row of ``size`` bytes from each offset. Only those bytes are copied."""
    return sliding_window_view(np.frombuffer(content, np.uint8), size)[offsets]


def gather_records(content: bytes, offsets: Integers, layout: np.dtype[Any]) -> NDArray[Any]:
    """The record at each offset. The caller has checked that they lie inside."""
    return gather(content, offsets, layout.itemsize).view(layout)[:, 0] if len(offsets) else np.empty(0, layout)


def commonest(values: NDArray[Any]) -> Any:
    with np.errstate(invalid="ignore"):
        distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()].item()
