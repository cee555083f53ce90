"""Storm cell identification (Johnson et al. 1998): components stacked into cells, then merged, thinned and ranked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hailscope.base.cores import share_out
from hailscope.cells.cell import Cell, Component
from hailscope.cells.components import core_components
from hailscope.cells.grid import SCIT_RADIUS_KM, recombine, scit_height_arl_km
from hailscope.cells.settings import ScitSettings
from hailscope.radar.geometry import to_polar
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume

HALF_BEAM_DEG = 0.5
MOST_WATER_G_M3 = 5.4
"""The last entry of the operational table, which holds from 56 dBZ up."""


def identify_cells(volume: Volume, settings: ScitSettings) -> tuple[Cell, ...]:
    """The volume's storm cells, by falling VIL and then by falling maximum reflectivity."""
    moments = [sweep.moments[REFLECTIVITY] for sweep in volume.tilts()]
    if len(moments) < 2:
        return ()
    grids = share_out(recombine, moments)
    elevations = [grid.elevation_deg for grid in grids]
    components = share_out(lambda tilt: core_components(grids[tilt], tilt, settings), range(len(grids)))
    stacks = associate(components, settings)
    cells = thin(merge([cell_of(stack, elevations, settings) for stack in stacks], settings), settings)
    ranked = sorted(cells, key=lambda cell: (-cell.vil, -cell.max_dbz))[: settings.max_cells]
    return tuple(_with_coverage(replace(cell, vil=min(cell.vil, settings.max_vil)), moments) for cell in ranked)


def associate(tilts: Sequence[Sequence[Component]], settings: ScitSettings) -> list[list[Component]]:
    """Stack the components of adjacent tilts, which come most massive first. Stacks are in order of creation."""
    stacks: list[list[Component]] = []
    topped_by: dict[int, list[Component]] = {}
    for lower, upper in pairwise(tilts):
        below, above = (np.array([complex(part.x_km, part.y_km) for part in parts]) for parts in (lower, upper))
        distance = np.abs(below[:, None] - above)
        grown = {}
        for radius in settings.search_radii_km:
            for i in np.flatnonzero((distance <= radius).any(axis=1)).tolist():
                # The heaviest free component within the radius, not the nearest.
                j = int(np.argmax(distance[i] <= radius))
                if distance[i, j] > radius:
                    continue
                if i not in topped_by:
                    topped_by[i] = [lower[i]]
                    stacks.append(topped_by[i])
                topped_by[i].append(upper[j])
                grown[j] = topped_by[i]
                distance[i, :] = distance[:, j] = np.inf
        topped_by = grown
    return stacks


def cell_of(stack: Sequence[Component], elevations_deg: Sequence[float], settings: ScitSettings) -> Cell:
    """A cell's mass, centroid and VIL, taking every tilt of the volume to have scanned it."""
    heights = np.array([part.height_arl_km for part in stack])
    depths = np.abs(np.gradient(heights))
    if stack[0].tilt == 0:
        depths[0] = (heights[0] + heights[1]) / 2
    # A tilt below the horizon can give a depth under zero, which must not throw the centroid out of the cell.
    masses = np.maximum(depths, 1e-6) * [part.mass for part in stack]
    x, y, height = (masses @ [(part.x_km, part.y_km, part.height_arl_km) for part in stack] / masses.sum()).tolist()
    vil = sum(
        liquid_water_g_m3(min(part.max_dbz, settings.vil_cap_dbz)) * _vil_depth_km(part, elevations_deg)
        for part in stack
    )
    on_highest = stack[-1].tilt == len(elevations_deg) - 1
    ceiling = float(scit_height_arl_km(math.hypot(x, y), elevations_deg[-1]))
    return Cell(tuple(stack), x, y, height, float(masses.sum()), vil, on_highest, ceiling)


def liquid_water_g_m3(dbz: float) -> float:
    """3.44×10⁻³·Z^(4/7), cut to hundredths as in the operational table."""
    return min(MOST_WATER_G_M3, math.floor(0.344 * 10 ** (4 * dbz / 70)) / 100)


def merge(cells: Sequence[Cell], settings: ScitSettings) -> list[Cell]:
    """Join each cell to the later ones that continue it upward after a gap."""
    waiting, merged = list(cells), []
    while waiting:
        cell, apart = waiting[0], []
        for other in waiting[1:]:
            if _distance_km(cell, other) <= settings.merge_distance_km and _continues(cell, other, settings):
                cell = _joined(cell, other)
            else:
                apart.append(other)
        merged.append(cell)
        waiting = apart
    return merged


def thin(cells: Sequence[Cell], settings: ScitSettings) -> list[Cell]:
    """Of two crowded cells drop the one with less VIL, or the much shallower one if they are a little further apart."""
    living = [True] * len(cells)
    depths = [cell.top_arl_km - cell.base_arl_km for cell in cells]
    places = np.array([complex(cell.x_km, cell.y_km) for cell in cells])
    distance = np.abs(places[:, None] - places)
    for a, b in np.argwhere(np.triu(distance <= 2 * settings.delete_distance_km, 1)).tolist():
        if not (living[a] and living[b]):
            continue
        if distance[a, b] <= settings.delete_distance_km:
            living[a if cells[a].vil <= cells[b].vil else b] = False
        elif abs(depths[a] - depths[b]) > settings.delete_depth_km:
            living[a if depths[a] < depths[b] else b] = False
    return [cell for cell, alive in zip(cells, living, strict=True) if alive]


def _vil_depth_km(component: Component, elevations_deg: Sequence[float]) -> float:
    """The depth of air that a component's tilt stands for."""
    ground, k = math.hypot(component.x_km, component.y_km), component.tilt
    if k == 0:
        middle = math.radians(elevations_deg[0] + elevations_deg[1]) / 2
        return max(0.0, ground * math.tan(middle) + ground**2 / (2 * SCIT_RADIUS_KM * math.cos(middle) ** 2))
    above = elevations_deg[k + 1] if k + 1 < len(elevations_deg) else elevations_deg[k] + HALF_BEAM_DEG
    # A bird-bath scan above the top tilt would give that tilt an endless depth.
    above = min(above, elevations_deg[k] + 20, 89.0)
    return ground / 2 * (math.tan(math.radians(above)) - math.tan(math.radians(elevations_deg[k - 1])))


def _distance_km(a: Cell, b: Cell) -> float:
    return math.hypot(a.x_km - b.x_km, a.y_km - b.y_km)


def _continues(lower: Cell, upper: Cell, settings: ScitSettings) -> bool:
    angle = upper.components[0].elevation_deg - lower.components[-1].elevation_deg
    gap = upper.base_arl_km - lower.top_arl_km
    return angle > 0 and gap > 0 and (gap <= settings.merge_height_km or angle <= settings.merge_elevation_deg)


def _joined(lower: Cell, upper: Cell) -> Cell:
    mass = lower.mass + upper.mass
    x, y, height = (
        (getattr(lower, name) * lower.mass + getattr(upper, name) * upper.mass) / mass
        for name in ("x_km", "y_km", "height_arl_km")
    )
    components, vil = lower.components + upper.components, lower.vil + upper.vil
    return Cell(components, x, y, height, mass, vil, upper.top_on_highest, upper.ceiling_arl_km)


def _with_coverage(cell: Cell, moments: Sequence[Moment]) -> Cell:
    """Lower a cell's ceiling where the upper tilts have missing radials or stop short of it."""
    top = cell.components[-1]
    azimuth, ground = to_polar(top.x_km, top.y_km)
    for moment in reversed(moments[top.tilt + 1 :]):
        elevation = float(np.mean(moment.elevation_deg))
        reach = (moment.first_gate_km + moment.gate_km * moment.gate_count) * math.cos(math.radians(elevation))
        if ground <= reach and moment.rays.nearest(azimuth) >= 0:
            return replace(cell, ceiling_arl_km=max(cell.top_arl_km, float(scit_height_arl_km(ground, elevation))))
    return replace(cell, top_on_highest=True, ceiling_arl_km=cell.top_arl_km)
