"""Where a pipe meets a large body of liquid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pipenet.components.fittings.local_loss import LocalLoss
from pipenet.components.law import Law
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice

_ENTRANCE_K = {"sharp": 0.5, "projecting": 0.78, "slightly_rounded": 0.24, "rounded": 0.04}


@typed
class Entrance(LocalLoss):
    """From a tank or reservoir into a pipe: h = K·v²/2g, with the same K in either direction."""

    source = "Crane TP-410: K is 0.5 sharp, 0.78 projecting, 0.24 rounded to r/D = 0.04, 0.04 to r/D ≥ 0.15."

    _shaped_by = ("style",)

    style: Choice = Choice(_ENTRANCE_K, "of its edge", default="sharp")

    def _handbook_k(self, diameter: float) -> float:
        return _ENTRANCE_K[self.style]

    def _likely_k1(self, diameter: float) -> float:
        return 160.0  # Hooper's

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        return replace(super().law(members, site), inlet_area=np.inf)


@typed
class Exit(LocalLoss):
    """From a pipe into a tank or reservoir, where its velocity head is lost. The same in either direction."""

    source = "Crane TP-410: K = 1."

    def _handbook_k(self, diameter: float) -> float:
        return 1.0

    def _likely_k1(self, diameter: float) -> float:
        return 0.0  # in laminar flow it loses one velocity head more, which is then next to nothing

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        return replace(super().law(members, site), opens_out=True)
