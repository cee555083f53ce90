"""The cell products of Level III and the old PUP: positions from the symbols, figures from the printed tables."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hailscope.base.i18n import tr
from hailscope.base.units import MM_PER_INCH
from hailscope.environment.sounding import KNOT_MS
from hailscope.formats.official.catalogue import LEVEL3_OVERLAYS
from hailscope.formats.official.message import FOOT_KM, damaged_product, decode
from hailscope.formats.official.model import Bound, Kind, OfficialCell, OfficialProduct
from hailscope.radar.geometry import to_xy

NAUTICAL_MILE_KM = 1.852

# The units that a table's heading can name. The old PUP prints metric ones.
_RANGES_KM = {"NM": NAUTICAL_MILE_KM, "KM": 1.0}
_HEIGHTS_KM = {"KFT": 1000 * FOOT_KM, "KM": 1.0}
_SPEEDS_MS = {"KTS": KNOT_MS, "KT": KNOT_MS, "MS": 1.0, "MPS": 1.0, "M/S": 1.0}
_SIZES_MM = {"IN": MM_PER_INCH, "CM": 10.0, "MM": 1.0}

_ID = r"([A-Z]\d)"
_NUMBER = r"(\d{1,4}(?:\.\d{1,3})?)"
_BOUNDED = rf"([<>]?) ?{_NUMBER}"
_PAIR = r"(\d{1,3})/ {0,2}(\d{1,3})"
_SETTING = re.compile(r"(-?\d*\.?\d+(?:E[-+]\d+)?|Yes|No)(?: ?\(([^)]*)\))?[ .]*(.*)")


@dataclass(frozen=True)
class _Contents:
    symbols: list[dict[str, Any]]
    table: str
    """The printed pages before the settings, in capitals, with single spaces."""
    banner: list[str]
    """The lines that a PUP shows above the picture."""

    def rows(self, pattern: str) -> Iterator[tuple[str, ...]]:
        return (row.groups("") for row in re.finditer(rf"^{pattern}(?= |$)", self.table, re.MULTILINE))

    def unit(self, pattern: str, factors: dict[str, float]) -> float | None:
        named = re.search(pattern.format("(" + "|".join(factors) + r")\b"), self.table)
        return factors[named[1]] if named else None


def read_level3_cells(data: bytes, name: str) -> OfficialProduct:
    header, product = decode(data, name)
    kind = LEVEL3_OVERLAYS[header.code]
    pages: list[str] = getattr(product, "tab_pages", [])
    first_settings = next((index for index, page in enumerate(pages) if "ADAPTATION" in page), len(pages))
    table = "\n".join(" ".join(line.upper().split()) for page in pages[:first_settings] for line in page.splitlines())
    packets = [packet for layer in getattr(product, "sym_block", []) for packet in layer]
    try:
        banner = [packet["text"] for page in getattr(product, "graph_pages", []) for packet in page if "text" in packet]
        symbols = [one for packet in packets for one in _singly(packet)]
        cells = tuple(_CELL_READERS[kind](_Contents(symbols, table, banner)))
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise damaged_product(name) from error
    settings = _settings(pages[first_settings:])
    stated = re.search(r"NUMBER OF STORM CELLS (\d{1,4})", table)
    warnings: tuple[str, ...] = ()
    if stated and int(stated[1]) > len(cells):
        counts = {"shown": len(cells), "total": int(stated[1])}
        warnings = (tr("The product gives the positions of {shown} of its {total} cells.", **counts),)
    layout = "cinrad-pup" if (header.site.code or "").startswith("Z9") else "nexrad-level3"
    h0, h20 = (_level_km(settings, degrees) for degrees in ("0", "-20"))
    return OfficialProduct(kind, header.site, header.time, cells, settings, h0, h20, layout, name, warnings)


def _singly(packet: Any) -> Iterator[dict[str, Any]]:
    """One packet may hold several symbols; MetPy then gives lists in place of numbers."""
    if not isinstance(packet.get("x"), list):
        yield dict(packet)
        return
    for index in range(len(packet["x"])):
        yield {key: value[index] if isinstance(value, list) else value for key, value in packet.items()}


def _bound(sign: str) -> Bound | None:
    return "<" if sign == "<" else ">" if sign == ">" else None


def _scaled(text: str, factor: float | None) -> float | None:
    return None if factor is None or not text else round(float(text) * factor, 3)


def _motion(from_deg: str, speed: str, factor: float | None) -> dict[str, Any]:
    if factor is None or not speed:
        return {}
    u, v = to_xy(float(from_deg), float(speed) * factor)
    return {"u_ms": -float(u), "v_ms": -float(v)}


def _track(symbol: dict[str, Any]) -> dict[str, Any]:
    """The past or forecast positions in a track packet, under the name of the cell's field."""
    markers = symbol["markers"] if isinstance(symbol["markers"], list) else [symbol["markers"]]
    marked = [(label, position) for marker in markers for label, position in marker.items()]
    tracks = {
        f"{word}_km": tuple(position for label, position in marked if label.startswith(word))
        for word in ("past", "forecast")
    }
    return {field: track for field, track in tracks.items() if track}


def _hail_cells(contents: _Contents) -> list[OfficialCell]:
    """Only cells with some chance of hail have a symbol. The table lists at most 40, with finer sizes."""
    size_mm = contents.unit(r"SIZE ?\({}", _SIZES_MM)
    printed: dict[str, dict[str, Any]] = {
        label: {"posh": int(posh), "poh": int(poh), "mehs_mm": _scaled(size, size_mm), "mehs_bound": _bound(sign)}
        for label, posh, poh, sign, size in contents.rows(rf"{_ID} (\d\d?|100) (\d\d?|100) {_BOUNDED}")
    }
    hail = {(one["x"], one["y"]): one for one in contents.symbols if one.get("type") == "HDA"}
    cells = {}
    for symbol in contents.symbols:
        if symbol.get("type") == "Storm ID":
            index = hail.get((symbol["x"], symbol["y"]), {})
            drawn = {key.lower(): index[key] for key in ("POH", "POSH") if 0 <= index.get(key, -1) <= 100}
            cells[symbol["id"]] = OfficialCell(
                symbol["id"], symbol["x"], symbol["y"], **printed.get(symbol["id"], drawn)
            )
    # The banner does not name its unit of range. It is nautical miles where sizes are in inches.
    for label, azimuth, miles in _banner_positions(contents.banner) if size_mm == MM_PER_INCH else ():
        x, y = to_xy(azimuth, miles * NAUTICAL_MILE_KM)
        cells.setdefault(label, OfficialCell(label, float(x), float(y), coarse=True, **printed.get(label, {})))
    return list(cells.values())


def _banner_positions(banner: list[str]) -> Iterator[tuple[str, int, int]]:
    for labels, places in pairwise(banner):
        if "STORM ID" in labels and "AZ/RAN" in places:
            for label, (azimuth, distance) in zip(re.findall(_ID, labels), re.findall(_PAIR, places), strict=False):
                yield label, int(azimuth), int(distance)


def _tracked_cells(contents: _Contents) -> list[OfficialCell]:
    speed_ms = contents.unit(r"\(DEG/{}", _SPEEDS_MS)
    motions = {row[0]: _motion(row[3], row[4], speed_ms) for row in contents.rows(rf"{_ID} {_PAIR} {_PAIR}")}
    cells: list[OfficialCell] = []
    for symbol in contents.symbols:
        if symbol.get("type") == "Storm ID":
            cells.append(OfficialCell(symbol["id"], symbol["x"], symbol["y"], **motions.get(symbol["id"], {})))
        elif "markers" in symbol:
            cells[-1] = replace(cells[-1], **_track(symbol))
    return cells


def _structured_cells(contents: _Contents) -> Iterator[OfficialCell]:
    """This product has no symbols, so positions are only as fine as the table: 1° and 1 nautical mile."""
    range_km, height_km = contents.unit("DEG/{}", _RANGES_KM), contents.unit(r"DEG/\w+ {}", _HEIGHTS_KM)
    for row in contents.rows(rf"{_ID} {_PAIR} {_BOUNDED} {_BOUNDED} {_NUMBER} {_NUMBER} {_NUMBER}"):
        label, azimuth, distance, base_sign, base, top_sign, top, vil, max_dbz, max_height = row
        if range_km is None:
            raise ValueError("the table names no unit of range")
        x, y = to_xy(float(azimuth), float(distance) * range_km)
        yield OfficialCell(
            label,
            float(x),
            float(y),
            max_dbz=float(max_dbz),
            max_dbz_arl_km=_scaled(max_height, height_km),
            vil=float(vil),
            base_arl_km=_scaled(base, height_km),
            base_bound=_bound(base_sign),
            top_arl_km=_scaled(top, height_km),
            top_bound=_bound(top_sign),
            coarse=True,
        )


def _mesocyclones(contents: _Contents) -> list[OfficialCell]:
    speed_ms, height_km = contents.unit("DEG/{}", _SPEEDS_MS), contents.unit("BASE {}", _HEIGHTS_KM)
    pattern = rf"(\d+) \d+/ ?\d+ (\d+)[LS]? (\S\S) \d+ (\d+) {_BOUNDED} {_BOUNDED} \d+ \d+ \d+ \w(?: {_PAIR})?"
    figures = {}
    for label, rank, storm, delta_v, base_sign, base, top_sign, depth, from_deg, speed in contents.rows(pattern):
        figures[label] = {
            "strength_rank": int(rank),
            "storm_id": storm if storm.isalnum() else None,
            "delta_v_ms": _scaled(delta_v, speed_ms),
            "base_arl_km": _scaled(base, height_km),
            "base_bound": _bound(base_sign),
            "top_arl_km": _scaled(str(float(base) + float(depth)), height_km),
            # The depth is also marked as a lower bound when only the base is out of sight.
            "top_bound": None if base_sign else _bound(top_sign),
            **_motion(from_deg, speed, speed_ms),
        }
    cells: list[OfficialCell] = []
    for symbol in contents.symbols:
        if str(symbol.get("type")).startswith("MDA"):
            cells.append(OfficialCell("", symbol["x"], symbol["y"], radius_km=symbol["radius"]))
        elif "text" in symbol:
            label = symbol["text"].strip()
            cells[-1] = replace(cells[-1], id=label, **figures.get(label, {}))
        elif "markers" in symbol:
            cells[-1] = replace(cells[-1], **_track(symbol))
    return cells


def _vortices(contents: _Contents) -> Iterator[OfficialCell]:
    """Symbols and rows come in the same order."""
    speed_ms, height_km = contents.unit(r"\) \({}", _SPEEDS_MS), contents.unit(r"\) \({}", _HEIGHTS_KM)
    rows = list(contents.rows(rf"E?TVS (\S\S) \d+/ ?\d+ \d+ (\d+) \d+/ ?[\d.]+ [<>]? ?[\d.]+ {_BOUNDED}/ ?{_BOUNDED}"))
    symbols = [symbol for symbol in contents.symbols if "TVS" in str(symbol.get("type"))]
    for index, symbol in enumerate(symbols):
        storm, delta_v, base_sign, base, top_sign, top = rows[index] if len(rows) == len(symbols) else [""] * 6
        yield OfficialCell(
            f"{symbol['type']}{index + 1}",
            symbol["x"],
            symbol["y"],
            storm_id=storm if storm.isalnum() else None,
            delta_v_ms=_scaled(delta_v, speed_ms),
            base_arl_km=_scaled(base, height_km),
            base_bound=_bound(base_sign),
            top_arl_km=_scaled(top, height_km),
            top_bound=_bound(top_sign),
        )


_CELL_READERS: dict[Kind, Callable[[_Contents], Iterable[OfficialCell]]] = {
    "hail_index": _hail_cells,
    "storm_tracks": _tracked_cells,
    "storm_structure": _structured_cells,
    "mesocyclone": _mesocyclones,
    "tvs": _vortices,
}


def _settings(pages: list[str]) -> tuple[tuple[str, str], ...]:
    """Pages of one or two columns of "value (unit) LABEL", taken down each column."""
    settings = []
    for page in pages:
        entries = []
        for line in page.splitlines():
            # Without a bar, the second column starts at a figure that follows a word and two or more spaces.
            parts = line.split("|") if "|" in line else re.split(r"(?<=[^\s.])\s{2,}(?=-?[\d.]*\d\b)", line, maxsplit=1)
            for column, part in enumerate(parts):
                if (setting := _SETTING.fullmatch(" ".join(part.split()))) and setting[3]:
                    value, unit, label = setting.groups("")
                    entries.append((column, label, f"{value} {unit}".strip()))
        settings += [(label, value) for _, label, value in sorted(entries, key=lambda entry: entry[0])]
    return tuple(settings)


def _level_km(settings: tuple[tuple[str, str], ...], degrees: str) -> float | None:
    value = next((value for label, value in settings if label.startswith(f"HEIGHT ({degrees} DEG")), "")
    height = re.fullmatch(rf"{_NUMBER} (\w+)", value)
    return _scaled(height[1], _HEIGHTS_KM.get(height[2])) if height else None
