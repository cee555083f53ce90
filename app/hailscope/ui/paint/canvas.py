"""Drawing in kilometres, and placing labels so that none covers another."""

import math
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from hailscope.base.arrays import Floats, Integers
from hailscope.ui import theme
from hailscope.viewer.raster import Viewport

SHADE = QColor(0, 0, 0, 205)


class Taken:
    """The room that labels and symbols have used, as a bit for each square of 2 × 2 pixels."""

    def __init__(self, height: int) -> None:
        self._rows = [0] * (height // 2 + 1)

    def copy(self) -> "Taken":
        other = Taken(0)
        other._rows = self._rows.copy()
        return other

    def append(self, box: QRectF) -> None:
        rows, bits = self._squares(box.x(), box.y(), box.width(), box.height())
        self._rows[rows] = [row | bits for row in self._rows[rows]]

    def covers(self, x: float, y: float, width: float = 1, height: float = 1) -> bool:
        rows, bits = self._squares(x, y, width, height)
        return any(map(bits.__and__, self._rows[rows]))

    @staticmethod
    def _squares(x: float, y: float, width: float, height: float) -> tuple[slice, int]:
        # Something far off the canvas must not make an enormous number.
        if not -width < x < 20_000:
            return slice(0), 0
        left, right = max(int(x), 0) // 2, int(x + width + 1) // 2
        return slice(max(int(y), 0) // 2, max(int(y + height + 1), 0) // 2), (1 << right) - (1 << left)


class Canvas:
    """Labels are placed in order of importance: one that finds no free place is left out."""

    def __init__(self, painter: QPainter, viewport: Viewport) -> None:
        self.painter = painter
        self.viewport = viewport
        self.bounds = QRectF(0, 0, viewport.width, viewport.height)
        self.taken = Taken(viewport.height)

    def point(self, x_km: float, y_km: float) -> QPointF:
        return QPointF(*self.viewport.to_pixel(float(x_km), float(y_km)))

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
        width, height, x0, y0 = size.width(), size.height(), at.x(), at.y()
        chosen = crossing = crowded = None
        for x, y in _spots(x0, y0, width, height, gaps):
            if not (0 <= x <= self.viewport.width - width and 0 <= y <= self.viewport.height - height):
                continue
            if self.taken.covers(x, y, width, height):
                crowded = crowded or (x, y)
            elif self._crosses(x0, y0, min(max(x0, x), x + width), min(max(y0, y), y + height)):
                crossing = crossing or (x, y)
            else:
                chosen = x, y
                break
        corner = chosen or crossing or (crowded if insist else None)
        if corner is None:
            return None
        box = QRectF(*corner, width, height)
        self.taken.append(box.adjusted(-1, -1, 1, 1))
        return box

    def _crosses(self, x1: float, y1: float, x2: float, y2: float) -> bool:
        """Whether a leader line would run over another label, once clear of its own point's symbol."""
        length = math.hypot(x2 - x1, y2 - y1)
        shares = (pixels / length for pixels in range(16, int(length), 8))
        return any(self.taken.covers(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share) for share in shares)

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
        if radius > 24:
            _draw_ring(self.painter, at, radius, colour, width)
            return
        stamp = _ring_stamp(round(radius, 1), colour.rgba(), width, self.painter.device().devicePixelRatioF())
        half = stamp.deviceIndependentSize().width() / 2
        self.painter.drawImage(round(at.x() - half), round(at.y() - half), stamp)


def _draw_ring(painter: QPainter, at: QPointF, radius: float, colour: QColor, width: float) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for pen in (QPen(SHADE, width + 2), QPen(colour, width)):
        painter.setPen(pen)
        painter.drawEllipse(at, radius, radius)


@lru_cache(maxsize=64)
def _ring_stamp(radius: float, rgba: int, width: float, pixel_ratio: float) -> QImage:
    """Smoothing a small circle takes twenty times as long as copying one."""
    half = math.ceil(radius + width / 2 + 2)
    stamp = blank_image(QSizeF(2 * half, 2 * half), pixel_ratio, QColor(0, 0, 0, 0))
    with QPainter(stamp) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _draw_ring(painter, QPointF(half, half), radius, QColor.fromRgba(rgba), width)
    return stamp


@lru_cache(maxsize=2000)
def text_size(text: str, font: QFont) -> QSizeF:
    metrics = QFontMetricsF(font)
    return QSizeF(math.ceil(metrics.horizontalAdvance(text)) + 6, math.ceil(metrics.height()) + 1)


def blank_image(size: QSizeF, pixel_ratio: float, ground: QColor) -> QImage:
    image = QImage((size * pixel_ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(ground)
    return image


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


def _spots(x: float, y: float, width: float, height: float, gaps: Iterable[float]) -> Iterator[tuple[int, int]]:
    """The top left corners of the places round a point, best first."""
    for gap in gaps:
        for across, down in ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1)):
            reach = gap * (0.7 if across and down else 1)
            yield (
                round(x + across * reach + (across - 1) * width / 2),
                round(y + down * reach + (down - 1) * height / 2),
            )
