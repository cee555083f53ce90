"""The map's lines under the symbols, and its names in the room that they leave."""

import math
import struct
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from hailscope.base.arrays import Floats
from hailscope.maps.lines import Lines
from hailscope.maps.place import CITY, Place
from hailscope.maps.site_map import Box
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas, text_size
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
        canvas.label(at, marked.label, theme.ACCENT, font=theme.font(13, bold=True), gaps=(11, 30, 50), insist=True)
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
    taken = np.array([each.getCoords() for each in canvas.taken]).reshape(-1, 4)
    for place, colour in names:
        if place != marked and (used := _name(canvas, place, colour, taken)):
            canvas.taken.append(used)
            taken = np.append(taken, [used.getCoords()], axis=0)


def _name(canvas: Canvas, place: Place, colour: str, taken: Floats) -> QRectF | None:
    """Gives the room that it took. A town has a dot; an area has none, since its point is nowhere in particular."""
    at, painter = canvas.point(place.x_km, place.y_km), canvas.painter
    dot = QRectF(round(at.x()) - 2, round(at.y()) - 2, 5, 5)
    if not canvas.bounds.contains(dot):
        return None
    image = _lettering(place.label, colour, 14 if colour == _PROVINCE else 12, painter.device().devicePixelRatioF())
    size = image.deviceIndependentSize()
    # Placing takes time for every label that it must avoid, so it is shown only the neighbours.
    reach = dot.adjusted(-2 * size.width(), -size.height() - 4, size.width() + 4, size.height() + 4).getCoords()
    near = np.flatnonzero(((taken[:, :2] <= reach[2:]) & (taken[:, 2:] >= reach[:2])).all(1))
    local = Canvas(painter, canvas.viewport)
    local.taken = [canvas.taken[index] for index in near.tolist()]
    if any(map(dot.intersects, local.taken)):
        return None
    # An area's name is tried first with its middle on the point.
    box = local.place(at - QPointF(size.width() / 2, 0), size, (0,)) if place.area else local.place(at, size, (3,))
    if box is None:
        return None
    painter.drawImage(box.topLeft(), image)
    if not place.area:
        painter.fillRect(dot, _SHADOW)
        painter.fillRect(dot.adjusted(1, 1, -1, -1), QColor(colour))
    return box.united(dot)


@lru_cache(maxsize=1000)
def _lettering(text: str, colour: str, pixels: int, pixel_ratio: float) -> QImage:
    """A dark edge round each letter, on a veil through which the echo still shows."""
    font = theme.font(pixels)
    size = text_size(text, font)
    image = QImage((size * pixel_ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(QColor(0, 0, 0, 90))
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
