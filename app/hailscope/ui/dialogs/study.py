"""Local thresholds without a terminal: analyse an archive, verify it against reports, and fit the limit."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QProgressBar, QPushButton, QTabWidget

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.dialogs.study_steps.batch import BatchPage
from hailscope.ui.dialogs.study_steps.calibrate import CalibratePage
from hailscope.ui.dialogs.study_steps.task import Stopped, Task
from hailscope.ui.dialogs.study_steps.verify import VerifyPage
from hailscope.ui.widgets import label, row

if TYPE_CHECKING:
    from hailscope.ui.window import Window


class StudyDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Local thresholds"), (1060, 670))
        self.main = window
        self.task = Task(self, self._show_progress)
        self.starters: list[QPushButton] = []
        self.batch, self.verify, self.calibrate = BatchPage(self), VerifyPage(self), CalibratePage(self)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.batch, tr("1  Analyse an archive"))
        self.tabs.addTab(self.verify, tr("2  Verify against reports"))
        self.tabs.addTab(self.calibrate, tr("3  Fit the limit"))
        self.stage, self.bar, self.stop = label(), QProgressBar(), self.push(tr("Stop"), self.task.stop)
        self.column.addWidget(self.tabs, 1)
        self.column.addLayout(row(self.stage, self.bar, self.stop))
        self.finished.connect(lambda _: self.task.stop())
        self._set_busy(False)
        self.end_with()

    def starter(self, text: str, run: Callable[[], object]) -> QPushButton:
        """A button that is off while any step runs."""
        self.starters.append(self.push(text, run))
        return self.starters[-1]

    def start(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], None],
        *,
        stopped: str = "",
        always: Callable[[], None] = lambda: None,
    ) -> None:
        """``always`` is called however the work ends."""

        def finish(outcome: Any) -> None:
            self._set_busy(False)
            always()
            if isinstance(outcome, Stopped):
                self.message.setText(stopped or tr("Stopped."))
            elif isinstance(outcome, HailscopeError):
                self.message.setText(str(outcome))
            elif isinstance(outcome, Exception):
                self.main.viewer.fail(outcome)
            else:
                done(outcome)

        self._show_progress(tr("Working…"), 0, 0)
        self._set_busy(True)
        self.task.start(work, finish)

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        self.stage.setText(f"{stage}  {done} / {total}" if total else stage)
        self.bar.setRange(0, total)
        self.bar.setValue(done)

    def _set_busy(self, busy: bool) -> None:
        for button in self.starters:
            button.setEnabled(not busy)
        for widget in (self.stage, self.bar, self.stop):
            widget.setVisible(busy)


show = StudyDialog
