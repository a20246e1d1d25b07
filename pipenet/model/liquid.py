"""A fluid's properties at every temperature, for a run with heat."""

from __future__ import annotations

from functools import lru_cache
from math import nan

import numpy as np

from pipenet.errors import InputError, Problem
from pipenet.model.fluid import (
    BY_TEMPERATURE,
    HOTTEST_OIL,
    THICKEST_OIL,
    Fluid,
    given_at,
    is_named,
    is_oil,
    known_viscosities,
    oil_density_at_15,
    properties_of,
    rows_of_fluid,
    temperature_of,
    trusted_range,
)
from pipenet.physics import liquids, oils
from pipenet.physics.liquid_table import LiquidTable, Property, sampled

_DENSITY_ERROR = 1e-6
"""As a share. Buoyancy comes of small differences in density: in warm water, this one is 0.003 K."""
_ERROR = 1e-4
"""As a share, in any other property. No library is as good."""
_COLDEST_OIL = 200.0
"""Kelvin, and below any pour point."""

Span = tuple[float, float]


@lru_cache(maxsize=32)
def liquid_of(fluid: Fluid) -> LiquidTable:
    if fluid.heat_capacity is None and not (is_oil(fluid) or is_named(fluid)):
        message = "is missing; with `heat`, a liquid that has no `name` needs it, such as 4.18 kJ/kg/K"
        raise InputError(Problem(message, "fluid", "heat_capacity"))
    known: dict[str, Property] = {}
    ranges: dict[str, Span] = {}
    freezes_at = nan
    if is_oil(fluid):
        known, ranges = _of_oil(fluid), _ranges_of_oil(fluid)
    elif is_named(fluid):
        name = fluid.name or "water"
        known = _of_library(name, fluid.fraction, temperature_of(fluid))
        ranges = {"properties": liquids.liquid_range(name, fluid.fraction)}
        freezes_at = liquids.freezing_point(name, fluid.fraction)
    given = _given(fluid)
    for key in given:
        ranges.pop(_plain_name(key), None)
    ranges |= {_plain_name(key): (rows[0][0], rows[-1][0]) for key, rows in rows_of_fluid(fluid).items()}
    known = known | given
    is_kinematic = "kinematic_viscosity" in known and "viscosity" not in given
    return LiquidTable(
        reference=temperature_of(fluid),
        density=known["density"],
        viscosity=known["kinematic_viscosity" if is_kinematic else "viscosity"],
        is_kinematic=is_kinematic,
        heat_capacity=known["heat_capacity"],
        conductivity=known.get("conductivity"),
        vapor_pressure=known.get("vapor_pressure") or Property([0.0], [0.0]),
        freezes_at=freezes_at,
        ranges=ranges,
    )


def _plain_name(key: str) -> str:
    return key.removeprefix("kinematic_")


def _given(fluid: Fluid) -> dict[str, Property]:
    """Each has a row at the fluid's own temperature, so that there it is just what a run without heat has."""
    reference, rows = temperature_of(fluid), rows_of_fluid(fluid)
    given = {}
    for key in BY_TEMPERATURE:
        if (own := given_at(fluid, key, reference)) is not None:
            table = dict(sorted({**dict(rows.get(key, ())), reference: own}.items()))
            logarithmic = key.endswith("viscosity")
            given[key] = Property([*table], [*table.values()], logarithmic=logarithmic, exact_at=reference)
    if fluid.specific_gravity and not is_oil(fluid):
        given["density"] = Property([reference], [properties_of(fluid).density])
    return given


@lru_cache(maxsize=32)
def _of_library(name: str, fraction: float | None, reference: float) -> dict[str, Property]:
    span = liquids.liquid_range(name, fraction)
    flowing = sampled(
        lambda temperature: liquids.properties(name, temperature, fraction),
        span,
        reference,
        errors=(_DENSITY_ERROR, _ERROR, _ERROR),
        logarithmic=(False, True, True),
    )
    thermal = sampled(
        lambda temperature: liquids.thermal_properties(name, temperature, fraction),
        span,
        reference,
        errors=(_ERROR, _ERROR),
        logarithmic=(False, False),
    )
    return dict(zip(liquids.Properties._fields + liquids.Thermal._fields, flowing + thermal))


def _of_oil(oil: Fluid) -> dict[str, Property]:
    """Its formulas go on beyond the ranges in which they are trusted, as they do without heat."""
    reference, viscosities, at_15 = temperature_of(oil), known_viscosities(oil), oil_density_at_15(oil)
    degrees = np.arange(_COLDEST_OIL, HOTTEST_OIL).tolist()
    coldest = next((t for t in degrees if oils.viscosity_at(t, viscosities) < THICKEST_OIL), reference)

    def properties(temperature: float) -> tuple[float, ...]:
        density, viscosity = oils.density_at(temperature, at_15), oils.viscosity_at(temperature, viscosities)
        return density, viscosity, *oils.thermal_properties(temperature, at_15)

    found = sampled(
        properties,
        (coldest, HOTTEST_OIL),
        reference,
        errors=(_DENSITY_ERROR, _ERROR, _ERROR, _ERROR),
        logarithmic=(False, True, False, False),
    )
    return dict(zip(("density", "kinematic_viscosity", *liquids.Thermal._fields), found))


def _ranges_of_oil(oil: Fluid) -> dict[str, Span]:
    spans = {"viscosity": trusted_range(oil), **oils.THERMAL_RANGES}
    return {key: (lowest, min(highest, HOTTEST_OIL)) for key, (lowest, highest) in spans.items()}
