"""The ``hailscope`` command. Only the module of the command that is asked for gets imported."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from difflib import get_close_matches
from importlib import import_module

from hailscope import __version__
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import LANGUAGES, mark, set_language, system_language, tr
from hailscope.cli.console import prepare_streams, say, unexpected
from hailscope.cli.parser import new_parser
from hailscope.formats.nexrad.head_start import head_start

COMMANDS = {
    "view": mark("Open the window; with no path, on the sample. This is the default command."),
    "analyze": mark("Find the cells, hail index, areas and verdicts of volumes, tracking between them."),
    "watch": mark("Watch a folder with no window: print alerts, and write the routine products."),
    "info": mark("Say what each file is."),
    "sounding": mark("Give the temperature levels and indices of a sounding."),
    "batch": mark("Analyse a whole archive into one table of cells, on all cores."),
    "verify": mark("Score each criterion against hail reports from the ground."),
    "calibrate": mark("Fit a local area limit to verified cases, and write it as a profile."),
    "simulate": mark("Write volumes of a simulated storm, with its sounding, ground reports and true area."),
}
"""Each is a module of this package with ``add_arguments(parser)`` and ``run(arguments) -> int``."""

INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status: 0 for success, 1 for a refusal, 2 for a mistake in the arguments."""
    # We do no linear algebra worth a thread, and its idle pool would spin on the cores that decompression needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        if sys.stdout:
            sys.stdout.flush()
    except HailscopeError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except Exception as error:
        say(unexpected(error))
        if isinstance(error, OSError):
            _abandon_output()
        return 1
    if argv is None:
        # The process is about to end, and need not search its libraries for garbage first.
        gc.freeze()
    return status


def _run(words: list[str]) -> int:
    try:
        command, arguments = _parse(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    return import_module(f"hailscope.cli.{command}").run(arguments)


def _parse(words: list[str]) -> tuple[str, argparse.Namespace]:
    set_language(system_language())
    prepare_streams()
    chosen, words = _with_language(new_parser("hailscope", add_help=False)).parse_known_args(_site_joined(words))
    if chosen.lang:
        set_language(chosen.lang)
        prepare_streams()
    if words[:1] in (["-h"], ["--help"], ["--version"]):
        _overview().parse_args(words[:1])
    command = words.pop(0) if words and words[0] in COMMANDS else _default_command(words)
    parser = _with_language(new_parser(f"hailscope {command}", description=tr(COMMANDS[command])))
    with head_start(words) if command == "analyze" else nullcontext():
        import_module(f"hailscope.cli.{command}").add_arguments(parser)
    # argparse would do this itself by cutting off seven letters, the length of the English prefix.
    parser.usage = parser.format_usage().removeprefix(tr("usage: ")).rstrip().replace("%", "%%")
    # Paths may stand on either side of the options; after "--" they may also begin with a dash.
    parse = parser.parse_args if "--" in words else parser.parse_intermixed_args
    return command, parse(words, chosen)


def _default_command(words: list[str]) -> str:
    if words and words[0].isalpha() and not os.path.lexists(words[0]):
        for meant in get_close_matches(words[0].lower(), COMMANDS, n=1, cutoff=0.7):
            raise HailscopeError(
                tr("There is no command or file called “{name}”.", name=words[0]),
                tr("Did you mean “hailscope {command}”?", command=meant),
            )
    return "view"


def _with_language(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--lang", choices=list(LANGUAGES), help=tr("the language; by default the system's"))
    return parser


def _overview() -> argparse.ArgumentParser:
    parser = new_parser(
        "hailscope",
        description=tr("A hail workstation for weather radar: PPI, CAPPI, hail index and the 55 dBZ area rule."),
        epilog=tr("“hailscope COMMAND --help” lists the options of a command."),
    )
    parser.add_argument("--version", action="version", version=f"hailscope {__version__}", help=tr("show the version"))
    commands = _with_language(parser).add_subparsers(title=tr("commands"), metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=tr(summary))
    return parser


def _site_joined(words: list[str]) -> list[str]:
    """argparse would take the southern latitude of ``--site -27.6,152.5,371`` for an option."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--site"] and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _abandon_output() -> None:
    """Python flushes standard output again as it exits, and would complain a second time."""
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
