"""A radar volume as every reader delivers it. Each moment of each sweep keeps its own axes and integer codes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.radar.coding import Coding
from hailscope.radar.rays import Rays
from hailscope.radar.site import Site

# Moments go by their ODIM names. A reader may add others under an ODIM name or the file's own.
REFLECTIVITY = "DBZH"
UNFILTERED_REFLECTIVITY = "TH"
VELOCITY = "VRADH"
WIDTH = "WRADH"
ZDR = "ZDR"
CORRELATION = "RHOHV"
PHASE = "PHIDP"
KDP = "KDP"

SAME_TILT_DEG = 0.2
"""Sweeps closer than this in elevation are repeats of one tilt."""
STEEPEST_TILT_DEG = 80.0
"""A steeper sweep points at the zenith, for calibration. It covers no ground, so it is no tilt of the volume."""

Plan = tuple[float | None, ...]
"""The elevation of each sweep of a scan, in the order of their numbers; ``None`` where it is not stated."""


@dataclass(frozen=True, eq=False)
class Moment:
    """One quantity on one sweep: rays in scan order by evenly spaced gates."""

    azimuth_deg: Floats
    """The centre of each ray. There is at least one ray; a missing radial has no row."""
    elevation_deg: Floats
    """The measured elevation of each ray."""
    first_gate_km: float
    """Slant range to the centre of the first gate; not negative."""
    gate_km: float
    gate_count: int
    coding: Coding
    load: Callable[[], Integers] = field(repr=False)
    """Gives the unsigned codes, rays by gates. It is called on first use, so it must not fail."""

    @cached_property
    def codes(self) -> Integers:
        return self.load()

    @cached_property
    def rays(self) -> Rays:
        return Rays.of(self.azimuth_deg)

    @property
    def range_km(self) -> Floats:
        """Slant range to each gate's centre."""
        return self.first_gate_km + self.gate_km * np.arange(self.gate_count)

    def values(self) -> Floats:
        """Physical values, NaN wherever there is none. ``coding.states`` says why."""
        return self.coding.values[self.codes]


@dataclass(frozen=True, eq=False)
class Sweep:
    """One pass of the antenna."""

    elevation_deg: float
    """The median measured elevation."""
    time: datetime
    """Of the first ray, in UTC."""
    moments: Mapping[str, Moment]
    nyquist_ms: float | None = None
    mode: Literal["ppi", "rhi"] = "ppi"
    number: int | None = None
    """Its place in the scan, from 1, where the file tells."""

    @property
    def is_tilt(self) -> bool:
        return self.mode == "ppi" and self.elevation_deg < STEEPEST_TILT_DEG


@dataclass(frozen=True)
class Portion:
    """What a file says apart from the lack of sweeps that other files may supply."""

    warnings: tuple[str, ...]
    sound: bool
    plan: Plan = ()
    ends_early: bool = False
    """Its last sweep is whole, but is not the last of the scan."""


@dataclass(frozen=True, eq=False)
class Volume:
    site: Site
    time: datetime
    """Of the first ray, in UTC."""
    sweeps: tuple[Sweep, ...]
    """Every sweep in scan order, split and repeated cuts included."""
    format: str
    """The layout that was read, as ``nexrad-level2``, ``cinrad-standard`` or ``odim``. CINRAD's begin ``cinrad``."""
    name: str = ""
    """The file or folder that it came from, for messages."""
    complete: bool = True
    """False when sweeps that the radar scanned or meant to, or sectors aloft, are missing. A warning says which."""
    warnings: tuple[str, ...] = ()
    missing_tilts_deg: tuple[float, ...] = ()
    """Cuts known to be lost between those that are here. Nothing is interpolated across them."""
    scan_name: str | None = None
    beam_width_deg: float | None = None
    simulated: bool = False
    buffer_bytes: int = 0
    """Size of the file content that undecoded moments keep alive."""
    portion: Portion | None = field(default=None, repr=False)
    """For joining the files of one volume."""

    def tilts(self, moment: str = REFLECTIVITY) -> tuple[Sweep, ...]:
        """The first PPI sweep that holds the moment at each elevation, lowest first: the input of volume products."""
        return self._tilts.get(moment, ())

    @cached_property
    def _tilts(self) -> dict[str, tuple[Sweep, ...]]:
        by_moment: dict[str, list[Sweep]] = {}
        for sweep in (sweep for sweep in self.sweeps if sweep.is_tilt):
            for chosen in (by_moment.setdefault(name, []) for name in sweep.moments):
                if not any(abs(sweep.elevation_deg - other.elevation_deg) < SAME_TILT_DEG for other in chosen):
                    chosen.append(sweep)
        return {name: tuple(sorted(each, key=lambda sweep: sweep.elevation_deg)) for name, each in by_moment.items()}

    def tilt_pairs(self, tilts: Sequence[Sweep]) -> list[tuple[Sweep, Sweep]]:
        """The neighbouring tilts between which values may be interpolated: those with no lost cut between them."""
        # In a damaged volume, a tilt that lacks this moment has lost it.
        others = [] if self.complete else [sweep.elevation_deg for sweep in self.sweeps if sweep.is_tilt]
        return [
            (below, above)
            for below, above in pairwise(tilts)
            if not any(below.elevation_deg < lost < above.elevation_deg for lost in self.missing_tilts_deg)
            and not any(below.elevation_deg + SAME_TILT_DEG < at < above.elevation_deg - SAME_TILT_DEG for at in others)
        ]

    @property
    def moment_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for sweep in self.sweeps for name in sweep.moments))

    @property
    def memory_bytes(self) -> int:
        """What the volume holds now. It grows as moments are decoded."""
        moments = (moment for sweep in self.sweeps for moment in sweep.moments.values())
        return self.buffer_bytes + sum(moment.codes.nbytes for moment in moments if "codes" in vars(moment))
