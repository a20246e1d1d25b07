"""What one Newton solve finds."""

from __future__ import annotations

from dataclasses import dataclass

from pipenet.physics.arrays import Floats
from pipenet.solver.newton.states import States


@dataclass(slots=True)
class Solution:
    flow: Floats
    head: Floats
    states: States
    full_demand: Floats
    wanted: Floats
    """The part of that which does not depend on pressure."""
    demand: Floats
    """What the nodes get of what is wanted."""
