"""The colour bar. Every step has the same height, so that each can be clicked."""

import math
from functools import lru_cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from hailscope.base.i18n import current_language, tr
from hailscope.radar.coding import Gate
from hailscope.ui import theme
from hailscope.ui.paint.stamps import Stamp, hatching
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
    picture = frame.picture
    if frame.palette is None:
        painter.fillRect(area, theme.PANEL)
        return
    folds = picture.field is not None and bool((picture.field.coding.states == Gate.FOLDED).any())
    look = int(area.height()), painter.device().devicePixelRatioF(), current_language()
    stamp = _stamp(frame.palette, picture.product.unit, picture.product.classes, frame.filtered_at, folds, look)
    painter.drawImage(area.topLeft(), stamp.image)


@lru_cache(maxsize=8)
def _stamp(
    palette: Palette,
    unit: str,
    classes: tuple[str, ...],
    filtered_at: float | None,
    folds: bool,
    look: tuple[int, float, str],
) -> Stamp:
    """``look`` is the height, the pixel ratio and the language."""
    stamp = Stamp.blank(WIDTH, max(look[0], 1), look[1], theme.PANEL)
    with QPainter(stamp.image) as painter:
        painter.setFont(theme.font(11))
        painter.setPen(theme.TEXT)
        painter.drawText(QRectF(0, 0, WIDTH, 18), Qt.AlignmentFlag.AlignCenter, unit)
        boxes = step_boxes(QRectF(0, 0, WIDTH, stamp.height), palette)
        _draw_steps(painter, boxes, palette, classes, filtered_at)
        keys = [(hatching(), tr("N/O")), *[(QBrush(QColor(*palette.folded)), tr("RF"))] * folds]
        _draw_keys(painter, boxes[0].bottom() + 10, keys)
    return stamp


def _draw_steps(
    painter: QPainter, boxes: list[QRectF], palette: Palette, classes: tuple[str, ...], filtered_at: float | None
) -> None:
    every = math.ceil(13 / max(boxes[0].height(), 0.1))
    uppers = (*palette.bounds[1:], math.inf)
    for index, (box, bound, upper, colour) in enumerate(
        zip(boxes, palette.bounds, uppers, palette.colours, strict=True)
    ):
        hidden = filtered_at is not None and upper <= filtered_at
        painter.fillRect(
            QRectF(box.left() + 4, box.top(), _SWATCH, box.height() + 0.5), QColor(*colour, 45 if hidden else 255)
        )
        if classes:
            _write_upward(painter, box, tr(classes[index]))
        elif bound != OPEN_END and index % every == 0:
            painter.setPen(theme.ACCENT if bound == filtered_at else theme.FAINT if hidden else theme.TEXT)
            painter.drawText(QRectF(box.left() + _SWATCH + 7, box.bottom() - 8, 40, 16), _LEFT, f"{bound:.3g}")


def _draw_keys(painter: QPainter, top: float, keys: list[tuple[QBrush, str]]) -> None:
    painter.setFont(theme.font(10))
    for index, (brush, text) in enumerate(keys):
        swatch = QRectF(4, top + 15 * index, _SWATCH, 12)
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
