"""Many polylines in two arrays, so that a continent's worth is cut and projected without a loop."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Mask

_LONGEST_STEP_DEG = 0.2


@dataclass(frozen=True, eq=False)
class Lines:
    points: Floats
    """Rows of longitude and latitude, or of x and y."""
    first: Mask
    """Whether a point begins a line. Every line has at least two."""

    def __len__(self) -> int:
        return len(self.points)

    def keeping(self, steps: Mask) -> "Lines":
        """Only some steps, each named by the point that it arrives at."""
        arrives = steps & ~self.first
        used = arrives | np.roll(arrives, -1)
        return Lines(self.points[used], ~arrives[used])

    def shapes(self) -> Any:
        """As an array of shapely line strings."""
        import shapely

        return shapely.linestrings(self.points, indices=np.cumsum(self.first) - 1) if len(self) else np.empty(0, object)


NO_LINES = Lines(np.empty((0, 2)), np.empty(0, bool))


def lines_of(shapes: Any) -> Lines:
    """The lines and the polygons' outlines among shapely geometries."""
    import shapely

    parts = shapely.get_parts(shapes)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    strings = np.concatenate([parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts)])
    points, owners = shapely.get_coordinates(strings, return_index=True)
    return Lines(points, np.diff(owners, prepend=-1) != 0)


def joined(parts: Iterable[Lines]) -> Lines:
    every = [NO_LINES, *parts]
    return Lines(np.concatenate([part.points for part in every]), np.concatenate([part.first for part in every]))


def without_repeats(levels: Iterable[Lines]) -> Iterator[Lines]:
    """Each level less the steps that it or an earlier one already has: neighbours share their boundary."""
    seen = np.empty(0, np.uint64)
    for lines in levels:
        east, north = np.round((lines.points + 360) * 1e5).astype(np.uint64).T
        ends = east << np.uint64(32) | north
        before = np.roll(ends, 1)
        # A 64-bit hash of the two ends, whichever way the step runs.
        keys = np.minimum(ends, before) * np.uint64(0x9E3779B97F4A7C15) + np.maximum(ends, before)
        steps = np.flatnonzero(~lines.first)
        seen, firsts = np.unique(np.concatenate([earlier := seen, keys[steps]]), return_index=True)
        fresh = np.zeros(len(lines), bool)
        fresh[steps[firsts[firsts >= len(earlier)] - len(earlier)]] = True
        yield lines.keeping(fresh)


def in_short_steps(lines: Lines) -> Lines:
    """Lines in degrees with points put in, since a parallel curves once projected. Steps take the short way round."""
    moves = lines.points - np.roll(lines.points, 1, axis=0)
    moves[:, 0] = (moves[:, 0] + 180) % 360 - 180
    counts = np.where(lines.first, 1, np.ceil(np.abs(moves).max(1) / _LONGEST_STEP_DEG).clip(1)).astype(int)
    source = np.repeat(np.arange(len(lines)), counts)
    to_go = (np.cumsum(counts)[source] - 1 - np.arange(len(source))) / counts[source]
    return Lines(lines.points[source] - moves[source] * to_go[:, None], lines.first[source])
