"""The liquid at one moment of a run over time, and what is reported of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.local_laws import Filling
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.setting import Setting, opening_shown
from pipenet.solver.heat.trial import Recoil
from pipenet.solver.newton.solution import Solution
from pipenet.solver.snapshots.temperatures import EnergyBalance, Temperatures, Warmth


class Liquid(NamedTuple):
    """All that the flows take from the temperatures, until those are next worked out."""

    filling: Filling
    is_pipe: Bools
    ends: Floats
    """The warmth just inside the start and the end of each of those."""
    rise: Floats
    """By friction, at the last flows."""
    balance: EnergyBalance
    recoil: Recoil | None = None
    nudges: Floats | float = 0.0


class Ways(NamedTuple):
    """The warmth of each link, and what it gains each second."""

    entering: Floats
    leaving: Floats
    mean: Floats
    gained: Floats
    friction: Floats


def ways_through(setting: Setting, liquid: Liquid, solution: Solution, rise: Floats) -> Ways:
    """A pipe shows what it holds. Any other link acts at once on what its node gives it."""
    arrays, links, (nodes, mean, _) = setting.arrays, setting.inputs.links, liquid.filling
    currents = Currents.of(arrays, solution)
    passages = Passages(links, setting.scale, currents.size, mean, rise)
    entering, between = nodes[currents.upstream], nodes[arrays.ends].mean(axis=0)
    passed = passages.through(entering)
    at_a_point = np.where(currents.size > 0, [entering, passed.leaving, passed.mean], between)
    in_a_pipe = [*np.where(currents.flow < 0, liquid.ends[::-1], liquid.ends), mean]
    friction = currents.size * passages.rise
    of_pipes = friction - passages.conductance * (mean - links.ambient)
    gained = np.where(liquid.is_pipe, of_pipes, currents.size * (passed.leaving - entering))
    entering, leaving, mean = np.where(liquid.is_pipe, in_a_pipe, at_a_point)
    return Ways(entering, leaving, mean, gained, friction)


class MovingWarmth(Warmth):
    """Of one solution."""

    def __init__(self, setting: Setting, liquid: Liquid, travel: Floats) -> None:
        self._setting, self.liquid, self.travel = setting, liquid, travel
        self._rise: Floats | None = None
        self._temperatures: Temperatures | None = None

    @property
    def at_nodes(self) -> Floats:  # type: ignore[override]
        return self._setting.scale.temperature(self.liquid.filling.nodes)

    def rise(self, solution: Solution) -> Floats:
        if self._rise is None:
            self._rise = self._setting.rise_by_friction(
                solution, self._setting.laws.contents(self.liquid.filling)
            )
        return self._rise

    def temperatures(self, solution: Solution) -> Temperatures:
        """The first call must come while the components still are as they were for the solution."""
        if self._temperatures is None:
            setting, scale = self._setting, self._setting.scale
            ways = ways_through(setting, self.liquid, solution, self.rise(solution))
            self._temperatures = Temperatures(
                self.at_nodes,
                scale.temperature(ways.entering),
                scale.temperature(ways.leaving),
                scale.temperature(ways.mean),
                scale.watts * ways.gained,
                scale.watts * ways.friction,
                *setting.laws.contents(self.liquid.filling),
                opening_shown(self.travel),
                scale.temperature(setting.inputs.nodes.setting),
                self.liquid.balance,
            )
        return self._temperatures
