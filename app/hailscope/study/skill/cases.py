"""The cases that thresholds are fitted to: a matched table, or a simple one that an office has typed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.grids import Row
from hailscope.formats.hail_sizes import size_in
from hailscope.formats.member import Member
from hailscope.formats.tables import Table, find_table
from hailscope.study.batch.table import THRESHOLDS_DBZ

NEVER = -1.0
"""A figure that no limit lies below: the case had no cell, or never had the POSH."""

AREA_SETTINGS, WT_SETTINGS = ("threshold_dbz", "posh_limit"), ("wt_coefficient", "wt_offset")

_NAMES = {
    "area": ("areakm2", "area", "area55", "55dbzarea", "面积", "55dbz面积", "强回波面积", "回波面积", "55dbz回波面积"),
    "with_posh": ("areawithposhkm2",),
    "posh": ("posh", "强冰雹概率"),
    "shi": ("shi", "强冰雹指数"),
    "h0": ("wth0km", "wth0"),
    "severe": ("severe", "severehail", "是否强冰雹", "强冰雹", "是否大冰雹", "大冰雹"),
    "size": (
        *("observedhail", "observed", "observedsize", "hailsize", "size", "diameter"),
        *("实况冰雹直径", "实测冰雹直径", "观测冰雹直径", "最大冰雹直径", "冰雹直径", "实况直径", "实况", "直径"),
    ),
    "day": ("day", "date", "日期"),
    "case": ("case", "name", "个例", "个例名称", "过程", "名称"),
    "volumes": ("volumes",),
    **{key: (key.replace("_", ""),) for key in ("radar", "profile", "simulated", *AREA_SETTINGS, *WT_SETTINGS)},
    "sea_level": ("wtfromsealevel",),
    **{f"area{dbz}": (f"area{dbz}dbzkm2", f"area{dbz}dbz") for dbz in THRESHOLDS_DBZ},
    **{f"with_posh{dbz}": (f"area{dbz}dbzwithposhkm2",) for dbz in THRESHOLDS_DBZ},
}
_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "是", "有", "√"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "否", "无", "×"), False),
}
_AREA_UNITS = ("", "km2", "km^2", "km 2", "sq km", "平方公里", "平方千米")
_GREATEST = {"posh": 100, "h0": 15}
_DATE = re.compile(r"((?:19|20)\d\d)(?:(\d\d)(\d\d)|[-/.年](\d\d?)[-/.月](\d\d?))")


@dataclass(frozen=True)
class Cases:
    """One element a case. Every case has an outcome and an area; other figures are NaN where unknown."""

    days: np.ndarray
    severe: Mask
    posh: Floats
    shi: Floats
    wt_h0_km: Floats
    areas_km2: Mapping[float | None, Floats]
    """By reflectivity threshold; ``None`` is the table's own."""
    areas_with_posh_km2: Mapping[float | None, Floats]
    """The greatest in a volume that also had the POSH. A simple table has none."""

    def take(self, chosen: Integers | Mask) -> "Cases":
        def taken(value: np.ndarray | Mapping[float | None, Floats]) -> object:
            return {key: each[chosen] for key, each in value.items()} if isinstance(value, Mapping) else value[chosen]

        return replace(self, **{name: taken(value) for name, value in vars(self).items()})  # type: ignore[arg-type]


@dataclass(frozen=True)
class CaseTable:
    cases: Cases
    left_out: int
    """Rows with no outcome or no area."""
    dated: bool
    """If not, each case was taken for a day of its own."""
    radars: tuple[str, ...]
    profile: str | None
    area_settings: Mapping[str, Any]
    hail_settings: Mapping[str, Any]
    """These three are what the cells were analysed with, where the table says."""
    simulated: bool


def read_cases(path: Path, severe_mm: float, unit: str | None = None) -> CaseTable:
    """A column that says whether a case was severe wins over one of sizes."""
    data, name = Member(path).read(), str(path)
    table = find_table(data, name, _NAMES, ("area", "severe")) or find_table(data, name, _NAMES, ("area", "size"))
    if table is None:
        raise HailscopeError(
            tr("This is not a table of cases."),
            tr("Give the matched table from the verification, or one with the columns area_km2 and severe."),
            file=path,
        )
    if table.columns["area"].unit not in _AREA_UNITS:
        raise HailscopeError(tr("Areas must be in km²."), tr("Convert the column, and head it area_km2."), file=path)
    outcomes = [_outcome(table, row, severe_mm, unit) for row in table.rows]
    no_cell = _numbers(table, "volumes") == 0

    def figures(key: str) -> Floats:
        return np.where(no_cell, NEVER, _numbers(table, key))

    keys = {dbz: f"{dbz or ''}" for dbz in (None, *THRESHOLDS_DBZ)}
    areas = {dbz: figures(f"area{end}") for dbz, end in keys.items() if f"area{end}" in table.columns}
    with_posh = {dbz: figures(f"with_posh{keys[dbz]}") for dbz in areas if f"with_posh{keys[dbz]}" in table.columns}
    days = [_day(table, row) for row in table.rows]
    cases = Cases(
        np.array([day or f"#{index}" for index, day in enumerate(days)], str),
        np.array([bool(outcome) for outcome in outcomes], bool),
        *(figures("posh"), figures("shi"), _numbers(table, "h0")),
        *(areas, with_posh),  # type: ignore[arg-type]
    )
    kept = np.array([outcome is not None for outcome in outcomes], bool) & np.isfinite(areas[None])
    profiles, sea_level = _texts(table, "profile"), _texts(table, "sea_level")
    return CaseTable(
        cases.take(kept),
        int((~kept).sum()),
        all(days),
        _texts(table, "radar"),
        profiles[0] if len(profiles) == 1 else None,
        _settings(table, AREA_SETTINGS),
        _settings(table, WT_SETTINGS) | ({"wt_from_sea_level": _WORDS.get(sea_level[0].lower())} if sea_level else {}),
        any(_WORDS.get(text.lower()) for text in _texts(table, "simulated")),
    )


def _outcome(table: Table, row: Row, severe_mm: float, unit: str | None) -> bool | None:
    def written(key: str) -> str:
        return row.cells[table.columns[key].index].lower() if key in table.columns else ""

    if written("severe") in _WORDS or written("severe") in ("unknown", "未知"):
        return _WORDS.get(written("severe"))
    if table.text(row, "severe") is not None:
        raise table.refusal(row, "severe", tr("Write yes or no, or leave the cell empty."))
    if written("size") in ("无", "none", "no"):
        return False
    return size_in(table, row, "size", unit).reaches(severe_mm)


def _numbers(table: Table, key: str) -> Floats:
    greatest = _GREATEST.get(key, 100_000)

    def number(row: Row) -> float | None:
        if key == "posh" and (percent := re.fullmatch(r"(\d+) ?%", table.text(row, key) or "")):
            value: float | None = float(percent[1])
        else:
            value = table.number(row, key)
        if value is not None and not 0 <= value <= greatest:
            raise table.refusal(row, key, tr("Give a number from {low:g} to {high:g}.", low=0, high=greatest))
        return value

    values = np.array([number(row) for row in table.rows], float)
    # A workbook stores a percentage as a fraction.
    fractions = key == "posh" and (values > 0).any() and not (values > 1).any()
    return np.round(values * 100) if fractions else values


def _texts(table: Table, key: str) -> tuple[str, ...]:
    return tuple(sorted({text for row in table.rows if (text := table.text(row, key))}))


def _settings(table: Table, keys: Sequence[str]) -> dict[str, Any]:
    return {key: value for key in keys if (value := _only(table, key)) is not None}


def _only(table: Table, key: str) -> float | None:
    values = {table.number(row, key) for row in table.rows} - {None}
    if len(values) > 1:
        raise HailscopeError(
            tr("The cases were analysed with different values of {name}.", name=key),
            tr("Run the batch analysis again with one profile, or fit each radar by itself."),
            file=table.name,
        )
    return values.pop() if values else None


def _day(table: Table, row: Row) -> str | None:
    written = table.text(row, "day")
    if found := _DATE.search(written or table.text(row, "case") or ""):
        return "{}-{:0>2}-{:0>2}".format(*filter(None, found.groups()))
    return written
