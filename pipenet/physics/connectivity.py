"""The connected parts of a graph held as arrays."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Ints


def connected_parts(start: Ints, end: Ints, count: int) -> Ints:
    """For each of `count` nodes, the lowest node that these links join it to.

    Parts hook on to lower ones and paths are halved, a whole array at a time. Unlike SciPy's search, this
    has next to no cost to load or to set up, which is most of the cost on a small network.
    """
    label = np.arange(count)
    while len(start):
        np.minimum.at(label, np.maximum(start, end), np.minimum(start, end))
        while ((above := label.take(label)) != label).any():
            label = above
        start, end = label.take(start), label.take(end)
        apart = start != end
        start, end = start[apart], end[apart]
    return label
