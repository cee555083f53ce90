"""Saving the case on the desk and opening it again, and the forecaster's notes on it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.formats.source import VolumeSource
from hailscope.viewer.opening import still_opening
from hailscope.viewer.saved import Layout, SavedCase, load_case, reopen, save_case
from hailscope.viewer.state import Change

if TYPE_CHECKING:
    from hailscope.viewer.viewer import Viewer


class Casebook:
    """Every method is for the interface's thread."""

    def __init__(self, viewer: "Viewer", notify: Callable[[Change], None]) -> None:
        self.path: Path | None = None
        """Where the case on the desk was last saved or opened."""
        self.unsaved_notes = False
        self._viewer, self._notify = viewer, notify
        self._listed: tuple[VolumeSource, ...] = ()
        """What the file named. Those that are missing today must not be dropped from it."""

    def start_afresh(self) -> None:
        self.path, self.unsaved_notes, self._listed, self._viewer.notes = None, False, (), ""
        self._notify(Change.DUTY)

    def write_notes(self, notes: str) -> None:
        if notes != self._viewer.notes:
            self._viewer.notes, self.unsaved_notes = notes, bool(notes.strip() or self.path)
            self._notify(Change.DUTY)

    def snapshot(self) -> SavedCase:
        viewer, desk, panes = self._viewer, self._viewer.desk, self._viewer.panes
        if desk.opening:
            raise still_opening()
        if viewer.training.current:
            raise HailscopeError(tr("A lesson is on the desk."), tr("Leave the lesson first."))
        case, site = desk.case, desk.analysis.volume.site if desk.analysis else None
        return SavedCase(
            tuple(dict.fromkeys([*self._listed, *case.sources])),
            desk.entry.source if desk.entry else None,
            case.conditions,
            Layout.of(panes),
            desk.official,
            viewer.ruler.pins,
            viewer.notes,
            replace(site, code=None) if site and site.located and len(case.timelines) == 1 else None,
            desk.reports,
        )

    def save(self, path: Path) -> None:
        viewer, desk = self._viewer, self._viewer.desk
        case, saved = desk.case, self.snapshot()

        def done(_: None) -> None:
            if desk.case is case:
                self.path, self.unsaved_notes = path, viewer.notes != saved.notes
                self._notify(Change.DUTY)
            viewer.say(tr("Saved {path}", path=path))

        viewer.errands.submit(path, partial(save_case, saved, path), done)

    def open(self, path: Path, given: Conditions | None = None) -> None:
        """What was ``given`` on the command line wins over what the file holds."""
        viewer, desk, panes = self._viewer, self._viewer.desk, self._viewer.panes
        before = desk.case

        def read() -> tuple[SavedCase, Case, list[HailscopeError]]:
            saved = load_case(path)
            saved = replace(saved, conditions=_overruled(saved.conditions, given or Conditions()))
            return saved, *reopen(saved)

        def show(outcome: tuple[SavedCase, Case, list[HailscopeError]]) -> None:
            saved, case, problems = outcome
            if desk.case is not before or not desk.may_leave():
                return
            layout = saved.layout
            desk.replace_case(case, saved.current)
            viewer.start_afresh(layout.view)
            self.path, self._listed, viewer.notes, desk.official = path, saved.sources, saved.notes, saved.official
            desk.reports = saved.reports
            layout.restore(panes)
            viewer.ruler.set_pins(saved.pins)
            desk.report(*problems)

        desk.dismiss_problems()
        viewer.errands.submit("case", read, show)


def _overruled(saved: Conditions, given: Conditions) -> Conditions:
    if given.levels or given.soundings:
        saved = replace(saved, levels=given.levels, soundings=given.soundings + saved.soundings, chosen=None)
    return replace(saved, settings=given.settings or saved.settings, site=given.site or saved.site)
