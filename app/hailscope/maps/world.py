"""The bundled extract of the world's lines and towns, which packaging/make_maps.py writes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hailscope.base.resources import resource_path
from hailscope.maps.lines import Lines
from hailscope.maps.place import CITY, TOWN
from hailscope.maps.plane import FAR_KM, NEAR_KM, Plane

LINES_FILE, TOWNS_FILE = resource_path("maps", "lines.npz"), resource_path("maps", "towns.npz")
STEPS_A_DEGREE = 1000
LEAST_POPULATIONS = (300_000, 50_000, 10_000)
"""Of a city, a town and a small town."""
CHINA = "CN"
"""The region of every town that the Tianditu set covers."""


class Town(NamedTuple):
    name: str
    name_zh: str | None
    region: str
    lon: float
    lat: float
    thousands: int

    @property
    def rank(self) -> int:
        return CITY + sum(self.thousands * 1000 < least for least in LEAST_POPULATIONS)


def world_lines() -> Mapping[str, Lines]:
    """In degrees, by kind. Each point is stored as the move from the one before."""
    with np.load(LINES_FILE) as stored:
        kinds = [key for key in stored if not key.endswith("_first")]
        return {kind: Lines(stored[kind].cumsum(1).T / STEPS_A_DEGREE, stored[f"{kind}_first"]) for kind in kinds}


def towns_round(plane: Plane) -> list[Town]:
    """The largest first."""
    with np.load(TOWNS_FILE) as stored:
        points, thousands = stored["points"].cumsum(1).T / STEPS_A_DEGREE, stored["thousands"]
        texts = stored["names"].tobytes().split(b"\n")
    large = thousands * 1000 >= LEAST_POPULATIONS[TOWN - CITY]
    chosen = np.flatnonzero(plane.within(points, NEAR_KM) | (large & plane.within(points, FAR_KM)))
    towns = []
    for index in chosen[np.argsort(-thousands[chosen], kind="stable")].tolist():
        name, region, name_zh = (texts[index].decode() + "\t").split("\t")[:3]
        lon, lat = points[index].tolist()
        towns.append(Town(name, name_zh or None, region, lon, lat, int(thousands[index])))
    return towns
