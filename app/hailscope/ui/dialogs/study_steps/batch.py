"""Step 1: an archive into a table of cells."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox

from hailscope.base.cores import core_count
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.formats.soundings.read import read_soundings
from hailscope.study.batch.run import Summary, Watcher, run_batch
from hailscope.study.batch.workers import Processes
from hailscope.ui.commands import ask_files, ask_folder, ask_save_path
from hailscope.ui.dialogs.study_steps.page import Page, show_rows
from hailscope.ui.widgets import NumberField, label, row, text_table

if TYPE_CHECKING:
    from hailscope.ui.dialogs.study import StudyDialog

MOST_FAILURES_SHOWN = 1000


class BatchPage(Page):
    def __init__(self, dialog: "StudyDialog") -> None:
        super().__init__(dialog, tr("Every volume is analysed into one table of cells. A stopped run resumes."))
        window, folder = dialog.main, tr("Folder…")
        self.archive = self.path_row(tr("Archive"), (folder, partial(ask_folder, window, tr("Archive"))))
        self.soundings = self.path_row(
            tr("Soundings"),
            (tr("Files…"), partial(ask_files, window, tr("Soundings"))),
            (folder, partial(ask_folder, window, tr("Soundings"))),
        )
        self.soundings.setPlaceholderText(tr("Leave empty to use those in the archive"))
        self.h0, self.h20 = NumberField(), NumberField()
        heights = label("0 °C"), self.h0, 8, label("−20 °C"), self.h20, label(tr("km above sea level"))
        self.form.addRow(tr("Or fixed levels"), row(*heights, None))
        self.table = self.path_row(
            tr("Table of cells"), (tr("Save as…"), partial(ask_save_path, window, tr("Table of cells"), "cells.csv"))
        )
        self.evidence = QCheckBox(tr("Add the evidence (TBSS, BWER, mesocyclone…); several times slower"))
        self.form.addRow("", row(self.evidence, None, dialog.starter(tr("Analyse"), self._start)))
        self.failures = text_table([], [])
        self.column.addWidget(self.summary)
        self.column.addWidget(self.failures, 1)

    def _levels(self) -> Levels | None:
        h0, h20 = self.h0.number(), self.h20.number()
        if h0 is None and h20 is None:
            return None
        if h0 is None or h20 is None:
            raise HailscopeError(tr("Only one of the two levels was given."))
        if self.soundings.text().strip():
            raise HailscopeError(tr("The levels were given twice."), tr("Clear the soundings or the fixed levels."))
        return Levels(h0, h20)

    def _start(self) -> None:
        paths, table, levels = self.archive.paths(), self.table.path(), self._levels()
        named = self.soundings.paths() if self.soundings.text().strip() else []
        task, evidence = self.dialog.task, self.evidence.isChecked()
        failures: list[HailscopeError] = []

        def work() -> Summary:
            soundings = tuple(each for path in named for each in read_soundings(path, failures.append))
            # One core is left to the window.
            workers, watcher = Processes(max(core_count() - 1, 1)), Watcher(task.progress, failures.append, task.check)
            return run_batch(paths, table, Conditions(levels, soundings), workers, watcher, evidence=evidence)

        def list_failures() -> None:
            rows = [[each.file or "", f"{each.cause} {each.remedy}"] for each in failures[:MOST_FAILURES_SHOWN]]
            show_rows(self.failures, [[tr("File that failed"), tr("Why")], *rows] if rows else [])

        self.summary.clear()
        list_failures()
        stopped = tr("Stopped. Finished volumes are kept: run again to resume.")
        self.dialog.start(work, partial(self._done, table), stopped=stopped, always=list_failures)

    def _done(self, table: Path, summary: Summary) -> None:
        self.summary.setText("\n".join(summary.lines(table)))
        self.dialog.verify.cells.take(table)
