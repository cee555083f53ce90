"""A picture made ready for one pane. Its pixels, colours and caption are one value, so they change together."""

from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Integers
from hailscope.case.timeline import Entry
from hailscope.products.regions import RegionMap, find_regions
from hailscope.viewer.palettes import Palette, palette_for, stretched_palette
from hailscope.viewer.picture import Picture
from hailscope.viewer.preferences import Preferences
from hailscope.viewer.raster import Viewport, colour_table, render
from hailscope.viewer.state import CursorFilter

_NOT_SMOOTHED = ("velocity", "phase", "hail-class")
"""A blend across a fold, or between classes, would show values that are not there."""


@dataclass(frozen=True, eq=False)
class Frame:
    entry: Entry
    picture: Picture
    viewport: Viewport
    palette: Palette | None = None
    pixels: Integers | None = None
    filtered_at: float | None = None
    """The cursor filter's threshold, while it hides what is weaker."""
    regions: RegionMap | None = None

    @property
    def memory_bytes(self) -> int:
        return self.picture.memory_bytes + (0 if self.pixels is None else self.pixels.nbytes)


def make_frame(
    entry: Entry, picture: Picture, viewport: Viewport, cursor_filter: CursorFilter, preferences: Preferences
) -> Frame:
    """The frame has no regions yet: the first picture of all should not wait for them."""
    data, scale = picture.field or picture.section, picture.product.scale
    if data is None:
        return Frame(entry, picture, viewport)
    if scale is None:
        values = data.coding.values[np.unique(data.codes)]
        known = values[np.isfinite(values)]
        palette = stretched_palette(float(known.min(initial=0)), float(known.max(initial=1)))
    else:
        palette = palette_for(scale, preferences.palette)
    filtered_at = cursor_filter.threshold if cursor_filter.hiding and cursor_filter.scale == scale else None
    cut_off = preferences.cut_off_dbz if preferences.cut_off and scale == "reflectivity" else None
    hide_below = cut_off if filtered_at is None else filtered_at
    if picture.field:
        smooth = preferences.smooth and scale not in _NOT_SMOOTHED
        pixels = render(picture.field, viewport, palette, hide_below=hide_below, smooth=smooth)
    else:
        pixels = colour_table(data.coding, palette, hide_below).take(data.codes)
    return Frame(entry, picture, viewport, palette, pixels, filtered_at)


def regions_of(picture: Picture, cursor_filter: CursorFilter, known: RegionMap | None = None) -> RegionMap | None:
    """At the filter's threshold; or, for reflectivity while the filter is on something else, at the area rule's."""
    scale = picture.product.scale
    if picture.field is None or scale not in (cursor_filter.scale, "reflectivity"):
        return None
    threshold = cursor_filter.threshold if scale == cursor_filter.scale else picture.rule_dbz
    if known and known.field is picture.field and known.threshold == threshold:
        return known
    return find_regions(picture.field, threshold)
