"""A whole pane: its caption on top, its colour bar on the right, and the picture in the rest."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from hailscope.ui import theme
from hailscope.ui.paint import colour_bar
from hailscope.ui.paint.cells import Targets
from hailscope.ui.paint.plan import Overlay, draw_plan
from hailscope.ui.paint.section import draw_section
from hailscope.viewer.scene import Scene

CAPTION_HEIGHT = 22


def picture_box(size: QSize) -> QRect:
    return QRect(0, CAPTION_HEIGHT, max(size.width() - colour_bar.WIDTH, 1), max(size.height() - CAPTION_HEIGHT, 1))


def colour_bar_box(size: QSize) -> QRectF:
    return QRectF(size.width() - colour_bar.WIDTH, CAPTION_HEIGHT, colour_bar.WIDTH, size.height() - CAPTION_HEIGHT)


def draw_pane(
    painter: QPainter, size: QSize, scene: Scene | None, *, active: bool = False, overlay: Overlay | None = None
) -> Targets:
    """The scene's viewport must have the size of `picture_box`. The targets are in that box's pixels."""
    # A plan view covers its own ground.
    if scene is None or scene.frame.picture.field is None:
        painter.fillRect(0, 0, size.width(), size.height(), theme.PANEL)
    caption = QRect(0, 0, size.width(), CAPTION_HEIGHT)
    painter.fillRect(caption, QColor("#1d4359" if active else "#262c35"))
    if scene is None:
        return []
    _draw_caption(painter, caption.adjusted(6, 0, -6, 0), scene)
    colour_bar.draw_colour_bar(painter, colour_bar_box(size), scene.frame)

    box, picture, targets = picture_box(size), scene.frame.picture, []
    painter.save()
    painter.setClipRect(box)
    painter.translate(box.topLeft())
    if picture.field:
        targets = draw_plan(painter, scene, overlay)
    elif picture.section:
        draw_section(painter, scene, picture.section)
    else:
        painter.setPen(theme.FAINT)
        painter.setFont(theme.font(14))
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(QRect(40, 0, box.width() - 40, box.height()), flags, picture.excuse)
    painter.restore()
    return targets


def _draw_caption(painter: QPainter, box: QRect, scene: Scene) -> None:
    title, origin = scene.caption
    painter.setFont(theme.font(12))
    painter.setPen(theme.CAUTION if scene.frame.picture.simulated else theme.FAINT)
    painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, origin)
    room = box.width() - painter.fontMetrics().horizontalAdvance(origin) - 10
    fonts = [theme.font(pixels, bold=True) for pixels in (13, 12, 11)]
    painter.setFont(next((font for font in fonts if QFontMetrics(font).horizontalAdvance(title) <= room), fonts[-1]))
    painter.setPen(theme.TEXT)
    text = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, room)
    painter.drawText(box, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter, text)
