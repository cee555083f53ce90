"""The strip of a case's volumes, coloured by each one's worst verdict. Gaps in time are gaps in the strip."""

from datetime import timedelta

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.case.timeline import Entry
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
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
        if changes & {Change.TIMELINE, Change.VOLUME}:
            self.update()

    def boxes(self) -> list[tuple[QRectF, Entry]]:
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
        width = min((self.width() - 4) / (place + 1), 40) if places else 0
        boxes = (QRectF(2 + each * width, 6, max(width - (width > 4), 1), self.height() - 12) for each in places)
        return list(zip(boxes, timeline.entries, strict=True))

    def paintEvent(self, event: QPaintEvent) -> None:
        boxes, current = self.boxes(), self._viewer.desk.entry
        with QPainter(self) as painter:
            if boxes:
                painter.setPen(QPen(theme.FAINT, 1, Qt.PenStyle.DotLine))
                painter.drawLine(boxes[0][0].center(), boxes[-1][0].center())
            # The most urgent are drawn last, so that they show even when volumes outnumber pixels.
            for box, entry in sorted(boxes, key=lambda pair: -(pair[1].verdict or Verdict.BELOW).rank):
                tall = box.adjusted(0, -3, 0, 3) if entry.verdict is Verdict.SEVERE else box
                painter.fillRect(tall, _QUIET.get(entry.verdict, theme.VERDICT_COLOURS[entry.verdict]))
            for box, entry in boxes:
                if current and entry.source == current.source:
                    painter.setPen(QPen(theme.TEXT, 2))
                    painter.drawRect(box.adjusted(-1, -4, 1, 4))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._viewer.desk.go_to(self._entry_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (entry := self._entry_at(QPointF(event.pos()))):
            verdict = entry.verdict.label if entry.verdict else tr("No verdict yet")
            QToolTip.showText(event.globalPos(), tip(f"{clock_text(entry.time, self._viewer.zone)}\n{verdict}"), self)
            return True
        return super().event(event)

    def _entry_at(self, at: QPointF) -> Entry | None:
        nearest = min(self.boxes(), key=lambda pair: abs(pair[0].center().x() - at.x()), default=None)
        return nearest[1] if nearest else None
