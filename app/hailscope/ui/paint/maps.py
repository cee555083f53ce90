"""The map's lines under the symbols, and its names in the room that they leave."""

import math
import struct
from functools import cache, lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from hailscope.maps.lines import Lines
from hailscope.maps.place import CITY, Place
from hailscope.maps.site_map import Box
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas
from hailscope.ui.paint.stamps import Stamp, text_size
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
    x, y = canvas.point(0, 0)
    if marked := scene.map.marked:
        # Its ring is drawn last, and must find no label there.
        canvas.reserve(canvas.point(marked.x_km, marked.y_km), 9)
    for kind, stroke in STROKES.items():
        if not scene.shows(stroke.layer) or km_per_pixel > stroke.shown_below:
            continue
        paths = [_path(lines) for lines in scene.map.lines_within(kind, box, km_per_pixel)]
        if not paths:
            continue
        for colour, shift in ((_SHADOW, 1), (stroke.colour, 0))[km_per_pixel > stroke.shadowed_below :]:
            painter.save()
            painter.translate(x + shift, y + shift)
            painter.scale(1 / km_per_pixel, -1 / km_per_pixel)
            pen = QPen(colour, 0)
            for path in paths:
                painter.strokePath(path, pen)
            painter.restore()


def mark_place(canvas: Canvas, scene: Scene) -> None:
    """The place that the user has looked for."""
    if scene.map and (marked := scene.map.marked):
        at = canvas.point(marked.x_km, marked.y_km)
        canvas.ring(at, 7, theme.ACCENT, 2)
        name = canvas.text(marked.label, theme.ACCENT, 13, bold=True)
        canvas.label(at, name, theme.ACCENT, (13, 30, 50), insist=True)


def label_map(canvas: Canvas, scene: Scene) -> None:
    if scene.map is None:
        return
    box, viewport, names = _box(canvas), canvas.viewport, []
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
    for place, colour in names:
        if scene.map.marked is None or place != scene.map.marked:
            _name(canvas, place, colour)


def _name(canvas: Canvas, place: Place, colour: str) -> None:
    """A town has a dot. An area has none, since its point is nowhere in particular."""
    image, width, height = _lettering(place.label, colour, canvas.pixel_ratio)
    (x, y), room = map(round, canvas.point(place.x_km, place.y_km)), canvas.room
    left, top = x - width // 2 if place.area else x + 3, y - height // 2
    whole, dot = (min(left, x - 2), top, left + width - min(left, x - 2), height), (x - 2, y - 2, 5, 5)
    if room.holds(*whole) and not room.is_taken(*whole):
        room.take(*whole)
    elif room.holds(*dot) and not room.is_taken(*dot) and (corner := room.place(x, y, width, height, (3,))):
        room.take(*dot)
        left, top = corner
    else:
        return
    canvas.painter.drawImage(left, top, image)
    if not place.area:
        canvas.painter.drawImage(x - 2, y - 2, _dot(colour))


@cache
def _dot(colour: str) -> QImage:
    image = QImage(5, 5, QImage.Format.Format_RGB32)
    image.fill(_SHADOW)
    with QPainter(image) as painter:
        painter.fillRect(1, 1, 3, 3, QColor(colour))
    return image


@lru_cache(maxsize=1000)
def _lettering(text: str, colour: str, pixel_ratio: float) -> Stamp:
    """A dark edge round each letter, on a veil through which the echo still shows."""
    font = theme.font(14 if colour == _PROVINCE else 12)
    stamp = Stamp.blank(*text_size(text, font), pixel_ratio, QColor(0, 0, 0, 90))
    with stamp.painting() as painter:
        painter.setFont(font)
        edge = [(across, down, _SHADOW) for across in (-1, 0, 1) for down in (-1, 0, 1) if across or down]
        for across, down, ink in (*edge, (0, 0, QColor(colour))):
            painter.setPen(ink)
            painter.drawText(QRectF(across, down, stamp.width, stamp.height), Qt.AlignmentFlag.AlignCenter, text)
    return stamp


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
