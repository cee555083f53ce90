"""The office's own maps and lists of places: importing, listing and removing them."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from shiboken6 import isValid

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.maps.own import OwnMap, keep_own, load_own, own_files, remove_own
from hailscope.maps.own_import import read_own
from hailscope.maps.plane import NEAR_KM, Plane, plane_of
from hailscope.ui import commands
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import fill_table, label, text_table

if TYPE_CHECKING:
    from hailscope.ui.window import Window

_PATTERNS = "*.shp *.zip *.geojson *.json *.csv *.txt *.xlsx"


class OwnMapsDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("The office's own maps and places"), (640, 380))
        self._window = window
        self._files: tuple[Path, ...] = ()
        self.table = text_table([tr("Imported file"), tr("Lines"), tr("Places")], [])
        about = tr(
            "Import a shapefile (zipped or not), GeoJSON, or a CSV or xlsx table with the headings name, latitude and "
            "longitude. Hailscope keeps a copy, draws it on the map and names its places in alerts."
        )
        self.column.addWidget(label(about, wrap=True))
        self.column.addWidget(self.table)
        self._list()
        self.end_with(self.push(tr("Import a map or list…"), self._import), self.push(tr("Remove"), self._remove), None)

    def _list(self) -> None:
        def texts(path: Path) -> list[str]:
            try:
                own = load_own(path)
            except HailscopeError as error:
                return [path.name, "", error.cause]
            return [own.name, str(own.lines_deg.first.sum()), str(len(own.places))]

        rows = sorted((texts(path), path) for path in own_files())
        self._files = tuple(path for _, path in rows)
        fill_table(self.table, [cells for cells, _ in rows])

    def _import(self) -> None:
        viewer, kinds = self._window.viewer, tr("Maps and lists of places ({patterns})", patterns=_PATTERNS)
        if paths := commands.ask_files(self._window, tr("Import a map or list"), kinds):
            picture = viewer.panes.picture(0)
            job = partial(_take_in, paths, plane_of(picture.site) if picture else None)
            self.message.setText(tr("Importing…"))
            viewer.chores.submit(("own-maps", *paths), job, self._imported)

    def _imported(self, remarks: list[str]) -> None:
        viewer = self._window.viewer
        viewer.maps.reload()
        # A large import can outlast the dialog.
        if isValid(self):
            self._list()
            self.message.setText("\n".join(remarks))
        else:
            viewer.desk.report(*remarks)

    def _remove(self) -> None:
        if not self.table.selectedItems():
            raise HailscopeError(tr("Select a row first."))
        remove_own(self._files[self.table.selectedItems()[0].row()])
        self._list()
        self._window.viewer.maps.reload()


def _take_in(paths: list[Path], plane: Plane | None) -> list[str]:
    """Gives the refusals and cautions. One bad file does not stop the rest."""
    remarks = []
    for path in paths:
        try:
            keep_own(own := read_own(path))
        except HailscopeError as error:
            remarks.append(str(error))
            continue
        if plane and not _is_near(own, plane):
            remarks.append(tr("{name} was imported, but nothing in it is near this radar.", name=own.name))
    return remarks


def _is_near(own: OwnMap, plane: Plane) -> bool:
    points = np.array([(place.lon, place.lat) for place in own.places]).reshape(-1, 2)
    return bool(plane.within(np.concatenate([points, own.lines_deg.points]), NEAR_KM).any())


show = OwnMapsDialog
