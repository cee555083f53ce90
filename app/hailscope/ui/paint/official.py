"""The cells of an operational product: squares in their own colour, so that they cannot be taken for ours."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPen

from hailscope.formats.official.model import OfficialCell
from hailscope.hail.settings import SymbolSettings
from hailscope.hail.symbols import triangle
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas
from hailscope.ui.paint.stamps import SHADE
from hailscope.ui.paint.tags import tag
from hailscope.viewer.measure import path_km
from hailscope.viewer.scene import Scene


def draw_official(canvas: Canvas, scene: Scene) -> list[tuple[str, OfficialCell]]:
    """Gives the name of each that is in view."""
    shown: dict[str, tuple[str, OfficialCell]] = {}
    for product in sorted(scene.official, key=lambda product: product.kind != "hail_index"):
        for cell in product.cells:
            x, y = canvas.point(cell.x_km, cell.y_km)
            if scene.shows("tracks") and cell.forecast_km:
                canvas.lines(path_km([(cell.x_km, cell.y_km), *cell.forecast_km]), theme.OFFICIAL, dashed=True)
            if cell.id in shown or not canvas.room.holds(x, y):
                continue
            shown[cell.id] = {"mesocyclone": "M", "tvs": "TVS"}.get(product.kind, cell.id), cell
            canvas.painter.setBrush(Qt.BrushStyle.NoBrush)
            canvas.painter.setPen(QPen(theme.OFFICIAL, 1.5))
            canvas.painter.drawRect(QRectF(x - 6, y - 6, 12, 12))
    return list(shown.values())


def label_official(canvas: Canvas, scene: Scene, shown: list[tuple[str, OfficialCell]]) -> None:
    for name, cell in shown:
        symbols = scene.analysis.settings.symbols if scene.analysis else SymbolSettings()
        symbol = triangle(cell.posh, cell.poh, symbols) if cell.posh is not None and cell.poh is not None else None
        stamp = tag(f"[{name}]", symbol, "", (theme.OFFICIAL, SHADE, theme.OFFICIAL), canvas.pixel_ratio)
        canvas.label(canvas.point(cell.x_km, cell.y_km), stamp, theme.OFFICIAL, (9, 22))
