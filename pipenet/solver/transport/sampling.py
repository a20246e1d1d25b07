"""Reads what each link holds: the values at its ends, and how its volume is spread over the values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.transport.contents import Contents

LEVELS = 17


class Spread(NamedTuple):
    """Of each pipe."""

    low: Floats
    high: Floats
    volume: Floats
    """At each of `LEVELS` values in even steps from the one to the other, in a row for each pipe."""


def values_at_ends(contents: Contents, link_count: int) -> Floats:
    """Just inside the start and the end of each link, in two rows; 0 for one that holds nothing."""
    begin, end, parcels = contents.begin[:link_count], contents.end[:link_count], contents.parcels
    holds, ends = np.flatnonzero(end > begin), np.zeros((2, link_count))
    # The first parcel is at the end by which the water last left.
    first, last = parcels.front[begin[holds]], parcels.back[end[holds] - 1]
    ends[:, holds] = np.where(contents.is_backward[holds], [first, last], [last, first])
    return ends


def spread_of(contents: Contents, pipe_of: Ints, pipe_count: int) -> Spread:
    """Several links may be parts of one pipe. A sharp front lies exactly on the first and last levels."""
    spread = Spread(np.full(pipe_count, np.inf), np.full(pipe_count, -np.inf), np.zeros((pipe_count, LEVELS)))
    _find_extremes(contents, pipe_of, spread.low, spread.high)
    _share_out(contents, pipe_of, spread.low, spread.high, spread.volume.ravel())
    is_empty = spread.low > spread.high
    spread.low[is_empty] = spread.high[is_empty] = 0.0
    return spread


@entry
def _find_extremes(contents: Contents, pipe_of: Ints, low: Floats, high: Floats) -> None:
    parcels = contents.parcels
    for link in range(len(pipe_of)):
        pipe = pipe_of[link]
        for i in range(contents.begin[link], contents.end[link]):
            low[pipe] = min(low[pipe], min(parcels.front[i], parcels.back[i]))
            high[pipe] = max(high[pipe], max(parcels.front[i], parcels.back[i]))


@entry
def _share_out(contents: Contents, pipe_of: Ints, low: Floats, high: Floats, volume: Floats) -> None:
    """Each slice of a parcel goes to the two levels beside its value, in the shares that keep its mean."""
    parcels = contents.parcels
    for link in range(len(pipe_of)):
        pipe = pipe_of[link]
        step = (high[pipe] - low[pipe]) / (LEVELS - 1)
        for i in range(contents.begin[link], contents.end[link] if step > 0 else 0):
            slices = int(2 * abs(parcels.back[i] - parcels.front[i]) / step) + 1
            size = parcels.size[i] / slices
            for number in range(slices):
                height = max((parcels.at(i, (number + 0.5) * size) - low[pipe]) / step, 0.0)
                level = min(int(height), LEVELS - 2)
                volume[pipe * LEVELS + level] += size * (level + 1 - height)
                volume[pipe * LEVELS + level + 1] += size * (height - level)
