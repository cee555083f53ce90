"""NEXRAD Level III base tilts (N0Q, N0U and the like): one moment of one sweep a file."""

import math
import struct
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.official.catalogue import LEVEL3_BASE_DATA
from hailscope.formats.official.message import TDWR_CODES, Header, damaged_product, decode, header_of
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.formats.source import LONGEST_VOLUME
from hailscope.radar.coding import Coding
from hailscope.radar.volume import REFLECTIVITY, SAME_TILT_DEG, VELOCITY, WIDTH, Moment, Plan, Volume

FORMAT = "nexrad-level3"

# A product rounds its elevation to 0.1°. The WSR-88D is commanded in steps of 180/4096°, to these angles.
_COMMANDED_DEG = {
    round(steps * 180 / 4096, 1): steps * 180 / 4096 for steps in (11, 20, 30, 33, 41, 55, 57, 71, 76, 80, 91)
}
# The tilts of which base products are made, by coverage pattern. A product's own elevation number is no guide, since
# it also counts the repeats of low tilts.
_PATTERNS_DEG = {
    **dict.fromkeys((12, 35, 112, 212, 215), (0.5, 0.9, 1.3, 1.8, 2.4, 3.1)),
    **dict.fromkeys((11, 21, 121, 211, 221), (0.5, 1.5, 2.4, 3.4)),
    **dict.fromkeys((31, 32), (0.5, 1.5, 2.5, 3.5)),
}


def _recognises(head: bytes) -> bool:
    header = header_of(head)
    return header is not None and header.code in LEVEL3_BASE_DATA


def _peek(head: bytes, name: str) -> Heading:
    header = header_of(head)
    if header is None:
        raise damaged_product(name)
    return Heading(header.site.code, header.time, part=True)


def _read(data: bytes, name: str, listener: Listener) -> Volume:
    header, product = decode(data, name)
    if header.code not in LEVEL3_BASE_DATA or not -2 <= header.elevation_deg <= 90:
        raise damaged_product(name)
    moment_name, gate_km = LEVEL3_BASE_DATA[header.code]
    try:
        packet = product.sym_block[0][0]
        radials, first_gate = packet["data"], packet["first"]
        start, end = np.array(packet["start_az"]), np.array(packet["end_az"])
    except (AttributeError, IndexError, KeyError) as error:
        raise damaged_product(name) from error
    limits.check_radials(len(radials), name)
    gate_count = len(radials[0])
    limits.check_gates(first_gate + gate_count, name)
    if not gate_count or any(len(radial) != gate_count for radial in radials):
        raise damaged_product(name)
    codes = np.array(radials, np.uint8)

    terminal = header.code in TDWR_CODES
    elevation = header.elevation_deg if terminal else _COMMANDED_DEG.get(header.elevation_deg, header.elevation_deg)
    moment = Moment(
        azimuth_deg=(start + end) / 2 % 360,
        elevation_deg=np.full(len(radials), elevation),
        first_gate_km=(first_gate + 0.5) * gate_km,
        gate_km=gate_km,
        gate_count=gate_count,
        coding=_coding(header, moment_name, name),
        load=lambda: codes,
    )
    listener.progress(1.0)
    warning = tr("Level III holds only the lowest tilts, so nearby storm tops are missed and hail figures may be low.")
    assembly = Assembly(name, plan=_tilts_up_to(elevation, header.vcp))
    assembly.incomplete(warning)
    assembly.add_sweep({moment_name: moment}, _sweep_time(header), number=len(assembly.plan) or None)
    site = replace(header.site, band="C" if terminal else "S")
    return replace(assembly.volume(site, FORMAT, scan_name=f"VCP {header.vcp}"), time=header.time)


def _tilts_up_to(elevation_deg: float, vcp: int) -> Plan:
    """Nothing, if the pattern is unknown or has no such tilt."""
    tilts = _PATTERNS_DEG.get(vcp, ())
    return next((tilts[: at + 1] for at, tilt in enumerate(tilts) if abs(tilt - elevation_deg) < SAME_TILT_DEG), ())


def _coding(header: Header, moment_name: str, name: str) -> Coding:
    """Code 0 is below threshold. Code 1 is range folded, or in reflectivity missing."""
    if moment_name in (REFLECTIVITY, VELOCITY, WIDTH):
        lowest, step = (tenths / 10 for tenths in struct.unpack_from(">hh", header.thresholds))
        first_code = 129 if moment_name == WIDTH else 2
        gain, offset = step, lowest - first_code * step
    else:
        scale, shift = struct.unpack_from(">ff", header.thresholds)
        gain, offset = (1 / scale, -shift / scale) if scale else (0.0, 0.0)
    if not (0 < gain <= 5 and math.isfinite(offset)) or (moment_name == REFLECTIVITY and (gain, offset) != (0.5, -33)):
        raise damaged_product(name)
    if moment_name == REFLECTIVITY:
        return Coding.linear(gain, offset, unobserved=(1,))
    return Coding.linear(gain, offset, folded=(1,), unobserved=range(2, 129) if moment_name == WIDTH else ())


def _sweep_time(header: Header) -> datetime:
    """Older files give only when the product was made, seconds after its sweep. That keeps the sweeps in order."""
    if header.delay_s:
        return header.time + min(timedelta(seconds=header.delay_s), LONGEST_VOLUME)
    if header.made is not None and header.time <= header.made <= header.time + LONGEST_VOLUME:
        return header.made
    return header.time


READERS = (Reader(FORMAT, _recognises, _peek, _read),)
