"""The links that have a limit, gathered for one solve."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.links import FALLBACK_FLOW, Links


@struct
class Limits(Struct):
    count: int
    link: Ints
    """The first `count` are those with limits. All others are always free."""
    least: Floats
    most: Floats
    """By link, like all the arrays of the solver. A closed link may carry nothing."""
    total_typical_flow: float
    least_typical_flow: float

    def __init__(self, link_count: int) -> None:
        self.link, self.least, self.most = np.zeros(link_count, np.intp), *np.zeros((2, link_count))

    @kernel
    def gather(self, links: Links) -> None:
        self.count, total, least = 0, 0.0, FALLBACK_FLOW
        for k in range(links.count):
            if has_limit(links, k):
                self.add(links, k)
            total += links.typical_flow[k]
            least = min(least, links.typical_flow[k])
        self.total_typical_flow, self.least_typical_flow = total, least

    @kernel
    def add(self, links: Links, k: int) -> None:
        self.least[k] = 0.0 if links.closed[k] else links.min_flow[k]
        self.most[k] = 0.0 if links.closed[k] else links.max_flow[k]
        self.link[self.count] = k
        self.count += 1


@kernel
def has_limit(links: Links, k: int) -> bool:
    """A pressure breaker counts as one, as it can be active."""
    is_bounded = (links.min_flow[k] > -np.inf) | (links.max_flow[k] < np.inf)
    return is_bounded | links.closed[k] | (links.active_below[k] > 0)
