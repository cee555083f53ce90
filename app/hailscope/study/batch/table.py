"""The table of cells, as CSV or Parquet. It is written and read a little at a time."""

import csv
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import replacing, unreadable
from hailscope.export.records import Record
from hailscope.export.spreadsheet import EVIDENCE_HEADINGS, HEADINGS, csv_line

THRESHOLDS_DBZ = (45, 48, 50, 52, 55, 58, 60)
AREA_HEADINGS = {dbz: f"area_{dbz}dbz_km2" for dbz in THRESHOLDS_DBZ}
ROWS_AT_ONCE = 2_000

_WORDED = ("verdict_text", "notes")
"""Left out, so that the table and the work folder are the same in every language."""
_ADDED = (
    *("radar_lat", "radar_lon", "antenna_m", "band", "reach_km", "levels_doubtful"),
    *("posh_limit", "vil_limit", "vil_density_limit", "warning_threshold", "wt_h0_km", "wt_from_sea_level"),
    *("wt_coefficient", "wt_offset", *AREA_HEADINGS.values()),
)
_TEXTS = {"radar", "time", "id", "verdict", "track", "levels_source", "profile", "file", "artefact", "band"}
_SWITCHES = {
    *("marginal", "hail_lower_bound", "area_lower_bound", "area_shared", "top_on_highest", "c_band_corrected"),
    *("complete", "simulated", "levels_doubtful", "wt_from_sea_level"),
}
_ALWAYS_FILLED = ("radar", "time", "radar_lat", "radar_lon", "reach_km", "area_limit_km2", "posh_limit")
_PARQUET = b"PAR1"


def headings(*, evidence: bool) -> tuple[str, ...]:
    return (*(each for each in HEADINGS if each not in _WORDED), *_ADDED, *(EVIDENCE_HEADINGS if evidence else ()))


def check_table_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".parquet") or path.is_dir():
        raise HailscopeError(
            tr("The table can only be a CSV or Parquet file."), tr("End its name in .csv or .parquet."), file=path
        )


def write_cells(path: Path, rows: Iterable[Mapping[str, Any]], *, evidence: bool) -> None:
    names = headings(evidence=evidence)
    with replacing(path) as temporary:
        if path.suffix.lower() == ".parquet":
            _write_parquet(temporary, iter(rows), names)
            return
        with temporary.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.write(csv_line(names))
            file.writelines(csv_line([row.get(name) for name in names]) for row in rows)


def read_cells(path: Path) -> Iterator[Record]:
    """The rows, typed, with ``None`` for unknown."""
    try:
        with path.open("rb") as file:
            parquet = file.read(4) == _PARQUET
        for row in _parquet_rows(path) if parquet else _csv_rows(path):
            if any(row.get(name) is None for name in _ALWAYS_FILLED):
                raise not_cells(path)
            yield row
    except OSError as error:
        raise unreadable(path, error) from error
    except (ValueError, KeyError, csv.Error) as error:
        raise not_cells(path) from error


def not_cells(path: Path) -> HailscopeError:
    return HailscopeError(
        tr("This is not a table of cells as the batch analysis writes it, or it was changed since."),
        tr("Make it again with “hailscope batch”, and name it before the reports."),
        file=path,
    )


def _kind(name: str) -> type:
    if name in _TEXTS or name.endswith(("_state", "_reason")):
        return str
    return bool if name in _SWITCHES else float


def _csv_rows(path: Path) -> Iterator[Record]:
    def typed(text: str, kind: type) -> object:
        if not text or kind is str:
            return text or None
        if kind is bool:
            return {"true": True, "false": False}[text.lower()]
        if not math.isfinite(number := float(text)):
            raise ValueError(text)
        return number

    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        lines = csv.reader(file)
        known = set(headings(evidence=True))
        columns = [(name, _kind(name) if name in known else str) for name in next(lines, [])]
        for cells in filter(any, lines):
            yield {name: typed(text, kind) for (name, kind), text in zip(columns, cells, strict=True)}


def _write_parquet(path: Path, rows: Iterator[Mapping[str, Any]], names: Iterable[str]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {str: pa.string(), bool: pa.bool_(), float: pa.float64()}
    schema = pa.schema([(name, types[_kind(name)]) for name in names])
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        while some := list(islice(rows, ROWS_AT_ONCE)):
            writer.write_table(pa.Table.from_pylist(some, schema))


def _parquet_rows(path: Path) -> Iterator[Record]:
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        for some in pq.ParquetFile(file).iter_batches(ROWS_AT_ONCE):
            yield from some.to_pylist()
