"""The files inside a zip or a tar. Nothing is written to disk, and an archive that breaks off gives what it has."""

import io
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import BinaryIO

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.compression import Content, damaged_packing
from hailscope.formats.limits import MAX_UNPACKED_BYTES, check_archive_members, check_unpacked_size

_ZIP = b"PK\x03\x04"
_ZIP_HEADER = struct.Struct("<4s2xHH4xIIIHH")
_ENCRYPTED, _SIZES_FOLLOW, _UTF8_NAME = 0x1, 0x8, 0x800
_STEP_BYTES = 1 << 16
_LONGEST_DIRECTORY_BYTES = 8_000_000


@dataclass(frozen=True)
class Entry:
    name: str
    start: int
    """Where its stored bytes begin in the archive."""
    stored_bytes: int
    method: int | None = zipfile.ZIP_STORED
    """``None`` if it needs a password."""
    checksum: int | None = None


@dataclass(frozen=True)
class Listing:
    entries: dict[str, Entry]
    whole: bool


def is_archive(head: bytes) -> bool:
    return head.startswith((_ZIP, b"PK\x05\x06")) or head[257:262] == b"ustar"


def list_archive(file: BinaryIO, name: str) -> Listing:
    file.seek(0)
    if file.read(4) not in (_ZIP, b"PK\x05\x06"):
        return _collect(_tar_entries(file), name)
    try:
        return _collect(_zip_entries(file), name)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError, OverflowError, struct.error):
        return _collect(_zip_entries_from_the_front(file, name), name)


def read_entry(file: BinaryIO, entry: Entry, name: str, size: int | None = None) -> Content:
    """The content of an entry, or about its first ``size`` bytes."""
    if entry.method not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise HailscopeError(
            tr("The archive needs a password, or is packed by an unusual method."),
            tr("Unpack it first, and open the files."),
            file=name,
        )
    stored_bytes = min(entry.stored_bytes, max(file.seek(0, io.SEEK_END) - entry.start, 0))
    file.seek(entry.start)
    if entry.method == zipfile.ZIP_DEFLATED:
        content = _inflate(file, name, size)
    else:
        check_unpacked_size(size or stored_bytes, name)
        data = file.read(min(stored_bytes, size or stored_bytes))
        content = Content(data, len(data) == entry.stored_bytes)
    if content.whole and entry.checksum not in (None, zlib.crc32(content.data)):
        raise damaged_packing(name)
    return content


def _collect(entries: Iterator[Entry], name: str) -> Listing:
    found: dict[str, Entry] = {}
    try:
        for count, entry in enumerate(entries, 1):
            check_archive_members(count, name)
            if not entry.name.endswith("/"):
                found[entry.name] = entry
    except EOFError:
        return Listing(found, whole=False)
    return Listing(found, whole=True)


class _Directory(io.RawIOBase):
    """An archive as `tarfile` and `zipfile` may see it: they read a header or a directory whole, whatever its size."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def seek(self, offset: int, whence: int = 0, /) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int = -1, /) -> bytes:
        if size > _LONGEST_DIRECTORY_BYTES:
            raise EOFError
        return self._file.read(size if size >= 0 else _LONGEST_DIRECTORY_BYTES)


def _tar_entries(file: BinaryIO) -> Iterator[Entry]:
    file.seek(0)
    try:
        with tarfile.TarFile(fileobj=_Directory(file), encoding="utf-8", errors="surrogateescape") as archive:
            for info in archive:
                name = _decoded(info.name.encode("utf-8", "surrogateescape"))
                is_file = info.isreg() and not info.issparse() and info.size >= 0
                yield Entry(name if is_file else name + "/", info.offset_data, info.size)
            # tarfile also stops, without a word, at a damaged or missing header.
            file.seek(archive.offset)
            if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise EOFError
    except (tarfile.TarError, ValueError, OverflowError, RecursionError, IndexError) as error:
        raise EOFError from error


def _zip_entries(file: BinaryIO) -> Iterator[Entry]:
    with zipfile.ZipFile(_Directory(file)) as archive:
        for info in archive.infolist():
            file.seek(info.header_offset)
            signature, *_, name_bytes, extra_bytes = _ZIP_HEADER.unpack(file.read(_ZIP_HEADER.size))
            if signature != _ZIP:
                raise zipfile.BadZipFile
            name = info.filename if info.flag_bits & _UTF8_NAME else _decoded(info.filename.encode("cp437"))
            method = None if info.flag_bits & _ENCRYPTED else info.compress_type
            yield Entry(name, file.tell() + name_bytes + extra_bytes, info.compress_size, method, info.CRC)


def _zip_entries_from_the_front(file: BinaryIO, archive_name: str) -> Iterator[Entry]:
    """A zip's directory is at its end. Without it, follow the header that stands before each file."""
    file.seek(0)
    while len(header := file.read(_ZIP_HEADER.size)) == _ZIP_HEADER.size and header.startswith(_ZIP):
        _, flags, method, checksum, stored_bytes, _, name_bytes, extra_bytes = _ZIP_HEADER.unpack(header)
        name = _decoded(file.read(name_bytes))
        start = file.tell() + extra_bytes
        method = None if flags & _ENCRYPTED else method
        if not flags & _SIZES_FOLLOW:
            yield Entry(name, start, stored_bytes, method, checksum)
            file.seek(start + stored_bytes)
        elif method == zipfile.ZIP_DEFLATED:
            yield Entry(name, start, MAX_UNPACKED_BYTES, method)
            # Only the stream knows where it ends. Up to 24 bytes of sizes lie between it and the next header.
            file.seek(start)
            _inflate(file, archive_name, None)
            end = file.tell()
            file.seek(end + max(file.read(24 + len(_ZIP)).find(_ZIP), 0))
        else:
            break
    raise EOFError


def _inflate(file: BinaryIO, name: str, size: int | None) -> Content:
    """Leaves the file just past the stream."""
    stream = zlib.decompressobj(wbits=-15)
    unpacked = io.BytesIO()
    while not stream.eof and (size is None or unpacked.tell() < size):
        fed = stream.unconsumed_tail or file.read(_STEP_BYTES)
        try:
            piece = stream.decompress(fed, 16 * _STEP_BYTES)
        except zlib.error as error:
            raise damaged_packing(name) from error
        if not (fed or piece):
            break
        check_unpacked_size(unpacked.tell() + len(piece), name)
        unpacked.write(piece)
    file.seek(-len(stream.unused_data), io.SEEK_CUR)
    return Content(unpacked.getvalue(), stream.eof)


def _decoded(name: bytes) -> str:
    # Chinese Windows writes names in GBK and does not say so.
    with suppress(UnicodeDecodeError):
        return name.decode()
    return name.decode("gb18030", "replace")
