"""The wall of a pipe and its insulation, as shells round its bore."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from pipenet.components.members import Group
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number
from pipenet.physics.arrays import Floats
from pipenet.physics.insulants import SOLIDS
from pipenet.physics.tolerances import NEXT_TO_NOTHING


@typed
class Layer(Declared):
    """A pipe's wall, or one coat of its insulation. It stores heat if its heat capacity is known."""

    thickness: Number = Number("diameter", "from its inside to its outside", required=True, above=0)
    material: Choice = Choice(SOLIDS, "gives the next three")
    conductivity: Number = Number("conductivity", "at its mean temperature", above=0)
    density: Number = Number("density", "where it stores heat", above=0)
    heat_capacity: Number = Number("heat_capacity", "where it stores heat", at_least=0)

    _alternatives = (OneOf("material", "conductivity"),)

    def check(self) -> None:
        if self.material is None and (self.density is None) != (self.heat_capacity is None):
            key = "density" if self.density is None else "heat_capacity"
            raise fault(key, "is missing; a layer that stores heat needs density and heat_capacity")


class Shells(NamedTuple):
    """The layers of some pipes, for a metre of each. Rows are layers from the bore out, columns pipes."""

    outer_diameter: Floats
    resistance: Floats
    """Of all its layers together. These two have no rows."""
    thickness: Floats
    conductivity: Floats
    to_middle: Floats
    """The resistance from the bore to where the layer has its mean temperature."""
    capacity: Floats


def shells_round(bore: Floats, layers: Sequence[Sequence[Layer]]) -> Shells:
    """A shell resists by ln(D₂/D₁)/(2π·k), and its temperature falls with the logarithm of the radius."""
    thickness, conductivity, heat_per_volume = _in_rows(layers)
    outer = bore + 2 * np.cumsum(thickness, axis=0)
    inner = outer - 2 * thickness
    area = np.pi * thickness * (inner + thickness)
    logarithm = np.log1p(2 * thickness / inner)
    resistance = logarithm / (2 * np.pi * conductivity)
    mean_logarithm = np.pi / 4 * outer**2 * logarithm / np.maximum(area, NEXT_TO_NOTHING) - 0.5
    within = np.maximum(mean_logarithm, 0.0) / (2 * np.pi * conductivity)
    to_middle = np.cumsum(resistance, axis=0) - resistance + within
    return Shells(
        outer[-1], resistance.sum(axis=0), thickness, conductivity, to_middle, heat_per_volume * area
    )


def _in_rows(layers: Sequence[Sequence[Layer]]) -> tuple[Floats, Floats, Floats]:
    """Thickness, conductivity and heat capacity by volume. A layer that a pipe lacks has no thickness."""
    count = np.fromiter(map(len, layers), np.intp, len(layers))
    is_given = np.arange(max(count.max(), 1)) < count[:, None]
    thickness, heat_per_volume = np.zeros((2, *is_given.shape))
    conductivity = np.full(is_given.shape, np.inf)
    if is_given.any():
        every = Group(list(chain.from_iterable(layers)))
        thickness[is_given] = every.column("thickness")
        conductivity[is_given] = _property(every, "conductivity")
        heat_per_volume[is_given] = np.nan_to_num(
            _property(every, "density") * _property(every, "heat_capacity")
        )
    return thickness.T, conductivity.T, heat_per_volume.T


def _property(layers: Group, key: str) -> Floats:
    """As it is given, or else the material's."""
    given = layers.column(key)
    if "material" not in layers.given:
        return given
    known = {None: np.nan} | {name: getattr(solid, key) for name, solid in SOLIDS.items()}
    return np.where(np.isnan(given), list(map(known.__getitem__, layers.values("material"))), given)
