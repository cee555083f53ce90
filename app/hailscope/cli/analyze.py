"""``hailscope analyze``: volumes in time order, each let go once it is analysed."""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain, groupby
from typing import NamedTuple

from hailscope.analysis.analyze import analyze, require_site
from hailscope.analysis.comparison import Comparison, belongs_to, compare, unmatched
from hailscope.analysis.outlines import with_outlines
from hailscope.analysis.result import Analysis
from hailscope.analysis.tracking import TrackState, track
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.cli.console import output_is_utf8, say, write, write_csv
from hailscope.cli.inputs import Inputs
from hailscope.cli.options import Options, add_common, chosen_soundings, expanded, read_options
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import nearest
from hailscope.environment.sounding import Sounding
from hailscope.export.geojson import geojson_pieces
from hailscope.export.records import SCHEMA, analysis_record, json_pieces
from hailscope.export.spreadsheet import csv_pieces
from hailscope.export.text import table_text
from hailscope.formats.opening import not_a_volume, read_volume
from hailscope.formats.sites import locate, shared_site_warning
from hailscope.formats.source import VolumeSource
from hailscope.radar.volume import Volume

Result = tuple[Analysis, list[Comparison]]


class Scan(NamedTuple):
    analysis: Analysis
    volume: Volume | None
    """Kept only for the evidence, which has to wait for the tracking."""
    sounding: Sounding | None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    described = tr("radar files, folders or archives, with any soundings and operational products")
    parser.add_argument("paths", nargs="+", metavar="PATH", help=described)
    formats = ["table", "json", "csv", "geojson"]
    parser.add_argument("--format", choices=formats, default="table", help=tr("the form of the output"))
    parser.add_argument("--evidence", action="store_true", help=tr("add the slower evidence for each cell"))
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

    if warning := shared_site_warning(options.site, (source.site_code for source in inputs.sources)):
        say(warning)
    scans = _scans(inputs, options, outlined=arguments.format == "geojson", evidence=arguments.evidence)
    results = _results(_finished(_without_repeats(scans)), inputs)
    first = next(results, None)
    if first is None:
        return 1
    _write(chain([first], results), arguments.format, inputs)
    return int(inputs.named_file_failed)


def _scans(inputs: Inputs, options: Options, *, outlined: bool, evidence: bool) -> Iterator[Scan]:
    for source in inputs.in_time_order():
        with inputs.attempting(source.location):
            yield _analysed(source, options, outlined, evidence)


def _analysed(source: VolumeSource, options: Options, outlined: bool, evidence: bool) -> Scan:
    volume = locate(read_volume(source), override=options.site)
    site = volume.site
    require_site(volume)
    sounding = nearest(options.soundings, site.lat, site.lon, volume.time) if options.soundings else None
    analysis = analyze(volume, options.levels or (levels_of(sounding) if sounding else None), options.settings)
    return Scan(with_outlines(analysis, volume) if outlined else analysis, volume if evidence else None, sounding)


def _finished(scans: Iterable[Scan]) -> Iterator[Analysis]:
    state: TrackState = {}
    for untracked, volume, sounding in scans:
        state, analysis = track(state, untracked)
        if volume:
            from hailscope.analysis.evidence import with_evidence

            analysis = with_evidence(analysis, volume, sounding)
        yield analysis


def _without_repeats(scans: Iterable[Scan]) -> Iterator[Scan]:
    """Of the copies of one volume the most complete is kept; the first, if another radar's volume comes between."""
    latest: dict[str, VolumeInfo] = {}
    for identity, group in groupby(scans, lambda scan: _identity(scan.analysis.volume)):
        copies, radar = sorted(group, key=lambda scan: scan.analysis.volume.wholeness, reverse=True), identity[0]
        if radar not in latest or _identity(latest[radar]) != identity:
            latest[radar] = copies[0].analysis.volume
            yield copies.pop(0)
        for name in [copy.analysis.volume.name for copy in copies]:
            say(tr("{file}: passed over as a copy of {kept}.", file=name, kept=latest[radar].name))


def _identity(info: VolumeInfo) -> tuple[str, datetime, bool]:
    return info.radar, info.time, info.rhi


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
