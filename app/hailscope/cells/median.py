"""The median filter that the WSR-88D applies before it looks for cells."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hailscope.base.arrays import Integers, Mask
from hailscope.cells.grid import Grid, code_of
from hailscope.cells.settings import ScitSettings


def median_filtered(grid: Grid, settings: ScitSettings) -> Integers:
    """The lower median of the valid codes in a window about 7 km square.

    Results too weak to be even a dropout come back as 0. Counting finds those, so only the rest are sorted.
    """
    weakest = code_of(settings.thresholds_dbz[0] - settings.dropout_db)
    if not (grid.codes >= weakest).any():
        return np.zeros_like(grid.codes)
    # Missing radials become blank rows, so that no window reaches across a gap.
    slots = np.maximum(1, np.rint(grid.spacing_deg / grid.step_deg)).astype(int)
    rows, ray_count, bin_count = np.cumsum(slots) - slots, slots.sum(), grid.codes.shape[1]
    half_bins = settings.filter_kernel_km // 2
    length = 2 * half_bins + 1
    bins = np.arange(bin_count)
    widths = settings.filter_kernel_km / (np.maximum(bins, 3) * np.tan(np.radians(grid.step_deg)))
    half_rays = np.clip(widths, 1, ray_count - 1).astype(int) // 2
    margin = half_rays.max()
    padded = np.zeros((ray_count, bin_count + length - 1), np.uint8)
    padded[rows, half_bins : half_bins + bin_count] = grid.codes
    padded = np.pad(padded, ((margin, margin), (0, 0)), mode="wrap")
    running = [_running_counts(mask, length) for mask in (padded > 0, padded >= weakest)]
    bins_inside = np.minimum(bins + half_bins, bin_count - 1) - np.maximum(bins - half_bins, 0) + 1

    filtered = np.zeros((ray_count, bin_count), np.uint8)
    for half, near, count in zip(*np.unique(half_rays, return_index=True, return_counts=True), strict=True):
        width, top, span = 2 * half + 1, margin - half, slice(near, near + count)
        valid, strong = (total[top + width :, span][:ray_count] - total[top:, span][:ray_count] for total in running)
        enough = valid >= settings.filter_fraction * width * bins_inside[span]
        ray, offset = np.nonzero(enough & (2 * strong > valid))
        if ray.size:
            windows = sliding_window_view(padded, (width, length))[ray + top, offset + near]
            ordered = np.sort(windows.reshape(ray.size, -1).astype(np.int32), axis=1)
            held = valid[ray, offset]
            filtered[ray, offset + near] = ordered[np.arange(ray.size), width * length - held + (held - 1) // 2]
    return filtered[rows]


def _running_counts(mask: Mask, length: int) -> Integers:
    """Row r holds, for each stretch of ``length`` bins, how many are true in all rows before r."""
    bin_count = mask.shape[1] - length + 1
    counts = np.zeros((len(mask) + 1, bin_count), np.int16)
    for shift in range(length):
        counts[1:] += mask[:, shift : shift + bin_count]
    return np.cumsum(counts, axis=0, dtype=np.int16)
