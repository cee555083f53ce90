"""The lesson's panel, in the card's place: what to do now, and afterwards how it came out."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QVBoxLayout, QWidget

from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.rows import area_text
from hailscope.base.clock import clock_text
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.study.lessons import debrief
from hailscope.study.lessons.scoring import VALIDITY
from hailscope.ui import theme
from hailscope.ui.training.parts import REMARK_COLOURS, Scroll, big_button, heading, paragraph, remark_line
from hailscope.ui.widgets import NumberField, OneLine, button, row
from hailscope.viewer.attempt import Attempt, Stage
from hailscope.viewer.state import Change
from hailscope.viewer.viewer import Viewer


class LessonPanel(QWidget):
    def __init__(self, viewer: Viewer, run: Callable[[str], None]) -> None:
        """``run`` triggers an action of the table by its name."""
        super().__init__()
        self._viewer, training = viewer, viewer.training
        self._shown: object = None
        self.title, self.body, self.status = OneLine(), Scroll(0, 4), paragraph("", 12, theme.CAUTION)
        self.title.setFont(theme.font(13, bold=True))
        self.h0, self.h20, self.name = NumberField(70), NumberField(70), QLineEdit()
        self.h0.returnPressed.connect(self.h20.setFocus)
        self.h20.returnPressed.connect(self._take_levels)
        self.name.textChanged.connect(lambda text: setattr(training, "trainee", text))
        self.use = big_button(tr("Use these levels"), self._take_levels)
        self.warn = big_button(tr("Warn (F2)"), partial(run, "lesson-warn"))
        self.wait = big_button(tr("No warning (F3)"), partial(run, "lesson-wait"))
        self.onward = big_button("", partial(run, "lesson-on"))
        self.export = big_button(tr("Export the results…"), partial(run, "lesson-export"))
        self.following = big_button(tr("Next lesson"), partial(run, "lesson-next"))
        levels = {tr("0 °C height, km MSL"): self.h0, tr("−20 °C height, km MSL"): self.h20}
        self._feet = {
            (Stage.LEVELS,): _foot(levels, self.use),
            (Stage.DECIDING,): _foot({}, self.warn, self.wait),
            (Stage.BRIEFING, Stage.OUTCOME): _foot({}, self.onward),
            (Stage.RESULTS,): _foot({tr("Your name"): self.name}, self.export, self.following),
        }
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 6, 4)
        column.setSpacing(4)
        column.addLayout(row(self.title, button(tr("Leave"), partial(run, "lesson-leave"))))
        for widget in (self.body, self.status, *self._feet.values()):
            column.addWidget(widget, stretch=widget is self.body)

    def refresh(self, changes: set[Change]) -> None:
        training = self._viewer.training
        if (attempt := training.current) is None or changes <= {Change.CURSOR, Change.PROGRESS}:
            return
        subject = attempt, attempt.number, attempt.stage, self._viewer.zone
        if subject != self._shown:
            self._shown = subject
            self._show_stage(attempt)
        for each in (self.warn, self.wait):
            each.setEnabled(training.may_decide)
        self.onward.setEnabled(not attempt.waiting)
        if attempt.stage is not Stage.LEVELS:
            self._say(self._status(attempt))

    def _show_stage(self, attempt: Attempt) -> None:
        stage, count = attempt.stage, len(attempt.lesson.rounds)
        place = tr("Storm {number} of {count}", number=attempt.number + 1, count=count)
        within = count > 1 and stage not in (Stage.BRIEFING, Stage.RESULTS)
        self.title.say(place if within else str(attempt.lesson.title), str(attempt.lesson.title))
        # The keys go back to the panes, and no field is left holding them.
        for field in (self.h0, self.h20, self.name):
            field.clearFocus()
        for stages, foot in self._feet.items():
            foot.setVisible(stage in stages)
        onward = tr("Next storm (F4)") if attempt.number + 1 < count else tr("Results (F4)")
        self.onward.setText(tr("Begin (F4)") if stage is Stage.BRIEFING else onward)
        self.following.setVisible(self._viewer.training.next_lesson is not None)
        pages = {Stage.BRIEFING: _steps, Stage.LEVELS: _levels, Stage.RESULTS: _results}
        page = {**pages, Stage.DECIDING: self._task, Stage.OUTCOME: self._outcome}[stage]
        self.body.fill(list(page(attempt)))
        self._say("")
        if stage is Stage.LEVELS:
            typed = attempt.turn.blind.conditions.levels
            self.h0.show_number(typed.h0_msl_km if typed else None)
            self.h20.show_number(typed.h20_msl_km if typed else None)
            self.h0.setFocus()

    def _say(self, text: str) -> None:
        self.status.setText(text)
        self.status.setVisible(bool(text))

    def _take_levels(self) -> None:
        try:
            self._viewer.training.take_levels(self.h0.number(), self.h20.number())
        except HailscopeError as error:
            self._say(str(error))

    def _status(self, attempt: Attempt) -> str:
        viewer, training = self._viewer, self._viewer.training
        if attempt.waiting:
            return tr("One moment…")
        if attempt.stage is not Stage.DECIDING or viewer.desk.entry is None:
            return ""
        if training.looking_back:
            return tr("You are looking back. Press End to decide on the newest volume.")
        time, reading = clock_text(viewer.desk.entry.time, viewer.zone, date=False), training.reading()
        lines = [tr("{time}: warn of severe hail (20 mm or more)?", time=time), tr("You have pinned no area yet.")]
        if reading.area and reading.area.km2 is not None:
            area = area_text(reading.area, viewer.ruler.limit_km2)
            figures = {"area": area, "dbz": reading.threshold_dbz, "height": reading.height_msl_km}
            lines[1] = tr("Pinned: {area} km² at ≥{dbz:g} dBZ, {height:.2f} km.", **figures)
        if issued := attempt.turn.warned_at:
            lines.insert(
                0, tr("Your warning ran out at {time}.", time=clock_text(issued + VALIDITY, viewer.zone, date=False))
            )
        return "\n".join(lines)

    def _task(self, attempt: Attempt) -> Iterator[QWidget]:
        if text := str(attempt.round.briefing) or str(attempt.lesson.briefing) * (len(attempt.lesson.rounds) == 1):
            yield paragraph(text)
        yield heading(tr("For each volume"))
        yield paragraph(
            tr(
                "1. Set the CAPPI height in the row above the panes.\n"
                "2. Turn on the cursor filter (F) at 55 dBZ.\n"
                "3. Click the core on the CAPPI to pin its area.\n"
                "4. Read POSH in the table. Look at other tilts (↑ ↓) and at velocity (3).\n"
                "5. Decide. The next volume comes only then."
            ),
            12,
            theme.FAINT,
        )
        if attempt.turn.reads_levels:
            yield button(tr("Back to the sounding"), self._viewer.training.read_sounding)

    def _outcome(self, attempt: Attempt) -> Iterator[QWidget]:
        played, zone, training = attempt.played[-1], self._viewer.zone, self._viewer.training
        result = debrief.result(played.score())
        yield paragraph(result.text, 17, REMARK_COLOURS[result.right], bold=True)
        yield heading(tr("Ground reports"))
        yield from map(remark_line, debrief.ground_remarks(played, zone))
        if text := str(attempt.round.explanation):
            yield heading(tr("Explanation"))
            yield paragraph(text)
        yield heading(tr("Your work"))
        yield from map(remark_line, debrief.work_remarks(played, zone))
        if signatures := training.signatures():
            yield heading(tr("Signatures (Esc brings the symbols back)"))
        for name, finding in signatures.items():
            words = {"name": tr(ITEMS[name]), "state": finding.state.word, "text": finding.text}
            line, layout = QWidget(), row(button(tr("Show me"), partial(training.show_signature, name)))
            layout.insertWidget(0, paragraph(tr("{name}: {state} ({text})", **words), 12), 1)
            line.setLayout(layout)
            yield line
        yield heading(tr("What the rule said"))
        yield from map(remark_line, debrief.rule_remarks(played, zone))
        yield from map(remark_line, debrief.volume_remarks(played, zone))


def _steps(attempt: Attempt) -> Iterator[QWidget]:
    yield paragraph(tr("Storms in this lesson: {count}", count=len(attempt.lesson.rounds)))
    yield heading(tr("How a lesson goes"))
    yield paragraph(
        tr(
            "You see what a PUP would show, one volume at a time. Verdicts, areas and ground reports are hidden "
            "until you have decided.\n\nA warning stands for 60 minutes. It is a hit if hail of 20 mm or more begins "
            "in that time, and a false alarm if none falls. The earlier a hit, the longer its lead time."
        )
    )


def _levels(attempt: Attempt) -> Iterator[QWidget]:
    if text := str(attempt.round.briefing):
        yield paragraph(text)
    yield heading(tr("Read the sounding"))
    yield paragraph(
        tr(
            "Find the heights at which the temperature falls to 0 °C and to −20 °C. Point at the curve, or "
            "interpolate between two rows of the table. If it crosses more than once, take the highest.\n\n"
            "The hail index will use your figures."
        )
    )


def _results(attempt: Attempt) -> Iterator[QWidget]:
    yield paragraph(
        tr("The lesson is over. To keep the results, export them before you start another. Excel opens the file.")
    )


def _foot(fields: Mapping[str, QWidget], *buttons: QWidget) -> QWidget:
    foot = QWidget()
    form = QFormLayout(foot)
    form.setContentsMargins(0, 0, 0, 0)
    for title, field in fields.items():
        form.addRow(title, field)
    form.addRow(row(*buttons))
    return foot
