"""SCIT's first step: runs of strong echo along each ray, at each threshold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.cells.grid import Grid, code_of, dbz_of
from hailscope.cells.median import median_filtered
from hailscope.cells.settings import ScitSettings
from hailscope.products.groups import expand

MASS_DENSITY = 0.053 * (10 ** (np.minimum(dbz_of(np.arange(256)), 80) / 10) / 486) ** (1 / 1.37)
"""By code: the rain rate of Z = 486·R^1.37, scaled."""


@dataclass(frozen=True, eq=False)
class Segments:
    """All the segments of one tilt at one threshold, by ray and then by range. Each array has one item a segment."""

    threshold_dbz: float
    ray: Integers
    first_bin: Integers
    last_bin: Integers
    mass: Floats
    """Σ w·r."""
    moment: Floats
    """Σ w·r²."""
    max_dbz: Floats


def find_segments(grid: Grid, thresholds_dbz: Sequence[float], settings: ScitSettings) -> Iterator[Segments]:
    """Segments at each rising threshold that has any. Each is sought only inside the segments of the one before."""
    filtered = median_filtered(grid, settings) if settings.median_filter else grid.codes
    # Rays are laid end to end, with an empty bin between so that no run passes from one to the next.
    field, raw = (np.pad(codes, ((0, 0), (0, 1))).ravel() for codes in (filtered, grid.codes))
    stride = grid.codes.shape[1] + 1
    searched: Integers = np.flatnonzero(field >= code_of(thresholds_dbz[0] - settings.dropout_db))
    for threshold in thresholds_dbz:
        starts, lengths = _runs(field, searched, threshold, settings)
        if not starts.size:
            return
        searched, offsets = expand(starts, lengths), np.cumsum(lengths) - lengths
        slant = searched % stride + 0.5
        mass = MASS_DENSITY[field[searched]] * slant
        ray, first = np.divmod(starts, stride)
        sums = np.add.reduceat(mass, offsets), np.add.reduceat(mass * slant, offsets)
        means = _running_means(raw[searched], np.repeat(starts, lengths), settings.averaging_bins)
        strongest = np.maximum(dbz_of(np.maximum.reduceat(means, offsets)), 0)
        yield Segments(threshold, ray, first, first + lengths - 1, *sums, strongest)


def _runs(field: Integers, searched: Integers, threshold: float, settings: ScitSettings) -> tuple[Integers, Integers]:
    """The start and length of each accepted run among the searched places."""
    tolerated = searched[field[searched] >= code_of(threshold - settings.dropout_db)]
    rank = np.flatnonzero(field[tolerated] >= code_of(threshold))
    strong = tolerated[rank]
    if not strong.size:
        return strong, strong
    # Two strong bins share a run when every bin between them is a dropout, and those are few enough.
    apart = np.diff(strong)
    broken = (apart > settings.dropout_count + 1) | (apart != np.diff(rank))
    starts = strong[np.append(True, broken)]
    lengths = strong[np.append(broken, True)] - starts + 1
    long_enough = lengths >= int(settings.segment_length_km + 0.5)
    return starts[long_enough], lengths[long_enough]


def _running_means(codes: Integers, segment: Integers, window: int) -> Floats:
    """Whole-code running means that skip missing bins and stop at each segment's ends."""
    total, count = codes.astype(np.int32), (codes > 0).astype(np.int32)
    for shift in range(1, window // 2 + 1):
        same = segment[shift:] == segment[:-shift]
        neighbours = [(slice(None, -shift), codes[shift:] * same)]
        if shift <= (window - 1) // 2:
            neighbours.append((slice(shift, None), codes[:-shift] * same))
        for place, neighbour in neighbours:
            total[place] += neighbour
            count[place] += neighbour > 0
    return np.floor(total / np.maximum(count, 1) + 0.5)
