"""Hail sizes as observers write them: ``3``, ``3 cm``, ``<2``, ``2-3``. The unit is never guessed."""

import math
import re
from typing import NamedTuple

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.units import MM_PER_INCH
from hailscope.formats.cell_values import parse_number
from hailscope.formats.grids import Row
from hailscope.formats.tables import Table

SEVERE_MM = 20.0
LARGEST_MM = 250.0
"""Beyond any hailstone on record."""
UNITS_MM = {"mm": 1.0, "cm": 10.0, "in": MM_PER_INCH}

_UNIT_WORDS = {"毫米": "mm", "厘米": "cm", "公分": "cm", "英寸": "in", "inch": "in", "inches": "in", '"': "in"}
_SIZE = re.compile(
    r"(<=?|>=?|≤|≥|小于|大于|约|~)? ?(?:[\d.,]+ ?[-~–至到] ?)?([\d.,]+(?:e[-+]?\d+)?) ?"
    rf"({'|'.join([*UNITS_MM, *_UNIT_WORDS])})?(?:左右)?"
)
_BOUNDS = {"<": "<", "小于": "<", "<=": "≤", "≤": "≤", ">": ">", ">=": ">", "≥": ">", "大于": ">"}


class Size(NamedTuple):
    mm: float | None = None
    bound: str = ""
    """``<``, ``≤`` or ``>`` where the observer gave only a limit."""

    def reaches(self, limit_mm: float) -> bool | None:
        """Unknown with no size, or with a bound that leaves it open."""
        if self.mm is None:
            return None
        if self.bound == ">":
            return self.mm >= limit_mm or None
        if self.mm < limit_mm or (self.bound == "<" and self.mm == limit_mm):
            return False
        return None if self.bound else True


def size_in(table: Table, row: Row, key: str, unit: str | None = None) -> Size:
    """``unit`` serves where neither the cell nor its heading has one. Of a span the greater end counts."""
    text = table.text(row, key)
    # "Egg-sized" is a report of hail, but no measurement.
    if text is None or not re.search(r"\d", text):
        return Size()
    parts = _SIZE.fullmatch(text.lower())
    # No hailstone measures a thousand of anything, so either mark is a decimal one.
    number = parse_number(parts[2].replace(",", ".")) if parts else None
    if parts is None or number is None:
        raise table.refusal(row, key, tr("Write the diameter as a number, or leave the cell empty."))
    stated = parts[3] or table.columns[key].unit or unit or ""
    factor = UNITS_MM.get(_UNIT_WORDS.get(stated, stated))
    if factor is None:
        raise HailscopeError(
            tr(
                "Column {column} does not say whether sizes are in mm, cm or inches.", column=table.columns[key].heading
            ),
            tr("Put the unit in the heading, as “size (mm)”, or choose it (--size-unit)."),
            file=table.name,
        )
    if math.fmod(number, 10_000) in (9_999, 9_998):
        return Size()
    if number * factor > LARGEST_MM:
        raise table.refusal(row, key, tr("No hailstone is that large. Check the unit, or leave the cell empty."))
    return Size(round(number * factor, 2), _BOUNDS.get(parts[1], ""))
