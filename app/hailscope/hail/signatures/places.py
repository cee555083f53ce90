"""Where a cell is on a tilt or a field, and the outlines that show a signature."""

from collections.abc import Sequence
from math import dist

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.places import CELL_RADIUS_KM, STEEP_DEG
from hailscope.hail.finding import Sighting
from hailscope.hail.signatures.wording import Blind
from hailscope.radar.geometry import height_above_arl_km
from hailscope.radar.volume import REFLECTIVITY, Volume

Polygon = tuple[tuple[float, float], ...]


def circle(x_km: float, y_km: float, radius_km: float = CELL_RADIUS_KM) -> Polygon:
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    return polygon(x_km + radius_km * np.sin(angles), y_km + radius_km * np.cos(angles))


def polygon(x_km: Floats, y_km: Floats) -> Polygon:
    return tuple(zip(np.round(x_km, 2).tolist(), np.round(y_km, 2).tolist(), strict=True))


def hull(x_km: Floats, y_km: Floats, margin_km: float) -> Polygon:
    """The convex outline of some points, each grown to a small diamond."""
    from scipy.spatial import ConvexHull

    corners = margin_km * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    points = (np.column_stack([x_km, y_km])[:, None] + corners).reshape(-1, 2)
    return polygon(*points[ConvexHull(points).vertices].T)


def on_tilt(cell: Cell, volume: Volume, height_arl_km: float) -> Sighting:
    """The cell's reflectivity on the tilt that passes nearest to a height."""
    angles = np.array([sweep.elevation_deg for sweep in volume.tilts()])
    heights = height_above_arl_km(cell.range_km, angles)
    nearest = np.abs(heights - height_arl_km).argmin()
    return Sighting(REFLECTIVITY, circle(*cell.position_at(heights[nearest])), elevation_deg=float(angles[nearest]))


def owner(cells: Sequence[Cell], x_km: float, y_km: float, height_arl_km: float, within_km: float) -> int | None:
    """The index of the cell whose axis passes nearest to a point."""
    apart = [dist((x_km, y_km), cell.position_at(height_arl_km)) for cell in cells]
    return int(np.argmin(apart)) if min(apart) <= within_km else None


def unseen_above(cell: Cell, volume: Volume) -> Blind:
    """Why the air above a cell's highest beam was not observed."""
    top_deg = volume.tilts()[-1].elevation_deg
    reached = cell.ceiling_arl_km >= 0.8 * height_above_arl_km(cell.range_km, top_deg)
    return Blind.CONE_OF_SILENCE if top_deg >= STEEP_DEG and reached else Blind.NOT_SCANNED
