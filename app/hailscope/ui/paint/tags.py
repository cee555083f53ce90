"""A cell's tag: its name, then its hail triangle, then its size."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from hailscope.hail.symbols import Triangle
from hailscope.ui import theme
from hailscope.ui.paint.stamps import Stamp, text_size


def tag(
    name: str, symbol: Triangle | None, size: str, colours: Iterable[QColor], pixel_ratio: float, *, bold: bool = False
) -> Stamp:
    """The colours are those of the text, the ground and the triangle."""
    return _tag(name, symbol, size, tuple(map(QColor.rgba, colours)), bold, pixel_ratio)


@lru_cache(maxsize=2000)
def _tag(
    name: str, symbol: Triangle | None, size: str, colours: tuple[int, ...], bold: bool, pixel_ratio: float
) -> Stamp:
    font, (ink, ground, symbol_ink) = theme.font(12, bold=bold), map(QColor.fromRgba, colours)
    (left, line), size_width = text_size(name, font), text_size(size, font)[0] if size else 0
    wide, high = (0, 0) if symbol is None else (16, 18) if symbol.large else (9, 11)
    stamp = Stamp.blank(left + wide + (size_width or 2 * bool(wide)), max(line, high + 3), pixel_ratio, ground)
    with stamp.painting() as painter:
        painter.setFont(font)
        painter.setPen(ink)
        for text, start, width in ((name, 0, left), (size, left + wide, size_width)):
            painter.drawText(QRectF(start, 0, width, stamp.height), Qt.AlignmentFlag.AlignCenter, text)
        if symbol:
            base = (stamp.height + high) / 2
            painter.setPen(QPen(symbol_ink, 1.4))
            painter.setBrush(symbol_ink if symbol.filled else Qt.BrushStyle.NoBrush)
            painter.drawPolygon(
                QPolygonF([QPointF(left, base), QPointF(left + wide, base), QPointF(left + wide / 2, base - high)])
            )
    return stamp
