"""A liquid's properties against its temperature, in a form that is quick to read for whole arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import ceil, nan

import numpy as np

from pipenet.physics.arrays import Floats

_FIRST_SPACING = 10.0
"""Kelvin, between the samples that `sampled` starts from. No property turns twice within it."""
_LEAST_SPACING = 0.01
"""Kelvin. It ends the halving at a step in a library's values."""


class Property:
    """Straight between its rows, in itself or in its logarithm. Beyond them it holds its last value."""

    def __init__(
        self,
        temperatures: Sequence[float] | Floats,
        values: Sequence[float] | Floats,
        *,
        logarithmic: bool = False,
        exact_at: float = 0.0,
    ) -> None:
        """At a row whose temperature is `exact_at`, the logarithm leaves no round-off."""
        self.temperatures, self.values = np.array(temperatures, float), np.array(values, float)
        self.is_uniform = bool(np.all(self.values == self.values[0]))
        self._scale = float(np.interp(exact_at, self.temperatures, self.values))
        self._logarithms = np.log(self.values / self._scale) if logarithmic else None

    def __call__(self, temperature: Floats) -> Floats:
        if self.is_uniform:
            return np.full(np.shape(temperature), self._scale)
        if self._logarithms is None:
            return np.interp(temperature, self.temperatures, self.values)
        return self._scale * np.exp(np.interp(temperature, self.temperatures, self._logarithms))

    def at(self, temperature: float) -> float:
        return float(self(np.array(temperature)))


class LiquidTable:
    """Each method takes an array of any shape, in SI, and never raises."""

    def __init__(
        self,
        *,
        reference: float,
        density: Property,
        viscosity: Property,
        heat_capacity: Property,
        conductivity: Property | None,
        vapor_pressure: Property,
        is_kinematic: bool = False,
        freezes_at: float = nan,
        ranges: dict[str, tuple[float, float]] | None = None,
    ) -> None:
        """`is_kinematic` says which of the two the `viscosity` is."""
        self.reference, self.freezes_at = reference, freezes_at
        self.ranges = ranges or {}
        """The temperatures between which each property is known; "properties" stands for a library's all."""
        self.density, self.heat_capacity, self.vapor_pressure = density, heat_capacity, vapor_pressure
        self.conductivity = conductivity or Property([reference], [nan])
        self.has_conductivity = conductivity is not None
        self.has_uniform_density = density.is_uniform
        self.has_uniform_viscosity = viscosity.is_uniform and (density.is_uniform or not is_kinematic)
        self._viscosity, self._is_kinematic = viscosity, is_kinematic

        self._knots = np.union1d(heat_capacity.temperatures, [reference])
        self._capacities = heat_capacity(self._knots)
        widths = np.diff(self._knots)
        self._slopes = np.append(np.diff(self._capacities) / widths, 0.0)
        gains = widths * (self._capacities[:-1] + self._capacities[1:]) / 2
        enthalpies = np.append(0.0, np.cumsum(gains))
        self._enthalpies = enthalpies - enthalpies[np.searchsorted(self._knots, reference)]

    def viscosity(self, temperature: Floats) -> Floats:
        """Dynamic."""
        if self._is_kinematic:
            return self.density(temperature) * self._viscosity(temperature)
        return self._viscosity(temperature)

    def enthalpy(self, temperature: Floats) -> Floats:
        """J/kg, from 0 at the reference. From a knot, h = h₀ + (c₀ + s·ΔT/2)·ΔT, where s is c's slope."""
        if self.heat_capacity.is_uniform:
            return self._capacities[0] * np.subtract(temperature, self.reference)
        knot, within = _knot_below(self._knots, temperature)
        mean_capacity = self._capacities[knot] + self._slopes[knot] * within / 2
        return self._enthalpies[knot] + mean_capacity * (temperature - self._knots[knot])

    def temperature(self, enthalpy: Floats) -> Floats:
        """The inverse of `enthalpy`: c² = c₀² + 2s·Δh, and ΔT = 2Δh/(c₀ + c)."""
        if self.heat_capacity.is_uniform:
            return self.reference + np.divide(enthalpy, self._capacities[0])
        knot, within = _knot_below(self._enthalpies, enthalpy)
        first = self._capacities[knot]
        last = np.sqrt(first**2 + 2 * self._slopes[knot] * within)
        return self._knots[knot] + 2 * (enthalpy - self._enthalpies[knot]) / (first + last)


def _knot_below(knots: Floats, values: Floats) -> tuple[np.ndarray, Floats]:
    """The knot that each value counts from, and its distance from that, which is 0 beyond the ends."""
    inside = np.clip(values, knots[0], knots[-1])
    knot = np.searchsorted(knots, inside, "right") - 1
    return knot, inside - knots[knot]


def sampled(
    function: Callable[[float], Sequence[float]],
    span: tuple[float, float],
    through: float,
    errors: Sequence[float],
    logarithmic: Sequence[bool],
) -> list[Property]:
    """Each positive value that `function` gives, to about its share in `errors`, and exactly at `through`.

    Halving an interval leaves a quarter of the error that was found at its middle.
    """
    lowest, highest = span
    first = np.linspace(lowest, highest, ceil((highest - lowest) / _FIRST_SPACING) + 1)
    temperatures = np.union1d(first[np.abs(first - through) > _LEAST_SPACING], [through])
    values = np.array([function(t) for t in temperatures.tolist()])
    is_rough = np.ones(len(temperatures) - 1, bool)
    while len(left := np.flatnonzero(is_rough)):
        middles = (temperatures[left] + temperatures[left + 1]) / 2
        found = np.array([function(t) for t in middles.tolist()])
        before, after = values[left], values[left + 1]
        joined = np.where(logarithmic, np.sqrt(before * after), (before + after) / 2)
        is_off = np.any(np.abs(joined / found - 1) / 4 > errors, axis=1)
        is_rough[left] = is_off & (middles - temperatures[left] > _LEAST_SPACING)
        is_rough = np.insert(is_rough, left + 1, is_rough[left])
        temperatures = np.insert(temperatures, left + 1, middles)
        values = np.insert(values, left + 1, found, axis=0)
    return [
        Property(temperatures, column, logarithmic=is_logarithmic, exact_at=through)
        for column, is_logarithmic in zip(values.T, logarithmic)
    ]
