"""Drawing in kilometres, and placing labels so that none covers another."""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from hailscope.base.arrays import Floats, Integers
from hailscope.ui import theme
from hailscope.viewer.raster import Viewport

SHADE = QColor(0, 0, 0, 205)


class Canvas:
    """Labels are placed in order of importance: one that finds no free place is left out."""

    def __init__(self, painter: QPainter, viewport: Viewport) -> None:
        self.painter = painter
        self.viewport = viewport
        self.bounds = QRectF(0, 0, viewport.width, viewport.height)
        self.taken: list[QRectF] = []

    def point(self, x_km: float, y_km: float) -> QPointF:
        column, row = self.viewport.to_pixel(x_km, y_km)
        return QPointF(float(column), float(row))

    def lines(self, segments_km: Floats, colour: QColor, width: float = 1.0, *, dashed: bool = False) -> None:
        """Rows of x1, y1, x2, y2, over a dark edge so that they show on any echo."""
        x, y = self.viewport.to_pixel(segments_km[:, ::2], segments_km[:, 1::2])
        seen = (
            (x.max(1) >= 0) & (x.min(1) <= self.viewport.width) & (y.max(1) >= 0) & (y.min(1) <= self.viewport.height)
        )
        lines = [QLineF(*ends) for ends in np.column_stack([x[:, 0], y[:, 0], x[:, 1], y[:, 1]])[seen].tolist()]
        # Wide pens are many times slower, and the outline of a whole rain area has tens of thousands of edges.
        pens = [QPen(colour, 0)] if len(lines) > 1500 else [QPen(SHADE, width + 2), QPen(colour, width)]
        pens[-1].setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        for pen in pens if lines else ():
            self.painter.setPen(pen)
            self.painter.drawLines(lines)

    def place(self, at: QPointF, size: QSizeF, gaps: Iterable[float] = (7,), *, insist: bool = False) -> QRectF | None:
        """A free spot beside a point, at the nearest gap that has one. With ``insist``, failing that, any spot."""
        inside = [box for box in _spots(at, size, gaps) if self.bounds.contains(box)]
        free = [box for box in inside if not any(map(box.intersects, self.taken))]
        # A spot whose leader line would cross another label is the second choice.
        others = [box for box in self.taken if not box.contains(at)]
        clear = (box for box in free if not _crosses(QLineF(at, _nearest(box, at)), others))
        box = next(clear, free[0] if free else inside[0] if insist and inside else None)
        if box is not None:
            self.taken.append(box.adjusted(-1, -1, 1, 1))
        return box

    def label(
        self,
        at: QPointF,
        text: str,
        colour: QColor = theme.TEXT,
        *,
        font: QFont | None = None,
        gaps: Iterable[float] = (7,),
        ground: QColor = SHADE,
        insist: bool = False,
    ) -> QRectF | None:
        font = font or theme.font()
        box = self.place(at, text_size(text, font), gaps, insist=insist) if self.bounds.contains(at) else None
        if box is not None:
            self.lead(at, box, colour)
            self.painter.fillRect(box, ground)
            self.write(box, text, colour, font)
        return box

    def lead(self, at: QPointF, box: QRectF, colour: QColor) -> None:
        """A line to a label that had to go far from its point."""
        nearest = _nearest(box, at)
        if QLineF(at, nearest).length() > 13:
            for pen in (QPen(SHADE, 3), QPen(colour, 1)):
                self.painter.setPen(pen)
                self.painter.drawLine(at, nearest)

    def write(self, box: QRectF, text: str, colour: QColor, font: QFont) -> None:
        self.painter.setFont(font)
        self.painter.setPen(colour)
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def ring(self, at: QPointF, radius: float, colour: QColor, width: float = 1.5) -> None:
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        for pen in (QPen(SHADE, width + 2), QPen(colour, width)):
            self.painter.setPen(pen)
            self.painter.drawEllipse(at, radius, radius)


def text_size(text: str, font: QFont) -> QSizeF:
    metrics = QFontMetricsF(font)
    return QSizeF(metrics.horizontalAdvance(text) + 6, metrics.height() + 1)


def image_of(pixels: Integers) -> QImage:
    """It shares the array's memory."""
    height, width = pixels.shape
    return QImage(pixels.data, width, height, pixels.strides[0], QImage.Format.Format_ARGB32_Premultiplied)


@cache
def hatching() -> QBrush:
    """What shows through wherever nothing was observed."""
    rows, columns = np.indices((64, 64))
    tile = np.where((rows + columns) % 8 == 0, 0xFF3A4250, 0xFF1A1E26).astype(np.uint32)
    return QBrush(image_of(tile).copy())


def _nearest(box: QRectF, at: QPointF) -> QPointF:
    return QPointF(min(max(at.x(), box.left()), box.right()), min(max(at.y(), box.top()), box.bottom()))


def _crosses(line: QLineF, boxes: list[QRectF]) -> bool:
    steps = int(line.length() // 10)
    return any(
        any(box.contains(point) for box in boxes) for point in (line.pointAt((k + 0.5) / steps) for k in range(steps))
    )


def _spots(at: QPointF, size: QSizeF, gaps: Iterable[float]) -> Iterator[QRectF]:
    for gap in gaps:
        for across, down in ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1)):
            reach = gap * (0.7 if across and down else 1)
            x = at.x() + across * (reach + size.width() / 2) - size.width() / 2
            y = at.y() + down * (reach + size.height() / 2) - size.height() / 2
            yield QRectF(QPointF(round(x), round(y)), size)
