"""What the water carries at one time."""

from __future__ import annotations

from typing import NamedTuple

from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Floats


class Carried(NamedTuple):
    nodes: Floats
    links: Floats
    """The mean over each one's volume, in the solver's order."""


class MassBalance(NamedTuple):
    """Quality times volume: kg of a chemical, m³ of traced water, or m³·s of age.

    In a steady state each is per second, and nothing is stored.
    """

    initial: float
    """In the pipes and tanks at the start."""
    supplied: float
    """By sources and boosters."""
    reacted: float
    """Lost to reactions. Growth and ageing make it negative."""
    drawn: float
    """By demands, leaks, outlets and spills, and into reservoirs."""
    final: float
    """In the pipes and tanks at the end."""

    @property
    def error(self) -> float:
        """What the five leave unexplained, as a share of the largest."""
        missing = self.initial + self.supplied - self.reacted - self.drawn - self.final
        largest = max(map(abs, self))
        return missing / largest if largest else missing


class QualityState:
    """A steady state's is worked out only if it is asked for."""

    def values(self) -> Carried:
        raise NotImplementedError

    def balance(self) -> MassBalance:
        """Since the start."""
        raise NotImplementedError

    def concerns(self) -> list[Concern]:
        """Of a steady state."""
        return []
