"""The one table of actions. Menus, keys, buttons and the help sheet are all made from it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from hailscope.base.i18n import LANGUAGES, tr
from hailscope.ui import commands
from hailscope.ui.action import Action, Menu
from hailscope.ui.training.menu import guarded, training_menu
from hailscope.viewer.palettes import STYLES, imported_styles
from hailscope.viewer.preferences import LAYERS
from hailscope.viewer.products import PRODUCTS

if TYPE_CHECKING:
    from hailscope.ui.window import Window


def menus(window: "Window") -> list[Menu]:
    table = [
        _file(window),
        _view(window),
        _products(window),
        _time(window),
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
            Action("save", tr("Save the case"), save, ("Ctrl+S",)),
            Action("save-as", tr("Save the case as…"), partial(save, ask=True), ("Ctrl+Shift+S",)),
            Action("notes", tr("Notes…"), _dialog(window, "notes"), ("Ctrl+N",)),
            _exports(window),
            None,
            Action("quit", tr("Quit"), window.close, ("Ctrl+Q",)),
        ],
    )


def _view(window: "Window") -> Menu:
    viewer, panes = window.viewer, window.viewer.panes

    def preference(name: str, text: str, field: str, value: object, keys: tuple[str, ...] = ()) -> Action:
        choose = partial(viewer.prefer, **{field: value})
        return Action(name, text, choose, keys, lambda: getattr(viewer.preferences, field) == value)

    def switch(field: str, text: str) -> Action:
        def on() -> bool:
            return getattr(viewer.preferences, field)

        return Action(field, text, lambda: viewer.prefer(**{field: not on()}), checked=on)

    def layout(count: int, text: str) -> Action:
        return Action(
            f"panes-{count}", text, partial(panes.set_count, count), (f"Ctrl+{count}",), lambda: panes.count == count
        )

    def zoom(factor: float) -> None:
        panes.set_view(panes.view.zoomed(factor, (panes.view.x_km, panes.view.y_km)))

    def language(code: str, name: str) -> Action:
        choose = partial(commands.choose_language, window, code)
        return Action(f"language-{code}", name, choose, checked=lambda: viewer.preferences.language == code)

    styles = {
        **{style: tr(name) for style, name in STYLES.items()},
        **{name: name.replace("&", "&&") for name in imported_styles()},
    }
    zones = {
        "": tr("By the radar: Beijing time for CINRAD, else UTC"),
        "UTC": "UTC",
        "Asia/Shanghai": tr("Beijing time"),
    }
    return Menu(
        tr("&View"),
        [
            layout(1, tr("One pane")),
            layout(2, tr("Two panes")),
            layout(4, tr("Four panes")),
            Action("next-pane", tr("Next pane"), lambda: panes.activate((panes.active + 1) % panes.count), ("F6",)),
            None,
            Action("zoom-in", tr("Zoom in"), partial(zoom, 1.5), ("+", "=")),
            Action("zoom-out", tr("Zoom out"), partial(zoom, 1 / 1.5), ("-",)),
            Action("home", tr("Whole range"), viewer.go_home, ("H",)),
            None,
            Action("next-cell", tr("Next cell"), partial(viewer.select_next, 1), ("PgDown",)),
            Action("previous-cell", tr("Previous cell"), partial(viewer.select_next, -1), ("PgUp",)),
            Action("zoom-cell", tr("Zoom to the cell"), partial(viewer.centre_on_selection, zoom=True), ("C",)),
            Action(
                "follow",
                tr("Follow the cell"),
                lambda: viewer.follow(not viewer.following),
                ("Shift+C",),
                lambda: viewer.following,
            ),
            None,
            Menu(
                tr("Layers"),
                [
                    Action(
                        f"layer-{layer}",
                        tr(text),
                        partial(viewer.toggle_layer, layer),
                        checked=partial(viewer.shows, layer),
                    )
                    for layer, text in LAYERS.items()
                ],
            ),
            Menu(
                tr("Colours"),
                [
                    *(preference(f"palette-{style}", text, "palette", style) for style, text in styles.items()),
                    None,
                    Action("import-palette", tr("Import a GR palette…"), partial(commands.import_colours, window)),
                ],
            ),
            switch("smooth", tr("Smooth the picture")),
            switch("cut_off", tr("Hide weak echo")),
            Action("cut-off-level", tr("Weak echo limit…"), partial(commands.choose_cut_off, window)),
            None,
            Menu(
                tr("Time zone"),
                [
                    *(preference(f"zone-{zone}", text, "zone", zone) for zone, text in zones.items()),
                    Action(
                        "other-zone",
                        tr("Another zone…"),
                        partial(commands.choose_zone, window),
                        checked=lambda: viewer.preferences.zone not in zones,
                    ),
                ],
            ),
            Menu(tr("Language"), [language("", tr("As the system")), *(language(*pair) for pair in LANGUAGES.items())]),
        ],
    )


def _products(window: "Window") -> Menu:
    panes = window.viewer.panes

    def product(key: str) -> Action:
        def possible() -> bool:
            picture = panes.picture(panes.active)
            return picture is not None and key in picture.products

        return Action(
            f"product-{key}",
            tr(PRODUCTS[key].label),
            lambda: panes.change(panes.active, product=key),
            tuple(PRODUCTS[key].digit),
            lambda: panes.specs[panes.active].product == key,
            possible,
        )

    return Menu(
        tr("&Products"),
        [
            Action("up", tr("Higher tilt or CAPPI"), partial(panes.climb, 1), ("Up",)),
            Action("down", tr("Lower tilt or CAPPI"), partial(panes.climb, -1), ("Down",)),
            Action("h0", tr("CAPPI at 0 °C"), partial(panes.set_height, "h0"), ("Shift+T",)),
            Action("h20", tr("CAPPI at −20 °C"), partial(panes.set_height, "h20"), ("T",)),
            None,
            *map(product, PRODUCTS),
        ],
    )


def _time(window: "Window") -> Menu:
    viewer, desk = window.viewer, window.viewer.desk

    def several() -> bool:
        return len(desk.timeline.entries) > 1

    def step(name: str, text: str, key: str, count: int, short: str) -> Action:
        return Action(name, text, partial(viewer.step, count), (key,), enabled=several, short=short)

    def next_severe() -> object:
        return desk.entry and desk.timeline.next_severe(desk.entry.time)

    return Menu(
        tr("T&ime"),
        [
            step("first", tr("First volume"), "Home", -(10**9), "|<"),
            step("previous", tr("Previous volume"), "Left", -1, "<"),
            Action(
                "loop",
                tr("Loop"),
                lambda: desk.loop(not desk.looping),
                ("Space",),
                lambda: desk.looping,
                several,
                "▶",
            ),
            step("next", tr("Next volume"), "Right", 1, ">"),
            step("last", tr("Newest volume"), "End", 10**9, ">|"),
            Action(
                "next-severe",
                tr("Next severe volume"),
                viewer.go_to_next_severe,
                ("N",),
                enabled=lambda: bool(next_severe()),
                short=">!",
            ),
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
