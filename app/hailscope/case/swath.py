"""The hail swath: the largest MESH at each place over a case, with storms carried along their tracks in between."""

import threading
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from functools import lru_cache

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.errors import HailscopeError
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.timeline import Entry, Timeline
from hailscope.hail.grid import hail_grid
from hailscope.products.field import PolarField
from hailscope.products.stack import AZIMUTH_EDGES_DEG, BIN_KM
from hailscope.radar.coding import Coding, Gate
from hailscope.radar.geometry import to_polar, to_xy

LEAST_MM = 5.0
SQUARE_KM = 0.5
"""Storms are moved on a square grid, where a shift leaves no holes."""
CARRIED_WITHIN_KM = 20.0
"""Hail further than this from any tracked cell stays where it was seen."""
TRUSTED_FIXES = 4
LONGEST_STEP = timedelta(minutes=20)
"""Across a longer gap hail may have been missed anywhere."""

_STEP_MM = 0.1
_UNOBSERVED = 1
_CODING = Coding.linear(_STEP_MM, 0.0, size=4096, empty=(0,), unobserved=(_UNOBSERVED,))

Move = tuple[float, float, float, float, float, float]
"""A cell's x and y in one volume and in the next, and how far its fitted motion takes it east and north, all in km."""


@dataclass(frozen=True, eq=False)
class _Spots:
    """Squares, each named once by its flat index, and their size codes."""

    squares: Integers
    codes: Integers


@dataclass(eq=False)
class _Share:
    """All that is kept of one volume. Its masks are compressed, being mostly rings."""

    reach_km: float
    spots: _Spots
    observed: bytes
    doubtful: bytes
    trails: dict[tuple[int, tuple[Move, ...]], _Spots] = field(default_factory=dict)
    """The way here from the volume before, under that volume's edition and the moves. There is at most one."""


class Swath:
    """Keeps what each volume adds, so that a step reads one volume at most. Any thread may call it."""

    def __init__(self) -> None:
        self._shares: dict[int, _Share] = {}
        self._conditions: Conditions | None = None
        self._lock = threading.Lock()

    def through(self, case: Case, timeline: Timeline, entry: Entry) -> PolarField:
        """In mm, by Witt's fit, from the start of the timeline to this entry.

        Entries not yet analysed have no tracks, so their storms are not joined up until they are.
        """
        entries = [*(each for each in timeline.entries if each.time < entry.time), entry]
        with self._lock:
            conditions = case.conditions
            listed = {each.edition for each in timeline.entries} if conditions is self._conditions else set()
            self._shares = {edition: share for edition, share in self._shares.items() if edition in listed}
            self._conditions = conditions
            # The shown volume's refusal is the pane's excuse. An earlier one only leaves a gap.
            reach_km = self._share(case, conditions, entry).reach_km
            shares = []
            for each in entries:
                with suppress(HailscopeError):
                    shares.append((each, self._share(case, conditions, each, reach_km)))
            return _joined(shares, reach_km, whole=len(shares) == len(entries))

    def _share(self, case: Case, conditions: Conditions, entry: Entry, reach_km: float | None = None) -> _Share:
        share = self._shares.get(entry.edition)
        if share is None or reach_km not in (None, share.reach_km):
            volume = case.volume(entry.source)
            settings = conditions.settings_for(volume).hail
            mesh = hail_grid(volume, conditions.levels_for(volume.site, volume.time), settings).mesh()
            share = self._shares[entry.edition] = _share_of(mesh, _grid(reach_km or settings.max_range_km))
        return share


@dataclass(frozen=True, eq=False)
class _Grid:
    """The polar bins that are shown, the squares that are worked on, and the way between them."""

    reach_km: float
    range_edges_km: Floats
    centres_km: Floats
    """Of the squares, along either axis."""
    square_of_bin: Integers
    bin_of_square: Integers
    """−1 in the corners."""

    def places_km(self, squares: Integers) -> tuple[Floats, Floats]:
        rows, columns = np.divmod(squares, len(self.centres_km))
        return self.centres_km[columns], self.centres_km[rows]

    def blank(self) -> Integers:
        return np.zeros(len(self.centres_km) ** 2, np.uint16)


@lru_cache(maxsize=1)
def _grid(reach_km: float) -> _Grid:
    edges = np.arange(round(reach_km / BIN_KM) + 1) * BIN_KM
    half = int(np.ceil(edges[-1] / SQUARE_KM))
    centres = (np.arange(-half, half) + 0.5) * SQUARE_KM
    empty = np.zeros((len(AZIMUTH_EDGES_DEG) - 1, len(edges) - 1), np.uint8)
    bins = PolarField(AZIMUTH_EDGES_DEG, edges, empty, _CODING)
    x, y = to_xy(bins.azimuth_deg[:, None], bins.range_km)
    azimuth, ground = to_polar(*np.meshgrid(centres, centres))
    columns = bins.columns_at(ground)
    bin_of_square = np.where(columns < 0, -1, bins.rows_at(azimuth) * empty.shape[1] + columns)
    return _Grid(reach_km, edges, centres, _square_at(x, y, half), bin_of_square.astype(np.int32).ravel())


def _square_at(x_km: Floats, y_km: Floats, half: int) -> Integers:
    """A place off the grid is given an edge square."""
    column, row = (np.clip(np.floor(km / SQUARE_KM) + half, 0, 2 * half - 1).astype(np.int32) for km in (x_km, y_km))
    return row * 2 * half + column


def _share_of(mesh: PolarField, grid: _Grid) -> _Share:
    columns = mesh.columns_at(grid.range_edges_km[:-1] + BIN_KM / 2)
    codes = mesh.codes.take(columns, 1)
    observed = (mesh.coding.states != Gate.UNOBSERVED).take(codes) & (columns >= 0)
    doubtful = ~observed if mesh.lower_bound is None else ~observed | mesh.lower_bound.take(columns, 1)
    sizes_mm = mesh.coding.values
    table = np.where(sizes_mm >= LEAST_MM, np.minimum(np.rint(sizes_mm / _STEP_MM), len(_CODING.values) - 1), 0)
    sizes = table.astype(np.uint16).take(codes) * observed
    # Far out a bin covers several squares, and near the radar a square holds several bins.
    squares = np.append(sizes, np.uint16(0)).take(grid.bin_of_square)
    np.maximum.at(squares, grid.square_of_bin[sizes > 0], sizes[sizes > 0])
    return _Share(grid.reach_km, _spots(squares), _packed(observed), _packed(doubtful))


def _joined(shares: list[tuple[Entry, _Share]], reach_km: float, *, whole: bool) -> PolarField:
    grid = _grid(reach_km)
    largest = grid.blank()
    observed, doubtful = (np.zeros(-(-grid.square_of_bin.size // 8), np.uint8) for _ in range(2))
    for index, (entry, share) in enumerate(shares):
        observed |= np.frombuffer(zlib.decompress(share.observed), np.uint8)
        doubtful |= np.frombuffer(zlib.decompress(share.doubtful), np.uint8)
        spots = share.spots
        if index:
            last_entry, last = shares[index - 1]
            whole &= entry.time - last_entry.time <= LONGEST_STEP
            key = (last_entry.edition, _moves(last_entry, entry))
            if key not in share.trails:
                share.trails = {key: _trail(last.spots, share.spots, key[1], grid)}
            spots = share.trails[key]
        largest[spots.squares] = np.maximum(largest[spots.squares], spots.codes)
    codes = largest.take(grid.square_of_bin)
    seen, unsure = (
        np.unpackbits(bits, count=codes.size).view(bool).reshape(codes.shape) for bits in (observed, doubtful)
    )
    codes[~seen & (codes == 0)] = _UNOBSERVED
    return PolarField(AZIMUTH_EDGES_DEG, grid.range_edges_km, codes, _CODING, lower_bound=unsure | (not whole))


def _moves(before: Entry, after: Entry) -> tuple[Move, ...]:
    """Fitted motions, as a centroid can jump. A young track may be a false match, so it takes the median motion."""
    every = (report.track for report in after.analysis.cells) if after.analysis else ()
    tracks = [track for track in every if track.u_ms is not None and track.past[-2].time == before.time]
    if not tracks:
        return ()
    shifts_km = (
        np.array([(track.u_ms, track.v_ms) for track in tracks]) * (after.time - before.time).total_seconds() / 1000
    )
    young = np.array([len(track.past) < TRUSTED_FIXES for track in tracks])
    shifts_km[young] = np.median(shifts_km, axis=0)
    return tuple(
        (*track.past[-2][1:], *track.past[-1][1:], east, north)
        for track, (east, north) in zip(tracks, shifts_km.tolist(), strict=True)
    )


def _trail(before: _Spots, after: _Spots, moves: tuple[Move, ...], grid: _Grid) -> _Spots:
    """The earlier pattern carried half way forward and the later half way back, each part with its nearest cell."""
    if not moves:
        return after
    largest, table = grid.blank(), np.array(moves)
    for spots, cells, way in ((before, table[:, 0:2], 0.5), (after, table[:, 2:4], -0.5)):
        x, y = grid.places_km(spots.squares)
        distances = np.hypot(x[:, None] - cells[:, 0], y[:, None] - cells[:, 1])
        east, north = (way * table[distances.argmin(1), 4:]).T * (distances.min(1) <= CARRIED_WITHIN_KM)
        steps = int(np.ceil(np.hypot(east, north).max(initial=0) / SQUARE_KM))
        for part in np.linspace(0, 1, steps + 1):
            squares = _square_at(x + part * east, y + part * north, len(grid.centres_km) // 2)
            np.maximum.at(largest, squares, spots.codes)
    return _spots(largest)


def _spots(codes: Integers) -> _Spots:
    squares = np.flatnonzero(codes).astype(np.int32)
    return _Spots(squares, codes[squares])


def _packed(mask: Mask) -> bytes:
    return zlib.compress(np.packbits(mask).tobytes(), 1)
