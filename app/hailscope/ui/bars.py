"""Bars that appear over the panes when there is something to ask or to tell. None of them blocks the window."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QComboBox, QLayout, QWidget

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.radar.site import Site
from hailscope.ui import theme
from hailscope.ui.widgets import NumberField, OneLine, button, label, row, show_message, tint
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

BANDS = (None, "S", "C", "X")
ASKING, WARNING, REFUSING = QColor("#1d4359"), QColor("#3a3115"), QColor("#5a1c26")


class Bar(QWidget):
    def __init__(self, ground: QColor, *parts: QWidget | QLayout | int | None) -> None:
        super().__init__()
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Window, ground)
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.setLayout(row(*parts, margins=(8, 2)))
        self.hide()


class ListBar(Bar):
    """The first of some messages, and a button for them all."""

    def __init__(self, ground: QColor, *extras: QWidget) -> None:
        self.text = OneLine()
        self._messages: Sequence[str] = ()
        self._all = button("", self._show_all)
        super().__init__(ground, self.text, self._all, *extras)

    def list(self, messages: Sequence[str]) -> None:
        self._messages = messages
        self.setVisible(bool(messages))
        self.text.say("   ".join(messages[:5]), "\n\n".join(messages[:8]))
        self._all.setText(tr("Read all ({count})", count=len(messages)))

    def _show_all(self) -> None:
        whole = "\n\n".join(self._messages)
        show_message(self.window(), "\n\n".join(self._messages[:6]), whole if len(self._messages) > 6 else "")


class ProblemBar(ListBar):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(REFUSING, button(tr("Dismiss"), viewer.desk.dismiss_problems))
        self._viewer = viewer

    def refresh(self, changes: set[Change]) -> None:
        if Change.PROBLEMS in changes:
            self.list(self._viewer.desk.problems[::-1])


class WarningBar(ListBar):
    """It keeps its place while a case is stepped through, so that the panes do not jump."""

    def __init__(self, viewer: Viewer) -> None:
        super().__init__(WARNING)
        policy = self._all.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._all.setSizePolicy(policy)
        self._viewer = viewer

    def refresh(self, changes: set[Change]) -> None:
        if changes & {Change.VOLUME, Change.TIMELINE}:
            desk = self._viewer.desk
            warnings = desk.analysis.warnings if desk.analysis else ()
            self.list(warnings)
            self._all.setVisible(bool(warnings))
            self.setAutoFillBackground(bool(warnings))
            tint(self.text, theme.CAUTION if warnings else theme.FAINT)
            if desk.analysis and not warnings:
                self.text.say(tr("Other volumes of this case have notes on their data here."))
            self.setVisible(any(entry.analysis and entry.analysis.warnings for entry in desk.timeline.entries))


class LevelsBar(Bar):
    def __init__(self, viewer: Viewer, type_levels: Callable[[], None], open_sounding: Callable[[], None]) -> None:
        text = OneLine()
        text.say(tr("The hail index and the area rule need the heights of 0 °C and −20 °C. They are never assumed."))
        super().__init__(
            ASKING, text, button(tr("Type them"), type_levels), button(tr("Open a sounding…"), open_sounding)
        )
        self._viewer = viewer

    def refresh(self, changes: set[Change]) -> None:
        desk = self._viewer.desk
        if self._viewer.training.current:
            self.hide()
        elif Change.VOLUME in changes and (analysis := desk.analysis):
            volume = analysis.volume
            missing = desk.case.conditions.levels_for(volume.site, volume.time) is None
            self.setVisible(missing and len(volume.elevations_deg) > 1)


class SiteFields:
    """Latitude, longitude, antenna height and band, for the bar and the site editor alike."""

    def __init__(self) -> None:
        self.lat, self.lon, self.antenna = NumberField(76), NumberField(76), NumberField(60)
        self.band = QComboBox()
        self.band.addItems([band or tr("unknown") for band in BANDS])

    def widgets(self) -> list[QWidget]:
        titles = (tr("Latitude °N"), tr("Longitude °E"), tr("Antenna m MSL"), tr("Band"))
        pairs = zip(map(label, titles), (self.lat, self.lon, self.antenna, self.band), strict=True)
        return [widget for pair in pairs for widget in pair]

    def show(self, site: Site) -> None:
        for field, value in ((self.lat, site.lat), (self.lon, site.lon), (self.antenna, site.antenna_m)):
            field.show_number(value, ".8g")
        self.band.setCurrentIndex(BANDS.index(site.band))

    def site(self, code: str | None = None, name: str | None = None) -> Site:
        numbers = self.lat.number(), self.lon.number(), self.antenna.number()
        site = Site(code, name, *numbers, BANDS[self.band.currentIndex()])
        if not site.located:
            raise HailscopeError(
                tr("The site is not complete."), tr("Give the radar's latitude, longitude and antenna height.")
            )
        return site


class SiteBar(Bar):
    def __init__(self, viewer: Viewer) -> None:
        self.text, self.fields = OneLine(), SiteFields()
        self.remember = button(tr("Remember"), self._remember)
        super().__init__(ASKING, self.text, *self.fields.widgets(), self.remember)
        for field in (self.fields.lat, self.fields.lon, self.fields.antenna):
            field.returnPressed.connect(self._remember)
        self._viewer = viewer
        self._asked_of: Site | None = None

    def refresh(self, changes: set[Change]) -> None:
        if Change.VOLUME in changes and (analysis := self._viewer.desk.analysis):
            site = analysis.volume.site
            self.setVisible(not site.located)
            if site != self._asked_of:
                self._asked_of = site
                self.fields.show(site)
                self.text.say(tr("The file does not say where radar {code} is. Give it once:", code=site.code or ""))

    def _remember(self) -> None:
        try:
            self._viewer.remember_site(self.fields.site())
        except HailscopeError as error:
            self._viewer.desk.report(error)
