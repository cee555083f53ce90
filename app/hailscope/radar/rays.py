"""Finding rays by angle. Sweeps start anywhere, overlap themselves and have gaps, so an index means nothing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.radar.geometry import turn_deg

GAP_STEPS = 1.75
"""Neighbours further apart than this many usual steps have a missing radial between them."""


@dataclass(frozen=True, eq=False)
class Rays:
    """The rays of one turn of the antenna, in order of angle."""

    rows: Integers
    """Row of each ray in the data."""
    angle_deg: Floats
    """Centres, ascending within 0..360."""
    step_deg: float

    @staticmethod
    def of(scanned_deg: Floats) -> "Rays":
        """From ray centres in scan order. Rays after the first full turn, and repeated angles, are left out."""
        scanned = np.asarray(scanned_deg, float) % 360
        turned = np.abs(np.concatenate([[0.0], np.cumsum(turn_deg(scanned[:-1], scanned[1:]))]))
        steps = np.abs(np.diff(turned))
        step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        angles, rows = np.unique(scanned[turned < 360 - step / 4], return_index=True)
        rows = np.flatnonzero(turned < 360 - step / 4)[rows]
        # No weather radar spaces its rays wider than this; a few scattered rays must not paint the whole circle.
        return Rays(rows, angles, min(step, 3.0))

    @cached_property
    def spacing_deg(self) -> Floats:
        """From each ray to the next clockwise."""
        return np.diff(self.angle_deg, append=self.angle_deg[0] + 360)

    @cached_property
    def gap_after(self) -> Mask:
        return self.spacing_deg > GAP_STEPS * self.step_deg

    @cached_property
    def missing_deg(self) -> float:
        """How much of the circle no ray covers."""
        return float(np.sum(self.spacing_deg[self.gap_after] - self.step_deg))

    def between(self, angle_deg: Floats) -> tuple[Integers, Integers, Floats, Mask]:
        """For each angle: the rows before and after it, the weight of the latter, and whether it was scanned.

        Beside a gap a ray stands alone for half a step; nothing is interpolated across the gap.
        """
        angle = np.asarray(angle_deg, float) % 360
        before = np.searchsorted(self.angle_deg, angle, side="right") - 1
        after = (before + 1) % len(self.rows)
        past, spacing, gap = (angle - self.angle_deg[before]) % 360, self.spacing_deg[before], self.gap_after[before]
        weight = past / spacing
        before, after = np.where(gap & (weight >= 0.5), after, before), np.where(gap & (weight < 0.5), before, after)
        scanned = ~gap | (np.minimum(past, spacing - past) <= self.step_deg / 2)
        return self.rows[before], self.rows[after], weight, scanned

    def nearest(self, angle_deg: Floats) -> Integers:
        """The row that covers each angle, or −1 where none does."""
        before, after, weight, scanned = self.between(angle_deg)
        return np.where(scanned, np.where(weight < 0.5, before, after), -1)
