"""Where the liquid boils in the throat of a valve or an orifice plate (IEC 60534-2-1)."""

from __future__ import annotations

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.components.law import Operation
from pipenet.physics.arrays import Floats

_CHOKED_FROM = 1.1
"""Times the drop at which it chokes. The flow shown is then 5% too high."""


def choking(links: Operation, recovery: Floats | float) -> Finding:
    """The flow stops rising at a drop of F_L²·(p₁ − p_v)."""
    flow, loss = links.flow, np.abs(links.own_loss)
    most = recovery**2 * (np.where(flow > 0, links.inlet_head, links.outlet_head) - links.vapor_head)
    return Finding(
        ~links.at_rest & (most > 0) & (loss > _CHOKED_FROM * most),
        "the liquid boils in its throat, so it chokes, and passes nearer {choked} than {flow}; "
        "raise the pressure after it, or share the drop between two",
        {"flow": Amount(np.abs(flow), "flow"), "choked": Amount(np.abs(flow) * np.sqrt(most / loss), "flow")},
        loss / most,
    )
