"""The liquid in a network."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY
from itertools import pairwise
from math import isclose
from typing import TYPE_CHECKING, Any

from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.errors import InputError, fault, located
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import Declared, given_values, without
from pipenet.parameters.describing import typed_by_place
from pipenet.parameters.kinds import Choice, Number, is_list, keyword
from pipenet.parameters.tables import ByTemperature, Rows, Table
from pipenet.physics import liquids, oils
from pipenet.physics.fittings import WATER_AT_15
from pipenet.physics.liquid_table import Property
from pipenet.units import Reader, readable
from pipenet.units.numerals import split_number
from pipenet.units.spellings import look_up

_OTHER_VISCOSITY = {"viscosity": "kinematic_viscosity", "kinematic_viscosity": "viscosity"}
_OF_FLOW = ("density", "viscosity", "kinematic_viscosity", "vapor_pressure")
BY_TEMPERATURE = (*_OF_FLOW, "heat_capacity", "conductivity")

_LIGHTEST_LIQUID = 60.0
"""kg/m³: liquid hydrogen has 71."""
_ROOM_TEMPERATURE = 293.15
_THINNEST_OIL, THICKEST_OIL = 2.1e-7, 20.0
"""m²/s. Below the first, D341's double logarithm has no value; the second is tar that no longer pours."""
HOTTEST_OIL = 2 * _ROOM_TEMPERATURE
_WAXY_BELOW = 273.15
_FAR_FROM_KNOWN = 60.0
"""Kelvin."""


@typed_by_place
class Fluid(Declared):
    """A liquid, by name and temperature or by its properties. The default is water at 20 °C.

    A property given beside a name takes the place of the library's. An ISO grade, such as `iso_vg_46`, is a
    mineral oil of viscosity index 95 and of a usual density; for any other, give its `viscosities` and its
    `specific_gravity`. Rows against temperature are joined straight, and those of a viscosity in its
    logarithm.
    """

    name: Choice = Choice((*liquids.LIQUIDS, *oils.GRADES), "a liquid whose properties are looked up")
    _: KW_ONLY
    temperature: Number = Number(
        "temperature", "at which its properties are read, and the default with `heat`; else 20 °C", above=0
    )
    fraction: Number = Number("fraction", "mass fraction of the solute in a mixture", at_least=0, at_most=1)
    density: ByTemperature = ByTemperature("density", "mass per volume", above=0)
    specific_gravity: Number = Number(
        "number", "density over water's at 15 °C; an oil's is at 15 °C too", above=0, at_most=25
    )
    viscosity: ByTemperature = ByTemperature(
        "viscosity", "dynamic viscosity; in cSt or the like, it is the kinematic one", above=0
    )
    kinematic_viscosity: ByTemperature = ByTemperature(
        "kinematic_viscosity", "viscosity over density", above=0
    )
    viscosities: Table = Table(
        {"temperature": "temperature", "viscosity": "kinematic_viscosity"}, "of an oil, joined by ASTM D341"
    )
    vapor_pressure: ByTemperature = ByTemperature(
        "absolute_pressure", "for cavitation; 0 for an oil, or a liquid with no name", at_least=0
    )
    bulk_modulus: Number = Number("modulus", "for the speed of a wave; a named liquid has its own", above=0)
    heat_capacity: ByTemperature = ByTemperature(
        "heat_capacity", "for `heat`; a named liquid or an oil has its own", above=0
    )
    conductivity: ByTemperature = ByTemperature(
        "conductivity", "for the film inside a pipe's `layers`; a named liquid or an oil has its own", above=0
    )

    _alternatives = (
        OneOf("viscosity", "kinematic_viscosity", "viscosities", required=False),
        OneOf("density", "specific_gravity", required=False),
    )

    if not TYPE_CHECKING:  # checkers make this from the declaration

        def __init__(self, name: str | None = None, /, **values: Any) -> None:
            super().__init__(**({} if name is None else {"name": name}), **values)

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        """Data sheets call both "viscosity", so the unit tells which is meant."""
        for key, value in list(values.items()):
            meant = _OTHER_VISCOSITY.get(keyword(key))
            if meant and meant not in map(keyword, values) and _is_in_units_of(_first_of(value), meant):
                values = without(values if isinstance(values, dict) else dict(values), key)
                values[meant] = value
        super()._fill(kept, values, reader)

    def check(self) -> None:
        viscous = self.viscosity or self.kinematic_viscosity or self.viscosities
        if not is_named(self) and not ((self.density or self.specific_gravity) and viscous):
            raise InputError(
                "needs a name, or else density or specific_gravity with viscosity, kinematic_viscosity or "
                "viscosities"
            )
        if (is_oil(self) or not is_named(self)) and self.fraction is not None:
            raise fault("fraction", "needs the name of a mixture")
        if is_oil(self) and self.specific_gravity and not 0.6 <= self.specific_gravity <= 1.3:
            raise fault(
                "specific_gravity", "of an oil must be from 0.6 to 1.3; for another liquid give `density`"
            )
        if self.viscosities:
            _check_viscosities(self)
        if (is_named(self) or is_oil(self)) and given_values(self):
            try:
                properties_of(self)  # a temperature out of range should fail here
            except InputError as error:
                raise InputError(*located(error, key="temperature")) from None

    def _implied(self) -> dict[str, Any]:
        liquid = properties_of(self)
        implied: dict[str, Any] = {
            **liquid._asdict(),
            "bulk_modulus": bulk_modulus_of(self),
            "kinematic_viscosity": liquid.viscosity / liquid.density,
            "specific_gravity": (_oil_density(self) or liquid.density) / WATER_AT_15,
        }
        if is_oil(self) or rows_of_fluid(self):
            implied["temperature"] = _ROOM_TEMPERATURE
        if is_oil(self):
            implied |= oils.thermal_properties(temperature_of(self), oil_density_at_15(self))._asdict()
        elif is_named(self):
            state = self.name or "water", temperature_of(self), self.fraction
            implied |= liquids.thermal_properties(*state)._asdict()
        if is_named(self):
            name = self.name or "water"
            implied |= {
                "name": name,
                "temperature": _ROOM_TEMPERATURE,
                "fraction": liquids.usual_fraction(name),
            }
        return implied


def temperature_of(fluid: Fluid) -> float:
    return fluid.temperature or _ROOM_TEMPERATURE


def rows_of_fluid(fluid: Fluid) -> dict[str, Rows]:
    """The properties that it gives against temperature."""
    return {key: rows for key in BY_TEMPERATURE if isinstance(rows := getattr(fluid, key), tuple)}


def given_at(fluid: Fluid, key: str, temperature: float) -> float | None:
    """One of `BY_TEMPERATURE`; None if the fluid does not give it."""
    given = getattr(fluid, key)
    if not isinstance(given, tuple):
        return given
    temperatures, values = zip(*given)
    joined = Property(temperatures, values, logarithmic=key.endswith("viscosity"), exact_at=temperature)
    return joined.at(temperature)


def properties_of(fluid: Fluid) -> liquids.Properties:
    """As given; or else, for a named liquid, the library's."""
    known, temperature = liquids.Properties(0.0, 0.0, 0.0), temperature_of(fluid)
    density, viscosity, kinematic, vapor_pressure = (given_at(fluid, key, temperature) for key in _OF_FLOW)
    if is_oil(fluid):
        density = density or oils.density_at(temperature, _oil_density(fluid))
        kinematic = kinematic or _oil_viscosity(fluid, temperature)
    elif is_named(fluid):
        known = liquids.properties(fluid.name or "water", temperature, fluid.fraction)
    density = density or WATER_AT_15 * (fluid.specific_gravity or 0.0) or known.density
    viscosity = viscosity or density * (kinematic or 0.0) or known.viscosity
    vapor_pressure = known.vapor_pressure if vapor_pressure is None else vapor_pressure
    return liquids.Properties(density, viscosity, vapor_pressure)


def bulk_modulus_of(fluid: Fluid) -> float | None:
    """Isentropic. It is looked up only when asked for, as few runs need it."""
    if fluid.bulk_modulus or not (is_named(fluid) or is_oil(fluid)):
        return fluid.bulk_modulus
    if is_oil(fluid):
        return oils.BULK_MODULUS
    state = fluid.name or "water", temperature_of(fluid), fluid.fraction
    return liquids.properties(*state).density * liquids.sound_speed(*state) ** 2


def has_rough_bulk_modulus(fluid: Fluid) -> bool:
    is_mixture = is_oil(fluid) or (liquids.is_solution(fluid.name) and fluid.name != "seawater")
    return is_mixture and not fluid.bulk_modulus


def is_named(fluid: Fluid) -> bool:
    own = {"density", "specific_gravity", "viscosity", "kinematic_viscosity", "viscosities"}
    return bool(fluid.name) or not own & vars(fluid).keys()


def is_oil(fluid: Fluid) -> bool:
    return fluid.name in oils.GRADES or bool(fluid.viscosities)


def _oil_density(fluid: Fluid) -> float:
    """At 15 °C; 0 if it is no oil, or gives its density as it runs."""
    if not is_oil(fluid) or fluid.density:
        return 0.0
    if fluid.specific_gravity:
        return WATER_AT_15 * fluid.specific_gravity
    return oils.usual_density(oils.GRADES[fluid.name])


def oil_density_at_15(oil: Fluid) -> float:
    return _oil_density(oil) or oils.rough_density_at_15(temperature_of(oil), properties_of(oil).density)


def known_viscosities(oil: Fluid) -> Sequence[tuple[float, float]]:
    return oil.viscosities or oils.viscosities_of(oils.GRADES[oil.name])


def _oil_viscosity(oil: Fluid, temperature: float) -> float:
    viscosity = oils.viscosity_at(temperature, known_viscosities(oil))
    if not viscosity < THICKEST_OIL or temperature > HOTTEST_OIL:
        raise InputError(f"this oil is no liquid at {readable(temperature, 'temperature')}")
    return viscosity


def _check_viscosities(oil: Fluid) -> None:
    if oil.name and oil.name not in oils.GRADES:
        raise fault("viscosities", f"are those of an oil, and not of {oil.name}; take the name away")
    if not all(t > 0 and _THINNEST_OIL < value < THICKEST_OIL for t, value in oil.viscosities):
        raise fault("viscosities", "must be from 0.21 to 20,000,000 cSt, above absolute zero")
    if any(warm >= cold for (_, cold), (_, warm) in pairwise(oil.viscosities)):
        raise fault("viscosities", "must fall as the temperature rises")


def doubts_of_fluid(fluid: Fluid, *, has_heat: bool = False) -> Iterator[Doubt]:
    if is_oil(fluid) and not (fluid.viscosity or fluid.kinematic_viscosity):
        yield from _doubts_of_oil(fluid)
    elif fluid.temperature is not None and not (is_named(fluid) or has_heat or rows_of_fluid(fluid)):
        yield no_effect("temperature", "on a liquid with no `name`; its properties are those given")
    for key in liquids.Thermal._fields:
        if key in vars(fluid) and not has_heat:
            yield no_effect(key, "without a `heat` section")
    yield from _doubts_of_rows(fluid, has_heat)
    density = given_at(fluid, "density", temperature_of(fluid))
    if density and density < _LIGHTEST_LIQUID:
        text = (
            "{density} is a gas's density; the flow is taken as incompressible, so check the unit, and that "
        )
        yield Doubt(text + "pressures change by under a tenth", {"density": Amount(density, "density")})


def _doubts_of_rows(fluid: Fluid, has_heat: bool) -> Iterator[Doubt]:
    used = {key: rows for key, rows in rows_of_fluid(fluid).items() if key in _OF_FLOW}
    if used and fluid.temperature is None and not has_heat:
        yield Doubt("it has no `temperature`, so its rows are read at 20 °C")
    temperature = temperature_of(fluid)
    for key, rows in used.items():
        nearest = min(max(temperature, rows[0][0]), rows[-1][0])
        if not isclose(nearest, temperature):
            yield Doubt(
                f"its `temperature`, {{own}}, is outside the rows of `{key}`, so that is taken as at {{row}}",
                {"own": Amount(temperature, "temperature"), "row": Amount(nearest, "temperature")},
            )


def trusted_range(oil: Fluid) -> tuple[float, float]:
    """Of the temperatures at which its viscosity is more than a guess."""
    known = [temperature for temperature, _ in known_viscosities(oil)]
    return min(known[0], max(known[0] - _FAR_FROM_KNOWN, _WAXY_BELOW)), known[-1] + _FAR_FROM_KNOWN


def _doubts_of_oil(oil: Fluid) -> Iterator[Doubt]:
    if oil.temperature is None:
        yield Doubt("the oil has no `temperature`, so it is taken at 20 °C; its viscosity hangs on that")
        return
    coldest, hottest = trusted_range(oil)
    if not coldest <= oil.temperature <= hottest:
        yield Doubt(
            "at {temperature} the oil's viscosity is a guess, as that is far from where it is known, or cold "
            "enough for wax; add a row near it to `viscosities`",
            {"temperature": Amount(oil.temperature, "temperature")},
        )


def _first_of(value: Any) -> Any:
    """The value in the first of some rows, or else the value itself."""
    row = next(iter(value), None) if is_list(value) else None
    return row[1] if row is not None and is_list(row) and len(row) == 2 else value


def _is_in_units_of(value: Any, kind: str) -> bool:
    """Text goes by the table of spellings alone, as pint is slow to load."""
    try:
        if isinstance(value, str):
            return look_up(split_number(value.strip()[:200])[1], kind) is not None
        return Reader(bare=False).read(value, kind) > 0
    except InputError:
        return False
