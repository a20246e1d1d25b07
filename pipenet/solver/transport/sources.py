"""What the nodes supply, and what their boosters add."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.transport.pieces import Pieces

SUPPLY, DOSE, DOSE_RATE, DOSE_TO = range(4)
STRENGTHS = 4
"""Each node has these, side by side."""


@struct
class Sources(Struct):
    strength: Floats
    growth: Floats
    """Per second, along a ramp."""
    time: float
    """From when `strength` held to the start of the sweep."""
    is_dosed: Bools
    least_flow: float
    """A booster rests while no more than this leaves its node."""
    traced: int
    """The node all of whose water counts, or −1."""

    def __init__(self, node_count: int) -> None:
        self.strength, self.growth = np.zeros((2, STRENGTHS * node_count))
        self.is_dosed, self.traced = np.zeros(node_count, bool), -1

    @kernel
    def at(self, node: int, which: int, time: float) -> float:
        i = STRENGTHS * node + which
        return self.strength[i] + self.growth[i] * (self.time + time)

    @kernel
    def doses(self, node: int, flow: float) -> bool:
        return node == self.traced or (self.is_dosed[node] and flow > self.least_flow)

    @kernel
    def added(self, node: int, flow: float, time: float) -> float:
        """To each unit of a flow that leaves, before it is topped up."""
        rate = self.at(node, DOSE_RATE, time)
        return self.at(node, DOSE, time) + (rate / flow if rate else 0.0)

    @kernel
    def least(self, node: int, time: float) -> float:
        return 1.0 if node == self.traced else self.at(node, DOSE_TO, time)

    @kernel
    def dose(self, node: int, flow: float, history: Pieces, begin: int) -> None:
        """Dose the last profile of `history`, which is that of a flow that leaves the node."""
        end, time = history.count, 0.0
        for i in range(begin, end):
            size = history.size[i]
            front = history.front[i] + self.added(node, flow, time)
            back = history.back[i] + self.added(node, flow, time + size)
            least_front, least_back = self.least(node, time), self.least(node, time + size)
            over_front, over_back = front - least_front, back - least_back
            if over_front * over_back < 0:  # the topping up begins or ends inside the piece
                share = over_front / (over_front - over_back)
                turn = front + share * (back - front)
                history.add(share * size, max(front, least_front), turn)
                history.add((1 - share) * size, turn, max(back, least_back))
            else:
                history.add(size, max(front, least_front), max(back, least_back))
            time += size
        history.simplify(end, begin, 0.0)
