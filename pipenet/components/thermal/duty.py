"""What heaters and consumers share: a loss that may be left out, and a flow that suits their power."""

from __future__ import annotations

import numpy as np

from pipenet.components.bore import OPTIONAL_BORE
from pipenet.components.fittings.equipment import LOSS
from pipenet.components.site import Site
from pipenet.parameters.declaration import OneOf
from pipenet.physics.arrays import Floats

OPTIONAL_LOSS = (OPTIONAL_BORE, OneOf(*LOSS.spelt, required=False))
SHORT_BY = 0.01
"""The share of a power or a flow that must be lacking to draw a warning."""
_USUAL_HEAT = 4180 * 20.0
"""J/kg: water that changes by 20 K."""
_USUAL_FLOW = 1e-3
"""m³/s, where nothing tells the size."""
_LEAST_FLOW = 1e-6
"""m³/s. A load that a pattern takes to nearly nothing does not make the link that small."""


def flow_to_carry(power: Floats, site: Site) -> Floats:
    """A flow of the right order for this power, which may be 0 or NaN."""
    flow = np.abs(power) / (site.density * _USUAL_HEAT)
    return np.where(flow > 0, np.maximum(flow, _LEAST_FLOW), _USUAL_FLOW)
