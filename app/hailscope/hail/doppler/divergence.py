"""Storm-top divergence: the velocity difference across a cell's summit. The search is our own."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hailscope.base.arrays import Floats
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.doppler.places import above_the_scan, blindness_at, cell_sighting, crossing, ringed
from hailscope.hail.doppler.reasons import Reason, unknown
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.hail.doppler.tilts import JUMP_MS, Tilt
from hailscope.hail.finding import Finding, State
from hailscope.radar.geometry import height_above_arl_km

ECHO_TOP_DBZ = 18.0
CORE_DBZ = 30.0
DEEP_CORE_DBZ = 45.0
"""Echo this strong lies well below a summit."""
SUMMIT_RADIUS_KM = 4.0
"""The echo top is read within this distance of the cell's axis, and the two peaks must lie on either side of it."""
ABOVE_CELL_KM = 4.0
"""Echo higher than this above a cell's top is the anvil of another."""
UNSEEN_KM = 2.0
"""A top that may lie this far above the −20 °C level, between two tilts, is not called low."""
FEWEST_NEIGHBOURS = 7
WIDEST_DEG = 10.0
"""Between rays further apart, a strong uniform wind alone makes a large difference."""
SEAM_NYQUISTS = 1.5
SEAM_GATES = 4
UNIT = "m/s"


@dataclass(frozen=True)
class Outflow:
    tilt: Tilt
    delta_ms: float
    near_km: tuple[float, float]
    far_km: tuple[float, float]
    sound: bool
    """False when noise or a dealiasing error may have made the difference."""

    @property
    def centre_km(self) -> tuple[float, float]:
        return (self.near_km[0] + self.far_km[0]) / 2, (self.near_km[1] + self.far_km[1]) / 2


def divergence_finding(
    cell: Cell, tilts: Sequence[Tilt], lost_deg: Sequence[float], h20_arl_km: float, settings: DopplerSettings
) -> Finding:
    """``lost_deg`` are the elevations of the scan that are not among the tilts."""
    limit = settings.divergence_ms
    if cell.range_km > settings.max_range_km:
        return unknown(Reason.OUT_OF_RANGE, limit, UNIT)
    heights = [crossing(cell, tilt)[2] for tilt in tilts]
    if cell.top_on_highest or heights[-1] <= cell.top_arl_km or _axis_dbz(cell, tilts[-1]) >= CORE_DBZ:
        return unknown(above_the_scan(tilts), limit, UNIT)
    top_km, clear_km = _echo_top_arl_km(cell, tilts, heights)
    floor_km = max(h20_arl_km, top_km - settings.divergence_depth_km)
    summit = [tilt for tilt, height in zip(tilts, heights, strict=True) if floor_km <= height <= top_km + 0.3]
    lost = any(floor_km <= height_above_arl_km(cell.range_km, angle) < clear_km for angle in lost_deg)
    if not summit:
        low = not lost and top_km < h20_arl_km and clear_km <= h20_arl_km + UNSEEN_KM
        return _low_topped(cell, tilts, limit) if low else unknown(Reason.BETWEEN_TILTS, limit, UNIT)
    # A core on the last beam with echo, and the next beam far above: the summit lies between them.
    lost |= clear_km - top_km > settings.divergence_depth_km and _axis_dbz(cell, summit[-1]) >= DEEP_CORE_DBZ
    outflows = [outflow for tilt in summit if (outflow := _outflow(cell, tilt, floor_km, settings))]
    best = max((outflow for outflow in outflows if outflow.sound), key=lambda outflow: outflow.delta_ms, default=None)
    if best is None or best.delta_ms < limit:
        if any(not outflow.sound and (best is None or outflow.delta_ms >= limit) for outflow in outflows):
            return unknown(Reason.NOISY, limit, UNIT)
        reason = next(filter(None, (blindness_at(cell, tilt, settings.divergence_dbz) for tilt in summit)), None)
        if lost and not reason:
            reason = Reason.BETWEEN_TILTS
        if reason or best is None:
            return unknown(reason or Reason.NO_VELOCITY, limit, UNIT)
    return _described(best, top_km, limit)


def _axis_dbz(cell: Cell, tilt: Tilt) -> float:
    """The reflectivity that a quarter of the gates near the cell's axis reach."""
    patch = tilt.around(*crossing(cell, tilt)[:2], SUMMIT_RADIUS_KM)
    dbz = tilt.dbz[patch.index][patch.inside]
    dbz = dbz[~np.isnan(dbz)]
    return float(np.quantile(dbz, 0.75, method="higher")) if dbz.size else -np.inf


def _echo_top_arl_km(cell: Cell, tilts: Sequence[Tilt], heights: Sequence[float]) -> tuple[float, float]:
    """The height of the last beam with echo over the cell, and of the next."""
    top_km = cell.top_arl_km
    for tilt, height in zip(tilts, heights, strict=True):
        if height > cell.top_arl_km + 0.3:
            needed_dbz = ECHO_TOP_DBZ if height <= cell.top_arl_km + ABOVE_CELL_KM else np.inf
            if _axis_dbz(cell, tilt) < needed_dbz:
                return top_km, height
            top_km = height
    return top_km, np.inf


def _outflow(cell: Cell, tilt: Tilt, floor_arl_km: float, settings: DopplerSettings) -> Outflow | None:
    """The greatest rise in velocity from the near side of the summit to the far side."""
    x, y, _ = crossing(cell, tilt)
    patch = tilt.around(x, y, settings.divergence_radius_km)
    if min(patch.inside.shape) < 3 or not tilt.trusted:
        return None
    high = tilt.height_arl_km(tilt.range_km[patch.index[1]]) >= floor_arl_km
    echo = tilt.dbz[patch.index] >= settings.divergence_dbz
    velocity = np.where(patch.inside & high, _smoothed(np.where(echo, tilt.velocity_ms[patch.index], np.nan)), np.nan)
    ground_km = np.hypot(x, y)
    along = (patch.x_km * x + patch.y_km * y) / ground_km - ground_km
    across = (patch.x_km * y - patch.y_km * x) / ground_km
    lows = np.where(np.isfinite(velocity) & (along <= 0), velocity, np.inf)
    highs = np.where(np.isfinite(velocity) & (along > 0), velocity, -np.inf)
    rays = np.arange(len(velocity))
    near, far = (rays, lows.argmin(axis=1)), (rays, highs.argmax(axis=1))
    length, drift = along[far] - along[near][:, None], across[far] - across[near][:, None]
    # Peaks side by side are rotation, and a pair whose line misses the summit is a neighbour's outflow.
    miss_km = np.abs(across[near][:, None] * length - along[near][:, None] * drift) / np.maximum(
        np.hypot(length, drift), 0.01
    )
    apart_deg = np.abs(rays - rays[:, None]) * tilt.rays.step_deg
    fits = (np.abs(drift) <= length / 2) & (miss_km <= SUMMIT_RADIUS_KM) & (apart_deg <= WIDEST_DEG)
    delta = np.where(fits, highs[far] - lows[near][:, None], -np.inf)
    i, j = np.unravel_index(delta.argmax(), delta.shape)
    if not np.isfinite(delta[i, j]):
        return None
    ends = [(float(patch.x_km[at]), float(patch.y_km[at])) for at in ((i, near[1][i]), (j, far[1][j]))]
    between = np.s_[max(min(i, j) - 1, 0) : max(i, j) + 2, near[1][i] : far[1][j] + 1]
    sound = not _has_seam(tilt.velocity_ms[patch.index][between], tilt.nyquist_ms)
    sound = sound and not any(tilt.around(*end, SUMMIT_RADIUS_KM).rough for end in ends)
    return Outflow(tilt, max(float(delta[i, j]), 0.0), ends[0], ends[1], sound)


def _has_seam(velocity_ms: Floats, nyquist_ms: float | None) -> bool:
    """Whether neighbouring gates differ by nearly a whole fold, as they do round a wrongly unfolded patch."""
    limit_ms = SEAM_NYQUISTS * (nyquist_ms or np.inf)
    return sum(int(np.sum(np.abs(np.diff(velocity_ms, axis=axis)) > limit_ms)) for axis in (0, 1)) >= SEAM_GATES


def _smoothed(values: Floats) -> Floats:
    """The median of 3 × 3 gates; NaN where too few of them lie near it."""
    windows = sliding_window_view(np.pad(values, 1, constant_values=np.nan), (3, 3))
    ordered = np.sort(windows.reshape(*values.shape, 9))
    count = np.isfinite(ordered).sum(axis=2, keepdims=True)
    median = np.take_along_axis(ordered, count // 2, axis=2)
    agreeing = np.sum(np.abs(ordered - median) <= JUMP_MS, axis=2)
    return np.where(agreeing >= FEWEST_NEIGHBOURS, median[..., 0], np.nan)


def _low_topped(cell: Cell, tilts: Sequence[Tilt], limit: float) -> Finding:
    return Finding(
        State.ABSENT,
        tr("Echo top below −20 °C"),
        limit=limit,
        unit=UNIT,
        sighting=cell_sighting(cell, tilts, cell.top_arl_km),
        explanation=tr("No tilt shows this cell's echo above the −20 °C level, where the outflow is measured."),
    )


def _described(outflow: Outflow, top_arl_km: float, limit: float) -> Finding:
    tilt, (x, y), apart_km = outflow.tilt, outflow.centre_km, dist(outflow.near_km, outflow.far_km)
    height_km = float(tilt.height_arl_km(tilt.range_over_km(x, y)))
    present = outflow.delta_ms >= limit
    # Rounded down, so that a value short of the limit never reads as equal to it.
    shown = {"value": int(outflow.delta_ms), "limit": limit}
    return Finding(
        State.PRESENT if present else State.ABSENT,
        tr("ΔV {value} ≥ {limit:g} m/s", **shown) if present else tr("ΔV {value} < {limit:g} m/s", **shown),
        value=round(outflow.delta_ms, 2),
        limit=limit,
        unit=UNIT,
        x_km=x,
        y_km=y,
        sighting=ringed(tilt, x, y, apart_km / 2 + 2),
        details={
            "height_arl_km": round(height_km, 1),
            "echo_top_arl_km": round(top_arl_km, 1),
            "separation_km": round(apart_km, 1),
        },
        explanation=tr(
            "The velocity rises by {value} m/s over {apart:.0f} km across the summit, on the {tilt:.1f}° tilt at"
            " {height:.1f} km above the radar. Severe hail is possible from {limit:g} m/s. The strongest outflow can"
            " lie between tilts.",
            apart=apart_km,
            tilt=tilt.elevation_deg,
            height=height_km,
            **shown,
        ),
    )
