"""A reconstruction of the hail algorithm of Petrocchi (1982). Heights are above the radar.

Zhou et al. (2015, Table 1) give its predictors, weights and outcomes. The geometry and the scoring are not published
in any source that we had. Where cells share a 30 dBZ component, each takes the part that is nearest to it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.base.i18n import mark, tr
from hailscope.cells.cell import Cell, Component
from hailscope.cells.components import outlined_components
from hailscope.cells.grid import Grid, dbz_of, recombine, scit_height_arl_km
from hailscope.cells.settings import ScitSettings
from hailscope.hail.finding import Finding, State
from hailscope.hail.signatures.places import on_tilt
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import SIGNS, Blind, state_of
from hailscope.products.groups import expand
from hailscope.radar.geometry import to_polar, to_xy
from hailscope.radar.volume import REFLECTIVITY, Volume

AXIS_TO_COMPONENT_KM = 5.0
OWN_WITHIN_KM = 30.0
LEAST_LEAN_KM = 1.0

Motion = tuple[float, float] | None

OUTCOMES = {
    "positive": mark("Positive"),
    "probable": mark("Probable"),
    "negative": mark("Negative"),
    "insufficient_data": mark("Insufficient data"),
}
_PREDICTORS = {
    "top": mark("High top"),
    "maximum": mark("Strong maximum"),
    "shift": mark("Mid-level centre displaced towards the equator"),
    "tilt": mark("Tilt to the right of the motion (left in the south)"),
    "middle_maximum": mark("Strong mid-level maximum"),
    "overhang": mark("Mid-level overhang"),
    "top_over_overhang": mark("Top above the overhang"),
}


@dataclass(frozen=True, eq=False)
class _Echo:
    """The bins of one 30 dBZ component."""

    xy_km: Floats
    mass: Floats
    elevation_deg: float

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.xy_km)

    def holds(self, point: Floats) -> bool:
        half_bin_km = math.hypot(1, math.hypot(*point) * math.radians(1)) / 2
        return bool(self.tree.query(point)[0] <= half_bin_km)


@dataclass(frozen=True, eq=False)
class _Part:
    """A cell's share of one component."""

    echo: _Echo
    own: Integers

    @cached_property
    def centre_km(self) -> Floats:
        return np.average(self.echo.xy_km[self.own], axis=0, weights=self.echo.mass[self.own])

    @property
    def height_arl_km(self) -> float:
        return float(scit_height_arl_km(math.hypot(*self.centre_km), self.echo.elevation_deg))


def petrocchi_findings(
    volume: Volume, cells: Sequence[Cell], motions: Sequence[Motion], scit: ScitSettings, settings: EvidenceSettings
) -> list[Finding]:
    """A motion is ``None`` for a new or stationary cell."""
    stacks = _stacks(volume, cells, scit, settings.petrocchi_dbz)
    return [
        _finding(_predictors(cell, parts, motion, volume, settings), cell, volume, settings)
        for cell, parts, motion in zip(cells, stacks, motions, strict=True)
    ]


def outcome(predictors: Sequence[bool | None], settings: EvidenceSettings) -> tuple[str, float | None, float]:
    """The outcome, the score and the confidence. An unknown predictor is ``None``."""
    weights = list(zip(settings.petrocchi_weights, predictors, strict=True))
    known = sum(weight for weight, holds in weights if holds is not None)
    confidence, (for_probable, for_positive) = (
        100 * known / sum(settings.petrocchi_weights),
        settings.petrocchi_confidence,
    )
    if confidence < for_probable:
        return "insufficient_data", None, confidence
    score = 100 * sum(weight for weight, holds in weights if holds) / known
    if score < settings.petrocchi_score:
        return "negative", score, confidence
    return "positive" if confidence > for_positive else "probable", score, confidence


def _stacks(volume: Volume, cells: Sequence[Cell], scit: ScitSettings, dbz: float) -> list[list[_Part]]:
    """For each cell, its part of the component at its axis on each tilt up to its top."""
    from scipy.spatial import KDTree

    stacks: list[list[_Part]] = [[] for _ in cells]
    centres = KDTree([(cell.x_km, cell.y_km) for cell in cells])
    for tilt, sweep in enumerate(volume.tilts()[: 1 + max(cell.components[-1].tilt for cell in cells)]):
        grid = recombine(sweep.moments[REFLECTIVITY])
        echoes = [_echo(component, grid) for component in outlined_components(grid, tilt, dbz, scit)]
        if not echoes:
            continue
        points = np.concatenate([echo.xy_km for echo in echoes])
        starts = np.cumsum([0, *(len(echo.mass) for echo in echoes)])
        nearest_cell = centres.query(points, distance_upper_bound=OWN_WITHIN_KM)[1]
        for index, cell in enumerate(cells):
            own = np.flatnonzero(nearest_cell == index)
            if tilt > cell.components[-1].tilt or not own.size:
                continue
            axis = cell.position_at(scit_height_arl_km(cell.range_km, grid.elevation_deg))
            apart = np.hypot(*(points[own] - axis).T)
            if apart.min() <= AXIS_TO_COMPONENT_KM:
                k = int(np.searchsorted(starts, own[apart.argmin()], side="right")) - 1
                stacks[index].append(_Part(echoes[k], own[(own >= starts[k]) & (own < starts[k + 1])] - starts[k]))
    return stacks


def _echo(component: Component, grid: Grid) -> _Echo:
    first_deg, _, near, far = np.array(component.outline).T
    counts = (far - near).astype(int)
    rays = np.searchsorted(grid.azimuth_deg, (first_deg + grid.step_deg / 2 + 0.01) % 360) - 1
    rays, bins = np.repeat(rays, counts), expand(near.astype(int), counts)
    x, y = to_xy(grid.azimuth_deg[rays], (bins + 0.5) * math.cos(math.radians(grid.elevation_deg)))
    # As SCIT weighs them: rain rate by Z = 486·R^1.37, times the bin's area.
    mass = 10 ** (np.minimum(dbz_of(grid.codes[rays, bins]), 80) / 13.7) * (bins + 0.5)
    return _Echo(np.column_stack([x, y]), mass, grid.elevation_deg)


def _predictors(
    cell: Cell, parts: Sequence[_Part], motion: Motion, volume: Volume, settings: EvidenceSettings
) -> dict[str, bool | None]:
    bottom, top = settings.petrocchi_middle_km
    beams = [scit_height_arl_km(cell.range_km, sweep.elevation_deg) for sweep in volume.tilts()]
    middle_seen = any(bottom <= height <= min(top, cell.ceiling_arl_km + 0.5) for height in beams)
    high = max((part.height_arl_km for part in parts), default=cell.top_arl_km) >= settings.petrocchi_top_km
    strong = any(
        bottom <= c.height_arl_km <= top and c.max_dbz >= settings.petrocchi_middle_dbz for c in cell.components
    )
    found: dict[str, bool | None] = dict.fromkeys(_PREDICTORS)
    found["top"] = high or (None if cell.top_on_highest else False)
    found["maximum"] = cell.max_dbz >= settings.petrocchi_max_dbz
    found["middle_maximum"] = strong or (False if middle_seen else None)
    if not (middle_seen and parts) or beams[0] > bottom:
        return found

    lowest, highest = parts[0], parts[-1]
    middle = [part for part in parts[1:] if bottom <= part.height_arl_km <= top]
    shifts = [part.centre_km - lowest.centre_km for part in middle]
    if volume.site.lat is not None:
        north = 1 if volume.site.lat >= 0 else -1
        found["shift"] = any(-north * shift[1] >= settings.petrocchi_shift_km for shift in shifts)
        if motion is not None:
            found["tilt"] = bool(shifts) and _leans(np.mean(shifts, axis=0), motion, north, settings)
    reach = (lowest.echo.tree.query(part.echo.xy_km[part.own])[0].max() for part in middle)
    found["overhang"] = any(km >= settings.petrocchi_overhang_km for km in reach)
    if not cell.top_on_highest:
        under = [part for part in middle if part is not highest and part.echo.holds(highest.centre_km)]
        found["top_over_overhang"] = bool(under) and not lowest.echo.holds(highest.centre_km)
    return found


def _leans(shift_km: Floats, motion: tuple[float, float], north: int, settings: EvidenceSettings) -> bool:
    """An upright storm leans no way, whatever the bearing of its few hundred metres."""
    bearing, distance = to_polar(*shift_km)
    least, most = settings.petrocchi_tilt_deg
    return bool(distance >= LEAST_LEAN_KM and least <= north * (bearing - to_polar(*motion)[0]) % 360 <= most)


def _finding(found: dict[str, bool | None], cell: Cell, volume: Volume, settings: EvidenceSettings) -> Finding:
    name, score, confidence = outcome(list(found.values()), settings)
    states = {key: State.UNKNOWN if holds is None else state_of(holds) for key, holds in found.items()}
    weights = dict(zip(found, settings.petrocchi_weights, strict=True))
    label = tr(OUTCOMES[name])
    lines = [
        tr("A reconstruction: the predictors and weights are published, the geometry and scoring are ours."),
        *(f"{SIGNS[states[key]]} {tr(title)} ({weights[key]:g})" for key, title in _PREDICTORS.items()),
        tr("Confidence {confidence:.0f} of 100.", confidence=confidence),
    ]
    return Finding(
        State.UNKNOWN if score is None else state_of(name != "negative"),
        label if score is None else tr("{outcome}, score {score}", outcome=label, score=math.floor(score)),
        value=score,
        limit=settings.petrocchi_score,
        reason=Blind.INSUFFICIENT_DATA.value if score is None else None,
        sighting=on_tilt(cell, volume, settings.petrocchi_middle_km[0] + 1),
        details={
            "reconstruction": True,
            "outcome": name,
            "confidence": confidence,
            "predictors": [{"name": key, "state": states[key].value, "weight": weights[key]} for key in found],
        },
        explanation="\n".join(lines),
    )
