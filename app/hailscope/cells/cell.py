"""What SCIT finds: components on single tilts, stacked into storm cells. Heights are above the radar (ARL)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hailscope.radar.geometry import to_polar


class PolarBox(NamedTuple):
    """From the first ray clockwise to the last, and from the nearest bin centre to the farthest, in slant range."""

    first_deg: float
    last_deg: float
    near_km: float
    far_km: float


@dataclass(frozen=True, slots=True)
class Component:
    tilt: int
    """Index into ``Volume.tilts()``."""
    elevation_deg: float
    threshold_dbz: float
    x_km: float
    y_km: float
    height_arl_km: float
    max_dbz: float
    mass: float
    """Per unit depth. Only ratios of it are used."""
    area_km2: float
    box: PolarBox
    outline: tuple[PolarBox, ...] = ()
    """The edges of each segment, when they were asked for."""


@dataclass(frozen=True, slots=True)
class Cell:
    components: tuple[Component, ...]
    """At least two, lowest tilt first."""
    x_km: float
    y_km: float
    height_arl_km: float
    mass: float
    vil: float
    """Cell-based, in kg/m²."""
    top_on_highest: bool
    """No higher tilt scanned this place, so the true top may be higher."""
    ceiling_arl_km: float
    """Height of the highest beam over the cell."""

    @property
    def base_arl_km(self) -> float:
        return min(component.height_arl_km for component in self.components)

    @property
    def top_arl_km(self) -> float:
        return max(component.height_arl_km for component in self.components)

    @property
    def base_on_lowest(self) -> bool:
        return self.components[0].tilt == 0

    @property
    def max_dbz(self) -> float:
        return max(component.max_dbz for component in self.components)

    @property
    def max_height_arl_km(self) -> float:
        """Height of the maximum; the upper one on a tie."""
        return max(reversed(self.components), key=lambda component: component.max_dbz).height_arl_km

    @property
    def azimuth_deg(self) -> float:
        return float(to_polar(self.x_km, self.y_km)[0])

    @property
    def range_km(self) -> float:
        """Along the ground."""
        return float(np.hypot(self.x_km, self.y_km))

    def position_at(self, height_arl_km: float) -> tuple[float, float]:
        """x and y of the cell's axis at a height: between its components, or at the nearer end."""
        heights, xs, ys = zip(*sorted((c.height_arl_km, c.x_km, c.y_km) for c in self.components), strict=True)
        return float(np.interp(height_arl_km, heights, xs)), float(np.interp(height_arl_km, heights, ys))
