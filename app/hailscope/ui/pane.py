"""One radar pane: it draws the viewer's scene and turns the mouse into commands."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.mouse_tools import TOOLS, Distance, Drag
from hailscope.ui.paint.areas import label_measurement
from hailscope.ui.paint.canvas import Canvas
from hailscope.ui.paint.cells import Targets
from hailscope.ui.paint.colour_bar import step_boxes
from hailscope.ui.paint.pane import colour_bar_box, draw_pane, picture_box
from hailscope.ui.paint.plan import Overlay
from hailscope.ui.paint.section import place_in, plot_box
from hailscope.ui.widgets import tip
from hailscope.viewer.measure import measure_distance, path_km
from hailscope.viewer.palettes import OPEN_END
from hailscope.viewer.raster import Viewport
from hailscope.viewer.scene import Scene
from hailscope.viewer.state import Change, Point
from hailscope.viewer.viewer import Viewer

CLICK_PIXELS = 4
PATIENCE_MS = 80
ZOOM_A_NOTCH = 1.25


class Pane(QWidget):
    def __init__(self, viewer: Viewer, index: int) -> None:
        super().__init__()
        self._viewer, self._index = viewer, index
        self._backdrop, self._backdrop_is_due = QPixmap(), True
        """All that does not move with the pointer."""
        self._drawn: tuple[Scene, bool] | None = None
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._patience.timeout.connect(self._catch_up)
        self._overlay = Overlay()
        self._targets: Targets = []
        self._pressed_at: QPointF | None = None
        self._drag: Drag | None = None
        self._dragged = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 150)

    def refresh(self, changes: set[Change]) -> None:
        if changes - {Change.CURSOR, Change.PROGRESS, Change.PROBLEMS, Change.TIMELINE}:
            panes = self._viewer.panes
            if self._drawn and panes.frames[self._index] is self._drawn[0].frame and panes.awaits(self._index):
                # The new frame is nearly always here within a moment, and drawing the old one again would delay it.
                if not self._patience.isActive():
                    self._patience.start()
                if Change.VOLUME not in changes and self._is_plan(self._index) and (scene := self._wanted()[0]):
                    self._overlay.prepare(scene, self.devicePixelRatioF())
            else:
                self._catch_up()
        if Change.CURSOR in changes:
            self.update()

    def _catch_up(self) -> None:
        self._patience.stop()
        scene, active = self._wanted()
        if not (scene and self._drawn and scene.looks_like(self._drawn[0]) and active == self._drawn[1]):
            self._backdrop_is_due = True
            if self.isVisible():
                self._draw(scene, active)
        self.update()

    def _draw(self, scene: Scene | None, active: bool) -> None:
        self._drawn, self._backdrop_is_due = (scene, active) if scene else None, False
        if self._backdrop.size() != (size := self.size() * self.devicePixelRatioF()):
            self._backdrop = QPixmap(size)
        self._backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        with QPainter(self._backdrop) as painter:
            self._targets = draw_pane(painter, self.size(), scene, active=active, overlay=self._overlay)

    def _wanted(self) -> tuple[Scene | None, bool]:
        box, panes = picture_box(self.size()), self._viewer.panes
        active = panes.count > 1 and panes.active == self._index
        return self._viewer.scene(self._index, box.width(), box.height()), active

    def pixel_of(self, x_km: float, y_km: float) -> QPointF:
        column, row = self._viewport().to_pixel(x_km, y_km)
        return QPointF(column, row) + QPointF(picture_box(self.size()).topLeft())

    def paintEvent(self, event: QPaintEvent) -> None:
        box = picture_box(self.size())
        if self._backdrop_is_due:
            self._draw(*self._wanted())
        with QPainter(self) as painter:
            if self._backdrop.deviceIndependentSize().toSize() != self.size():
                painter.fillRect(self.rect(), theme.PANEL)
            painter.drawPixmap(0, 0, self._backdrop)
            if self._is_plan(self._index):
                painter.setClipRect(box)
                painter.translate(box.topLeft())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_pointer(Canvas(painter, self._viewport()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # The old picture stands until its new frame is here, or patience runs out.
        self._patience.start()
        size = picture_box(self.size()).size() * self.devicePixelRatioF()
        self._viewer.panes.resize(self._index, size.width(), size.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        self._viewer.panes.activate(self._index)
        if colour_bar_box(self.size()).contains(at):
            self._filter_at(at)
        elif self._is_plan(self._index) and picture_box(self.size()).contains(at.toPoint()):
            keys, tool = event.modifiers(), self._viewer.tool
            if event.button() != Qt.MouseButton.LeftButton:
                tool = "pan"
            elif keys & Qt.KeyboardModifier.ShiftModifier:
                tool = "box"
            elif keys & Qt.KeyboardModifier.ControlModifier:
                tool = "lasso"
            self._pressed_at, self._dragged = at, False
            self._drag = TOOLS[tool](self._viewer, self._index, self._place(at))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._drag and self._pressed_at is not None:
            self._dragged |= (at - self._pressed_at).manhattanLength() > CLICK_PIXELS
            if self._dragged:
                self._drag.move(self._place(at))
        inside = picture_box(self.size()).contains(at.toPoint())
        self._viewer.ruler.point_at((self._index, self._place(at)) if inside else None)
        on_bar = colour_bar_box(self.size()).contains(at)
        self.setCursor(Qt.CursorShape.PointingHandCursor if on_bar else Qt.CursorShape.CrossCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and self._dragged:
            drag.finish()
        elif drag and event.button() == Qt.MouseButton.LeftButton:
            self._click(event.position())
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._is_plan(self._index):
            panes, about = self._viewer.panes, self._place(event.position())
            panes.set_view(panes.view.zoomed(ZOOM_A_NOTCH ** (event.angleDelta().y() / 120), about))

    def leaveEvent(self, event: QEvent) -> None:
        self._viewer.ruler.point_at(None)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and colour_bar_box(self.size()).contains(QPointF(event.pos())):
            text = tr("Click a step to hide what is weaker, and again to show it. N/O: not observed. RF: range folded.")
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)

    def _viewport(self) -> Viewport:
        box = picture_box(self.size())
        return self._viewer.panes.viewport(box.width(), box.height())

    def _is_plan(self, index: int) -> bool:
        picture = self._viewer.panes.picture(index)
        return picture is not None and picture.field is not None

    def _place(self, at: QPointF) -> Point:
        box, picture = picture_box(self.size()), self._viewer.panes.picture(self._index)
        at = at - QPointF(box.topLeft())
        if picture and picture.section:
            return place_in(picture.section, plot_box(box.width(), box.height()), at)
        return self._viewport().to_km(at.x(), at.y())

    def _click(self, at: QPointF) -> None:
        inside = at - QPointF(picture_box(self.size()).topLeft())
        hit = next((target for target in self._targets if QRectF(*target.box).contains(inside)), None)
        if hit:
            self._viewer.select(hit.row.report)
        # A label lies over other echo, so a click on it is for its cell alone.
        if not (hit and hit.is_label):
            self._viewer.ruler.toggle_region(self._index, self._place(at))

    def _filter_at(self, at: QPointF) -> None:
        frame = self._viewer.panes.frames[self._index]
        if frame is None or frame.palette is None or frame.picture.product.scale is None:
            return
        for box, bound in zip(
            step_boxes(colour_bar_box(self.size()), frame.palette), frame.palette.bounds, strict=True
        ):
            if box.contains(at) and bound != OPEN_END:
                scale = frame.picture.product.scale
                self._viewer.panes.set_filter(threshold=bound, scale=scale, hiding=frame.filtered_at != bound)
                return

    def _draw_pointer(self, canvas: Canvas) -> None:
        ruler = self._viewer.ruler
        if self._drag and self._dragged:
            sketch = self._drag.sketch()
            canvas.lines(path_km(sketch), theme.TEXT, 1.5, dashed=True)
            if isinstance(self._drag, Distance):
                label_measurement(canvas, measure_distance(sketch[0], sketch[-1]), theme.TEXT)
        elif (hovered := ruler.hovered(self._index)) and ruler.cursor:
            canvas.lines(hovered.outline_km, theme.TEXT, 1.5)
            if all(pinned.region != hovered.region for pinned in ruler.pinned(self._index).values()):
                label_measurement(canvas, hovered, theme.TEXT, canvas.point(*ruler.cursor[1]))
        if ruler.cursor and ruler.cursor[0] != self._index and self._is_plan(ruler.cursor[0]):
            (x, y), arm = ruler.cursor[1], 9 * canvas.viewport.km_per_pixel
            for line in ([(x - arm, y), (x + arm, y)], [(x, y - arm), (x, y + arm)]):
                canvas.lines(path_km(line), theme.TEXT)
