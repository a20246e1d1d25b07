"""The liquid in a network."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Any

from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.errors import InputError, fault, located
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import Declared, given_values, without
from pipenet.parameters.describing import typed_by_place
from pipenet.parameters.kinds import Choice, Number, keyword
from pipenet.physics import liquids
from pipenet.units import Reader
from pipenet.units.numerals import split_number
from pipenet.units.spellings import look_up

_OTHER_VISCOSITY = {"viscosity": "kinematic_viscosity", "kinematic_viscosity": "viscosity"}


_LIGHTEST_LIQUID = 60.0
"""kg/m³: liquid hydrogen has 71."""
_ROOM_TEMPERATURE = 293.15


@typed_by_place
class Fluid(Declared):
    """A liquid, by name and temperature or by its properties. The default is water at 20 °C.

    A property given beside a name takes the place of the library's.
    """

    name: Choice = Choice(liquids.LIQUIDS, "a liquid whose properties are looked up")
    _: KW_ONLY
    temperature: Number = Number("temperature", "of a named liquid; 20 °C if not given", above=0)
    fraction: Number = Number("fraction", "mass fraction of the solute in a mixture", at_least=0, at_most=1)
    density: Number = Number("density", "mass per volume", above=0)
    viscosity: Number = Number(
        "viscosity", "dynamic viscosity; in cSt or the like, it is the kinematic one", above=0
    )
    kinematic_viscosity: Number = Number("kinematic_viscosity", "viscosity over density", above=0)
    vapor_pressure: Number = Number(
        "absolute_pressure", "for cavitation; 0 for a liquid with no name", at_least=0
    )

    _alternatives = (OneOf("viscosity", "kinematic_viscosity", required=False),)

    if not TYPE_CHECKING:  # checkers make this from the declaration

        def __init__(self, name: str | None = None, /, **values: Any) -> None:
            super().__init__(**({} if name is None else {"name": name}), **values)

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        """Data sheets call both "viscosity", so the unit tells which is meant."""
        for key, value in list(values.items()):
            meant = _OTHER_VISCOSITY.get(keyword(key))
            if meant and meant not in map(keyword, values) and _is_in_units_of(value, meant):
                values = without(values if isinstance(values, dict) else dict(values), key)
                values[meant] = value
        super()._fill(kept, values, reader)

    def check(self) -> None:
        viscous = self.viscosity or self.kinematic_viscosity
        if not _is_named(self) and not (self.density and viscous):
            raise InputError("needs a name, or else density with viscosity or kinematic_viscosity")
        if not _is_named(self) and self.fraction is not None:
            raise fault("fraction", "needs the name of a mixture")
        if _is_named(self) and given_values(self):
            try:
                properties_of(self)  # a temperature out of range should fail here
            except InputError as error:
                raise InputError(*located(error, key="temperature")) from None

    def _implied(self) -> dict[str, Any]:
        liquid = properties_of(self)
        implied: dict[str, Any] = {
            **liquid._asdict(),
            "kinematic_viscosity": liquid.viscosity / liquid.density,
        }
        if _is_named(self):
            name = self.name or "water"
            implied |= {
                "name": name,
                "temperature": _ROOM_TEMPERATURE,
                "fraction": liquids.usual_fraction(name),
            }
        return implied


def properties_of(fluid: Fluid) -> liquids.Properties:
    """As given; or else, for a named liquid, the library's."""
    known = liquids.Properties(density=0.0, viscosity=0.0, vapor_pressure=0.0)
    if _is_named(fluid):
        known = liquids.properties(
            fluid.name or "water", fluid.temperature or _ROOM_TEMPERATURE, fluid.fraction
        )
    density = fluid.density or known.density
    viscosity = fluid.viscosity or density * (fluid.kinematic_viscosity or 0) or known.viscosity
    vapor_pressure = known.vapor_pressure if fluid.vapor_pressure is None else fluid.vapor_pressure
    return liquids.Properties(density, viscosity, vapor_pressure)


def _is_named(fluid: Fluid) -> bool:
    return bool(fluid.name) or not (fluid.density or fluid.viscosity or fluid.kinematic_viscosity)


def doubts_of_fluid(fluid: Fluid) -> Iterator[Doubt]:
    if fluid.temperature is not None and not _is_named(fluid):
        yield no_effect("temperature", "on a liquid with no `name`; its properties are those given")
    if fluid.density and fluid.density < _LIGHTEST_LIQUID:
        text = (
            "{density} is a gas's density; the flow is taken as incompressible, so check the unit, and that "
        )
        yield Doubt(text + "pressures change by under a tenth", {"density": Amount(fluid.density, "density")})


def _is_in_units_of(value: Any, kind: str) -> bool:
    """Text goes by the table of spellings alone, as pint is slow to load."""
    try:
        if isinstance(value, str):
            return look_up(split_number(value.strip()[:200])[1], kind) is not None
        return Reader(bare=False).read(value, kind) > 0
    except InputError:
        return False
