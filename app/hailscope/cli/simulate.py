"""``hailscope simulate``: volumes of a made-up storm, with its sounding, ground reports and the truth."""

import argparse
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.cli.console import say, write
from hailscope.cli.options import add_levels, add_site, site_of, typed_levels
from hailscope.environment.levels import Levels
from hailscope.formats.cell_values import parse_time
from hailscope.radar.site import Site
from hailscope.study.storms.archive import KINDS, Plan, write_archive
from hailscope.study.storms.scanner import LEVELS, PATTERNS, SITE

_NUMBERS = (
    ("--range", "range_km", float, "KM", 5, 220, mark("the storm's range at its peak")),
    ("--azimuth", "azimuth_deg", float, "DEG", 0, 360, mark("the storm's azimuth at its peak")),
    (
        "--area",
        "area_km2",
        float,
        "KM2",
        1,
        600,
        mark("the true area at −20 °C at its peak; by default the kind's own"),
    ),
    ("--hail-area", "hail_area_km2", float, "KM2", 1, 600, mark("the true area over which severe hail is reported")),
    ("--volumes", "volumes", int, "N", 1, 40, mark("how many volumes a day")),
    ("--days", "days", int, "N", 1, 366, mark("how many storm days, with peak areas from a fifth of --area up to it")),
    ("--calibration", "calibration_db", float, "DB", -10, 10, mark("how much too high the radar reads")),
    ("--seed", "seed", int, "N", 0, 999_999, mark("chooses the shapes and the noise")),
)
"""Flag, field of `Plan`, type, placeholder, least, greatest and help."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    plan = Plan()
    parser.add_argument("folder", metavar="OUT_FOLDER", help=tr("where to write; no file is ever replaced"))
    parser.add_argument("--storm", choices=list(KINDS), default=plan.kind, help=tr("the kind of storm"))
    parser.add_argument(
        "--pattern", type=str.upper, choices=list(PATTERNS), default=plan.pattern.name, help=tr("the scan pattern")
    )
    for flag, name, kind, placeholder, _, _, text in _NUMBERS:
        default = getattr(plan, name)
        described = tr(text) if default is None else tr("{help}; by default {value:g}", help=tr(text), value=default)
        parser.add_argument(flag, dest=name, type=kind, default=default, metavar=placeholder, help=described)
    add_levels(parser)
    parser.add_argument("--start", metavar="TIME", help=tr("the first volume's time in UTC, as 2024-06-01T07:00"))
    add_site(parser, band=False)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.folder:
        raise HailscopeError(tr("An empty path was given."), tr("Check the path."))
    plan, folder = _plan(arguments), Path(arguments.folder)
    write_archive(plan, folder, lambda path: say(path.name))
    count = plan.days * plan.volumes
    done = tr("Simulated volumes written to {folder}: {count}. To see them:", folder=folder, count=count)
    write([done, f'\nhailscope view "{folder / "volumes"}" --sounding "{folder / "soundings"}"\n'])
    return 0


def _plan(arguments: argparse.Namespace) -> Plan:
    for flag, name, _, _, least, greatest, _ in _NUMBERS:
        if (value := getattr(arguments, name)) is not None and not least <= value <= greatest:
            raise HailscopeError(
                tr("{flag} cannot be {value}.", flag=flag, value=value),
                tr("Give a value from {least} to {greatest}.", least=least, greatest=greatest),
            )
    site = SITE
    if given := site_of(arguments):
        # The format keeps whole metres.
        site = replace(SITE, lat=given.lat, lon=given.lon, antenna_m=round(given.antenna_m or 0))
    numbers = {name: getattr(arguments, name) for _, name, *_ in _NUMBERS}
    plan = Plan(arguments.storm, pattern=PATTERNS[arguments.pattern], levels=_levels(arguments, site), site=site)
    return replace(plan, start=plan.start if arguments.start is None else _start(arguments.start), **numbers)


def _levels(arguments: argparse.Namespace, site: Site) -> Levels:
    if (levels := typed_levels(arguments)) is None:
        # Over high ground the usual levels would lie too near the radar.
        lift_km = max(site.antenna_km - 2, 0)
        return Levels(round(LEVELS.h0_msl_km + lift_km, 3), round(LEVELS.h20_msl_km + lift_km, 3))
    if not (
        1 <= round(levels.h0_msl_km - site.antenna_km, 3) <= 6 and 2 <= round(arguments.h20 - arguments.h0, 3) <= 4.5
    ):
        raise HailscopeError(
            tr("No storm can be simulated with the levels {h0:g} and {h20:g} km.", h0=arguments.h0, h20=arguments.h20),
            tr("Put 0 °C 1 to 6 km above the radar, and −20 °C 2 to 4.5 km above that."),
        )
    return levels


def _start(text: str) -> datetime:
    time = parse_time(text)
    # The format counts seconds in 32 bits, and an archive may run for a year.
    if time is None or not 1990 <= time.year <= 2036:
        raise HailscopeError(
            tr("{flag} cannot be {value}.", flag="--start", value=text),
            tr("Write a time in UTC from 1990 to 2036, as 2024-06-01T07:00."),
        )
    return time.replace(microsecond=0, tzinfo=time.tzinfo or UTC).astimezone(UTC)
