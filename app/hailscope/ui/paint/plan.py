"""A plan view: the radar picture, and over it the map, rings, cells, areas and measurements, in that order."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QRegion

from hailscope.ui import theme
from hailscope.ui.paint import cells
from hailscope.ui.paint.areas import label_measurement, place_area_labels
from hailscope.ui.paint.canvas import Canvas, Label
from hailscope.ui.paint.maps import draw_map, label_map, mark_place
from hailscope.ui.paint.official import draw_official, label_official
from hailscope.ui.paint.reports import draw_reports, label_reports
from hailscope.ui.paint.rings import draw_rings, label_rings
from hailscope.ui.paint.room import Box, Room
from hailscope.ui.paint.stamps import Stamp, hatching, image_of
from hailscope.viewer.measure import path_km
from hailscope.viewer.scene import Scene

PIXELS_A_LESSER_LABEL = 18_000
"""Widespread rain has a hundred weak cells, whose labels would bury the picture. Zooming in brings them back."""
FEWEST_IMPORTANT_LABELS = 12
"""Important cells have as many labels as lesser ones, but at least these, however small the pane."""


class Overlay:
    """What a pane draws over its picture, apart from the areas. It outlasts a change of tilt, height or product, and
    for a new view it can be drawn while a worker makes the picture.
    """

    def __init__(self) -> None:
        self.targets: cells.Targets = []
        self.room = Room(0, 0)
        """What is left for the areas' labels. The names of places, rings and operational cells give way to those."""
        self._names: list[Box] = []
        self._subject: object = None
        self._marked: object = None
        self._marks: list[cells.Mark] = []
        self._sheet = Stamp.blank(0, 0, 1.0)

    def prepare(self, scene: Scene, pixel_ratio: float) -> None:
        subject = pixel_ratio, [value for name, value in vars(scene).items() if name != "frame"]
        if subject == self._subject:
            return
        self._subject, size = subject, (scene.viewport.width, scene.viewport.height)
        if (self._sheet[1:], self._sheet.image.devicePixelRatio()) == (size, pixel_ratio):
            self._sheet.image.fill(0)
        else:
            self._sheet = Stamp.blank(*size, pixel_ratio)
        if self._marked != (marked := (scene.analysis, scene.selected, pixel_ratio)):
            self._marked = marked
            self._marks = cells.marks_of(scene.analysis, scene.selected, pixel_ratio) if scene.analysis else []
        with QPainter(self._sheet.image) as painter:
            canvas = Canvas(painter, scene.viewport)
            draw_map(canvas, scene)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            _draw_lines(canvas, scene)
            official = draw_official(canvas, scene) if scene.shows("official") else []
            self.targets, self.room = _draw_symbols(canvas, scene, self._marks), canvas.room.copy()
            label_official(canvas, scene, official)
            if scene.shows("rings"):
                label_rings(canvas)
            label_map(canvas, scene)
        self._names = canvas.room.boxes[len(self.room.boxes) :]

    def draw(self, painter: QPainter, areas: list[Label]) -> None:
        """Leaving out the names that these labels would cover."""
        painter.save()
        boxes = [QRectF(*label.box) for label in areas]
        names = [QRectF(*name) for name in self._names] if boxes else []
        if covered := [name for name in names if any(map(name.intersects, boxes))]:
            shown = painter.clipRegion()
            for name in covered:
                shown -= QRegion(name.toRect())
            painter.setClipRegion(shown)
        painter.drawImage(0, 0, self._sheet.image)
        painter.restore()


def draw_plan(painter: QPainter, scene: Scene, overlay: Overlay | None = None) -> cells.Targets:
    """The painter must be clipped to the picture."""
    canvas, overlay = Canvas(painter, scene.viewport), overlay or Overlay()
    _draw_picture(canvas, scene)
    overlay.prepare(scene, canvas.pixel_ratio)
    canvas.room = overlay.room.copy()
    areas = place_area_labels(canvas, scene) if scene.shows("areas") else []
    overlay.draw(painter, areas)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for label in areas:
        canvas.draw(label)
    return overlay.targets


def _draw_picture(canvas: Canvas, scene: Scene) -> None:
    made_for, pixels = scene.frame.viewport, scene.frame.pixels
    canvas.painter.fillRect(0, 0, scene.viewport.width, scene.viewport.height, hatching())
    if pixels is not None:
        corners = (canvas.point(*made_for.to_km(*corner)) for corner in ((0, 0), (made_for.width, made_for.height)))
        box = QRectF(*(QPointF(*corner) for corner in corners))
        # Whole pixels let Qt copy the image instead of resampling it.
        canvas.painter.drawImage(box.toRect(), image_of(pixels))


def _draw_lines(canvas: Canvas, scene: Scene) -> None:
    if scene.shows("rings"):
        draw_rings(canvas)
    if scene.analysis and scene.shows("tracks"):
        cells.draw_tracks(canvas, scene.analysis)
    for line in scene.section_lines:
        canvas.lines(path_km(line), theme.TEXT, 2)
    for measurement in scene.pinned:
        canvas.lines(measurement.outline_km, theme.ACCENT, 1.5)
    if scene.outline_km:
        canvas.lines(path_km([*scene.outline_km, scene.outline_km[0]]), theme.TEXT, 2, dashed=True)


def _draw_symbols(canvas: Canvas, scene: Scene, marks: list[cells.Mark]) -> cells.Targets:
    """All the symbols, and then their labels, the most important first."""
    analysis = scene.analysis
    if analysis and scene.shows("circulations"):
        cells.draw_circulations(canvas, analysis)
    reports = draw_reports(canvas, scene) if scene.shows("reports") else []
    shown = cells.draw_marks(canvas, marks) if scene.shows("cells") else {}
    most = scene.viewport.width * scene.viewport.height // PIXELS_A_LESSER_LABEL
    important = [mark for mark in shown if mark.important]
    targets = cells.label_marks(canvas, important, shown, max(most, FEWEST_IMPORTANT_LABELS))
    for measurement in scene.pinned:
        label_measurement(canvas, measurement, theme.ACCENT)
    for line in scene.section_lines:
        for name, end in zip("AB", line, strict=True):
            canvas.label(canvas.point(*end), canvas.text(name, theme.TEXT), insist=True)
    label_reports(canvas, scene, reports)
    lesser = sorted((mark for mark in shown if not mark.important), key=lambda mark: -mark.poh)
    targets += cells.label_marks(canvas, lesser, shown, most)
    mark_place(canvas, scene)
    return targets
