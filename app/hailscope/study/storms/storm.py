"""A made-up storm: where it is, how it lives, and which signatures it has. Heights are above the radar.

Each signature has its own switch, so a near twin is one `dataclasses.replace` away::

    storm = supercell(*to_xy(300, 70), area_km2=140)
    twin = replace(storm, bwer=False)

The core at the storm's level, the updraught, the BWER, the vortices and the summit all stand over ``x_km, y_km``.
"""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

CORE_DBZ = 55.0
TOP_DBZ = 18.0
CORE_AGES = (0.1, 0.9)
"""The part of its life in which a storm has a core."""


@dataclass(frozen=True)
class Storm:
    x_km: float
    y_km: float
    area_km2: float
    """The true area at or above 55 dBZ on the level. With none, the peak is held under 55 dBZ."""
    level_arl_km: float = 7.0
    peak_dbz: float = 65.0
    top_arl_km: float = 14.0
    """Of the 18 dBZ echo; at least 2 km above the level."""
    u_ms: float = 0.0
    v_ms: float = 0.0
    """Motion to the east and north. The forward flank points the same way."""
    flank_km: float = 0.0
    """How far the forward-flank rain and the anvil reach."""
    overhang: bool = False
    """The low-level core lies to one side, leaving a weak echo region and a hook."""
    bwer: bool = False
    """A vault about 5 km wide, from 2.5 km to 1 km under the level."""
    mesocyclone_ms: float = 0.0
    """Rotational velocity of a vortex 5 km wide, up to 1 km over the level. Negative turns anticyclonically."""
    tvs_ms: float = 0.0
    """Likewise for a vortex 1 km wide in the lowest 5 km."""
    divergence_ms: float = 0.0
    """Velocity difference across the summit."""
    spike: bool = False
    """Three-body scattering behind whatever part of the core reaches 58 dBZ."""
    hail: bool = True
    """Whether the core looks like hail to dual polarisation, or like big drops."""
    southern: bool = False
    """Mirrors the shape and the turning. `scan` sets it from the radar's latitude."""
    seed: int = 0
    """Chooses the irregular outline."""
    mature: datetime | None = None
    """When it is as described. With no time it neither moves nor changes."""
    life_min: float | None = None
    """From first echo to last, centred on ``mature``. With none it moves unchanged."""

    def at(self, time: datetime) -> "Storm | None":
        """The storm as it stands at a time, or ``None`` outside its life."""
        if self.mature is None:
            return self
        seconds = (time - self.mature).total_seconds()
        x_km, y_km = self.x_km + self.u_ms * seconds / 1000, self.y_km + self.v_ms * seconds / 1000
        moved = replace(self, x_km=x_km, y_km=y_km, mature=None, life_min=None)
        if self.life_min is None:
            return moved
        age = 0.5 + seconds / 60 / self.life_min
        return _aged(moved, age) if 0 < age < 1 else None


def _aged(storm: Storm, age: float) -> Storm:
    first, last = CORE_AGES
    vigour = math.sin(math.pi * age)
    if first < age < last:
        core = math.sin(math.pi * (age - first) / (last - first))
        peak_dbz = min(storm.peak_dbz, CORE_DBZ + 1 + (storm.peak_dbz - CORE_DBZ - 1) * core)
    else:
        core, peak_dbz = 0.0, min(storm.peak_dbz, 30 + (CORE_DBZ - 31) * min(age, 1 - age) / first)
    lowest_top = storm.level_arl_km + 2
    return replace(
        storm,
        area_km2=storm.area_km2 * core**2,
        peak_dbz=peak_dbz,
        top_arl_km=lowest_top + (storm.top_arl_km - lowest_top) * vigour,
        flank_km=storm.flank_km * vigour,
        overhang=storm.overhang and core > 0.3,
        bwer=storm.bwer and core > 0.7,
        mesocyclone_ms=storm.mesocyclone_ms * core,
        tvs_ms=storm.tvs_ms * core**4,
        divergence_ms=storm.divergence_ms * vigour**2,
    )


def supercell(x_km: float, y_km: float, **changes: Any) -> Storm:
    """Severe by the area rule, with every signature but a TVS (``tvs_ms=45`` adds one)."""
    storm = Storm(x_km, y_km, 160.0, peak_dbz=68.0, top_arl_km=15.0, u_ms=12.0, v_ms=2.0, flank_km=30.0)
    marked = replace(storm, overhang=True, bwer=True, mesocyclone_ms=25.0, divergence_ms=60.0, spike=True)
    return replace(marked, **changes)


def pulse_storm(x_km: float, y_km: float, **changes: Any) -> Storm:
    """Upright, slow and just severe, with summit divergence and a spike but no rotation."""
    storm = Storm(x_km, y_km, 125.0, u_ms=3.0, v_ms=1.0, flank_km=10.0, divergence_ms=48.0, spike=True)
    return replace(storm, **changes)


def heavy_rain(x_km: float, y_km: float, **changes: Any) -> Storm:
    """A tall, narrow core in wide rain: POSH reaches 50 while the area stays small."""
    storm = Storm(x_km, y_km, 35.0, peak_dbz=61.0, top_arl_km=15.5, u_ms=5.0, v_ms=4.0, flank_km=24.0)
    return replace(replace(storm, divergence_ms=20.0, hail=False), **changes)
