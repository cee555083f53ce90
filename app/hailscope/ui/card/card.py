"""The selected cell's verdict, over pages of evidence and charts."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import ModuleType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from hailscope.analysis.result import CellReport
from hailscope.analysis.rows import verdict_text
from hailscope.base.i18n import mark, tr
from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from hailscope.ui.card.checklist import Checklist
from hailscope.ui.widgets import label
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

_CHARTS = ((mark("POSH"), "posh"), (mark("Area"), "area"), (mark("Trends"), "trends"), (mark("Sounding"), "sounding"))


class Card(QWidget):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer = viewer
        self.verdict = label(wrap=True)
        self.verdict.setFont(theme.font(14, bold=True))
        self.verdict.setMinimumHeight(44)
        self.checklist, self.tabs = Checklist(viewer), QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setFont(theme.font(12))
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.addTab(self.checklist, tr("Evidence"))
        for title, _ in _CHARTS:
            self.tabs.addTab(QWidget(), tr(title))
        self.tabs.currentChanged.connect(lambda: self.refresh({Change.SELECTION}))
        self._pages: dict[int, Callable[[], None]] = {0: self.checklist.refresh}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.verdict)
        layout.addWidget(self.tabs, 1)

    def refresh(self, changes: set[Change]) -> None:
        if changes & {Change.VOLUME, Change.SELECTION, Change.TIMELINE, Change.PREFERENCES}:
            self._show_verdict()
            self._show_page(self.tabs.currentIndex())

    def _show_verdict(self) -> None:
        analysis, report = self._viewer.desk.analysis, self._viewer.selected
        text, verdict = tr("Select a cell on the map or in the table."), None
        if analysis and report:
            name = tr("Cell {id}", id=report.id) if isinstance(report, CellReport) else tr("Region {id}", id=report.id)
            text, verdict = f"{name}\n{verdict_text(report, analysis)}", report.verdict
        elif analysis and self._viewer.selection.key:
            text = tr("The selected cell is not in this volume.")
        self.verdict.setText(text)
        severe = verdict is Verdict.SEVERE
        ink, ground = (theme.TEXT, theme.SEVERE) if severe else (theme.VERDICT_COLOURS[verdict], theme.PANEL)
        style = f"color: {ink.name()}; background: {ground.name()}; padding: 2px 6px"
        if style != self.verdict.styleSheet():
            self.verdict.setStyleSheet(style)

    def _show_page(self, index: int) -> None:
        """A chart is built when it is first looked at, and a worker imports it: pyqtgraph is slow to load."""
        if index in self._pages:
            self._pages[index]()
        else:
            load = partial(import_module, f"hailscope.ui.card.{_CHARTS[index - 1][1]}")
            self._viewer.chores.submit(("chart", index), load, partial(self._add_chart, index))

    def _add_chart(self, index: int, module: ModuleType) -> None:
        if index not in self._pages and (page := self.tabs.widget(index)):
            chart = module.Page(self._viewer)
            holder = QVBoxLayout(page)
            holder.setContentsMargins(0, 0, 0, 0)
            holder.addWidget(chart)
            self._pages[index] = chart.refresh
        self._pages[index]()
