"""``hailscope verify``: the table of cells against ground reports."""

import argparse
from pathlib import Path

from hailscope.base.i18n import tr
from hailscope.cli.console import output_is_utf8, say, write
from hailscope.cli.options import expanded
from hailscope.export.records import json_text
from hailscope.export.terminal import aligned
from hailscope.formats.hail_sizes import SEVERE_MM, UNITS_MM
from hailscope.formats.reports import time_zone
from hailscope.study.skill.matching import Rules
from hailscope.study.skill.verify import verify, write_matched
from hailscope.study.skill.wording import fate_rows, score_rows, verification_lines

MOST_LINES_TOLD = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cells", metavar="CELLS", help=tr("the table from “hailscope batch”"))
    parser.add_argument("reports", nargs="+", metavar="REPORTS", help=tr("tables of hail reports, or folders of them"))
    described = tr("the matched table to write; by default matched.csv beside the table of cells")
    parser.add_argument("-o", "--output", metavar="FILE", help=described)
    for flag, placeholder, default, text in (
        ("--distance", "KM", Rules.distance_km, tr("the furthest that a report may lie from a cell's path")),
        ("--window", "MIN", Rules.window_min, tr("how long before a report a cell may have been seen")),
    ):
        described = tr("{help}; by default {value:g}", help=text, value=default)
        parser.add_argument(flag, type=float, default=default, metavar=placeholder, help=described)
    parser.add_argument("--max-range", type=float, metavar="KM", help=tr("leave out cells and reports further away"))
    parser.add_argument("--reported-only", action="store_true", help=tr("score only the tracks that have a report"))
    described = tr("the zone of report times that state none: UTC, BJT, UTC+8 or Asia/Shanghai")
    parser.add_argument("--time-zone", metavar="ZONE", help=described)
    add_scoring(parser)


def add_scoring(parser: argparse.ArgumentParser) -> None:
    """The flags that ``calibrate`` shares."""
    described = tr("{help}; by default {value:g}", help=tr("the least size of severe hail"), value=SEVERE_MM)
    parser.add_argument("--severe-mm", type=float, default=SEVERE_MM, metavar="MM", help=described)
    parser.add_argument("--size-unit", choices=list(UNITS_MM), help=tr("the unit of hail sizes that state none"))
    parser.add_argument("--seed", type=int, default=0, metavar="N", help=tr("chooses the resampled storm days"))
    parser.add_argument("--format", choices=["table", "json"], default="table", help=tr("the form of the output"))


def run(arguments: argparse.Namespace) -> int:
    given = arguments.distance, arguments.window, arguments.severe_mm, arguments.max_range, arguments.reported_only
    zone = None if arguments.time_zone is None else time_zone(arguments.time_zone)
    cells, reports = expanded([arguments.cells])[0], expanded(arguments.reports)
    result = verify(cells, reports, Rules(*given), zone=zone, unit=arguments.size_unit, seed=abs(arguments.seed))
    for problem in result.left_out[:MOST_LINES_TOLD]:
        say(str(problem))
    matched = Path(arguments.output) if arguments.output else cells.with_name("matched.csv")
    write_matched(result, matched)
    if arguments.format == "json":
        write([json_text({**result.record(), "matched": str(matched)}, ascii_only=not output_is_utf8()), "\n"])
    else:
        tables = [*aligned(score_rows(result), right=range(1, 5)), "", *aligned(fate_rows(result), right=[1])]
        write(line + "\n" for line in [*verification_lines(result), "", *tables, "", *result.notes()])
    say(tr("The matched table is in {path}.", path=matched))
    return 0
