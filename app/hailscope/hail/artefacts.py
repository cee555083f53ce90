"""Strong echo that is not a storm: interference, ground clutter and the bright band. The tests are our own.

Calling a storm an artefact would hide a warning, so each test asks for something that no hailstorm does: the same power
all along a ray, or next to no echo a few kilometres higher.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.base.i18n import mark, tr
from hailscope.cells.cell import Cell
from hailscope.hail.signatures.gates import beside, sampled
from hailscope.products.regions import RegionMap
from hailscope.radar.geometry import beam_through, height_above_arl_km, slant_range_km, to_polar
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, VELOCITY, Sweep, Volume

WEAKEST_DBZ = 45.0
"""A weaker cell raises no verdict and no signature, and is not examined."""
MOST_POINTS = 120
STEADY_DB = 4.0
SHORTEST_SPOKE_KM = 60.0
SPOKE_FLANK_DEG = 8.0
SPOKE_CONTRAST_DB = 15.0
WEAKEST_CLUTTER_DBZ = 55.0
"""Small showers are shallow and rough too, but weaker."""
ROUGH_DB = 7.0
STILL_MS = 1.0
CLUTTER_CORRELATION = 0.8
CLUTTER_BELOW_DEG = 5.0
HIGHEST_HILLS_ARL_KM = 4.0
"""Above this only the lowest beam, bent down by an inversion, can meet the ground."""
HIGHEST_BRIGHT_BAND_ARL_KM = 6.0


class Artefact(StrEnum):
    INTERFERENCE = "interference"
    CLUTTER = "clutter"
    BRIGHT_BAND = "bright_band"

    @property
    def label(self) -> str:
        return tr(_WORDS[self][0])

    @property
    def note(self) -> str:
        return tr(_WORDS[self][1])


_WORDS = {
    Artefact.INTERFERENCE: (
        mark("Probably interference"),
        mark("Probably interference: the same power fills the whole ray. It raises no verdict and no signature."),
    ),
    Artefact.CLUTTER: (
        mark("Probably ground clutter"),
        mark("Probably ground clutter: shallow, and speckled or still. It raises no verdict and no signature."),
    ),
    Artefact.BRIGHT_BAND: (
        mark("Probably a bright band"),
        mark("Probably a bright band: a thin, wide layer under weak echo. It raises no verdict and no signature."),
    ),
}


@dataclass(frozen=True, eq=False)
class _Points:
    """Some strong gates of one tilt."""

    volume: Volume
    sweep: Sweep
    azimuth_deg: Floats
    ground_km: Floats

    @property
    def slant_km(self) -> Floats:
        return slant_range_km(self.ground_km, self.sweep.elevation_deg)

    def dbz(self, *, turn_deg: Any = 0.0, further_km: Any = 0.0) -> Floats:
        return sampled(self.sweep.moments[REFLECTIVITY], self.azimuth_deg + turn_deg, self.slant_km + further_km)

    @property
    def usual_dbz(self) -> float:
        return float(np.median(np.maximum(self.dbz(), 0)))

    def height_arl_km(self, sweep: Sweep) -> float:
        return float(height_above_arl_km(self.ground_km.mean(), sweep.elevation_deg))

    def dbz_over(self, rise_km: float) -> float:
        """The strong end of the echo so much higher (or lower), or on the last tilt that there is.

        It is interpolated, because the next tilt may pass far above the top of a deep storm.
        """
        own, sign = self.height_arl_km(self.sweep), np.sign(rise_km)
        apart_km, dbz = [], []
        for sweep in self.volume.tilts()[:: int(sign)]:
            if (apart := sign * (self.height_arl_km(sweep) - own)) >= 0:
                values = _Points(self.volume, sweep, self.azimuth_deg, self.ground_km).dbz()
                apart_km.append(apart)
                dbz.append(np.percentile(np.maximum(values, 0), 75))
            if apart >= abs(rise_km):
                break
        return float(np.interp(abs(rise_km), apart_km, dbz)) if len(dbz) > 1 else np.nan


def cell_artefact(cell: Cell, volume: Volume) -> Artefact | None:
    """Judged by the strong gates of the cell's strongest component."""
    if cell.max_dbz < WEAKEST_DBZ:
        return None
    part = max(reversed(cell.components), key=lambda component: component.max_dbz)
    sweep, box = volume.tilts()[part.tilt], part.box
    azimuth = box.first_deg + np.linspace(0, (box.last_deg - box.first_deg) % 360, 24)
    ground = np.linspace(box.near_km, box.far_km, 40) * np.cos(np.radians(part.elevation_deg))
    points = _Points(volume, sweep, *(axis.ravel() for axis in np.meshgrid(azimuth, ground)))
    strong = points.dbz() >= part.threshold_dbz
    return _artefact(volume, sweep, points.azimuth_deg[strong], points.ground_km[strong])


def region_artefact(found: RegionMap, index: int, height_arl_km: float, volume: Volume) -> Artefact | None:
    """A region of a CAPPI, judged piece by piece on the nearest tilt. More than half of it must be one artefact."""
    own = found.owners == index
    azimuth, ground = to_polar(*(axis[own] for axis in found.positions_km))
    sweeps, shares = volume.tilts(), found.areas_km2[own] / found.areas_km2[own].sum()
    angles = np.array([sweep.elevation_deg for sweep in sweeps])
    nearest = np.abs(beam_through(ground, height_arl_km)[0][:, None] - angles).argmin(axis=1)
    votes = dict.fromkeys(Artefact, 0.0)
    for tilt in np.unique(nearest):
        piece = nearest == tilt
        if kind := _artefact(volume, sweeps[tilt], azimuth[piece], ground[piece]):
            votes[kind] += shares[piece].sum()
    return next((kind for kind, share in votes.items() if share > 0.5), None)


def _artefact(volume: Volume, sweep: Sweep, azimuth_deg: Floats, ground_km: Floats) -> Artefact | None:
    if not azimuth_deg.size:
        return None
    some = np.unique(np.linspace(0, azimuth_deg.size - 1, MOST_POINTS).astype(int))
    points = _Points(volume, sweep, azimuth_deg[some], ground_km[some])
    tests = {Artefact.INTERFERENCE: _is_spoke, Artefact.CLUTTER: _is_clutter, Artefact.BRIGHT_BAND: _is_bright_band}
    return next((kind for kind, test in tests.items() if test(points)), None)


def _is_spoke(points: _Points) -> bool:
    """Another transmitter's power does not depend on range, so its dBZ grows as 20·log r from end to end.

    So can that of a broad storm's flank, but a spoke is also narrow.
    """
    flanks = np.maximum(points.dbz(turn_deg=np.array([[-SPOKE_FLANK_DEG], [SPOKE_FLANK_DEG]])), 0)
    if np.median(flanks) > points.usual_dbz - SPOKE_CONTRAST_DB:
        return False
    moment = points.sweep.moments[REFLECTIVITY]
    slant = np.arange(10.0, moment.range_km[-1], 3.0)
    power = sampled(moment, points.azimuth_deg[:, None], slant) - 20 * np.log10(slant)
    # Some radars record nothing above a fixed height.
    power = power[:, : 1 + np.flatnonzero(np.isfinite(power).any(axis=0)).max(initial=-1)]
    if 3.0 * power.shape[1] < SHORTEST_SPOKE_KM:
        return False
    power = np.nan_to_num(power, nan=-99, neginf=-99)
    # The lower quartile, because storms on the ray only add power.
    fifths = np.array([np.percentile(fifth, 25, axis=1) for fifth in np.array_split(power, 5, axis=1)])
    steady = (fifths.min(axis=0) > -99) & (np.ptp(fifths, axis=0) <= STEADY_DB)
    own = points.dbz() - 20 * np.log10(points.slant_km.clip(1))
    return bool(np.mean(steady & (own <= fifths.max(axis=0) + 2 * STEADY_DB)) > 0.5)


def _is_clutter(points: _Points) -> bool:
    if points.sweep.elevation_deg > CLUTTER_BELOW_DEG or points.dbz().max() < WEAKEST_CLUTTER_DBZ:
        return False
    if points.sweep is not points.volume.tilts()[0] and points.height_arl_km(points.sweep) > HIGHEST_HILLS_ARL_KM:
        return False
    if not points.dbz_over(2.5) < max(25, points.usual_dbz - 30):
        return False
    gate_km = points.sweep.moments[REFLECTIVITY].gate_km
    near, own, far = (np.maximum(points.dbz(further_km=step * gate_km), 0) for step in (-1, 0, 1))
    # The second difference, which is small on the steepest smooth edge.
    if np.mean(np.abs(own - (near + far) / 2) >= ROUGH_DB) >= 0.4:
        return True
    for name, limit in ((VELOCITY, STILL_MS), (CORRELATION, CLUTTER_CORRELATION)):
        moment = beside(points.volume, points.sweep, name)
        if moment and np.mean(np.abs(sampled(moment, points.azimuth_deg, points.slant_km)) < limit) >= 0.75:
            return True
    return False


def _is_bright_band(points: _Points) -> bool:
    """Found by its shape alone, so that it is also found when the levels are wrong."""
    own = points.usual_dbz
    if points.height_arl_km(points.sweep) > HIGHEST_BRIGHT_BAND_ARL_KM or not points.dbz_over(-1.5) <= own - 2:
        return False
    above = points.dbz_over(2.5)
    if np.isnan(above):
        # With no tilt above, only a ring right round the radar shows that the echo is a layer.
        return bool(np.mean(points.dbz(turn_deg=np.arange(45, 360, 45)[:, None]) >= own - 8) >= 0.9)
    turns = np.degrees(np.array([-20, -12, 12, 20])[:, None] / points.ground_km.clip(20))
    return bool(above <= own - 15 and np.mean(points.dbz(turn_deg=turns) >= own - 8) >= 0.6)
