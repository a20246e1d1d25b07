"""How what the water carries changes while it waits in a vessel: a link, or a tank.

dc/dt = slope·c + gain + bulk(c) + wall(c). Age is a gain of 1. Reactions of the first order are all in the
slope. They and plain powers of c are integrated exactly. The laws are those of the EPANET 2.2 manual.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.kernels.values import exp, power
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING

LARGEST = 1e30
"""A reaction that runs away stops here, so that the arithmetic stays finite until it is noticed."""
_MOST_CHANGE, _MOST_STEPS = 0.05, 400
"""A step of integration changes the value by no more than this share, unless that would take more steps."""
_NUDGE = 1e-7
"""The share of a value over which the slope of its rate is taken."""
_SERIES_BELOW = 1e-3
"""For a smaller x, eˣ − 1 loses more digits than four terms of its series do."""


@struct
class Reactions(Struct):
    """Each array is by vessel. The last vessel stands for the water at rest in a junction."""

    slope: Floats
    gain: Floats
    is_linear: Bools
    """Whether the two above are all."""
    bulk: Floats
    order: Floats
    limit: float
    wall_demand: Floats
    wall_transfer: Floats
    """A wall of order 0 takes or gives the first, but no more than the second times c."""

    def __init__(self, count: int) -> None:
        self.slope, self.gain, self.bulk, self.order = np.zeros((4, count))
        self.wall_demand, self.wall_transfer = np.zeros((2, count))
        self.is_linear = np.ones(count, bool)

    @kernel
    def is_steady(self, vessel: int) -> bool:
        """Whether the value changes at one rate, or not at all."""
        return self.is_linear[vessel] and self.slope[vessel] == 0

    @kernel
    def after(self, vessel: int, value: float, time: float) -> float:
        if self.is_steady(vessel):
            return value + self.gain[vessel] * time
        if self.is_linear[vessel]:
            slope = self.slope[vessel]
            return min(value * exp(slope * time) + self.gain[vessel] * _exposure(slope, time), LARGEST)
        if self.is_power_law(vessel) and value > NEXT_TO_NOTHING:
            return self.by_bernoulli(vessel, value, time)
        return self.integrated(vessel, value, time)

    @kernel
    def is_power_law(self, vessel: int) -> bool:
        """dc/dt = slope·c + k·cⁿ, with n not so near 1 that c¹⁻ⁿ loses its digits."""
        order = self.order[vessel]
        is_plain = self.limit == 0 and self.wall_demand[vessel] == 0 and self.gain[vessel] == 0
        return is_plain and order >= 0 and abs(order - 1) > _SERIES_BELOW

    @kernel
    def by_bernoulli(self, vessel: int, value: float, time: float) -> float:
        """u = c¹⁻ⁿ obeys a linear law. Where it reaches 0, the chemical is spent or has run away."""
        exponent = 1 - self.order[vessel]
        slope, gain = exponent * self.slope[vessel], exponent * self.bulk[vessel]
        u = power(value, exponent) * min(exp(slope * time), LARGEST) + gain * _exposure(slope, time)
        if u <= 0:
            return 0.0 if exponent > 0 else LARGEST
        return min(power(u, 1 / exponent), LARGEST)

    @kernel
    def rate(self, vessel: int, value: float) -> float:
        rate = self.slope[vessel] * value + self.gain[vessel]
        if self.is_linear[vessel]:
            return rate
        demand = self.wall_demand[vessel]
        reach = self.wall_transfer[vessel] * value if self.wall_transfer[vessel] < np.inf else np.inf
        wall = min(demand, reach) if demand > 0 else max(demand, -reach)
        return rate + wall + _bulk_rate(self.bulk[vessel], self.order[vessel], self.limit, value)

    @kernel
    def slope_at(self, vessel: int, value: float) -> float:
        """Of the rate, against the value."""
        if self.is_linear[vessel]:
            return self.slope[vessel]
        if value <= NEXT_TO_NOTHING:
            return 0.0
        nudge = _NUDGE * value
        return (self.rate(vessel, value + nudge) - self.rate(vessel, value)) / nudge

    @kernel
    def integrated(self, vessel: int, value: float, time: float) -> float:
        """By exponential Rosenbrock steps of the third order, which stay stable close to a limit."""
        left = time
        while left > 0:
            rate = self.rate(vessel, value)
            if rate == 0:
                break
            if value <= NEXT_TO_NOTHING and rate < 0:
                return 0.0
            step = min(left, max(_MOST_CHANGE * value / abs(rate), time / _MOST_STEPS))
            slope = self.slope_at(vessel, value)
            ahead = min(max(value + rate * _exposure(slope, step), 0.0), LARGEST)
            missed = self.rate(vessel, ahead) - rate - slope * (ahead - value)
            value = min(max(ahead + missed * step / (3 + abs(slope) * step), 0.0), LARGEST)
            left -= step
        return value


@kernel
def _exposure(slope: float, time: float) -> float:
    """∫exp(slope·t)dt, from 0 to `time`."""
    x = slope * time
    if abs(x) < _SERIES_BELOW:
        return time * (1 + x / 2 * (1 + x / 3 * (1 + x / 4)))
    return min((exp(x) - 1) / slope, LARGEST)


@kernel
def _bulk_rate(k: float, order: float, limit: float, c: float) -> float:
    if k == 0 or order == 0:
        return k
    sign = 1.0 if k > 0 else -1.0
    if order < 0:  # EPANET's form of Michaelis-Menten, in which decay needs c under the limit
        return k * c / (limit + sign * c) if limit + sign * c > 0 else 0.0
    potential = max(sign * (limit - c), 0.0) if limit else c
    return k * potential * power(max(c, NEXT_TO_NOTHING), order - 1)
