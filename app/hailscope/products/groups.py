"""Runs of indices, and connected groups of linked things.

SciPy finds such groups too, but importing it takes longer than a volume's analysis.
"""

import numpy as np

from hailscope.base.arrays import Integers


def connected_groups(count: int, one: Integers, other: Integers) -> Integers:
    """The group of each of ``count`` things, where ``one[i]`` is linked to ``other[i]``.

    Groups are numbered from 0 in the order of their first members.
    """
    root = np.arange(count)
    while (apart := root[one] != root[other]).any():
        one, other = root[one[apart]], root[other[apart]]
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(further := root[root], root):
            root = further
    return (np.cumsum(root == np.arange(count)) - 1)[root]


def expand(starts: Integers, lengths: Integers) -> Integers:
    """Every index of every run, one run after another."""
    return np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
