"""Small Level II files, packed field by field from the interface document, with gates that say where they are."""

import bz2
import struct

import numpy as np

DAY, START_MS = 19_876, 4 * 3_600_000  # 2024-06-01 04:00 UTC
ELEVATIONS = (0.5, 1.5, 2.4)
RAYS, GATES = 120, 24


def codes(cut, ray, gates=GATES):
    return ((np.arange(gates) * 3 + ray + 10 * cut) % 256).astype(np.uint8)


def sweep_codes(cut):
    return np.array([codes(cut, ray) for ray in range(RAYS)])


def framed(kind, body):
    message = bytes(12) + struct.pack(">HBBHHIHH", (16 + len(body)) // 2, 8, kind, 0, DAY, 0, 1, 1) + body
    return message if kind == 31 else message.ljust(2432, b"\0")


def header(code=b"KDMX", signature=b"AR2V0006.001", ms=START_MS):
    return signature + struct.pack(">II4s", DAY, ms, code)


def pattern(elevations=ELEVATIONS, number=212):
    cuts = b"".join(struct.pack(">H44x", round(angle * 32768 / 180)) for angle in elevations)
    return framed(5, struct.pack(">HHHH14x", 11 + 23 * len(elevations), 2, number, len(elevations)) + cuts)


def status(cut, ray, cuts):
    if ray == 0:
        return 3 if cut == 1 else 0
    return (4 if cut == cuts else 2) if ray == RAYS - 1 else 1


def block(name, gates, *, first_m=2125, gate_m=250, scale=2.0, zero=66.0):
    front = struct.pack(">4s4xHhH5xBff", name, len(gates), first_m, gate_m, 8 * gates.itemsize, scale, zero)
    return front + gates.astype(gates.dtype.newbyteorder(">")).tobytes()


def usual_blocks(cut, ray):
    return [
        block(b"DREF", codes(cut, ray)),
        block(b"DVEL", codes(cut, ray, 16), zero=129.0),
        block(b"DPHI", codes(cut, ray).astype(np.uint16) * 4, scale=2.8361, zero=2.0),
    ]


def radial(cut, ray, *, elevations=ELEVATIONS, blocks=usual_blocks, site=(41.5, -93.5, 299, 34), vcp=212, ms=START_MS):
    parts = [
        struct.pack(">4sHBBffhH20xH2x", b"RVOL", 44, 2, 0, *site, vcp),
        struct.pack(">4sH6x", b"RELV", 12),
        struct.pack(">4sHhffh2x", b"RRAD", 20, 1170, 0, 0, 2650),
        *blocks(cut, ray),
    ]
    starts = np.cumsum([68, *map(len, parts)]).tolist()
    azimuth = (40 * cut + ray * 360 / RAYS) % 360
    where = (ray + 1, azimuth, 0, starts[-1], 2, status(cut, ray, len(elevations)), cut, 1, elevations[cut - 1])
    front = struct.pack(">4sIHHfBxHBBBBf2xH", b"KDMX", ms + 20_000 * (cut - 1) + 100 * ray, DAY, *where, len(parts))
    pointers = struct.pack(f">{len(parts)}I", *starts[:-1]).ljust(36, b"\0")
    return framed(31, front + pointers + b"".join(parts))


def legacy_radial(cut, ray, *, velocity_step=2):
    angles = (round(ray * 65536 / RAYS), ray + 1, status(cut, ray, 3), round(ELEVATIONS[cut - 1] * 32768 / 180), cut)
    ranges = (0, -375, 1000, 250, GATES, GATES, 1, 0.0, 100, 200, 300, velocity_step, 21, 2610)
    front = struct.pack(">IHhHHHHHhhHHHHHfHHHHH14xh", START_MS + 20_000 * (cut - 1) + ray, DAY, 1170, *angles, *ranges)
    return framed(1, front.ljust(100, b"\0") + codes(cut, ray).tobytes().ljust(100, b"\0") * 3)


def radials(make=radial, **options):
    cuts = len(options.get("elevations", ELEVATIONS))
    return [make(cut, ray, **options) for cut in range(1, cuts + 1) for ray in range(RAYS)]


def chunks(messages=None, metadata=None, front=None):
    """As a live feed sends them: the header with the metadata, then 40 radials at a time."""
    messages = radials() if messages is None else messages
    groups = [pattern() if metadata is None else metadata]
    groups += [b"".join(messages[at : at + 40]) for at in range(0, len(messages), 40)]
    first, *rest = (struct.pack(">i", len(record)) + record for record in map(bz2.compress, groups))
    return [(front or header()) + first, *rest]


def compressed(messages=None, metadata=None, front=None):
    return b"".join(chunks(messages, metadata, front))


def bare(messages=None):
    return header() + pattern() + b"".join(radials() if messages is None else messages)


def legacy(**options):
    return header(bytes(4), b"ARCHIVE2.001") + b"".join(radials(legacy_radial, **options))
