"""Every adaptable parameter with its range. The pages are made from the parameters' own declarations."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QScrollArea, QTabWidget, QWidget

from hailscope.analysis.profiles import load_profile, save_profile, save_site_profile
from hailscope.analysis.settings import BUILT_IN, CINRAD, SECTION_TITLES, Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.parameters import Parameter, Value
from hailscope.ui import commands, theme
from hailscope.ui.dialogs.dialog import Dialog
from hailscope.ui.widgets import label, parse_number, row

if TYPE_CHECKING:
    from hailscope.ui.window import Window


class SettingsDialog(Dialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window, tr("Algorithm settings"), (860, 620))
        self._window, self._desk = window, window.viewer.desk
        self.editors: dict[tuple[str, str], QCheckBox | QLineEdit] = {}
        self.name, self.tabs = QLineEdit(), QTabWidget()
        for section, values in CINRAD.sections().items():
            self.tabs.addTab(self._page(section, values.parameters()), tr(SECTION_TITLES[section]))
        resets = [
            self.push(tr("Reset to {name}", name=name), partial(self._show, settings))
            for name, settings in BUILT_IN.items()
        ]
        self.column.addLayout(row(label(tr("Profile")), self.name, 12, *resets))
        self.column.addWidget(self.tabs)
        analysis = self._desk.analysis
        self._show(self._desk.case.conditions.settings or (analysis.settings if analysis else CINRAD))
        self.end_with(
            self.push(tr("Open a profile…"), self._load),
            self.push(tr("Save as…"), self._save),
            self.push(tr("Keep for this radar"), self._keep),
            None,
            self.push(tr("Apply"), self._apply),
        )

    def _page(self, section: str, parameters: tuple[Parameter, ...]) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        for line, parameter in enumerate(parameters):
            switch = isinstance(parameter.default, bool)
            editor = self.editors[section, parameter.name] = QCheckBox() if switch else QLineEdit()
            grid.addWidget(label(tr(parameter.label), wrap=True), line, 0)
            grid.addWidget(editor, line, 1)
            if not switch:
                limits = tr("{low:g} to {high:g}", low=parameter.low, high=parameter.high)
                grid.addWidget(label(f"{limits} {parameter.unit}", theme.FAINT), line, 2)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(parameters), 1)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(page)
        return scroller

    def _show(self, settings: Settings) -> None:
        self.name.setText(settings.name)
        for (section, name), editor in self.editors.items():
            value = getattr(getattr(settings, section), name)
            if isinstance(editor, QCheckBox):
                editor.setChecked(value)
            else:
                editor.setText(" ".join(f"{each:.12g}" for each in (value if isinstance(value, tuple) else [value])))
                editor.setCursorPosition(0)

    def _read(self) -> Settings:
        sections = {
            section: replace(values, **{each.name: self._value(section, each) for each in values.parameters()})
            for section, values in CINRAD.sections().items()
        }
        settings = Settings(self.name.text().strip() or "custom", **sections)  # type: ignore[arg-type]
        # A result that names a built-in profile must have been made with it.
        if settings != BUILT_IN.get(settings.name, settings):
            settings = replace(settings, name=f"{settings.name}-edited")
            self.name.setText(settings.name)
        return settings

    def _value(self, section: str, parameter: Parameter) -> Value | None:
        editor = self.editors[section, parameter.name]
        if isinstance(editor, QCheckBox):
            return editor.isChecked()
        if isinstance(parameter.default, tuple):
            return tuple(parse_number(word.strip(",，;")) or 0.0 for word in editor.text().split())
        return parse_number(editor.text())

    def _apply(self) -> None:
        self._desk.change(settings=self._read())

    def _load(self) -> None:
        for path in commands.ask_files(self._window, tr("Open a profile"), "*.toml")[:1]:
            self._show(load_profile(path))

    def _save(self) -> None:
        settings = self._read()
        if path := commands.ask_save_path(self._window, tr("Save the profile"), "profile.toml"):
            save_profile(settings, path)

    def _keep(self) -> None:
        if self._desk.analysis is None:
            raise HailscopeError(tr("No volume is open"))
        path = save_site_profile(self._read(), self._desk.analysis.volume.site)
        self._desk.change(settings=None)
        self.message.setText(tr("This radar now uses these settings by default. They are in {path}.", path=path))


show = SettingsDialog
