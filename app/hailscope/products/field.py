"""A picture in plan view. PPIs, CAPPIs and column products share this form, so one tool draws and measures them."""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.radar.coding import Coding, Gate
from hailscope.radar.geometry import ground_range_km, to_polar
from hailscope.radar.volume import Moment


@dataclass(frozen=True, eq=False)
class PolarField:
    """Bins of azimuth (rows) and ground range (columns). Rows close the circle; past the columns is unobserved."""

    azimuth_edges_deg: Floats
    """Ascending, the last 360° after the first."""
    range_edges_km: Floats
    codes: Integers
    coding: Coding
    samples: Floats | None = None
    """The unrounded values at the bin centres, where the field is interpolated and so continuous between them."""
    lower_bound: Mask | None = None
    """Bins whose true value may be higher, because part of their column was not scanned."""

    @property
    def azimuth_deg(self) -> Floats:
        return (self.azimuth_edges_deg[:-1] + self.azimuth_edges_deg[1:]) / 2

    @property
    def range_km(self) -> Floats:
        return (self.range_edges_km[:-1] + self.range_edges_km[1:]) / 2

    def rows_at(self, azimuth_deg: Floats) -> Integers:
        start = self.azimuth_edges_deg[0]
        rows = np.searchsorted(self.azimuth_edges_deg, (azimuth_deg - start) % 360 + start, side="right") - 1
        return np.minimum(rows, len(self.codes) - 1)

    def columns_at(self, ground_km: Floats) -> Integers:
        """−1 outside the field."""
        columns = np.searchsorted(self.range_edges_km, ground_km, side="right") - 1
        return np.where(columns < self.codes.shape[1], columns, -1)

    def bin_at(self, x_km: float, y_km: float) -> tuple[int, int] | None:
        azimuth, ground = to_polar(x_km, y_km)
        column = int(self.columns_at(ground))
        return None if column < 0 else (int(self.rows_at(azimuth)), column)

    def states_at(self, x_km: Floats, y_km: Floats) -> Integers:
        """The `Gate` state at each point."""
        azimuth, ground = to_polar(x_km, y_km)
        columns = self.columns_at(ground)
        return np.where(columns < 0, Gate.UNOBSERVED, self.coding.states[self.codes[self.rows_at(azimuth), columns]])

    def read(self, x_km: float, y_km: float) -> tuple[Gate, float | None]:
        """The state of the bin at a point, and its value if it has one."""
        found = self.bin_at(x_km, y_km)
        return (Gate.UNOBSERVED, None) if found is None else self.coding.read(self.codes[found])

    def is_lower_bound(self, x_km: float, y_km: float) -> bool:
        found = self.bin_at(x_km, y_km)
        return found is not None and self.lower_bound is not None and bool(self.lower_bound[found])


def ppi_field(moment: Moment, elevation_deg: float) -> PolarField:
    """A sweep's true gates projected on the ground. Missing radials become unobserved rows."""
    rays = moment.rays
    gaps = np.flatnonzero(rays.gap_after)
    ends = rays.angle_deg + np.where(rays.gap_after, rays.step_deg, rays.spacing_deg) / 2
    ends = np.insert(ends, gaps + 1, (rays.angle_deg + rays.spacing_deg - rays.step_deg / 2)[gaps])
    codes, coding = moment.codes[rays.rows], moment.coding
    if gaps.size:
        spare = len(coding.values)
        coding = Coding(
            np.append(coding.values, np.float32("nan")), np.append(coding.states, np.uint8(Gate.UNOBSERVED))
        )
        codes = np.insert(codes.astype(np.min_scalar_type(spare)), gaps + 1, spare, axis=0)
    slant_edges = np.maximum(moment.first_gate_km + moment.gate_km * (np.arange(moment.gate_count + 1) - 0.5), 0)
    ground_edges = np.abs(ground_range_km(slant_edges, elevation_deg))
    return PolarField(np.concatenate([ends[-1:] - 360, ends]), ground_edges, codes, coding)
