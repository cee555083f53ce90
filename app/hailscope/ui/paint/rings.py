"""Range rings, and their labels."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPen

from hailscope.radar.geometry import to_polar
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas
from hailscope.viewer.raster import Viewport

FARTHEST_RING_KM = 450
_RING, _GROUND = QColor(200, 208, 222, 150), QColor(0, 0, 0, 200)


def draw_rings(canvas: Canvas) -> None:
    viewport, painter, centre = canvas.viewport, canvas.painter, QPointF(*canvas.point(0, 0))
    painter.setPen(QPen(_RING, 0))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for km in _radii_km(viewport):
        painter.drawEllipse(centre, km / viewport.km_per_pixel, km / viewport.km_per_pixel)
    arm = 5 * viewport.km_per_pixel
    canvas.lines(np.array([[-arm, 0, arm, 0], [0, -arm, 0, arm]]), theme.TEXT)


def label_rings(canvas: Canvas) -> None:
    """Along the north line if that is in view, else along a line that passes beside the storm in its middle."""
    viewport, (x, y) = canvas.viewport, canvas.point(0, 0)
    azimuth = 0.0 if canvas.room.holds(x - 30, y, 60, 0) else _beside_the_middle_deg(viewport)
    angles = [math.radians(azimuth + turn) for turn in (0, 180, 270, 90)]
    for km in _radii_km(viewport):
        text = canvas.text(f"{km} km", theme.FAINT, 10, ground=_GROUND)
        for angle in angles:
            if canvas.label(canvas.point(km * math.sin(angle), km * math.cos(angle)), text, gaps=(1,)):
                break


def _beside_the_middle_deg(viewport: Viewport) -> float:
    azimuth, away_km = to_polar(viewport.x_km, viewport.y_km)
    aside_km = 0.3 * min(viewport.width, viewport.height) * viewport.km_per_pixel
    return float(azimuth) + math.degrees(math.atan2(aside_km, away_km))


def _radii_km(viewport: Viewport) -> list[int]:
    """Those that can be in view."""
    step = next((km for km in (5, 10, 25, 50) if km / viewport.km_per_pixel >= 75), 100)
    if viewport.km_per_pixel * min(viewport.width, viewport.height) <= 500:
        step = min(step, 50)
    away, half = math.hypot(viewport.x_km, viewport.y_km), math.hypot(viewport.width, viewport.height) / 2
    return [km for km in range(step, FARTHEST_RING_KM + 1, step) if abs(km - away) <= half * viewport.km_per_pixel]
