"""HDF5 from bytes, so that no path reaches the library, and so that a file cut short gives what it has."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from hailscope.formats import limits

SIGNATURE = b"\x89HDF\r\n\x1a\n"
FAILURES = (OSError, KeyError, ValueError, TypeError, RuntimeError, IndexError, OverflowError, MemoryError)
"""What h5py raises for a damaged file."""


def missing_bytes(content: bytes) -> int:
    """How much shorter the content is than its superblock says. 0 for anything that is not HDF5."""
    if not content.startswith(SIGNATURE):
        return 0
    at = {b"\0": 40, b"\1": 44}.get(content[8:9], 28)
    stated = int.from_bytes(content[at : at + 8], "little")
    return max(0, stated - len(content)) if stated <= limits.MAX_UNPACKED_BYTES else 0


def padded(content: bytes) -> bytes:
    """The content at its stated length, which is the only length that the library will open."""
    return content + bytes(missing_bytes(content))


@contextmanager
def opened(content: bytes) -> Iterator[Any]:
    """The root group. A missing end reads as zeros, so ask `is_stored` before taking an array."""
    import h5py

    with h5py.File(io.BytesIO(padded(content)), "r") as file:
        yield file


def child(group: Any, name: str) -> Any:
    """A member of a group, or ``None``. Links to other files are not followed."""
    import h5py

    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def attributes(group: Any, name: str) -> dict[str, Any]:
    """The attributes of a member, with text decoded and arrays of one element unwrapped."""
    member = child(group, name)
    return {} if member is None else {key: plain(value) for key, value in member.attrs.items()}


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    return value.decode("utf-8", "replace").strip("\0 ") if isinstance(value, bytes) else value


def is_stored(dataset: Any, content_bytes: int) -> bool:
    """Whether a dataset's values lie within the first ``content_bytes`` of this very file."""
    ends = []
    if dataset.chunks:
        if np.prod(dataset.chunks, dtype=float) * dataset.dtype.itemsize > limits.MAX_UNPACKED_BYTES:
            return False
        dataset.id.chunk_iter(lambda chunk: ends.append(chunk.byte_offset + chunk.size))
    elif (offset := dataset.id.get_offset()) is not None:
        ends.append(offset + dataset.id.get_storage_size())
    return not (dataset.external or dataset.is_virtual) and max(ends, default=0) <= content_bytes
