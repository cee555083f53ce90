"""Ground reports: diamonds, so that they cannot be taken for the hail index's triangles."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from hailscope.base.i18n import tr
from hailscope.ui.paint.canvas import Canvas
from hailscope.viewer.reports import Placed
from hailscope.viewer.scene import Scene

REPORT = QColor("#ffffff")
MOST_LABELS = 8


def draw_diamond(painter: QPainter, at: QPointF, radius: float, *, filled: bool) -> None:
    corners = QPolygonF([at + QPointF(x * radius, y * radius) for x, y in ((0, -1), (1, 0), (0, 1), (-1, 0))])
    painter.setBrush(REPORT if filled else QColor("black"))
    for pen in (QPen(QColor("black"), 4), QPen(REPORT, 1.5)):
        painter.setPen(pen)
        painter.drawPolygon(corners)


def draw_reports(canvas: Canvas, scene: Scene) -> list[Placed]:
    """Filled for severe hail. Gives those in view, whose places are reserved before any label."""
    shown = [each for each in scene.reports if canvas.room.holds(*canvas.point(each.x_km, each.y_km))]
    for each in reversed(shown):
        at = canvas.point(each.x_km, each.y_km)
        draw_diamond(canvas.painter, QPointF(*at), 6, filled=bool(each.fall.severe))
        canvas.reserve(at, 7)
    return shown


def label_reports(canvas: Canvas, scene: Scene, shown: list[Placed]) -> None:
    for fall, x_km, y_km, minutes in shown[:MOST_LABELS]:
        text = tr("{size} ({minutes:+d} min)", size=fall.size_text, minutes=minutes)
        # A simulated volume says so in its caption.
        text = f"{text} {tr('SIMULATED')}" if fall.simulated and not scene.frame.picture.simulated else text
        canvas.label(canvas.point(x_km, y_km), canvas.text(text, REPORT, 11, bold=bool(fall.severe)), REPORT, (12, 26))
