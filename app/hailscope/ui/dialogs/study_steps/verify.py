"""Step 2: the table of cells against ground reports."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QComboBox

from hailscope.base.i18n import tr
from hailscope.formats.reports import time_zone
from hailscope.study.skill.matching import Rules
from hailscope.study.skill.verify import Verification, verify, write_matched
from hailscope.study.skill.wording import fate_rows, score_rows, verification_lines
from hailscope.ui.commands import ask_files, ask_folder
from hailscope.ui.dialogs.study_steps.page import Page, needed, number_field, show_rows, unit_box
from hailscope.ui.widgets import NumberField, label, row, text_table

if TYPE_CHECKING:
    from hailscope.ui.dialogs.study import StudyDialog


class VerifyPage(Page):
    def __init__(self, dialog: "StudyDialog") -> None:
        super().__init__(dialog, tr("Reports are a CSV or xlsx table with time, latitude, longitude and hail size."))
        window, title = dialog.main, tr("Hail reports")
        self.cells = self.path_row(
            tr("Table of cells"), (tr("File…"), lambda: ask_files(window, tr("Table of cells"))[:1])
        )
        self.reports = self.path_row(
            title,
            (tr("Files…"), partial(ask_files, window, title)),
            (tr("Folder…"), partial(ask_folder, window, title)),
        )
        self.zone, self.unit = QComboBox(), unit_box()
        self.zone.addItem(tr("As the table says"), None)
        self.zone.addItem(tr("Beijing time"), "BJT")
        for name in dict.fromkeys(["UTC", window.viewer.zone]):
            self.zone.addItem(name, name)
        self.distance, self.minutes, self.severe = map(
            number_field, (Rules.distance_km, Rules.window_min, Rules.severe_mm)
        )
        self.reach, self.reported_only = NumberField(), QCheckBox(tr("Only tracks that have a report"))
        self.form.addRow(
            tr("Time zone"), row(self.zone, 12, label(tr("Size unit")), self.unit, 12, self.reported_only, None)
        )
        others = (
            *(12, label(tr("Time window (min)")), self.minutes, 12, label(tr("Severe from (mm)")), self.severe),
            *(12, label(tr("Greatest range (km)")), self.reach),
        )
        self.form.addRow(
            tr("Distance (km)"), row(self.distance, *others, None, dialog.starter(tr("Verify"), self._start))
        )
        self.scores, self.fates = text_table([], []), label(wrap=True)
        self.column.addWidget(self.summary)
        self.column.addWidget(self.scores, 1)
        self.column.addWidget(self.fates)
        self.column.addWidget(self.cautions)

    def _start(self) -> None:
        cells, reports, task = self.cells.path(), self.reports.paths(), self.dialog.task
        numbers = needed(self.distance), needed(self.minutes), needed(self.severe)
        rules = Rules(*numbers, self.reach.number(), self.reported_only.isChecked())
        zone, unit = self.zone.currentData() and time_zone(self.zone.currentData()), self.unit.currentData()
        matched = cells.with_name("matched.csv")

        def work() -> Verification:
            result = verify(cells, reports, rules, zone=zone, unit=unit, check=task.check)
            task.check()
            write_matched(result, matched)
            return result

        show_rows(self.scores, [])
        for text in (self.summary, self.fates, self.cautions):
            text.clear()
        self.dialog.start(work, partial(self._done, matched))

    def _done(self, matched: Path, result: Verification) -> None:
        self.summary.setText("\n".join(verification_lines(result)))
        show_rows(self.scores, score_rows(result))
        fates = "  ·  ".join(": ".join(each) for each in fate_rows(result)[1:] if each[1] != "0")
        self.fates.setText(fates + "\n" + tr("The matched table is in {path}.", path=matched))
        self.cautions.setText("\n".join(result.notes()))
        self.dialog.calibrate.table.take(matched)
