"""The menus that choose what is on screen: the view, the product and the time."""

from functools import partial
from typing import TYPE_CHECKING

from hailscope.base.i18n import LANGUAGES, tr
from hailscope.ui import commands
from hailscope.ui.action import Action, Menu
from hailscope.viewer.palettes import STYLES, imported_styles
from hailscope.viewer.preferences import LAYERS
from hailscope.viewer.products import PRODUCTS

if TYPE_CHECKING:
    from hailscope.ui.window import Window


def view_menu(window: "Window") -> Menu:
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
            Action("next-cell", tr("Next cell"), partial(viewer.selection.step, 1), ("PgDown",)),
            Action("previous-cell", tr("Previous cell"), partial(viewer.selection.step, -1), ("PgUp",)),
            Action("zoom-cell", tr("Zoom to the cell"), partial(viewer.selection.centre, zoom=True), ("C",)),
            Action(
                "follow",
                tr("Follow the cell"),
                lambda: viewer.selection.follow(not viewer.selection.following),
                ("Shift+C",),
                lambda: viewer.selection.following,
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


def products_menu(window: "Window") -> Menu:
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


def time_menu(window: "Window") -> Menu:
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
