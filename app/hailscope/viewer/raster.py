"""A polar field as screen pixels: a cached pixel-to-bin index and a colour table."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.products.field import PolarField
from hailscope.radar.coding import Coding, Gate
from hailscope.viewer.palettes import Colour, Palette

GROUND: Colour = (8, 10, 14)
"""Air that was scanned and shows nothing. Unobserved air is left transparent, for the hatching beneath."""

_AZIMUTH_STEPS = 36000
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
    azimuth, ground = _pixel_steps(viewport)
    step_azimuths, step_ranges = _step_centres()
    starts = field.rows_at(step_azimuths) * field.codes.shape[1]
    columns = field.columns_at(step_ranges)
    columns[columns < 0] = -field.codes.size
    columns[-1] = -field.codes.size
    bins = starts.take(azimuth, mode="wrap")
    bins += columns.take(ground, mode="clip")
    codes = field.codes.take(bins, mode="clip")
    pixels = colour_table(field.coding, palette, hide_below).take(codes)
    pixels[bins < 0] = 0
    if smooth:
        echo = (pixels != 0) & (pixels != _argb(GROUND)) & (field.coding.states == Gate.VALUE).take(codes)
        values = _blended(field, step_azimuths.take(azimuth[echo], mode="wrap"), step_ranges[ground[echo]])
        floor = palette.bounds[0] if hide_below is None else max(palette.bounds[0], hide_below)
        pixels[echo] = _pixels(palette).take(palette.steps_of(np.maximum(values, floor)))
    if field.lower_bound is not None:
        # Dots mark the values that are only lower bounds, such as an echo top under the cone of silence.
        dots = pixels[::3, ::3]
        doubtful = field.lower_bound.take(bins[::3, ::3], mode="clip") & (dots != 0)
        dots[doubtful] = np.where(dots[doubtful] == _argb(GROUND), _argb((58, 66, 80)), _argb(GROUND))
    return pixels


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


@lru_cache(maxsize=2)
def _pixel_steps(viewport: Viewport) -> tuple[Integers, Integers]:
    """Each pixel's azimuth and ground range in fine steps. They depend on the view alone, so fields share them."""
    x, y = viewport.to_km(*(np.arange(size, dtype=np.float32) + 0.5 for size in (viewport.width, viewport.height)))
    x, y = x.astype(np.float32), y.astype(np.float32)[:, None]
    azimuth = np.arctan2(-x, -y)
    azimuth += np.float32(np.pi)
    azimuth *= np.float32(_AZIMUTH_STEPS / (2 * np.pi))
    ground = np.sqrt((x * _STEPS_A_KM) ** 2 + (y * _STEPS_A_KM) ** 2)
    return azimuth.astype(np.intp), ground.astype(np.intp)


@lru_cache(maxsize=1)
def _step_centres() -> tuple[Floats, Floats]:
    azimuths = (np.arange(_AZIMUTH_STEPS) + 0.5) * 360 / _AZIMUTH_STEPS
    return azimuths, (np.arange(_FARTHEST_KM * _STEPS_A_KM) + 0.5) / _STEPS_A_KM


def _pixels(palette: Palette) -> Integers:
    """The palette's colours, then the ground, so that step −1 is the ground."""
    return np.array([_argb(colour) for colour in (*palette.colours, GROUND)], np.uint32)


def _argb(colour: Colour) -> int:
    return 0xFF000000 | colour[0] << 16 | colour[1] << 8 | colour[2]
