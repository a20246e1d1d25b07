"""Links that have a round bore, given as a diameter, as a nominal size, or by the outside and the wall."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from pipenet.components.base import Link
from pipenet.components.findings import Amount, Doubt
from pipenet.components.members import Members, any_gives
from pipenet.components.site import Site
from pipenet.components.sizes.series import inner_diameter, series_named
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text
from pipenet.physics import epanet
from pipenet.physics.arrays import Floats, Values

BORE = OneOf(
    "diameter",
    "size schedule",
    "outer_diameter sdr",
    "outer_diameter wall_thickness",
    "diameter wall_thickness",
)
OPTIONAL_BORE = OneOf(*BORE.spelt, required=False)
_FINEST_BORE, _WIDEST_BORE = 1e-5, 12.0
"""Metres: a microchannel and a large penstock. Beyond them, a unit has most likely slipped."""


@typed
class Bored(Link, abstract=True):
    diameter: Number = Number("diameter", "inner diameter", above=0)
    size: Text = Text("nominal pipe size, such as `4 in`, `DN100` or `110 mm`")
    schedule: Text = Text("its series, such as `40`, `type L` or `SDR 11`")
    outer_diameter: Number = Number("diameter", "outside diameter", above=0)
    sdr: Number = Number("number", "outside diameter over wall thickness", above=2)
    wall_thickness: Number = Number(
        "diameter", "with any lining; beside `diameter`, for the wave speed", above=0
    )
    sdr.adjustable = False

    _alternatives: ClassVar[tuple[OneOf, ...]] = (BORE,)

    def check(self) -> None:
        if (bore := bore_of(self)) is not None and bore <= 0:
            raise fault("wall_thickness", "must be less than half of outer_diameter")

    def _implied(self) -> dict[str, Any]:
        return {"diameter": bore_of(self)}

    def _doubts(self) -> Iterator[Doubt]:
        if self.diameter and is_unlikely_bore(self.diameter):
            yield unlikely_diameter(self.diameter)


def bore_of(link: Bored) -> float | None:
    if link.size and link.schedule:
        return inner_diameter(link.size, link.schedule)
    if link.outer_diameter and (link.sdr or link.wall_thickness):
        return link.outer_diameter - 2 * (link.wall_thickness or link.outer_diameter / link.sdr)
    return link.diameter


def wall_of(link: Bored) -> float | None:
    """Its thickness, where that is given or follows from the size."""
    if link.size and link.schedule:
        size = series_named(link.schedule).size(link.size)
        return (size.outside - size.bore) / 2
    return link.outer_diameter / link.sdr if link.outer_diameter and link.sdr else link.wall_thickness


def is_unlikely_bore(diameter: Any) -> Any:
    return (diameter < _FINEST_BORE) | (diameter > _WIDEST_BORE)


def unlikely_diameter(diameter: float) -> Doubt:
    return Doubt(
        "a diameter of {diameter} is unlikely; check its unit", {"diameter": Amount(diameter, "length")}
    )


def bores(members: Members) -> Floats:
    """The inner diameters of a group, NaN where there is none."""
    diameter = members.diameter.copy()
    if any_gives(members, "size") or any_gives(members, "outer_diameter"):
        for index in np.flatnonzero(np.isnan(diameter)):
            diameter[index] = bore_of(members[index]) or np.nan
    return diameter


def circle(diameter: Floats) -> Floats:
    return np.pi / 4 * diameter**2


def local_resistance(k: Values, area: Floats, site: Site) -> Floats:
    """r such that r·q² is K velocity heads."""
    gravity = epanet.MINOR_LOSS_GRAVITY if site.options.constants == "epanet" else site.gravity
    return k / (2 * gravity * area**2)
