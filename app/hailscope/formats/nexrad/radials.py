"""Radials of message 1 and of message 31 as the same tables, read without touching a gate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hailscope.base.arrays import Integers
from hailscope.formats.binary import commonest, gather_records
from hailscope.formats.nexrad.messages import (
    ANGLE_STEP_DEG,
    LEGACY_HEADER,
    MOMENT_BLOCK,
    RADIAL_BLOCK,
    RADIAL_HEADER,
    VOLUME_BLOCK,
)
from hailscope.radar.volume import CORRELATION, PHASE, REFLECTIVITY, VELOCITY, WIDTH, ZDR

CLUTTER_POWER = "CFP"
BLOCK_MOMENTS = {
    b"DREF": REFLECTIVITY,
    b"DVEL": VELOCITY,
    b"DSW ": WIDTH,
    b"DZDR": ZDR,
    b"DPHI": PHASE,
    b"DRHO": CORRELATION,
    b"DCFP": CLUTTER_POWER,
}
MOST_BLOCKS = 16
DAY_MS = 86_400_000

_RAY = np.dtype(
    [
        ("ms", "i8"),
        ("azimuth_deg", "f8"),
        ("elevation_deg", "f8"),
        ("cut", "i4"),
        ("number", "i4"),
        ("status", "i4"),
        ("nyquist_ms", "f4"),
    ]
)
_GATES = np.dtype([("start", "i8"), *((name, MOMENT_BLOCK[name]) for name in MOMENT_BLOCK.names or ())])


@dataclass(frozen=True)
class Radials:
    rays: NDArray[np.void]
    """A row a radial. ``ms`` counts from 1970."""
    gates: dict[str, NDArray[np.void]]
    """For each moment, where and how each radial stores it. One that lacks it has 0 gates."""
    pattern: int
    code: str | None = None
    position: tuple[float, float, int, int] | None = None
    """Latitude, longitude, ground height and feedhorn height, as stored."""


def legacy_radials(messages: bytes, starts: Integers, ends: Integers) -> Radials:
    """From the bodies of messages of type 1."""
    header = gather_records(messages, starts, LEGACY_HEADER)
    rays = _rays(header, header["azimuth"] * ANGLE_STEP_DEG, header["elevation"] * ANGLE_STEP_DEG)
    rays["nyquist_ms"] = header["nyquist"] / 100
    gates = {}
    for moment, pointer, kind, scale, zero in (
        (REFLECTIVITY, "reflectivity_at", "surveillance", 2, 66),
        (VELOCITY, "velocity_at", "doppler", np.where(header["velocity_step"] == 4, 1, 2), 129),
        (WIDTH, "width_at", "doppler", 2, 129),
    ):
        table = gates[moment] = np.zeros(len(header), _GATES)
        for field in ("gates", "first_m", "gate_m"):
            table[field] = header[f"{kind}_{field}"]
        table["start"], table["bits"], table["scale"], table["zero"] = starts + header[pointer], 8, scale, zero
        table["gates"][header[pointer] < LEGACY_HEADER.itemsize] = 0
        _drop_unsound(table, ends)
    return Radials(rays, gates, commonest(header["pattern"]))


def modern_radials(messages: bytes, starts: Integers, ends: Integers) -> Radials:
    """From the bodies of messages of type 31."""
    header = gather_records(messages, starts, RADIAL_HEADER)
    with np.errstate(invalid="ignore"):
        elevation = header["elevation"].astype(float)
        rays = _rays(header, header["azimuth"].astype(float), np.where(elevation > 180, elevation - 360, elevation))
    gates: dict[str, NDArray[np.void]] = {}
    sites = [np.empty(0, VOLUME_BLOCK)]
    for slot in range(min(int(header["blocks"].max()), MOST_BLOCKS)):
        pointer_at = starts + RADIAL_HEADER.itemsize + 4 * slot
        rows = np.flatnonzero((header["blocks"] > slot) & (pointer_at + 4 <= ends) & (header["compression"] == 0))
        at = starts[rows] + gather_records(messages, pointer_at[rows], np.dtype(">u4"))
        inside = (at > pointer_at[rows]) & (at + 4 <= ends[rows])
        rows, at = rows[inside], at[inside]
        names, room = gather_records(messages, at, np.dtype("S4")), ends[rows] - at
        sites.append(gather_records(messages, at[(names == b"RVOL") & (room >= VOLUME_BLOCK.itemsize)], VOLUME_BLOCK))
        chosen = (names == b"RRAD") & (room >= RADIAL_BLOCK.itemsize)
        rays["nyquist_ms"][rows[chosen]] = gather_records(messages, at[chosen], RADIAL_BLOCK)["nyquist"] / 100
        for block_name, moment in BLOCK_MOMENTS.items():
            if (chosen := (names == block_name) & (room >= MOMENT_BLOCK.itemsize)).any():
                table = gates.setdefault(moment, np.zeros(len(header), _GATES))
                table[list(MOMENT_BLOCK.names or ())][rows[chosen]] = gather_records(messages, at[chosen], MOMENT_BLOCK)
                table["start"][rows[chosen]] = at[chosen] + MOMENT_BLOCK.itemsize
    for table in gates.values():
        _drop_unsound(table, ends)
    code = site_code(commonest(header["code"]))
    site = np.concatenate(sites)
    if not len(site):
        return Radials(rays, gates, 0, code)
    # Every radial repeats the site, so a damaged one is outvoted.
    lat, lon, ground_m, feedhorn_m, pattern = (commonest(site[field]) for field in VOLUME_BLOCK.names or ())
    return Radials(rays, gates, pattern, code, (lat, lon, ground_m, feedhorn_m))


def site_code(field: bytes) -> str | None:
    return field.decode().upper() if len(field) == 4 and field.isalnum() else None


def _rays(header: NDArray[np.void], azimuth_deg: NDArray[Any], elevation_deg: NDArray[Any]) -> NDArray[np.void]:
    """A radial whose header makes no sense is put in cut 0."""
    rays = np.zeros(len(header), _RAY)
    rays["ms"] = (header["day"].astype(np.int64) - 1) * DAY_MS + header["ms"]
    rays["azimuth_deg"], rays["elevation_deg"] = azimuth_deg, elevation_deg
    # The high bits of the status are flags.
    rays["number"], rays["status"] = header["number"], header["status"] & 0x0F
    angles_sound = (azimuth_deg >= 0) & (azimuth_deg <= 360) & (elevation_deg >= -10) & (elevation_deg <= 90)
    sound = angles_sound & (header["day"] > 0) & (header["ms"] <= DAY_MS) & (header["cut"] < 256)
    rays["cut"] = np.where(sound, header["cut"], 0)
    return rays


def _drop_unsound(table: NDArray[np.void], ends: Integers) -> None:
    fits = table["start"] + table["gates"].astype(np.int64) * (table["bits"] // 8) <= ends
    with np.errstate(invalid="ignore"):
        scaled = (table["scale"] > 0) & np.isfinite(table["scale"]) & np.isfinite(table["zero"])
    table["gates"][~(fits & scaled & np.isin(table["bits"], (8, 16)) & (table["gate_m"] > 0))] = 0
