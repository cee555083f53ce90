"""SCIT's second step: segments joined into two-dimensional components, of which only the cores are kept."""

import numpy as np

from hailscope.base.arrays import Integers
from hailscope.cells.cell import Component, PolarBox
from hailscope.cells.grid import Grid, scit_height_arl_km
from hailscope.cells.segments import Segments, find_segments
from hailscope.cells.settings import ScitSettings
from hailscope.products.groups import connected_groups, expand
from hailscope.radar.geometry import to_polar, to_xy


def core_components(grid: Grid, tilt: int, settings: ScitSettings) -> list[Component]:
    """The components of a tilt that hold no stronger one, most massive first."""
    cores: list[Component] = []
    for segments in reversed(list(find_segments(grid, settings.thresholds_dbz, settings))):
        azimuth, ground = to_polar([core.x_km for core in cores], [core.y_km for core in cores])
        found = _components(grid, tilt, segments, settings)
        first, last, near, far = np.array([component.box for component in found]).reshape(-1, 4).T[..., None]
        # As in the operational code: a box, not the outline, and ground range against slant range.
        inside = ((azimuth - first) % 360 <= (last - first) % 360) & (near <= ground) & (ground <= far)
        cores += [component for component, holds in zip(found, inside.any(axis=1), strict=True) if not holds]
    return sorted(cores, key=lambda core: -core.mass)


def outlined_components(grid: Grid, tilt: int, threshold_dbz: float, settings: ScitSettings) -> list[Component]:
    """Every component of a tilt at one threshold, with its outline, most massive first."""
    segments = next(find_segments(grid, [threshold_dbz], settings), None)
    found = _components(grid, tilt, segments, settings, outlined=True) if segments else []
    return sorted(found, key=lambda component: -component.mass)


def _components(
    grid: Grid, tilt: int, segments: Segments, settings: ScitSettings, *, outlined: bool = False
) -> list[Component]:
    label = _labels(grid, segments, settings)
    first, last, step = segments.first_bin, segments.last_bin, np.radians(grid.step_deg)
    count = np.bincount(label)
    area = step * np.bincount(label, (last - first + 1) * (first + last + 1) / 2)
    kept = np.flatnonzero((count >= settings.component_segments) & (area >= settings.component_area_km2))
    mass = np.bincount(label, segments.mass)
    flatten = np.cos(np.radians(grid.elevation_deg))
    x, y = (
        flatten * np.bincount(label, part) / mass for part in to_xy(grid.azimuth_deg[segments.ray], segments.moment)
    )
    height = scit_height_arl_km(np.hypot(x, y), grid.elevation_deg)
    order, ends = np.argsort(label, kind="stable"), np.cumsum(count)
    starts = ends - count
    near, far = np.minimum.reduceat(first[order], starts) + 0.5, np.maximum.reduceat(last[order], starts) + 0.5
    strongest = np.maximum.reduceat(segments.max_dbz[order], starts)
    components = []
    for k in kept:
        members = order[starts[k] : ends[k]]
        box = PolarBox(*_azimuth_span(grid, segments.ray[members]), float(near[k]), float(far[k]))
        x_km, y_km, height_km, max_dbz = float(x[k]), float(y[k]), float(height[k]), float(strongest[k])
        outline = _outline(grid, segments, members) if outlined else ()
        place = tilt, grid.elevation_deg, segments.threshold_dbz, x_km, y_km, height_km
        components.append(Component(*place, max_dbz, float(step * mass[k]), float(area[k]), box, outline))
    return components


def _labels(grid: Grid, segments: Segments, settings: ScitSettings) -> Integers:
    """Number the groups of segments that overlap on neighbouring rays, through north as anywhere else."""
    ray, first, last = segments.ray, segments.first_bin, segments.last_bin
    stride, count = grid.codes.shape[1] + 1, len(ray)
    next_ray = (ray + 1) % len(grid.azimuth_deg) * stride
    low = np.searchsorted(ray * stride + last, next_ray + first)
    high = np.searchsorted(ray * stride + first, next_ray + last, side="right")
    one, other = np.repeat(np.arange(count), high - low), expand(low, high - low)
    shared = np.minimum(last[one], last[other]) - np.maximum(first[one], first[other]) + 1
    # The limit is meant for 1° rays; a coarser scan would otherwise never join anything.
    adjacent = grid.spacing_deg < settings.azimuth_separation_deg * max(1.0, round(grid.step_deg, 1))
    joined = (shared >= settings.overlap_bins) & adjacent[ray[one]]
    return connected_groups(count, one[joined], other[joined])


def _azimuth_span(grid: Grid, rays: Integers) -> tuple[float, float]:
    """The first and last azimuth, clockwise, of a component's rays, which come in ascending order."""
    first, last = rays[0], rays[-1]
    if last - first == len(grid.azimuth_deg) - 1 and (skips := np.flatnonzero(np.diff(rays) > 1)).size:
        first, last = rays[skips[0] + 1], rays[skips[0]]
    return float(grid.azimuth_deg[first]), float(grid.azimuth_deg[last])


def _outline(grid: Grid, segments: Segments, members: Integers) -> tuple[PolarBox, ...]:
    azimuth, half = grid.azimuth_deg[segments.ray[members]], grid.step_deg / 2
    edges = (azimuth - half) % 360, (azimuth + half) % 360, segments.first_bin[members], segments.last_bin[members] + 1
    return tuple(map(PolarBox._make, np.column_stack(edges).tolist()))
