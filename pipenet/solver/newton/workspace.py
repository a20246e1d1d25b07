"""The arrays that one solve works in. They are made once, and serve every solve of a network's shape."""

from __future__ import annotations

from pipenet.kernels.structs import Struct, struct
from pipenet.solver.linear.pattern import Pattern
from pipenet.solver.newton.cut_off_parts import CutOffParts
from pipenet.solver.newton.limits import Limits
from pipenet.solver.newton.outcome import Outcome
from pipenet.solver.newton.state_search import StateSearch
from pipenet.solver.newton.states import States
from pipenet.solver.newton.step import Step
from pipenet.solver.newton.tangent import Tangent


@struct
class Workspace(Struct):
    limits: Limits
    states: States
    first: Tangent
    """A solve starts from its flows and heads."""
    second: Tangent
    step: Step
    parts: CutOffParts
    search: StateSearch
    outcome: Outcome

    def __init__(self, pattern: Pattern) -> None:
        link_count, node_count = len(pattern.start), len(pattern.slot)
        self.limits, self.states = Limits(link_count), States(link_count, lanes=False)
        self.first, self.second = (Tangent(link_count, node_count, lanes=False) for _ in range(2))
        self.step = Step(link_count, node_count, pattern, lanes=False)
        self.parts, self.search = CutOffParts(link_count, node_count), StateSearch(link_count, node_count)
        self.outcome = Outcome(link_count)
