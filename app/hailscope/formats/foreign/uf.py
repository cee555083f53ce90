"""Universal Format. RHIs were checked on a real file, PPIs only on made-up ones.

Py-ART decodes each ray. Its whole-file reader is not used: it puts every field of every sweep on the first one's gates.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import numpy as np

from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign.libraries import decoding
from hailscope.formats.foreign.metadata import label
from hailscope.formats.foreign.quantities import our_names
from hailscope.formats.foreign.table import fullest, places
from hailscope.formats.headers import band_of_wavelength, believed_site, no_sweeps
from hailscope.formats.packing import packed
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.coding import Gate
from hailscope.radar.volume import WIDTH, Moment, Sweep, Volume

_MANDATORY_BYTES = 90
_SIXTY_FOURTHS = 64
_RHI = 3
_SLACK_DEG = 2.0


def _padding(head: bytes) -> int | None:
    """Fortran wraps each record in its length, of two or four bytes. The mandatory header is 45 words long."""
    for padding in (0, 2, 4):
        if head.startswith(b"UF", padding) and head[padding + 4 : padding + 6] in (b"\0\x2e", b"\0\x2d"):
            return padding
    return None


def _rays(content: bytes, assembly: Assembly) -> Iterator[Any]:
    from pyart.io.uffile import UFRay

    padding, seen = _padding(content) or 0, set()
    position = padding
    while position < len(content) and content.startswith(b"UF"[: len(content) - position], position):
        size = 2 * int.from_bytes(content[position + 2 : position + 4], "big")
        if size < _MANDATORY_BYTES or position + size > len(content):
            assembly.cut_short()
            return
        record = content[position : position + size]
        if record not in seen:
            seen.add(record)
            yield UFRay(record)
        position += size + 2 * padding
    if content[position:].strip(b"\0"):
        assembly.damaged()


def _time(ray: Any) -> datetime:
    header = ray.mandatory_header
    year = header["year"] + (0 if header["year"] >= 1900 else 2000 if header["year"] < 70 else 1900)
    month, day, hour, minute, second = (header[key] for key in ("month", "day", "hour", "minute", "second"))
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC)


def _peek(head: bytes, name: str) -> Heading:
    with decoding("UF", name):
        ray = next(_rays(head, Assembly(name)))
        return Heading(label(ray.mandatory_header["radar_name"]) or None, _time(ray))


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    assembly = Assembly(name)
    with decoding("UF", name):
        first = None
        for number, group in groupby(_rays(content, assembly), lambda ray: ray.mandatory_header["sweep_number"]):
            rays = list(group)
            first = first or rays[0]
            _add_sweep(rays, number, assembly)
        if first is None:
            raise no_sweeps(name)
        numbered = zip(assembly.sweeps, places(sweep.number for sweep in assembly.sweeps), strict=True)
        assembly.sweeps = [replace(sweep, number=place) for sweep, place in numbered]
        if _stops_short(assembly.sweeps):
            assembly.cut_short()
        header, field = first.mandatory_header, first.field_headers[0]
        lat, lon, height_m = first.get_location()
        band = band_of_wavelength(field["wavelength_cm"] / _SIXTY_FOURTHS / 100)
        site = believed_site(label(header["radar_name"]), label(header["site_name"]), lat, lon, height_m, band)
        return assembly.volume(site, "uf", beam_width_deg=field["beam_width_v"] / _SIXTY_FOURTHS)


def _stops_short(sweeps: list[Sweep]) -> bool:
    """The format marks no end, so a file cut between two records shows only in a last sweep shorter than the rest."""
    spans = [
        float(np.ptp(rays.elevation_deg)) if sweep.mode == "rhi" else 360 - rays.rays.missing_deg
        for sweep in sweeps
        if sweep.mode == sweeps[-1].mode
        for rays in [fullest(sweep)]
    ]
    return len(spans) > 1 and spans[-1] < min(spans[:-1]) - _SLACK_DEG


def _add_sweep(rays: list[Any], number: int, assembly: Assembly) -> None:
    fields: dict[str, list[tuple[Any, Any, Any]]] = {}
    for ray in rays:
        for position, header, raw in zip(ray.field_positions, ray.field_headers, ray.field_raw_data, strict=True):
            fields.setdefault(label(position["data_type"]), []).append((ray.mandatory_header, header, raw))
    moments = {ours: _moment(ours, fields[key], assembly) for key, ours in our_names(dict.fromkeys(fields, "")).items()}
    nyquists = (field["nyquist"] / field["scale_factor"] for field in rays[0].field_headers if "nyquist" in field)
    rhi = rays[0].mandatory_header["sweep_mode"] == _RHI
    assembly.add_sweep(moments, _time(rays[0]), next(nyquists, None), "rhi" if rhi else "ppi", number)


def _gates_m(field: Any) -> tuple[int, int]:
    return field["range_start_km"] * 1000 + field["range_start_m"], field["range_spacing_m"]


def _moment(name: str, rows: list[tuple[Any, Any, Any]], assembly: Assembly) -> Moment | None:
    start_m, gate_m = Counter(_gates_m(field) for _, field, _ in rows).most_common(1)[0][0]
    rows = [row for row in rows if _gates_m(row[1]) == (start_m, gate_m)]
    gates = max(len(raw) for _, _, raw in rows)
    assembly.reserve(len(rows), gates, gate_bytes=2)
    values, states = np.zeros((len(rows), gates), np.float32), np.full((len(rows), gates), Gate.UNOBSERVED, np.uint8)
    for row, (ray, field, raw) in enumerate(rows):
        values[row, : len(raw)] = raw / field["scale_factor"]
        states[row, : len(raw)] = np.where(raw == ray["missing_data_value"], Gate.EMPTY, Gate.VALUE)
    if name == WIDTH:
        # Converters have been seen to overflow this field.
        states[(states == Gate.VALUE) & (values < 0)] = Gate.UNOBSERVED
    codes, coding = packed(name, values, states)
    azimuth, elevation = ([ray[key] / _SIXTY_FOURTHS for ray, _, _ in rows] for key in ("azimuth", "elevation"))
    first_km = (start_m + gate_m / 2) / 1000
    return assembly.moment(azimuth, elevation, first_km, gate_m / 1000, gates, coding, lambda: codes)


READER = Reader("uf", lambda head: _padding(head) is not None, _peek, _read)
