"""What one Newton solve finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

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


def cut_off_in(work: Workspace) -> CutOff | None:
    """At the end of a solve."""
    parts = work.parts
    if not parts.count:
        return None
    part_of, around = parts.part_of.copy(), np.sort(parts.border[: parts.border_count])
    by_role = (around[work.outcome.barrier[around] == role] for role in (THROTTLING, SHUT, FORCING))
    return CutOff(np.flatnonzero(part_of != SUPPLIED), part_of, parts.pull.copy(), around, *by_role)


class FoundStates:
    """Of every link. Solutions that follow each other share one for as long as nothing in it changes."""

    def __init__(self, key: bytes, cut_off: CutOff | None) -> None:
        """`key` holds the table of an `Outcome`."""
        self.key, self.cut_off = key, cut_off
        self.code, self.status, closed, _ = np.frombuffer(key, np.int8).reshape(4, -1)
        self.closed = closed.view(bool)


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
    warmth: Any = None
    """Where heat is followed: the state of the liquid for which this was solved. See `temperatures_of`."""
