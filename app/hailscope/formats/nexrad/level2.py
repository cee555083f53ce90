"""A Level II file, or the chunks of a live feed end to end, as a volume."""

import io
import struct
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from hailscope.base.arrays import Integers
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.cinrad import names as cinrad_names
from hailscope.formats.headers import believed_site, no_sweeps
from hailscope.formats.nexrad import messages, records, stations
from hailscope.formats.nexrad.radials import DAY_MS, Radials, legacy_radials, modern_radials, site_code
from hailscope.formats.nexrad.sweeps import add_sweep, time_of
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.rays import Rays
from hailscope.radar.site import Site
from hailscope.radar.volume import REFLECTIVITY, Volume

FORMAT = "nexrad-level2"
TDWR_PATTERNS = (80, 90)
_STRAY_RADIALS = 2
"""A cut of no more than this comes from a damaged cut number."""


@dataclass
class _Index:
    """Where the radials lie among the messages read so far."""

    name: str
    spans: dict[int, list[tuple[int, int]]] = field(
        default_factory=lambda: {messages.RADIAL: [], messages.LEGACY_RADIAL: []}
    )
    planned_deg: tuple[float, ...] = ()
    message_count: int = 0

    def add(self, block: bytes, start: int, offset: int) -> None:
        for kind, body, end in messages.walk(block, start):
            # Every message counts, so that no run of damaged ones can keep the walk going.
            self.message_count += 1
            limits.check_total_radials(self.message_count, self.name)
            if kind in self.spans:
                self.spans[kind].append((offset + body, offset + end))
            elif kind == messages.COVERAGE_PATTERN and not self.planned_deg:
                self.planned_deg = messages.planned_elevations_deg(block[body:end])

    def radials(self, content: bytes) -> Radials:
        kind, spans = max(self.spans.items(), key=lambda item: len(item[1]))
        if not spans:
            raise no_sweeps(self.name)
        starts, ends = np.array(spans).T
        return (modern_radials if kind == messages.RADIAL else legacy_radials)(content, starts, ends)


def _recognises(head: bytes) -> bool:
    return head.startswith(records.SIGNATURES) or records.is_later_chunk(head)


def _peek(head: bytes, name: str) -> Heading:
    code, time = None, None
    if head.startswith(records.SIGNATURES) and len(head) >= records.VOLUME_HEADER_BYTES:
        day, ms, field = struct.unpack_from(">II4s", head, 12)
        code, time = site_code(field), time_of((day - 1) * DAY_MS + ms) if 0 < day < 2**16 and ms <= DAY_MS else None
    return Heading(code or stations.code_in(name) or cinrad_names.code_in(name), time)


def _read(data: bytes, name: str, listener: Listener) -> Volume:
    index, assembly, code = _Index(name), Assembly(name), _peek(data, name).site_code
    if spans := records.record_spans(data, name):
        content = _unpacked(data, spans, index, assembly, code, listener)
    else:
        content = data
        index.add(data, records.VOLUME_HEADER_BYTES, 0)
    return _volume(content, index, assembly, code)


def _unpacked(
    data: bytes, spans: list[tuple[int, int]], index: _Index, assembly: Assembly, code: str | None, listener: Listener
) -> bytes:
    content, preview = io.BytesIO(), listener.preview
    with closing(records.unpack_records(data, spans)) as unpacked:
        for number, (record, whole) in enumerate(unpacked, 1):
            if not whole:
                assembly.cut_short() if number == len(spans) else assembly.damaged()
            limits.check_unpacked_size(len(data) + content.tell() + len(record), assembly.name)
            index.add(record, 0, content.tell())
            content.write(record)
            listener.progress(number / len(spans))
            if preview and number < len(spans) and _ends_a_cut(record, assembly.name):
                if lowest := _lowest_tilt(content.getvalue(), index, code):
                    preview(lowest)
                preview = None
    return content.getvalue()


def _ends_a_cut(record: bytes, name: str) -> bool:
    index = _Index(name)
    index.add(record, 0, 0)
    return any(index.spans.values()) and messages.CUT_END in index.radials(record).rays["status"]


def _lowest_tilt(content: bytes, index: _Index, code: str | None) -> Volume | None:
    with suppress(HailscopeError):
        volume = _volume(content, index, Assembly(index.name), code)
        if REFLECTIVITY in volume.sweeps[0].moments:
            return replace(volume, sweeps=volume.sweeps[:1], warnings=(tr("The higher tilts are still being read."),))
    return None


def _volume(content: bytes, index: _Index, assembly: Assembly, code: str | None) -> Volume:
    radials = index.radials(content)
    rays = radials.rays
    cuts = _cuts(rays, assembly)
    if not cuts:
        raise no_sweeps(assembly.name)
    last = max(cuts)
    if messages.VOLUME_END not in rays["status"][cuts[last]]:
        assembly.cut_short()
        # Part of a tilt would give storms on one side of the radar more height than those on the other.
        if len(cuts) > 1 and _unfinished(rays[cuts[last]]):
            del cuts[last]
    # The radar leaves out the top of its pattern when there is no echo there.
    assembly.plan = (*index.planned_deg, *[None] * max(cuts))[: max(cuts)]
    for number, rows in cuts.items():
        add_sweep(content, radials, number, rows, assembly)
        if len(rows) < rays["number"][rows[-1]]:
            assembly.damaged()
    scan_name = f"VCP {radials.pattern}" if radials.pattern else None
    terminal = radials.pattern in TDWR_PATTERNS
    return assembly.volume(
        _site(radials, code, "C" if terminal else "S"),
        FORMAT,
        scan_name=scan_name,
        beam_width_deg=0.55 if terminal else 0.95,
        buffer_bytes=len(content),
    )


def _cuts(rays: NDArray[np.void], assembly: Assembly) -> dict[int, Integers]:
    """The rows of each cut of the file's first volume, by cut number. A radial sent twice counts once."""
    rows = np.flatnonzero(rays["cut"])
    if len(rows) < len(rays):
        assembly.damaged()
    identity = np.column_stack([rays[key][rows] for key in ("cut", "number", "ms", "azimuth_deg")])
    rows = rows[np.sort(np.unique(identity, axis=0, return_index=True)[1])]
    later = rays[rows[1:]]
    starts = np.flatnonzero((later["status"] == messages.VOLUME_START) & (later["cut"] == 1) & (later["number"] <= 1))
    if len(starts):
        assembly.warn(tr("The file holds more than one volume. Only the first was read."))
        rows = rows[: starts[0] + 1]
    numbers = rays["cut"][rows]
    cuts = {number: rows[numbers == number] for number in np.unique(numbers).tolist()}
    limits.check_sweeps(len(cuts), assembly.name)
    return {number: rows for number, rows in cuts.items() if len(rows) > _STRAY_RADIALS}


def _unfinished(rays: NDArray[np.void]) -> bool:
    return messages.CUT_END not in rays["status"] and Rays.of(rays["azimuth_deg"]).missing_deg > 0


def _site(radials: Radials, code: str | None, band: str) -> Site:
    code = radials.code or code
    if radials.position is None:
        return Site(code, band=band)
    lat, lon, ground_m, feedhorn_m = radials.position
    # TDWR gives its antenna's height above the sea in both fields, and older builds give thousandths of a degree.
    if band == "C" and abs(lat) > 90:
        lat, lon = lat / 1000, lon / 1000
    antenna_m = ground_m if band == "C" and feedhorn_m == ground_m else ground_m + feedhorn_m
    return believed_site(code, None, lat, lon, antenna_m, band)


READER = Reader(FORMAT, _recognises, _peek, _read)
