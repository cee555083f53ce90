"""Cores on one tilt, what lies behind each, and whether that is a three-body scatter spike."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.hail.signatures.gates import beside, sampled
from hailscope.hail.signatures.places import Polygon, polygon
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km, to_xy
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, Sweep, Volume

LOWEST_CORE_ARL_KM = 1.5
"""A lower core's spike would start inside the storm, among clutter and insects."""
LEAST_CORE_KM2 = 1.0
SEARCH_KM = 30
LATEST_START_KM = 20
CLEAR_WITHIN_KM = 5
FLANK_DEG = 4.0
FAINT_DBZ = -10.0
"""What an empty gate counts as, where an average needs a number."""


@dataclass(frozen=True)
class Core:
    """Gates at or above the core threshold that touch, on one tilt."""

    sweep: Sweep
    first_deg: float
    width_deg: float
    """From the centre of its first ray clockwise to that of its last."""
    slant_km: float
    max_dbz: float

    @property
    def height_arl_km(self) -> float:
        return float(beam_height_arl_km(self.slant_km, self.sweep.elevation_deg))

    def xy_km(self, turn_deg: Floats | float, slant_km: Floats | float) -> tuple[Floats, Floats]:
        return to_xy(self.first_deg + turn_deg, ground_range_km(slant_km, self.sweep.elevation_deg))

    def wedge(self, turns_deg: tuple[float, float], slants_km: tuple[float, float]) -> Polygon:
        arc, margin = np.linspace(-1, 1, 5), self.sweep.moments[REFLECTIVITY].rays.step_deg / 2
        turns = np.mean(turns_deg) + arc * (np.ptp(turns_deg) / 2 + margin)
        return polygon(*self.xy_km(np.concatenate([turns, turns[::-1]]), np.repeat(slants_km, len(arc))))


@dataclass(frozen=True)
class Spike:
    core: Core
    turns_deg: tuple[float, float]
    slants_km: tuple[float, float]
    dbz: float
    correlation: float | None

    @property
    def length_km(self) -> float:
        return self.slants_km[1] - self.slants_km[0]


@dataclass(frozen=True, eq=False)
class Wake:
    """What lies behind a core: rays, with a flank on either side, by kilometres from where its spike would begin."""

    core: Core
    turn_deg: Floats
    start_km: float
    dbz: Floats
    correlation: Floats | None

    @property
    def behind(self) -> Mask:
        return (self.turn_deg >= -0.01) & (self.turn_deg <= self.core.width_deg + 0.01)

    def shortest_km(self, settings: EvidenceSettings) -> float:
        return settings.tbss_single_km if self.correlation is None else settings.tbss_length_km


def cores_on(sweep: Sweep, least_dbz: float) -> Iterator[Core]:
    from scipy import ndimage

    moment = sweep.moments[REFLECTIVITY]
    rays, slant = moment.rays, moment.range_km
    strong = (moment.coding.values >= least_dbz)[moment.codes][rays.rows]
    strong &= beam_height_arl_km(slant, sweep.elevation_deg) >= LOWEST_CORE_ARL_KM
    if not strong.any() or sweep.elevation_deg >= 60:
        return
    # Start from a ray with no core, so that none is cut in two at north.
    order = np.roll(np.arange(len(strong)), -int(strong.any(axis=1).argmin()))
    labels = ndimage.label(strong[order, : np.flatnonzero(strong.any(axis=0))[-1] + 1], np.ones((3, 3)))[0]
    for number, box in enumerate(ndimage.find_objects(labels), 1):
        rows, gates = np.nonzero(labels[box] == number)
        rows, gates = order[rows + box[0].start], gates + box[1].start
        if slant[gates].sum() * np.radians(rays.step_deg) * moment.gate_km >= LEAST_CORE_KM2:
            dbz, (first, last) = (
                moment.coding.values[moment.codes[rays.rows[rows], gates]],
                rays.angle_deg[rows[[0, -1]]],
            )
            middle_km = np.average(slant[gates], weights=10 ** (np.minimum(dbz, 100) / 10))
            yield Core(sweep, float(first), float((last - first) % 360), float(middle_km), float(dbz.max()))


def wake_of(core: Core, volume: Volume) -> Wake:
    moment, dual = core.sweep.moments[REFLECTIVITY], beside(volume, core.sweep, CORRELATION)
    step = moment.rays.step_deg
    flank, across = max(2, round((FLANK_DEG + 1) / step)), round(core.width_deg / step)
    turn = np.arange(-flank, across + flank + 1) * (core.width_deg / across if across else step)
    start = core.slant_km + core.height_arl_km
    slant = start + (np.arange(4 * (LATEST_START_KM + SEARCH_KM)) + 0.5) / 4
    azimuth = core.first_deg + turn[:, None]
    dbz = _per_km(sampled(moment, azimuth, slant))
    return Wake(core, turn, start, dbz, None if dual is None else _per_km(sampled(dual, azimuth, slant)))


def _per_km(values: Floats) -> Floats:
    """The mean of each four samples; empty or unobserved if most of them are."""
    fours = values.reshape(len(values), -1, 4)
    valid = np.isfinite(fours)
    count = valid.sum(axis=2)
    mean = np.where(valid, fours, 0).sum(axis=2) / count.clip(1)
    return np.where(count >= 2, mean, np.where(np.isnan(fours).sum(axis=2) >= 2, np.nan, -np.inf))


def spike_in(wake: Wake, settings: EvidenceSettings) -> Spike | None:
    """The longest stretch, two beams wide, that looks like a spike and stands out from both flanks."""
    weak = np.isfinite(wake.dbz) & (wake.dbz <= settings.tbss_spike_dbz)
    if wake.correlation is not None:
        weak &= np.isfinite(wake.correlation) & (wake.correlation < settings.tbss_correlation)
    step = wake.turn_deg[1] - wake.turn_deg[0]
    band = max(2, round(1.5 / step))
    near_core = np.flatnonzero((wake.turn_deg >= -1.01) & (wake.turn_deg <= wake.core.width_deg + 1.01))
    found = []
    for first in near_core[: len(near_core) - band + 1]:
        rows = slice(first, first + band)
        if not wake.behind[rows].any():
            continue
        level = np.median(np.maximum(wake.dbz[rows], FAINT_DBZ), axis=0)
        along = (weak[rows].mean(axis=0) > 0.6) & _stands_out(wake, level, weak, settings)
        for begin, end in _runs(along):
            if end - begin >= wake.shortest_km(settings) and _trails(level, begin, end):
                found.append((min(end - begin, SEARCH_KM), first, begin))
    if not found:
        return None
    length, first, begin = max(found)
    window = slice(first, first + band), slice(begin, begin + length)
    correlation = None if wake.correlation is None else float(np.median(wake.correlation[window][weak[window]]))
    firsts = [each[1] for each in found]
    turns = float(wake.turn_deg[min(firsts)]), float(wake.turn_deg[max(firsts) + band - 1])
    slants = wake.start_km + begin, wake.start_km + begin + length
    return Spike(wake.core, turns, slants, float(np.median(wake.dbz[window][weak[window]])), correlation)


def _stands_out(wake: Wake, level: Floats, weak: Mask, settings: EvidenceSettings) -> Mask:
    """At each range, whether both flanks differ from a spike of this strength: empty, much weaker, or plainly rain."""
    unlike = wake.dbz <= level - settings.tbss_contrast_db
    if wake.correlation is not None:
        # Rain much stronger than the spike would drown it. A weak streak through such rain is the core's shadow.
        unlike |= ~weak & (wake.correlation >= 0.9) & (wake.dbz <= level + 5)
    sides = wake.turn_deg < -0.9, wake.turn_deg > wake.core.width_deg + 0.9
    left, right = (unlike[side].mean(axis=0) >= 0.4 for side in sides)
    return left & right


def _runs(along: Mask) -> list[tuple[int, int]]:
    """The start and end of each stretch, bridging gaps of one."""
    bridged = along.copy()
    bridged[1:-1] |= along[:-2] & along[2:]
    edges = np.flatnonzero(np.diff(bridged, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _trails(level: Floats, begin: int, end: int) -> bool:
    """Whether a stretch hangs on to the storm, and fades outward or else stays level and ends in empty air.

    Interference grows with range, and does not end.
    """
    attached = begin <= LATEST_START_KM and (level[3:begin] > FAINT_DBZ).all()
    near, far = (np.nanmean(half) for half in np.array_split(level[begin:end], 2))
    fade_db = 0 if (level[end + 1 : end + 1 + CLEAR_WITHIN_KM] <= FAINT_DBZ).all() else 1
    return bool(attached and end + 1 < len(level) and far <= near - fade_db)


def in_view(wake: Wake, settings: EvidenceSettings) -> bool:
    """Whether the storm's own echo ends soon enough for the shortest spike to show."""
    clear = (wake.dbz[wake.behind] < 0).mean(axis=0) >= 0.5
    # A stronger core throws a longer spike.
    reach_km = CLEAR_WITHIN_KM + wake.core.max_dbz - settings.tbss_core_dbz
    return any(begin <= reach_km and end - begin >= wake.shortest_km(settings) for begin, end in _runs(clear))


def faintest_dbz(wake: Wake) -> float:
    """The weakest echo on the tilt from the core's range out. Far off, or in filtered data, it is not weak."""
    moment = wake.core.sweep.moments[REFLECTIVITY]
    beyond = moment.codes[:, moment.range_km >= wake.core.slant_km]
    return float(np.fmin.reduce(moment.coding.values[beyond], axis=None, initial=np.inf))
