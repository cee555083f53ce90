"""A plan view: the radar picture, and over it the rings, cells, areas and measurements."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from hailscope.analysis.rows import area_text
from hailscope.analysis.settings import CINRAD
from hailscope.hail.area_rule import Area
from hailscope.radar.geometry import to_polar
from hailscope.ui import theme
from hailscope.ui.paint import cells
from hailscope.ui.paint.canvas import Canvas, Taken, blank_image, hatching, image_of
from hailscope.ui.paint.maps import draw_map, label_map
from hailscope.ui.paint.reports import draw_reports, label_reports
from hailscope.viewer.measure import Measurement, path_km
from hailscope.viewer.scene import Scene

PIXELS_A_LESSER_LABEL = 18_000
"""Widespread rain has a hundred weak cells, whose labels would bury the picture. Zooming in brings them back."""
FARTHEST_RING_KM = 450
MOST_AREA_LABELS = 8
LEAST_LABELLED_PIXELS = 120
"""Labels on specks would hide the core beside them. The largest region in view always has one."""
_RING, _AREA = QColor(200, 208, 222, 150), QColor("#ffd9f5")


class Overlay:
    """What a pane draws over its picture, apart from the areas. It outlasts a change of tilt, height or product, and
    for a new view it can be drawn while a worker makes the picture.
    """

    def __init__(self) -> None:
        self._subject: object = None
        self.image, self.taken = QImage(), Taken(0)
        self.targets: cells.Targets = []

    def prepare(self, scene: Scene, pixel_ratio: float) -> None:
        subject = pixel_ratio, [value for name, value in vars(scene).items() if name != "frame"]
        if subject == self._subject:
            return
        self._subject, size = subject, QSizeF(scene.viewport.width, scene.viewport.height)
        if (self.image.deviceIndependentSize(), self.image.devicePixelRatio()) == (size, pixel_ratio):
            self.image.fill(0)
        else:
            self.image = blank_image(size, pixel_ratio, QColor(0, 0, 0, 0))
        with QPainter(self.image) as painter:
            canvas = Canvas(painter, scene.viewport)
            self.targets, self.taken = _draw_overlay(canvas, scene), canvas.taken


def draw_plan(painter: QPainter, scene: Scene, overlay: Overlay | None = None) -> cells.Targets:
    canvas, overlay = Canvas(painter, scene.viewport), overlay or Overlay()
    _draw_picture(canvas, scene)
    overlay.prepare(scene, painter.device().devicePixelRatioF())
    painter.drawImage(0, 0, overlay.image)
    if scene.shows("areas"):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        canvas.taken = overlay.taken.copy()
        _draw_areas(canvas, scene)
    return overlay.targets


def _draw_overlay(canvas: Canvas, scene: Scene) -> cells.Targets:
    draw_map(canvas, scene)
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    radii = _ring_radii_km(scene) if scene.shows("rings") else []
    if scene.shows("rings"):
        _draw_rings(canvas, radii)
    analysis = scene.analysis
    if analysis and scene.shows("tracks"):
        cells.draw_tracks(canvas, analysis)
    for line in scene.section_lines:
        canvas.lines(path_km(line), theme.TEXT, 2)
    for measurement in scene.pinned:
        canvas.lines(measurement.outline_km, theme.ACCENT, 1.5)

    if scene.outline_km:
        canvas.lines(path_km([*scene.outline_km, scene.outline_km[0]]), theme.TEXT, 2, dashed=True)
    if analysis and scene.shows("circulations"):
        cells.draw_circulations(canvas, analysis)

    official = cells.draw_official(canvas, scene) if scene.shows("official") else []
    reports = draw_reports(canvas, scene) if scene.shows("reports") else []
    rows = cells.draw_marks(canvas, scene, analysis) if analysis and scene.shows("cells") else []
    targets = [
        target for row in rows if cells.is_important(scene, row) for target in cells.draw_label(canvas, scene, row)
    ]
    for measurement in scene.pinned:
        draw_measurement_label(canvas, measurement, theme.ACCENT)
    for line in scene.section_lines:
        for name, end in zip("AB", line, strict=True):
            canvas.label(canvas.point(*end), name, insist=True)
    label_reports(canvas, scene, reports)
    room = scene.viewport.width * scene.viewport.height // PIXELS_A_LESSER_LABEL
    lesser = (row for row in rows if not cells.is_important(scene, row))
    for place, row in enumerate(sorted(lesser, key=lambda row: -row.hail.poh if row.hail else 0)):
        targets += cells.draw_label(canvas, scene, row) if place < room else [cells.ring_target(canvas, row)]
    cells.label_official(canvas, scene, official)
    _label_rings(canvas, radii)
    label_map(canvas, scene)
    return targets


def draw_measurement_label(
    canvas: Canvas, measurement: Measurement, colour: QColor, pointer: QPointF | None = None
) -> None:
    """Beside the pointer if one is given, else clear of what was measured."""
    at, gap = canvas.point(*measurement.at) if pointer is None else pointer, 12.0
    if pointer is None and measurement.area and measurement.region is not None:
        gap = _clearance(canvas, measurement.area.km2 or 0)
    gaps = (gap, gap + 22, gap + 44)
    canvas.label(
        at, measurement.text, QColor("black"), font=theme.font(13, bold=True), gaps=gaps, ground=colour, insist=True
    )


def _draw_picture(canvas: Canvas, scene: Scene) -> None:
    made_for, pixels = scene.frame.viewport, scene.frame.pixels
    canvas.painter.fillRect(canvas.bounds, hatching())
    if pixels is not None:
        corners = (canvas.point(*made_for.to_km(*corner)) for corner in ((0, 0), (made_for.width, made_for.height)))
        box = QRectF(*corners)
        # Whole pixels let Qt copy the image instead of resampling it.
        canvas.painter.drawImage(box.toRect(), image_of(pixels))


def _ring_radii_km(scene: Scene) -> list[int]:
    """Those that can be in view."""
    viewport = scene.viewport
    step = next((km for km in (5, 10, 25, 50) if km / viewport.km_per_pixel >= 75), 100)
    if viewport.km_per_pixel * min(viewport.width, viewport.height) <= 500:
        step = min(step, 50)
    away, half = math.hypot(viewport.x_km, viewport.y_km), math.hypot(viewport.width, viewport.height) / 2
    return [km for km in range(step, FARTHEST_RING_KM + 1, step) if abs(km - away) <= half * viewport.km_per_pixel]


def _draw_rings(canvas: Canvas, radii: list[int]) -> None:
    viewport = canvas.viewport
    centre, painter = canvas.point(0, 0), canvas.painter
    painter.setPen(QPen(_RING, 0))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for km in radii:
        painter.drawEllipse(centre, km / viewport.km_per_pixel, km / viewport.km_per_pixel)
    arm = 5 * viewport.km_per_pixel
    canvas.lines(np.array([[-arm, 0, arm, 0], [0, -arm, 0, arm]]), theme.TEXT)


def _label_rings(canvas: Canvas, radii: list[int]) -> None:
    """Along the north line if that is in view, else towards the middle of the view."""
    viewport = canvas.viewport
    north_in_view = canvas.bounds.adjusted(30, 0, -30, 0).contains(canvas.point(0, 0))
    azimuth = 0.0 if north_in_view else float(to_polar(viewport.x_km, viewport.y_km)[0])
    for km in radii:
        for turn in (0, 180, 270, 90):
            angle = math.radians(azimuth + turn)
            at = canvas.point(km * math.sin(angle), km * math.cos(angle))
            if canvas.label(at, f"{km:g} km", theme.FAINT, font=theme.font(10), gaps=(1,), ground=QColor(0, 0, 0, 200)):
                break


def _draw_areas(canvas: Canvas, scene: Scene) -> None:
    found = scene.frame.regions
    if found is None or scene.frame.picture.height_msl_km is None:
        return
    limit = (scene.analysis.settings if scene.analysis else CINRAD).area.limit_km2
    pinned = {measurement.region for measurement in scene.pinned}
    least_km2 = min(LEAST_LABELLED_PIXELS * canvas.viewport.km_per_pixel**2, limit / 4)
    labelled = 0
    for index, region in enumerate(found.regions):
        if labelled == MOST_AREA_LABELS or (labelled and region.area_km2 < least_km2):
            break
        if canvas.bounds.contains(at := canvas.point(region.x_km, region.y_km)):
            labelled += 1
            if index not in pinned:
                text = f"{area_text(Area(region.area_km2, None, region.lower_bound), limit)} km²"
                gap, font = _clearance(canvas, region.area_km2), theme.font(12, bold=region.area_km2 > limit)
                canvas.label(at, text, _AREA, font=font, gaps=(gap, gap + 20, gap + 45))


def _clearance(canvas: Canvas, area_km2: float) -> float:
    """Pixels from a region's centre to just outside it, were it round."""
    return min(math.sqrt(area_km2 / math.pi) / canvas.viewport.km_per_pixel + 8, 80)
