"""Step 3: the limit, its pictures, and its profile for the radar."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSizePolicy, QWidget

from hailscope.analysis.profiles import default_settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.hail_sizes import SEVERE_MM
from hailscope.study.skill.calibrate import Calibration, calibrate
from hailscope.study.skill.install import has_profile, install, installed_text, radar_of, save_calibration
from hailscope.study.skill.matching import Rules
from hailscope.study.skill.pictures import pictures
from hailscope.study.skill.wording import calibration_lines, skill_rows
from hailscope.ui.commands import ask_files, ask_folder
from hailscope.ui.dialogs.study_steps.page import Page, needed, number_field, show_rows, unit_box
from hailscope.ui.widgets import label, row, text_table

if TYPE_CHECKING:
    from hailscope.ui.dialogs.study import StudyDialog

TABLE_HEIGHT = 150


class Picture(QWidget):
    """As large as its place allows, in its own proportions."""

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_png(self, data: bytes) -> None:
        self.image = QImage.fromData(data)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        box = QRect(self.rect().topLeft(), self.image.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio))
        box.moveCenter(self.rect().center())
        smooth = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        with QPainter(self) as painter:
            painter.drawImage(box, self.image.scaled(box.size() * self.devicePixelRatioF(), *smooth))


class CalibratePage(Page):
    def __init__(self, dialog: "StudyDialog") -> None:
        super().__init__(
            dialog, tr("Give the matched table, or your own cases with their area and whether each was severe.")
        )
        self._fitted: tuple[Calibration, dict[str, bytes]] | None = None
        self._warned: str | None = None
        """The radar whose profile the user has been told would be replaced."""
        title = tr("Table of cases")
        self.table = self.path_row(title, (tr("File…"), lambda: ask_files(dialog.main, title)[:1]))
        self.severe, self.unit, self.radar = number_field(SEVERE_MM), unit_box(), QLineEdit()
        self.no_posh, self.limit_only = QCheckBox(tr("Area alone, without POSH")), QCheckBox(tr("Fit only the limit"))
        choices = self.severe, 12, label(tr("Size unit")), self.unit, 12, self.no_posh, 12, self.limit_only
        self.form.addRow(tr("Severe from (mm)"), row(*choices, None, dialog.starter(tr("Fit"), self._start)))
        self.skill, self.pictures = text_table([], []), (Picture(), Picture())
        self.skill.setFixedHeight(TABLE_HEIGHT)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        figures = row()
        figures.addWidget(self.summary, 1)
        figures.addWidget(self.skill, 1)
        self.column.addLayout(figures)
        self.column.addLayout(row(*self.pictures), 1)
        self.column.addWidget(self.cautions)
        self.radar.setFixedWidth(110)
        if analysis := dialog.main.viewer.desk.analysis:
            self.radar.setText(analysis.volume.radar)
        save, use = (
            dialog.push(tr("Save the profile and pictures…"), self._save),
            dialog.push(tr("Use for this radar"), self._use),
        )
        self.column.addLayout(row(save, None, label(tr("Radar code")), self.radar, use))

    def _start(self) -> None:
        path, unit, task = self.table.path(), self.unit.currentData(), self.dialog.task
        severe_mm, radar = Rules(severe_mm=needed(self.severe)).severe_mm, self.radar.text().strip().upper() or None
        use_posh, limit_only = not self.no_posh.isChecked(), self.limit_only.isChecked()

        def work() -> tuple[Calibration, dict[str, bytes]]:
            result = calibrate(
                path, radar=radar, severe_mm=severe_mm, unit=unit, use_posh=use_posh, limit_only=limit_only
            )
            task.check()
            return result, pictures(result)

        self._fitted = self._warned = None
        show_rows(self.skill, [])
        self.summary.clear()
        self.cautions.clear()
        for picture in self.pictures:
            picture.show_png(b"")
        self.dialog.start(work, self._done)

    def _done(self, fitted: tuple[Calibration, dict[str, bytes]]) -> None:
        result, drawn = self._fitted = fitted
        self.summary.setText("\n".join(calibration_lines(result)))
        self.cautions.setText(" ".join(result.warnings()))
        show_rows(self.skill, skill_rows(result))
        for picture, data in zip(self.pictures, drawn.values(), strict=True):
            picture.show_png(data)
        if len(result.table.radars) == 1:
            self.radar.setText(result.table.radars[0])

    def _result(self) -> tuple[Calibration, dict[str, bytes]]:
        if self._fitted is None:
            raise HailscopeError(tr("Fit the limit first."))
        return self._fitted

    def _save(self) -> None:
        fitted = self._result()
        if folder := ask_folder(self.dialog.main, tr("Save the profile and pictures…")):
            save_calibration(*fitted, folder)
            self.dialog.message.setText(tr("The profile and the pictures are in {path}.", path=folder))

    def _use(self) -> None:
        result, _ = self._result()
        if not self.radar.text().strip():
            raise HailscopeError(tr("“{name}” is empty.", name=tr("Radar code")), tr("Fill it in first."))
        radar = radar_of(result, self.radar.text())
        if has_profile(radar) and self._warned != radar:
            self._warned = radar
            raise HailscopeError(
                tr("Radar {radar} has a profile already, and it was left as it is.", radar=radar),
                tr("Press the button again to replace it; a copy will be kept."),
            )
        self._warned, desk = None, self.dialog.main.viewer.desk
        shown = desk.analysis.volume if desk.analysis and desk.analysis.volume.radar == radar else None
        paths = install(result, radar, replacing=True, base=default_settings(shown) if shown else None)
        self.dialog.message.setText(installed_text(radar, *paths))
        if shown:
            desk.change(settings=None)
