"""From temperature to warmth and back."""

from __future__ import annotations

import numpy as np

from pipenet.components.heating import Stream
from pipenet.physics.arrays import Floats
from pipenet.physics.liquid_table import LiquidTable

_CLOSE = 1e-4
"""Kelvin. Between two that are nearer, round-off spoils the slope, so it is taken over this much."""


class Scale:
    def __init__(self, liquid: LiquidTable) -> None:
        self.liquid, reference = liquid, np.array([liquid.reference])
        self.density = liquid.density(reference).item()
        self.heat_capacity = liquid.heat_capacity(reference).item()
        self.watts = self.density * self.heat_capacity
        """That 1 m³/s carries with each kelvin of warmth."""

    def temperature(self, warmth: Floats) -> Floats:
        return self.liquid.temperature(self.heat_capacity * warmth)

    def warmth(self, temperature: Floats) -> Floats:
        """An infinite temperature stays so."""
        is_finite = np.isfinite(temperature)
        enthalpy = self.liquid.enthalpy(np.where(is_finite, temperature, self.liquid.reference))
        return np.where(is_finite, enthalpy / self.heat_capacity, temperature)

    def slope(self, one: Floats, other: Floats) -> Floats:
        """Of temperature against warmth, between two warmths."""
        other = np.where(np.abs(other - one) < _CLOSE, one + _CLOSE, other)
        return (self.temperature(other) - self.temperature(one)) / (other - one)

    def stream(self, flow: Floats, warmth: Floats) -> Stream:
        liquid, temperature = self.liquid, self.temperature(warmth)
        return Stream(
            mass_flow=self.density * flow,
            temperature=temperature,
            density=liquid.density(temperature),
            viscosity=liquid.viscosity(temperature),
            heat_capacity=liquid.heat_capacity(temperature),
            conductivity=liquid.conductivity(temperature),
        )
