"""Ways into a tank."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipenet.components.base import LevelSwitch, Node
from pipenet.components.bore import Bored, bores, circle, local_resistance
from pipenet.components.law import Law
from pipenet.components.members import Members
from pipenet.components.nodes.tank import Tank, full_level
from pipenet.components.site import Site
from pipenet.errors import InputError, fault
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number

_REOPENS_AT = 0.95
"""The share of `closes_at` at which a float valve opens again, unless it is told."""


@typed
class TankInlet(Bored, abstract=True):
    level: Number = Number(
        "length", "of its mouth above the tank's bottom; else it is at the bottom", at_least=0
    )
    k: Number = Number("number", "loss coefficient, with the jet's velocity head", default=1.0, at_least=0)

    _holds = "Its K holds in turbulent flow."

    def _check_ends(self, start: Node, end: Node) -> None:
        if not isinstance(end, Tank):
            raise InputError(f"a {self.type_name} must lead to a tank; in a line, put it last")

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        area = circle(bores(members))
        mouth = np.where(np.isnan(members.level), -np.inf, members.level)
        resistance = local_resistance(members.k, area, site)
        return Law(resistance=resistance, min_flow=0.0, mouth=mouth, area=area, opens_out=True)


@typed
class TopInlet(TankInlet):
    """Pours into a tank from a height, and never draws from it. The level counts only once it is drowned."""

    level: Number = Number("length", "of its mouth above the tank's bottom", required=True, at_least=0)


@typed
class FloatValve(TankInlet):
    """A tank inlet that shuts at one level and opens again at a lower one. It never draws."""

    closes_at: Number = Number("length", "the tank's level at which it shuts", required=True, above=0)
    opens_at: Number = Number("length", "the level at which it opens; else 95% of closes_at", above=0)

    def check(self) -> None:
        super().check()
        if self.opens_at is not None and self.opens_at >= self.closes_at:
            raise fault("opens_at", "must be below closes_at")

    def _implied(self) -> dict[str, Any]:
        return super()._implied() | {"opens_at": self._opening_level()}

    def _opening_level(self) -> float:
        return self.opens_at or _REOPENS_AT * self.closes_at

    def _check_ends(self, start: Node, end: Node) -> None:
        super()._check_ends(start, end)
        if isinstance(end, Tank) and self.closes_at > full_level(end):
            raise fault("closes_at", f"is above the top of the tank, {full_level(end):g} m")

    def _switches(self) -> Iterator[LevelSwitch]:
        yield LevelSwitch(">=", self.closes_at, "closed")
        yield LevelSwitch("<=", self._opening_level(), "open")
