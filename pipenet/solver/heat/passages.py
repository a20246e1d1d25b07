"""What each link does to the liquid that passes through it, in steady flow.

Along a pipe the warmth tends to the ambient's exponentially, over N = UA/(ṁc) transfer units. Every other
link acts at a point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.components.heating import Stream
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.inputs import MOST_RISE, LinkInputs
from pipenet.solver.heat.scale import Scale

_SERIES_BELOW = 1e-5
"""For fewer transfer units, a difference of exponentials loses more digits than its series does."""
_BEYOND_REACH = 1e4
"""Kelvin. It stands for a target that is infinite."""
_NUDGE = 1e-3
"""Kelvin, over which the slope of a user's function is taken."""


AT_LEAST, WITHIN, AT_MOST = range(3)
"""Where a thermostat's power is."""


class Passed(NamedTuple):
    leaving: Floats
    mean: Floats
    """Along the link."""
    gain: Floats
    mean_gain: Floats
    """The slopes of those two against what enters."""
    from_partner: Floats
    """The slope of what leaves against what enters the other side of an exchanger."""
    limit: Ints
    """Of each thermostat."""


class Thermostats(NamedTuple):
    """What leaves is aim + aim_gain·x, kept from x + least to x + most, where x would leave without them."""

    aim: Floats
    aim_gain: Floats
    least: Floats
    most: Floats


class Passages:
    def __init__(
        self,
        inputs: LinkInputs,
        scale: Scale,
        size: Floats,
        mean: Floats,
        rise: Floats,
        conductance: Floats | None = None,
    ) -> None:
        """Of links with flows of this `size`, a `mean` warmth as last known, and a `rise` by friction."""
        self._inputs, self._scale, self._mean = inputs, scale, mean
        self.size, self.rise = size, np.where(size > 0, rise, 0.0)
        self._divisor = np.maximum(size, NEXT_TO_NOTHING)
        self.conductance = self._of_walls() if conductance is None else conductance
        """The flow that would carry off as much as the wall loses, for each kelvin above the ambient."""
        self.units = units = self.conductance / self._divisor
        is_short, safe = units < _SERIES_BELOW, np.maximum(units, _SERIES_BELOW)
        self._kept = np.exp(-units)
        self._mean_kept = np.where(is_short, 1 - units / 2 + units**2 / 6, -np.expm1(-safe) / safe)
        self._mean_of_rise = np.where(is_short, 0.5 - units / 6, (1 - self._mean_kept) / safe)

    def _of_walls(self) -> Floats:
        inputs, conductance = self._inputs, np.zeros(len(self.size))
        for span, wall in inputs.walls:
            watts_per_kelvin = wall.conductance(self.stream(span), inputs.ambient_temperature[span])
            conductance[span] = watts_per_kelvin * self._scale.slope(self._mean[span], inputs.ambient[span])
        return conductance / self._scale.watts

    def stream(self, links: slice) -> Stream:
        return self._scale.stream(self.size[links], self._mean[links])

    def through(self, entering: Floats, limit: Ints | None = None) -> Passed:
        """Each thermostat is held at the `limit` that is given, or else at that which it calls for."""
        inputs, excess = self._inputs, entering - self._inputs.ambient
        leaving = entering + excess * (self._kept - 1) + self.rise * self._mean_kept
        mean = entering + excess * (self._mean_kept - 1) + self.rise * self._mean_of_rise

        swapped = self.swapped_flows(entering) / self._divisor
        change, change_gain = swapped * (entering[inputs.partner] - entering), -swapped

        at, (aim, aim_gain, least, most) = inputs.thermostats, self.thermostats(leaving)
        wanted = aim + (aim_gain - 1) * leaving[at]
        if limit is None:
            limit = np.where(
                (wanted >= most) | (least == most), AT_MOST, np.where(wanted <= least, AT_LEAST, WITHIN)
            )
        change[at] = np.where(limit == AT_MOST, most, np.where(limit == AT_LEAST, least, wanted))
        change_gain[at] = (limit == WITHIN) * (aim_gain - 1) * self._kept[at]

        gains = self._kept + change_gain, self._mean_kept + change_gain / 2
        return Passed(leaving + change, mean + change / 2, *gains, swapped, limit)

    def thermostats(self, reaching: Floats) -> Thermostats:
        """For `LinkInputs.thermostats`. A user's function is its tangent at the warmth `reaching` it."""
        inputs, scale, flows = self._inputs, self._scale, self.size > 0
        aim, aim_gain = np.clip(inputs.target, -_BEYOND_REACH, _BEYOND_REACH), np.zeros(len(reaching))
        least, most = inputs.least / self._divisor, inputs.most / self._divisor
        for span, function in inputs.functions:
            mass_flow, here = scale.density * self.size[span], reaching[span]
            rise, nudged = (
                function(mass_flow, scale.temperature(at)) / (scale.watts * self._divisor[span])
                for at in (here, here + _NUDGE)
            )
            slope = (nudged - rise) / _NUDGE
            aim[span], aim_gain[span] = rise - slope * here, 1 + slope
            least[span], most[span] = -np.inf, np.inf
        at = inputs.thermostats
        least, most = (_bounded(limit[at]) * flows[at] for limit in (least, most))
        return Thermostats(aim[at], aim_gain[at], least, most)

    def swapped_flows(self, entering: Floats) -> Floats:
        """An exchanger passes as much heat as if its two sides traded this much of their liquid."""
        swapped, scale = np.zeros(len(entering)), self._scale
        for pairs in self._inputs.pairs:
            sides = np.array([pairs.side, pairs.other_side])
            heat_capacity = scale.liquid.heat_capacity(scale.temperature(self._mean[sides]))
            smaller, larger = np.sort(scale.density * self._divisor[sides] * heat_capacity, axis=0)
            units, ratio = np.ones((2, pairs.block_size))
            units[pairs.members], ratio[pairs.members] = pairs.ua / smaller, smaller / larger
            watts_per_kelvin = pairs.effectiveness(units, ratio)[pairs.members] * smaller
            traded = watts_per_kelvin * scale.slope(*entering[sides]) / scale.watts
            swapped[sides] = np.minimum(traded, self.size[sides].min(axis=0))
        return swapped


def _bounded(rise: Floats) -> Floats:
    return np.clip(rise, -MOST_RISE, MOST_RISE)
