"""Recognising and reading sounding files, by content."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable
from hailscope.environment.sounding import Sounding
from hailscope.formats.archives import is_archive
from hailscope.formats.grids import is_office_file, is_workbook
from hailscope.formats.member import Member
from hailscope.formats.reader import HEAD_BYTES
from hailscope.formats.soundings import bufkit, iem, igra, micaps, spc, table, wyoming
from hailscope.formats.soundings.fields import MAX_SOUNDINGS, damaged_sounding
from hailscope.formats.text import decode_text, plain

Parser = Callable[[str, str], Iterator[Sounding]]

_TEXT_FORMATS: tuple[tuple[Callable[[str], bool], Parser], ...] = tuple(
    (module.recognises, module.parse) for module in (micaps, spc, igra, iem, bufkit, wyoming)
)


def looks_like_sounding(head: bytes, name: str) -> bool:
    """Whether `parse_soundings` should be tried. The head of a large workbook shows nothing, so that is tried."""
    workbook = is_workbook(head)
    if workbook and len(head) == HEAD_BYTES:
        return True
    try:
        if not workbook and _parser_for(plain(decode_text(head, name))):
            return True
    except HailscopeError:
        return False
    try:
        found = table.find_sounding_table(head, name)
    except HailscopeError:
        return not workbook  # It has the headings and a bad row, which parsing will name.
    return found is not None and table.holds_ascent(found)


def parse_soundings(data: bytes, name: str) -> list[Sounding]:
    """Every ascent in one file: at least one, though it may not reach the two levels."""
    text = "" if is_office_file(data) else plain(decode_text(data, name))
    if parser := _parser_for(text):
        found = parser(text, name)
    elif (rows := table.find_sounding_table(data, name)) is not None:
        found = table.parse(rows)
    else:
        raise _no_sounding(name)
    soundings = []
    for count, sounding in enumerate(found, 1):
        if count > MAX_SOUNDINGS:
            cause = tr("The file holds more than {limit} soundings.", limit=f"{MAX_SOUNDINGS:,}")
            raise HailscopeError(cause, tr("Save the part that you need as a smaller file."), file=name)
        if sounding.profile.height_msl_km.size:
            soundings.append(sounding)
    if not soundings:
        raise damaged_sounding(name)
    return soundings


def read_soundings(
    path: str | os.PathLike[str], on_problem: Callable[[HailscopeError], None] | None = None
) -> list[Sounding]:
    """Every ascent in a file, archive or folder.

    Files that cannot be read go to ``on_problem``. When there is no sounding at all, the reason is raised instead.
    """
    member = Member(Path(path))
    if not _holds_many(member):
        return read_member(member)
    # The survey asks this module what a sounding is, so it cannot be imported before it.
    from hailscope.formats.source import Document
    from hailscope.formats.survey import survey

    soundings: list[Sounding] = []
    spoilt: list[HailscopeError] = []
    others: list[HailscopeError] = []
    for finding in survey([path]):
        if isinstance(finding, HailscopeError):
            others.append(finding)
        elif isinstance(finding, Document) and finding.kind == "sounding":
            try:
                soundings += read_member(finding.member)
            except HailscopeError as error:
                spoilt.append(error)
    if not soundings:
        raise spoilt[0] if spoilt else _no_sounding(member.location)
    if on_problem:
        for problem in spoilt + others:
            on_problem(problem)
    return soundings


def read_member(member: Member) -> list[Sounding]:
    """Every ascent in one file, which may be compressed or inside an archive."""
    content = member.unpack()
    soundings = parse_soundings(content.data, member.location)
    if content.whole:
        return soundings
    note = tr("The sounding file is cut short, so levels or later ascents may be missing.")
    return [replace(sounding, notes=(*sounding.notes, note)) for sounding in soundings]


def _holds_many(member: Member) -> bool:
    try:
        if member.path.is_dir():
            return True
    except OSError as error:
        raise unreadable(member.path, error) from error
    head = member.head()
    return is_archive(head) and not is_workbook(head)


def _parser_for(text: str) -> Parser | None:
    return next((parse for recognises, parse in _TEXT_FORMATS if recognises(text)), None)


def _no_sounding(name: str) -> HailscopeError:
    remedy = tr(
        "Give a MICAPS diamond 5, CMA, Wyoming, SPC, IGRA2, IEM or BUFKIT file, "
        "or a table with the columns “height (m)” and “temperature (°C)”."
    )
    return HailscopeError(tr("No sounding was found in it."), remedy, file=name)
