"""Properties of named liquids, at atmospheric pressure or at saturation if that is higher.

Water comes from the IAPWS formulations in `chemicals`, and the glycols from Melinder's (2010) fits in
SecondaryCoolantProps. Both load quickly. The rest come from CoolProp, which takes seconds.
"""

from __future__ import annotations

from functools import lru_cache
from math import nan
from typing import Any, NamedTuple

from pipenet.errors import InputError, Problem

_ATMOSPHERE = 101325.0
_NO_BOILING = 1e6
"""Pa. A solution's density and viscosity do not depend on pressure, but CoolProp refuses one that boils."""
_WATER_MOLAR_MASS = 18.015
_SAME_TEMPERATURE = 1e-9
"""Kelvin. 32 °F converts to a round-off from 273.15 K, and is still water."""
_SAME_FREEZING_POINT = 0.005
"""Kelvin. CoolProp's, against which a file may have been made, are up to 0.002 K lower."""
_ZERO_CELSIUS = 273.15


class Properties(NamedTuple):
    density: float
    viscosity: float
    vapor_pressure: float


class Thermal(NamedTuple):
    heat_capacity: float
    conductivity: float


class _Solution(NamedTuple):
    """A solute in water."""

    code: str
    """In CoolProp."""
    mass_per_particle: float
    """Molar mass over the number of ions, for Raoult's law."""
    most: float
    usual: float | None = None


_SOLUTIONS = {
    "ethylene_glycol": _Solution("MEG", 62.07, 0.6),
    "propylene_glycol": _Solution("MPG", 76.09, 0.6),
    "glycerol": _Solution("MGL", 92.09, 0.6),
    "calcium_chloride": _Solution("MCA", 110.98 / 3, 0.3),
    "sodium_chloride": _Solution("MNA", 58.44 / 2, 0.23),
    "seawater": _Solution("MITSW", 31.4, 0.12, usual=0.035),
}
_GLYCOLS = ("ethylene_glycol", "propylene_glycol")
_SOUND_IN_SOLUTE = {"ethylene_glycol": 1660.0, "propylene_glycol": 1520.0, "glycerol": 1900.0}
"""m/s, at room temperature. A mixture with water is faster than the mean of the two, which we take."""
_PURE = {
    "ammonia": "Ammonia",
    "benzene": "Benzene",
    "decane": "n-Decane",
    "dodecane": "n-Dodecane",
    "ethanol": "Ethanol",
    "heptane": "n-Heptane",
    "methanol": "Methanol",
    "octane": "n-Octane",
    "propane": "n-Propane",
    "toluene": "Toluene",
}
LIQUIDS = ("water", *_SOLUTIONS, *_PURE)


@lru_cache(maxsize=256)
def properties(name: str, temperature: float, fraction: float | None = None) -> Properties:
    """Density, dynamic viscosity and absolute vapour pressure.

    >>> round(properties("water", 293.15).density, 2)
    998.21
    """
    if name in _SOLUTIONS:
        return _solution(name, temperature, fraction)
    if fraction is not None:
        raise InputError(Problem(f"belongs to a solution in water: {', '.join(_SOLUTIONS)}", key="fraction"))
    return _water(temperature) if name == "water" else _pure(name, temperature)


@lru_cache(maxsize=256)
def sound_speed(name: str, temperature: float, fraction: float | None = None) -> float:
    """In the open liquid. That of a solution other than seawater is an estimate.

    >>> round(sound_speed("water", 293.15))
    1482
    """
    if name in _PURE:
        from CoolProp.CoolProp import PropsSI

        pressure = max(_ATMOSPHERE, 1.001 * properties(name, temperature).vapor_pressure)
        return PropsSI("A", "T", temperature, "P|liquid", pressure, _PURE[name])
    from chemicals.iapws import iapws95_properties, iapws95_Psat

    as_water = max(temperature, _ZERO_CELSIUS)
    in_water = iapws95_properties(as_water, max(_ATMOSPHERE, 1.0001 * iapws95_Psat(as_water)))[6]
    share = (usual_fraction(name) if fraction is None else fraction) or 0.0
    if name in _SOUND_IN_SOLUTE:
        return (1 - share) * in_water + share * _SOUND_IN_SOLUTE[name]
    t = temperature - _ZERO_CELSIUS  # Batzle and Wang (1992), for sodium chloride at low pressure
    by_salt = share * (1170 - 9.6 * t + 0.055 * t**2 - 0.000085 * t**3) + 780 * share**1.5 - 820 * share**2
    return in_water + by_salt


def thermal_properties(name: str, temperature: float, fraction: float | None = None) -> Thermal:
    """For a state that `properties` accepts. Water's conductivity is that of IAPWS (2011).

    >>> [round(value, 3) for value in thermal_properties("water", 293.15)]
    [4184.051, 0.598]
    """
    if name == "water":
        return _thermal_of_water(temperature)
    if name in _GLYCOLS:
        glycol = _glycol_fit(name, _fraction_of(name, fraction))
        celsius = _celsius_within(glycol, temperature)
        return Thermal(glycol.specific_heat(celsius), glycol.conductivity(celsius))
    from CoolProp.CoolProp import PropsSI

    if name in _PURE:
        state = _pure_state(name, temperature, properties(name, temperature).vapor_pressure)
    else:
        state = "T", temperature, "P", _NO_BOILING, _brine_code(name, _fraction_of(name, fraction))
    return Thermal(PropsSI("C", *state), PropsSI("L", *state))


@lru_cache(maxsize=256)
def liquid_range(name: str, fraction: float | None = None) -> tuple[float, float]:
    """The temperatures between which its properties are known."""
    if name == "water":
        return _ZERO_CELSIUS, 623.15
    if name in _GLYCOLS:
        glycol = _glycol_fit(name, _fraction_of(name, fraction))
        return glycol.t_min + _ZERO_CELSIUS, glycol.t_max + _ZERO_CELSIUS
    from CoolProp.CoolProp import PropsSI

    if name in _PURE:
        return PropsSI("Tmin", _PURE[name]), 0.98 * PropsSI("Tcrit", _PURE[name])
    code = _brine_code(name, _fraction_of(name, fraction))
    lowest = PropsSI("Tmin", code)
    if name != "seawater":
        lowest = max(lowest, PropsSI("T_freeze", code))
    return lowest, PropsSI("Tmax", code)


def freezing_point(name: str, fraction: float | None = None) -> float:
    """Where its range begins. NaN for seawater, whose fit ends at 0 °C while it is still liquid."""
    return nan if name == "seawater" else liquid_range(name, fraction)[0]


def is_solution(name: str) -> bool:
    return name in _SOLUTIONS


def usual_fraction(name: str) -> float | None:
    """Of a solution that needs none given, such as seawater."""
    return _SOLUTIONS[name].usual if name in _SOLUTIONS else None


def _water(temperature: float) -> Properties:
    from chemicals.iapws import iapws95_Psat, iapws95_rho
    from chemicals.viscosity import mu_IAPWS

    _require_liquid("water", temperature, *liquid_range("water"))
    vapor = iapws95_Psat(temperature)
    density = iapws95_rho(temperature, max(_ATMOSPHERE, 1.0001 * vapor))
    return Properties(density, mu_IAPWS(temperature, density), vapor)


def _thermal_of_water(temperature: float) -> Thermal:
    from chemicals.iapws import iapws95_properties, iapws95_Psat
    from chemicals.thermal_conductivity import k_IAPWS
    from chemicals.viscosity import mu_IAPWS

    pressure = max(_ATMOSPHERE, 1.0001 * iapws95_Psat(temperature))
    density, _, _, _, cv, cp, *_, compression = iapws95_properties(temperature, pressure)
    return Thermal(cp, k_IAPWS(temperature, density, cp, cv, mu_IAPWS(temperature, density), compression))


def _pure(name: str, temperature: float) -> Properties:
    from CoolProp.CoolProp import PropsSI

    _require_liquid(name, temperature, *liquid_range(name))
    vapor = PropsSI("P", "T", temperature, "Q", 0, _PURE[name])
    state = _pure_state(name, temperature, vapor)
    return Properties(PropsSI("D", *state), PropsSI("V", *state), vapor)


def _pure_state(name: str, temperature: float, vapor_pressure: float) -> tuple[str, float, str, float, str]:
    return "T", temperature, "P|liquid", max(_ATMOSPHERE, 1.001 * vapor_pressure), _PURE[name]


def _fraction_of(name: str, given: float | None) -> float:
    solution = _SOLUTIONS[name]
    fraction = solution.usual if given is None else given
    if fraction is None or fraction > solution.most:
        message = f"give the mass fraction of {name} in water, from 0 to {solution.most:.0%}"
        raise InputError(Problem(message, key="fraction"))
    return fraction


def _solution(name: str, temperature: float, fraction: float | None) -> Properties:
    from chemicals.iapws import iapws95_Psat

    solution, fraction = _SOLUTIONS[name], _fraction_of(name, fraction)
    density, viscosity = (_glycol if name in _GLYCOLS else _brine)(name, temperature, fraction)
    water, solute = (1 - fraction) / _WATER_MOLAR_MASS, fraction / solution.mass_per_particle
    vapor = iapws95_Psat(max(temperature, 235.0)) * water / (water + solute)  # Raoult's law
    return Properties(density, viscosity, vapor)


def _glycol_fit(name: str, fraction: float) -> Any:
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol

    return (EthyleneGlycol if name == "ethylene_glycol" else PropyleneGlycol)(fraction)


def _celsius_within(glycol: Any, temperature: float) -> float:
    return min(max(temperature - _ZERO_CELSIUS, glycol.t_min), glycol.t_max)


def _glycol(name: str, temperature: float, fraction: float) -> tuple[float, float]:
    lowest, highest = liquid_range(name, fraction)
    _require_liquid(f"this {name} solution", temperature, lowest - _SAME_FREEZING_POINT, highest)
    glycol = _glycol_fit(name, fraction)
    celsius = _celsius_within(glycol, temperature)
    return glycol.density(celsius), glycol.viscosity(celsius)


def _brine_code(name: str, fraction: float) -> str:
    return f"INCOMP::{_SOLUTIONS[name].code}[{fraction:.8f}]"


def _brine(name: str, temperature: float, fraction: float) -> tuple[float, float]:
    """Or glycerol."""
    from CoolProp.CoolProp import PropsSI

    _require_liquid(f"this {name} solution", temperature, *liquid_range(name, fraction))
    state = "T", temperature, "P", _NO_BOILING, _brine_code(name, fraction)
    return PropsSI("D", *state), PropsSI("V", *state)


def _require_liquid(name: str, temperature: float, lowest: float, highest: float) -> None:
    if not lowest - _SAME_TEMPERATURE <= temperature <= highest:
        low, high, given = (f"{t - _ZERO_CELSIUS:.4g} °C" for t in (lowest, highest, temperature))
        raise InputError(f"{name} is known as a liquid from {low} to {high}, not at {given}")
