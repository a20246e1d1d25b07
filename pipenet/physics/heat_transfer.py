"""How heat passes from the liquid in a round pipe to its wall, and from its outside to the air or the soil.

The correlations are as the `ht` library restates them. A resistance is of one metre of pipe, in K·m/W.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats

LAMINAR_TO, TURBULENT_FROM = 2300.0, 1e4
"""The Reynolds numbers between which the film is partly laminar and partly turbulent."""
STEFAN_BOLTZMANN = 5.670374419e-8
"""W/m²/K⁴, as the SI defines it."""
USUAL_FILM = 10.0
"""W/m²/K: about that of a dull surface in still air, with its radiation."""
_LEAST_DIVISOR = 0.1
"""Far outside its range, as in a rough pipe of liquid metal, Gnielinski's formula would change sign."""
_PASSES = 6
"""Each cuts the error in a surface's temperature to about a quarter. A fixed number keeps the film smooth."""
_AIR_CONSTANT, _AIR_HEAT_CAPACITY = 287.05, 1006.0
"""J/kg/K. The second is within 2% from −50 to 200 °C."""


def hausen(graetz: Floats) -> Floats:
    """Nu = 3.66 + 0.0668·Gz/(1 + 0.04·Gz^⅔), where Gz = Re·Pr·D/L. Hausen (1943).

    It is the mean over a length L of laminar flow, whose wall is at one temperature.
    """
    return 3.66 + 0.0668 * graetz / (1 + 0.04 * np.cbrt(graetz) ** 2)


def gnielinski(reynolds: Floats, prandtl: Floats, factor: Floats) -> Floats:
    """Nu = (f/8)·(Re − 1000)·Pr/(1 + 12.7·√(f/8)·(Pr^⅔ − 1)), with Darcy's f. Gnielinski (1976).

    For Re from 2300 to 5e6, and Pr from 0.5 to 2000.

    >>> round(float(gnielinski(1e5, 1.2, 0.0185)), 1)
    254.6
    """
    divisor = 1 + 12.7 * np.sqrt(factor / 8) * (np.cbrt(prandtl) ** 2 - 1)
    return factor / 8 * (reynolds - 1000) * prandtl / np.maximum(divisor, _LEAST_DIVISOR)


def inner_nusselt(reynolds: Floats, prandtl: Floats, factor: Floats, bore_over_length: Floats) -> Floats:
    """Hausen's up to Re 2300, Gnielinski's from 10,000, and a straight line between those two values.

    `factor` is Darcy's at Re, or at 10,000 if that is more.
    """
    laminar = hausen(np.minimum(reynolds, LAMINAR_TO) * prandtl * bore_over_length)
    turbulent = gnielinski(np.maximum(reynolds, TURBULENT_FROM), prandtl, factor)
    share = np.clip((reynolds - LAMINAR_TO) / (TURBULENT_FROM - LAMINAR_TO), 0.0, 1.0)
    return (1 - share) * laminar + share * turbulent


def churchill_bernstein(reynolds: Floats, prandtl: Floats) -> Floats:
    """Nu = 0.3 + 0.62·√Re·Pr^⅓/(1 + (0.4/Pr)^⅔)^¼·(1 + (Re/282,000)^⅝)^⅘, of a cylinder across a stream.

    Churchill and Bernstein (1977); for Re·Pr over 0.4.
    """
    laminar = 0.62 * np.sqrt(reynolds) * np.cbrt(prandtl) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    return 0.3 + laminar * (1 + (reynolds / 282_000) ** 0.625) ** 0.8


def churchill_chu(rayleigh: Floats, prandtl: Floats) -> Floats:
    """Nu = (0.6 + 0.387·Ra^⅙/(1 + (0.559/Pr)^(9/16))^(8/27))², of a level cylinder in a still fluid.

    Churchill and Chu (1975); for Ra from 1e-5 to 1e12.
    """
    return (0.6 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2


def film_resistance(film: Floats | float, diameter: Floats) -> Floats:
    return 1 / (np.pi * diameter * film)


def soil_resistance(depth: Floats, diameter: Floats, conductivity: Floats) -> Floats:
    """acosh(2z/D)/(2π·k): from a lone pipe, whose axis is at a depth z, to a surface at one temperature."""
    return np.arccosh(2 * depth / diameter) / (2 * np.pi * conductivity)


class OpenAir(NamedTuple):
    """Round surfaces in a wind that blows across them. They radiate to surroundings as warm as the air."""

    diameter: Floats
    wind: Floats
    emissivity: Floats
    pressure: float
    gravity: float

    def film(self, surface: Floats, ambient: Floats) -> Floats:
        """The greater of forced and natural convection, and radiation beside that.

        The air is dry, and as the US Standard Atmosphere (1976) has it at the mean of the two temperatures.
        """
        mean = (surface + ambient) / 2
        power = mean * np.sqrt(mean)
        viscosity = 1.458 * power / (mean + 110.4) / 1e6
        conductivity = 0.00264638 * power / (mean + 245.4 * 10 ** (-12 / mean))
        kinematic = viscosity * _AIR_CONSTANT * mean / self.pressure
        prandtl = viscosity * _AIR_HEAT_CAPACITY / conductivity
        grashof = self.gravity * np.abs(surface - ambient) / mean * self.diameter**3 / kinematic**2
        forced = churchill_bernstein(self.wind * self.diameter / kinematic, prandtl)
        natural = churchill_chu(grashof * prandtl, prandtl)
        radiation = self.emissivity * STEFAN_BOLTZMANN * (surface**2 + ambient**2) * (surface + ambient)
        return np.maximum(forced, natural) * conductivity / self.diameter + radiation

    def resistance(self, inside: Floats, liquid: Floats, ambient: Floats) -> Floats:
        """Of that film, where the resistance from the liquid to the surface is `inside`."""
        outside = film_resistance(USUAL_FILM, self.diameter)
        for _ in range(_PASSES):
            surface = ambient + (liquid - ambient) * outside / (inside + outside)
            outside = film_resistance(self.film(surface, ambient), self.diameter)
        return outside
