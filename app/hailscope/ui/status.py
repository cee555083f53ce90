"""LIVE, STALE or ARCHIVE with the data's age, and the way back to the newest volume."""

from datetime import UTC, datetime

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from hailscope.base.clock import clock_text, duration_text
from hailscope.base.i18n import mark, tr
from hailscope.case.timeline import CLOCK_SLACK
from hailscope.ui import theme
from hailscope.ui.widgets import button, label, row, tint, tip
from hailscope.viewer.duty import Status
from hailscope.viewer.viewer import Viewer

_STATES = {
    "live": (mark("LIVE"), theme.TRIANGLE),
    "stale": (mark("STALE"), QColor("#ff6b6b")),
    "archive": (mark("ARCHIVE"), theme.FAINT),
}


class StatusLight(QWidget):
    """It goes by a clock of its own, since a feed that has stopped sends no news."""

    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer = viewer
        self.state, self.age, self.back = label(), label(), button("", viewer.duty.go_live)
        self.state.setFont(theme.font(12, bold=True))
        self.back.hide()
        self.setLayout(row(self.state, self.age, self.back))
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self.tick)
        timer.start()

    def tick(self) -> None:
        viewer, duty, now = self._viewer, self._viewer.duty, datetime.now(UTC)
        status = duty.status(now)
        name, colour = _STATES[status.state]
        self.state.setText(tr(name) if duty.on_desk or viewer.desk.entry else "")
        self.age.setText(_age_text(status))
        for each in (self.state, self.age):
            tint(each, colour)
        self.setToolTip(tip(tr("Watching {folder}", folder=duty.watch.folder)) if duty.watch else "")
        newer, elsewhere = None if viewer.desk.looping else duty.newer, duty.watch and not duty.on_desk
        if newer:
            self.back.setText(tr("Newer: {time}", time=clock_text(newer.time, viewer.zone, date=False)))
        elif elsewhere:
            self.back.setText(tr("Back to the watch ({state})", state=tr(_STATES[duty.watch_status(now).state][0])))
        self.back.setVisible(bool(newer or elsewhere))


def _age_text(status: Status) -> str:
    if status.age is None:
        age = "" if status.state == "archive" else tr("no data yet")
    elif status.age < -CLOCK_SLACK:
        age = tr("{age} ahead of this clock", age=duration_text(status.age.total_seconds()))
    else:
        age = tr("{age} old", age=duration_text(max(status.age.total_seconds(), 0)))
    return age if status.reachable else tr("{age}, folder not answering", age=age)
