"""``hailscope sounding``: the temperature levels and indices of one ascent."""

import argparse
from dataclasses import asdict

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.cli.console import output_is_utf8, say, write
from hailscope.cli.options import add_sounding_choice, soundings_in, stations_text
from hailscope.environment.nearest import nearest
from hailscope.environment.summary import SoundingSummary, summarise
from hailscope.export.records import SCHEMA, iso_time, json_text, rounded
from hailscope.export.terminal import aligned
from hailscope.export.text import time_text

_FIGURES = (
    ("h0_msl_km", mark("0 °C level, km MSL"), 3),
    ("h20_msl_km", mark("−20 °C level, km MSL"), 3),
    ("wet_bulb_zero_msl_km", mark("Wet-bulb zero, km MSL"), 3),
    ("wet_bulb_minus25_msl_km", mark("Wet-bulb −25 °C level, km MSL"), 3),
    ("cape_j_kg", mark("Surface-based CAPE, J/kg"), 0),
    ("shear_0_6km_ms", mark("0–6 km shear, m/s"), 1),
    ("bottom_msl_km", mark("Lowest level, km MSL"), 3),
    ("top_msl_km", mark("Highest level, km MSL"), 3),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help=tr("a sounding, or a folder of them"))
    parser.add_argument("--format", choices=["table", "json"], default="table", help=tr("the form of the output"))
    add_sounding_choice(parser, "--time")


def run(arguments: argparse.Namespace) -> int:
    soundings = soundings_in(arguments.path, arguments)
    if len({sounding.station for sounding in soundings if sounding.station}) > 1:
        raise HailscopeError(
            tr("There are soundings of several stations here."),
            tr("Choose with --station among: {choices}.", choices=stations_text(soundings)),
            file=arguments.path,
        )
    sounding = nearest(soundings, None, None, None)
    summary = summarise(sounding)
    if len({each.time for each in soundings}) > 1:
        say(tr("Of {count} ascents, the latest usable one is shown. Choose another with --time.", count=len(soundings)))
    for warning in summary.warnings:
        say(f"{sounding.name}: {warning}")
    if arguments.format == "json":
        figures = {name: rounded(getattr(summary, name), decimals) for name, _, decimals in _FIGURES}
        record = {"schema": SCHEMA, "file": sounding.name, **asdict(summary), "time": iso_time(summary.time), **figures}
        write([json_text(record, ascii_only=not output_is_utf8()), "\n"])
    else:
        write(f"{line}\n" for line in aligned(_facts(summary)))
    return 0


def _facts(summary: SoundingSummary) -> list[tuple[str, str]]:
    unknown = tr("unknown")
    facts = [(tr("Station"), summary.station or unknown), (tr("Time"), time_text(summary.time))]
    for name, label, decimals in _FIGURES:
        value = getattr(summary, name)
        facts.append((tr(label), unknown if value is None else f"{value:.{decimals}f}"))
    return facts
