"""The flows at one moment of a run over time, for the liquid as it then is."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.currents import STILL, Currents
from pipenet.solver.heat.moving_warmth import Liquid, MovingWarmth, warmth_of_links
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.setting import WIDEST_TRAVEL, Setting, opening_at
from pipenet.solver.heat.trial import Recoil
from pipenet.solver.newton.solution import Solution
from pipenet.solver.newton.solving import solve

_NEAR_ITS_TRAVEL = 1e-4
"""A mixing valve that is off by this misses by a 40,000th of the difference between its inlets."""
_MOST_MOVES, _LONGEST_MOVE, _LEAST_AUTHORITY = 40, 4.0, 0.02
_CREEPING = 0.1
"""The share of its volume that a link may pass in a step, and still count as holding its liquid in layers."""
_WORTH_A_NUDGE = 1.0
"""Kelvin, by which a heater would have to change the liquid that stands beside it."""


class MovingFlows:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._applied: tuple[Any, ...] = (None,) * 4

    @property
    def follow_temperatures(self) -> bool:
        setting = self._setting
        return bool(setting.laws.vary or len(setting.inputs.links.throttles) or setting.arrays.mixers)

    def solve(self, liquid: Liquid, travel: Floats, start: Solution | None) -> Solution:
        """Consumers and mixing valves answer at once. Each valve is moved by the secant method."""
        setting, last = self._setting, None
        entering = liquid.filling.nodes[setting.arrays.ends[0]] + liquid.rise
        setting.throttle(setting.inputs.links.flows_needed(entering))
        for _ in range(_MOST_MOVES):
            self._apply(liquid, travel)
            start = solution = solve(setting.arrays, start)
            warmth = MovingWarmth(setting, liquid, travel)
            if not len(travel):
                break
            currents = Currents.of(setting.arrays, solution)
            _, leaving, _ = warmth_of_links(setting, liquid, currents, liquid.rise)
            wanted = setting.travel_wanted(solution, leaving)
            wanted, authority = np.clip(wanted, -4 * WIDEST_TRAVEL, 4 * WIDEST_TRAVEL), np.ones(len(travel))
            if last:
                authority = np.nan_to_num((last[1] - wanted) / (travel - last[0]), nan=1.0)
            move = np.clip(wanted / np.clip(authority, _LEAST_AUTHORITY, 10.0), -_LONGEST_MOVE, _LONGEST_MOVE)
            last, travel = (travel, wanted), np.clip(travel + move, -WIDEST_TRAVEL, WIDEST_TRAVEL)
            if (np.minimum(np.abs(wanted), np.abs(travel - last[0])) < _NEAR_ITS_TRAVEL).all():
                break
        return replace(solution, warmth=warmth)

    def recoil(
        self, before: Liquid, after: Liquid, volume: Floats, flow: Floats, span: float
    ) -> Recoil | None:
        """For the step to come, taken to be as long as the last: a backward Euler step for stratified pipes.

        A flow moves the layers, and so the weight that checks it. The expected flow is that part of the last
        which has not shown itself so.
        """
        setting = self._setting
        if not setting.laws.has_buoyancy:
            return None
        scale, at_ends = setting.scale, np.array([after.ends, after.filling.nodes[setting.arrays.ends]])
        density = scale.liquid.density(scale.temperature(at_ends))
        # By what is in its ends, or by what waits at its nodes. Only lighter liquid on top counts.
        swing = ((density[:, 0] - density[:, 1]) * setting.laws.rise / scale.density).max(axis=0, initial=0.0)
        creeps = after.is_pipe & (np.abs(flow) * span < _CREEPING * volume)
        stiffness = creeps * swing * span / np.maximum(volume, NEXT_TO_NOTHING)
        seen = setting.laws.contents(after.filling).lift - setting.laws.contents(before.filling).lift
        least, most = np.minimum(flow, 0.0), np.maximum(flow, 0.0)
        shown = np.clip(seen / np.maximum(stiffness, NEXT_TO_NOTHING), least, most)
        return Recoil(flow - shown, stiffness, _CREEPING * swing + NEXT_TO_NOTHING)

    def nudges(self, liquid: Liquid, size: Floats) -> Floats | float:
        """For the heaters and exchangers at rest that have heat to give, and no liquid to give it to."""
        setting, arrays = self._setting, self._setting.arrays
        if not setting.laws.has_buoyancy:
            return 0.0
        trickle = STILL * arrays.links.typical_flow[: arrays.link_count]
        nudges = setting.nudges() * (size < trickle)
        if not nudges.any():
            return 0.0
        filling, rise = liquid.filling, np.zeros(len(size))
        passages = Passages(
            setting.inputs.links, setting.scale, np.maximum(size, trickle), filling.mean, rise
        )
        passed = passages.through(filling.nodes[arrays.ends[0]])
        return nudges * (np.abs(passed.leaving - filling.nodes[arrays.ends[1]]) > _WORTH_A_NUDGE)

    def _apply(self, liquid: Liquid, travel: Floats) -> None:
        """The stages of a step all have the same."""
        arrays, real = self._setting.arrays, slice(self._setting.arrays.link_count)
        asked = liquid, travel, arrays.laws, vars(arrays.links).get("tempering")
        if all(one is other for one, other in zip(asked, self._applied)):
            return
        tempering = self._setting.laws.apply(liquid.filling, opening_at(travel))
        tempering.shift[real] -= liquid.nudges
        if liquid.recoil:
            liquid.recoil.apply_to(tempering)
        self._applied = *asked[:3], tempering
