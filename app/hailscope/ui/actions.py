"""The one table of actions. Menus, keys, buttons and the help sheet are all made from it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from hailscope.base.i18n import tr
from hailscope.ui import commands
from hailscope.ui.action import Action, Menu
from hailscope.ui.display_actions import products_menu, time_menu, view_menu
from hailscope.ui.training.menu import guarded, training_menu

if TYPE_CHECKING:
    from hailscope.ui.window import Window


def menus(window: "Window") -> list[Menu]:
    table = [
        _file(window),
        view_menu(window),
        products_menu(window),
        time_menu(window),
        _tools(window),
        _duty(window),
        training_menu(window),
        _help(window),
    ]
    return [guarded(menu, window.viewer.training) for menu in table]


def _dialog(window: "Window", module: str, function: str = "show") -> Callable[[], object]:
    return lambda: getattr(import_module(f"hailscope.ui.dialogs.{module}"), function)(window)


def _exports(window: "Window") -> Menu:
    def export(function: str, text: str, *keys: str) -> Action:
        def run() -> None:
            getattr(import_module("hailscope.ui.exports"), function)(window)

        return Action(f"export-{function}", text, run, keys, enabled=lambda: window.viewer.desk.analysis is not None)

    return Menu(
        tr("Export"),
        [
            export("picture", tr("Picture (PNG)…"), "Ctrl+E"),
            export("copy", tr("Copy the picture"), "Ctrl+C"),
            export("loop", tr("Loop (GIF)…")),
            None,
            export("table", tr("Table of this volume (CSV)…")),
            export("case_table", tr("Table of the whole case (CSV)…")),
            export("geojson", tr("Cells, tracks and regions (GeoJSON)…")),
            export("fields", tr("Fields (netCDF)…")),
            None,
            export("report", tr("Report of the selected storm (PDF)…"), "Ctrl+P"),
        ],
    )


def _file(window: "Window") -> Menu:
    duty, save = window.viewer.duty, partial(commands.save_case, window)

    def opened() -> bool:
        return window.viewer.desk.entry is not None

    return Menu(
        tr("&File"),
        [
            Action("open", tr("Open…"), partial(commands.open_files, window), ("Ctrl+O",)),
            Action("open-folder", tr("Open a folder…"), partial(commands.open_folder, window), ("Ctrl+Shift+O",)),
            Action("sample", tr("Open the sample"), window.viewer.open_sample),
            None,
            Action("watch", tr("Watch a folder…"), partial(commands.watch_folder, window), ("Ctrl+L",)),
            Action("stop-watching", tr("Stop watching"), duty.stop, enabled=lambda: duty.watch is not None),
            None,
            Action("save", tr("Save the case"), save, ("Ctrl+S",), enabled=opened),
            Action("save-as", tr("Save the case as…"), partial(save, ask=True), ("Ctrl+Shift+S",), enabled=opened),
            Action("notes", tr("Notes…"), _dialog(window, "notes"), ("Ctrl+N",)),
            _exports(window),
            None,
            Action("quit", tr("Quit"), window.close, ("Ctrl+Q",)),
        ],
    )


def _tools(window: "Window") -> Menu:
    viewer, panes = window.viewer, window.viewer.panes

    def tool(name: str, text: str, key: str, short: str) -> Action:
        return Action(
            f"tool-{name}", text, partial(viewer.take_tool, name), (key,), lambda: viewer.tool == name, short=short
        )

    def opened() -> bool:
        return viewer.desk.analysis is not None

    return Menu(
        tr("&Tools"),
        [
            Action(
                "filter",
                tr("Cursor filter"),
                lambda: panes.set_filter(hiding=not panes.filter.hiding),
                ("F",),
                lambda: panes.filter.hiding,
            ),
            Action("rule-filter", tr("Check the area rule by hand"), viewer.show_rule, ("R",)),
            Action("clear-pins", tr("Clear the measurements"), viewer.clear_marks, ("Esc",)),
            None,
            tool("pan", tr("Pan, point and pin"), "P", tr("Pan")),
            tool("box", tr("Total the area in a box"), "B", tr("Box")),
            tool("lasso", tr("Total the area in a lasso"), "L", tr("Lasso")),
            tool("distance", tr("Measure a distance"), "D", tr("Distance")),
            tool("section", tr("Cut a vertical section"), "S", tr("Section")),
            None,
            Action("soundings", tr("Soundings…"), _dialog(window, "soundings")),
            Action(
                "comparison",
                tr("Compare with the operational products…"),
                _dialog(window, "comparison"),
                enabled=opened,
            ),
            Action("find-place", tr("Find a place…"), _dialog(window, "places"), ("Ctrl+F",), enabled=opened),
            Action("own-maps", tr("The office's maps and places…"), _dialog(window, "own_maps")),
            Action("sites", tr("Radar sites…"), _dialog(window, "sites")),
            Action("settings", tr("Algorithm settings…"), _dialog(window, "settings"), ("Ctrl+,",)),
            Action("study", tr("Local thresholds…"), _dialog(window, "study")),
        ],
    )


def _duty(window: "Window") -> Menu:
    duty, bar = window.viewer.duty, window.alerts

    def waiting() -> bool:
        return bool(duty.log.waiting)

    return Menu(
        tr("&Duty"),
        [
            Action("show-alert", tr("Show the alert's storm"), bar.show_storm, ("F8",), enabled=waiting),
            Action("acknowledge", tr("Acknowledge the alert"), bar.acknowledge, ("F9",), enabled=waiting),
            Action("alerts", tr("Alerts…"), _dialog(window, "alerts"), ("F7",)),
            Action("warning", tr("Warning text for the selected storm…"), _dialog(window, "alerts", "warning"), ("W",)),
            None,
            Action("live", tr("Newest watched volume"), duty.go_live, ("F5",), enabled=lambda: duty.watch is not None),
            Action("routine", tr("Routine products…"), _dialog(window, "routine")),
            Action("test-sound", tr("Test the sound"), bar.sound.play),
        ],
    )


def _help(window: "Window") -> Menu:
    return Menu(
        tr("&Help"),
        [
            Action("keys", tr("Keys and symbols"), _dialog(window, "help"), ("?", "F1")),
            Action("about", tr("About Hailscope"), _dialog(window, "help", "about")),
        ],
    )
