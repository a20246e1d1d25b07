"""The liquid at one moment of a run over time, and what is reported of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.inputs import LinkInputs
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


def warmth_of_links(setting: Setting, liquid: Liquid, currents: Currents, rise: Floats) -> Floats:
    """What enters, what leaves and the mean, in three rows.

    A pipe shows what it holds. Any other link acts at once on what its node gives it.
    """
    nodes, mean, _ = liquid.filling
    in_a_pipe = np.array([*np.where(currents.flow < 0, liquid.ends[::-1], liquid.ends), mean])
    if liquid.is_pipe.all():
        return in_a_pipe
    passages = Passages(setting.inputs.links, setting.scale, currents.size, mean, rise, np.zeros(len(mean)))
    entering, between = nodes[currents.upstream], nodes[setting.arrays.ends].mean(axis=0)
    passed = passages.through(entering)
    at_a_point = np.where(currents.size > 0, [entering, passed.leaving, passed.mean], between)
    return np.where(liquid.is_pipe, in_a_pipe, at_a_point)


class MovingWarmth(Warmth):
    """Of one solution."""

    def __init__(self, setting: Setting, liquid: Liquid, travel: Floats) -> None:
        self._setting, self.liquid, self.travel = setting, liquid, travel
        self._rise: Floats | None = None
        self._passages: tuple[Passages | None, LinkInputs | None] = None, None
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

    def passages(self, links: LinkInputs, size: Floats, rise: Floats) -> Passages:
        """Those of the report mostly serve the next step too."""
        last, last_links = self._passages
        if not (last and last_links is links and last.size.tobytes() == size.tobytes()):
            last = Passages(links, self._setting.scale, size, self.liquid.filling.mean, rise)
            self._passages = last, links
        return last

    def temperatures(self, solution: Solution) -> Temperatures:
        """The first call must come while the components still are as they were for the solution."""
        if self._temperatures is None:
            setting, scale, links = self._setting, self._setting.scale, self._setting.inputs.links
            currents, rise = Currents.of(setting.arrays, solution), self.rise(solution)
            entering, leaving, mean = warmth = warmth_of_links(setting, self.liquid, currents, rise)
            friction = currents.size * rise
            lost = self.passages(links, currents.size, rise).conductance * (mean - links.ambient)
            gained = np.where(self.liquid.is_pipe, friction - lost, currents.size * (leaving - entering))
            inlet, outlet, middle = scale.temperature(warmth)
            self._temperatures = Temperatures(
                self.at_nodes,
                inlet,
                outlet,
                middle,
                scale.watts * gained,
                scale.watts * friction,
                *setting.laws.contents(self.liquid.filling),
                opening_shown(self.travel),
                scale.temperature(setting.inputs.nodes.setting),
                self.liquid.balance,
            )
        return self._temperatures
