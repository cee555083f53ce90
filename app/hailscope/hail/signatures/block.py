"""The reflectivity around one cell on every tilt, on a grid that moves with the storm."""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.cells.cell import Cell
from hailscope.hail.signatures.gates import sampled
from hailscope.radar.geometry import beam_height_arl_km, slant_range_km, to_polar
from hailscope.radar.volume import REFLECTIVITY, Volume

STEP_KM = 0.5
REACH_KM = 20.0
FAINT_DBZ = 0.0


@dataclass(frozen=True, eq=False)
class Block:
    """A square around one cell on every tilt, lowest first. The last two axes are north and east."""

    elevations_deg: tuple[float, ...]
    x_km: Floats
    y_km: Floats
    heights_arl_km: Floats
    dbz: Floats
    """Smoothed over about a kilometre. Clear air counts as 0 dBZ, and unobserved air is NaN."""
    elapsed_s: Floats
    """From the lowest tilt's scan to each tilt's."""
    motion_ms: tuple[float, float] | None

    def points_km(self, where: Mask, tilt: int) -> tuple[Floats, Floats]:
        """Where some points of the square lie on a tilt's own picture."""
        east, north = np.multiply(self.motion_ms or (0, 0), self.elapsed_s[tilt] / 1000)
        return self.x_km[where] + east, self.y_km[where] + north


def block_around(cell: Cell, volume: Volume, motion_ms: tuple[float, float] | None) -> Block:
    """The square travels with the storm: a fast one moves kilometres during a scan, and would seem to lean."""
    from scipy import ndimage

    sweeps = [sweep for sweep in volume.tilts() if sweep.elevation_deg < 60]
    offsets = np.arange(-REACH_KM, REACH_KM + STEP_KM / 2, STEP_KM)
    x, y = np.meshgrid(cell.x_km + offsets, cell.y_km + offsets)
    elapsed = np.array([(sweep.time - sweeps[0].time).total_seconds() for sweep in sweeps])
    drift = np.outer(elapsed / 1000, motion_ms or (0, 0))
    heights, dbz = np.empty((2, len(sweeps), *x.shape), np.float32)
    for tilt, (sweep, (east, north)) in enumerate(zip(sweeps, drift, strict=True)):
        azimuth, ground = to_polar(x + east, y + north)
        slant = slant_range_km(ground, sweep.elevation_deg)
        heights[tilt] = beam_height_arl_km(slant, sweep.elevation_deg)
        dbz[tilt] = np.maximum(sampled(sweep.moments[REFLECTIVITY], azimuth, slant), FAINT_DBZ)
    known = ~np.isnan(dbz)
    total, count = (ndimage.uniform_filter(each, (1, 3, 3)) for each in (np.nan_to_num(dbz), known.astype(np.float32)))
    smooth = np.where(known, total / np.maximum(count, 0.1), np.nan)
    return Block(tuple(sweep.elevation_deg for sweep in sweeps), x, y, heights, smooth, elapsed, motion_ms)
