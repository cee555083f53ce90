"""The labels of areas: those of a CAPPI's largest regions, and the forecaster's own measurements."""

import math

from PySide6.QtGui import QColor

from hailscope.analysis.rows import area_text
from hailscope.analysis.settings import CINRAD
from hailscope.hail.area_rule import Area
from hailscope.ui.paint.canvas import Canvas, Label, Pixel
from hailscope.viewer.measure import Measurement
from hailscope.viewer.scene import Scene

MOST_AREA_LABELS = 8
LEAST_LABELLED_PIXELS = 120
"""Labels on specks would hide the core beside them. The largest region in view always has one."""
_AREA = QColor("#ffd9f5")


def place_area_labels(canvas: Canvas, scene: Scene) -> list[Label]:
    found = scene.frame.regions
    if found is None or scene.frame.picture.height_msl_km is None:
        return []
    limit = (scene.analysis.settings if scene.analysis else CINRAD).area.limit_km2
    pinned = {measurement.region for measurement in scene.pinned}
    least_km2 = min(LEAST_LABELLED_PIXELS * canvas.viewport.km_per_pixel**2, limit / 4)
    labels, in_view = [], 0
    for index, region in enumerate(found.regions):
        if in_view == MOST_AREA_LABELS or (in_view and region.area_km2 < least_km2):
            break
        if canvas.room.holds(*(at := canvas.point(region.x_km, region.y_km))):
            in_view += 1
            if index not in pinned:
                text = f"{area_text(Area(region.area_km2, None, region.lower_bound), limit)} km²"
                gap, stamp = _clearance(canvas, region.area_km2), canvas.text(text, _AREA, bold=region.area_km2 > limit)
                labels.append(canvas.place(at, stamp, _AREA, (gap, gap + 20, gap + 45)))
    return [label for label in labels if label]


def label_measurement(canvas: Canvas, measurement: Measurement, colour: QColor, pointer: Pixel | None = None) -> None:
    """Beside the pointer if one is given, else clear of what was measured."""
    at, gap = pointer or canvas.point(*measurement.at), 12.0
    if pointer is None and measurement.area and measurement.region is not None:
        gap = _clearance(canvas, measurement.area.km2 or 0)
    stamp = canvas.text(measurement.text, QColor("black"), 13, bold=True, ground=colour)
    canvas.label(at, stamp, colour, (gap, gap + 22, gap + 44), insist=True)


def _clearance(canvas: Canvas, area_km2: float) -> float:
    """Pixels from a region's centre to just outside it, were it round."""
    return min(math.sqrt(area_km2 / math.pi) / canvas.viewport.km_per_pixel + 8, 80)
