"""The flows of one hydraulic step, as periods in each of which they are steady."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.snapshots.snapshot import Snapshot

_MOST_CHANGE, _MOST_PERIODS = 0.005, 64
"""A flow changes by no more than this share from one period to the next, unless that would take more."""
_MINOR = 0.01
"""The change of a flow that is under this share of the largest counts against that share."""
_LONGEST = 3600.0
"""Seconds. A tank's slices and a node's pieces are limited in number, so a period must be in length."""


class Period(NamedTuple):
    end: float
    flows: Floats
    """As `NetworkArrays.moving` gives them."""


def mean_flows(arrays: NetworkArrays, start: Snapshot, arrival: Snapshot) -> Floats:
    """Those that have moved the tanks."""
    if arrival.mean_flows is None:
        return arrays.moving(start.solution.flow, start.solution.demand)
    return arrival.mean_flows


def periods(arrays: NetworkArrays, start: Snapshot, arrival: Snapshot, mean: Floats) -> Iterator[Period]:
    """Flows that change do so steadily about their mean, so that they balance, and carry the right volume."""
    span = arrival.time - start.time
    count, change = ceil(span / _LONGEST), None
    if arrival.mean_flows is not None:
        first, last = (arrays.moving(at.solution.flow, at.solution.demand) for at in (start, arrival))
        size = np.maximum(np.abs(first), np.abs(last))
        size = np.maximum(size, _MINOR * size.max())
        change = (last - first) * _share_that_reverses_none(first, last, mean, size)
        most = np.max(np.abs(change) / size, initial=0.0, where=size > 0)
        count = max(count, min(ceil(most / _MOST_CHANGE), _MOST_PERIODS))
    for number in range(1, count + 1):
        end = arrival.time if number == count else start.time + span * number / count
        yield Period(end, mean if change is None else mean + change * ((number - 0.5) / count - 0.5))


def _share_that_reverses_none(first: Floats, last: Floats, mean: Floats, size: Floats) -> float:
    """A flow that stops part way, as at a check valve, must not seem to turn back."""
    half_change = np.abs(last - first) / 2
    would_turn = (
        (first * last >= 0) & (half_change > np.abs(mean)) & (half_change > _MOST_CHANGE * _MINOR * size)
    )
    return float(np.min(np.abs(mean) / half_change, initial=1.0, where=would_turn))
