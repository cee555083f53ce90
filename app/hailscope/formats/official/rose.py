"""Hail index and storm tracks in the CMA standard product format, as ROSE writes them."""

import math
import struct
from datetime import UTC, datetime, timedelta
from typing import Any

from hailscope.base.i18n import mark, tr
from hailscope.formats.official.catalogue import ROSE_OVERLAYS
from hailscope.formats.official.message import damaged_product
from hailscope.formats.official.model import OfficialCell, OfficialProduct, Track
from hailscope.radar.geometry import to_xy
from hailscope.radar.site import Site, band_of

MAX_ROWS = 10_000
"""Of any table in a product. The operational system keeps at most 100 cells."""
MAX_RANGE_M = 1_000_000

_SITE_AT, _CUT_COUNT_AT, _CUTS_AT, _CUT_BYTES = 32, 336, 416, 256
_CONTINUING = 0

_HAIL_SETTINGS = (
    ("f", mark("Height of 0 °C (km)")),
    ("f", mark("Height of −20 °C (km)")),
    ("3f", mark("Hail kinetic energy coefficients")),
    ("f", mark("POSH coefficient")),
    ("i", mark("POSH offset (%)")),
    ("f", mark("Hail size coefficient")),
    ("f", mark("Hail size exponent")),
    ("2i", mark("Reflectivity weighting limits (dBZ)")),
    ("i", mark("Probable hail threshold (%)")),
    ("f", mark("Warning threshold slope")),
    ("i", mark("Maximum range (km)")),
    ("10f", mark("POH height steps (km)")),
    ("i", mark("POH reflectivity (dBZ)")),
    ("i", mark("Positive hail threshold (%)")),
    ("f", mark("Warning threshold offset")),
)
_TRACK_SETTINGS = (
    ("i", mark("Default direction (°)")),
    ("f", mark("Default speed (m/s)")),
    ("i", mark("Longest time between volumes (min)")),
    ("i", mark("Number of past volumes")),
    ("f", mark("Correlation speed (m/s)")),
    ("f", mark("Minimum speed (m/s)")),
    ("i", mark("Allowable error (km)")),
    ("i", mark("Forecast interval (min)")),
    ("i", mark("Number of forecasts")),
    ("i", mark("Error interval (min)")),
)


def product_type(head: bytes) -> int | None:
    """The type of a standard-format product, or ``None`` for any other content."""
    if len(head) < 16 or not head.startswith(b"RSTM"):
        return None
    generic, product = struct.unpack_from("<ii", head, 8)
    return product if generic == 2 else None


class _Cursor:
    """Reads little-endian fields in turn, and refuses the product when they run out or cannot be."""

    def __init__(self, data: bytes, name: str, offset: int) -> None:
        self.data, self.name, self.offset = data, name, offset

    def require(self, condition: bool) -> None:
        if not condition:
            raise damaged_product(self.name)

    def take(self, layout: str) -> tuple[Any, ...]:
        start, self.offset = self.offset, self.offset + struct.calcsize("<" + layout)
        self.require(self.offset <= len(self.data))
        return struct.unpack_from("<" + layout, self.data, start)

    def count(self) -> int:
        (count,) = self.take("I")
        self.require(count <= MAX_ROWS)
        return count

    def position_km(self) -> tuple[float, float]:
        azimuth, range_m = self.take("fi")
        self.require(0 <= azimuth <= 360 and 0 <= range_m <= MAX_RANGE_M)
        x, y = to_xy(azimuth, range_m / 1000)
        return float(x), float(y)

    def track_km(self) -> Track:
        positions = []
        for _ in range(self.count()):
            positions.append(self.position_km())
            self.take("4x")  # the time
        return tuple(positions)

    def settings(self, table: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
        return tuple((tr(label), ", ".join(f"{value:g}" for value in self.take(layout))) for layout, label in table)


def read_rose(data: bytes, name: str, product: int) -> OfficialProduct:
    site = _site(_Cursor(data, name, _SITE_AT))
    body = _Cursor(data, name, _CUTS_AT + _CUT_BYTES * _Cursor(data, name, _CUT_COUNT_AT).count())
    repeated_type, scan_start, max_range_m = body.take("i36xI84xi60x")
    body.require(repeated_type == product)
    time = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=scan_start)
    kind = ROSE_OVERLAYS[product]
    h0 = h20 = None
    if kind == "hail_index":
        cells = tuple(_hail_cell(body) for _ in range(body.count()))
        h0, h20 = (_within(round(height, 3), -1, 30) for height in _Cursor(data, name, body.offset).take("2f"))
        settings = body.settings(_HAIL_SETTINGS)
    else:
        cells = _tracked_cells(body)
        settings = body.settings(_TRACK_SETTINGS)
    settings += ((tr("Product range (km)"), f"{max_range_m / 1000:g}"),)
    return OfficialProduct(kind, site, time, cells, settings, h0, h20, "cinrad-rose", name)


def _site(cursor: _Cursor) -> Site:
    code, name, lat, lon, antenna_m, frequency_mhz = cursor.take("8s32sffi4xf")
    code, name = (field.partition(b"\0")[0].decode("gb18030", "replace").strip() or None for field in (code, name))
    if not (abs(lat) <= 90 and abs(lon) <= 180) or (lat, lon) == (0, 0):
        return Site(code, name, band=band_of(frequency_mhz))
    return Site(code, name, round(lat, 5), round(lon, 5), _within(antenna_m, -500, 9000), band_of(frequency_mhz))


def _label(number: int) -> str:
    """Cell 1 is A0, 26 is Z0 and 27 is A1."""
    digit, letter = divmod(number - 1, 26)
    return f"{chr(ord('A') + letter)}{digit}" if number > 0 else str(number)


def _within(value: Any, low: float, high: float) -> Any:
    """Outside its range a field is a code for "unknown", such as −999."""
    return value if low <= value <= high else None


def _hail_cell(body: _Cursor) -> OfficialCell:
    (number,) = body.take("i")
    x, y = body.position_km()
    poh, posh, size_cm = body.take("iif4x")
    size_mm = _within(round(size_cm * 10, 2), 0, 300)
    return OfficialCell(_label(number), x, y, poh=_within(poh, 0, 100), posh=_within(posh, 0, 100), mehs_mm=size_mm)


def _tracked_cells(body: _Cursor) -> tuple[OfficialCell, ...]:
    """Four tables with a row a cell (motion, forecasts, history, attributes), then one of components."""
    count, _, component_count = body.count(), body.count(), body.count()
    body.take("8x")  # the mean motion
    motions = [(body.position_km(), body.take("ff8x")) for _ in range(count)]
    forecasts = [body.track_km() for _ in range(count)]
    histories = [body.track_km() for _ in range(count)]
    cells = []
    for (position, (speed, from_deg)), forecast, past in zip(motions, forecasts, histories, strict=True):
        number, age, _ = body.take("iii")
        # The attributes repeat the position, which shows whether the tables were read in step.
        body.require(math.dist(position, body.position_km()) < 1)
        max_dbz, vil = body.take("4xf4xf24x")
        # A new cell is given the mean motion, which is not its own.
        moving = age == _CONTINUING and 0 <= speed <= 100 and 0 <= from_deg <= 360
        u, v = (-float(part) for part in to_xy(from_deg, speed)) if moving else (None, None)
        cells.append(
            OfficialCell(
                _label(number),
                *position,
                u_ms=u,
                v_ms=v,
                past_km=past,
                forecast_km=forecast,
                max_dbz=_within(max_dbz, 0, 100),
                vil=_within(vil, 0, 500),
            )
        )
    body.take(f"{12 * component_count}x")
    return tuple(cells)
