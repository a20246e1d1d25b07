"""The temperatures of a network at one time, and where its heat goes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.newton.solution import Solution

_LITTLE = 1e3
"""J or W. Where nothing happens, every term is round-off of the far larger heat that is held."""


class EnergyBalance(NamedTuple):
    """In J since the start of a run over time, and in W in a steady state.

    What the liquid carries counts from `fluid.temperature`.
    """

    supplied: float
    """Carried in by the liquid from reservoirs and inflows."""
    heating: float
    """Given by heaters, by the `heat_input` of tanks, and by components of your own."""
    friction: float
    """Given by friction, and by the losses of pumps."""
    drawn: float
    """Carried out by demands, leaks, outlets and spills, and into reservoirs."""
    loads: float
    """Taken by heat consumers."""
    cooling: float
    """Taken by the heaters, tanks and components of your own that cool."""
    losses: float
    """Lost to the surroundings by pipes and tanks."""
    stored: float
    """Gained by what pipes, their walls and tanks hold."""

    @property
    def error(self) -> float:
        """What the others leave unexplained, as a share of the largest, or of 1,000 if that is more."""
        gained = self.supplied + self.heating + self.friction
        missing = gained - self.drawn - self.loads - self.cooling - self.losses - self.stored
        return missing / max(*map(abs, self), _LITTLE)


class Temperatures(NamedTuple):
    """All but the first and the last three are by link, in the solver's order."""

    nodes: Floats
    inlet: Floats
    outlet: Floats
    """Of what enters and leaves, whichever way it flows."""
    mean: Floats
    heat: Floats
    """All that the liquid gains, in W."""
    friction: Floats
    """The part of that which comes from friction, or from a pump's losses."""
    density: Floats
    viscosity: Floats
    lift: Floats
    """The part of its head loss that is the weight of its liquid, beyond that of the network's."""
    opening: Floats
    setting: Floats
    """Of each mixing valve: how far its hot inlet is open, and the temperature that it is to hold."""
    balance: EnergyBalance


class Warmth:
    """The state of the liquid, from which its temperatures follow once the flows are known."""

    at_nodes: Floats
    """In K."""
    may_have_other_flows: Ints = np.zeros(0, np.intp)
    """The links whose loss falls as their flow rises and keeps them warm."""
    draining_tanks: Ints = np.zeros(0, np.intp)
    """The nodes of those whose steady temperature rests in part on a first one that was never given."""

    def temperatures(self, solution: Solution) -> Temperatures:
        raise NotImplementedError


def temperatures_of(solution: Solution) -> Temperatures:
    warmth: Warmth = solution.warmth
    return warmth.temperatures(solution)
