"""A polar field as screen pixels: an index from pixel to bin, and a colour table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.base.cores import share_out
from hailscope.products.field import PolarField
from hailscope.radar.coding import Coding, Gate
from hailscope.viewer.palettes import Colour, Palette

GROUND: Colour = (8, 10, 14)
"""Air that was scanned and shows nothing. Unobserved air is left transparent, for the hatching beneath."""

_QUARTER_STEPS = 8192
_BLOCK_PIXELS = 125_000
_STEPS_A_KM = 64
_FARTHEST_KM = 600


@dataclass(frozen=True)
class Viewport:
    x_km: float
    y_km: float
    km_per_pixel: float
    width: int
    height: int

    def to_pixel(self, x_km: Any, y_km: Any) -> tuple[Any, Any]:
        return (
            self.width / 2 + (x_km - self.x_km) / self.km_per_pixel,
            self.height / 2 - (y_km - self.y_km) / self.km_per_pixel,
        )

    def to_km(self, column: Any, row: Any) -> tuple[Any, Any]:
        return (
            self.x_km + (column - self.width / 2) * self.km_per_pixel,
            self.y_km - (row - self.height / 2) * self.km_per_pixel,
        )


def colour_table(coding: Coding, palette: Palette, hide_below: float | None) -> Integers:
    """The ARGB pixel of each code."""
    shown = coding.states == Gate.VALUE
    if hide_below is not None:
        shown &= coding.values >= np.float32(hide_below)
    table = _pixels(palette).take(np.where(shown, palette.steps_of(coding.values), -1))
    table[coding.states == Gate.FOLDED] = _argb(palette.folded)
    table[coding.states == Gate.UNOBSERVED] = 0
    return table


def render(
    field: PolarField, viewport: Viewport, palette: Palette, *, hide_below: float | None = None, smooth: bool = False
) -> Integers:
    """ARGB pixels, top row first. Smoothing blends colours within the echo; which pixels show echo stays the same."""
    index, table, steps = _index_of(field), colour_table(field.coding, palette, hide_below), _steps_of(viewport)
    pixels = np.zeros((viewport.height, viewport.width), np.uint32)

    def fill(box: tuple[slice, slice]) -> None:
        azimuth, ground = steps[:, *box]
        bins = index.row_starts.take(azimuth, mode="clip")
        bins += index.columns.take(ground, mode="clip")
        codes = field.codes.take(bins, mode="clip")
        block = table.take(codes, out=pixels[box], mode="clip")
        if ground.max() >= index.stop_step or (index.first_step and ground.min() < index.first_step):
            block *= (ground >= index.first_step) & (ground < index.stop_step)
        if smooth:
            echo = (block != 0) & (block != _argb(GROUND)) & np.isfinite(field.coding.values.take(codes, mode="clip"))
            step_azimuths, step_ranges = _step_centres()
            values = _blended(field, step_azimuths.take(azimuth[echo], mode="clip"), step_ranges[ground[echo]])
            floor = palette.bounds[0] if hide_below is None else max(palette.bounds[0], hide_below)
            block[echo] = _pixels(palette).take(palette.steps_of(np.maximum(values, floor)))
        if field.lower_bound is not None:
            # Dots mark the values that are only lower bounds, such as an echo top under the cone of silence.
            some = np.s_[-box[0].start % 3 :: 3, -box[1].start % 3 :: 3]
            dots, doubtful = block[some], field.lower_bound.take(bins[some], mode="clip") & (block[some] != 0)
            dots[doubtful] = np.where(dots[doubtful] == _argb(GROUND), _argb((58, 66, 80)), _argb(GROUND))

    share_out(fill, list(_blocks_within(viewport, index.stop_step / _STEPS_A_KM)))
    return pixels


def _bands(viewport: Viewport) -> list[slice]:
    """The rows, in pieces that stay in the processor's cache."""
    height = max(_BLOCK_PIXELS // viewport.width, 1)
    return [slice(top, top + height) for top in range(0, viewport.height, height)]


def _blocks_within(viewport: Viewport, reach_km: float) -> Iterator[tuple[slice, slice]]:
    """Each band, with those of its columns that come this near to the radar."""
    (column, row), reach = viewport.to_pixel(0, 0), reach_km / viewport.km_per_pixel + 1
    for rows in _bands(viewport):
        half = math.sqrt(max(reach**2 - max(rows.start - row, row - rows.stop, 0) ** 2, 0))
        left, right = max(math.floor(column - half), 0), min(math.ceil(column + half), viewport.width)
        if half and left < right:
            yield rows, slice(left, right)


@dataclass(frozen=True)
class _Index:
    """From steps of azimuth and range to a field's bins."""

    row_starts: Integers
    columns: Integers
    first_step: int
    stop_step: int
    """The steps of range that lie within the field."""


@lru_cache(maxsize=4)
def _index_of(field: PolarField) -> _Index:
    width, (step_azimuths, step_ranges) = field.codes.shape[1], _step_centres()
    # Far fewer edges than steps, so the edges are looked up among the steps.
    edges = np.searchsorted(step_ranges[:-1], field.range_edges_km)
    first, stop = int(edges[0]), int(edges[-1])
    columns = np.zeros(max(stop, 1), np.intp)
    columns[first:stop] = np.repeat(np.arange(width), np.maximum(np.diff(edges), 0))[: stop - first]
    return _Index(field.rows_at(step_azimuths) * width, columns, first, stop)


def _blended(field: PolarField, azimuth_deg: Floats, ground_km: Floats) -> Floats:
    """Bilinear among those of the four nearest bins that hold a value."""
    count, width = field.codes.shape
    centres = field.azimuth_deg
    turned = (azimuth_deg - centres[0]) % 360
    row = np.interp(turned, np.append(centres - centres[0], 360), np.arange(count + 1.0))
    column = np.interp(ground_km, field.range_km, np.arange(float(width)))
    total, weights = np.zeros(len(row)), np.full(len(row), 1e-9)
    for down, across in ((0, 1 - row % 1), (1, row % 1)):
        for out, along in ((0, 1 - column % 1), (1, column % 1)):
            bins = (row.astype(int) + down) % count, np.minimum(column.astype(int) + out, width - 1)
            values = field.coding.values.take(field.codes[bins])
            weight = across * along * np.isfinite(values)
            total += weight * np.nan_to_num(values)
            weights += weight
    return total / weights


@lru_cache(maxsize=4)
def _steps_of(viewport: Viewport) -> Integers:
    """Each pixel's step of azimuth, then its step of ground range. They hold for every tilt, height and volume.

    An arctangent for each pixel would take longer than all the rest, so azimuth is stepped evenly in x / (|x| + |y|).
    """
    x, y = viewport.to_km(np.arange(viewport.width) + 0.5, np.arange(viewport.height)[:, None] + 0.5)
    x, y = (x * _STEPS_A_KM).astype(np.float32), (y * _STEPS_A_KM).astype(np.float32)
    across, across_squared, scaled = np.abs(x) + np.float32(1e-6), x * x, x * np.float32(_QUARTER_STEPS)
    # The northern half of the circle takes the first half of the steps, and each runs from west to east.
    middles = np.where(y >= 0, _QUARTER_STEPS, 3 * _QUARTER_STEPS + 1).astype(np.float32)
    steps = np.empty((2, viewport.height, viewport.width), np.uint16)
    last = np.float32(_FARTHEST_KM * _STEPS_A_KM - 1)
    reaches_beyond = across_squared.max() + (y * y).max() > last * last

    def fill(rows: slice) -> None:
        work = across + np.abs(y[rows])
        np.divide(scaled, work, out=work)
        work += middles[rows]
        steps[0, rows] = work
        np.sqrt(np.add(across_squared, y[rows] ** 2, out=work), out=work)
        steps[1, rows] = np.minimum(work, last, out=work) if reaches_beyond else work

    share_out(fill, _bands(viewport))
    return steps


@lru_cache(maxsize=1)
def _step_centres() -> tuple[Floats, Floats]:
    share = np.minimum((np.arange(2 * _QUARTER_STEPS + 1) + 0.5) / _QUARTER_STEPS - 1, 1)
    north = np.degrees(np.arctan2(share, 1 - np.abs(share)))
    return np.append(north, 180 - north), (np.arange(_FARTHEST_KM * _STEPS_A_KM) + 0.5) / _STEPS_A_KM


def _pixels(palette: Palette) -> Integers:
    """The palette's colours, then the ground, so that step −1 is the ground."""
    return np.array([_argb(colour) for colour in (*palette.colours, GROUND)], np.uint32)


def _argb(colour: Colour) -> int:
    return 0xFF000000 | colour[0] << 16 | colour[1] << 8 | colour[2]
