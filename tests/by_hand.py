"""Plain geometric storms in files written straight from the format descriptions.

Nothing here imports Hailscope, so that it shares no assumption with the readers, the simulator or the detectors.
A field is a function of `Gates` that gives NaN for empty air.
"""

import struct
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

VCP21 = (0.5, 1.45, 2.4, 3.35, 4.3, 6.0, 9.9, 14.6, 19.5)
VCP11 = (0.5, 1.45, 2.4, 3.35, 4.3, 5.25, 6.2, 7.5, 8.7, 10.0, 12.0, 14.0, 16.7, 19.5)
START_S = int(datetime(2021, 5, 4, 8, tzinfo=UTC).timestamp())
EARTH_KM = 6371 * 4 / 3
NYQUIST_MS = 27.0
CODINGS = {"DBZH": (2, 2, 66), "VRADH": (3, 2, 129), "RHOHV": (9, 200, 5)}
"""The standard format's type, scale and offset."""


@dataclass(frozen=True)
class Gates:
    """One tilt. Distances are km, and ``z`` is above the antenna."""

    elevation: float
    azimuth: np.ndarray
    slant: np.ndarray
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray

    def from_point(self, x, y):
        return np.hypot(self.x - x, self.y - y)

    def radial(self, u, v):
        turn = np.radians(self.azimuth)
        return (u * np.sin(turn) + v * np.cos(turn)) * np.cos(np.radians(self.elevation))


def _gates(elevation, reach_km, gate_km):
    azimuth, slant = np.arange(360)[:, None] + 0.5, (np.arange(int(reach_km / gate_km)) + 0.5) * gate_km
    up = np.radians(elevation)
    z = np.sqrt(slant**2 + EARTH_KM**2 + 2 * slant * EARTH_KM * np.sin(up)) - EARTH_KM
    ground, turn = EARTH_KM * np.arcsin(slant * np.cos(up) / (EARTH_KM + z)), np.radians(azimuth)
    return Gates(elevation, *np.broadcast_arrays(azimuth, slant, ground * np.sin(turn), ground * np.cos(turn), z))


def _codes(fields, gates):
    """Other moments exist only in echo, and velocity is folded."""
    echo = np.isfinite(fields["DBZH"](gates))
    for name, field in fields.items():
        values, (_, scale, offset) = np.where(echo, field(gates), 0.0), CODINGS[name]
        if name == "VRADH":
            values = (values + NYQUIST_MS) % (2 * NYQUIST_MS) - NYQUIST_MS
        yield name, np.where(echo, np.rint(values * scale + offset), 0).astype(np.uint8)


def write_standard(path, fields, *, lat=30.0, antenna_m=100, tilts=VCP21, cut=None, after_s=0, reach_km=130):
    """The CMA standard format. ``cut`` is how many tilts were written before the file ended."""
    head = bytearray(416 + 256 * len(tilts))
    struct.pack_into("<4sHHi", head, 0, b"RSTM", 1, 0, 1)
    struct.pack_into("<8s32sffiifff", head, 32, b"Z9999", b"By hand", lat, 114.0, antenna_m, 0, 2800, 0.95, 0.95)
    struct.pack_into("<iiiii", head, 320, 1, 0, 1570, START_S + after_s, len(tilts))
    parts = [head]
    for number, elevation in enumerate(tilts):
        struct.pack_into("<ffffffii", head, 416 + 256 * number + 20, 0, elevation, 0, 0, 1, 12, 250, 250)
        struct.pack_into("<f", head, 416 + 256 * number + 80, NYQUIST_MS)
    for number, elevation in enumerate(tilts[:cut]):
        moments = dict(_codes(fields, _gates(elevation, reach_km, 0.25)))
        for ray in range(360):
            body = b"".join(
                struct.pack("<iiihhi12x", *CODINGS[name], 1, 0, codes.shape[1]) + codes[ray].tobytes()
                for name, codes in moments.items()
            )
            status = {0: 0 if number else 3, 359: 4 if number == len(tilts) - 1 else 2}.get(ray, 1)
            place = (360 * number + ray + 1, ray + 1, number + 1, ray + 0.5, elevation)
            time_s = START_S + after_s + 30 * number + ray // 12
            parts += [struct.pack("<5i2f4i20x", status, 0, *place, time_s, 0, len(body), len(moments)), body]
    path.write_bytes(b"".join(parts))
    return path


def write_odim(path, fields, *, lat=30.0, antenna_m=100, tilts=VCP21, after_s=0, reach_km=130, gate_km=0.25):
    import h5py

    def group(parent, name, **attributes):
        plain = {key: np.bytes_(value) if isinstance(value, str) else value for key, value in attributes.items()}
        parent.create_group(name).attrs.update(plain)

    time = datetime.fromtimestamp(START_S + after_s, UTC)
    day, clock = f"{time:%Y%m%d}", f"{time:%H%M%S}"
    with h5py.File(path, "w") as file:
        file.attrs["Conventions"] = np.bytes_("ODIM_H5/V2_2")
        group(file, "what", object="PVOL", version="H5rad 2.2", date=day, time=clock, source="NOD:xxhan")
        group(file, "where", lat=lat, lon=114.0, height=float(antenna_m))
        group(file, "how", wavelength=10.7, beamwidth=0.95, NI=NYQUIST_MS)
        for number, elevation in enumerate(tilts, 1):
            sweep, gates = file.create_group(f"dataset{number}"), _gates(elevation, reach_km, gate_km)
            group(sweep, "what", product="SCAN", startdate=day, starttime=clock, enddate=day, endtime=clock)
            shape = {"nrays": 360, "nbins": gates.z.shape[1], "rscale": gate_km * 1000, "rstart": 0.0, "a1gate": 0}
            group(sweep, "where", elangle=elevation, **shape)
            for index, (name, codes) in enumerate(_codes(fields, gates), 1):
                data, (_, scale, offset) = sweep.create_group(f"data{index}"), CODINGS[name]
                group(data, "what", quantity=name, gain=1 / scale, offset=-offset / scale, nodata=255.0, undetect=0.0)
                data["data"] = codes
    return path


def cylinder(x, y, area_km2, dbz=60.0, *, base_km=-1.0, top_km=12.0):
    radius = np.sqrt(area_km2 / np.pi)
    return lambda g: np.where((g.from_point(x, y) <= radius) & (g.z >= base_km) & (g.z <= top_km), dbz, np.nan)


def strongest(*fields):
    return lambda g: np.fmax.reduce([field(g) for field in fields])


def rankine(x, y, peak_ms, radius_km, *, top_km=9.0):
    """Anticlockwise where ``peak_ms`` is positive."""

    def field(g):
        spin = peak_ms * radius_km / np.maximum(g.from_point(x, y), radius_km) ** 2 * (g.z <= top_km)
        return g.radial(-spin * (g.y - y), spin * (g.x - x))

    return field


def outflow(x, y, peak_ms, radius_km, *, above_km):
    def field(g):
        spread = peak_ms * radius_km / np.maximum(g.from_point(x, y), radius_km) ** 2 * (g.z >= above_km)
        return g.radial(spread * (g.x - x), spread * (g.y - y))

    return field


def spike(core, *, near_dbz=20.0, far_dbz=5.0, length_km=15.0, behind="back", heights_km=(2.0, 9.0)):
    """On each ray through the core, from one core height behind its ``front``, ``middle`` or ``back``."""

    def field(g):
        inside = np.isfinite(core(g))
        front = np.where(inside, g.slant, 1e4).min(axis=1, keepdims=True)
        back = np.where(inside, g.slant, -1e4).max(axis=1, keepdims=True)
        height = np.where(inside, g.z, 0).sum(axis=1, keepdims=True) / inside.sum(axis=1, keepdims=True).clip(1)
        along = (g.slant - {"front": front, "middle": (front + back) / 2, "back": back}[behind] - height) / length_km
        there = (along >= 0) & (along <= 1) & (height >= heights_km[0]) & (height <= heights_km[1])
        return np.where(there, near_dbz + (far_dbz - near_dbz) * along, np.nan)

    return field
