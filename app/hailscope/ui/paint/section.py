"""A vertical section or an RHI, with its axes and the two temperature levels."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hailscope.base.i18n import tr
from hailscope.products.section import TOP_KM, Section
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas
from hailscope.ui.paint.stamps import hatching, image_of
from hailscope.viewer.scene import Scene
from hailscope.viewer.state import SECTION, Point

_GRID = QColor(190, 200, 215, 50)


def plot_box(width: float, height: float) -> QRectF:
    return QRectF(28, 20, width - 38, height - 54)


def place_in(section: Section, box: QRectF, at: QPointF) -> Point:
    """Distance and height of a pixel."""
    return (at.x() - box.left()) / box.width() * section.length_km, (box.bottom() - at.y()) / box.height() * TOP_KM


def draw_section(painter: QPainter, scene: Scene, section: Section) -> None:
    canvas, picture = Canvas(painter, scene.viewport), scene.frame.picture
    box, small = plot_box(scene.viewport.width, scene.viewport.height), theme.font(11)
    painter.fillRect(box, hatching())
    if scene.frame.pixels is not None:
        painter.drawImage(box, image_of(scene.frame.pixels))

    def rule(height_km: float, pen: QPen) -> float:
        y = box.bottom() - height_km / TOP_KM * box.height()
        painter.setPen(pen)
        painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))
        return y

    for km in range(0, int(TOP_KM) + 1, 2 if box.height() > 170 else 4):
        canvas.write(QRectF(0, rule(km, QPen(_GRID, 0)) - 8, box.left() - 2, 16), str(km), theme.FAINT, small)
    step = next((km for km in (1, 2, 5, 10, 20, 50, 100) if km / section.length_km * box.width() >= 42), 200)
    for km in range(0, int(section.length_km) + 1, step):
        x = box.left() + km / section.length_km * box.width()
        painter.setPen(QPen(_GRID, 0))
        painter.drawLine(QPointF(x, box.top()), QPointF(x, box.bottom()))
        canvas.write(QRectF(x - 20, box.bottom() + 1, 40, 15), str(km), theme.FAINT, small)

    above_sea = picture.site.antenna_m is not None
    painter.drawText(QPointF(4, 12), tr("km MSL") if above_sea else tr("km above the radar"))
    along = tr("km from A to B") if picture.product.key == SECTION else tr("km from the radar")
    canvas.write(QRectF(box.left(), box.bottom() + 16, box.width(), 16), along, theme.FAINT, small)
    if picture.levels and above_sea:
        for level, name in ((picture.levels.h0_msl_km, "0 °C"), (picture.levels.h20_msl_km, "−20 °C")):
            rule(level, QPen(QColor("black"), 3))
            y = rule(level, QPen(theme.ACCENT, 1.5, Qt.PenStyle.DashLine))
            canvas.label((box.left(), y), canvas.text(name, theme.ACCENT, 11), gaps=(2,))
