"""The hail table. A row and its marker on the map select each other."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from hailscope.analysis.analyze import why_no_cells
from hailscope.analysis.result import Analysis
from hailscope.analysis.rows import COLUMNS, Row, table_rows
from hailscope.analysis.settings import CINRAD
from hailscope.base.i18n import tr
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from hailscope.ui.widgets import tip
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_ANSWERS = ("area", "area_range", "vil_density", "verdict")


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.analysis: Analysis | None = None
        self.rows: list[Row] = []
        self._texts: list[list[str]] = []
        self._order = len(COLUMNS) - 1, Qt.SortOrder.DescendingOrder

    def show(self, analysis: Analysis | None) -> None:
        self.analysis = analysis
        self.sort(*self._order)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        rows = table_rows(self.analysis) if self.analysis else []
        self.beginResetModel()
        self.rows = sorted(
            rows, key=lambda row: COLUMNS[column].entry(row).sort_key, reverse=order == Qt.SortOrder.DescendingOrder
        )
        self._texts = [[each.entry(row).text for each in COLUMNS] for row in self.rows]
        self.endResetModel()

    def widest(self, column: int) -> str:
        return max((texts[column] for texts in self._texts), key=len, default="")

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
            return self._texts[index.row()][index.column()]
        return tip("\n".join(self.rows[index.row()].report.notes)) if role == Role.ToolTipRole else None


class _Delegate(QStyledItemDelegate):
    """Selection is an outline, so that a severe row stays red when it is selected."""

    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model
        self._plain, self._bold = theme.font(13), theme.font(13, bold=True)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        verdict, box = self._model.rows[index.row()].report.verdict, option.rect
        severe, selected = verdict is Verdict.SEVERE, bool(option.state & QStyle.StateFlag.State_Selected)
        if severe or selected:
            painter.fillRect(
                box, theme.SEVERE if severe else option.palette.color(QPalette.ColorRole.Highlight).darker(130)
            )
        if selected:
            painter.setPen(QPen(theme.TEXT if severe else theme.ACCENT, 1))
            painter.drawLine(box.topLeft(), box.topRight())
            painter.drawLine(box.bottomLeft(), box.bottomRight())
        coloured = COLUMNS[index.column()].name == "verdict" and not severe
        painter.setPen(theme.VERDICT_COLOURS[verdict] if coloured else theme.TEXT)
        painter.setFont(self._bold if severe else self._plain)
        painter.drawText(box.adjusted(6, 0, -8, 0), _alignment(index.column()), index.data())


class HailTable(QTableView):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer, self._model = viewer, _Model()
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self._model))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(21)
        header = self.horizontalHeader()
        header.setFont(theme.font(12))
        header.setStyleSheet("QHeaderView::section { padding: 2px 7px 2px 5px }")
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicator(len(COLUMNS) - 1, Qt.SortOrder.DescendingOrder)
        self.setSortingEnabled(True)
        self._model.modelReset.connect(self._show_selection)
        self.pressed.connect(lambda index: viewer.select(self._model.rows[index.row()].report))
        self.doubleClicked.connect(lambda: viewer.selection.centre(zoom=True))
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
        super().paintEvent(event)
        if not self._model.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.FAINT)
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._why_empty())

    def _why_empty(self) -> str:
        analysis = self._model.analysis
        if analysis is None:
            return tr("Finding the storm cells…") if self._viewer.desk.entry else ""
        if len(analysis.volume.elevations_deg) < 2:
            return why_no_cells(analysis.volume)
        return tr("No storm cells were identified in the tilts that were scanned.")

    def _fit_columns(self) -> None:
        """Columns only grow, so that they stand still in a loop."""
        header = self.horizontalHeader()
        for column in range(len(COLUMNS) - 1):
            title = self._model.headerData(column, Qt.Orientation.Horizontal)
            needed = max(
                header.fontMetrics().horizontalAdvance(title) + 22, len(self._model.widest(column)) * 9 + 14, 44
            )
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
