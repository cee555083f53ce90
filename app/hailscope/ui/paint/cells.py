"""Cells on the map: IDs, hail triangles with size, tracks, and the cells of an operational product."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from hailscope.analysis.result import Analysis
from hailscope.analysis.rows import COLUMNS, Row, table_rows
from hailscope.formats.official.model import OfficialCell
from hailscope.hail.area_rule import Verdict
from hailscope.hail.finding import State
from hailscope.hail.settings import SymbolSettings
from hailscope.hail.symbols import Triangle, triangle
from hailscope.ui import theme
from hailscope.ui.paint.canvas import SHADE, Canvas, blank_image, text_size
from hailscope.viewer.measure import path_km
from hailscope.viewer.scene import Scene

_SIZE_COLUMN = next(column for column in COLUMNS if column.name == "mehs")
_PAST, _FORECAST = QColor("#ffffff"), theme.ACCENT


class Target(NamedTuple):
    """A place where a click selects a row of the table."""

    box: QRectF
    row: Row
    is_label: bool


Targets = list[Target]


def draw_tracks(canvas: Canvas, analysis: Analysis) -> None:
    moving = [report for report in analysis.cells if not report.track.stationary]
    for part, colour in (("past", _PAST), ("forecast", _FORECAST)):
        legs, dots = [], []
        for report in moving:
            fixes, here = [(fix.x_km, fix.y_km) for fix in getattr(report.track, part)], (report.x_km, report.y_km)
            path = [*fixes, here] if part == "past" else [here, *fixes]
            legs += [(*start, *end) for start, end in pairwise(path) if start != end]
            dots += [fix for fix in fixes if fix != here]
        if legs:
            canvas.lines(np.array(legs), colour, dashed=part == "forecast")
        for dot in dots:
            canvas.ring(canvas.point(*dot), 1.2, colour, 1.5)


def draw_circulations(canvas: Canvas, analysis: Analysis) -> None:
    """As on a PUP: a thick yellow circle the size of a mesocyclone, and a red inverted triangle for a TVS."""
    for key in ("mesocyclone", "tvs"):
        for finding in (report.evidence.get(key) for report in analysis.cells):
            if finding is None or finding.state is not State.PRESENT or finding.x_km is None or finding.y_km is None:
                continue
            at = canvas.point(finding.x_km, finding.y_km)
            if key == "mesocyclone":
                radius = max(finding.details.get("diameter_km", 0) / 2 / canvas.viewport.km_per_pixel, 7)
                canvas.ring(at, radius, QColor("#ffff00"), 2.5)
            else:
                canvas.painter.setPen(QPen(theme.TEXT, 1))
                canvas.painter.setBrush(QColor("#ff0000"))
                canvas.painter.drawPolygon(QPolygonF([at, at + QPointF(-6, -14), at + QPointF(6, -14)]))
            canvas.taken.append(QRectF(at.x() - 8, at.y() - 14, 16, 22))


def draw_marks(canvas: Canvas, scene: Scene, analysis: Analysis) -> list[Row]:
    """The rings at the cells. They are all drawn and reserved before any label, which then keeps off them."""
    listed = (row for row in table_rows(analysis) if row.cell or row.report is scene.selected or _met(row))
    shown = [row for row in listed if canvas.bounds.contains(canvas.point(row.report.x_km, row.report.y_km))]
    for row in reversed(shown):
        at = canvas.point(row.report.x_km, row.report.y_km)
        if row.report.verdict is Verdict.SEVERE:
            canvas.ring(at, 15, theme.TEXT, 5)
            canvas.ring(at, 15, theme.SEVERE, 2.5)
        if row.report is scene.selected:
            canvas.ring(at, 21 if row.report.verdict is Verdict.SEVERE else 11, theme.ACCENT, 2)
        canvas.ring(at, 3, theme.TEXT)
        canvas.taken.append(QRectF(at.x() - 4, at.y() - 4, 8, 8))
    return sorted(shown, key=lambda row: row.report is not scene.selected)


def draw_label(canvas: Canvas, scene: Scene, row: Row) -> Targets:
    report, hail = row.report, row.hail
    at = canvas.point(report.x_km, report.y_km)
    symbol = triangle(hail.posh, hail.poh, row.analysis.settings.symbols) if hail and not report.artefact else None
    size = f"{_SIZE_COLUMN.entry(row).text} mm" if symbol and symbol.large else ""
    severe, important = report.verdict is Verdict.SEVERE, is_important(scene, row)
    gaps = (24 if severe else 14, 36, 54) if important else (7, 20) if symbol else (7,)
    ground = theme.SEVERE if severe else SHADE
    cautioned = report.verdict in (Verdict.AREA_ONLY, Verdict.POSH_ONLY)
    colour = theme.VERDICT_COLOURS[report.verdict] if cautioned else theme.TEXT
    box = _tag(canvas, at, report.id, symbol, size, colour, ground, theme.TRIANGLE, gaps, important)
    return [ring_target(canvas, row), *([Target(box, row, is_label=True)] if box else [])]


def ring_target(canvas: Canvas, row: Row) -> Target:
    at = canvas.point(row.report.x_km, row.report.y_km)
    return Target(QRectF(at.x() - 9, at.y() - 9, 18, 18), row, is_label=False)


def is_important(scene: Scene, row: Row) -> bool:
    return row.report is scene.selected or _met(row) or row.report.verdict is Verdict.POSH_ONLY


def draw_official(canvas: Canvas, scene: Scene) -> list[tuple[str, OfficialCell]]:
    """Squares in their own colour, so that they cannot be taken for ours. Gives the name of each that is in view."""
    shown: dict[str, tuple[str, OfficialCell]] = {}
    for product in sorted(scene.official, key=lambda product: product.kind != "hail_index"):
        for cell in product.cells:
            at = canvas.point(cell.x_km, cell.y_km)
            if scene.shows("tracks") and cell.forecast_km:
                canvas.lines(path_km([(cell.x_km, cell.y_km), *cell.forecast_km]), theme.OFFICIAL, dashed=True)
            if cell.id in shown or not canvas.bounds.contains(at):
                continue
            shown[cell.id] = {"mesocyclone": "M", "tvs": "TVS"}.get(product.kind, cell.id), cell
            square = QRectF(at.x() - 6, at.y() - 6, 12, 12)
            canvas.painter.setBrush(Qt.BrushStyle.NoBrush)
            canvas.painter.setPen(QPen(theme.OFFICIAL, 1.5))
            canvas.painter.drawRect(square)
    return list(shown.values())


def label_official(canvas: Canvas, scene: Scene, shown: list[tuple[str, OfficialCell]]) -> None:
    symbols = scene.analysis.settings.symbols if scene.analysis else SymbolSettings()
    for name, cell in shown:
        at = canvas.point(cell.x_km, cell.y_km)
        symbol = triangle(cell.posh, cell.poh, symbols) if cell.posh is not None and cell.poh is not None else None
        _tag(canvas, at, f"[{name}]", symbol, "", theme.OFFICIAL, SHADE, theme.OFFICIAL, (9, 22), False)


def _met(row: Row) -> bool:
    return row.report.verdict in (Verdict.SEVERE, Verdict.AREA_ONLY)


def _tag(
    canvas: Canvas,
    at: QPointF,
    name: str,
    symbol: Triangle | None,
    size: str,
    colour: QColor,
    ground: QColor,
    symbol_colour: QColor,
    gaps: tuple[float, ...],
    important: bool,
) -> QRectF | None:
    pixel_ratio = canvas.painter.device().devicePixelRatioF()
    image = _tag_image(name, symbol, size, (colour.rgba(), ground.rgba(), symbol_colour.rgba()), important, pixel_ratio)
    box = canvas.place(at, image.deviceIndependentSize(), gaps, insist=important)
    if box is not None:
        canvas.lead(at, box, colour)
        canvas.painter.drawImage(box.topLeft(), image)
    return box


@lru_cache(maxsize=2000)
def _tag_image(
    name: str, symbol: Triangle | None, size: str, colours: tuple[int, int, int], bold: bool, pixel_ratio: float
) -> QImage:
    """The name, then the triangle, then the size. The colours are those of the text, the ground and the triangle."""
    font, (ink, ground, symbol_ink) = theme.font(12, bold=bold), map(QColor.fromRgba, colours)
    left, size_width = text_size(name, font).width(), text_size(size, font).width() if size else 0
    wide, high = (0, 0) if symbol is None else (16, 18) if symbol.large else (9, 11)
    whole = QSizeF(left + wide + (size_width or 2 * bool(wide)), max(text_size(name, font).height(), high + 3))
    image = blank_image(whole, pixel_ratio, ground)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font)
        painter.setPen(ink)
        for text, start, width in ((name, 0.0, left), (size, left + wide, size_width)):
            painter.drawText(QRectF(start, 0, width, whole.height()), Qt.AlignmentFlag.AlignCenter, text)
        if symbol:
            base = (whole.height() + high) / 2
            painter.setPen(QPen(symbol_ink, 1.4))
            painter.setBrush(symbol_ink if symbol.filled else Qt.BrushStyle.NoBrush)
            painter.drawPolygon(
                QPolygonF([QPointF(left, base), QPointF(left + wide, base), QPointF(left + wide / 2, base - high)])
            )
    return image
