"""The strip of a case's volumes, coloured by each one's worst verdict. Gaps in time are gaps in the strip.

Ground reports stand on it at their own times.
"""

from datetime import timedelta

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.case.timeline import Entry
from hailscope.hail.area_rule import Verdict
from hailscope.study.lessons.lesson import Fall
from hailscope.ui import theme
from hailscope.ui.paint.reports import draw_diamond
from hailscope.ui.widgets import tip
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

LONGEST_GAP_INTERVALS = 4
"""A longer gap is drawn this long, so that one stray file does not squeeze the rest."""
_QUIET = {Verdict.BELOW: QColor("#4d7a5c"), None: QColor("#39414d")}


class TimelineStrip(QWidget):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer = viewer
        self.setMinimumSize(120, 24)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def refresh(self, changes: set[Change]) -> None:
        if changes & {Change.TIMELINE, Change.VOLUME, Change.LESSON, Change.PREFERENCES}:
            self.update()

    def boxes(self) -> list[tuple[QRectF, Entry]]:
        return self._laid_out()[0]

    def marks(self) -> list[tuple[QPointF, Fall]]:
        return self._laid_out()[1]

    def _laid_out(self) -> tuple[list[tuple[QRectF, Entry]], list[tuple[QPointF, Fall]]]:
        """A place counts in volumes. A box runs from its volume's time to the next one's."""
        timeline = self._viewer.desk.timeline
        interval, gap_ends = timeline.interval or timedelta(minutes=6), {end: start for start, end in timeline.gaps()}
        places, place = [], -1.0
        for entry in timeline.entries:
            place += (
                min((entry.time - gap_ends[entry.time]) / interval, LONGEST_GAP_INTERVALS)
                if entry.time in gap_ends
                else 1
            )
            places.append(place)
        if not places:
            return [], []
        falls = self._viewer.falls if self._viewer.shows("reports") else ()
        times = [(entry.time - timeline.entries[0].time) / interval for entry in timeline.entries]
        moments = np.array([(fall.time - timeline.entries[0].time) / interval for fall in falls])
        fall_places = (np.interp(moments, times, places) + moments - np.clip(moments, 0, times[-1])).tolist()
        first, last, edge = min([0, *fall_places]), max([place + 1, *fall_places]), 7 if falls else 2
        width = min((self.width() - 2 * edge) / (last - first), 40)
        left = edge - first * width
        boxes = (QRectF(left + each * width, 6, max(width - (width > 4), 1), self.height() - 12) for each in places)
        points = (QPointF(left + each * width, self.height() / 2) for each in fall_places)
        return list(zip(boxes, timeline.entries, strict=True)), list(zip(points, falls, strict=True))

    def _verdict(self, entry: Entry) -> Verdict | None:
        return None if self._viewer.training.hiding else entry.verdict

    def paintEvent(self, event: QPaintEvent) -> None:
        (boxes, marks), current = self._laid_out(), self._viewer.desk.entry
        with QPainter(self) as painter:
            if boxes:
                painter.setPen(QPen(theme.FAINT, 1, Qt.PenStyle.DotLine))
                ends = [boxes[0][0].center(), boxes[-1][0].center(), *(at for at, _ in marks)]
                painter.drawLine(min(ends, key=QPointF.x), max(ends, key=QPointF.x))
            # The most urgent are drawn last, so that they show even when volumes outnumber pixels.
            for box, entry in sorted(boxes, key=lambda pair: -(pair[1].verdict or Verdict.BELOW).rank):
                verdict = self._verdict(entry)
                tall = box.adjusted(0, -3, 0, 3) if verdict is Verdict.SEVERE else box
                painter.fillRect(tall, _QUIET.get(verdict, theme.VERDICT_COLOURS[verdict]))
            for box, entry in boxes:
                if current and entry.source == current.source:
                    painter.setPen(QPen(theme.TEXT, 2))
                    painter.drawRect(box.adjusted(-1, -4, 1, 4))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for at, fall in sorted(marks, key=lambda pair: bool(pair[1].severe)):
                draw_diamond(painter, at, 4.5, filled=bool(fall.severe))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._viewer.desk.go_to(self._entry_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (entry := self._entry_at(QPointF(event.pos()))):
            zone, verdict = self._viewer.zone, self._verdict(entry)
            falls = [f"◆ {fall.text(zone)}" for at, fall in self.marks() if abs(at.x() - event.x()) <= 6]
            lines = falls[:8] or [clock_text(entry.time, zone), verdict.label if verdict else tr("No verdict yet")]
            QToolTip.showText(event.globalPos(), tip("\n".join(lines)), self)
            return True
        return super().event(event)

    def _entry_at(self, at: QPointF) -> Entry | None:
        nearest = min(self.boxes(), key=lambda pair: abs(pair[0].center().x() - at.x()), default=None)
        return nearest[1] if nearest else None
