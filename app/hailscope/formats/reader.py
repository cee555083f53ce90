"""What the detector needs of each volume format. Readers get bytes that are already decompressed."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from hailscope.radar.volume import Volume

HEAD_BYTES = 65_536
"""The *head* of a file is its first bytes after unwrapping, at most this many."""

CONTAINER_SIGNATURES = (b"\x89HDF\r\n\x1a\n", b"CDF\x01", b"CDF\x02", b"CDF\x05")
"""HDF5 and netCDF: a head says nothing of which radar format is inside."""


@dataclass(frozen=True)
class Heading:
    """What a file says of itself before any gate is decoded."""

    site_code: str | None = None
    time: datetime | None = None
    """In UTC. Of a part: the start of its volume if the file tells, else the start of its own sweep."""
    part: bool = False
    """The file holds one sweep, which may belong to a volume in many files."""
    elevation_deg: float | None = None
    """Of a part. Where parts bear their own times, an elevation that comes round again starts the next volume."""


def ignore_progress(fraction: float) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True)
class Listener:
    """Follows a reading. An exception raised by either call stops the reading and reaches the caller."""

    progress: Callable[[float], None] = ignore_progress
    """Is told the fraction done, from 0 to 1."""
    preview: Callable[[Volume], None] | None = None
    """May be called once, with a volume of only the lowest tilt, as soon as that is read."""


@dataclass(frozen=True)
class Reader:
    """One volume format.

    A reader leaves unknown site fields ``None``, and raises `HailscopeError` from ``peek`` or ``read`` for a layout
    that it recognises but refuses. ``name`` is the file's own name, without its folders.

    ``recognises`` and ``peek`` get the head. With ``needs_whole``, ``peek`` gets the whole content, and so does
    ``recognises`` when the content begins with one of `CONTAINER_SIGNATURES`.
    """

    name: str
    recognises: Callable[[bytes], bool]
    peek: Callable[[bytes, str], Heading]
    read: Callable[[bytes, str, Listener], Volume]
    needs_whole: bool = False
