"""Mineral oils, from what their data sheets give."""

from __future__ import annotations

from collections.abc import Sequence
from math import exp, sqrt

import numpy as np

from pipenet.physics.curves import straight
from pipenet.physics.liquids import Thermal

_CST = 1e-6
"""In m²/s."""
_AT_40, _AT_100, _AT_15 = 313.15, 373.15, 288.15
_WATER_AT_60_F = 999.0
_EXPANSION = 0.6278
"""kg/m³ for each kelvin: K₁ of lubricating oils, in Table 54D of ASTM D1250."""
_VISCOSITY_AT_100 = {
    10: 2.64,
    15: 3.38,
    22: 4.25,
    32: 5.29,
    46: 6.65,
    68: 8.53,
    100: 11.07,
    150: 14.55,
    220: 18.75,
    320: 23.96,
    460: 30.35,
    680: 39.06,
    1000: 49.86,
    1500: 64.22,
}
"""In cSt, by ISO 3448's grade, which is the viscosity at 40 °C. Each gives ASTM D2270's index of 95."""
_DENSITY_AT_15 = {68: 870, 100: 880, 150: 890, 220: 890, 320: 900, 460: 900, 680: 910}
"""From grade 100 on, Mobilgear 600 XP's. Lighter grades are sold at 860 to 880 kg/m³."""
GRADES = {f"iso_vg_{grade}": grade for grade in _VISCOSITY_AT_100}


def viscosities_of(grade: int) -> list[tuple[float, float]]:
    """As rows of temperature and kinematic viscosity."""
    return [(_AT_40, grade * _CST), (_AT_100, _VISCOSITY_AT_100[grade] * _CST)]


def usual_density(grade: int) -> float:
    """At 15 °C."""
    return float(np.interp(grade, list(_DENSITY_AT_15), list(_DENSITY_AT_15.values())))


def viscosity_at(temperature: float, known: Sequence[tuple[float, float]]) -> float:
    """By ASTM D341, log log Z is straight in log T, with Z = ν + 0.7 + exp(−1.47 − 1.84ν − 0.51ν²) in cSt.

    >>> round(viscosity_at(313.15, viscosities_of(46)) / 1e-6, 6)
    46.0
    """
    temperatures, viscosities = np.transpose(known)
    nu = viscosities / _CST
    z = nu + 0.7 + np.exp(-1.47 - 1.84 * nu - 0.51 * nu**2)
    line = straight(np.log10(temperatures), np.log10(np.log10(z)))
    with np.errstate(over="ignore"):  # a solid has no finite viscosity
        x = float(10**10 ** line.value_at(np.log10([temperature]))[0]) - 0.7
    thin = exp(-0.7487 - 3.295 * x + 0.6119 * x**2 - 0.3193 * x**3) if x < 10 else 0.0
    return (x - thin) * _CST


def density_at(temperature: float, at_15: float) -> float:
    """ρ = ρ₁₅·exp(−αΔT·(1 + 0.8αΔT)), with α = K₁/ρ₁₅."""
    growth = _EXPANSION / at_15 * (temperature - _AT_15)
    return at_15 * exp(-growth * (1 + 0.8 * growth))


def rough_density_at_15(temperature: float, density: float) -> float:
    """`density_at` backwards, to first order."""
    return density + _EXPANSION * (temperature - _AT_15)


def thermal_properties(temperature: float, at_15: float) -> Thermal:
    """c = (1684.8 + 3.391·t)/√d and k = 0.11726·(1 − 0.00054·t)/d, with t in °C and d the specific gravity.

    These are Cragoe's (1929) equations for petroleum oils, in SI. Within `THERMAL_RANGES`, the first is good
    to 5 % for d from 0.72 to 0.96, and the second to 10 % for d from 0.78 to 0.95.
    """
    t, d = temperature - 273.15, at_15 / _WATER_AT_60_F
    return Thermal((1684.8 + 3.391 * t) / sqrt(d), 0.11726 * (1 - 0.00054 * t) / d)


THERMAL_RANGES = {"heat_capacity": (273.15, 673.15), "conductivity": (273.15, 473.15)}
BULK_MODULUS = 1.8e9
"""Pa: that of an ISO 32 mineral oil with no air in it, by the Engineering ToolBox."""
