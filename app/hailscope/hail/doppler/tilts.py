"""Dealiased velocity made fit for the detectors, with the reflectivity of each gate beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.hail.doppler.reasons import Reason
from hailscope.products.dealias import dealiased, folding_velocity_ms
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km, slant_range_km, to_polar, to_xy, turn_deg
from hailscope.radar.rays import Rays
from hailscope.radar.volume import REFLECTIVITY, SAME_TILT_DEG, VELOCITY, Moment, Sweep, Volume

USUAL_GATE_KM = 0.25
"""The published limits are for gates of this length. Much finer ones are thinned."""
HIGHEST_KM = 22.0
NOISE_MS = 6.0
"""The mean step from gate to gate above which velocity is noise."""
NOISE_SHARE_OF_NYQUIST = 0.3
"""The same for radars that fold early. In pure noise the mean step is half the Nyquist velocity."""
NOISE_WINDOW = (9, 21)
"""Rays and gates: wider than a tornado, whose own gates are as wild as noise."""
JUMP_MS = 15.0
ROUGH_SHARE = 0.04
"""Blocks of dual-PRF errors make more than this share of the steps along rays jumps. Tornadoes make about half."""
LEAST_NYQUIST_MS = 10.0
"""Below this a severe storm folds several times between neighbouring rays, and no unfolding can be trusted."""
SURE_NYQUIST_MS = 15.0
"""Below this, unfolding can smooth a real couplet away, so nothing is called absent."""
LEAST_COVER = 0.6


@dataclass(frozen=True, eq=False)
class Tilt:
    """Arrays are rays in order of angle by gates."""

    elevation_deg: float
    rays: Rays
    range_km: Floats
    gate_km: float
    beam_deg: float
    nyquist_ms: float | None
    velocity_ms: Floats
    """NaN where there is none, or only noise."""
    jumps: Mask
    """Where the velocity leaps from the gate before."""
    states: Integers
    """The `Gate` state of the measured velocity."""
    dbz: Floats
    """−∞ where there is no echo, NaN where that is not known."""

    @property
    def trusted(self) -> bool:
        return self.nyquist_ms is None or self.nyquist_ms >= LEAST_NYQUIST_MS

    def xy_km(self, azimuth_deg: Any, range_km: Any) -> tuple[Any, Any]:
        return to_xy(azimuth_deg, ground_range_km(range_km, self.elevation_deg))

    def height_arl_km(self, range_km: Any) -> Any:
        return beam_height_arl_km(range_km, self.elevation_deg)

    def range_over_km(self, x_km: float, y_km: float) -> float:
        return float(slant_range_km(np.hypot(x_km, y_km), self.elevation_deg))

    def half_beam_km(self, range_km: float) -> float:
        return float(range_km * np.radians(self.beam_deg) / 2)

    def around(self, x_km: float, y_km: float, radius_km: float) -> "Patch":
        azimuth, ground = to_polar(x_km, y_km)
        half_deg = np.degrees(np.arcsin(radius_km / ground)) if radius_km < ground else 180
        turn = turn_deg(azimuth, self.rays.angle_deg)
        rows = np.flatnonzero(np.abs(turn) <= half_deg + self.rays.step_deg / 2)
        rows = rows[np.argsort(turn[rows])]
        along = ground_range_km(self.range_km, self.elevation_deg)
        gates = np.flatnonzero(np.abs(along - ground) <= radius_km)
        x, y = to_xy(self.rays.angle_deg[rows, None], along[gates])
        whole = len(rows) * self.rays.step_deg / (2 * half_deg) * len(gates) * self.gate_km / (2 * radius_km)
        return Patch(self, np.ix_(rows, gates), x, y, np.hypot(x - x_km, y - y_km) <= radius_km, whole >= LEAST_COVER)


@dataclass(frozen=True, eq=False)
class Patch:
    """The block of a tilt's gates that holds a disc. Its rays run clockwise."""

    tilt: Tilt
    index: tuple[Integers, ...]
    x_km: Floats
    y_km: Floats
    inside: Mask
    scanned: bool

    @property
    def rough(self) -> bool:
        measured = np.isfinite(self.tilt.velocity_ms[self.index]).sum()
        return bool(self.tilt.jumps[self.index].sum() > ROUGH_SHARE * measured)

    def blindness(self, least_dbz: float) -> Reason | None:
        """Why the velocity of the echo here is not known, if it is not."""
        if not self.scanned:
            return Reason.NOT_SCANNED
        if (self.tilt.nyquist_ms or np.inf) < SURE_NYQUIST_MS:
            return Reason.LOW_NYQUIST
        echo = self.inside & ~(self.tilt.dbz[self.index] < least_dbz)
        lost = self.tilt.states[self.index][echo & np.isnan(self.tilt.velocity_ms[self.index])]
        if lost.size <= (1 - LEAST_COVER) * echo.sum():
            return Reason.NOISY if self.rough and echo.any() else None
        causes = {Gate.VALUE: Reason.NOISY, Gate.FOLDED: Reason.RANGE_FOLDED}
        return causes.get(Gate(int(np.bincount(lost).argmax())), Reason.NO_VELOCITY)


def doppler_tilts(volume: Volume, reach_km: float) -> list[Tilt]:
    """Every elevation that has both velocity and reflectivity, lowest first."""
    tilts = []
    for sweep in volume.tilts(VELOCITY):
        # The surveillance cut comes first: it also shows the echo that range folding hides from the Doppler cut.
        beside = [other for other in volume.tilts() if abs(other.elevation_deg - sweep.elevation_deg) < SAME_TILT_DEG]
        source = next((other for other in (*beside, sweep) if REFLECTIVITY in other.moments), None)
        if source is not None and sweep.elevation_deg < 60:
            tilts.append(_prepared(sweep, source.moments[REFLECTIVITY], volume, reach_km))
    return tilts


def _prepared(sweep: Sweep, reflectivity: Moment, volume: Volume, reach_km: float) -> Tilt:
    moment, nyquist_ms = dealiased(sweep, volume), folding_velocity_ms(sweep)
    rays, stride = moment.rays, max(1, int(USUAL_GATE_KM / moment.gate_km + 0.01))
    wanted = (moment.range_km <= reach_km) & (beam_height_arl_km(moment.range_km, sweep.elevation_deg) <= HIGHEST_KM)
    gates = slice(0, max(1, int(wanted.sum())), stride)
    codes, range_km = moment.codes[rays.rows, gates], moment.range_km[gates]
    velocity_ms = _cleaned(moment.coding.values[codes], nyquist_ms)
    return Tilt(
        elevation_deg=sweep.elevation_deg,
        rays=rays,
        range_km=range_km,
        gate_km=moment.gate_km * stride,
        beam_deg=volume.beam_width_deg or 1.0,
        nyquist_ms=nyquist_ms,
        velocity_ms=_without_spikes(velocity_ms),
        jumps=np.abs(np.diff(velocity_ms, axis=1, prepend=np.float32(np.nan))) > JUMP_MS,
        states=moment.coding.states[codes],
        dbz=_dbz_at(reflectivity, rays.angle_deg, range_km),
    )


def _cleaned(velocity_ms: Floats, nyquist_ms: float | None) -> Floats:
    """A median of three along each ray, which removes speckle and blunts no azimuthal shear; then noise is dropped."""
    from scipy import ndimage

    near, own, far = velocity_ms[:, :-2], velocity_ms[:, 1:-1], velocity_ms[:, 2:]
    median = np.full_like(velocity_ms, np.nan)
    median[:, 1:-1] = np.maximum(np.minimum(near, own), np.minimum(np.maximum(near, own), far))
    limit_ms = min(NOISE_MS, NOISE_SHARE_OF_NYQUIST * (nyquist_ms or np.inf))
    # Steps are capped, so that a few wild gates or one sharp front do not condemn their neighbours.
    excess = np.minimum(np.abs(np.diff(velocity_ms, axis=1, append=np.float32(np.nan))), 2 * limit_ms) - limit_ms
    excess[np.isnan(excess)] = 0
    median[ndimage.uniform_filter(excess, NOISE_WINDOW, mode=("wrap", "nearest")) > 0.01] = np.nan
    return median


def _without_spikes(velocity_ms: Floats) -> Floats:
    """Drop gates far from two neighbouring rays that agree. The peak of a vortex lies between unlike ones."""
    before, after = np.roll(velocity_ms, 1, axis=0), np.roll(velocity_ms, -1, axis=0)
    standing = np.abs(velocity_ms - (before + after) / 2)
    return np.where((standing > JUMP_MS) & (np.abs(before - after) < standing / 3), np.float32(np.nan), velocity_ms)


def _dbz_at(moment: Moment, azimuth_deg: Floats, range_km: Floats) -> Floats:
    rows = moment.rays.nearest(azimuth_deg)
    gates = np.rint((range_km - moment.first_gate_km) / moment.gate_km).astype(int)
    codes = moment.codes[rows].take(gates, axis=1, mode="clip")
    dbz = moment.coding.filled(empty=-np.inf, unknown=np.nan)[codes]
    dbz[rows < 0] = dbz[:, (gates < 0) | (gates >= moment.gate_count)] = np.nan
    return dbz
