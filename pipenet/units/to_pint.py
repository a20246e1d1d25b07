"""Results as pint quantities.

pint lacks some of the trade's units, and gives other meanings to some names: its barrel is 31.5 gallons and
its cfm a centifermi. So our reader says how large a unit is, and a pint unit of just that size is found.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pipenet.errors import InputError, shown
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.units.ratios import ratio_in
from pipenet.units.reader import ABSOLUTE, Reader, unit_named
from pipenet.units.registry import pint_spelling, registry
from pipenet.units.spellings import Unit, si_unit

_SIDES = "meter centimeter millimeter decimeter foot inch yard".split()
_LENGTHS = [*_SIDES, *"kilometer micrometer thou millifoot mile".split()]
_TIMES = "second minute hour day".split()
_VOLUMES = [
    *"liter milliliter microliter megaliter gallon megagallon".split(),
    *"imperial_gallon megaimperial_gallon oil_barrel international_acre_foot hectometer^3".split(),
    *(f"{side}^3" for side in _SIDES),
]
_PRESSURES = [
    *"pascal millibar kilopascal bar megapascal atm psi force_pound/foot^2 at mmHg inHg".split(),
    *(f"{side}_H2O" for side in _SIDES),
    *(f"{side}*g_0*kilogram/liter" for side in _SIDES),  # columns of water that pint has no name for
]

_HEATS = [
    *"joule kilojoule megajoule gigajoule Btu_it kiloBtu_it megaBtu_it".split(),
    *"kilocal_it gigacal_it".split(),
]
_SCALES = {(1.0, False): "kelvin", (1.0, True): "degC", (5 / 9, False): "degR", (5 / 9, True): "degF"}
"""Of temperature, by the size of a degree and whether the zero is shifted."""


def _per_time(units: list[str]) -> list[str]:
    return [f"{unit}/{time}" for time in _TIMES for unit in units]


_CANDIDATES = {  # for each dimension of the table of spellings: its SI unit, and pint's names
    "length": ("m", _LENGTHS),
    "column": ("m", _SIDES),
    "volume": ("m^3", _VOLUMES),
    "flow": ("m^3/s", _per_time(_VOLUMES)),
    "mass_flow": ("kg/s", _per_time(["kilogram", "gram", "tonne", "pound"])),
    "time": ("s", [*_TIMES, "week", "millisecond"]),
    "velocity": ("m/s", _per_time(_SIDES)),
    "pressure": ("Pa", _PRESSURES),
    "gauge": ("Pa", _PRESSURES),
    "absolute": ("Pa", _PRESSURES),
    "power": ("W", ["watt", "kilowatt", "megawatt", "horsepower"]),
    "energy": ("J", ["joule", "kilojoule", "megajoule", "Wh", "kWh", "MWh"]),
    "heat": ("W", ["watt", "kilowatt", "megawatt", "ton_it", *(f"{heat}/hour" for heat in _HEATS)]),
    "heat_energy": ("J", [*_HEATS, "Wh", "kWh", "MWh", "GWh", "therm_it"]),
    "temperature_difference": ("K", ["kelvin", "delta_degF"]),
    "fraction": ("", ["percent"]),
    "concentration": ("kg/m^3", ["milligram/liter", "microgram/liter"]),  # pint's ppm has no dimension
}


def quantity(value: Any, kind: str, unit: str | None, reader: Reader) -> Any:
    """An SI value as a pint quantity, in `unit` if one is given."""
    if not unit:
        return registry().Quantity(value, si_unit(kind))
    magnitude = reader.from_si(value, unit, kind)
    if ratio := ratio_in(unit, kind):
        above, below = (quantity(reader.factor(*side), side[1], side[0], reader) for side in ratio[:2])
        return magnitude * above / (ratio.multiple * below) ** ratio.power
    ours = unit_named(unit, kind)
    name = _pint_name(unit, ours, kind)
    if ours.dimension == "absolute":
        name = _absolute(name, ours.factor, reader.atmosphere)
    return registry().Quantity(magnitude, name)


@lru_cache(maxsize=256)
def _pint_name(text: str, unit: Unit, kind: str) -> str:
    if unit.dimension == "temperature":
        return _SCALES[unit.factor, bool(unit.offset)]
    units = registry()
    _define("international_acre_foot", "43560 * foot ** 3")  # pint's own is of survey feet
    _define("ton_it", "12000 * Btu_it / hour")  # pint's own two are of ISO's rounded Btu
    _define("therm_it", "1e5 * Btu_it")
    si, names = _CANDIDATES.get(unit.dimension, (si_unit(kind), []))
    for name in _spellings(text, names):
        with suppress(Exception):  # pint's parser raises errors of many kinds
            if math.isclose(units.Quantity(1.0, name).m_as(si), unit.factor, rel_tol=ROUND_OFF):
                return name
    raise InputError(f"pint has no name for {shown(text)}; spell the unit out, as in gal/min")


def _spellings(text: str, names: list[str]) -> Iterator[str]:
    if typed := pint_spelling(text):
        yield typed
    yield from names


def _absolute(name: str, pascals: float, atmosphere: float) -> str:
    """A unit whose zero is a vacuum. Like degC it has an offset, so it converts back to a gauge pressure."""
    absolute = re.sub(r"\W+", "_", f"{ABSOLUTE}{name}")
    if atmosphere != Reader.atmosphere:
        absolute += re.sub(r"\W", "_", f"_at_{atmosphere:.12g}_Pa")
    _define(absolute, f"{pascals!r} * pascal; offset: {-atmosphere!r}")
    return absolute


def _define(name: str, definition: str) -> None:
    if name not in registry():
        registry().define(f"{name} = {definition}")
