"""Reads the profile along each link."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.physics.arrays import Floats
from pipenet.solver.transport.contents import Contents


def profiles_of(contents: Contents, link_count: int, stretches: int) -> Floats:
    """A column for each link: the value at its start, the means of equal stretches, and that at its end."""
    values = np.zeros((link_count, stretches + 2))
    _sample(contents, stretches, values.ravel())
    return values.T


@entry
def _sample(contents: Contents, stretches: int, values: Floats) -> None:
    width = stretches + 2
    for link in range(len(values) // width):
        if contents.end[link] > contents.begin[link]:
            # The first parcel is at the end by which the water last left.
            is_backward = contents.is_backward[link]
            first = link * width if is_backward else (link + 1) * width - 1
            _sample_link(contents, link, stretches, values, first, 1 if is_backward else -1)


@kernel
def _sample_link(contents: Contents, link: int, stretches: int, values: Floats, first: int, way: int) -> None:
    parcels, held = contents.parcels, contents.parcels_of(link)
    values[first], values[first + way * (stretches + 1)] = (
        parcels.front[held.begin],
        parcels.back[held.end - 1],
    )
    length = parcels.length(held) / max(stretches, 1)
    i, into = held.begin, 0.0
    for stretch in range(stretches):
        left = length
        while left > 0 and i < held.end:
            taken = min(left, parcels.size[i] - into)
            values[first + way * (stretch + 1)] += taken / length * parcels.at(i, into + taken / 2)
            if taken < left:
                i, into = i + 1, 0.0
            else:
                into += taken
            left -= taken
