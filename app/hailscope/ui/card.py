"""The selected cell's card: its verdict, and the figures behind it."""

from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from hailscope.analysis.rows import COLUMNS, Row
from hailscope.base.i18n import tr
from hailscope.ui import theme
from hailscope.ui.widgets import label, tint
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer


class Card(QWidget):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__()
        self._viewer = viewer
        self.title, self.verdict, self.notes = label(), label(wrap=True), label(colour=theme.FAINT, wrap=True)
        self.title.setFont(theme.font(15, bold=True))
        self.verdict.setFont(theme.font(14, bold=True))
        self._figures = QFormLayout()
        layout = QVBoxLayout(self)
        layout.addWidget(self.title)
        layout.addWidget(self.verdict)
        layout.addLayout(self._figures)
        layout.addWidget(self.notes)
        layout.addStretch()

    def refresh(self, changes: set[Change]) -> None:
        if not changes & {Change.VOLUME, Change.SELECTION}:
            return
        analysis, report = self._viewer.desk.analysis, self._viewer.selected
        while self._figures.rowCount():
            self._figures.removeRow(0)
        self.title.setText(tr("Cell {id}", id=report.id) if report else tr("No cell is selected"))
        self.notes.setText("\n".join(report.notes) if report else "")
        self.verdict.clear()
        if analysis and report:
            row = Row(report, analysis)
            self.verdict.setText(COLUMNS[-1].entry(row).text)
            tint(self.verdict, theme.VERDICT_COLOURS[report.verdict])
            for column in COLUMNS[1:-1]:
                self._figures.addRow(label(column.title(analysis.settings), theme.FAINT), label(column.entry(row).text))
