"""Drawing lines in kilometres, and labels and rings at their places."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from hailscope.base.arrays import Floats
from hailscope.ui import theme
from hailscope.ui.paint.room import Box, Room, nearest_in
from hailscope.ui.paint.stamps import SHADE, Stamp, draw_ring, ring_stamp, text_stamp
from hailscope.viewer.raster import Viewport

Pixel = tuple[float, float]


class Label(NamedTuple):
    """One that has been given its place."""

    at: Pixel
    corner: tuple[int, int]
    stamp: Stamp
    colour: QColor

    @property
    def box(self) -> Box:
        return (*self.corner, self.stamp.width, self.stamp.height)


class Canvas:
    """Labels are placed in order of importance: one that finds no free place is left out."""

    def __init__(self, painter: QPainter, viewport: Viewport) -> None:
        self.painter, self.viewport = painter, viewport
        self.pixel_ratio = painter.device().devicePixelRatioF()
        self.room = Room(viewport.width, viewport.height)

    def point(self, x_km: float, y_km: float) -> Pixel:
        return self.viewport.to_pixel(float(x_km), float(y_km))

    def reserve(self, at: Pixel, radius: float) -> None:
        """Keep labels off a symbol."""
        self.room.take(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius)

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

    def ring(self, at: Pixel, radius: float, colour: QColor, width: float = 1.5) -> None:
        if radius > 24:
            draw_ring(self.painter, QPointF(*at), radius, colour, width)
        elif -30 < at[0] < self.viewport.width + 30 and -30 < at[1] < self.viewport.height + 30:
            stamp = ring_stamp(round(radius, 1), colour.rgba(), width, self.pixel_ratio)
            self.painter.drawImage(round(at[0] - stamp.width / 2), round(at[1] - stamp.height / 2), stamp.image)

    def text(self, text: str, colour: QColor, pixels: int = 12, *, bold: bool = False, ground: QColor = SHADE) -> Stamp:
        return text_stamp(text, colour.rgba(), ground.rgba(), pixels, bold, self.pixel_ratio)

    def place(
        self, at: Pixel, stamp: Stamp, colour: QColor, gaps: Iterable[float], *, insist: bool = False
    ) -> Label | None:
        """``colour`` is that of the line to a label that has to go far from its point."""
        if not self.room.holds(*at):
            return None
        corner = self.room.place(*at, stamp.width, stamp.height, gaps, insist=insist)
        return corner and Label(at, corner, stamp, colour)

    def draw(self, label: Label) -> None:
        nearest = nearest_in(label.box, *label.at)
        if math.dist(label.at, nearest) > 13:
            for pen in (QPen(SHADE, 3), QPen(label.colour, 1)):
                self.painter.setPen(pen)
                self.painter.drawLine(QLineF(*label.at, *nearest))
        self.painter.drawImage(*label.corner, label.stamp.image)

    def label(
        self,
        at: Pixel,
        stamp: Stamp,
        colour: QColor = theme.TEXT,
        gaps: Iterable[float] = (7,),
        *,
        insist: bool = False,
    ) -> Label | None:
        """Place it and draw it."""
        if label := self.place(at, stamp, colour, gaps, insist=insist):
            self.draw(label)
        return label

    def write(self, box: QRectF, text: str, colour: QColor, font: QFont) -> None:
        self.painter.setFont(font)
        self.painter.setPen(colour)
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
