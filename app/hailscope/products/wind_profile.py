"""A rough wind profile from velocities that are still folded: the first guess that dealiasing needs.

In each layer a uniform wind scores the mean of cos(π·(measured − predicted)/Nyquist), which folding does not change.
Echo on one side of the radar fits many winds equally, so the profile is the best-scoring path through the layers that
starts from a light wind and changes little with height.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import Moment

LAYER_KM = 0.5
LAYERS = 32
SAMPLES_A_LAYER = 200
WINDS_MS = np.arange(-66.0, 67.0, 3.0, dtype=np.float32)
CHANGE_COST = 1 / 600
"""Score lost per (m/s)² of change between layers: 10 m/s costs a sixth of one layer's perfect fit."""
SPEED_COST = 1 / 40000
"""Score lost per (m/s)² in every layer, which settles ties in favour of the lighter wind."""


@dataclass(frozen=True, eq=False)
class WindProfile:
    u_ms: Floats
    v_ms: Floats

    def radial_ms(self, azimuth_deg: Floats, range_km: Floats, elevation_deg: float) -> Floats:
        """The wind's component along the beam, rays by gates."""
        layer = beam_height_arl_km(range_km, elevation_deg) / LAYER_KM - 0.5
        u, v = (np.interp(layer, np.arange(LAYERS), wind).astype(np.float32) for wind in (self.u_ms, self.v_ms))
        east, north = beam_direction(azimuth_deg, elevation_deg)
        return east[:, None] * u + north[:, None] * v


def beam_direction(azimuth_deg: Floats, elevation_deg: float | Floats) -> tuple[Floats, Floats]:
    """The east and north parts of a unit vector along each ray."""
    azimuth, level = np.radians(azimuth_deg), np.cos(np.radians(elevation_deg))
    return (np.sin(azimuth) * level).astype(np.float32), (np.cos(azimuth) * level).astype(np.float32)


def wind_profile(sweeps: Sequence[tuple[Moment, float]]) -> WindProfile:
    """From the velocity moments of PPI sweeps, each with its Nyquist velocity."""
    layer, east, north, measured, per_ms = map(np.concatenate, zip(*(_samples(*s) for s in sweeps), strict=True))
    speed = WINDS_MS[:, None] ** 2 + WINDS_MS**2
    change = CHANGE_COST * (WINDS_MS[:, None] - WINDS_MS) ** 2
    totals, reached = [], -CHANGE_COST / 4 * speed
    for number in range(LAYERS):
        at = np.flatnonzero(layer == number)
        at = at[:: len(at) // SAMPLES_A_LAYER + 1]
        by_u = np.exp(1j * per_ms[at] * (measured[at] - WINDS_MS[:, None] * east[at]))
        by_v = np.exp(-1j * per_ms[at] * WINDS_MS[:, None] * north[at])
        fit = np.einsum("us,vs->uv", by_u, by_v).real / max(len(at), SAMPLES_A_LAYER / 4)
        totals.append(reached + fit - SPEED_COST * speed)
        reached = (totals[-1][None] - change[:, :, None]).max(axis=1)
        reached = (reached[:, None] - change[None]).max(axis=2)
    path, onward = [], np.zeros_like(speed)
    for total in reversed(totals):
        u, v = np.unravel_index(np.argmax(total - onward), total.shape)
        path.append((WINDS_MS[u], WINDS_MS[v]))
        onward = change[u][:, None] + change[v]
    return WindProfile(*np.array(path[::-1]).T)


def _samples(moment: Moment, nyquist_ms: float) -> tuple[Floats, ...]:
    rays, gates = slice(None, None, len(moment.azimuth_deg) // 120 + 1), slice(None, None, moment.gate_count // 200 + 1)
    values = moment.coding.values[moment.codes[rays, gates]]
    # Ground clutter stands still, whatever the wind.
    ray, gate = np.nonzero(np.abs(values) > 1)
    elevation = moment.elevation_deg[rays][ray]
    height = beam_height_arl_km(moment.range_km[gates][gate], elevation)
    east, north = beam_direction(moment.azimuth_deg[rays][ray], elevation)
    return (
        np.maximum(height, 0) // LAYER_KM,
        east,
        north,
        values[ray, gate],
        np.full(len(ray), np.pi / nyquist_ms, "f4"),
    )
