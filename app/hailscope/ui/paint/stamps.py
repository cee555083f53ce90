"""Small images that are drawn once and then copied, which is many times as fast as lettering or smoothing afresh."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from hailscope.base.arrays import Integers
from hailscope.ui import theme

SHADE = QColor(0, 0, 0, 205)
CLEAR = QColor(0, 0, 0, 0)


class Stamp(NamedTuple):
    image: QImage
    width: int
    height: int
    """In the pixels of the picture, of which a dense screen has several to one."""

    @staticmethod
    def blank(width: int, height: int, pixel_ratio: float, ground: QColor = CLEAR) -> "Stamp":
        image = QImage((QSizeF(width, height) * pixel_ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(pixel_ratio)
        image.fill(ground)
        return Stamp(image, width, height)

    @contextmanager
    def painting(self) -> Iterator[QPainter]:
        with QPainter(self.image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            yield painter


def text_size(text: str, font: QFont) -> tuple[int, int]:
    metrics = QFontMetricsF(font)
    return math.ceil(metrics.horizontalAdvance(text)) + 6, math.ceil(metrics.height()) + 1


@lru_cache(maxsize=500)
def text_stamp(text: str, ink_rgba: int, ground_rgba: int, pixels: int, bold: bool, pixel_ratio: float) -> Stamp:
    font = theme.font(pixels, bold=bold)
    stamp = Stamp.blank(*text_size(text, font), pixel_ratio, QColor.fromRgba(ground_rgba))
    with stamp.painting() as painter:
        painter.setFont(font)
        painter.setPen(QColor.fromRgba(ink_rgba))
        painter.drawText(QRectF(0, 0, stamp.width, stamp.height), Qt.AlignmentFlag.AlignCenter, text)
    return stamp


def draw_ring(painter: QPainter, at: QPointF, radius: float, colour: QColor, width: float) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for pen in (QPen(SHADE, width + 2), QPen(colour, width)):
        painter.setPen(pen)
        painter.drawEllipse(at, radius, radius)


@lru_cache(maxsize=64)
def ring_stamp(radius: float, rgba: int, width: float, pixel_ratio: float) -> Stamp:
    half = math.ceil(radius + width / 2 + 2)
    stamp = Stamp.blank(2 * half, 2 * half, pixel_ratio)
    with stamp.painting() as painter:
        draw_ring(painter, QPointF(half, half), radius, QColor.fromRgba(rgba), width)
    return stamp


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
