"""Links that change what passes through them at a point, as a heater does."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.transport.pieces import Pieces


@struct
class Devices(Struct):
    """A value first gains `rise`, to become x. It leaves as aim + aim_gain·x, from x + least to x + most."""

    acts: Bools
    rise: Floats
    aim: Floats
    aim_gain: Floats
    least: Floats
    most: Floats
    added: Floats
    """The amount that each has added in the last sweep, beside its `rise`."""

    def __init__(self, link_count: int) -> None:
        self.acts = np.zeros(link_count, bool)
        self.rise, self.aim, self.aim_gain, self.least, self.most, self.added = np.zeros((6, link_count))

    @kernel
    def act(self, link: int, flow: float, history: Pieces, begin: int) -> None:
        """On the last profile of `history`. A piece is cut where the link reaches a limit."""
        end, added = history.count, 0.0
        for i in range(begin, end):
            front, back = history.front[i] + self.rise[link], history.back[i] + self.rise[link]
            first, last = self.wanted(link, front), self.wanted(link, back)
            one, other = _crossing(first, last, self.least[link]), _crossing(first, last, self.most[link])
            low = 0.0
            for high in (min(one, other), max(one, other), 1.0):
                size = (high - low) * history.size[i]
                at_low = self.allowed(link, first + low * (last - first))
                at_high = self.allowed(link, first + high * (last - first))
                history.add(
                    size, front + low * (back - front) + at_low, front + high * (back - front) + at_high
                )
                added += size * (at_low + at_high) / 2
                low = high
        history.simplify(end, begin, 0.0)
        self.added[link] = flow * added

    @kernel
    def wanted(self, link: int, value: float) -> float:
        return self.aim[link] + (self.aim_gain[link] - 1) * value

    @kernel
    def allowed(self, link: int, change: float) -> float:
        return min(max(change, self.least[link]), self.most[link])


@kernel
def _crossing(first: float, last: float, limit: float) -> float:
    """The share of the way at which a line passes a limit; 0 if it does not."""
    return (limit - first) / (last - first) if (first - limit) * (last - limit) < 0 else 0.0
