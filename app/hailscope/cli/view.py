"""``hailscope view``: the window; or, where nobody could see one, the hail table and a picture of it."""

import argparse
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from hailscope.base.desktop import has_display, lacking
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import LANGUAGES, current_language, set_language, tr
from hailscope.cli.console import prepare_streams, say, write
from hailscope.cli.options import add_common, expanded, read_options
from hailscope.export.text import table_text
from hailscope.viewer.preferences import load_preferences

if TYPE_CHECKING:
    from hailscope.viewer.viewer import Viewer

PICTURE_WITHOUT_DISPLAY = "hailscope-window.png"
PICTURE_SIZE = (1600, 900)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    described = tr("radar files, folders or archives, with any soundings and operational products")
    parser.add_argument("paths", nargs="*", metavar="PATH", help=described)
    parser.add_argument("--watch", metavar="FOLDER", help=tr("follow the volumes that arrive in a folder, with alerts"))
    parser.add_argument("--screenshot", metavar="F.png", help=tr("wait for the analysis, save the window and exit"))
    parser.add_argument("--size", metavar="WxH", help=tr("the window's size in pixels, as 1366x768"))
    add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    with suppress(HailscopeError):
        if not arguments.lang and (language := load_preferences().language) in LANGUAGES:
            set_language(language)
            prepare_streams()
    options, paths, size = read_options(arguments), expanded(arguments.paths), _size(arguments.size)
    conditions = options.conditions()
    if paths and arguments.watch:
        raise HailscopeError(tr("Give either paths or --watch, not both."), tr("Name a sounding with --sounding."))
    display = has_display()
    check_system(x11=display)

    def start(viewer: "Viewer") -> None:
        if arguments.watch:
            viewer.duty.start(Path(arguments.watch), conditions)
        elif paths:
            viewer.open(paths, conditions)
        else:
            viewer.open_sample(conditions)

    from hailscope.ui.application import run_window, settled_window
    from hailscope.ui.pictures import save_png

    if display and not arguments.screenshot:
        return run_window(start, size)
    window = settled_window(start, size or PICTURE_SIZE, offscreen=not display)
    try:
        desk = window.viewer.desk
        for problem in desk.problems:
            say(problem)
        if desk.analysis is None:
            return 1
        for warning in desk.analysis.warnings:
            say(f"{desk.analysis.volume.name}: {warning}")
        if not desk.analysis.volume.site.located:
            say(tr("The radar's site is unknown, so there is no CAPPI or hail index. Give --site=LAT,LON,ANTENNA_M."))
        elif desk.analysis.levels is None:
            say(tr("There are no levels, so there is no hail index. Give --h0 KM --h20 KM, or --sounding FILE."))
        picture = Path(arguments.screenshot or PICTURE_WITHOUT_DISPLAY)
        if not arguments.screenshot:
            write(["\n".join(table_text(entry.analysis) for entry in desk.timeline.entries if entry.analysis)])
        save_png(window.grab().toImage(), picture)
        if not arguments.screenshot:
            say(tr("There is no display, so a picture of the window was saved as {path}.", path=picture.absolute()))
    finally:
        window.close()
    return 0


def _size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{3,4})[x×X](\d{3,4})", text)
    if match is None:
        raise HailscopeError(tr("“{text}” is not a window size.", text=text), tr("Write it as 1366x768."))
    return int(match[1]), int(match[2])


def check_system(*, x11: bool) -> None:
    """Qt would abort without a word of what to install."""
    if lack := lacking(x11=x11, font=False):
        raise HailscopeError(
            tr("The window needs system libraries that are missing."),
            tr("Install them with: {command}", command=lack.command_line),
        )
    if current_language() == "zh" and (lack := lacking(x11=False)):
        say(tr("There is no Chinese font. Install one with: {command}", command=lack.command_line))
