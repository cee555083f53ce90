"""Sweeps from tables of radials. Gates stay in the file's bytes until a moment is wanted."""

from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hailscope.base.arrays import Integers
from hailscope.formats.assembly import Assembly
from hailscope.formats.nexrad.radials import CLUTTER_POWER, Radials
from hailscope.radar.coding import Coding
from hailscope.radar.volume import Moment

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LONGEST_SWEEP_MS = 600_000
_SHARED = ("first_m", "gate_m", "bits", "scale", "zero")


def time_of(ms: int) -> datetime:
    return _EPOCH + timedelta(milliseconds=ms)


def add_sweep(messages: bytes, radials: Radials, number: int, rows: Integers, assembly: Assembly) -> None:
    rays = radials.rays[rows]
    moments = {name: _moment(messages, name, rays, table[rows], assembly) for name, table in radials.gates.items()}
    # The first ray's time, unless damage has put it far from the rest.
    times = rays["ms"]
    start_ms = times[np.abs(times - _middle(times)) < _LONGEST_SWEEP_MS][0]
    nyquist_ms = round(float(_middle(rays["nyquist_ms"])), 2)
    assembly.add_sweep(moments, time_of(int(start_ms)), nyquist_ms, number=number)


def _moment(
    messages: bytes, name: str, rays: NDArray[np.void], table: NDArray[np.void], assembly: Assembly
) -> Moment | None:
    rows = np.flatnonzero(table["gates"])
    if not len(rows):
        return None
    # A radial that disagrees with the rest about ranges or scale is damaged, and is left as a gap.
    for field in _SHARED:
        values = table[field][rows]
        rows = rows[values == _middle(values)]
    first_m, gate_m, bits, scale, zero = (table[field][rows[0]].item() for field in _SHARED)
    counts = table["gates"][rows].astype(np.int64)
    gate_count = int(counts.max())
    assembly.reserve(len(rows), gate_count)

    # Past the end of a short radial nothing was observed. One-byte codes have none to spare for that.
    ragged = counts.min() < gate_count
    beyond = 256 if bits == 8 else 65535
    size, unobserved = (beyond + 1, (beyond,)) if ragged else (1 << bits, ())
    # The lowest codes of clutter power say which filter ran.
    empty, folded = (range(8), ()) if name == CLUTTER_POWER else (range(1), (1,))
    coding = Coding.linear(1 / scale, -zero / scale, size=size, empty=empty, folded=folded, unobserved=unobserved)
    load = partial(_codes, messages, table["start"][rows], counts, bits, beyond if ragged else None)
    azimuth_deg, elevation_deg = rays["azimuth_deg"][rows], rays["elevation_deg"][rows]
    return assembly.moment(azimuth_deg, elevation_deg, first_m / 1000, gate_m / 1000, gate_count, coding, load)


def _middle(values: NDArray[Any]) -> Any:
    return np.sort(values)[len(values) // 2]


def _codes(messages: bytes, starts: Integers, counts: Integers, bits: int, beyond: int | None) -> Integers:
    stored = np.dtype(">u2" if bits == 16 else "u1")
    shape = (len(starts), int(counts.max()))
    codes = np.empty(shape, stored.newbyteorder("=")) if beyond is None else np.full(shape, beyond, np.uint16)
    for row, start, count in zip(codes, starts.tolist(), counts.tolist(), strict=True):
        row[:count] = np.frombuffer(messages, stored, count, start)
    return codes
