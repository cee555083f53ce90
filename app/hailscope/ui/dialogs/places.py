"""Finding a place by its name or its position."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from hailscope.base.i18n import tr
from hailscope.maps.place import Place
from hailscope.maps.places import find_places, place_at
from hailscope.maps.plane import plane_of
from hailscope.maps.site_map import SiteMap
from hailscope.radar.geometry import to_polar
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import fill_table, text_table
from hailscope.viewer.state import Change, View

if TYPE_CHECKING:
    from hailscope.ui.window import Window

MOST_LISTED = 50
PLACE_SPAN_KM = 200.0


class PlaceDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Find a place"), (560, 380))
        self._viewer = window.viewer
        self._map: SiteMap | None = None
        self._found: list[Place] = []
        self.field = QLineEdit()
        self.field.setPlaceholderText(tr("Part of a name, or latitude, longitude"))
        self.field.textChanged.connect(lambda: self.attempt(self._search))
        self.table = text_table([tr("Place"), tr("Lies in"), tr("From the radar")], [])
        self.table.clicked.connect(self._go)
        self.table.doubleClicked.connect(self.close)
        self.column.addWidget(self.field)
        self.column.addWidget(self.table)
        self.end_with(
            self.push(tr("Clear the mark"), self._viewer.maps.clear_mark), None, self.push(tr("Go there"), self._finish)
        )
        window.attach(self)
        self.attempt(self._search)

    def refresh(self, changes: set[Change]) -> None:
        """The map may come, or the radar change, while the dialog is open."""
        picture = self._viewer.panes.picture(0)
        now = self._viewer.maps.of(picture.site) if picture else None
        before, self._map = self._map, now
        if (now and now.towns) is not (before and before.towns):
            self.attempt(self._search)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif event.key() in steps and self._found:
            self.table.selectRow((self.table.currentRow() + steps[event.key()]) % len(self._found))
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        self._list([])
        typed, picture = self.field.text().strip(), self._viewer.panes.picture(0)
        if picture and plane_of(picture.site) is None:
            self.message.setText(tr("There is no map until the radar's position is given."))
        elif self._map is None:
            self.message.setText(tr("The map is not ready yet."))
        elif typed:
            position = place_at(self._map.plane, typed)
            self._list([position] if position else find_places(self._map.places, typed)[:MOST_LISTED])
            if not self._found:
                self.message.setText(tr("No place on this radar's map has that in its name."))

    def _list(self, places: list[Place]) -> None:
        def texts(place: Place) -> list[str]:
            azimuth, ground = to_polar(place.x_km, place.y_km)
            names = "  ".join(dict.fromkeys(filter(None, (place.label, place.name, place.name_zh))))
            region = tr("The office's list") if place.own else place.region
            return [names, region, f"{round(azimuth) % 360:03}°  {ground:.0f} km"]

        self._found = places
        fill_table(self.table, [texts(place) for place in places])
        self.table.selectRow(0)

    def _go(self) -> None:
        if self._map and self._found:
            place, viewer = self._found[max(self.table.currentRow(), 0)], self._viewer
            # Following a cell would take the view away again at the next volume.
            viewer.selection.follow(False)
            viewer.maps.mark(self._map.plane, place)
            viewer.panes.set_view(View(place.x_km, place.y_km, min(viewer.panes.view.span_km, PLACE_SPAN_KM)))

    def _finish(self) -> None:
        if self._found:
            self._go()
            self.close()


show = PlaceDialog
