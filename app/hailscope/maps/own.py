"""The office's own maps and places, copied into the user's folder so that the originals may go."""

import base64
import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import damaged_document, home_folder, read_document, write_document
from hailscope.maps.lines import Lines

_KIND, _VERSION = "hailscope-map", 1


class OwnPlace(NamedTuple):
    name: str
    lat: float
    lon: float
    area: bool = False


@dataclass(frozen=True, eq=False)
class OwnMap:
    name: str
    """Of the file that it came from."""
    lines_deg: Lines
    places: Sequence[OwnPlace]


def own_files() -> tuple[Path, ...]:
    """Each is named for its content, so an unchanged list means unchanged maps."""
    return tuple(sorted((home_folder() / "maps").glob("*.json")))


def keep_own(own: OwnMap) -> Path:
    """The points are stored as base 64 of little-endian 32-bit millionths of a degree, longitude first."""
    body = {
        "name": own.name,
        "places": own.places,
        "starts": np.flatnonzero(own.lines_deg.first).tolist(),
        "points": base64.b64encode(np.round(own.lines_deg.points * 1e6).astype("<i4").tobytes()).decode(),
    }
    path = home_folder() / "maps" / f"{hashlib.sha256(ascii(body).encode()).hexdigest()[:16]}.json"
    write_document(path, _KIND, _VERSION, body)
    return path


def load_own(path: Path) -> OwnMap:
    written = 0
    with suppress(OSError):
        written = path.stat().st_mtime_ns
    return _load(path, written)


def load_every_own(paths: Sequence[Path]) -> tuple[list[OwnMap], list[HailscopeError]]:
    """One damaged file does not take the others with it."""
    maps, refusals = [], []
    for path in paths:
        try:
            maps.append(load_own(path))
        except HailscopeError as error:
            refusals.append(error)
    return maps, refusals


def remove_own(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise HailscopeError(
            tr("The map could not be removed ({reason}).", reason=error.strerror or error),
            tr("Check the path and its permissions."),
            file=path,
        ) from error


@lru_cache(maxsize=32)
def _load(path: Path, _written_ns: int) -> OwnMap:
    document = read_document(path, _KIND, _VERSION)
    try:
        points = np.frombuffer(base64.b64decode(document["points"]), "<i4").reshape(-1, 2) / 1e6
        first = np.zeros(len(points), bool)
        first[document["starts"]] = True
        places = [
            OwnPlace(str(name), float(lat), float(lon), bool(area)) for name, lat, lon, area in document["places"]
        ]
        return OwnMap(str(document["name"]), Lines(points, first), places)
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        raise damaged_document(path, _KIND) from error
