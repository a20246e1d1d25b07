from __future__ import annotations

from collections.abc import Iterator
from math import degrees, pi

import numpy as np
from fluids.fittings import bend_miter

from pipenet.components.bore import BORE, bore_of, bores
from pipenet.components.findings import Finding, loss_is_off
from pipenet.components.fittings.local_loss import OWN_K, RANGE_OF_K, LocalLoss, has_handbook_k
from pipenet.components.law import Operation
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number
from pipenet.physics.arrays import Floats
from pipenet.physics.fittings import LossConstants, rounded_bend, three_k, turbulent_factor
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

_MILLER_OVER_OURS = 1.4
"""Miller's charts give K = 1.2 at r/D = 0.5."""
_THREE_K = {  # by angle, and by style or r/D
    (90, "standard"): "Elbow, 90°, threaded, standard, (r/D = 1)",
    (90, 1): "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    (90, 1.5): "Elbow, 90°, threaded, long radius, (r/D = 1.5)",
    (90, 2): "Elbow, 90°, (r/D = 2)",
    (90, 4): "Elbow, 90°, (r/D = 4)",
    (90, 6): "Elbow, 90°, (r/D = 6)",
    (90, "mitre"): "Elbow, 90°, mitered, 1 weld, (90°)",
    (45, "standard"): "Elbow, 45°, threaded standard, (r/D = 1)",
    (45, 1.5): "Elbow, 45°, long radius, (r/D = 1.5)",
    (45, "mitre"): "Elbow, 45°, mitered, 1 weld, (45°)",
    (180, "standard"): "Elbow, 180°, threaded, close-return bend, (r/D = 1)",
    (180, 1): "Elbow, 180°, flanged, (r/D = 1)",
    (180, 1.5): "Elbow, 180°, all, (r/D = 1.5)",
}


@typed
class Bend(LocalLoss, aliases=["elbow"]):
    """An elbow or a pipe bend: h = K·v²/2g, which includes the friction along it."""

    source = (
        "Crane TP-410: a standard elbow has K/f_T of 16 at 45°, 30 at 90° and 50 at 180°, "
        "interpolated between; "
        "bends by r/D and mitres by angle follow its tables. "
        "Under r/D = 1 or 45°, a bend's K goes on in proportion to Rennels's formula."
    )
    _holds = f"{RANGE_OF_K} Under r/D = 1 the sources differ by 40%, which draws a warning."
    _shaped_by = ("angle", "style", "radius", "relative_radius")

    angle: Number = Number("angle", "through which the flow turns", default=pi / 2, above=0, at_most=pi)
    style: Choice = Choice(
        ("standard", "long_radius", "mitre"), "long_radius is r/D = 1.5", default="standard"
    )
    radius: Number = Number("diameter", "of its centre line", above=0)
    relative_radius: Number = Number("number", "r/D", at_least=0.5, at_most=20)

    _alternatives = (BORE, OWN_K, OneOf("style", "radius", "relative_radius", required=False))

    def check(self) -> None:
        super().check()
        if self.style == "mitre" and self.angle > pi / 2:
            raise fault("angle", "must be at most 90° for a mitre")
        if self.radius and (bore := bore_of(self)) and not 0.5 <= self.radius / bore <= 20:
            raise fault("radius", "must be from 0.5 to 20 diameters; model a gentler bend as a pipe")

    def _form(self, diameter: float) -> str | float:
        """r/D where it is known, or else the style."""
        if self.radius:
            return round(self.radius / diameter, 9)
        return self.relative_radius or (1.5 if self.style == "long_radius" else self.style)

    def _handbook_k(self, diameter: float) -> float:
        form, angle = self._form(diameter), degrees(self.angle)
        if form == "standard":
            return float(np.interp(angle, [0, 45, 90, 180], [0, 16, 30, 50])) * turbulent_factor(diameter)
        if form == "mitre":
            return bend_miter(angle, Di=diameter, method="Crane")
        return rounded_bend(diameter, angle, float(form))

    def _low_reynolds_k(self, diameter: float) -> LossConstants | None:
        name = _THREE_K.get((round(degrees(self.angle)), self._form(diameter)))
        return three_k(name, diameter) if name else None

    @classmethod
    def _review(
        cls, members: Members, fittings: Operation, resistance: Floats, site: Site
    ) -> Iterator[Finding]:
        ratio = np.fmin(members.relative_radius, members.radius / bores(members))
        if (tight := (ratio < 1 - SUMMED_ROUND_OFF) & [has_handbook_k(bend) for bend in members]).any():
            loss, cause = resistance * fittings.flow**2, "the sources disagree on a bend tighter than r/D = 1"
            yield loss_is_off(
                tight, fittings.flow, loss, _MILLER_OVER_OURS * loss, cause, "give the maker's `k`"
            )
