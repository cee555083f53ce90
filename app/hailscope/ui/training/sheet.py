"""What takes the panes' place in a lesson: the briefing, the sounding and the results."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTableWidget, QWidget

from hailscope.base.i18n import tr
from hailscope.study.lessons.debrief import round_table, score_table
from hailscope.ui import theme
from hailscope.ui.training.parts import Scroll, paragraph
from hailscope.ui.widgets import text_table
from hailscope.viewer.attempt import Attempt, Stage
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer

if TYPE_CHECKING:
    from hailscope.ui.training.sounding import SoundingSheet

ROW_PIXELS = 24


class LessonSheet(QStackedWidget):
    def __init__(self, viewer: Viewer, panes: QWidget) -> None:
        super().__init__()
        self._viewer, self._panes = viewer, panes
        self.page = Scroll(24, 12)
        self.sounding: SoundingSheet | None = None
        self.addWidget(panes)
        self.addWidget(self.page)

    def refresh(self, changes: set[Change]) -> None:
        if Change.LESSON not in changes:
            return
        attempt = self._viewer.training.current
        if attempt is None or attempt.stage in (Stage.DECIDING, Stage.OUTCOME):
            self.setCurrentWidget(self._panes)
        elif attempt.stage is Stage.LEVELS:
            self._show_sounding()
        else:
            title = paragraph(str(attempt.lesson.title), 20, bold=True)
            briefing = attempt.stage is Stage.BRIEFING
            self.page.fill([title, *([paragraph(str(attempt.lesson.briefing), 15)] if briefing else _results(attempt))])
            self.setCurrentWidget(self.page)

    def _show_sounding(self) -> None:
        if self.sounding is None:
            # pyqtgraph is slow to import.
            from hailscope.ui.training.sounding import SoundingSheet

            self.sounding = SoundingSheet(self._viewer)
            self.addWidget(self.sounding)
        self.setCurrentWidget(self.sounding)
        self.sounding.refresh()


def _results(attempt: Attempt) -> list[QWidget]:
    titles, scores = score_table(attempt.played)
    summary = [paragraph(text, 15)] if (text := str(attempt.lesson.summary)) else []
    if not scores:
        return [paragraph(tr("What fell is not known, so there is no score."), 15, theme.FAINT), *summary]
    key = tr(
        "POD: the share of severe hail that was warned of. FAR: the share of warnings that were false. "
        "CSI: hits ÷ (hits + misses + false alarms)."
    )
    return [_table(titles, scores), paragraph(key, 12, theme.FAINT), *summary, _table(*round_table(attempt.played))]


def _table(titles: list[str], rows: list[list[str]]) -> QTableWidget:
    """As tall as its rows, since the page scrolls."""
    table = text_table(titles, rows)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    table.horizontalHeader().setFixedHeight(ROW_PIXELS)
    table.verticalHeader().setDefaultSectionSize(ROW_PIXELS)
    table.setFixedHeight(ROW_PIXELS * (len(rows) + 1) + 4)
    return table
