"""What a component tells the solver about heat. Every array has one entry per member of a group, in SI."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats, Values

HeatFunction = Callable[[Floats, Floats], Floats]
"""From the mass flows, which are never negative, and the temperatures that enter, to the watts gained."""


class Stream(NamedTuple):
    """The liquid in some links, at its mean temperature in each."""

    mass_flow: Floats
    """Never negative."""
    temperature: Floats
    density: Floats
    viscosity: Floats
    heat_capacity: Floats
    conductivity: Floats


@dataclass(frozen=True, kw_only=True)
class Wall:
    """How links lose heat along their length, and store it."""

    conductance: Callable[[Stream, Floats], Floats]
    """W/K from the liquid to the surroundings, given their temperature. It is 0 for an adiabatic member."""
    ambient: Values = np.nan
    """NaN for the network's."""
    capacity: Values = 0.0
    """J that the wall takes up for each kelvin by which the liquid warms."""
    contact: Callable[[Stream], Floats] | None = None
    """W/K from the liquid to that store."""


@dataclass(frozen=True, kw_only=True)
class Thermostat:
    """Links that bring the liquid as near a temperature as their power allows. Equal limits fix that."""

    target: Values = np.nan
    """NaN for the network's ambient."""
    least_power: Values = -np.inf
    most_power: Values = np.inf
    """Of what the liquid gains."""
    load: Values = np.nan
    """Where it is a number, the link throttles its flow so that the liquid loses just this."""
    is_consumer: bool = False
    """What it takes is useful heat, in the energy balance."""


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """Links that are each one side of an exchanger. One side of each pair speaks for both."""

    partner: Sequence[str | None]
    ua: Floats
    effectiveness: Callable[[Floats, Floats], Floats]
    """From the number of transfer units, and the smaller flow of heat capacity over the larger."""


@dataclass(frozen=True, kw_only=True)
class Mixer:
    """Nodes that open one inlet as they shut another, to keep a temperature."""

    setting: Floats
    resistance: Floats
    """Of an inlet that is fully open. At an opening x it is this over x²."""


Scaling = Callable[[Floats, Floats], tuple[Values, Values]]
"""How a law h(q) follows the liquid: it becomes b·h(q/a), with heads and flows in the network's liquid.

The function gives a and b, from the ratios of the local density and viscosity to the network's.
"""


def by_volume(density: Floats, viscosity: Floats) -> tuple[Values, Values]:
    """The same head of the local liquid at the same volume of it, as a pump's curve has."""
    return density, density


def by_reynolds(density: Floats, viscosity: Floats) -> tuple[Values, Values]:
    """The same number of velocity heads at the same Reynolds number."""
    return viscosity, viscosity**2 / density


def by_power(density: Floats, viscosity: Floats) -> tuple[Values, Values]:
    """The same power: the pressure that it adds, times the volume that passes."""
    return density, 1.0
