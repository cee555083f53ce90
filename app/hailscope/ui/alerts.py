"""The bar of alerts that wait to be acknowledged. It flashes and sounds until they are."""

from collections.abc import Callable
from datetime import UTC, datetime

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QVBoxLayout

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.alerts import Alert
from hailscope.case.warning_text import figures, headline, places_text
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from hailscope.ui.bars import Bar
from hailscope.ui.sound import Sound
from hailscope.ui.widgets import OneLine, button, tint
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

BEAT_MS, BEATS_A_SOUND = 1000, 20
_GROUNDS = {Verdict.SEVERE: theme.SEVERE, Verdict.AREA_ONLY: QColor("#b85400")}


class AlertBar(Bar):
    """It shows one alert, and keeps to it, so that a click never acknowledges one that has not been read."""

    def __init__(self, viewer: Viewer, list_alerts: Callable[[Alert | None], object]) -> None:
        self.headline, self.figures, self.places = OneLine(), OneLine(), OneLine()
        lines = QVBoxLayout()
        lines.setSpacing(0)
        for line in (self.headline, self.figures, self.places):
            line.setFont(theme.font(16, bold=True) if line is self.headline else theme.font(13))
            tint(line, QColor("white"))
            lines.addWidget(line)
        self.more = button("", lambda: list_alerts(None))
        buttons = (
            self.more,
            button(tr("Show me"), self.show_storm),
            button(tr("Warning text…"), lambda: list_alerts(self.alert)),
            button(tr("Acknowledge"), self.acknowledge),
        )
        for each in buttons:
            each.setMinimumHeight(30)
        super().__init__(theme.SEVERE, lines, *buttons)
        self.alert: Alert | None = None
        self.sound = Sound(self)
        self._viewer = viewer
        self._heard: set[str] = set()
        self._beats = 0
        self._timer = QTimer(self, interval=BEAT_MS)
        self._timer.timeout.connect(self._beat)

    def refresh(self, changes: set[Change]) -> None:
        if not changes & {Change.DUTY, Change.PREFERENCES}:
            return
        waiting = {alert.name: alert for alert in self._viewer.duty.log.waiting}
        urgent = max(
            waiting.values(), key=lambda alert: (alert.time, -alert.verdict.rank, alert.area_km2), default=None
        )
        self.alert = waiting.get(self.alert.name if self.alert else "", urgent)
        news, self._heard = waiting.keys() - self._heard, set(waiting)
        self.setVisible(bool(waiting))
        self.more.setVisible(len(waiting) > 1)
        self.more.setText(tr("{count} more…", count=len(waiting) - 1))
        if not waiting:
            self._timer.stop()
        elif news:
            self._beats = 0
            self._timer.start()
            self._beat()
        else:
            self._say()

    def show_storm(self) -> None:
        try:
            if self.alert:
                self._viewer.duty.show(self.alert)
        except HailscopeError as error:
            self._viewer.desk.report(error)

    def acknowledge(self) -> None:
        if self.alert:
            self._viewer.duty.acknowledge(self.alert)

    def _beat(self) -> None:
        if self._beats % BEATS_A_SOUND == 0:
            self.sound.play()
            QApplication.alert(self.window())
        self._say()
        self._beats += 1

    def _say(self) -> None:
        if alert := self.alert:
            zone = self._viewer.preferences.zone
            self.headline.say(headline(alert, zone, datetime.now(UTC)))
            self.figures.say(figures(alert))
            self.places.say(places_text(alert, zone))
            palette = self.palette()
            ground = _GROUNDS.get(alert.verdict, theme.SEVERE)
            palette.setColor(QPalette.ColorRole.Window, ground.darker(150 if self._beats % 2 else 100))
            self.setPalette(palette)
