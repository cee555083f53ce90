"""From what a file claims to a sound `Volume`: the checks that the CINRAD, ODIM and foreign readers share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hailscope.base.arrays import Floats, Integers
from hailscope.base.i18n import tr
from hailscope.formats import limits, losses
from hailscope.formats.headers import no_sweeps, within
from hailscope.radar import volume as names
from hailscope.radar.coding import Coding
from hailscope.radar.geometry import turn_deg
from hailscope.radar.rays import Rays
from hailscope.radar.site import Site
from hailscope.radar.volume import Moment, Plan, Portion, Sweep, Volume

GATE_KM = (0.001, 5.0)
"""The shortest and longest gate that is believed."""
REACH_KM = 1000.0
"""Gates further out are dropped, so that no header can size a product's grid."""
_GAP_DEG = 2.0
"""Less than this missing from a circle is the ordinary slack between a sweep's last ray and its first."""
_JUMP_DEG = 10.0


@dataclass
class Assembly:
    """A volume being read. What cannot be believed is left out, and the volume then says so."""

    name: str
    sweeps: list[Sweep] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    complete: bool = True
    plan: Plan = ()
    """With the numbers of the sweeps that are added, it shows which are lost."""
    lost_deg: list[float] = field(default_factory=list)
    """Elevations of cuts that may have been lost, where numbers do not tell."""
    ends_early: bool = False
    """The last sweep is whole, but is not the last of the scan."""
    _gates: int = 0
    _unpacked_bytes: int = 0

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def incomplete(self, text: str) -> None:
        self.complete = False
        self.warn(text)

    def cut_short(self) -> None:
        self.incomplete(tr("The file ends before the scan does. What is missing is not observed."))

    def damaged(self) -> None:
        self.incomplete(tr("Damaged parts of the file were left out. What they held is not observed."))

    def reserve(self, rays: int, gates: int, *, gate_bytes: int = 0) -> None:
        """Count a moment against the limits before it is allocated. ``gate_bytes`` is for one unpacked at once."""
        self._gates += rays * gates
        self._unpacked_bytes += rays * gates * gate_bytes
        limits.check_unpacked_size(self._unpacked_bytes, self.name)
        limits.check_radials(rays, self.name)
        limits.check_gates(gates, self.name)
        limits.check_total_gates(self._gates, self.name)

    def moment(
        self,
        azimuth_deg: ArrayLike,
        elevation_deg: ArrayLike,
        first_gate_km: float,
        gate_km: float,
        gate_count: int,
        coding: Coding,
        load: Callable[[], Integers],
    ) -> Moment | None:
        """A moment less its rays with impossible angles and its gates at impossible ranges, if anything remains."""
        with np.errstate(invalid="ignore"):
            azimuth = np.asarray(azimuth_deg, float)
            elevation = np.broadcast_to(np.asarray(elevation_deg, float), azimuth.shape)
            elevation = np.where((elevation > 270) & (elevation <= 360), elevation - 360, elevation)
            sound = (np.abs(azimuth) <= 720) & (elevation >= -20) & (elevation <= 180)
        if not (sound.any() and GATE_KM[0] <= gate_km <= GATE_KM[1] and abs(first_gate_km) < REACH_KM):
            self.damaged()
            return None
        start = max(0, math.ceil(-first_gate_km / gate_km - 1e-9))
        stop = min(gate_count, int((REACH_KM - first_gate_km) / gate_km))
        if stop <= start:
            return None
        rows = _in_turn(azimuth, np.flatnonzero(sound))
        taken = slice(None) if np.array_equal(rows, np.arange(len(azimuth))) else rows
        return Moment(
            azimuth[rows] % 360,
            elevation[rows],
            max(0.0, float(first_gate_km + start * gate_km)),
            float(gate_km),
            stop - start,
            coding,
            lambda: np.ascontiguousarray(load()[taken, start:stop]),
        )

    def add_sweep(
        self,
        moments: Mapping[str, Moment | None],
        time: datetime,
        nyquist_ms: float | None = None,
        mode: Literal["ppi", "rhi"] = "ppi",
        number: int | None = None,
    ) -> None:
        """Add a sweep unless nothing of it can be believed."""
        present = {name: moment for name, moment in moments.items() if moment is not None}
        if not present:
            return
        elevation = float(np.median(max((moment.elevation_deg for moment in present.values()), key=len)))
        if mode == "ppi" and elevation > 91:
            self.damaged()
            return
        self.sweeps.append(Sweep(elevation, time, present, within(nyquist_ms, 1, 200), mode, number))
        limits.check_sweeps(len(self.sweeps), self.name)

    def volume(
        self,
        site: Site,
        format: str,
        *,
        scan_name: str | None = None,
        beam_width_deg: float | None = None,
        simulated: bool = False,
        buffer_bytes: int = 0,
    ) -> Volume:
        if not self.sweeps:
            raise no_sweeps(self.name)
        self._stand_in_for_reflectivity()
        self._warn_of_gaps()
        volume = Volume(
            site,
            self.sweeps[0].time,
            tuple(self.sweeps),
            format,
            self.name,
            scan_name=scan_name or None,
            beam_width_deg=within(beam_width_deg, 0.1, 10),
            simulated=simulated,
            buffer_bytes=buffer_bytes,
        )
        return self.accounted(volume)

    def accounted(self, volume: Volume, *, doubtful: bool = False) -> Volume:
        """The volume of these sweeps, with the warnings and what is lost.

        ``doubtful`` says that a sweep could be absent with no sign of it but the spacing of the rest.
        """
        portion = Portion(tuple(self.warnings), self.complete, self.plan, self.ends_early)
        if self.ends_early:
            self.cut_short()
        if absent := losses.absent_numbers(self.sweeps, self.plan):
            self.incomplete(losses.absence_warning(absent, self.plan))
        missing = self._missing_tilts([tilt.elevation_deg for tilt in volume.tilts()], doubtful)
        if self.complete and losses.has_holes_aloft(volume.tilts()):
            self.incomplete(
                tr("Sectors are missing above the lowest tilt. Storms there may look weaker than they are.")
            )
        return replace(
            volume,
            complete=self.complete,
            warnings=tuple(self.warnings),
            missing_tilts_deg=tuple(sorted(missing)),
            portion=portion,
        )

    def _missing_tilts(self, known_deg: list[float], doubtful: bool) -> list[float]:
        missing = _between(known_deg, [*losses.absent_deg(self.sweeps, self.plan, known_deg), *self.lost_deg])
        scanned = [] if self.complete else [sweep.elevation_deg for sweep in self.sweeps if sweep.is_tilt]
        if bare := [at for at in _between(known_deg, scanned) if not _among(at, missing)]:
            self.warn(tr("Reflectivity is missing at {tilts}.", tilts=losses.listed_deg(bare)))
        stated = bool(self.plan) and None not in self.plan
        if missing or bare or stated or (self.complete and not doubtful):
            return missing + bare
        if odd := list(losses.odd_steps_deg(known_deg)):
            self.incomplete(tr("A sweep near {tilts} seems to be missing.", tilts=losses.listed_deg(odd)))
        return odd

    def _stand_in_for_reflectivity(self) -> None:
        filtered = [sweep.elevation_deg for sweep in self.sweeps if names.REFLECTIVITY in sweep.moments]
        for index, sweep in enumerate(self.sweeps):
            unfiltered = sweep.moments.get(names.UNFILTERED_REFLECTIVITY)
            if unfiltered and not _among(sweep.elevation_deg, filtered):
                self.sweeps[index] = replace(sweep, moments={names.REFLECTIVITY: unfiltered, **sweep.moments})
                self.warn(tr("Unfiltered reflectivity stands in for filtered: ground clutter may look like storms."))

    def _warn_of_gaps(self) -> None:
        gapped = [
            sweep.elevation_deg
            for sweep in self.sweeps
            if sweep.is_tilt
            and min(sweep.moments.values(), key=lambda moment: len(moment.azimuth_deg)).rays.missing_deg >= _GAP_DEG
        ]
        if gapped:
            tilts = losses.listed_deg(gapped)
            self.warn(tr("Radials are missing at {tilts}. Those sectors are not observed.", tilts=tilts))


def _in_turn(azimuth_deg: Floats, rows: Integers) -> Integers:
    """The rows as they are, unless they are so out of order that rays would be mistaken for a second turn."""
    scanned = azimuth_deg[rows] % 360
    if (np.abs(turn_deg(scanned[:-1], scanned[1:])) < _JUMP_DEG).all():
        return rows
    order = np.argsort(scanned, kind="stable")
    return rows[order] if Rays.of(scanned[order]).missing_deg + _GAP_DEG < Rays.of(scanned).missing_deg else rows


def _among(elevation_deg: float, others_deg: list[float]) -> bool:
    return any(abs(elevation_deg - other) < names.SAME_TILT_DEG for other in others_deg)


def _between(tilts_deg: list[float], candidates_deg: list[float]) -> list[float]:
    """The candidates that lie between the tilts and are none of them, each once."""
    found: list[float] = []
    for elevation in candidates_deg if tilts_deg else ():
        if tilts_deg[0] < elevation < tilts_deg[-1] and not _among(elevation, tilts_deg + found):
            found.append(elevation)
    return found
