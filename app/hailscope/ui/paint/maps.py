"""The map's lines under the symbols, and its names in the room that they leave."""

import math
import struct
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from hailscope.maps.lines import Lines
from hailscope.maps.place import CITY, Place
from hailscope.maps.site_map import Box
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas, text_size
from hailscope.viewer.scene import Scene


class Stroke(NamedTuple):
    colour: QColor
    shadow: bool = False
    """A dark line beside it, for where it crosses bright echo."""
    coarsest_km_per_pixel: float = math.inf
    layer: str = "boundaries"


# Greys and muted tints: every strong colour is some palette's echo.
STROKES = {
    "county": Stroke(QColor("#565e6b"), coarsest_km_per_pixel=0.45),
    "prefecture": Stroke(QColor("#737d8c"), coarsest_km_per_pixel=1.8),
    "lake": Stroke(QColor("#4d6f8c")),
    "coast": Stroke(QColor("#86a5bf"), shadow=True),
    "province": Stroke(QColor("#a9a79f"), shadow=True),
    "border": Stroke(QColor("#a9b4c2"), shadow=True),
    "own": Stroke(QColor("#dcb584"), shadow=True, layer="own"),
}
TOWNS_APART_PIXELS, OWN_APART_PIXELS = 85, 45
PIXELS_A_LABEL = 140 * 140
"""A pane has at most one town's name, and one of the office's, for each this many of its pixels."""
PROVINCE_NAMES_KM_PER_PIXEL = 0.8

_CITY, _TOWN, _PROVINCE, _OWN = "#e2e6ec", "#b9c1cc", "#a9a79f", "#f0cd9c"
_SHADOW = QColor(14, 16, 20)
_ELEMENT = np.dtype([("kind", ">i4"), ("point", ">f8", 2)])
_paths: WeakKeyDictionary[Lines, QPainterPath] = WeakKeyDictionary()


def draw_map(canvas: Canvas, scene: Scene) -> None:
    if scene.map is None:
        return
    painter, km_per_pixel, box = canvas.painter, canvas.viewport.km_per_pixel, _box(canvas)
    origin = canvas.point(0, 0)
    for kind, stroke in STROKES.items():
        if not scene.shows(stroke.layer) or km_per_pixel > stroke.coarsest_km_per_pixel:
            continue
        paths = [_path(lines) for lines in scene.map.lines_within(kind, box, km_per_pixel)]
        for colour, shift in ((_SHADOW, 1), (stroke.colour, 0))[not stroke.shadow :]:
            painter.save()
            painter.translate(origin.x() + shift, origin.y() + shift)
            painter.scale(1 / km_per_pixel, -1 / km_per_pixel)
            pen = QPen(colour, 0)
            for path in paths:
                painter.strokePath(path, pen)
            painter.restore()


def label_map(canvas: Canvas, scene: Scene) -> None:
    if scene.map is None:
        return
    box, viewport = _box(canvas), canvas.viewport
    if marked := scene.map.marked:
        at = canvas.point(marked.x_km, marked.y_km)
        canvas.ring(at, 7, theme.ACCENT, 2)
        canvas.label(at, marked.label, theme.ACCENT, font=theme.font(13, bold=True), gaps=(11, 30, 50), insist=True)
    most = max(viewport.width * viewport.height // PIXELS_A_LABEL, 4)
    for layer, labels, pixels in (
        ("own", scene.map.own_places, OWN_APART_PIXELS),
        ("towns", scene.map.towns, TOWNS_APART_PIXELS),
    ):
        for place in labels.within(box, pixels * viewport.km_per_pixel)[:most] if scene.shows(layer) else ():
            if place != marked:
                _name(canvas, place, _OWN if place.own else _CITY if place.rank == CITY else _TOWN)
    if scene.shows("towns") and viewport.km_per_pixel >= PROVINCE_NAMES_KM_PER_PIXEL:
        for place in scene.map.provinces:
            if place != marked:
                _name(canvas, place, _PROVINCE)


def _name(canvas: Canvas, place: Place, colour: str) -> None:
    """A town has a dot. The name of an area has none, since its point is nowhere in particular."""
    at, painter = canvas.point(place.x_km, place.y_km), canvas.painter
    dot = QRectF(round(at.x()) - 2, round(at.y()) - 2, 5, 5)
    if not canvas.bounds.contains(dot) or any(map(dot.intersects, canvas.taken)):
        return
    image = _lettering(place.label, colour, 14 if colour == _PROVINCE else 12, painter.device().devicePixelRatioF())
    size = image.deviceIndependentSize()
    # An area's name is tried first with its middle on the point.
    box = canvas.place(at - QPointF(size.width() / 2, 0), size, (0,)) if place.area else canvas.place(at, size, (3,))
    if box is None:
        return
    painter.drawImage(box.topLeft(), image)
    if not place.area:
        painter.fillRect(dot, _SHADOW)
        painter.fillRect(dot.adjusted(1, 1, -1, -1), QColor(colour))
        canvas.taken.append(dot)


@lru_cache(maxsize=1000)
def _lettering(text: str, colour: str, pixels: int, pixel_ratio: float) -> QImage:
    """A dark edge round each letter hides far less echo than a box would."""
    font = theme.font(pixels)
    size = text_size(text, font)
    image = QImage((size * pixel_ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setFont(font)
        edge = [(across, down, _SHADOW) for across in (-1, 0, 1) for down in (-1, 0, 1) if across or down]
        for across, down, ink in (*edge, (0, 0, QColor(colour))):
            painter.setPen(ink)
            painter.drawText(QRectF(QPointF(across, down), size), Qt.AlignmentFlag.AlignCenter, text)
    return image


def _path(lines: Lines) -> QPainterPath:
    """Read from Qt's serialised form, which takes no call for each point."""
    if (path := _paths.get(lines)) is None:
        elements = np.empty(len(lines), _ELEMENT)
        elements["kind"], elements["point"] = ~lines.first, lines.points
        data = QByteArray(struct.pack(">i", len(lines)) + elements.tobytes() + struct.pack(">ii", 0, 0))
        path = _paths[lines] = QPainterPath()
        QDataStream(data) >> path
    return path


def _box(canvas: Canvas) -> Box:
    viewport = canvas.viewport
    return (*viewport.to_km(0, viewport.height), *viewport.to_km(viewport.width, 0))
