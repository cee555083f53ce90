"""Cells on the map: their rings, IDs and hail triangles with size, and their tracks and circulations."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPen, QPolygonF

from hailscope.analysis.result import Analysis, Report
from hailscope.analysis.rows import Row, hail_texts, table_rows
from hailscope.hail.area_rule import AREA_MET, Verdict
from hailscope.hail.finding import State
from hailscope.hail.symbols import triangle
from hailscope.ui import theme
from hailscope.ui.paint.canvas import Canvas, Pixel
from hailscope.ui.paint.room import Box
from hailscope.ui.paint.stamps import SHADE, Stamp
from hailscope.ui.paint.tags import tag

_TVS = QPolygonF([QPointF(0, 0), QPointF(-6, -14), QPointF(6, -14)])
_PAST, _FORECAST = QColor("#ffffff"), theme.ACCENT


class Target(NamedTuple):
    """A place where a click selects a row of the table."""

    box: Box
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
                canvas.painter.drawPolygon(_TVS.translated(*at))
            canvas.room.take(at[0] - 8, at[1] - 14, 16, 22)


class Mark:
    """How a row of the table shows on the map, whatever the view."""

    def __init__(self, row: Row, selected: bool, pixel_ratio: float) -> None:
        self.row, self.selected, self._pixel_ratio = row, selected, pixel_ratio
        self.place_km, verdict = (row.report.x_km, row.report.y_km), row.report.verdict
        self.severe, cautioned = verdict is Verdict.SEVERE, verdict in (Verdict.AREA_ONLY, Verdict.POSH_ONLY)
        self.important = selected or self.severe or cautioned
        self.colour = theme.VERDICT_COLOURS[verdict] if cautioned else theme.TEXT
        self.poh = row.hail.poh if row.hail else 0

    @cached_property
    def label(self) -> tuple[Stamp, tuple[int, ...]]:
        """The tag, and the gaps at which it may stand."""
        row, hail = self.row, None if self.row.report.artefact else self.row.hail
        symbol = triangle(hail.posh, hail.poh, row.analysis.settings.symbols) if hail else None
        size = f"{hail_texts(hail)['mehs_mm']} mm" if hail and symbol and symbol.large else ""
        colours = self.colour, theme.SEVERE if self.severe else SHADE, theme.TRIANGLE
        gaps = (24 if self.severe else 14, 36, 54) if self.important else (7, 20) if symbol else (7,)
        return tag(row.report.id, symbol, size, colours, self._pixel_ratio, bold=self.important), gaps


def marks_of(analysis: Analysis, selected: Report | None, pixel_ratio: float) -> list[Mark]:
    """The selected one first, then the most urgent. A region with no cell has one only if it meets the rule."""
    rows = (row for row in table_rows(analysis) if row.cell or row.report is selected or row.report.verdict in AREA_MET)
    marks = (Mark(row, row.report is selected, pixel_ratio) for row in rows)
    return sorted(marks, key=lambda mark: not mark.selected)


def draw_marks(canvas: Canvas, marks: list[Mark]) -> dict[Mark, Pixel]:
    """The rings of those in view. They are all drawn and reserved before any label, which then keeps off them."""
    shown = {mark: at for mark in marks if canvas.room.holds(*(at := canvas.point(*mark.place_km)))}
    for mark, at in reversed(shown.items()):
        if mark.severe:
            canvas.ring(at, 15, theme.TEXT, 5)
            canvas.ring(at, 15, theme.SEVERE, 2.5)
        if mark.selected:
            canvas.ring(at, 21 if mark.severe else 11, theme.ACCENT, 2)
        canvas.ring(at, 3, theme.TEXT)
        canvas.reserve(at, 4)
    return shown


def label_marks(canvas: Canvas, marks: list[Mark], places: dict[Mark, Pixel], most: int) -> Targets:
    """Of the first ``most``, those that find room. An important one with no label is ringed in its verdict's colour."""
    targets, labels = [], []
    for number, mark in enumerate(marks):
        at, label = places[mark], None
        targets.append(Target((at[0] - 9, at[1] - 9, 18, 18), mark.row, is_label=False))
        if number < most:
            stamp, gaps = mark.label
            label = canvas.place(at, stamp, mark.colour, gaps, insist=mark.selected or mark.severe)
        if label:
            labels.append(label)
            targets.append(Target(label.box, mark.row, is_label=True))
        elif mark.important:
            canvas.ring(at, 5, mark.colour, 2)
    # Where two have insisted on one place, the more urgent lies on top.
    for label in reversed(labels):
        canvas.draw(label)
    return targets
