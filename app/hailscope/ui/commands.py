"""Commands that ask the user one thing and pass the answer to the viewer."""

import re
from pathlib import Path
from typing import TYPE_CHECKING
from zoneinfo import available_timezones

from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox

from hailscope.base.i18n import system_language, tr, using_language
from hailscope.case.alerts import Alert
from hailscope.formats.own_files import CASE_SUFFIX
from hailscope.ui.widgets import show_message
from hailscope.viewer.palettes import import_palette

if TYPE_CHECKING:
    from hailscope.ui.window import Window


def ask_files(window: "Window", title: str, kinds: str = "") -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(window, title, window.viewer.preferences.folder, kinds)
    if names:
        window.viewer.prefer(folder=str(Path(names[0]).parent))
    return list(map(Path, names))


def ask_folder(window: "Window", title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(window, title, window.viewer.preferences.folder)
    if name:
        window.viewer.prefer(folder=name)
    return Path(name) if name else None


def ask_save_path(window: "Window", title: str, suggestion: str, *, insist: bool = False) -> Path | None:
    """The suggestion's suffix is added to a name that has none, or with ``insist`` to one that has another.

    Open knows cases and lessons by their suffix, and a name such as "1.June" seems to have one already.
    """
    suffix = Path(suggestion).suffix
    start = str(Path(window.viewer.preferences.folder) / suggestion)
    name, _ = QFileDialog.getSaveFileName(window, title, start, f"*{suffix}")
    if not name:
        return None
    typed = Path(name).suffix.lower()
    return Path(name if typed == suffix or (typed and not insist) else name + suffix)


def file_stem(text: str) -> str:
    """Safe on every file system."""
    return re.sub(r"[^\w-]", "_", text.strip())


def open_files(window: "Window") -> None:
    if paths := ask_files(window, tr("Open radar data, soundings or products")):
        window.viewer.open(paths)


def open_folder(window: "Window") -> None:
    if folder := ask_folder(window, tr("Open a folder as a case")):
        window.viewer.open([folder])


def watch_folder(window: "Window") -> None:
    if folder := ask_folder(window, tr("Watch a folder")):
        window.viewer.duty.start(folder)


def save_case(window: "Window", *, ask: bool = False) -> None:
    desk, book = window.viewer.desk, window.viewer.casebook
    stem = file_stem(f"{desk.timeline.radar}_{desk.entry.time:%Y%m%d}") if desk.entry else "case"
    known = None if ask else book.path
    if path := known or ask_save_path(window, tr("Save the case"), stem + CASE_SUFFIX, insist=True):
        book.save(path)


def may_drop_notes(window: "Window") -> bool:
    book = window.viewer.casebook
    if book.unsaved_notes:
        box = QMessageBox(QMessageBox.Icon.Warning, "Hailscope", tr("The notes on this case have not been saved."))
        box.setParent(window, box.windowFlags())
        box.setInformativeText(tr("To keep them, go back and save the case (Ctrl+S)."))
        discard = box.addButton(tr("Discard the notes"), QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(box.addButton(tr("Go back"), QMessageBox.ButtonRole.RejectRole))
        box.exec()
        book.unsaved_notes = box.clickedButton() is not discard
        box.deleteLater()
    return not book.unsaved_notes


def list_alerts(window: "Window", wanted: Alert | None) -> None:
    from hailscope.ui.dialogs.alerts import AlertsDialog

    AlertsDialog(window, wanted)


def import_colours(window: "Window") -> None:
    for path in ask_files(window, tr("Import a GR palette"), "*.pal *.PAL"):
        window.viewer.prefer(palette=import_palette(path))
        window.rebuild_menus()


def choose_cut_off(window: "Window") -> None:
    now, question = window.viewer.preferences.cut_off_dbz, tr("Hide echo weaker than (dBZ). No measurement changes.")
    dbz, accepted = QInputDialog.getDouble(window, tr("Hide weak echo"), question, now, -30, 45, 0)
    if accepted:
        window.viewer.prefer(cut_off=True, cut_off_dbz=dbz)


def choose_zone(window: "Window") -> None:
    zones = sorted(available_timezones())
    now = zones.index(window.viewer.zone) if window.viewer.zone in zones else 0
    zone, accepted = QInputDialog.getItem(window, tr("Time zone"), tr("Show times in:"), zones, now, False)
    if accepted:
        window.viewer.prefer(zone=zone)


def choose_language(window: "Window", language: str) -> None:
    window.viewer.prefer(language=language)
    with using_language(language or system_language()):
        show_message(window, tr("The language changes when Hailscope next starts."))
