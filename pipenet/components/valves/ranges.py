"""Where a flow coefficient ends: in viscous flow, and where the liquid boils in the throat (IEC 60534-2-1).

The valve's own factors are not known, so those of a globe valve stand in. Others choke sooner.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.findings import TURBULENT, Amount, Finding, loss_is_off
from pipenet.components.fittings.choking import choking
from pipenet.components.law import Operation
from pipenet.components.site import Site
from pipenet.physics.arrays import Floats
from pipenet.physics.fittings import KV_DROP
from pipenet.physics.tolerances import NEXT_TO_NOTHING

_RECOVERY = 0.9
"""F_L."""
_STYLE = 0.46
"""F_d."""
_FULLY_TURBULENT = 1e4
"""The valve's Reynolds number from which F_R is 1."""


def review_valves(links: Operation, resistance: Floats, site: Site) -> Iterator[Finding]:
    flow, loss = links.flow, np.abs(links.own_loss)
    kv = 3600 * np.sqrt(KV_DROP / (site.gravity * resistance))
    reynolds = (
        0.0707 * _STYLE * 3600 * np.abs(flow) * site.density / (links.viscosity * np.sqrt(kv * _RECOVERY))
    )
    yield loss_is_off(
        ~links.at_rest & (reynolds < TURBULENT),
        flow,
        loss,
        loss / reynolds_factor(reynolds) ** 2,
        "its coefficient is for turbulent flow, but its Reynolds number is {reynolds}",
        "give the maker's losses for this liquid, as `equipment`",
        reynolds=Amount(reynolds, "number"),
    )
    yield choking(links, _RECOVERY)


def reynolds_factor(reynolds: Floats) -> Floats:
    """F_R: the share of its turbulent flow that a valve of reduced trim passes."""
    reynolds = np.clip(reynolds, NEXT_TO_NOTHING, _FULLY_TURBULENT)
    laminar = 0.026 / _RECOVERY * np.sqrt(reynolds)
    transitional = 1 + 0.33 * np.sqrt(_RECOVERY) * np.log10(reynolds / _FULLY_TURBULENT)
    return np.where(reynolds < 10, laminar, np.minimum(laminar, transitional))
