"""Which sounding gives the levels: the nearest to each volume, or one that the user chooses."""

from typing import TYPE_CHECKING

from hailscope.analysis.rows import UNKNOWN
from hailscope.base.clock import clock_text, duration_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import ranked
from hailscope.environment.sounding import Sounding
from hailscope.radar.geometry import distance_km
from hailscope.ui import commands
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import fill_table, label, text_table
from hailscope.viewer.state import Change

if TYPE_CHECKING:
    from hailscope.ui.window import Window

MOST_LISTED = 300


class SoundingDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Soundings"), (860, 400))
        self._viewer = window.viewer
        self._listed: list[Sounding] = []
        self._shown: object = None
        titles = [
            tr("In use"),
            tr("Station"),
            tr("Time"),
            tr("From the volume"),
            tr("Distance km"),
            "0 °C km",
            "−20 °C km",
            tr("File"),
        ]
        self.table = text_table(titles, [])
        self.table.doubleClicked.connect(lambda: self.attempt(self._choose))
        self.column.addWidget(label(tr("Nearest to this radar and time first. Heights are above sea level.")))
        self.column.addWidget(self.table)
        window.attach(self)
        self.end_with(
            self.push(tr("Open files…"), lambda: commands.open_files(window)),
            self.push(tr("Open a folder…"), lambda: commands.open_folder(window)),
            None,
            self.push(tr("Use this one"), self._choose),
            self.push(tr("Use the nearest to each volume"), self._use_nearest),
        )

    def refresh(self, changes: set[Change]) -> None:
        desk = self._viewer.desk
        conditions, volume = desk.case.conditions, desk.analysis.volume if desk.analysis else None
        if self._shown == (conditions, volume):
            return
        self._shown = conditions, volume
        lat, lon, time = (volume.site.lat, volume.site.lon, volume.time) if volume else (None, None, None)
        self._listed = ranked(conditions.soundings, lat, lon, time)[:MOST_LISTED]
        used = conditions.sounding_for(volume.site, volume.time) if volume and not conditions.levels else None
        rows = []
        for sounding in self._listed:
            km = distance_km(lat, lon, sounding.lat, sounding.lon)
            rows.append(
                [
                    "●" if sounding is used else "",
                    sounding.station or UNKNOWN,
                    clock_text(sounding.time, self._viewer.zone) if sounding.time else UNKNOWN,
                    duration_text((sounding.time - time).total_seconds()) if sounding.time and time else UNKNOWN,
                    UNKNOWN if km is None else f"{km:.0f}",
                    *_heights(sounding),
                    sounding.name,
                ]
            )
        fill_table(self.table, rows)

    def _choose(self) -> None:
        if self.table.currentRow() < 0:
            raise HailscopeError(tr("Select a row first."))
        sounding = self._listed[self.table.currentRow()]
        levels_of(sounding)  # for its refusal
        self._viewer.desk.change(chosen=sounding, levels=None)

    def _use_nearest(self) -> None:
        if not self._listed:
            raise HailscopeError(tr("Open a sounding first."))
        self._viewer.desk.change(chosen=None, levels=None)


def _heights(sounding: Sounding) -> list[str]:
    try:
        levels = levels_of(sounding)
    except HailscopeError:
        return [UNKNOWN, UNKNOWN]
    return [f"{levels.h0_msl_km:.2f}", f"{levels.h20_msl_km:.2f}"]


show = SoundingDialog
