"""The bottom line: the loop's controls and timeline, progress, and the readout."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QProgressBar, QWidget

from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.timeline import TimelineStrip
from hailscope.ui.widgets import OneLine, action_button, label, row
from hailscope.viewer.measure import readout
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

SPEEDS = (1.0, 2.0, 3.0, 5.0, 10.0)


class Footer(QWidget):
    def __init__(self, viewer: Viewer, transport: Sequence[QAction]) -> None:
        super().__init__()
        self._viewer = viewer
        self.strip, self.readout, self._count = TimelineStrip(viewer), OneLine(), label(colour=theme.FAINT)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.readout.setFont(theme.font(13))
        self.progress = QProgressBar()
        self.progress.setFixedSize(130, 14)
        self.progress.setTextVisible(False)
        self.progress.hide()
        self._speed = QComboBox()
        self._speed.addItems([tr("{count:g}/s", count=speed) for speed in SPEEDS])
        self._speed.setToolTip(tr("Volumes a second in the loop"))
        self._speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._speed.activated.connect(lambda index: viewer.prefer(loop_frames_a_second=SPEEDS[index]))
        self._timer = QTimer(self)
        self._timer.timeout.connect(viewer.advance_loop)
        parts = (*map(action_button, transport), self._speed, self.strip, self._count, self.progress, self.readout)
        layout = row(*parts, margins=(6, 2))
        layout.setStretchFactor(self.strip, 3)
        layout.setStretchFactor(self.readout, 5)
        self.setLayout(layout)

    def refresh(self, changes: set[Change]) -> None:
        viewer, desk = self._viewer, self._viewer.desk
        self.strip.refresh(changes)
        if changes & {Change.TIMELINE, Change.PREFERENCES}:
            speed = min(SPEEDS, key=lambda speed: abs(speed - viewer.preferences.loop_frames_a_second))
            self._speed.setCurrentIndex(SPEEDS.index(speed))
            if not desk.looping:
                self._timer.stop()
            elif not self._timer.isActive() or self._timer.interval() != round(1000 / speed):
                self._timer.start(round(1000 / speed))
            index = desk.timeline.index_of(desk.entry.source if desk.entry else None)
            self._count.setText("" if index is None else f"{index + 1}/{len(desk.timeline.entries)}")
        if changes & {Change.PROGRESS, Change.TIMELINE}:
            entries = desk.timeline.entries
            done = sum(entry.analysis is not None for entry in entries)
            self.progress.setVisible(desk.progress is not None or done < len(entries))
            self.progress.setValue(round(100 * (desk.progress[1] if desk.progress else done / max(len(entries), 1))))
        self.readout.say(desk.progress[0] if desk.progress else self._readout(), "")

    def _readout(self) -> str:
        panes, cursor = self._viewer.panes, self._viewer.ruler.cursor
        picture = panes.picture(cursor[0]) if cursor else None
        if cursor is None or picture is None:
            return self._viewer.notice or tr(
                "Point at the picture for its value, position and height. Press ? for the keys."
            )
        hovered = self._viewer.ruler.hovered(cursor[0])
        return "    ".join(filter(None, (hovered.text if hovered else "", readout(picture, cursor[1]))))
