from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pipenet.components.bore import circle, unlikely_diameter
from pipenet.components.carried import BulkRate
from pipenet.components.findings import Doubt, no_effect
from pipenet.components.law import NodeLaw, Store
from pipenet.components.members import Members, any_gives, column_or, values_of
from pipenet.components.nodes.dosed import Dosed
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import parameters_of
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Flag, Number
from pipenet.parameters.tables import Table
from pipenet.physics import vessels
from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NO_HEAD, ROUND_OFF

_SHAPES: dict[str, Callable[[Members], vessels.Shape]] = {
    "flat": lambda tanks: vessels.Prism(np.where(np.isnan(tanks.area), circle(tanks.diameter), tanks.area)),
    "cone": lambda tanks: vessels.ConeBottom(tanks.diameter, tanks.bottom_height),
    "hemisphere": lambda tanks: vessels.HemisphereBottom(tanks.diameter),
    "sphere": lambda tanks: vessels.Sphere(tanks.diameter),
    "horizontal_cylinder": lambda tanks: vessels.HorizontalCylinder(tanks.diameter, tanks.length),
    "table": lambda tanks: vessels.VolumeTable(values_of(tanks, "volume_curve")),
}
MIXING = ("stirred", "two_compartment", "fifo", "lifo")
_LEAST_ROOM = 1e-4
"""The share of its first volume to which a gas cushion follows its law. No vessel stands more."""
_WIDEST_TANK = 500.0
"""Metres. A wider one was most likely meant in millimetres."""


@typed
class Tank(Dosed):
    """A vessel whose level moves. When empty it passes on only what it receives.

    With `gas_pressure` it is closed, and the gas above the liquid keeps p·Vⁿ constant.
    A surge tank is `balanced`. An air vessel is too, and gives its `level`, `height` and `gas_exponent`.
    """

    _holds = (
        "The surface is level and at rest, and links join at the bottom: no vortex or open nozzle draws air."
    )

    elevation: Number = Number("length", "of the bottom", default=0.0)
    level: Number = Number(
        "length", "of the liquid above the bottom, at the start; needed unless `balanced`", at_least=0
    )
    min_level: Number = Number("length", "at which it counts as empty", default=0.0, at_least=0)
    min_volume: Number = Number(
        "volume", "held at min_level, where its shape does not tell; else by its shape", above=0
    )
    height: Number = Number(
        "length", "the level at which it is full; else the shape's top, or unlimited", above=0
    )
    when_full: Choice = Choice(("spill", "close"), "overflow, or shut its inlets", default="spill")
    area: Number = Number("area", "of a tank with upright walls", above=0)
    diameter: Number = Number("length", "of a round tank", above=0)
    bottom: Choice = Choice(("flat", "cone", "hemisphere"), "of an upright cylinder", default="flat")
    bottom_height: Number = Number("length", "of a cone bottom", above=0)
    shape: Choice = Choice(
        ("cylinder", "sphere", "horizontal_cylinder"), "of a round tank", default="cylinder"
    )
    length: Number = Number("length", "of a horizontal cylinder", above=0)
    volume_curve: Table = Table(
        {"level": "length", "volume": "volume"}, "for any other shape; straight between rows"
    )
    gas_pressure: Number = Number("pressure", "of the gas cushion at the starting level")
    gas_exponent: Number = Number(
        "number", "n: 1 for slow changes, 1.4 for fast", default=1.0, at_least=1, at_most=2
    )
    balanced: Flag = Flag("it starts at the level, or if closed the gas pressure, at which it does not fill")
    mixing: Choice = Choice(MIXING, "[how its water mixes](quality.md#tanks)", default="stirred")
    mixing_fraction: Number = Number(
        "fraction", "of its full volume that is the inlet's compartment", above=0, at_most=1
    )
    bulk_rate: BulkRate = BulkRate("of a chemical's reaction; else the network's")
    temperature: Number = Number("temperature", "of the liquid at the start; else the fluid's", above=0)
    heat_input: Number = Number("heat", "given to the liquid in it; negative cools", default=0.0)
    heat_loss: Number = Number(
        "conductance", "lost for each kelvin by which it is over the ambient", default=0.0, at_least=0
    )
    temperature.adjustable = False

    _alternatives = (OneOf("area", "diameter", "volume_curve"),)

    def check(self) -> None:
        if self.level is None and (is_closed(self) or not self.balanced):
            raise fault("level", "is missing (of the liquid above the bottom, at the start)")
        self._check_shape()
        top = full_level(self)
        if self.mixing == "two_compartment" and (self.mixing_fraction is None or np.isinf(top)):
            raise fault(
                "mixing", "two compartments need a `mixing_fraction`, and a `height` that it counts from"
            )
        if self.height and self.height > _rim(self) * (1 + ROUND_OFF):
            raise fault("height", f"is above the top of the shape, {_rim(self):g} m")
        if self.min_level > top:
            raise fault("min_level", f"must not be above the height, {top:g} m")
        if self.level is None:
            return
        if not self.min_level * (1 - ROUND_OFF) <= self.level <= top * (1 + ROUND_OFF):
            raise fault("level", f"must be from min_level, {self.min_level:g} m, to the height, {top:g} m")
        if is_closed(self) and not self.level < top < np.inf:
            key = "gas_exponent" if self.gas_pressure is None else "gas_pressure"
            raise fault(key, "needs room for the gas: give a height above the level")

    def _implied(self) -> dict[str, Any]:
        return {"height": full_level(self) if np.isfinite(full_level(self)) else None}

    def _check_shape(self) -> None:
        for key in ("bottom", "shape"):
            if getattr(self, key) != parameters_of(self)[key].default and self.diameter is None:
                raise fault(key, "needs diameter")
        if self.shape != "cylinder" and self.bottom != "flat":
            raise fault("bottom", f"belongs to an upright cylinder, not a {self.shape}")
        for key, needed, owner in [
            ("bottom_height", self.bottom == "cone", "bottom: cone"),
            ("length", self.shape == "horizontal_cylinder", "shape: horizontal_cylinder"),
        ]:
            if needed != (getattr(self, key) is not None):
                raise fault(key, f"is missing; {owner} needs it" if needed else f"belongs to {owner}")
        if self.volume_curve:
            for row, (below, above) in enumerate(pairwise(self.volume_curve), 2):
                if not 0 <= below[1] < above[1]:
                    raise fault("volume_curve", f"row {row}: volume must rise with level, from 0 or more")
            if self.volume_curve[0][0] > self.min_level * (1 + ROUND_OFF):
                raise fault("volume_curve", f"must start at or below min_level, {self.min_level:g} m")

    def _variant(self) -> Hashable:
        return _shape_name(self), is_closed(self), self.balanced

    def _doubts(self) -> Iterator[Doubt]:
        if self.diameter and self.diameter > _WIDEST_TANK:
            yield unlikely_diameter(self.diameter)
        if "when_full" in self.__dict__ and np.isinf(full_level(self)):
            yield no_effect("when_full", "without a `height`")
        if "gas_exponent" in self.__dict__ and not is_closed(self):
            yield no_effect("gas_exponent", "without `gas_pressure`")
        if self.mixing_fraction and self.mixing != "two_compartment":
            yield no_effect("mixing_fraction", "without `mixing: two_compartment`")
        if self.balanced and self.level is not None and not is_closed(self):
            yield no_effect("level", "on an open tank that is `balanced`; an air vessel gives `gas_exponent`")

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        if members[0].balanced:
            law = cls.law(Members([_before_balancing(tank) for tank in members]), site)
            assert law.store
            return replace(law, store=replace(law.store, at_head=partial(_at_head, site=site)))
        shape, closed = _SHAPES[_shape_name(members[0])](members), members[0].gas_pressure is not None
        if any_gives(members, "min_volume"):
            shape = vessels.WithSump(
                shape, np.nan_to_num(members.min_volume - shape.volume(members.min_level))
            )
        top = np.array([full_level(tank) for tank in members])
        least = shape.volume(members.min_level)
        most = np.where(np.isinf(top), np.inf, shape.volume(np.where(np.isinf(top), 0.0, top)))
        initial = np.clip(shape.volume(members.level), least, most)
        head = _cushioned(shape, members, initial, most, site) if closed else shape.level
        store = Store(initial, least, most, members.when_full == "spill", shape.volume, shape.level, head)
        return NodeLaw(
            elevation=members.elevation,
            store=store,
            temperature=column_or(members, "temperature", np.nan),
            heat_input=column_or(members, "heat_input", 0.0),
            heat_loss=column_or(members, "heat_loss", 0.0),
        )


def is_closed(tank: Tank) -> bool:
    return tank.gas_pressure is not None or (tank.balanced and "gas_exponent" in vars(tank))


def _before_balancing(tank: Tank) -> Tank:
    """Any state between empty and full will do, as nothing flows in or out until the true one is known."""
    if is_closed(tank):
        return tank.replace(balanced=None, gas_pressure=0.0)
    return tank.replace(balanced=None, level=min(tank.min_level + 1, (tank.min_level + full_level(tank)) / 2))


def _at_head(tank: Tank, head: float, site: Site) -> Tank:
    """A balanced tank as an ordinary one."""
    height = head - tank.elevation
    if is_closed(tank):
        pressure = (height - tank.level) * site.specific_weight
        if pressure <= site.vapor_head * site.specific_weight:
            raise fault("balanced", f"the head there, {head:.5g} m, cannot hold its liquid up; lower it")
        return tank.replace(balanced=None, gas_pressure=pressure)
    if height < tank.min_level - NO_HEAD:
        raise fault("balanced", f"the head there, {head:.5g} m, would leave it empty; lower it")
    if height > full_level(tank) + NO_HEAD:
        raise fault(
            "balanced",
            f"it would fill to {height:.5g} m, over its top; make it taller, or give an air vessel its "
            "`level` and `gas_exponent`",
        )
    return tank.replace(balanced=None, level=min(max(height, tank.min_level), full_level(tank)))


def _rim(tank: Tank) -> float:
    """The top of the shape itself."""
    if tank.volume_curve:
        return tank.volume_curve[-1][0]
    return np.inf if tank.shape == "cylinder" else tank.diameter


def _shape_name(tank: Tank) -> str:
    if tank.volume_curve:
        return "table"
    return tank.bottom if tank.shape == "cylinder" else tank.shape


def full_level(tank: Tank) -> float:
    return tank.height or _rim(tank)


def _cushioned(
    shape: vessels.Shape, tanks: Members, initial: Floats, capacity: Floats, site: Site
) -> Callable[[Floats], tuple[Floats, Floats]]:
    atmosphere = site.options.atmospheric_pressure / site.specific_weight
    first_head, first_room = atmosphere + tanks.gas_pressure / site.specific_weight, capacity - initial
    if (first_head <= 0).any():
        raise fault("gas_pressure", "must be above a perfect vacuum")

    def head(volume: Floats) -> tuple[Floats, Floats]:
        level, level_slope = shape.level(volume)
        # A trial step may leave the gas no room; past this point the law goes on along its tangent.
        room = np.maximum(capacity - volume, _LEAST_ROOM * first_room)
        gas = first_head * (first_room / room) ** tanks.gas_exponent
        gas_slope = tanks.gas_exponent * gas / room
        return level + gas + gas_slope * (room - (capacity - volume)) - atmosphere, level_slope + gas_slope

    return head
