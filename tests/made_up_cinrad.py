"""Small CINRAD files, packed field by field at the published offsets and sharing no table with the readers."""

import struct

import numpy as np

from tests.made_up import NOON

SPLIT = ((0.5, "Z"), (0.5, "VW"), (1.5, "ZVW"), (2.4, "ZVW"), (3.4, "ZVW"))
GATES = 8
ECHO_RAY, ECHO_GATE = 30, 5
"""Every sweep has one gate of echo: 55 dBZ, −10 m/s, and 3 m/s of width. The gate after it is range folded."""


def block(size, *fields):
    """``size`` bytes holding each ``(offset, struct format, *values)``."""
    data = bytearray(size)
    for offset, kind, *values in fields:
        struct.pack_into("<" + kind, data, offset, *values)
    return data


def gates(ray, code, *, empty=0, count=GATES):
    row = [empty] * count
    if ray == ECHO_RAY:
        row[ECHO_GATE : ECHO_GATE + 2] = code, 1
    return row


def status(cut, cuts, ray, rays):
    if ray == 0:
        return 3 if cut == 0 else 0
    return 1 if ray < rays - 1 else 4 if cut == cuts - 1 else 2


def legacy_radials(length=2432, *, clock=NOON, cuts=SPLIT, rays=120, velocity_step=2, first_number=1):
    """A list of radials for each cut."""
    day, seconds = divmod(int(clock.timestamp()), 86400)

    def radial(cut, ray, elevation, held):
        return block(
            length,
            (14, "H", 1),
            (28, "IH", (seconds + 30 * cut) * 1000, day + 1),
            (36, "3H", round(ray * 65536 / rays), ray + first_number, status(cut, len(cuts), ray, rays)),
            (42, "2H2h", round(elevation * 65536 / 360) % 65536, cut + first_number, 0, -375),
            (50, "4H", 1000, 250, GATES * ("Z" in held), GATES * ("V" in held)),
            (64, "5H", 100, 560, 1480, velocity_step, 21),
            (88, "H", 2700 * ("V" in held)),
            (128, f"{GATES}B", *gates(ray, 176)),
            (588, f"{GATES}B", *gates(ray, 109)),
            (1508, f"{GATES}B", *gates(ray, 135)),
        )

    return [[radial(cut, ray, *plan) for ray in range(rays)] for cut, plan in enumerate(cuts)]


def joined(sweeps):
    return b"".join(radial for sweep in sweeps for radial in sweep)


def moment_block(kind, scale, offset, codes, gate_bytes=1):
    data = np.array(codes, f"<u{gate_bytes}").tobytes()
    return block(32, (0, "3ih", kind, scale, offset, gate_bytes), (16, "i", len(data))) + data


def usual_moments(cut, ray, held, empty=0):
    kinds = {"Z": (2, 66, 176), "T": (1, 66, 176), "V": (3, 129, 109), "W": (4, 129, 135)}
    return [moment_block(kinds[m][0], 2, kinds[m][1], gates(ray, kinds[m][2], empty=empty)) for m in held]


def _front(magic, kind, frequency, scan):
    return (
        (0, "4s2Hi", magic, 1, 0, kind),
        (32, "8s32s", b"Z9999", "武汉".encode("gb18030") + b"\0\xff\xfe"),
        (72, "2f2if", 30.5, 114.25, 135, 20, frequency),
        (160, "32s", b"VCP21D"),
        (324, "i", scan),
    )


def standard_parts(*, clock=NOON, cuts=SPLIT, rays=120, moments=usual_moments, scan=0, gate_m=250, start_m=0):
    """The blocks before the radials, and a list of radials for each cut."""
    start = int(clock.timestamp())
    front = block(416, *_front(b"RSTM", 1, 2800, scan), (92, "2f", 0.9, 0.95), (332, "2i", start, len(cuts)))
    for elevation, _ in cuts:
        front += block(256, (24, "f", elevation), (44, "2i", gate_m, 125), (60, "i", start_m), (80, "f", 27))

    def radial(cut, ray, elevation, held):
        blocks = moments(cut, ray, held)
        angles = (171, ray * 0.5) if scan == 2 else (ray * 360 / rays, elevation)
        header = block(
            64,
            (0, "i", status(cut, len(cuts), ray, rays)),
            (12, "2i2f", ray + 1, cut + 1, *angles),
            (28, "4i", start + 30 * cut, 0, sum(map(len, blocks)), len(blocks)),
        )
        return header + b"".join(blocks)

    return bytes(front), [[radial(cut, ray, *plan) for ray in range(rays)] for cut, plan in enumerate(cuts)]


def standard_file(**options):
    front, sweeps = standard_parts(**options)
    return front + joined(sweeps)


def array_file(*, early=False, elevations=(0.9, 2.7, 4.5), rays=120):
    """A phased array that scans every elevation at one azimuth before it turns."""
    start, count = int(NOON.timestamp()), len(elevations)
    front = _front(bytes(4), 16, 9.4, 0) if early else _front(b"RSTM", 16, 9400, 0)
    content = block(416, *front, (328, "3iq", 2, count, 0, start)) + 2 * block(384 if early else 640, (8, "i", 2))
    for number, elevation in enumerate(elevations, 1):
        content += block(256, (0, "2hf", number, 0, elevation), (72, "2f", 30, 62.5), (88, "i", 202), (108, "f", 26))
    for index in range(rays * count):
        ray, cut = divmod(index, count)
        body = b"".join(usual_moments(cut, ray, "ZV", empty=4 if early else 0))
        content += block(
            128,
            (0, "i", status(0, 1, index, rays * count)),
            (16, "i2f", cut + 1, ray * 360 / rays, elevations[cut]),
            (28, "q3i", 2**60 if early else start, 0, len(body), 2),
        )
        content += body
    return bytes(content)


def cc_file(*, elevations=(0.5, 1.5, 2.4), rays=120, scan=None):
    """From 12:00:00 to 12:06:00 in Beijing, which starts at `NOON`."""
    header = block(
        1024,
        (0, "16s", b"CINRADC"),
        (66, "40s10s20s", "阿克苏".encode("gb18030"), b"Z9999", b"CINRAD/CC"),
        (168, "3i", 80 * 3_600_000, 41 * 3_600_000, 1_126_000),
        (184, "15B", 20, 24, 6, 1, 12, 0, 0, 0, 20, 24, 6, 1, 12, 6, 0),
        (199, "B", scan or 100 + len(elevations)),
        (204, "H2hH", 17100, 0, 3000, 0x408A),
        (888, "i", 55_000),
        *[(218 + 22 * k, "5H8xh", 2486, 15000, 150, 500, rays, round(e * 100)) for k, e in enumerate(elevations)],
    )
    data = np.full((len(elevations), rays, 3, 500), -32768, "<i2")
    data[:, ECHO_RAY % rays, :, ECHO_GATE] = 550, -100, 30
    return bytes(header) + data.tobytes()


def sc_file(*, elevations=(0.5, 1.5, 2.4), rays=120, reach_km=250, model=b"CINRAD/SC"):
    header = block(
        1024,
        (90, "10s20s", b"56294", model),
        (120, "16s16s", "E104°02′30″".encode("gb18030"), "N30°39′18″".encode("gb18030")),
        (152, "3i", 10404, 3065, 596_000),
        (201, "BH5B", 100 + len(elevations), 2024, 6, 1, 12, 0, 0),
        (853, "H5B", 2024, 6, 1, 12, 6, 0),
        *[
            (226 + 21 * k, "5Hh", 3200, reach_km * 100, 2500, 4000, rays, round(e * 100))
            for k, e in enumerate(elevations)
        ],
    )
    sweep = []
    for ray in range(rays):
        start, end = (round((ray + edge) * 65536 / rays) % 65536 for edge in (-0.25, 0.25))
        echo = (174, 88, 180, 24) if ray == ECHO_RAY else (0, 0, 0, 0)
        sweep.append(block(4000, (0, "4H", start, 0, end, 0), (8 + 4 * ECHO_GATE, "4B", *echo)))
    return bytes(header) + joined([sweep] * len(elevations))
