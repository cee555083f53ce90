"""The colour bar. Every step has the same height, so that each can be clicked."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from hailscope.base.i18n import tr
from hailscope.radar.coding import Gate
from hailscope.ui import theme
from hailscope.ui.paint.canvas import hatching
from hailscope.viewer.frame import Frame
from hailscope.viewer.palettes import OPEN_END, Palette

WIDTH = 52
_SWATCH = 14
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def step_boxes(area: QRectF, palette: Palette) -> list[QRectF]:
    """From the weakest step, at the bottom, upward."""
    height = min((area.height() - 64) / len(palette.bounds), 130 if len(palette.bounds) < 5 else 34)
    bottom = area.top() + 24 + height * len(palette.bounds)
    return [QRectF(area.left(), bottom - height * (k + 1), area.width(), height) for k in range(len(palette.bounds))]


def draw_colour_bar(painter: QPainter, area: QRectF, frame: Frame) -> None:
    palette, data = frame.palette, frame.picture.field or frame.picture.section
    if palette is None or data is None:
        return
    painter.setFont(theme.font(11))
    painter.setPen(theme.TEXT)
    painter.drawText(
        QRectF(area.left(), area.top(), area.width(), 18), Qt.AlignmentFlag.AlignCenter, frame.picture.product.unit
    )
    boxes = step_boxes(area, palette)
    every = math.ceil(13 / max(boxes[0].height(), 0.1))
    uppers = (*palette.bounds[1:], math.inf)
    for index, (box, bound, upper, colour) in enumerate(
        zip(boxes, palette.bounds, uppers, palette.colours, strict=True)
    ):
        hidden = frame.filtered_at is not None and upper <= frame.filtered_at
        painter.fillRect(
            QRectF(box.left() + 4, box.top(), _SWATCH, box.height() + 0.5), QColor(*colour, 45 if hidden else 255)
        )
        if classes := frame.picture.product.classes:
            _write_upward(painter, box, tr(classes[index]))
        elif bound != OPEN_END and index % every == 0:
            painter.setPen(theme.ACCENT if bound == frame.filtered_at else theme.FAINT if hidden else theme.TEXT)
            painter.drawText(QRectF(box.left() + _SWATCH + 7, box.bottom() - 8, 40, 16), _LEFT, f"{bound:.3g}")

    keys = [(hatching(), tr("N/O"))]
    if (data.coding.states == Gate.FOLDED).any() and frame.picture.field:
        keys.append((QBrush(QColor(*palette.folded)), tr("RF")))
    painter.setFont(theme.font(10))
    for index, (brush, text) in enumerate(keys):
        swatch = QRectF(area.left() + 4, boxes[0].bottom() + 10 + 15 * index, _SWATCH, 12)
        painter.setBrush(brush)
        painter.setPen(QPen(theme.LINE, 0))
        painter.drawRect(swatch)
        painter.setPen(theme.FAINT)
        painter.drawText(QRectF(swatch.right() + 3, swatch.top() - 2, 40, 16), _LEFT, text)


def _write_upward(painter: QPainter, box: QRectF, text: str) -> None:
    painter.save()
    painter.translate(box.left() + _SWATCH + 6, box.bottom())
    painter.rotate(-90)
    painter.drawText(QRectF(0, 0, box.height(), 20), Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()
