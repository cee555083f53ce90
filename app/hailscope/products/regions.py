"""Connected areas at or above a threshold, measured on the field's own bins and so independent of any display."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.products.field import PolarField
from hailscope.products.groups import connected_groups, expand
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import to_xy


@dataclass(frozen=True)
class Region:
    area_km2: float
    x_km: float
    y_km: float
    lower_bound: bool
    """It touches space that was not observed, so it may be larger."""
    maximum: float


@dataclass(frozen=True, eq=False)
class RegionMap:
    """A field's regions, largest first, and the bins that make them up, in row-major order."""

    field: PolarField
    threshold: float
    regions: tuple[Region, ...]
    rows: Integers
    columns: Integers
    owners: Integers
    """For each bin, its region's index."""
    areas_km2: Floats
    beside_unobserved: Mask

    @cached_property
    def positions_km(self) -> tuple[Floats, Floats]:
        east, north = to_xy(self.field.azimuth_deg, 1.0)
        ground = self.field.range_km[self.columns]
        return east[self.rows] * ground, north[self.rows] * ground

    @cached_property
    def bins(self) -> Integers:
        """Flat indices into the field, ascending."""
        return self.rows * self.field.codes.shape[1] + self.columns

    def index_at(self, x_km: float, y_km: float) -> int | None:
        """The region that holds a point."""
        found = self.field.bin_at(x_km, y_km)
        if found is None:
            return None
        wanted = found[0] * self.field.codes.shape[1] + found[1]
        place = int(np.searchsorted(self.bins, wanted))
        return int(self.owners[place]) if place < len(self.bins) and self.bins[place] == wanted else None

    def distances_km(self, x_km: float, y_km: float) -> Floats:
        """From a point to the nearest bin of each region."""
        x, y = self.positions_km
        nearest = np.full(len(self.regions), np.inf)
        np.minimum.at(nearest, self.owners, (x - x_km) ** 2 + (y - y_km) ** 2)
        return np.sqrt(nearest)

    def outline_km(self, index: int) -> Floats:
        """The edges of a region, holes included, as rows of x1, y1, x2, y2."""
        mine = self.owners == index
        rows, columns = self.rows[mine], self.columns[mine]
        count, width = self.field.codes.shape
        inside = np.zeros((count, width + 1), bool)
        inside[rows, columns] = True
        azimuth, ground = self.field.azimuth_edges_deg, self.field.range_edges_km
        edges = []
        # Each side: the neighbour that it faces, then the corners of the bin that it joins.
        for (down, out), *corners in (
            ((-1, 0), (0, 0), (0, 1)),
            ((1, 0), (1, 0), (1, 1)),
            ((0, -1), (0, 0), (1, 0)),
            ((0, 1), (0, 1), (1, 1)),
        ):
            bare = ~inside[(rows + down) % count, columns + out]
            ends = [to_xy(azimuth[rows[bare] + row], ground[columns[bare] + column]) for row, column in corners]
            edges.append(np.column_stack([*ends[0], *ends[1]]))
        return np.concatenate(edges)


def find_regions(field: PolarField, threshold: float) -> RegionMap:
    """Regions join through 8 neighbours, and across north."""
    if field.samples is None:
        strong = field.coding.values >= np.float32(threshold)
        # Looking every gate up would take most of the time, and codes under the first strong one need no look.
        bins = np.flatnonzero(field.codes >= int(strong.argmax()))
        bins = bins[strong.take(field.codes.take(bins))]
    else:
        bins = np.flatnonzero(field.samples >= np.float32(threshold))
    rows, columns = np.divmod(bins, field.codes.shape[1])
    labels = _labels(rows, columns, *field.codes.shape)
    areas = _bin_areas_km2(field, threshold, rows, columns)
    totals = np.bincount(labels, areas)
    order = np.argsort(-totals, kind="stable")[: np.count_nonzero(np.bincount(labels))]
    rank = np.zeros(len(totals), int)
    rank[order] = np.arange(len(order))
    owners, totals = rank[labels], totals[order]

    east, north = to_xy(field.azimuth_deg, 1.0)
    moments = areas * field.range_km[columns]
    x, y = (np.bincount(owners, moments * axis[rows], len(order)) / np.maximum(totals, 1e-12) for axis in (east, north))
    cut_off = _beside_unobserved(field, rows, columns)
    open_ended = np.bincount(owners, cut_off, len(order)) > 0
    maxima = np.full(len(order), -np.inf, np.float32)
    np.maximum.at(maxima, owners, field.coding.values[field.codes[rows, columns]])
    regions = tuple(map(Region, totals.tolist(), x.tolist(), y.tolist(), open_ended.tolist(), maxima.tolist()))
    return RegionMap(field, threshold, regions, rows, columns, owners, areas, cut_off)


def _labels(rows: Integers, columns: Integers, count: int, width: int) -> Integers:
    """The region of each bin, in a field of this many rows and columns. Runs are joined, as they are far fewer."""
    # A spare column keeps the end of one row from touching the start of the next.
    stride = width + 1
    places = rows * stride + columns
    starts = np.diff(places, prepend=-2) > 1
    first, last = places[starts], places[np.roll(starts, -1)]
    next_row = np.where(rows[starts] == count - 1, (1 - count) * stride, stride)
    low = np.searchsorted(last, first + next_row - 1)
    touching = np.searchsorted(first, last + next_row + 1, side="right") - low
    one, other = np.repeat(np.arange(len(first)), touching), expand(low, touching)
    return connected_groups(len(first), one, other)[np.cumsum(starts) - 1]


def _bin_areas_km2(field: PolarField, threshold: float, rows: Integers, columns: Integers) -> Floats:
    widths = np.ones(len(rows))
    if field.samples is not None:
        # Far out a row is wider than 0.25 km, so an edge bin reaches to where the field crosses the threshold.
        here = field.samples[rows, columns]
        for step in (-1, 1):
            beside = field.samples[(rows + step) % len(field.samples), columns]
            edge = beside < np.float32(threshold)
            widths[edge] += (here[edge] - threshold) / (here[edge] - beside[edge]) - 0.5
    rings = np.diff(field.range_edges_km**2) / 2
    return np.maximum(widths, 0) * np.radians(np.diff(field.azimuth_edges_deg))[rows] * rings[columns]


def _beside_unobserved(field: PolarField, rows: Integers, columns: Integers) -> Mask:
    unknown = field.coding.states >= Gate.FOLDED
    count, width = field.codes.shape
    found = (columns == width - 1) | ((columns == 0) & (field.range_edges_km[0] > 0))
    for down in (-1, 0, 1):
        starts = (rows + down) % count * width
        for out in (-1, 0, 1):
            found |= unknown.take(field.codes.take(starts + np.clip(columns + out, 0, width - 1)))
    return found
