"""The CMA standard format, and its two forms for phased arrays.

Dish radars (S, C and X band) and the early phased array were checked on real files. The standard phased array, files
of one cut and the refusal of LZO radials were checked only on made-up ones.
"""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from hailscope.base.arrays import Integers
from hailscope.base.errors import HailscopeError
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.cinrad import names
from hailscope.formats.cinrad import standard_layout as layout
from hailscope.formats.cinrad.records import Records, gather_gates, records_at, text
from hailscope.formats.cinrad.standard_radials import Index, index_radials
from hailscope.formats.headers import believed_site, no_sweeps, no_time
from hailscope.formats.packing import packed
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.coding import Coding
from hailscope.radar.site import Site, band_of
from hailscope.radar.volume import Moment, Volume

_DISH, _ARRAY, _EARLY_ARRAY = "cinrad-standard", "cinrad-phased-array", "cinrad-early-phased-array"
_STANDARD_BEAM_BYTES = 640
_LONGEST_SCAN_S = 3600


@dataclass(frozen=True, eq=False)
class _Front:
    """Everything before the first radial."""

    format: str
    header: Any
    cuts: Records
    radial: np.dtype[Any]
    size: int


def _format(head: bytes) -> str | None:
    kind = int.from_bytes(head[8:12], "little")
    if head.startswith(layout.MAGIC):
        return {layout.BASE_DATA: _DISH, layout.PHASED_ARRAY: _ARRAY}.get(kind)
    if head.startswith(bytes(4)) and kind == layout.PHASED_ARRAY and re.match(rb"[A-Za-z0-9]{4}", head[32:40]):
        return _EARLY_ARRAY
    return None


def _header(content: bytes, name: str) -> Any:
    return records_at(content, layout.HEADER if _format(content) == _DISH else layout.ARRAY_HEADER, 0, 1, name)[0]


def _front(content: bytes, name: str) -> _Front:
    format, header = _format(content), _header(content, name)
    count, at = int(header["cuts"]), layout.HEADER.itemsize
    limits.check_sweeps(count, name)
    if format is None or count < 1:
        raise no_sweeps(name)
    cut, radial = layout.CUT, layout.RADIAL
    if format != _DISH:
        cut, radial, at = layout.ARRAY_CUT, layout.ARRAY_RADIAL, _after_beams(content, int(header["beams"]), name)
    return _Front(format, header, records_at(content, cut, at, count, name), radial, at + count * cut.itemsize)


def _after_beams(content: bytes, beams: int, name: str) -> int:
    """Early arrays size a beam block by its sub-pulses. The right size is the one that lands on cut number 1."""
    start = layout.ARRAY_HEADER.itemsize
    sub_pulses = int(records_at(content, layout.BEAM, start, 1, name)["sub_pulses"][0])
    for size in (_STANDARD_BEAM_BYTES, layout.BEAM.itemsize * (1 + sub_pulses)):
        at = start + beams * size
        if start <= at <= len(content) - layout.ARRAY_CUT.itemsize:
            cut = records_at(content, layout.ARRAY_CUT, at, 1, name)[0]
            if cut["number"] == 1 and cut["gate_m"] >= 1:
                return at
    raise no_sweeps(name)


def _site(header: Any, name: str) -> Site:
    frequency = float(header["frequency_mhz"])
    # Early arrays give gigahertz.
    band = band_of(frequency) or band_of(frequency * 1000)
    lat, lon, antenna_m = (float(header[field]) for field in ("lat", "lon", "antenna_m"))
    return believed_site(
        text(header["code"]) or names.code_in(name), text(header["site_name"]), lat, lon, antenna_m, band
    )


def _time(header: Any, name: str, radial: Any = None) -> datetime:
    """The time of a radial in UTC; that of the task when there is no radial or its clock is rubbish."""
    start = int(header["start"])
    time = datetime.fromtimestamp(start if 0 < start < 2**32 else 0, UTC)
    if time.year not in names.YEARS:
        raise no_time(name)
    time -= names.clock_lead(time, name) or timedelta(0)
    if radial is not None and abs(elapsed := int(radial["seconds"]) - start) <= _LONGEST_SCAN_S:
        time += timedelta(seconds=elapsed)
    return time


def _peek(head: bytes, name: str) -> Heading:
    header, first = _header(head, name), None
    try:
        front = _front(head, name)
        first = records_at(head, front.radial, front.size, 1, name)[0]
    except HailscopeError:
        pass  # The blocks of a large array outrun the head; the task's own time will do.
    part = names.names_one_cut(name) or (first is not None and 1 < first["cut"] <= header["cuts"])
    return Heading(_site(header, name).code, _time(header, name, None if part else first), bool(part))


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    front, assembly = _front(content, name), Assembly(name)
    index = index_radials(content, front.size, front.radial, len(front.cuts), assembly)
    moments: list[dict[str, Moment | None]] = [{} for _ in front.cuts]
    for kind, key in layout.MOMENT_NAMES.items():
        for number, moment in _moments(content, front, index, kind, assembly).items():
            moments[number - 1][key] = moment
    rhi = front.header["scan"] in layout.RHI_SCANS
    assembly.plan = tuple(None if rhi else float(cut["elevation"]) for cut in front.cuts)
    scanned, first_rows = np.unique(index.radials["cut"], return_index=True)
    for number, row in zip(scanned, first_rows, strict=True):
        assembly.add_sweep(
            moments[number - 1],
            _time(front.header, name, index.radials[row]),
            float(front.cuts[number - 1]["nyquist_ms"]),
            "rhi" if rhi else "ppi",
            int(number),
        )
    _check_ending(front, index, assembly)
    return assembly.volume(
        _site(front.header, name),
        front.format,
        scan_name=text(front.header["task"]),
        beam_width_deg=float((front.header if front.format == _DISH else front.cuts[0])["beam_widths_deg"][1]),
        simulated=text(front.header["description"]).startswith(layout.SIMULATED_MARK),
        buffer_bytes=len(content),
    )


def _check_ending(front: _Front, index: Index, assembly: Assembly) -> None:
    last = index.radials[-1]
    ends_volume = front.header["scan"] in layout.VOLUME_SCANS and last["cut"] == len(front.cuts)
    endings = (layout.VOLUME_END,) if ends_volume else (layout.SWEEP_END, layout.VOLUME_END, layout.RHI_END)
    if last["status"] not in endings:
        assembly.cut_short()


def _moments(content: bytes, front: _Front, index: Index, kind: int, assembly: Assembly) -> dict[int, Moment | None]:
    """One type of moment, by cut number. A radial that lacks it, or sent no pulse, gets no row."""
    blocks = index.blocks
    chosen = np.flatnonzero((blocks["type"] == kind) & (blocks["length"] > 0))
    chosen = chosen[index.radials["blanked"][index.radial_of_block[chosen]] != 1]
    sound = (blocks["scale"][chosen] != 0) & (blocks["gate_bytes"][chosen] <= 2)
    if not sound.all():
        assembly.damaged()
    chosen = chosen[sound]
    if not chosen.size:
        return {}
    key, scalings = layout.MOMENT_NAMES[kind], _scalings(blocks[chosen])
    uniform = (scalings == scalings[0]).all()
    coding = _coding(front.format, *scalings[0].tolist()) if uniform else packed(key, np.zeros(0))[1]
    cut_numbers = index.radials["cut"][index.radial_of_block[chosen]]
    found = {}
    for number in np.unique(cut_numbers).tolist():
        rows = chosen[cut_numbers == number]
        counts, offsets = blocks["length"][rows] // blocks["gate_bytes"][rows], index.gates_at[rows]
        assembly.reserve(len(rows), int(counts.max()))
        if uniform:
            load = partial(gather_gates, content, offsets, counts, int(scalings[0, 2]), filler=layout.NOT_SCANNED)
        else:
            load = partial(_rescaled, content, front.format, key, offsets, counts, _scalings(blocks[rows]))
        cut, radials = front.cuts[number - 1], index.radials[index.radial_of_block[rows]]
        gate_m = float(cut["doppler_gate_m" if kind in layout.DOPPLER_TYPES else "gate_m"])
        gate_km = (gate_m if gate_m <= layout.FINE_GATE else (gate_m - layout.FINE_GATE) / 100) / 1000
        first_km = int(cut["start_m"]) / 1000 + gate_km / 2
        found[number] = assembly.moment(
            radials["azimuth"], radials["elevation"], first_km, gate_km, int(counts.max()), coding, load
        )
    return found


def _scalings(blocks: Records) -> Integers:
    return np.column_stack([blocks["scale"], blocks["offset"], blocks["gate_bytes"]])


def _coding(format: str, scale: int, offset: int, gate_bytes: int) -> Coding:
    return Coding.linear(
        1 / scale,
        -offset / scale,
        size=256**gate_bytes,
        empty=(layout.EMPTY, layout.RESERVED) if format == _EARLY_ARRAY else (layout.EMPTY,),
        folded=(layout.FOLDED,),
        unobserved=(layout.NOT_SCANNED, layout.UNKNOWN, layout.RESERVED),
    )


def _rescaled(
    content: bytes, format: str, key: str, offsets: Integers, counts: Integers, scalings: Integers
) -> Integers:
    """Bring radials that each have their own scale, offset or gate size to one coding."""
    raw = np.full((len(offsets), counts.max()), layout.NOT_SCANNED, np.uint16)
    for row, offset, count, gate_bytes in zip(raw, offsets, counts, scalings[:, 2], strict=True):
        row[:count] = np.frombuffer(content, f"<u{gate_bytes}", count, offset)
    values = (raw - scalings[:, 1:2].astype(np.float32)) / scalings[:, :1].astype(np.float32)
    return packed(key, values, _coding(format, 1, 0, 2).states[raw])[0]


READER = Reader(_DISH, lambda head: _format(head) is not None, _peek, _read)
