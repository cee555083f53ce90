"""Operational products built byte by byte from their specifications."""

import bz2
import struct
from datetime import UTC, datetime

TIME = datetime(2024, 6, 1, 8, 30, tzinfo=UTC)
US_HEADING = b"SDUS54 KOUN 010830\r\r\nN0QTLX\r\r\n"

HAIL_PAGES = [
    [
        "   RADAR ID 1  DATE/TIME 06:01:24/08:30:00  NUMBER OF STORM CELLS   3",
        "   ID   SEVERE HAIL (%)   HAIL (%)   HAIL SIZE (IN)",
        "   A0        70             100          1.50",
        "   B0         0              30         <0.50",
        "   C0     UNKNOWN        UNKNOWN       UNKNOWN",
    ],
    [
        "HAIL DETECTION ADAPTATION DATA",
        "  10.0 (KFT) HEIGHT (0 DEG CELSIUS)    |  1.625  (KM) POH HEIGHT DIFFERENCE #1",
        "  20.0 (KFT) HEIGHT (-20 DEG CELSIUS)  | -121.0 (10E5 J/M/S) WTSM OFFSET",
    ],
]


def packet(code, body):
    return struct.pack(">HH", code, len(body)) + body


def _quarters(x_km, y_km):
    return struct.pack(">hh", round(x_km * 4), round(y_km * 4))


def storm_id(label, x_km, y_km):
    return packet(15, _quarters(x_km, y_km) + label.encode())


def level3(code, packets=b"", pages=(), *, banner=(), elevation=5, thresholds=b"", compress=False, pup=False):
    """A message from KTLX with its WMO heading, or from the PUP of Z9200 without one."""

    def block(number, body):
        return struct.pack(">hhI", -1, number, len(body) + 8) + body

    symbology = block(1, struct.pack(">HhI", 1, -1, len(packets)) + packets)
    texts = b"".join(packet(8, bytes(6) + line.encode()) for line in banner)
    graphic = block(2, struct.pack(">HHH", 1, 1, len(texts)) + texts) if banner else b""
    printed = b"".join(
        b"".join(struct.pack(">h", len(line)) + line.encode() for line in page) + b"\xff\xff" for page in pages
    )
    tabular = block(3, bytes(120) + struct.pack(">hH", -1, len(pages)) + printed) if pages else b""
    graphic += bytes(len(graphic) % 2)
    offsets = 60, 60 + len(symbology) // 2 if banner else 0, 60 + len(symbology + graphic) // 2 if pages else 0
    body = symbology + graphic + tabular
    stored = bz2.compress(body) if compress else body
    day, seconds = int(TIME.timestamp()) // 86400 + 1, int(TIME.timestamp()) % 86400
    source, lat, lon = (200, 23_004, 113_355) if pup else (1, 35_333, -97_278)
    header = struct.pack(">hHIIhhH", code, day, seconds, 120 + len(stored), source, 0, 3)
    header += struct.pack(">hiihhhhhhHIHI", -1, lat, lon, 1000, code, 2, 12, 1, 1, day, seconds, day, seconds + 20)
    header += struct.pack(">6xh32s8xhI2x3I", elevation, thresholds, compress, len(body), *offsets)
    return (b"" if pup else US_HEADING) + header + stored


def tilt(rows, *, code=94, start_deg=0.0, thresholds=struct.pack(">hh", -320, 5), **options):  # noqa: B008
    """A digital base product with 1° radials, from rows of codes."""
    radials = b"".join(
        struct.pack(">Hhh", len(row), round((start_deg + index) % 360 * 10), 10) + bytes(row)
        for index, row in enumerate(rows)
    )
    body = struct.pack(">HHHhhhH", 16, 0, len(rows[0]), 0, 0, 999, len(rows)) + radials
    return level3(code, body, thresholds=thresholds, **options)


def hail_index(pages=HAIL_PAGES, **options):
    symbols = packet(19, _quarters(30, -40) + struct.pack(">hhH", 100, 70, 2)) + storm_id("A0", 30, -40)
    symbols += packet(19, _quarters(-5.25, 10) + struct.pack(">hhH", 30, 0, 0)) + storm_id("B0", -5.25, 10)
    banner = ["  STORM ID       A0       B0       C0 ", "  AZ/RAN    143/ 27  332/  6   90/150 "]
    return level3(59, symbols, pages, banner=banner, **options)


def storm_tracks(speed_unit="KTS", **options):
    def marker(sign, x_km, y_km):
        return packet(2, _quarters(x_km, y_km) + sign)

    symbols = storm_id("A0", 30, -40) + packet(23, marker(b"! ", 27, -40) + marker(b"! ", 24, -40))
    symbols += packet(24, marker(b"# ", 39, -40)) + storm_id("B0", 0, 50)
    page = [f"  (DEG/NM)  (DEG/{speed_unit})", "  A0   143/ 27   270/ 20   136/ 30", "  B0     0/ 27     NEW   NO DATA"]
    return level3(58, symbols, [page], **options)


def rose(product, body):
    head = bytearray(416 + 256)
    struct.pack_into("<4s4xii", head, 0, b"RSTM", 2, product)
    struct.pack_into("<8s32sffi4xf", head, 32, b"Z9200", "广州".encode("gbk"), 23.0, 113.25, 180, 2800)
    struct.pack_into("<i", head, 336, 1)
    return bytes(head) + struct.pack("<i36xI84xi60x", product, int(TIME.timestamp()), 230_000) + body


def rose_hail_index():
    rows = struct.pack("<ifiiifi", 1, 90, 50_000, 100, 80, 3.8, 1) + struct.pack(
        "<ifiiifi", 28, 180, 240_000, -999, -999, -999, 4
    )
    settings = struct.pack("<6fi2f3ifi", 4.8, 8.1, 0.0005, 0.084, 10, 29, 50, 0.1, 0.5, 40, 50, 30, 57.5, 230)
    return rose(38, struct.pack("<i", 2) + rows + settings + struct.pack("<10f2if", *range(10), 45, 50, -121))


def rose_storm_tracks():
    """Cell 1 moves east at 10 m/s; cell 2 is new."""
    body = struct.pack("<3i2f", 2, 1, 1, 10, 270)
    body += struct.pack("<fi2f8x", 90, 50_000, 10, 270) + struct.pack("<fi2f8x", 0, 20_000, 10, 270)
    body += struct.pack("<ifi4xi", 1, 90, 59_000, 0) + struct.pack("<ifi4xi", 1, 90, 46_400, 0)
    body += struct.pack("<3ifi4xf4xf24x", 1, 0, 0, 90, 50_000, 61.5, 48) + struct.pack(
        "<3ifi4xf4xf24x", 2, 1, 0, 0, 20_000, 40, 2
    )
    return rose(37, body + bytes(12) + struct.pack("<if2i2f4i", 225, 13, 20, 10, 30, 2.5, 20, 15, 4, 15))
