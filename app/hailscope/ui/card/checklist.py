"""The paper's evidence for one cell, item by item. A click takes a pane to where the item can be seen."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QScrollArea,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.result import CellReport
from hailscope.base.i18n import tr
from hailscope.hail.finding import Finding, State
from hailscope.radar.site import needs_site
from hailscope.ui import theme
from hailscope.ui.widgets import label, tip
from hailscope.viewer.viewer import Viewer


class Look(NamedTuple):
    sign: str
    colour: QColor


LOOKS = {
    State.PRESENT: Look("●", QColor("#ffa24d")),
    State.ABSENT: Look("○", theme.FAINT),
    State.UNKNOWN: Look("?", QColor("#9db4d6")),
}


class Checklist(QScrollArea):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(widgetResizable=True)
        self._viewer = viewer
        self._shown: object = ()
        self._findings: list[Finding] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.notes, self.detail = label(colour=theme.CAUTION, wrap=True), label(colour=theme.FAINT, wrap=True)
        self.items = QTreeWidget(columnCount=2)
        self.items.setRootIsDecorated(False)
        self.items.setHeaderHidden(True)
        self.items.setUniformRowHeights(True)
        self.items.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.items.setFrameShape(QFrame.Shape.NoFrame)
        self.items.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.items.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.items.setStyleSheet("QTreeView::item { padding: 1px 0 }")
        self.items.setCursor(Qt.CursorShape.PointingHandCursor)
        self.items.itemClicked.connect(lambda item: self._visit(self._findings[self.items.indexOfTopLevelItem(item)]))
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(3)
        for widget in (self.notes, self.items, self.detail):
            widget.setFont(theme.font(12))
            column.addWidget(widget)
        column.addStretch()
        self.setWidget(page)

    def refresh(self) -> None:
        report = self._viewer.selected
        if report is self._shown:
            if isinstance(report, CellReport) and not self._findings:
                self.detail.setText(self._hint())
            return
        self._shown = report
        self.notes.setText("\n".join(report.notes) if report else "")
        self.notes.setVisible(bool(self.notes.text()))
        evidence = report.evidence if isinstance(report, CellReport) else {}
        self._findings = list(evidence.values())
        self.items.clear()
        for key, finding in evidence.items():
            sign, colour = LOOKS[finding.state]
            item = QTreeWidgetItem(self.items, [f"{sign} {tr(ITEMS[key])}", finding.text])
            item.setForeground(0, QBrush(colour))
            item.setForeground(1, QBrush(theme.TEXT if finding.state is State.PRESENT else theme.FAINT))
            for column in (0, 1):
                item.setToolTip(
                    column,
                    tip(f"{tr(ITEMS[key])}: {finding.state.word}\n{finding.text}\n{finding.explanation}".strip()),
                )
        self.items.setFixedHeight(max(self.items.sizeHintForRow(0), 0) * len(evidence) + 2)
        self.detail.setText(self._hint() if isinstance(report, CellReport) else "")

    def _hint(self) -> str:
        if self._findings:
            return tr("● present  ○ absent  ? unknown") + "\n" + tr("Click an item to see it.")
        desk = self._viewer.desk
        if desk.analysis and not desk.analysis.volume.site.located:
            return needs_site().cause
        return tr("The evidence waits while the loop runs.") if desk.looping else tr("Working out the evidence…")

    def _visit(self, finding: Finding) -> None:
        self.detail.setText(finding.explanation or finding.text)
        if finding.sighting:
            self._viewer.selection.look_at(finding.sighting)
