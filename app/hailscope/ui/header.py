"""The line that is always there: which radar and time, and the two levels with their source and age."""

from collections.abc import Callable
from datetime import UTC, datetime

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QComboBox, QWidget

from hailscope.base.clock import clock_text, duration_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.levels import OLD_HOURS, Levels
from hailscope.ui import theme
from hailscope.ui.status import StatusLight
from hailscope.ui.widgets import NumberField, OneLine, button, label, row, tint
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer


class Header(QWidget):
    def __init__(self, viewer: Viewer, choose_sounding: Callable[[], None]) -> None:
        super().__init__()
        self._viewer = viewer
        self._shown: Levels | None = None
        self.radars = QComboBox()
        self.radars.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.radars.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.radars.textActivated.connect(viewer.desk.choose_radar)
        self.radars.hide()
        self.title, self.status, self.flags = label(), StatusLight(viewer), label(colour=theme.CAUTION)
        self.title.setFont(theme.font(14, bold=True))
        self.flags.setFont(theme.font(12, bold=True))
        self.h0, self.h20, self.source = NumberField(52), NumberField(52), OneLine()
        for field in (self.h0, self.h20):
            field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            field.editingFinished.connect(self._take_levels)
            field.textEdited.connect(self._mark_edits)
            field.installEventFilter(self)
        # Whoever types both heights must not have the second one's digits taken for keys.
        self.h0.returnPressed.connect(lambda: self.h20.setFocus(Qt.FocusReason.TabFocusReason))
        self.h20.returnPressed.connect(self.h20.clearFocus)
        self.sounding = button(tr("Sounding…"), choose_sounding)
        self.setLayout(
            row(
                *(self.radars, self.title, 6, self.status, self.flags, 18),
                *(label("0 °C"), self.h0, label("−20 °C"), self.h20, label(tr("km MSL")), 4),
                *(self.sounding, 4, self.source),
                margins=(6, 2),
            )
        )

    def refresh(self, changes: set[Change]) -> None:
        if Change.LESSON in changes:
            for each in (self.h0, self.h20):
                each.setReadOnly(self._viewer.training.current is not None)
            self.sounding.setEnabled(self._viewer.training.current is None)
        if not changes & {Change.VOLUME, Change.TIMELINE, Change.FRAME, Change.PREFERENCES, Change.DUTY}:
            return
        self.status.tick()
        viewer, desk = self._viewer, self._viewer.desk
        self._show_radars()
        picture = viewer.panes.picture(0)
        if picture is None:
            self.title.setText(tr("Waiting for a volume") if viewer.duty.on_desk else tr("No volume is open"))
            self.flags.clear()
            self._show_levels(desk.case.conditions.levels, datetime.now(UTC))
            return
        # The picture lags the desk, and can still be another radar's.
        analysis = desk.analysis
        site = analysis.volume.site if analysis else picture.site
        time = desk.entry.time if desk.entry else picture.time
        names = " ".join(dict.fromkeys(filter(None, (site.code, site.name))))[:28]
        self.title.setText(f"{names}  {clock_text(time, viewer.zone)}".strip())
        flags = (
            (picture.simulated, tr("SIMULATED")),
            (analysis and not analysis.volume.complete, tr("INCOMPLETE")),
            (analysis and analysis.c_band_corrected, tr("C-band correction on")),
        )
        self.flags.setText("  ".join(text for raised, text in flags if raised))
        # The picture can be that of the last case for a moment, and with it the answer to a lesson's first question.
        found = analysis.levels if analysis and site.located else None if viewer.training.hiding else picture.levels
        self._show_levels(desk.case.conditions.levels or found, time)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        """Esc gives up what was typed, before it can be taken for the key that clears the measurements."""
        if not (isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape):
            return False
        if event.type() == QEvent.Type.KeyPress and isinstance(field, NumberField):
            self._reset_fields()
            field.clearFocus()
        event.accept()
        return True

    def _show_radars(self) -> None:
        desk = self._viewer.desk
        radars = list(desk.case.timelines)
        if radars != [self.radars.itemText(index) for index in range(self.radars.count())]:
            self.radars.clear()
            self.radars.addItems(radars)
        self.radars.setCurrentText(desk.timeline.radar)
        self.radars.setVisible(len(radars) > 1)

    def _show_levels(self, levels: Levels | None, time: datetime) -> None:
        if levels != self._shown:
            self._shown = levels
            self._reset_fields()
        age_s = (time - levels.time).total_seconds() if levels and levels.time else 0
        self.source.say(_source_text(levels, age_s, self._viewer.zone))
        doubtful = levels is None or levels.source == "assumed" or abs(age_s) > OLD_HOURS * 3600
        tint(self.source, theme.CAUTION if doubtful else theme.TEXT)

    def _reset_fields(self) -> None:
        self.h0.show_number(self._shown.h0_msl_km if self._shown else None, ".2f")
        self.h20.show_number(self._shown.h20_msl_km if self._shown else None, ".2f")
        self._mark_edits()

    def _mark_edits(self) -> None:
        """A height that is typed but not yet in use must not pass for the one behind the table."""
        for field in (self.h0, self.h20):
            tint(field, theme.CAUTION if field.isModified() else theme.TEXT, QPalette.ColorRole.Text)

    def _take_levels(self) -> None:
        """Both are taken together, so nothing is judged while the user is on the way from one field to the other."""
        on_the_way = self.h20.hasFocus() and self.sender() is self.h0
        if on_the_way or not (self.h0.isModified() or self.h20.isModified()):
            return
        try:
            h0, h20 = self.h0.number(), self.h20.number()
            if h0 is not None and h20 is not None:
                self._viewer.desk.dismiss_problems()
                self._viewer.desk.type_levels(h0, h20)
                self.h0.setModified(False)
                self.h20.setModified(False)
                self._mark_edits()
                return
        except HailscopeError as error:
            self._viewer.desk.report(error)
        # The fields must never show other levels than those in use.
        if self._shown:
            self._reset_fields()


def _source_text(levels: Levels | None, age_s: float, zone: str) -> str:
    if levels is None:
        return tr("no levels yet")
    if levels.source == "assumed":
        return tr("assumed, not from a sounding")
    parts = [tr("typed")] if levels.source == "typed" else [tr("sounding"), levels.station or ""]
    if levels.source == "sounding":
        parts.append(clock_text(levels.time, zone) if levels.time else tr("time unknown"))
    source = " ".join(filter(None, parts))
    if abs(age_s) < 60:
        return source
    if age_s > 0:
        return tr("{source}, {age} before this volume", source=source, age=duration_text(age_s))
    return tr("{source}, {age} after this volume", source=source, age=duration_text(age_s))
