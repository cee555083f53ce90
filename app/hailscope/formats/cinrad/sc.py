"""SC/CD 1.0. Checked only on made-up files, and descriptions of it disagree, so every volume carries a warning."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from hailscope.base.i18n import tr
from hailscope.formats.assembly import Assembly
from hailscope.formats.cinrad import fixed, names
from hailscope.formats.cinrad.records import Records, record, records_at, text
from hailscope.formats.headers import band_of_wavelength, believed_site
from hailscope.formats.reader import Listener, Reader
from hailscope.radar.coding import Coding
from hailscope.radar.geometry import turn_deg
from hailscope.radar.volume import REFLECTIVITY, UNFILTERED_REFLECTIVITY, VELOCITY, WIDTH, Moment, Volume

_GATES = 998
_CLOCK = record(7, year=(0, "u2"), rest=(2, "5u1"))
SWEEP = record(
    21,
    nyquist_cms=(9, "u2"),
    reach_dam=(11, "u2"),
    gate_dm=(13, "u2"),
    gates=(15, "u2"),
    radials=(17, "u2"),
    elevation=(19, "i2"),
)
HEADER = record(
    fixed.HEADER_BYTES,
    site_name=(50, "S40"),
    code=(90, "S10"),
    model=(100, "S20"),
    lon_text=(120, "S16"),
    lat_text=(136, "S16"),
    lon=(152, "i4"),
    lat=(156, "i4"),
    antenna_mm=(160, "i4"),
    wavelength_um=(184, "i4"),
    scan=(201, "u1"),
    start=(202, _CLOCK),
    sweeps=(217, (SWEEP, 30)),
    rhi_azimuth=(847, "u2"),
    rhi_elevations=(849, "2i2"),
    end=(853, _CLOCK),
)
RADIAL = record(4000, start_azimuth=(0, "u2"), end_azimuth=(4, "u2"), gates=(8, ("u1", (_GATES, 4))))
_DEGREES = 360 / 65536


def _opening(content: bytes, name: str) -> tuple[Any, datetime, timedelta]:
    header = records_at(content, HEADER, 0, 1, name)[0]
    start, end = (names.clock_reading(header[key]["year"], *header[key]["rest"]) for key in ("start", "end"))
    return header, *fixed.scan_period(start, end, name)


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    header, start, duration = _opening(content, name)
    assembly = Assembly(name)
    assembly.warn(
        tr("The SC/CD 1.0 layout has not been checked on a real file. Compare ranges and velocities with your PUP.")
    )
    for number, row, offset, count in fixed.sweeps(content, header, RADIAL.itemsize, assembly):
        moments = _moments(header, row, np.frombuffer(content, RADIAL, count, offset), assembly)
        time = fixed.sweep_time(start, duration, number, assembly)
        assembly.add_sweep(moments, time, int(row["nyquist_cms"]) / 100, fixed.mode(header), number)
    site = believed_site(
        fixed.site_code(header, name),
        text(header["site_name"]),
        fixed.degrees_in(header["lat_text"], int(header["lat"]) / 100),
        fixed.degrees_in(header["lon_text"], int(header["lon"]) / 100),
        int(header["antenna_mm"]) / 1000,
        band_of_wavelength(int(header["wavelength_um"]) / 1e6) or text(header["model"])[7],
    )
    return assembly.volume(site, "cinrad-sc", buffer_bytes=len(content))


def _moments(header: Any, row: Any, radials: Records, assembly: Assembly) -> dict[str, Moment | None]:
    # Some files give the length of the record in place of the number of gates.
    gates, gate_km = min(int(row["gates"]) or _GATES, _GATES), int(row["gate_dm"]) / 10_000
    reach_km = int(row["reach_dam"]) / 100
    if abs(gates * gate_km - reach_km) > 0.05 * reach_km:
        warning = tr(
            "The header's gates reach {gates:.0f} km but its maximum range is {reach:.0f} km. "
            "Ranges and areas may be wrong.",
            gates=gates * gate_km,
            reach=reach_km,
        )
        assembly.warn(warning)
    start, end = radials["start_azimuth"] * _DEGREES, radials["end_azimuth"] * _DEGREES
    turn = turn_deg(start, end)
    # An end angle that was left unset must not drag the ray towards north.
    azimuth = start + np.where(np.abs(turn) <= 3, turn / 2, 0) * end.any()
    elevation: Any = int(row["elevation"]) / 100
    if header["scan"] == fixed.RHI:
        lowest, highest = header["rhi_elevations"] / 100
        elevation = np.linspace(lowest, highest, row["radials"])[: len(radials)]
    nyquist_ms = int(row["nyquist_cms"]) / 100
    codings = {
        REFLECTIVITY: Coding.linear(0.5, -32),
        VELOCITY: Coding.linear(nyquist_ms / 128, -nyquist_ms) if nyquist_ms else None,
        UNFILTERED_REFLECTIVITY: Coding.linear(0.5, -32),
        WIDTH: Coding.linear(nyquist_ms / 256, 0) if nyquist_ms else None,
    }
    return {
        key: assembly.moment(azimuth, elevation, gate_km / 2, gate_km, gates, coding, radials["gates"][..., place].view)
        for place, (key, coding) in enumerate(codings.items())
        if coding
    }


READER = Reader(
    "cinrad-sc", lambda head: head.startswith((b"CINRAD/SC", b"CINRAD/CD"), 100), partial(fixed.peek, _opening), _read
)
