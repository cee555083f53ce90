"""A lazy walk of files, folders and archives that says what each file is."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path, PurePosixPath

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable
from hailscope.formats.archives import is_archive
from hailscope.formats.detect import reader_for, refusing, unrecognised
from hailscope.formats.grids import is_workbook
from hailscope.formats.grouping import Chunks, Part, Parts, Tilt, is_chunk_name
from hailscope.formats.limits import check_archive_members
from hailscope.formats.member import Member
from hailscope.formats.nexrad import level2, records
from hailscope.formats.official.read import is_overlay, product_kind, product_refusal
from hailscope.formats.own_files import OwnFile, is_own_file
from hailscope.formats.reader import Listener, Reader
from hailscope.formats.reports import looks_like_reports
from hailscope.formats.soundings.read import looks_like_sounding
from hailscope.formats.source import Document, VolumeSource

Finding = VolumeSource | Document | HailscopeError

_PASSED_OVER = re.compile(
    r"[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|lock))|thumbs\.db|desktop\.ini|__macosx",
    re.IGNORECASE | re.DOTALL,
)
_OFFICE_DOCUMENT = "[Content_Types].xml"


def is_passed_over(name: str) -> bool:
    """Whether a name met in a folder is that of a hidden file, or of one still being written."""
    return _PASSED_OVER.fullmatch(name) is not None


def survey(paths: Iterable[str | os.PathLike[str]]) -> Iterator[Finding]:
    """Everything under the paths, in order of name; a volume in many files may come later than its names would.

    A bad file gives its refusal, and the walk goes on. Nothing is raised.
    """
    walk = _Walk()
    for path in sorted(set(map(Path, paths)), key=_natural):
        yield from walk.given(path)
    yield from walk.chunks.rest()
    yield from walk.parts.rest()


def _natural(path: Path | str) -> list[tuple[str, int]]:
    """Sorts ``cut_2`` before ``cut_10``."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d{0,20})", str(path))]


class _Walk:
    def __init__(self) -> None:
        self.chunks, self.parts = Chunks(), Parts()
        self._seen: set[str] = set()
        self._files = 0
        self._archived = 0
        """Files met so far within the file on disk, at any depth."""

    def given(self, path: Path) -> Iterator[Finding]:
        before, known = self._files, len(self._seen)
        own = []
        for finding in self._visit(path):
            if isinstance(finding, OwnFile):
                own.append(finding)
            else:
                yield finding
        if self._files - before <= len(own):
            yield from own
        if self._files == before and len(self._seen) > known:
            yield HailscopeError(tr("The folder holds no files."), tr("Check the path."), file=path)

    def _visit(self, top: Path) -> Iterator[Finding]:
        waiting = [top]
        while waiting:
            path = waiting.pop()
            try:
                # Links can lead round in a circle, or to one file twice.
                if (real := os.path.realpath(path)) in self._seen:
                    continue
                self._seen.add(real)
                if path.is_dir():
                    children = (child for child in path.iterdir() if not is_passed_over(child.name))
                    waiting += sorted(children, key=lambda child: _natural(child.name), reverse=True)
                    continue
            except OSError as error:
                self._files += 1
                yield unreadable(path, error)
                continue
            self._files += 1
            self._archived = 0
            yield from self._file(Member(path))

    def _file(self, member: Member) -> Iterator[Finding]:
        try:
            with refusing(member.location):
                head = member.head()
                found = None if is_archive(head) else self._identify(member, head)
            yield from self._archive(member, head) if found is None else found
        except HailscopeError as error:
            self.parts.add_unreadable(member)
            yield error

    def _archive(self, member: Member, head: bytes) -> Iterator[Finding]:
        with refusing(member.location):
            listing = member.listing()
            workbook = _document(member, head) if _OFFICE_DOCUMENT in listing.entries else None
        if workbook:
            yield workbook
            return
        names = [name for name in listing.entries if not any(map(_hidden_in_archive, PurePosixPath(name).parts))]
        self._archived += len(names)
        check_archive_members(self._archived, member.location)
        for name in sorted(names, key=_natural):
            yield from self._file(Member(member.path, (*member.inner, name)))
        if not listing.whole:
            yield HailscopeError(
                tr("The archive is cut short or damaged, so files may be missing from it."),
                tr("Fetch the file again, or wait until it is fully written."),
                file=member.location,
            )
        elif not names:
            yield HailscopeError(tr("The archive holds no files."), tr("Check the path."), file=member.location)

    def _identify(self, member: Member, head: bytes) -> list[Finding]:
        whole = cache(lambda: member.unpack(keep=True).data)
        reader = reader_for(head, whole)
        if reader is None:
            return [_document(member, head)]
        heading = reader.peek(whole() if reader.needs_whole else head, member.name)
        if reader is level2.READER:
            later = records.is_later_chunk(head)
            if later or is_chunk_name(member.name) or records.is_first_chunk(head):
                return list(self.chunks.add(member, heading, first=not later))
        if heading.part:
            return list(self.parts.add(Part(member, heading, reader.name, partial(_tilt, member, reader))))
        return [VolumeSource((member,), heading.site_code, heading.time)]


def _hidden_in_archive(part: str) -> bool:
    return part != ".." and is_passed_over(part)


def _document(member: Member, head: bytes) -> Document:
    if is_overlay(head):
        return Document("product", member)
    if product_kind(head) is not None:
        raise product_refusal(head, member.location)
    # Before soundings, for which any large workbook is taken.
    if head and looks_like_reports(member.read() if is_workbook(head) else head, member.name):
        return Document("reports", member)
    if head and looks_like_sounding(head, member.name):
        return Document("sounding", member)
    refusal = unrecognised(head, member.location)
    raise OwnFile(refusal.cause, refusal.remedy, file=refusal.file) if is_own_file(head, member.name) else refusal


def _tilt(member: Member, reader: Reader) -> Tilt | None:
    with suppress(HailscopeError), refusing(member.location):
        sweep = reader.read(member.read(), member.name, Listener()).sweeps[0]
        return (sweep.elevation_deg, frozenset(sweep.moments)) if sweep.mode == "ppi" else None
    return None
