"""The one place that reads a user's table: text with any usual separator, or an xlsx workbook.

The caller names the columns it wants. The row that holds them is the header, and what stands above it is a title.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.cell_values import decimal_marks, is_missing, parse_number
from hailscope.formats.grids import (
    MAX_COLUMNS,
    Row,
    grids_in,
    is_workbook,
    numbered_rows,
)
from hailscope.formats.text import plain

MAX_TITLE_ROWS = 40

_UNIT = re.compile(
    r"(.+?)(?:[ _]?[(\[](.*)[)\]]| ?/ ?(.*)|(?:[ _,]+|(?<=[^\x00-\x7f]))(?:in )?"
    r"(g?p?m|km|dam|dagpm|ft|feet|[hk]?pa|mb|(?:°|deg_?)?[cfk]|deg(?:rees?)?|m/s|ms|kts?|knots?|mm|cm|utc|bjt)"
    r"|(°[cf]?))"
)

Names = Mapping[str, Collection[str]]
"""For each wanted column, the headings it may have, best first: in lower case, without spaces, signs or unit."""


@dataclass(frozen=True)
class Column:
    heading: str
    """As written; empty in a table with no header."""
    unit: str
    """From the heading or a row of units under it, in lower case; empty when not stated."""
    index: int
    """Its place in a `Row` of the table."""


@dataclass(frozen=True)
class Table:
    name: str
    columns: Mapping[str, Column]
    """The wanted columns that it has."""
    rows: Sequence[Row]
    """Without blank rows, comments and repeats of the header."""
    typed: bool = False
    """Its numbers were stored as numbers, so a point in one is decimal."""

    def text(self, row: Row, key: str) -> str | None:
        """``None`` where the table lacks the column or the cell is marked as missing."""
        cell = row.cells[self.columns[key].index] if key in self.columns else ""
        return None if is_missing(cell) else cell

    def number(self, row: Row, key: str) -> float | None:
        """As `text`, and refuses a cell that is not clearly one number."""
        cell = self.text(row, key)
        if cell is None:
            return None
        # People repeat the heading's unit in the cells.
        number = parse_number(cell.lower().removesuffix(self.columns[key].unit).strip(), self._decimal_marks[key])
        if number is None:
            remedy = tr(
                "Write a plain number with a decimal point and no thousands separator, or leave the cell empty."
            )
            raise self.refusal(row, key, remedy)
        return number

    def refusal(self, row: Row, key: str, remedy: str) -> HailscopeError:
        column = self.columns[key]
        cause = tr(
            "Line {line}: “{value}” is not a clear value for column {column}.",
            line=row.line,
            value=row.cells[column.index][:40],
            column=column.heading[:40] or column.index + 1,
        )
        return HailscopeError(cause, remedy, file=self.name)

    @cached_property
    def _decimal_marks(self) -> dict[str, frozenset[str]]:
        """A column's own marks, or failing that the table's."""
        if self.typed:
            return dict.fromkeys(self.columns, frozenset("."))
        sample = self.rows[:10_000]
        own = {key: decimal_marks(row.cells[column.index] for row in sample) for key, column in self.columns.items()}
        return {key: marks or frozenset().union(*own.values()) for key, marks in own.items()}


def find_table(
    data: bytes, name: str, names: Names, required: Collection[str], *, headerless: Sequence[str] = ()
) -> Table | None:
    """The first table with the required columns, or ``None``.

    Failing that, a table of just as many columns of numbers as ``headerless`` names is taken to hold those.
    """
    workbook = is_workbook(data)
    bare: Iterator[Row] | None = None
    for grid in grids_in(data, name):
        top = list(islice(grid, MAX_TITLE_ROWS))
        for position, row in enumerate(top):
            found = _columns_in(row, names)
            if all(key in found for key in required):
                return _table(name, found, row, chain(top[position + 1 :], grid), workbook)
        if headerless and bare is None and (first := _first_bare_row(top, len(headerless))) is not None:
            bare = chain(top[first:], grid)
    if bare is None:
        return None
    found = {key: Column("", "", index) for index, key in enumerate(headerless)}
    return _table(name, found, Row(0, [""] * len(headerless)), bare, workbook)


def table_of(
    headings: Sequence[str], rows: Iterable[Iterable[object]], name: str, names: Names, required: Collection[str]
) -> Table | None:
    """As `find_table`, for values that are already apart, such as JSON's. Rows are numbered from 1."""
    header = Row(0, headings[:MAX_COLUMNS])
    found = _columns_in(header, names)
    if not all(key in found for key in required):
        return None
    return _table(name, found, header, numbered_rows(rows, name), True)


def split_heading(heading: str) -> tuple[str, str]:
    """The bare name and the unit: ``Geopotential height_m`` gives ``geopotentialheight`` and ``m``."""
    label, unit = plain(heading[:80]).strip().lower(), ""
    if parts := _UNIT.fullmatch(label):
        label, unit = parts[1], next(part for part in parts.groups()[1:] if part is not None)
    return re.sub(r"[\W_]", "", label), unit.strip()


def _columns_in(header: Row, names: Names) -> dict[str, Column]:
    # A heading is also tried whole, since the end of "Station_Id_C" is no unit.
    readings: dict[str, Column] = {}
    for index, heading in enumerate(header.cells):
        label, unit = split_heading(heading)
        readings.setdefault(label, Column(heading, unit, index))
        readings.setdefault(re.sub(r"[\W_]", "", heading.lower()), Column(heading, "", index))
    best = {key: next((label for label in labels if label in readings), None) for key, labels in names.items()}
    return {key: readings[label] for key, label in best.items() if label}


def _first_bare_row(top: list[Row], width: int) -> int | None:
    """Where the rows of numbers begin, if they are most of what was seen."""
    point = frozenset(".")
    bare = [
        position
        for position, row in enumerate(top)
        if not any(row.cells[width:]) and sum(parse_number(cell, point) is not None for cell in row.cells) == width
    ]
    return bare[0] if len(bare) >= 2 and 2 * len(bare) > len(top) else None


def _table(name: str, found: dict[str, Column], header: Row, body: Iterable[Row], typed: bool) -> Table:
    rows: list[Row] = []
    units: dict[str, str] = {}
    for row in body:
        if row.cells == header.cells or row.cells[0].startswith("#") or not "".join(row.cells).strip("-=_: "):
            continue
        cells = tuple(row.cells[column.index] if column.index < len(row.cells) else "" for column in found.values())
        if not rows and not units and _is_row_of_units(cells):
            units = {key: cell.strip("()[] ").lower() for key, cell in zip(found, cells, strict=True)}
        elif any(row.cells[len(header.cells) :]):
            raise HailscopeError(
                tr("Line {line} has more cells than the table has columns.", line=row.line),
                tr("Look for a stray separator, or a decimal comma in a file that commas separate."),
                file=name,
            )
        elif any(cells):
            rows.append(Row(row.line, cells))
    columns = {
        key: Column(column.heading, column.unit or units.get(key, ""), index)
        for index, (key, column) in enumerate(found.items())
    }
    return Table(name, columns, rows, typed)


def _is_row_of_units(cells: Sequence[str]) -> bool:
    stated = any(split_heading("x " + cell)[1] or cell in ("米", "千米", "公里", "度") for cell in cells)
    return stated and not any(character.isdigit() for cell in cells for character in cell)
