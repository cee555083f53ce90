"""The export commands. Each asks for a file, and does its work off the interface's thread."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from hailscope.analysis.outlines import with_outlines
from hailscope.analysis.result import Analysis, CellReport
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import write_atomically
from hailscope.case.case import Case
from hailscope.case.timeline import Entry, Timeline
from hailscope.export.geojson import geojson_pieces
from hailscope.export.netcdf import write_fields
from hailscope.export.spreadsheet import csv_pieces
from hailscope.radar.site import needs_site
from hailscope.ui.commands import ask_save_path, file_stem
from hailscope.ui.paint.pane import picture_box
from hailscope.ui.pictures import captioned, save_gif, save_png
from hailscope.ui.report import write_report
from hailscope.viewer.selection import CELL_SPAN_KM
from hailscope.viewer.state import CAPPI, CursorFilter, PaneSpec, View
from hailscope.viewer.still import still_scene

if TYPE_CHECKING:
    from hailscope.ui.window import Window

LARGEST_GIF_PANE = 640


def picture(window: "Window") -> None:
    _export(window, tr("Save the picture"), ".png", partial(save_png, _on_screen(window)))


def copy(window: "Window") -> None:
    QApplication.clipboard().setImage(_on_screen(window))
    window.viewer.say(tr("The picture is on the clipboard."))


def loop(window: "Window") -> None:
    viewer, case = window.viewer, window.viewer.desk.case
    specs, look, entries = viewer.panes.shown_specs(), viewer.look(), _finished(window).entries
    size = picture_box(window.panes[0].size()).size()
    size *= min(1, LARGEST_GIF_PANE / max(size.width(), size.height()))
    following = viewer.selection.following

    def images() -> Iterator[QImage]:
        now = look
        for entry in entries:
            cells = entry.analysis.cells if entry.analysis and following else ()
            if cell := next((cell for cell in cells if cell.key == look.selected_key), None):
                now = replace(look, view=View(cell.x_km, cell.y_km, look.view.span_km))
            yield captioned([still_scene(case, entry, spec, now, (size.width(), size.height())) for spec in specs])

    speed = viewer.preferences.loop_frames_a_second
    _export(window, tr("Save the loop"), ".gif", lambda path: save_gif(images(), path, speed))


def table(window: "Window") -> None:
    _export_table(window, [_current(window)[2]])


def case_table(window: "Window") -> None:
    _export_table(window, [entry.analysis for entry in _finished(window).entries if entry.analysis])


def geojson(window: "Window") -> None:
    case, entry, analysis = _current(window, located=True)

    def write(path: Path) -> None:
        write_atomically(path, "".join(geojson_pieces([with_outlines(analysis, case.volume(entry.source))])))

    _export(window, tr("Save cells, tracks and regions"), ".geojson", write)


def fields(window: "Window") -> None:
    case, entry, analysis = _current(window, located=True)
    _export(window, tr("Save the fields"), ".nc", lambda path: write_fields(path, case.volume(entry.source), analysis))


def report(window: "Window") -> None:
    viewer, (case, entry, analysis), cell = window.viewer, _current(window, located=True), window.viewer.selected
    if not isinstance(cell, CellReport):
        raise HailscopeError(tr("Select a cell on the map or in the table."))
    if not cell.evidence:
        raise HailscopeError(tr("The evidence is still being worked out."), tr("Try again in a moment."))
    look = replace(viewer.look(), view=View(cell.x_km, cell.y_km, CELL_SPAN_KM), cursor_filter=CursorFilter())
    timeline, zone, notes = viewer.desk.timeline, viewer.zone, viewer.notes

    def write(path: Path) -> None:
        scenes = [still_scene(case, entry, spec, look, (500, 460)) for spec in (PaneSpec(), PaneSpec(CAPPI))]
        write_report(path, analysis, cell, timeline, captioned(scenes), zone=zone, notes=notes)

    _export(window, tr("Save the storm report"), f"_{cell.id}.pdf", write)


def _export_table(window: "Window", analyses: list[Analysis]) -> None:
    def write(path: Path) -> None:
        # Without the byte-order mark Excel takes the Chinese for another code page.
        write_atomically(path, "".join(csv_pieces(analyses)).encode("utf-8-sig", "replace"))

    _export(window, tr("Save the table"), ".csv", write)


def _export(window: "Window", title: str, ending: str, write: Callable[[Path], None]) -> None:
    viewer, info = window.viewer, _current(window)[2].volume
    stem = file_stem(f"{info.radar}_{info.time:%Y%m%d_%H%M%S}Z")
    if path := ask_save_path(window, title, stem + ending):
        viewer.say(tr("Saving {path}…", path=path))

        def fail(error: Exception) -> None:
            viewer.say("")
            viewer.fail(error)

        viewer.errands.submit(path, partial(write, path), lambda _: viewer.say(tr("Saved {path}", path=path)), fail)


def _current(window: "Window", *, located: bool = False) -> tuple[Case, Entry, Analysis]:
    desk = window.viewer.desk
    if desk.entry is None or desk.analysis is None:
        raise HailscopeError(tr("The volume is still being analysed."), tr("Try again in a moment."))
    if located and not desk.analysis.volume.site.located:
        raise needs_site()
    return desk.case, desk.entry, desk.analysis


def _finished(window: "Window") -> Timeline:
    timeline = window.viewer.desk.timeline
    if not timeline.entries or not all(entry.analysis for entry in timeline.entries):
        raise HailscopeError(tr("The case is still being analysed."), tr("Try again in a moment."))
    return timeline


def _on_screen(window: "Window") -> QImage:
    _, entry, _ = _current(window)
    box = picture_box(window.panes[0].size())
    made = [window.viewer.scene(index, box.width(), box.height()) for index in range(window.viewer.panes.count)]
    scenes = [scene for scene in made if scene and scene.frame.entry.edition == entry.edition]
    if len(scenes) < len(made):
        raise HailscopeError(tr("The volume is still being analysed."), tr("Try again in a moment."))
    return captioned(scenes)
