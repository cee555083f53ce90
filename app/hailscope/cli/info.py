"""``hailscope info``: what each file is. It needs no levels and no site."""

import argparse
from collections.abc import Iterator, Sequence

from hailscope.analysis.analyze import why_no_cells
from hailscope.analysis.comparison import KIND_LABELS
from hailscope.analysis.volume_info import VolumeInfo, describe, radar_key
from hailscope.base.i18n import tr
from hailscope.cli.console import output_is_utf8, say, write
from hailscope.cli.inputs import Inputs
from hailscope.cli.options import add_site, expanded, site_of, stations_text
from hailscope.environment.sounding import Sounding
from hailscope.export.records import SCHEMA, Record, iso_time, json_text, product_record, volume_record
from hailscope.export.terminal import aligned, printable
from hailscope.export.text import time_text, volume_title
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.opening import read_volume
from hailscope.formats.report_table import ReportTable
from hailscope.formats.sites import locate
from hailscope.radar.site import Site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help=tr("files, folders or archives"))
    parser.add_argument("--format", choices=["table", "json"], default="table", help=tr("the form of the output"))
    add_site(parser)


def run(arguments: argparse.Namespace) -> int:
    site = site_of(arguments)
    inputs = Inputs(expanded(arguments.paths))
    kinds: tuple = (
        ("volumes", _volumes(inputs, site), volume_record, _volume_text),
        ("soundings", inputs.soundings(), _sounding_record, _sounding_text),
        ("products", inputs.products(), product_record, _product_text),
        ("reports", inputs.report_tables(), _reports_record, _reports_text),
    )
    records: dict[str, list[Record]] = {key: [] for key, *_ in kinds}
    for key, found, record_of, text_of in kinds:
        for item in found:
            records[key].append(record_of(item))
            if arguments.format == "table":
                write([text_of(item)])
    if not any(records.values()):
        return 1
    if arguments.format == "json":
        document = {"schema": SCHEMA, **records, "errors": inputs.errors}
        write([json_text(document, ascii_only=not output_is_utf8()), "\n"])
    return int(inputs.named_file_failed)


def _volumes(inputs: Inputs, site: Site | None) -> Iterator[VolumeInfo]:
    for source in inputs.in_time_order():
        with inputs.attempting(source.location):
            info = describe(locate(read_volume(source), override=site))
            for warning in info.warnings:
                say(f"{info.name}: {warning}")
            yield info


def _volume_text(info: VolumeInfo) -> str:
    site, unknown = info.site, tr("unknown")
    position = tr("unknown; give --site=LAT,LON,ANTENNA_M")
    if site.located:
        position = tr(
            "{lat:.4f}°, {lon:.4f}°, antenna {height:.0f} m MSL", lat=site.lat, lon=site.lon, height=site.antenna_m
        )
    facts = [
        (tr("Radar data"), volume_title(info)),
        (tr("Format"), " ".join(filter(None, (info.format, info.scan_name)))),
        (tr("Site"), position),
        (tr("Band"), site.band or unknown),
        (tr("Moments"), " ".join(info.moments)),
        (tr("Elevations"), " ".join(f"{angle:.1f}°" for angle in info.elevations_deg) or "—"),
        (tr("Max dBZ"), "—" if info.max_dbz is None else f"{info.max_dbz:.1f}"),
    ]
    if len(info.elevations_deg) < 2:
        facts.append(("", why_no_cells(info)))
    return _block(info.name, facts)


def _sounding_record(soundings: Sequence[Sounding]) -> Record:
    ascents = [
        {"station": each.station, "time": iso_time(each.time), "lat": each.lat, "lon": each.lon} for each in soundings
    ]
    return {"file": soundings[0].name, "ascents": ascents}


def _sounding_text(soundings: Sequence[Sounding]) -> str:
    times = sorted(sounding.time for sounding in soundings if sounding.time)
    facts = [
        (tr("Sounding"), tr("ascents: {count}; “hailscope sounding” gives the levels", count=len(soundings))),
        (tr("Station"), stations_text(soundings)),
        (tr("Time"), " – ".join(dict.fromkeys(map(time_text, times[:1] + times[-1:]))) or tr("unknown")),
    ]
    return _block(soundings[0].name, facts)


def _product_text(product: OfficialProduct) -> str:
    facts = [
        (tr("Operational product"), tr(KIND_LABELS[product.kind])),
        (tr("Format"), product.format),
        (tr("Site"), radar_key(product.site)),
        (tr("Time"), time_text(product.time)),
        (tr("Cells"), str(len(product.cells))),
        ("", tr("Open it together with the base data of the same volume.")),
    ]
    return _block(product.name, facts)


def _reports_record(table: ReportTable) -> Record:
    times = [report.time for report in table.reports]
    first, last = (None if table.doubt else iso_time(pick(times, default=None)) for pick in (min, max))
    return {"file": table.name, "count": len(times), "first": first, "last": last, "warnings": table.warnings}


def _reports_text(table: ReportTable) -> str:
    times = [] if table.doubt else sorted(report.time for report in table.reports)
    facts = [
        (tr("Hail reports"), str(len(table.reports))),
        (tr("Time"), " – ".join(dict.fromkeys(map(time_text, times[:1] + times[-1:]))) or tr("unknown")),
        *(("", warning) for warning in table.warnings),
    ]
    return _block(table.name, facts)


def _block(name: str, facts: Sequence[tuple[str, str]]) -> str:
    return "\n".join([printable(name), *aligned(("", *fact) for fact in facts), ""])
