"""Connected groups of linked things. SciPy has this too, but importing it takes longer than a volume's analysis."""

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
