"""CC 1.0, of CC and CCJ radars. Volumes were checked on a real file, PPIs and RHIs only on made-up ones."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.formats.assembly import Assembly
from hailscope.formats.cinrad import fixed, names
from hailscope.formats.cinrad.records import record, records_at, text
from hailscope.formats.headers import band_of_wavelength, believed_site
from hailscope.formats.reader import Listener, Reader
from hailscope.radar.coding import Coding
from hailscope.radar.volume import REFLECTIVITY, VELOCITY, WIDTH, Volume

SWEEP = record(22, nyquist_cms=(0, "u2"), reach_dam=(2, "u2"), gates=(6, "u2"), radials=(8, "u2"), elevation=(18, "i2"))
HEADER = record(
    fixed.HEADER_BYTES,
    site_name=(66, "S40"),
    code=(106, "S10"),
    lon=(168, "i4"),
    lat=(172, "i4"),
    antenna_mm=(176, "i4"),
    start=(184, "7u1"),
    end=(192, "7u1"),
    scan=(199, "u1"),
    rhi_azimuth=(204, "u2"),
    rhi_elevations=(206, "2i2"),
    moments=(210, "u2"),
    sweeps=(218, (SWEEP, 30)),
    wavelength_um=(888, "i4"),
    beam_widths=(892, "2u2"),
)
_GATES = 500
_MOMENTS = (REFLECTIVITY, VELOCITY, WIDTH)
_RADIAL_BYTES = 2 * _GATES * len(_MOMENTS)
_ONLY_MOMENT = {0x405A: REFLECTIVITY, 0x406A: VELOCITY, 0x407A: WIDTH}
_SIGN_BIT = 0x8000


def _recognises(head: bytes) -> bool:
    return head.startswith(b"CINRADC") or head.startswith(b"CINRAD/CC", 116)


def _opening(content: bytes, name: str) -> tuple[Any, datetime, timedelta]:
    header = records_at(content, HEADER, 0, 1, name)[0]
    start, end = (
        names.clock_reading(century * 100 + year, *rest)
        for century, year, *rest in (header["start"].tolist(), header["end"].tolist())
    )
    return header, *fixed.scan_period(start, end, name)


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    header, start, duration = _opening(content, name)
    assembly = Assembly(name)
    only = _ONLY_MOMENT.get(int(header["moments"]))
    coding = Coding.linear(0.1, -_SIGN_BIT * 0.1, size=65536)
    for number, row, offset, radials in fixed.sweeps(content, header, _RADIAL_BYTES, assembly):
        stored = np.ndarray((radials, len(_MOMENTS), _GATES), "<u2", content, offset)
        azimuth, elevation = _angles(header, row, radials)
        # The table's own gate length is half the true one.
        gate_km = int(row["reach_dam"]) / 100 / (int(row["gates"]) or _GATES)
        moments = {
            key: assembly.moment(
                azimuth, elevation, gate_km / 2, gate_km, _GATES, coding, partial(_unsigned, stored[:, place])
            )
            for place, key in enumerate(_MOMENTS)
            if only in (None, key)
        }
        time = fixed.sweep_time(start, duration, number, assembly)
        assembly.add_sweep(moments, time, int(row["nyquist_cms"]) / 100, fixed.mode(header), number)
    site = believed_site(
        fixed.site_code(header, name),
        text(header["site_name"]),
        int(header["lat"]) / 3_600_000,
        int(header["lon"]) / 3_600_000,
        int(header["antenna_mm"]) / 1000,
        band_of_wavelength(int(header["wavelength_um"]) / 1e6) or "C",
    )
    beam_width_deg = int(header["beam_widths"][0]) / 100
    return assembly.volume(site, "cinrad-cc", beam_width_deg=beam_width_deg, buffer_bytes=len(content))


def _angles(header: Any, row: Any, radials: int) -> tuple[Floats, Floats | float]:
    """Radials carry no angles: they are spread evenly over the sweep as planned."""
    planned = int(row["radials"])
    if header["scan"] == fixed.RHI:
        lowest, highest = header["rhi_elevations"] / 100
        return np.full(radials, header["rhi_azimuth"] / 100), np.linspace(lowest, highest, planned)[:radials]
    return np.arange(radials) * 360 / planned, int(row["elevation"]) / 100


def _unsigned(stored: Integers) -> Integers:
    """Signed tenths as codes in the same order, which makes −32768, no data, code 0."""
    return stored ^ np.uint16(_SIGN_BIT)


READER = Reader("cinrad-cc", _recognises, partial(fixed.peek, _opening), _read)
