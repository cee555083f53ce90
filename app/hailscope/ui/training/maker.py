"""An instructor turns the open case into a lesson."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.member import Member
from hailscope.formats.own_files import LESSON_SUFFIX
from hailscope.formats.report_table import read_report_table
from hailscope.formats.reports import HailReport
from hailscope.study.lessons.lesson import Fall
from hailscope.study.lessons.scoring import in_reach
from hailscope.ui import commands, theme
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import NumberField, fill_table, label, row, text_table
from hailscope.viewer.lesson_cases import typed_fall, write_lesson
from hailscope.viewer.reports import falls_of

if TYPE_CHECKING:
    from hailscope.ui.window import Window

LISTED, NONE_REPORTED, NOT_KNOWN = range(3)


class MakerDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        viewer = window.viewer
        if viewer.desk.analysis is None or viewer.desk.analysis.worst_verdict is None:
            raise HailscopeError(
                tr("A lesson needs a volume scan, its levels and the radar's site."),
                tr("Open the case with its sounding, or type the levels, and try again."),
            )
        super().__init__(window, tr("Make a lesson"), (720, 640))
        self._window, self._viewer, self._zone = window, viewer, viewer.zone
        self._case, self._timeline = viewer.desk.case, viewer.desk.timeline
        self._closed = False
        self.finished.connect(lambda: setattr(self, "_closed", True))
        self.falls = list(viewer.falls)
        self.title, self.briefing, self.explanation = QLineEdit(), QPlainTextEdit(), QPlainTextEdit()
        self.briefing.setPlaceholderText(tr("Shown before the first volume: the day's setting, and the task."))
        self.explanation.setPlaceholderText(tr("Shown with the outcome: what there was to see, and why it mattered."))
        self.first, self.last, self.outcome = QComboBox(), QComboBox(), QComboBox()
        for combo in (self.first, self.last):
            combo.addItems([clock_text(entry.time, self._zone) for entry in self._timeline.entries])
        self.last.setCurrentIndex(self.last.count() - 1)
        self.outcome.addItems([tr("Hail fell, as listed"), tr("No hailfall was reported"), tr("Not known (no score)")])
        self.time, self.size_mm = QLineEdit(), NumberField()
        self.time.setPlaceholderText(clock_text(self._timeline.entries[-1].time, self._zone, date=False)[:5])
        self.time.setFixedWidth(130)
        self.size_mm.returnPressed.connect(lambda: self.attempt(self._add))
        self.table = text_table([tr("Time"), tr("Size"), tr("Place")], [])
        self.table.setSelectionMode(self.table.SelectionMode.ExtendedSelection)

        form = QFormLayout()
        form.addRow(tr("Title"), self.title)
        form.addRow(tr("Briefing"), self.briefing)
        form.addRow(tr("Explanation"), self.explanation)
        form.addRow(tr("Volumes"), row(self.first, label("–"), self.last, None))
        form.addRow(tr("Outcome"), row(self.outcome, None))
        form.addRow("", listed := self._listed())
        self.outcome.currentIndexChanged.connect(lambda index: listed.setEnabled(index == LISTED))
        self.column.addLayout(form)
        if self._case.conditions.levels:
            hint = tr("The levels of this case are not from a sounding, so the trainee will be given them.")
            self.column.addWidget(label(hint, theme.FAINT, wrap=True))
        self._show_falls()
        self.end_with(self.push(tr("Save the lesson…"), self._save))

    def _listed(self) -> QWidget:
        listed = QWidget()
        column = QVBoxLayout(listed)
        column.setContentsMargins(0, 0, 0, 0)
        zone = clock_text(self._timeline.entries[0].time, self._zone, date=False)[6:]
        typed = self.time, label(zone), 6, self.size_mm, label("mm"), self.push(tr("Add"), self._add)
        column.addLayout(row(*typed, None, self.push(tr("Remove"), self._remove)))
        column.addWidget(self.table)
        hint = label(tr("Remove reports that belong to other storms."), theme.FAINT)
        column.addLayout(row(self.push(tr("Add from a report table…"), self._load), hint, None))
        return listed

    def _show_falls(self) -> None:
        self.falls = sorted(set(self.falls), key=lambda fall: fall.time)
        fill_table(self.table, [[clock_text(each.time, self._zone), each.size_text, each.place] for each in self.falls])

    def _add(self) -> None:
        entries = self._timeline.entries
        first, last = entries[self.first.currentIndex()].time, entries[self.last.currentIndex()].time
        self.falls.append(typed_fall(self.time.text(), self.size_mm.number(), first, last, self._zone))
        self.time.clear()
        self.size_mm.clear()
        self.time.setFocus()
        self._show_falls()

    def _remove(self) -> None:
        chosen = {index.row() for index in self.table.selectedIndexes()}
        self.falls = [fall for place, fall in enumerate(self.falls) if place not in chosen]
        self._show_falls()

    def _load(self) -> None:
        def take(reports: tuple[HailReport, ...]) -> None:
            if not (falls := falls_of(reports, self._timeline)):
                raise HailscopeError(
                    tr("No report in the table is within this case's range and times."),
                    tr("Check its dates and time zone."),
                )
            self.falls += falls
            self._show_falls()

        for path in commands.ask_files(self._window, tr("Open a report table")):
            self._run(path, partial(_reports_in, path), take)

    def _outcome(self) -> tuple[Fall, ...] | None:
        if self.outcome.currentIndex() != LISTED:
            return () if self.outcome.currentIndex() == NONE_REPORTED else None
        if self.time.text().strip() or self.size_mm.text().strip():
            self._add()
        entries = self._timeline.entries
        falls = in_reach(self.falls, entries[self.first.currentIndex()].time, entries[self.last.currentIndex()].time)
        if not falls:
            raise HailscopeError(
                tr("No hail is listed from the first volume to an hour after the last."),
                tr("Add it, or choose another outcome."),
            )
        return tuple(falls)

    def _save(self) -> None:
        entries = self._timeline.entries[self.first.currentIndex() : self.last.currentIndex() + 1]
        if self._viewer.desk.case is not self._case:
            raise HailscopeError(tr("Another case has been opened since."), tr("Close this dialog and start again."))
        if not self.title.text().strip():
            raise HailscopeError(tr("The lesson has no title."), tr("Type one that does not give the answer away."))
        if not entries:
            raise HailscopeError(tr("The last volume is before the first."), tr("Check whether the two are swapped."))
        falls, saved = self._outcome(), self._viewer.casebook.snapshot()
        # The answers must not depend on the profile that a trainee's PC keeps for this radar.
        settings = next(entry.analysis.settings for entry in self._viewer.desk.timeline.entries if entry.analysis)
        conditions = replace(saved.conditions, settings=settings)
        saved = replace(saved, sources=tuple(entry.source for entry in entries), conditions=conditions)
        name = (commands.file_stem(self.title.text())[:60] or "lesson") + LESSON_SUFFIX
        if path := commands.ask_save_path(self._window, tr("Save the lesson"), name, insist=True):
            texts = self.title.text(), self.briefing.toPlainText(), self.explanation.toPlainText()
            note = tr("Saved {path}. Hand it out together with its radar files.", path=path)
            self._run(path, partial(write_lesson, saved, texts, falls, path), lambda _: self.message.setText(note))

    def _run(self, path: Path, job: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Off the interface's thread. The dialog may have been closed by the time it is done."""

        def done(outcome: Any) -> None:
            if not self._closed:
                self.attempt(partial(then, outcome))

        def fail(error: Exception) -> None:
            if isinstance(error, HailscopeError) and not self._closed:
                self.message.setText(str(error))
            else:
                self._viewer.fail(error)

        self._viewer.errands.submit(path, job, done, fail)


def _reports_in(path: Path) -> tuple[HailReport, ...]:
    return read_report_table(Member(path)).certain()
