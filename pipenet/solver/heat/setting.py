"""What a steady state and a run over time both need to follow heat."""

from __future__ import annotations

import numpy as np

from pipenet.model.heat import Heat
from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.heat.currents import rise_by_friction
from pipenet.solver.heat.inputs import Inputs
from pipenet.solver.heat.local_laws import Contents, LocalLaws
from pipenet.solver.heat.scale import Scale
from pipenet.solver.newton.solution import Solution

WIDEST_TRAVEL = 11.5
"""Of a mixing valve. Its travel is ln(x/(1 − x)) at an opening x, so a shut inlet leaks 0.001% of its Kv."""
_NUDGE = 0.002
"""Metres: about the draught of a metre of water that is 5 K warmer than the next."""


class Setting:
    def __init__(self, heat: Heat, arrays: NetworkArrays, parameters: LiveParameters) -> None:
        assert arrays.liquid
        self.arrays, self.scale, self._has_friction = arrays, Scale(arrays.liquid), heat.friction

        def ambient() -> float:
            return parameters.multiplier(heat.ambient_pattern) if heat.ambient_pattern else heat.ambient

        self.inputs, self.laws = Inputs(arrays, self.scale, ambient), LocalLaws(arrays, self.scale)

    def rise_by_friction(self, solution: Solution, contents: Contents) -> Floats:
        if not self._has_friction:
            return np.zeros(self.arrays.link_count)
        return rise_by_friction(self.arrays, self.scale, solution, contents)

    def throttle(self, flows: Floats) -> None:
        """Let the links that meet a load pass no more than these."""
        self.arrays.links.max_flow[self.inputs.links.throttles] = flows

    def nudges(self) -> Floats:
        """The heads with which heaters and exchangers set a liquid at rest going, as they are drawn.

        Where they are drawn against each other, the one that heats has its way.
        """
        links = self.inputs.links
        aim = np.clip(links.target / 100, -1.0, 1.0)
        strength = np.where(links.least > 0, 1.0, np.where(links.most <= 0, 0.1, 0.5 + 0.4 * aim))
        is_exchanger = links.partner != np.arange(len(aim))
        return _NUDGE * (strength * links.is_heater + 0.2 * is_exchanger) * self.laws.has_buoyancy

    def travel_wanted(self, solution: Solution, leaving: Floats) -> Floats:
        """How far each mixing valve would have to move, if its inlets' flows went with their openings.

        `leaving` is the warmth at the end of each link.
        """
        mixers = self.arrays.mixers
        assert mixers
        (hot, cold), setting = leaving[mixers.link], self.inputs.nodes.setting
        inflow = np.maximum(mixers.inflow(solution.flow), NEXT_TO_NOTHING)
        too_cold, too_hot = (np.maximum(gap, NEXT_TO_NOTHING) for gap in (setting - cold, hot - setting))
        wanted = np.log(too_cold / too_hot) - np.log(inflow[0] / inflow[1])
        wanted = np.where(cold >= setting, -np.inf, wanted)
        wanted = np.where(hot <= setting, np.inf, wanted)
        return np.where(inflow.max(axis=0) > NEXT_TO_NOTHING, wanted, 0.0)


def opening_at(travel: Floats) -> Floats:
    return 1 / (1 + np.exp(-travel))


def opening_shown(travel: Floats) -> Floats:
    """At either end of its travel an inlet is shut, though it leaks."""
    return np.where(np.abs(travel) >= WIDEST_TRAVEL, travel > 0, opening_at(travel))
