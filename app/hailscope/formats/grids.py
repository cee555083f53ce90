"""Rows of cells from text with any usual separator, or from an xlsx workbook. `tables` finds the columns in them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.limits import check_table_rows
from hailscope.formats.text import check_text_size, decode_text, plain

MAX_COLUMNS = 256
MAX_LINE_LENGTH = 100_000
MAX_SHEETS = 50
_SEPARATORS = ("\t", ";", ",", "|", "；", "，", " ")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORD = re.compile(r'"[^"]*"|[^\s(（\[]+(?: ?[(（\[][^)）\]]{0,20}[)）\]])?|\S+')


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def grids_in(data: bytes, name: str) -> Iterator[Iterator[Row]]:
    """Each sheet of a workbook, or each way of splitting a text."""
    if data.startswith(_OLD_WORKBOOK):
        raise HailscopeError(
            tr("This is an old or password-protected Office file."), tr("Save it as .xlsx or .csv."), file=name
        )
    return _sheets(data, name) if is_workbook(data) else _splittings(decode_text(data, name), name)


def is_office_file(head: bytes) -> bool:
    """Whether it will be taken for a workbook and not for text."""
    return head.startswith(_OLD_WORKBOOK) or is_workbook(head)


def is_workbook(head: bytes) -> bool:
    """Whether a zip file is an xlsx workbook, by the names of its first parts."""
    return (
        head.startswith(b"PK\x03\x04")
        and re.search(rb"xl/(?:workbook|worksheets|theme|_rels)", head[:65_536]) is not None
    )


def _filled(rows: Iterable[tuple[int, Iterable[str]]], name: str) -> Iterator[Row]:
    for line, raw in rows:
        check_table_rows(line, name)
        cells = [plain(cell).strip() for cell in islice(raw, MAX_COLUMNS)]
        if any(cells):
            yield Row(line, cells)


def _splittings(text: str, name: str) -> Iterator[Iterator[Row]]:
    """The rows as each separator in turn would give them."""
    if re.search(rf"^.{{{MAX_LINE_LENGTH}}}", text, re.MULTILINE):
        return
    lines = text.split("\n")
    for separator in _SEPARATORS:
        if separator == " ":
            yield _filled(_words(lines), name)
        elif separator in text:
            yield _filled(_fields(lines, separator), name)


def _words(lines: list[str]) -> Iterator[tuple[int, Iterable[str]]]:
    for number, line in enumerate(lines, 1):
        # A header is often written as a comment, whose sign must not count as a column.
        yield number, (word.strip('"') for word in _WORD.findall(re.sub(r"^#\s+", "#", line)))


def _fields(lines: list[str], separator: str) -> Iterator[tuple[int, Iterable[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    while True:
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            # A quotation mark that never closes. Given as one cell, the line is refused wherever a number is needed.
            cells = ['"'] * MAX_COLUMNS
        yield reader.line_num, cells


def _sheets(data: bytes, name: str) -> Iterator[Iterator[Row]]:
    import openpyxl

    def guarded(step: Callable[[], Iterable[Any]]) -> Iterator[Any]:
        try:
            yield from step()
        except HailscopeError:
            raise
        except Exception as error:  # openpyxl passes on whatever zip, XML and its own checks raise.
            raise HailscopeError(
                tr("The workbook is damaged."), tr("Open it in a spreadsheet program and save it again."), file=name
            ) from error

    def worksheets() -> list[Any]:
        with zipfile.ZipFile(io.BytesIO(data)) as parts, warnings.catch_warnings():
            check_text_size(sum(part.file_size for part in parts.infolist()), name)
            warnings.simplefilter("ignore")
            return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets[:MAX_SHEETS]

    for sheet in guarded(worksheets):
        # The size that a sheet states is often wrong.
        sheet.reset_dimensions()
        yield numbered_rows(guarded(partial(sheet.iter_rows, values_only=True)), name)


def numbered_rows(rows: Iterable[Iterable[object]], name: str) -> Iterator[Row]:
    return _filled(((line, map(_cell_text, row)) for line, row in enumerate(rows, 1)), name)


def _cell_text(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
