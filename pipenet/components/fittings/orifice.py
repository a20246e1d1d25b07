from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.base import Link
from pipenet.components.bore import circle
from pipenet.components.findings import Doubt, Finding, viscous_loss
from pipenet.components.fittings.choking import choking
from pipenet.components.law import Law, Operation, relative_density
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Count, Number

_LOSS_SOURCE = "ISO 5167-2 for the permanent loss."
_CD_SOURCE = "Cd = 0.61 is Kirchhoff's π/(π + 2) for a sharp edge."
_CREEPING_K1 = 12 * np.pi
"""From Sampson's exact Δp = 24·μ·q/d³, for creeping flow through a hole in a thin wall."""


@typed
class Orifice(Link):
    """A hole whose jet is lost: q = Cd·A·√(2gh).

    With `pipe_diameter` it is a plate in a pipe, and only the permanent loss counts:
    K = (√(1 − β⁴·(1 − Cd²))/(Cd·β²) − 1)² on the pipe's velocity, where β is the ratio of diameters.
    """

    source = f"{_LOSS_SOURCE} {_CD_SOURCE}"
    _holds = (
        "The hole runs full, with β up to 0.75. Cd is that of turbulent flow, and a plate's jet does "
        "not boil. A larger β with no Cd, viscous flow and choking each draw a warning."
    )

    diameter: Number = Number("diameter", "of the hole", required=True, above=0)
    discharge_coefficient: Number = Number("number", "Cd", default=0.61, above=0, at_most=1)
    pipe_diameter: Number = Number("diameter", "of the pipe around a plate", above=0)
    count: Count = Count("how many there are, in series")

    def check(self) -> None:
        if self.pipe_diameter and self.pipe_diameter <= self.diameter:
            raise fault("pipe_diameter", "must be more than the hole's diameter")

    def _sources(self) -> Iterator[str]:
        if self.pipe_diameter:
            yield _LOSS_SOURCE
        if "discharge_coefficient" not in self.__dict__:
            yield _CD_SOURCE

    def _doubts(self) -> Iterator[Doubt]:
        is_wide = self.pipe_diameter and self.diameter > 0.75 * self.pipe_diameter
        if is_wide and "discharge_coefficient" not in self.__dict__:
            yield Doubt(
                "its hole is over 0.75 of the pipe, beyond ISO 5167; give its `discharge_coefficient`"
            )

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        hole, cd = circle(members.diameter), members.discharge_coefficient
        pipe = np.nan_to_num(circle(members.pipe_diameter), nan=np.inf)
        ratio = hole / pipe
        k = (np.sqrt(1 - ratio**2 * (1 - cd**2)) / cd - ratio) ** 2  # on the velocity in the hole
        resistance = members.count * k / (2 * site.gravity * hole**2)
        # Boiling in the jet chokes a plate, as it does a valve. F_L² is the loss over the drop to the jet.
        recovery = np.where(np.isinf(pipe), np.inf, np.sqrt(members.count * k / (1 / cd**2 - ratio**2)))

        def review(holes: Operation) -> Iterator[Finding]:
            flow, density = holes.flow, relative_density(holes, site)
            velocity = np.abs(flow) / hole
            reynolds = velocity * members.diameter * site.density / holes.viscosity
            velocity_head = members.count * velocity**2 / (2 * site.gravity * density)
            advice = "model it as a fitting with `k` and `k1`"
            loss = resistance * flow**2 / density
            yield viscous_loss(flow, loss, reynolds, velocity_head, _CREEPING_K1, advice)
            yield choking(holes, recovery)

        return Law(resistance=resistance, area=hole, inlet_area=pipe, outlet_area=pipe, review=review)
