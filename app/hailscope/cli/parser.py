"""An argument parser that speaks the user's language."""

import argparse
from typing import Any

from hailscope.base.i18n import mark, tr

ARGPARSE_WORDS = (
    mark("usage: "),
    mark("options"),
    mark("positional arguments"),
    mark("show this help message and exit"),
    mark("%(prog)s: error: %(message)s\n"),
    mark("argument %(argument_name)s: %(message)s"),
    mark("the following arguments are required: %s"),
    mark("unrecognized arguments: %s"),
    mark("expected one argument"),
    mark("expected at least one argument"),
    mark("ignored explicit argument %r"),
    mark("not allowed with argument %s"),
    mark("invalid %(type)s value: %(value)r"),
    mark("invalid choice: %(value)r (choose from %(choices)s)"),
)


def new_parser(program: str, **options: Any) -> argparse.ArgumentParser:
    # argparse looks its own words up through this name, and Python ships no catalogue for them.
    vars(argparse)["_"] = lambda text: tr(text) if text in ARGPARSE_WORDS else text
    # An abbreviation that works today would break when an option is added.
    return argparse.ArgumentParser(program, allow_abbrev=False, **options)
