"""How long a step may be, while the flows are held to the temperatures of its start."""

from __future__ import annotations

from math import ceil

import numpy as np

from pipenet.model.heat_checks import is_of_heat
from pipenet.physics.arrays import Floats
from pipenet.solver.heat.setting import Setting
from pipenet.solver.newton.solution import Solution
from pipenet.solver.stepping.stepper import Stepper

_CHANGE, _TOO_MUCH = 0.005, 0.02
"""The shares by which the temperatures should change a flow in one step, and may at most."""
_MINOR, _SLOW = 0.02, 1e-3
"""The change of a flow under these shares, of the largest and of its typical flow, counts against them."""
_WOBBLE = 1e-5
"""A change that undoes the last one shows that the steps are unstable, unless it is under this."""
_KELVIN_OF_CHANGE = 2.0
"""What enters a link with a user's function should change by so much, as that is taken as straight."""
_STEPS_OF_A_RAMP = 100
"""A power or a set point counts as it is halfway through a step."""
_SHORTEST, _NEVER_TOO_SHORT = 2e-4, 30.0
"""The share of the run, or the seconds, under which no step is cut. A front is a jump in any step."""


class Strides:
    def __init__(self, setting: Setting, stepper: Stepper, *, start_short: bool) -> None:
        self._setting, self._stepper = setting, stepper
        self._shortest = self.on_the_clock(min(_SHORTEST * stepper.simulation.duration, _NEVER_TOO_SHORT))
        self._stride = self._shortest if start_short else np.inf
        self._last_changes = np.zeros(setting.arrays.link_count)

    def on_the_clock(self, time: float) -> float:
        return float(ceil(time)) if self._stepper.counts_whole_seconds and time < np.inf else time

    def end_of_step(self, start: float, stop: float) -> float:
        """It leaves no sliver before `stop`."""
        end = self.on_the_clock(start + min(self._stride, self._along_ramps()))
        return end if end < stop - self._shortest / 2 else stop

    def accepts(self, span: float, start: Solution, reached: Solution, arrival: Solution) -> bool:
        """`reached` has the temperatures of the start, and `arrival` the new ones. It sets the stride."""
        changes = self._changes(reached, arrival)
        change = max(float(np.abs(changes).max(initial=0.0)), self._change_for_functions(start, arrival))
        fitting = span * max(_CHANGE / change, 1 / 8) if change else np.inf
        last, self._last_changes = self._last_changes, changes
        if change > _WOBBLE and changes @ last < -(last @ last) / 2:
            fitting = min(fitting, span / 2)
        was_shortest = self._stride <= self._shortest or span <= 2 * self._shortest
        self._stride = max(min(fitting, max(3 * span, self._stride)), self._shortest)
        return change <= _TOO_MUCH or was_shortest

    def _changes(self, before: Solution, after: Solution) -> Floats:
        """The share by which each flow has changed."""
        arrays, real = self._setting.arrays, slice(self._setting.arrays.link_count)
        size = np.maximum(np.abs(before.flow[real]), np.abs(after.flow[real]))
        least = np.maximum(_MINOR * size.max(initial=0.0), _SLOW * arrays.links.typical_flow[real])
        return (after.flow[real] - before.flow[real]) / np.maximum(size, least)

    def _change_for_functions(self, start: Solution, arrival: Solution) -> float:
        if not (functions := self._setting.inputs.links.functions):
            return 0.0
        warming = np.abs(arrival.warmth.liquid.filling.nodes - start.warmth.liquid.filling.nodes)
        most = max(warming[self._setting.arrays.ends[:, span]].max() for span, _ in functions)
        return _CHANGE * float(most) / _KELVIN_OF_CHANGE

    def _along_ramps(self) -> float:
        """What a node supplies follows its ramp exactly, and needs no more steps."""
        parameters, shortest = self._stepper.parameters, np.inf
        for (target, key), ramp in parameters.ramps.items():
            heats = (
                not target.is_node
                and self._setting.inputs.links.is_heater[self._setting.arrays.place[target.place]]
            )
            if heats or (key != "temperature" and is_of_heat(parameters.component(target), key)):
                shortest = min(shortest, ramp.end - ramp.start)
        return max(shortest / _STEPS_OF_A_RAMP, self._shortest)
