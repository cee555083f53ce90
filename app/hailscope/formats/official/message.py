"""A Level III message (NEXRAD interface document 2620001), which is also what the old PUP stores.

The header is read here, because naming a file must not wait for MetPy. MetPy decodes the blocks after it.
"""

import bz2
import io
import logging
import re
import struct
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.radar.site import Site

HEADER_BYTES = 120
MAX_MESSAGE_BYTES = 8_000_000
"""The largest real product, 720 radials of 1,840 gates, has 1.3 MB."""
FOOT_KM = 0.0003048

_HEADER = struct.Struct(">h6xIh4xhiihh2xh4xHIHI6xh32s6xHh18x")
_WMO_HEADING = re.compile(rb"(?:SD|NX|NO)US\d\d ([A-Z]{4}) \d{6}[ A-Z]{0,4}\r\r\n[A-Z0-9]{3}([A-Z0-9]{3}) *\r\r\n")
_LENGTH_AT, _COMPRESSION_AT = 8, 100
TDWR_CODES = range(180, 188)
_ISLAND_AND_ALASKAN_LETTERS = {"P", "T"}


@dataclass(frozen=True)
class Header:
    code: int
    length: int
    site: Site
    time: datetime
    """The start of the volume, in UTC."""
    made: datetime | None
    vcp: int
    elevation_deg: float
    """To 0.1°. It means something only in a product of one tilt, like ``delay_s`` and ``thresholds``."""
    delay_s: int
    """From the start of the volume to this tilt; 0 in files made before 2016."""
    thresholds: bytes
    compressed: bool


def header_of(head: bytes) -> Header | None:
    """The header of a Level III product, or ``None`` for any other content."""
    return _header(*_unframed(head, enough=1024))


def decode(data: bytes, name: str) -> tuple[Header, Any]:
    """The header, and the whole message as MetPy's ``Level3File``."""
    message, station = _unframed(data, enough=MAX_MESSAGE_BYTES)
    header = _header(message, station)
    if header is None or not HEADER_BYTES <= header.length <= min(len(message), MAX_MESSAGE_BYTES):
        raise damaged_product(name)
    plain = bytearray(message[: header.length])
    try:
        if header.compressed and plain.startswith(b"BZh", HEADER_BYTES):
            # MetPy would unpack without a limit.
            unpacker = bz2.BZ2Decompressor()
            plain[HEADER_BYTES:] = unpacker.decompress(plain[HEADER_BYTES:], MAX_MESSAGE_BYTES)
            if not unpacker.eof:
                raise damaged_product(name)
            struct.pack_into(">I", plain, _LENGTH_AT, len(plain))
            struct.pack_into(">h", plain, _COMPRESSION_AT, 0)
    except (OSError, ValueError) as error:
        raise damaged_product(name) from error
    level3_file = _level3_file()
    try:
        return header, level3_file(io.BytesIO(plain))
    except Exception as error:  # MetPy checks a message with assertions and whatever its unpacking raises.
        raise damaged_product(name) from error


def damaged_product(name: str) -> HailscopeError:
    return HailscopeError(tr("The product is damaged or cut short."), tr("Fetch it again."), file=name)


def _unframed(data: bytes, *, enough: int) -> tuple[bytes, str | None]:
    """The message without its WMO heading and the zlib frames of the satellite feed, and the site that it names."""
    heading = _WMO_HEADING.search(data, 0, 128)
    if heading is None:
        return data, None
    office, station = heading[1].decode(), heading[2].decode()
    rest, inflated = data[heading.end() :], bytearray()
    while rest.startswith(b"\x78") and len(inflated) < enough:
        frame = zlib.decompressobj()
        try:
            inflated += frame.decompress(rest, enough)
        except zlib.error:
            break
        rest = frame.unused_data
    if inflated:
        inner = _WMO_HEADING.search(inflated, 0, 128)
        rest = bytes(inflated[inner.end() if inner else 0 :])
    # The heading drops the radar's first letter; it is that of the forecast office.
    return rest, (office[0] if office[0] in _ISLAND_AND_ALASKAN_LETTERS else "K") + station


def _header(message: bytes, station: str | None) -> Header | None:
    if len(message) < HEADER_BYTES:
        return None
    fields = _HEADER.unpack_from(message)
    code, length, source, divider, lat, lon, height_ft, repeated_code, vcp = fields[:9]
    day, seconds, made_day, made_seconds, elevation, thresholds, delay, compression = fields[9:]
    if divider != -1 or code != repeated_code or not 16 <= code < 300 or seconds > 86_400:
        return None
    if station is None and lat > 0 and 73_000 < lon < 136_000 and 0 <= source < 1000:
        station = f"Z9{source:03d}"  # A PUP numbers its radar by the last three digits of the national code.
    elif station is not None and code in TDWR_CODES:
        station = "T" + station[1:]
    placed = abs(lat) <= 90_000 and abs(lon) <= 180_000 and (lat, lon) != (0, 0)
    site = Site(
        code=station,
        lat=lat / 1000 if placed else None,
        lon=lon / 1000 if placed else None,
        antenna_m=round(height_ft * FOOT_KM * 1000, 1) if placed and -500 < height_ft < 20_000 else None,
    )
    made = _time(made_day, made_seconds) if made_seconds <= 86_400 else None
    return Header(
        code, length, site, _time(day, seconds), made, vcp, elevation / 10, delay >> 5, thresholds, compression == 1
    )


def _time(day: int, seconds: int) -> datetime:
    return datetime(1969, 12, 31, tzinfo=UTC) + timedelta(days=day, seconds=seconds)


@cache
def _level3_file() -> Any:
    """MetPy's reader, made to stop at the end of the data. As it comes it reads zeros there, in some loops for ever."""
    from metpy.io import Level3File

    logging.getLogger("metpy.io.nexrad").setLevel(logging.ERROR)

    class Bounded(Level3File):
        def __setattr__(self, name: str, value: Any) -> None:
            if name == "_buffer":
                read_int = value.read_int

                def read_int_within(*arguments: Any, **options: Any) -> int:
                    if value.at_end():
                        raise EOFError
                    return read_int(*arguments, **options)

                value.read_int = read_int_within
            super().__setattr__(name, value)

    return Bounded
