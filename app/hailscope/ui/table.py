"""The hail table. A row and its marker on the map select each other."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
)

from hailscope.analysis.analyze import why_no_cells
from hailscope.analysis.result import Analysis
from hailscope.analysis.rows import COLUMNS, Row, table_rows
from hailscope.analysis.settings import CINRAD
from hailscope.base.i18n import tr
from hailscope.export.terminal import display_width
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from hailscope.ui.widgets import tip
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROW_PIXELS = 21
_ROOT = QModelIndex()
_BY_URGENCY = len(COLUMNS) - 1, Qt.SortOrder.DescendingOrder
_SELECTED = QColor("#16425a")
_ANSWERS = ("area", "area_range", "vil_density", "verdict")


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.analysis: Analysis | None = None
        self.rows: list[Row] = []
        self._texts: dict[int, list[str]] = {}
        self._order = _BY_URGENCY

    def show(self, analysis: Analysis | None) -> None:
        self.analysis = analysis
        self.sort(*self._order)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        rows = table_rows(self.analysis) if self.analysis else []
        self.beginResetModel()
        # The rows come in the order of falling verdict already.
        if self._order != _BY_URGENCY:
            rows.sort(
                key=lambda row: COLUMNS[column].entry(row).sort_key, reverse=order == Qt.SortOrder.DescendingOrder
            )
        self.rows, self._texts = rows, {}
        self.endResetModel()

    def texts(self, place: int) -> list[str]:
        """Worked out on demand: a volume can have hundreds of rows, and a handful are on screen."""
        if place not in self._texts:
            self._texts[place] = [column.entry(self.rows[place]).text for column in COLUMNS]
        return self._texts[place]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return COLUMNS[section].title(self.analysis.settings if self.analysis else CINRAD)
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.texts(index.row())[index.column()]
        return tip("\n".join(self.rows[index.row()].report.notes)) if role == Role.ToolTipRole else None


class HailTable(QTableView):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer, self._model = viewer, _Model()
        self.setModel(self._model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(ROW_PIXELS)
        header = self.horizontalHeader()
        header.setFont(theme.font(12))
        header.setStyleSheet("QHeaderView::section { padding: 2px 7px 2px 5px }")
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicator(*_BY_URGENCY)
        self.setSortingEnabled(True)
        self._model.modelReset.connect(self._show_selection)
        self.pressed.connect(lambda index: viewer.select(self._model.rows[index.row()].report))
        self.doubleClicked.connect(lambda: viewer.selection.centre(zoom=True))
        self.verticalScrollBar().valueChanged.connect(self._fit_columns)
        self._fit_columns()

    def refresh(self, changes: set[Change]) -> None:
        if Change.LESSON in changes:
            hiding = self._viewer.training.hiding
            self.horizontalHeader().setStretchLastSection(not hiding)
            for index in (index for index, column in enumerate(COLUMNS) if column.name in _ANSWERS):
                self.setColumnHidden(index, hiding)
            self._fit_columns()
        if self._viewer.desk.analysis is not self._model.analysis:
            self._model.show(self._viewer.desk.analysis)
            self._fit_columns()
        elif Change.SELECTION in changes:
            self._show_selection(scroll=True)
        elif Change.VOLUME in changes:
            self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Row by row, which is several times as fast as a delegate for each figure."""
        shown = (index for index in range(len(COLUMNS)) if not self.isColumnHidden(index))
        columns = [
            (index, self.columnViewportPosition(index) + 6, self.columnWidth(index) - 14, _alignment(index).value)
            for index in shown
        ]
        with QPainter(self.viewport()) as painter:
            for place in self._places_on_screen():
                self._paint_row(painter, place, columns)
            if not self._model.rows:
                painter.setPen(theme.FAINT)
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._why_empty())

    def _places_on_screen(self) -> range:
        first = max(self.rowAt(0), 0)
        return range(first, min(first + self.viewport().height() // ROW_PIXELS + 2, len(self._model.rows)))

    def _paint_row(self, painter: QPainter, place: int, columns: list[tuple[int, int, int, int]]) -> None:
        """Selection is an outline, so that a severe row stays red when it is selected."""
        verdict, texts, top = (
            self._model.rows[place].report.verdict,
            self._model.texts(place),
            self.rowViewportPosition(place),
        )
        severe, selected = verdict is Verdict.SEVERE, self.selectionModel().isRowSelected(place)
        box = QRect(-1, top, self.viewport().width() + 2, ROW_PIXELS)
        if severe or selected or place % 2:
            painter.fillRect(box, theme.SEVERE if severe else _SELECTED if selected else self.palette().alternateBase())
        if selected:
            painter.setPen(theme.TEXT if severe else theme.ACCENT)
            painter.drawRect(box.adjusted(0, 0, 0, -1))
        painter.setFont(theme.font(13, bold=severe))
        painter.setPen(theme.TEXT)
        for index, left, width, alignment in columns:
            if COLUMNS[index].name == "verdict" and not severe:
                painter.setPen(theme.VERDICT_COLOURS[verdict])
            painter.drawText(left, top, width, ROW_PIXELS, alignment, texts[index])

    def _why_empty(self) -> str:
        analysis = self._model.analysis
        if analysis is None:
            return tr("Finding the storm cells…") if self._viewer.desk.entry else ""
        if len(analysis.volume.elevations_deg) < 2:
            return why_no_cells(analysis.volume)
        return tr("No storm cells were identified in the tilts that were scanned.")

    def _fit_columns(self) -> None:
        """Columns only grow, so that they stand still in a loop."""
        metrics, rows = self.horizontalHeader().fontMetrics(), list(map(self._model.texts, self._places_on_screen()))
        for column in range(len(COLUMNS) - 1):
            title = self._model.headerData(column, Qt.Orientation.Horizontal)
            longest = max((display_width(texts[column]) for texts in rows), default=0)
            needed = max(metrics.horizontalAdvance(title) + 22, longest * 9 + 14, 44)
            grown = max(self.columnWidth(column), needed) if self._model.analysis else needed
            self.setColumnWidth(column, grown)

    def _show_selection(self, *, scroll: bool = False) -> None:
        selected, selection = self._viewer.selected, self.selectionModel()
        selection.clear()
        for place, row in enumerate(self._model.rows):
            if row.report is selected:
                flags = selection.SelectionFlag.Select | selection.SelectionFlag.Rows
                selection.select(self._model.index(place, 0), flags)
                if scroll:
                    self.scrollTo(self._model.index(place, 0))


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if COLUMNS[column].numeric else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
