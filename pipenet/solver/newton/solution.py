"""What one Newton solve finds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.newton.cut_off_parts import SUPPLIED
from pipenet.solver.newton.outcome import FORCING, SHUT, THROTTLING
from pipenet.solver.newton.workspace import Workspace


@dataclass(frozen=True)
class CutOff:
    """The parts that no fixed head reaches, and the links around them."""

    nodes: Ints
    part_of: Ints
    pull: Floats
    border: Ints
    """These are as in `CutOffParts`, and the last three are among the border."""
    throttling: Ints
    shut: Ints
    forced: Ints


class FoundStates:
    """Of every link. Solutions that follow each other share one for as long as nothing in it changes."""

    def __init__(self, key: bytes, work: Workspace) -> None:
        self.key = key
        self.code, self.status, closed, barrier = np.frombuffer(key, np.int8).reshape(4, -1)
        self.closed = closed.view(bool)
        self.cut_off: CutOff | None = None
        if work.parts.count:
            part_of = work.parts.part_of.copy()
            around = np.sort(work.parts.border[: work.parts.border_count])
            by_role = (around[barrier[around] == role] for role in (THROTTLING, SHUT, FORCING))
            self.cut_off = CutOff(
                np.flatnonzero(part_of != SUPPLIED), part_of, work.parts.pull.copy(), around, *by_role
            )


@dataclass(slots=True)
class Solution:
    flow: Floats
    head: Floats
    states: FoundStates
    full_demand: Floats
    wanted: Floats
    """The part of that which does not depend on pressure."""
    demand: Floats
    """What the nodes get of what is wanted."""
