"""The list of alerts, from the log or from the case on the desk, with a warning text for each."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QComboBox, QPlainTextEdit

from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import LANGUAGES, current_language, tr, using_language
from hailscope.case.alerts import Alert, alerts_of, sighting_of, with_places
from hailscope.case.warning_text import figures, places_text, warning_text
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import fill_table, label, row, text_table
from hailscope.viewer.state import Change

if TYPE_CHECKING:
    from hailscope.ui.window import Window


class WarningDialog(Dialog):
    """A text that the forecaster can edit. It is written afresh only for another alert or language."""

    def __init__(self, window: "Window", title: str, size: tuple[int, int]) -> None:
        super().__init__(window, title, size)
        self.viewer = window.viewer
        self.alert: Alert | None = None
        self.text, self.language = QPlainTextEdit(), QComboBox()
        for code, name in LANGUAGES.items():
            self.language.addItem(name, code)
        self.language.setCurrentIndex(self.language.findData(current_language()))
        self.language.currentIndexChanged.connect(lambda: self.word(self.alert))
        self.column.addLayout(row(label(tr("Warning text")), self.language, self.push(tr("Copy"), self._copy), None))
        self.column.addWidget(self.text, 2)

    def word(self, alert: Alert | None) -> None:
        self.alert = alert
        with using_language(self.language.currentData()):
            zone = self.viewer.preferences.zone
            self.text.setPlainText(warning_text(alert, zone, datetime.now(UTC)) if alert else "")

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.text.toPlainText())
        self.message.setText(tr("The text is on the clipboard."))


class AlertsDialog(WarningDialog):
    def __init__(self, window: "Window", wanted: Alert | None = None) -> None:
        super().__init__(window, tr("Alerts"), (1060, 560))
        duty = self.viewer.duty
        self._listed: list[Alert] = []
        self._rows: list[list[str]] = []
        self._of_case: list[Alert] = []
        self._asked: object = None
        self.source = QComboBox()
        self.source.addItems([tr("Raised on duty (the log)"), tr("Found in the case on screen")])
        self.source.setCurrentIndex(0 if duty.on_desk or duty.log.waiting or not self.viewer.desk.entry else 1)
        self.source.currentIndexChanged.connect(lambda: self.refresh({Change.DUTY}))
        titles = [tr("Time"), tr("Radar"), tr("ID"), tr("Alert"), tr("Acknowledged"), tr("Figures"), tr("Places")]
        self.table = text_table(titles, [])
        self.table.itemSelectionChanged.connect(self._select)
        self.table.doubleClicked.connect(lambda: self.attempt(lambda: duty.show(self._chosen())))
        self.column.insertLayout(0, row(self.source, None))
        self.column.insertWidget(1, self.table, 3)
        self.word(wanted)
        window.attach(self)
        self.end_with(
            self.push(tr("Show me"), lambda: duty.show(self._chosen())),
            self.push(tr("Acknowledge"), lambda: self._acknowledge([self._chosen()])),
            self.push(tr("Acknowledge all"), lambda: self._acknowledge(self._listed)),
            None,
        )

    def refresh(self, changes: set[Change]) -> None:
        if not changes & {Change.DUTY, Change.TIMELINE, Change.PREFERENCES}:
            return
        viewer, logged = self.viewer, self.source.currentIndex() == 0
        if not logged and self._asked is not viewer.desk.timeline:
            self._asked = viewer.desk.timeline
            viewer.errands.submit(self, partial(alerts_of, viewer.desk.timeline), self._take)
        self._listed = list(reversed(viewer.duty.log.alerts if logged else self._of_case))
        rows = [self._row(alert) for alert in self._listed]
        if rows != self._rows:
            self._rows, names = rows, [alert.name for alert in self._listed]
            chosen = names.index(self.alert.name) if self.alert and self.alert.name in names else 0
            self.table.blockSignals(True)
            fill_table(self.table, rows)
            self.table.selectRow(chosen)
            self.table.blockSignals(False)
            self._select()

    def _take(self, alerts: list[Alert]) -> None:
        # The dialog may have been closed by now, so it is not touched.
        self._of_case = alerts
        self.viewer.duty.tell()

    def _row(self, alert: Alert) -> list[str]:
        zone = self.viewer.preferences.zone or alert.zone
        seen = self.viewer.duty.log.acknowledged.get(alert.name)
        what = tr("Worse: {verdict}", verdict=alert.verdict.label) if alert.worse else alert.verdict.label
        return [
            clock_text(alert.time, zone),
            " ".join([alert.radar, *[tr("SIMULATED")] * alert.simulated]),
            alert.label,
            what,
            clock_text(seen, zone, date=False) if seen else tr("waiting") if alert.raised else "",
            figures(alert),
            places_text(alert, zone),
        ]

    def _select(self) -> None:
        chosen = self._listed[self.table.currentRow()] if self.table.currentRow() >= 0 else None
        edited = self.text.document().isModified() and chosen and self.alert and chosen.name == self.alert.name
        if chosen != self.alert and not edited:
            self.word(chosen)

    def _chosen(self) -> Alert:
        if self.alert is None:
            raise HailscopeError(tr("Select a row first."))
        return self.alert

    def _acknowledge(self, alerts: list[Alert]) -> None:
        duty, names = self.viewer.duty, {alert.name for alert in alerts}
        duty.acknowledge(*(alert for alert in duty.log.waiting if alert.name in names))


def warning(window: "Window") -> None:
    """For the selected storm as it is in the volume on screen, which may be later than its alert."""
    viewer, desk = window.viewer, window.viewer.desk
    alert = sighting_of(viewer.selected, desk.analysis) if viewer.selected and desk.analysis else None
    if alert is None:
        raise HailscopeError(tr("Select a cell or region that meets the area rule."))
    alert = replace(alert, raised=datetime.now(UTC) if viewer.duty.on_desk else None)

    def show_text(placed: Alert) -> None:
        dialog = WarningDialog(window, tr("Warning text"), (720, 320))
        dialog.word(placed)
        dialog.end_with()

    viewer.errands.submit("warning", partial(with_places, alert, desk.timeline), show_text)


show = AlertsDialog
