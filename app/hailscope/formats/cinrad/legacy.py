"""Legacy radials: equal records of 2432 (SA, SB), 4132 (CA, CB) or 3132 bytes (SC, CD), with no file header.

The 2432 and 3132 layouts were checked on real files, the 4132 layout only on made-up ones.
"""

from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np

from hailscope.base.arrays import Integers, Mask
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.binary import commonest, gather, gather_records
from hailscope.formats.cinrad import names
from hailscope.formats.cinrad.records import Records, first_occurrences, gather_gates, record
from hailscope.formats.headers import no_sweeps, no_time
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.coding import Coding
from hailscope.radar.site import Site
from hailscope.radar.volume import REFLECTIVITY, VELOCITY, WIDTH, Moment, Volume

RADIAL = record(
    128,
    kind=(14, "u2"),
    milliseconds=(28, "u4"),
    day=(32, "u2"),
    azimuth=(36, "u2"),
    status=(40, "u2"),
    elevation=(42, "u2"),
    sweep=(44, "u2"),
    z_first_m=(46, "i2"),
    doppler_first_m=(48, "i2"),
    z_gate_m=(50, "u2"),
    doppler_gate_m=(52, "u2"),
    z_gates=(54, "u2"),
    doppler_gates=(56, "u2"),
    z_pointer=(64, "u2"),
    v_pointer=(66, "u2"),
    w_pointer=(68, "u2"),
    velocity_step=(70, "u2"),
    vcp=(72, "u2"),
    nyquist_cms=(88, "u2"),
)
_POINTER_BASE = 28
_BANDS = {2432: "S", 4132: "C", 3132: None}
"""By record length. The 3132 layout serves radars of both bands."""
_DEGREES = 180 / 32768
_SWEEP_START, _SWEEP_END, _VOLUME_START, _VOLUME_END = 0, 2, 3, 4
_BEYOND_RADIAL = 256
"""The format has no code for a gate that was not scanned, so a short radial is filled with one past its last."""


def _headers(content: bytes, length: int, most: int | None = None) -> Records:
    count = (len(content) - RADIAL.itemsize) // length + 1
    return np.ndarray(min(count, most or count), RADIAL, content, strides=length)


def _sound(radials: Records) -> Mask:
    sound = (radials["kind"] == 1) & (radials["status"] <= _VOLUME_END) & (radials["milliseconds"] < 87_000_000)
    if sound.any():
        sound &= np.abs(radials["day"].astype(int) - commonest(radials["day"][sound])) <= 1
    return sound


def _record_length(head: bytes) -> int | None:
    """The length at which headers recur. The file's size would not do: it may be half written."""
    for length in _BANDS:
        if len(head) >= length + RADIAL.itemsize:
            sound = _sound(_headers(head, length, 12))
            if sound.sum() >= max(2, 0.7 * len(sound)):
                return length
    return None


def _clock(radial: Records) -> datetime:
    elapsed = timedelta(days=int(radial["day"]) - 1, milliseconds=int(radial["milliseconds"]))
    return datetime(1970, 1, 1, tzinfo=UTC) + elapsed


def _opening(content: bytes, name: str) -> tuple[int, datetime, timedelta]:
    """The record length, the first radial's clock reading, and that clock's lead on UTC."""
    length = _record_length(content)
    if length is None:
        raise no_sweeps(name)
    radials = _headers(content, length, 12)
    clock = _clock(radials[_sound(radials)][0])
    if clock.year not in names.YEARS:
        raise no_time(name)
    lead = names.clock_lead(clock, name)
    usual = names.BEIJING if length == 3132 else timedelta(0)
    return length, clock, usual if lead is None else lead


def _peek(head: bytes, name: str) -> Heading:
    length, clock, lead = _opening(head, name)
    part = names.names_one_cut(name)
    elevation = float(np.median(_headers(head, length)["elevation"].astype(np.int16))) * _DEGREES
    return Heading(names.code_in(name), clock - lead, part, elevation if part else None)


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    length, clock, lead = _opening(content, name)
    assembly = Assembly(name)
    offsets = _radial_offsets(content, length, assembly)
    radials = gather_records(content, offsets, RADIAL)
    for rows in _sweep_rows(radials, name):
        sweep = radials[rows]
        moments = {key: _moment(key, content, length, offsets[rows], sweep, assembly) for key in _FIELDS}
        nyquist_ms = commonest(sweep["nyquist_cms"]) / 100
        assembly.add_sweep(moments, _clock(sweep[0]) - lead, nyquist_ms, number=commonest(sweep["sweep"]))
    assembly.ends_early = bool(radials["status"][-1] == _SWEEP_END)
    if radials["status"][-1] not in (_SWEEP_END, _VOLUME_END):
        assembly.cut_short()
    if lead and names.clock_lead(clock, name) is None:
        assembly.warn(tr("The file does not state its time zone. Its clock was taken as Beijing time."))
    band, named_band = _BANDS[length], names.band_in(name)
    if band and named_band and band != named_band:
        text = tr(
            "The name says {named} band, but the layout is that of {band} band radars. Check the site's band.",
            named=named_band,
            band=band,
        )
        assembly.warn(text)
    vcp = commonest(radials["vcp"])
    site = Site(names.code_in(name), band=band or named_band)
    return assembly.volume(site, "cinrad-legacy", scan_name=f"VCP{vcp}" if vcp else None, buffer_bytes=len(content))


def _radial_offsets(content: bytes, length: int, assembly: Assembly) -> Integers:
    """Where each whole, sound radial of the file's first volume begins."""
    headers = _headers(content, length, len(content) // length)
    offsets = np.flatnonzero(_sound(headers)) * length
    offsets = offsets[first_occurrences(gather(content, offsets, RADIAL.itemsize))]
    status = headers["status"][offsets // length]
    ends = np.flatnonzero((status[:-1] == _VOLUME_END) & (status[1:] == _VOLUME_START))
    if ends.size:
        assembly.warn(tr("The file holds more than one volume. Only the first was read."))
        return offsets[: ends[0] + 1]
    return offsets


def _sweep_rows(radials: Records, name: str) -> list[Integers]:
    number = radials["sweep"].copy()
    starts = np.isin(radials["status"], (_SWEEP_START, _VOLUME_START))
    # One radial with a wrong number must not break its sweep in three.
    number[1:-1] = np.where(number[:-2] == number[2:], number[2:], number[1:-1])
    breaks = np.flatnonzero((starts[1:] & ~starts[:-1]) | (number[1:] != number[:-1])) + 1
    limits.check_sweeps(len(breaks) + 1, name)
    return np.split(np.arange(len(radials)), breaks)


_FIELDS = {REFLECTIVITY: ("z", "z_pointer"), VELOCITY: ("doppler", "v_pointer"), WIDTH: ("doppler", "w_pointer")}


def _moment(
    key: str, content: bytes, length: int, offsets: Integers, radials: Records, assembly: Assembly
) -> Moment | None:
    axis, pointer = _FIELDS[key]
    counts, start = radials[f"{axis}_gates"].astype(int), radials[pointer].astype(int) + _POINTER_BASE
    claimed = (counts > 0) & (radials[pointer] > 0)
    rows = claimed & (start >= RADIAL.itemsize) & (start + counts <= length)
    if not rows.any():
        if claimed.any():
            assembly.damaged()
        return None
    shared = {}
    for field in (f"{axis}_first_m", f"{axis}_gate_m", *(["velocity_step"] if key == VELOCITY else [])):
        shared[field] = commonest(radials[field][rows])
        rows &= radials[field] == shared[field]
    counts = counts[rows]
    gain = 1.0 if shared.get("velocity_step") == 4 else 0.5
    zero = 66 if key == REFLECTIVITY else 129
    size = 256 if counts.min() == counts.max() else _BEYOND_RADIAL + 1
    assembly.reserve(len(counts), int(counts.max()))
    return assembly.moment(
        radials["azimuth"][rows] * _DEGREES,
        radials["elevation"][rows] * _DEGREES,
        shared[f"{axis}_first_m"] / 1000,
        shared[f"{axis}_gate_m"] / 1000,
        int(counts.max()),
        Coding.linear(gain, -zero * gain, size=size, folded=(1,), unobserved=(_BEYOND_RADIAL,)),
        partial(gather_gates, content, (offsets + start)[rows], counts, 1, filler=_BEYOND_RADIAL),
    )


READER = Reader("cinrad-legacy", lambda head: _record_length(head) is not None, _peek, _read)
