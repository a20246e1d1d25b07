from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.components.bore import bores, circle
from pipenet.components.findings import Amount, Finding, loss_is_off
from pipenet.components.fittings.local_loss import RANGE_OF_K, LocalLoss, has_handbook_k
from pipenet.components.law import Law, Operation, relative_density
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number
from pipenet.physics.arrays import Floats
from pipenet.physics.fittings import LossConstants, three_k, turbulent_factor

_LENGTHS = {
    "swing": 100,
    "clearway": 50,
    "lift": 600,
    "angled_lift": 55,
    "foot_poppet": 420,
    "foot_hinged": 75,
}
_LIFTS_AT = {
    "swing": 45,
    "clearway": 75,
    "lift": 50,
    "angled_lift": 170,
    "foot_poppet": 20,
    "foot_hinged": 45,
}
"""Crane's N: the disc is fully lifted from a velocity of N/√ρ, in SI."""
_THREE_K = {"swing": "Valve, Swing check", "lift": "Valve, Lift check"}


@typed
class CheckValve(LocalLoss):
    """Passes flow forward only, once the cracking pressure is exceeded: h = Δp_crack/ρg + K·v²/2g."""

    source = (
        "Crane TP-410, disc fully lifted: K/f_T is "
        f"{', '.join(f'{n} for {s}' for s, n in _LENGTHS.items())}. "
        "A foot valve includes its strainer."
    )

    _holds = (
        f"{RANGE_OF_K} Its disc is fully lifted, which in water takes 0.6 to 5 m/s by style. "
        "Slower flow loses about as much as at full lift, and draws a warning."
    )
    _shaped_by = ("style",)

    style: Choice = Choice(_LENGTHS, "the kind of disc", default="swing")
    cracking_pressure: Number = Number("pressure_difference", "needed to open it", default=0.0, at_least=0)

    def _handbook_k(self, diameter: float) -> float:
        return _LENGTHS[self.style] * turbulent_factor(diameter)

    def _low_reynolds_k(self, diameter: float) -> LossConstants | None:
        return three_k(_THREE_K[self.style], diameter) if self.style in _THREE_K else None

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        cracking_head = members.count * members.cracking_pressure / site.specific_weight
        return replace(super().law(members, site), offset=cracking_head, min_flow=0.0, shut_at_rest=True)

    @classmethod
    def _review(
        cls, members: Members, fittings: Operation, resistance: Floats, site: Site
    ) -> Iterator[Finding]:
        velocity = np.array([_LIFTS_AT[valve.style] for valve in members]) / fittings.density**0.5
        lifting_flow, flow = (
            velocity * circle(bores(members)) * relative_density(fittings, site),
            fittings.flow,
        )
        by_handbook = np.array([has_handbook_k(valve) and not valve.cracking_pressure for valve in members])
        yield loss_is_off(
            by_handbook & ~fittings.at_rest & (flow < lifting_flow),
            flow,
            resistance * flow**2,
            resistance * lifting_flow**2,
            "its disc is not fully lifted under {velocity}",
            "choose a smaller valve, or give the maker's `cracking_pressure`",
            velocity=Amount(velocity, "velocity"),
        )
