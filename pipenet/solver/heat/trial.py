"""One trial of a steady state: the flows for a guess at the liquid, and the liquid that they would give."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.arrays.tempering import Tempering
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.local_laws import Filling, Unevenness
from pipenet.solver.heat.mixing import Mixing
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.profiles import unevenness_along
from pipenet.solver.heat.setting import WIDEST_TRAVEL, Setting, opening_at
from pipenet.solver.newton.solution import Solution
from pipenet.solver.newton.solving import solve
from pipenet.solver.newton.states import AT_MAX, FREE

_SLOW = 0.01
"""The share of the flows under which a link's misfit counts for less. At rest it may hold anything."""
_KELVIN, _METRE = 0.002, 0.1
"""What a misfit of so much counts for, beside a flow that is off by all of itself."""


class Recoil(NamedTuple):
    """As in `Tempering`, for the real links."""

    expected_flow: Floats
    stiffness: Floats
    most: Floats

    def apply_to(self, tempering: Tempering) -> None:
        real = slice(len(self.most))
        tempering.expected_flow[real], tempering.stiffness[real], tempering.most_recoil[real] = self


class Guess(NamedTuple):
    filling: Filling
    throttled: Floats
    """The most that each link which meets a load may pass."""
    travel: Floats
    """Of each mixing valve."""
    has_flowed: Bools
    """Of each link. One that has not is a dead leg, and one that has and is now at rest may be stratified."""
    recoil: Recoil | None = None


class Trial:
    def __init__(
        self, setting: Setting, mixing: Mixing, guess: Guess, start: Solution | None, nudge: float = 0.0
    ) -> None:
        self.setting, self.guess = setting, guess
        arrays, links, real = setting.arrays, setting.inputs.links, slice(setting.arrays.link_count)
        tempering = setting.laws.apply(guess.filling, opening_at(guess.travel))
        if nudge:
            tempering.shift[real] -= nudge * setting.nudges()
        if guess.recoil:
            guess.recoil.apply_to(tempering)
        setting.throttle(guess.throttled)
        self.solution = solution = solve(arrays, start)
        self.recoil: Floats = tempering.recoil(slice(None), solution.flow)[0]
        """The head by which each link misses its true law."""

        self.contents, self.currents = setting.laws.contents(guess.filling), Currents.of(arrays, solution)
        rise = setting.rise_by_friction(solution, self.contents)
        self.passages = Passages(links, setting.scale, self.currents.size, guess.filling.mean, rise)
        self.mixed = mixing.solve(solution, self.currents, self.passages, guess.filling.nodes)
        self.entering = self.mixed.nodes[self.currents.upstream]
        self.needed = links.flows_needed(self.entering + self.passages.rise)
        self.is_throttling = solution.states.code[links.throttles] == AT_MAX

        same_states = start is None or start.states.key == solution.states.key
        self.has_flowed = (self.currents.size > 0) | (guess.has_flowed & same_states)
        self.renewal = self.currents.size + self.passages.conductance
        """The flow with which the liquid in each link tends to `mean`."""
        between = self.mixed.nodes[arrays.ends].mean(axis=0)
        self.mean = np.where(self.renewal > 0, self.mixed.passed.mean, between)

    @cached_property
    def unevenness(self) -> Unevenness:
        laws, passages = self.setting.laws, self.passages
        leaving = np.where(passages.size > 0, self.mixed.passed.leaving, self.entering)
        return unevenness_along(laws, self.entering, leaving, passages.units, self.solution.flow)

    @cached_property
    def mixer_misses(self) -> Floats:
        """By how much each is colder than its setting; 0 where it can do no more."""
        mixers, travel = self.setting.arrays.mixers, self.guess.travel
        if not mixers:
            return np.zeros(0)
        miss = self.setting.inputs.nodes.setting - self.mixed.nodes[mixers.node]
        is_stuck = (np.abs(travel) >= WIDEST_TRAVEL) & (miss * travel > 0)
        return np.where(is_stuck | (self.currents.inflow[mixers.node] == 0), 0.0, miss)

    @cached_property
    def link_misfits(self) -> Floats:
        """How far each link is from steady, as a share."""
        arrays, throttles = self.setting.arrays, self.setting.inputs.links.throttles
        typical = arrays.links.typical_flow[: arrays.link_count]
        slow = _SLOW * np.clip(self.currents.size.max(initial=0.0), _SLOW**2 * typical, typical)
        holds_a_head = (self.setting.laws.rise != 0) & (self.solution.states.code[: len(slow)] == FREE)
        weight = np.where(self.has_flowed, self.renewal / (self.renewal + slow), holds_a_head)
        misfits = _KELVIN * weight * np.abs(self.mean - self.guess.filling.mean)
        old, new = self.guess.filling.unevenness, self.unevenness
        misfits += weight * np.abs(new.extra_density - old.extra_density) / self.setting.scale.density
        misfits += weight * np.abs(new.loss_factor - old.loss_factor)
        misfits += _METRE * np.abs(self.recoil[: arrays.link_count])
        flow, needed = self.currents.size[throttles], self.needed
        off = np.where(self.is_throttling, np.abs(needed - flow), np.maximum(flow - needed, 0.0))
        misfits[throttles] += off / np.maximum(np.maximum(flow, needed), NEXT_TO_NOTHING)
        if arrays.mixers:
            misfits[arrays.mixers.link[0]] += _KELVIN * np.abs(self.mixer_misses)
        return misfits

    @property
    def misfit(self) -> float:
        return float(self.link_misfits.max(initial=0.0))

    def throttled_towards(self, needed: Floats, most_ratio: Floats | float) -> Floats:
        """Limits no further than that from the flows. One that does not bind has no cause to rise."""
        limit, flow = self.guess.throttled, self.currents.size[self.setting.inputs.links.throttles]
        highest = np.maximum(most_ratio * flow, limit)
        return np.minimum(np.clip(needed, flow / most_ratio, highest), self.setting.inputs.links.widest)

    def plain_guess(self) -> Guess:
        """Just what this trial has found."""
        filling = Filling(self.mixed.nodes, self.mean, self.unevenness)
        return Guess(filling, self.throttled_towards(self.needed, 2.0), self.guess.travel, self.has_flowed)
