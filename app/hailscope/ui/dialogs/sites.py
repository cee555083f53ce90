"""The site editor: the positions that are remembered for radars whose files give none."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QLineEdit

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.site_book import SiteBook
from hailscope.formats.station_table import read_station_table
from hailscope.radar.site import Site
from hailscope.ui import commands
from hailscope.ui.bars import SiteFields
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import fill_table, label, row, text_table

if TYPE_CHECKING:
    from hailscope.ui.window import Window

CLOCK_SHIFTS_H = (0, -8, 8)


class SiteDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Radar sites"), (780, 480))
        self._window, self._book = window, SiteBook.load()
        titles = [
            tr("Code"),
            tr("Name"),
            tr("Latitude °N"),
            tr("Longitude °E"),
            tr("Antenna m MSL"),
            tr("Band"),
            tr("Clock"),
        ]
        self.table = text_table(titles, [])
        self.table.itemSelectionChanged.connect(self._show_selected)
        self.code, self.name, self.fields, self.clock = QLineEdit(), QLineEdit(), SiteFields(), QComboBox()
        self.clock.addItems([tr("As the file says"), tr("8 h earlier (the file is in Beijing time)"), tr("8 h later")])
        self.column.addWidget(label(tr("A position in a file is used first. These are for files that have none.")))
        self.column.addWidget(self.table)
        self.column.addLayout(
            row(label(tr("Code")), self.code, label(tr("Name")), self.name, label(tr("Clock")), self.clock)
        )
        self.column.addLayout(row(*self.fields.widgets(), None))
        self._list()
        if analysis := window.viewer.desk.analysis:
            self._show(analysis.volume.site)
        self.end_with(
            self.push(tr("Import a station table…"), self._import),
            None,
            self.push(tr("Save the site"), self._save),
            self.push(tr("Forget the site"), self._forget),
        )

    def _list(self) -> None:
        def texts(site: Site) -> list[str]:
            shift = self._book.clock_shift_h(site.code)
            numbers = ("" if value is None else f"{value:.8g}" for value in (site.lat, site.lon, site.antenna_m))
            return [site.code or "", site.name or "", *numbers, site.band or "", f"{shift:+} h" if shift else ""]

        fill_table(self.table, [texts(site) for site in self._book.sites])

    def _show_selected(self) -> None:
        if self.table.selectedItems():
            self._show(self._book.sites[self.table.selectedItems()[0].row()])

    def _show(self, site: Site) -> None:
        self.code.setText(site.code or "")
        self.name.setText(site.name or "")
        self.fields.show(site)
        shift = self._book.clock_shift_h(site.code)
        self.clock.setCurrentIndex(CLOCK_SHIFTS_H.index(shift) if shift in CLOCK_SHIFTS_H else 0)

    def _save(self) -> None:
        site = self.fields.site(self.code.text().strip().upper(), self.name.text().strip() or None)
        self._book.remember(site, clock_shift_h=CLOCK_SHIFTS_H[self.clock.currentIndex()])
        self._changed()

    def _forget(self) -> None:
        if self._book.get(self.code.text()) is None:
            raise HailscopeError(tr("Select a row first."))
        self._book.forget(self.code.text())
        self._changed()

    def _import(self) -> None:
        for path in commands.ask_files(self._window, tr("Import a station table")):
            sites = read_station_table(path)
            self._book.remember(*sites)
            self._changed()
            self.message.setText(tr("Sites imported: {count}", count=len(sites)))

    def _changed(self) -> None:
        self._list()
        self._window.viewer.desk.change()


show = SiteDialog
