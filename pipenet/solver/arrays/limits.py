"""The links that have a limit, and the states that they can be in.

A link is free (its loss sets its flow), holding (it throttles to keep a head), or pinned (its flow is at
a limit). Pumps, check valves, regulators, emitters and tanks all come down to these states.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipenet.solver.arrays.links import Links

FREE, HOLDING, AT_MIN, AT_MAX, FORCED, STALLED = range(6)
Codes = NDArray[np.int8]


class Limits:
    """The links that have any limit, gathered. Made anew whenever a limit changes."""

    def __init__(self, links: Links) -> None:
        limited = np.isfinite(links.min_flow) | np.isfinite(links.max_flow) | links.closed
        self.links, self.index = links, np.flatnonzero(limited)
        self.closed = links.closed.copy()
        index, closed = self.index, links.closed[self.index]
        self.start, self.end = links.start[index], links.end[index]
        self.least = np.where(closed, 0.0, links.min_flow[index])
        self.most = np.where(closed, 0.0, links.max_flow[index])
        self.typical = links.typical_flow[index]
        self.vents = links.vents[index]
        self.stall = links.stall_flow[index]
        self.held_head, self.holds_outlet = links.held_head[index], links.holds_outlet[index]
        self.has_mouth = links.has_mouth[index]
        self.breakers = np.flatnonzero((links.active_below > 0) & ~links.closed)
        self.active_below = links.active_below[self.breakers]
        self.can_stall = bool(np.isfinite(self.stall).any())
        self.forced = self.least == self.most
        self.allows = np.ones((STALLED + 1, len(index)), bool)
        """Which states each link can be in."""
        self.allows[HOLDING : AT_MAX + 1] = np.isfinite([self.held_head, self.least, self.most])
        self.table = (
            *(index, self.start, self.end, self.least, self.most, self.typical),
            *(self.held_head, self.holds_outlet, self.has_mouth, self.vents),
        )

    @cached_property
    def lists(self) -> list[Any]:
        return [column.tolist() for column in self.table]

    def for_every_link(self, states: Codes) -> Codes:
        """From the states of the links that have limits. All others are free."""
        everywhere = np.zeros(self.links.count, np.int8)
        everywhere[self.index] = states
        return everywhere
