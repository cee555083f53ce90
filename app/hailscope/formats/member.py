"""A file on disk, or inside archives, and its content with all packing taken off."""

import io
import stat
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable
from hailscope.formats.archives import Listing, list_archive, read_entry
from hailscope.formats.compression import PACKED_HEAD_BYTES, Content, decompress, decompress_head, is_compressed
from hailscope.formats.limits import MAX_NESTING, check_nesting, check_unpacked_size
from hailscope.formats.reader import HEAD_BYTES, ignore_progress


@dataclass(frozen=True, order=True)
class Member:
    path: Path
    inner: tuple[str, ...] = ()
    """Its name within each archive, outermost first."""

    @property
    def name(self) -> str:
        """Its own name, without folders."""
        return PurePosixPath(self.inner[-1]).name if self.inner else self.path.name

    @property
    def location(self) -> str:
        """The whole path, as if archives were folders."""
        return str(self.path.joinpath(*(name.lstrip("/") for name in self.inner)))

    def read(self) -> bytes:
        return self.unpack().data

    def head(self) -> bytes:
        with _naming(self):
            return decompress_head(_stored(self, PACKED_HEAD_BYTES).data, HEAD_BYTES, self.location)

    def unpack(self, progress: Callable[[float], None] = ignore_progress, *, keep: bool = False) -> Content:
        """The whole content. With ``keep``, what had to be decompressed waits for the next call."""
        with _naming(self):
            stamp = _stamp(self)
        if (content := _kept_file.pop(stamp, None)) is None:
            with _naming(self):
                stored = _stored(self)
            content = decompress(stored, self.location, progress)
            keep = keep and (bool(self.inner) or is_compressed(stored.data))
        if keep:
            _kept_file.clear()
            _kept_file[stamp] = content
        return content

    def listing(self) -> Listing:
        """Of a member that is an archive."""
        with _naming(self), _archive(self) as (_, listing):
            return listing


@dataclass(frozen=True)
class _OpenArchive:
    stamp: Hashable
    data: bytes | None
    """``None`` for one that is read in place."""
    listing: Listing


# Threads share these, so each is touched in single steps. Entries go by the stamp of the file that they came from.
_kept_file: dict[Hashable, Content] = {}
_open_archives: dict[int, _OpenArchive] = {}
"""The last archive at each depth. A compressed tar has no index: without this each of its files would unpack it all."""


def _stamp(member: Member) -> Hashable:
    status = member.path.stat()
    return member, status.st_size, status.st_mtime_ns, status.st_ino


@contextmanager
def _naming(member: Member) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unreadable(member.location, error) from error


def _open(path: Path) -> BinaryIO:
    # A pipe or a device would never end.
    if not stat.S_ISREG(path.stat().st_mode):
        raise HailscopeError(tr("This is not an ordinary file."), tr("Check the path."), file=path)
    return path.open("rb")


def _stored(member: Member, size: int | None = None) -> Content:
    """The member as its folder or archive hands it over, or the first ``size`` bytes of that."""
    if not member.inner:
        with _open(member.path) as file:
            check_unpacked_size(size or member.path.stat().st_size, member.location)
            return Content(file.read(size or -1))
    check_nesting(len(member.inner), member.location)
    with _archive(Member(member.path, member.inner[:-1])) as (file, listing):
        if member.inner[-1] not in listing.entries:
            raise FileNotFoundError
        return read_entry(file, listing.entries[member.inner[-1]], member.location, size)


@contextmanager
def _archive(member: Member) -> Iterator[tuple[BinaryIO, Listing]]:
    """A plain archive on disk is read in place, and may be of any size. Others are unpacked into memory."""
    stamp, depth = _stamp(member), len(member.inner)
    known = _open_archives.get(depth)
    if known is None or known.stamp != stamp:
        for deeper in range(depth, MAX_NESTING + 1):
            _open_archives.pop(deeper, None)
        data = member.read() if member.inner or is_compressed(_stored(member, 4).data) else None
        held = [data, *(outer.data for outer in list(_open_archives.values()))]
        check_unpacked_size(sum(len(each or b"") for each in held), member.location)
        with _open(member.path) if data is None else io.BytesIO(data) as file:
            known = _open_archives[depth] = _OpenArchive(stamp, data, list_archive(file, member.location))
    with _open(member.path) if known.data is None else io.BytesIO(known.data) as file:
        yield file, known.listing
