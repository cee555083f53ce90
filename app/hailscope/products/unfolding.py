"""Counting the folds of an aliased velocity field by continuity.

Gates of like velocity form regions, which merge along their longest and clearest borders first. Every round merges
many regions at once (Borůvka's scheme), so that no loop runs over regions. Velocities here are in *turns*: units of
twice the Nyquist velocity. Arrays are rays in order of angle by gates, NaN where there is no value.
"""

from typing import NamedTuple

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask

BINS = 4
"""A region spans at most a quarter of a turn, so that no fold hides inside one."""
CLARITY_STEPS = (64.0, 16.0, 4.0, 1.0, 0.0)
"""Borders merge in these classes, the best first. A gate of border with no jump across it counts 1."""
BRIDGE_GATES = 20
BRIDGE_RAYS = 6
BRIDGE_WEIGHT = 0.2
SMALL_REGION_GATES = 12
SURROUNDINGS = (5, 11)
"""Rays and gates."""


class _Borders(NamedTuple):
    first: Integers
    second: Integers
    weight: Floats
    step: Floats
    """The mean velocity on the first side less that on the second."""


def count_folds(turns: Floats, joined: Mask, expected: Floats) -> Floats:
    """The whole turns to add to each gate.

    ``joined`` says whether each ray adjoins the next. Continuity leaves each separate echo free by whole turns; it is
    put where its mean is nearest to that of ``expected``.
    """
    valid = np.isfinite(turns)
    labels, count = _regions(turns, valid, joined)
    group, folds = _merged(_borders(turns, labels, joined), count)
    region = labels[valid]
    sizes = np.bincount(region, minlength=count)
    shortfall = np.bincount(region, (expected - turns)[valid], count) - folds * sizes
    folds += np.rint(np.bincount(group, shortfall, count) / np.maximum(np.bincount(group, sizes, count), 1))[group]
    return _settled(turns, folds.astype(np.float32)[labels], valid, (sizes > SMALL_REGION_GATES)[labels])


def _regions(turns: Floats, valid: Mask, joined: Mask) -> tuple[Integers, int]:
    """Labels from 1, and one more than the highest."""
    from scipy import ndimage

    bins = np.where(valid, np.clip((turns + 0.5) * BINS, 0, BINS - 1), BINS).astype(np.uint8)
    labels, count = np.zeros(turns.shape, np.int32), 1
    cuts = np.flatnonzero(~joined[:-1]) + 1
    for part, out in zip(np.split(bins, cuts), np.split(labels, cuts), strict=True):
        for number in range(BINS):
            inside = part == number
            found, more = ndimage.label(inside)
            np.add(found, count - 1, out=out, where=inside)
            count += more
    return labels, count


def _borders(turns: Floats, labels: Integers, joined: Mask) -> _Borders:
    """Between each gate and the next that has a value, along the ray and round the circle. Gaps weaken a border."""
    # The first rays come again at the end, to close the circle. A missing radial counts as one empty ray.
    around = np.arange(len(turns) + min(BRIDGE_RAYS, len(turns))) % len(turns)
    ray_places = np.concatenate([[0], np.cumsum(np.where(joined, 1, BRIDGE_RAYS + 1)[around[:-1]])])
    found = []
    for values, names, places, reach in (
        (turns, labels, np.arange(turns.shape[1]), BRIDGE_GATES),
        (turns[around].T, labels[around].T, ray_places, BRIDGE_RAYS),
    ):
        held = names > 0
        name, value = names[held], values[held]
        place = (places + (places[-1] + reach + 1) * np.arange(len(names))[:, None])[held]
        apart = np.diff(place)
        at = np.flatnonzero((name[:-1] != name[1:]) & (apart <= reach))
        weight = np.where(apart[at] == 1, 1.0, BRIDGE_WEIGHT)
        found.append((name[at], name[at + 1], weight, value[at] - value[at + 1]))
    return _Borders(*map(np.concatenate, zip(*found, strict=True)))


def _pooled(borders: _Borders, count: int) -> _Borders:
    """One border for each pair of different regions."""
    first, second, weight, step = (column[borders.first != borders.second] for column in borders)
    pairs = np.minimum(first, second).astype(np.int64) * count + np.maximum(first, second)
    pairs, which = np.unique(pairs, return_inverse=True)
    total = np.bincount(which, weight).astype(float)
    step = np.bincount(which, weight * np.where(first < second, step, -step)) / total
    return _Borders(pairs // count, pairs % count, total, step)


def _merged(borders: _Borders, count: int) -> tuple[Integers, Floats]:
    """The echo that each region ends in, and its folds relative to the rest of that echo."""
    group: Integers = np.arange(count)
    folds = np.zeros(count)
    borders = _pooled(borders, count)
    for least in CLARITY_STEPS:
        while True:
            clarity = borders.weight * (1 - 2 * np.abs(borders.step - np.rint(borders.step))) ** 2
            usable = np.flatnonzero(clarity >= least)
            if not usable.size:
                break
            parent, shift = _best_merges(borders, usable[np.argsort(clarity[usable], kind="stable")], count)
            folds += shift[group]
            group = parent[group]
            first, second, weight, step = borders
            borders = _pooled(
                _Borders(parent[first], parent[second], weight, step + shift[first] - shift[second]), count
            )
    return group, folds


def _best_merges(borders: _Borders, ranked: Integers, count: int) -> tuple[Integers, Floats]:
    """Each region joins its neighbour across the last of the ``ranked`` borders that it has."""
    best = np.full(count, -1)
    for side in (borders.first, borders.second):
        np.maximum.at(best, side[ranked], np.arange(len(ranked)))
    region = np.flatnonzero(best >= 0)
    first, second, _, step = (column[ranked[best[region]]] for column in borders)
    parent, shift = np.arange(count), np.zeros(count)
    parent[region] = np.where(first == region, second, first)
    shift[region] = np.rint(np.where(first == region, -step, step))
    # Of two that chose each other, one stays put.
    roots = region[(parent[parent[region]] == region) & (region < parent[region])]
    parent[roots], shift[roots] = roots, 0
    while (parent[parent] != parent).any():
        shift, parent = shift + shift[parent], parent[parent]
    return parent, shift


def _settled(turns: Floats, folds: Floats, valid: Mask, large: Mask) -> Floats:
    """Chains of noisy gates can wander by whole turns. A small region far from the large ones around it comes back."""
    from scipy import ndimage

    large = large & valid
    small = valid & ~large
    share, total = (
        ndimage.uniform_filter(field, SURROUNDINGS, mode=("wrap", "nearest"))[small]
        for field in (large.astype(np.float32), np.where(large, turns + folds, np.float32(0)))
    )
    astray = np.where(share > 0.1, total / np.maximum(share, 0.1) - (turns + folds)[small], 0)
    folds[small] += np.where(np.abs(astray) > 0.75, np.rint(astray), 0)
    return folds
