"""Mixing valves, as the network sees them.

Each inlet ends at a port: a hidden node, which a hidden link joins to the valve.
"""

from __future__ import annotations

import numpy as np

from pipenet.components.law import Law
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.links import Block


class Mixers:
    """Arrays have a row for the hot inlet and one for the cold, and a column for each valve."""

    def __init__(self, node: Ints, link: Ints, port: Ints, resistance: Floats) -> None:
        """`link` is each inlet's, among the solver's. The `resistance` is that of an open inlet."""
        self.node, self.link = node, link
        both = np.tile(resistance, 2)
        self.block = Block(port.ravel(), np.tile(node, 2), Law(resistance=both, typical_flow=both**-0.5))

    def inflow(self, flow: Floats) -> Floats:
        """From the flows of all links, at one time or with a row for each."""
        return flow[..., self.block.span].reshape(*flow.shape[:-1], 2, -1)
