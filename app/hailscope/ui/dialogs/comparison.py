"""Our cells beside those of the office's own system, with the settings that it used."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from hailscope.analysis.comparison import KIND_LABELS, Comparison, compare, holds_cells
from hailscope.base.i18n import tr
from hailscope.ui import commands, theme
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import label, row, text_table
from hailscope.viewer.state import Change

if TYPE_CHECKING:
    from hailscope.ui.window import Window


class ComparisonDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Operational products"), (1040, 560))
        self._desk = window.viewer.desk
        self._shown: object = None
        self.tabs = QTabWidget()
        self.column.addWidget(self.tabs)
        window.attach(self)
        self.end_with(self.push(tr("Open files…"), lambda: commands.open_files(window)), None)

    def refresh(self, changes: set[Change]) -> None:
        analysis = self._desk.analysis
        if self._shown == (id(analysis), self._desk.official):
            return
        self._shown, page = (id(analysis), self._desk.official), self.tabs.currentIndex()
        while widget := self.tabs.widget(0):
            self.tabs.removeTab(0)
            widget.deleteLater()
        products = filter(holds_cells, self._desk.official_of(analysis))
        for product in sorted(products, key=lambda each: each.kind != "hail_index"):
            if analysis:
                self.tabs.addTab(_page(compare(analysis, product)), tr(KIND_LABELS[product.kind]))
        self.tabs.setCurrentIndex(max(page, 0))
        lacking = tr("Open the hail index or storm track product of this volume to compare with it.")
        self.message.setText("" if self.tabs.count() else lacking)


def _page(comparison: Comparison) -> QWidget:
    page = QWidget()
    tables = row()
    tables.addWidget(text_table(comparison.titles(), [comparison.texts(pair) for pair in comparison.pairs]), 4)
    settings = [list(pair) for pair in comparison.product.settings]
    tables.addWidget(text_table([tr("The product's setting"), tr("Value")], settings), 3)
    column = QVBoxLayout(page)
    column.addWidget(
        label(tr("Each figure reads theirs / ours (difference). Their cells are pink squares on the map."))
    )
    column.addLayout(tables)
    column.addWidget(label("\n".join(comparison.notes), theme.CAUTION, wrap=True))
    return page


show = ComparisonDialog
