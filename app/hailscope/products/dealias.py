"""Dealiased and storm-relative velocity, on the axes of the measured velocity."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.products.unfolding import count_folds
from hailscope.products.wind_profile import WindProfile, beam_direction, wind_profile
from hailscope.radar.coding import Gate, encode
from hailscope.radar.volume import VELOCITY, Moment, Sweep, Volume

DEALIASED = "DEALIASED"
STEP_MS = 0.01
LEAST_FOLDS = 30
"""Jumps from one end of the scale to the other that show a sweep of unknown Nyquist velocity to be folded."""

# No value refers to its key, so each entry goes with its sweep or volume.
_alone: WeakKeyDictionary[Sweep, Moment] = WeakKeyDictionary()
_in_volume: WeakKeyDictionary[Sweep, Moment] = WeakKeyDictionary()
_winds: WeakKeyDictionary[Volume, WindProfile] = WeakKeyDictionary()


def dealiased(sweep: Sweep, volume: Volume | None = None) -> Moment:
    """The sweep's velocity with its folds undone. The other tilts of its volume help to place isolated echoes."""
    if VELOCITY not in sweep.moments:
        raise HailscopeError(tr("This sweep has no velocity."), tr("Choose another tilt or product."))
    made = _alone if volume is None else _in_volume
    if sweep not in made:
        made[sweep] = _unfolded(sweep, volume)
    return made[sweep]


def storm_relative(moment: Moment, elevation_deg: float, u_ms: float, v_ms: float) -> Moment:
    """A dealiased velocity less the part of the storm's motion that lies along each ray."""
    east, north = beam_direction(moment.azimuth_deg, elevation_deg)
    return _with_values(moment, moment.values() - (east * u_ms + north * v_ms)[:, None])


def folding_velocity_ms(sweep: Sweep) -> float | None:
    """Where the sweep's velocities fold, or ``None`` if they show no sign of it.

    A stated Nyquist velocity holds unless the data go beyond it, as they do when they are already dealiased or when it
    is that of one of two pulse rates.
    """
    moment = sweep.moments[VELOCITY]
    used = np.bincount(moment.codes.ravel(), minlength=len(moment.coding.values)) > 0
    fastest = float(np.nanmax(np.abs(moment.coding.values[used]), initial=0))
    if sweep.nyquist_ms and fastest <= 1.05 * sweep.nyquist_ms + 0.5:
        return sweep.nyquist_ms
    jumps = np.count_nonzero(np.abs(np.diff(moment.values(), axis=1)) > 1.8 * fastest)
    return fastest if jumps >= LEAST_FOLDS else None


def _unfolded(sweep: Sweep, volume: Volume | None) -> Moment:
    moment, nyquist_ms = sweep.moments[VELOCITY], folding_velocity_ms(sweep)
    if nyquist_ms is None:
        return moment
    values, turn_ms = moment.values(), np.float32(2 * nyquist_ms)
    # Most sweeps are empty far out.
    reach = int(np.flatnonzero(np.isfinite(values).any(axis=0)).max(initial=0)) + 1
    near = values[:, :reach]
    if sweep.mode == "rhi":
        rows: Integers = np.argsort(moment.elevation_deg)
        joined, expected = np.arange(len(rows)) < len(rows) - 1, np.zeros_like(near)
    else:
        rows, joined = moment.rays.rows, ~moment.rays.gap_after
        wind = _wind_of(volume) if volume and volume.tilts(VELOCITY) else wind_profile([(moment, nyquist_ms)])
        expected = wind.radial_ms(moment.rays.angle_deg, moment.range_km[:reach], sweep.elevation_deg)
    near[rows] += turn_ms * count_folds(near[rows] / turn_ms, joined, expected / turn_ms)
    # Rays that overlap the start of the turn follow those that first scanned their place.
    spare = np.setdiff1d(np.arange(len(near)), rows)
    twins = near[moment.rays.between(moment.azimuth_deg[spare])[0]]
    near[spare] += turn_ms * np.nan_to_num(np.rint((twins - near[spare]) / turn_ms))
    return _with_values(moment, values)


def _wind_of(volume: Volume) -> WindProfile:
    if volume not in _winds:
        # A tilt that does not fold fits as if it folded beyond any wind.
        tilts = [(tilt.moments[VELOCITY], folding_velocity_ms(tilt) or 100.0) for tilt in volume.tilts(VELOCITY)]
        _winds[volume] = wind_profile(tilts)
    return _winds[volume]


def _with_values(moment: Moment, values: Floats) -> Moment:
    """Gates without a value keep their state."""
    codes, coding = encode(values, step=STEP_MS)
    blank = np.zeros(len(Gate), codes.dtype)
    for state in (Gate.FOLDED, Gate.UNOBSERVED):
        blank[state] = np.argmax(coding.states == state)
    codes += blank[moment.coding.states][moment.codes]
    return replace(moment, coding=coding, load=lambda: codes)
