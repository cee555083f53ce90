"""The map's lines under the symbols, and its names in the room that they leave."""

import math
import struct
from functools import cache, lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from hailscope.maps.lines import Lines
from hailscope.maps.place import CITY, Place
from hailscope.maps.site_map import Box
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas, blank_image, text_size
from hailscope.viewer.scene import Scene


class Stroke(NamedTuple):
    colour: QColor
    shown_below: float = math.inf
    """In km a pixel."""
    shadowed_below: float = math.inf
    """A dark line beside it keeps it seen over bright echo. In a wide view, minor lines would hide too much so."""
    layer: str = "boundaries"


# Greys and muted tints: every strong colour is some palette's echo.
STROKES = {
    "county": Stroke(QColor("#666f7d"), 0.5, 0.3),
    "prefecture": Stroke(QColor("#8892a1"), 1.8, 0.6),
    "lake": Stroke(QColor("#4d6f8c"), shadowed_below=0),
    "coast": Stroke(QColor("#8fb0cc")),
    "province": Stroke(QColor("#bdb9ab")),
    "border": Stroke(QColor("#b3bdca")),
    "own": Stroke(QColor("#dcb584"), layer="own"),
}
TOWNS_APART_PIXELS, OWN_APART_PIXELS = 85, 45
PIXELS_A_LABEL = 160 * 160
"""A pane has at most one town's name, and one of the office's, for each this many of its pixels."""
PROVINCE_NAMES_KM_PER_PIXEL = 0.8

_CITY, _TOWN, _PROVINCE, _OWN = "#f4f6f9", "#d3d9e1", "#bdb9ab", "#f0cd9c"
_SHADOW = QColor(14, 16, 20)
_ELEMENT = np.dtype([("kind", ">i4"), ("point", ">f8", 2)])
_paths: WeakKeyDictionary[Lines, QPainterPath] = WeakKeyDictionary()


def draw_map(canvas: Canvas, scene: Scene) -> None:
    if scene.map is None:
        return
    painter, km_per_pixel, box = canvas.painter, canvas.viewport.km_per_pixel, _box(canvas)
    origin = canvas.point(0, 0)
    if marked := scene.map.marked:
        # Its ring is drawn last, and must find no label there.
        canvas.taken.append(QRectF(-9, -9, 18, 18).translated(canvas.point(marked.x_km, marked.y_km)))
    for kind, stroke in STROKES.items():
        if not scene.shows(stroke.layer) or km_per_pixel > stroke.shown_below:
            continue
        paths = [_path(lines) for lines in scene.map.lines_within(kind, box, km_per_pixel)]
        for colour, shift in ((_SHADOW, 1), (stroke.colour, 0))[km_per_pixel > stroke.shadowed_below :]:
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
        canvas.label(at, marked.label, theme.ACCENT, font=theme.font(13, bold=True), gaps=(13, 30, 50), insist=True)
    names = []
    most = max(viewport.width * viewport.height // PIXELS_A_LABEL, 4)
    for layer, labels, pixels in (
        ("own", scene.map.own_places, OWN_APART_PIXELS),
        ("towns", scene.map.towns, TOWNS_APART_PIXELS),
    ):
        if scene.shows(layer):
            chosen = labels.within(box, pixels * viewport.km_per_pixel)[:most]
            names += [(place, _OWN if place.own else _CITY if place.rank == CITY else _TOWN) for place in chosen]
    if scene.shows("towns") and viewport.km_per_pixel >= PROVINCE_NAMES_KM_PER_PIXEL:
        names += [(place, _PROVINCE) for place in scene.map.provinces]
    pixel_ratio = canvas.painter.device().devicePixelRatioF()
    for place, colour in names:
        if marked is None or place != marked:
            _name(
                canvas, place, colour, _lettering(place.label, colour, 14 if colour == _PROVINCE else 12, pixel_ratio)
            )


def _name(canvas: Canvas, place: Place, colour: str, image: QImage) -> None:
    """A town has a dot. An area has none, since its point is nowhere in particular."""
    x, y = map(round, canvas.viewport.to_pixel(float(place.x_km), float(place.y_km)))
    size, painter, viewport = image.deviceIndependentSize(), canvas.painter, canvas.viewport
    width, height = int(size.width()), int(size.height())
    left, top = x - width // 2 if place.area else x + 3, y - height // 2
    whole = min(left, x - 2), top, left + width - min(left, x - 2), height
    inside = whole[0] >= 0 and top >= 0 and left + width <= viewport.width and top + height <= viewport.height
    if inside and not canvas.taken.covers(*whole):
        canvas.taken.append(QRectF(*whole))
    else:
        dot = QRectF(x - 2, y - 2, 5, 5)
        covered = not canvas.bounds.contains(dot) or canvas.taken.covers(x - 2, y - 2, 5, 5)
        if covered or (spot := canvas.place(QPointF(x, y), size, (3,))) is None:
            return
        canvas.taken.append(dot)
        left, top = int(spot.left()), int(spot.top())
    painter.drawImage(left, top, image)
    if not place.area:
        painter.drawImage(x - 2, y - 2, _dot(colour))


@cache
def _dot(colour: str) -> QImage:
    image = QImage(5, 5, QImage.Format.Format_RGB32)
    image.fill(_SHADOW)
    with QPainter(image) as painter:
        painter.fillRect(1, 1, 3, 3, QColor(colour))
    return image


@lru_cache(maxsize=1000)
def _lettering(text: str, colour: str, pixels: int, pixel_ratio: float) -> QImage:
    """A dark edge round each letter, on a veil through which the echo still shows."""
    font = theme.font(pixels)
    size = text_size(text, font)
    image = blank_image(size, pixel_ratio, QColor(0, 0, 0, 90))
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
