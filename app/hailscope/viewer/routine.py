"""The routine product set: which pictures and tables are written for each new volume, and where."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from hailscope.analysis.outlines import with_outlines
from hailscope.base.errors import HailscopeError
from hailscope.base.storage import damaged_document, home_folder, read_document, write_atomically, write_document
from hailscope.case.case import Case
from hailscope.case.folder import PRODUCT_PREFIX
from hailscope.case.plain import from_plain, to_plain
from hailscope.case.timeline import Entry
from hailscope.export.geojson import geojson_pieces
from hailscope.export.records import SCHEMA, analysis_record, json_pieces
from hailscope.export.spreadsheet import csv_pieces
from hailscope.maps.site_map import site_map
from hailscope.viewer.preferences import Preferences
from hailscope.viewer.products import product_of
from hailscope.viewer.scene import Scene
from hailscope.viewer.state import CAPPI, PaneSpec, View
from hailscope.viewer.still import Look, still_scene

KIND, VERSION = "hailscope-routine", 1
PICTURE_SIZE = (900, 900)

Table = Literal["csv", "json", "geojson"]
Draw = Callable[[Scene, Path], None]
"""Saves a scene as a captioned PNG. It comes from the layer that has Qt."""


@dataclass(frozen=True)
class Routine:
    folder: str = ""
    """With none, nothing is written."""
    pictures: tuple[PaneSpec, ...] = (PaneSpec(CAPPI),)
    tables: tuple[Table, ...] = ("csv",)
    view: View = field(default_factory=View)


def load_routine() -> Routine:
    path = _path()
    try:
        return from_plain(Routine, read_document(path, KIND, VERSION)) if path.exists() else Routine()
    except ValueError as error:
        raise damaged_document(path, KIND) from error


def save_routine(routine: Routine) -> None:
    write_document(_path(), KIND, VERSION, to_plain(routine))


def write_products(routine: Routine, case: Case, entry: Entry, preferences: Preferences, draw: Draw) -> None:
    """Into a subfolder for the UTC day. A product that fails does not stop the rest; the first refusal is raised."""
    analysis = entry.analysis
    if analysis is None or not routine.folder:
        return
    info = analysis.volume
    folder = Path(routine.folder) / f"{info.time:%Y%m%d}"
    stem = PRODUCT_PREFIX + _safe(f"{info.radar}_{info.time:%Y%m%d_%H%M%S}Z")
    refusals = []
    for item in (*routine.tables, *routine.pictures):
        try:
            if isinstance(item, PaneSpec):
                look = Look(routine.view, preferences, map=site_map(info.site))
                draw(still_scene(case, entry, item, look, PICTURE_SIZE), folder / f"{stem}_{_suffix(item)}.png")
            elif item == "csv":
                write_atomically(folder / f"{stem}.csv", "".join(csv_pieces([analysis])).encode("utf-8-sig", "replace"))
            elif item == "json":
                pieces = json_pieces({"schema": SCHEMA}, "volumes", [analysis_record(analysis)], {"errors": []})
                write_atomically(folder / f"{stem}.json", "".join(pieces).encode(errors="backslashreplace"))
            elif info.site.located:
                pieces = geojson_pieces([with_outlines(analysis, case.volume(entry.source))])
                write_atomically(folder / f"{stem}.geojson", "".join(pieces).encode(errors="backslashreplace"))
        except HailscopeError as error:
            refusals.append(error)
    if refusals:
        first = refusals[0]
        # Named by the folder, the same trouble reads the same for every volume, and is shown once.
        ours = Path(first.file or "").parent == folder
        raise HailscopeError(first.cause, first.remedy, file=routine.folder if ours else first.file)


def _suffix(spec: PaneSpec) -> str:
    vertical = product_of(spec.product).vertical
    height = spec.height if isinstance(spec.height, str) else f"{spec.height:g}km"
    return _safe(spec.product + {"tilt": f"_{spec.elevation_deg:g}deg", "height": f"_{height}"}.get(vertical, ""))


def _safe(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name)


def _path() -> Path:
    return home_folder() / "routine.json"
