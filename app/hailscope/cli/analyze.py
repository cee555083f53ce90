"""``hailscope analyze``: volumes in time order, one in memory at a time."""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain, groupby

from hailscope.analysis.analyze import analyze
from hailscope.analysis.comparison import Comparison, belongs_to, compare, unmatched
from hailscope.analysis.outlines import with_outlines
from hailscope.analysis.result import Analysis
from hailscope.analysis.tracking import tracked
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.cli.console import output_is_utf8, say, write, write_csv
from hailscope.cli.inputs import Inputs
from hailscope.cli.options import Options, add_common, chosen_soundings, expanded, read_options
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import nearest
from hailscope.export.geojson import geojson_pieces
from hailscope.export.records import SCHEMA, analysis_record, json_pieces
from hailscope.export.spreadsheet import csv_pieces
from hailscope.export.text import table_text
from hailscope.formats.opening import not_a_volume, read_volume
from hailscope.formats.sites import locate
from hailscope.formats.source import VolumeSource

Result = tuple[Analysis, list[Comparison]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    described = tr("radar files, folders or archives, with any soundings and operational products")
    parser.add_argument("paths", nargs="+", metavar="PATH", help=described)
    formats = ["table", "json", "csv", "geojson"]
    parser.add_argument("--format", choices=formats, default="table", help=tr("the form of the output"))
    add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    options = read_options(arguments)
    inputs = Inputs(expanded(arguments.paths))
    if not inputs.sources:
        for document in inputs.documents:
            inputs.fail(not_a_volume(document))
        return 1
    if options.levels is None and not options.soundings:
        soundings = list(chain.from_iterable(inputs.soundings()))
        if not soundings:
            raise HailscopeError(
                tr("The 0 °C and −20 °C levels are needed, and are never assumed."),
                tr("Give --h0 KM --h20 KM, in km above sea level, or --sounding FILE."),
                file=inputs.sources[0].location,
            )
        options = replace(options, soundings=chosen_soundings(soundings, arguments))

    analyses = _analyses(inputs, options, outlined=arguments.format == "geojson")
    results = _results(tracked(_without_repeats(analyses)), inputs)
    first = next(results, None)
    if first is None:
        return 1
    _write(chain([first], results), arguments.format, inputs)
    return int(inputs.named_file_failed)


def _analyses(inputs: Inputs, options: Options, *, outlined: bool) -> Iterator[Analysis]:
    for source in inputs.in_time_order():
        with inputs.attempting(source.location):
            yield _analysis(source, options, outlined)


def _analysis(source: VolumeSource, options: Options, outlined: bool) -> Analysis:
    volume = locate(read_volume(source), override=options.site)
    site = volume.site
    if not site.located:
        raise HailscopeError(
            tr("The file does not say where the radar is, and no site is remembered for it."),
            tr("Give --site=LAT,LON,ANTENNA_M, in degrees and metres above sea level."),
            file=source.location,
        )
    levels = options.levels or levels_of(nearest(options.soundings, site.lat, site.lon, volume.time))
    analysis = analyze(volume, levels, options.settings)
    return with_outlines(analysis, volume) if outlined else analysis


def _without_repeats(analyses: Iterable[Analysis]) -> Iterator[Analysis]:
    """Of the copies of one volume the most complete is kept; the first, if another radar's volume comes between."""
    latest: dict[str, Analysis] = {}
    for scan, group in groupby(analyses, _scan):
        copies, radar = sorted(group, key=_wholeness, reverse=True), scan[0]
        if radar not in latest or _scan(latest[radar]) != scan:
            latest[radar] = copies.pop(0)
            yield latest[radar]
        for copy in copies:
            say(tr("{file}: passed over as a copy of {kept}.", file=copy.volume.name, kept=latest[radar].volume.name))


def _scan(analysis: Analysis) -> tuple[str, datetime, bool]:
    return analysis.volume.radar, analysis.volume.time, analysis.volume.rhi


def _wholeness(analysis: Analysis) -> tuple[int, bool]:
    return len(analysis.volume.elevations_deg), analysis.volume.complete


def _results(analyses: Iterable[Analysis], inputs: Inputs) -> Iterator[Result]:
    """Report each analysis's warnings, and set beside it the operational products of the same volume."""
    products = list(inputs.products())
    for analysis in analyses:
        for warning in analysis.warnings:
            say(f"{analysis.volume.name}: {warning}")
        comparisons = []
        for product in [product for product in products if belongs_to(product, analysis.volume)]:
            products.remove(product)
            with inputs.attempting(product.name):
                comparisons.append(compare(analysis, product))
        yield analysis, comparisons
    for product in products:
        inputs.fail(unmatched(product))


def _write(results: Iterable[Result], form: str, inputs: Inputs) -> None:
    ascii_only = not output_is_utf8()
    if form == "json":
        records = (analysis_record(*result) for result in results)
        write(json_pieces({"schema": SCHEMA}, "volumes", records, {"errors": inputs.errors}, ascii_only=ascii_only))
    elif form == "csv":
        write_csv(csv_pieces(analysis for analysis, _ in results))
    elif form == "geojson":
        write(geojson_pieces((analysis for analysis, _ in results), ascii_only=ascii_only))
    else:
        write("\n" * bool(index) + table_text(*result) for index, result in enumerate(results))
