"""How much of a Newton step to take.

With the states fixed, the solution minimises the sum of each link's integrated loss, which is convex.
Its slope along a step is −residual·step, so a line search needs only the laws themselves.
"""

from __future__ import annotations

from pipenet.kernels.loops import dot
from pipenet.kernels.registry import kernel, summing_kernel
from pipenet.kernels.values import sqrt
from pipenet.solver.arrays.links import Links
from pipenet.solver.newton.states import HOLDING
from pipenet.solver.newton.step import Step
from pipenet.solver.newton.tangent import Tangent
from pipenet.solver.newton.workspace import Workspace

_NEAR_ENOUGH = 0.5
"""The share of the first descent that may be left, either way. The next Newton step does the rest."""
_WORTH_EXTENDING = 0.2
"""The share left from which a longer step is tried. A square law on its way to zero flow leaves a quarter."""
_MOST_ATTEMPTS = 60


@kernel
def go_part_way(links: Links, work: Workspace, start: Tangent, share: float, end: Tangent) -> float:
    """Make `end` the tangent at this share of the step, and return the descent that is left there."""
    work.step.move(start, share, end)
    end.linearise(links, work.limits, work.states)
    return dot(end.residual, work.step.change)


@kernel
def damp(links: Links, work: Workspace, start: Tangent, end: Tangent) -> float:
    """Move `end` from the step's end to where the descent has about run out. Returns that share."""
    first, last = _first_descent(start, work.step), dot(end.residual, work.step.change)
    if -_NEAR_ENOUGH * first <= last <= _WORTH_EXTENDING * first or first == 0:
        return 1.0
    if last > 0:
        if _any_holds(work):  # the step is then no longer a pure descent
            return 1.0
        # Newton only halves a flow that should be zero under a square law; go the rest of the way.
        share = 1 / (1 - sqrt(min(last / first, 0.25)))
        if go_part_way(links, work, start, share, end) > -last:
            return share
    else:
        low, high = 0.0, 1.0
        share = sqrt(first / (first - last))  # exact for a square law that starts at rest
        for attempt in range(_MOST_ATTEMPTS):
            if not share > 0:
                break
            descent = go_part_way(links, work, start, share, end)
            if abs(descent) <= _NEAR_ENOUGH * first or attempt == _MOST_ATTEMPTS - 1:
                return share
            low, high = (share, high) if descent > 0 else (low, share)
            share = sqrt(low * high) if low else high / 4
    go_part_way(links, work, start, 1.0, end)
    return 1.0


@summing_kernel
def _first_descent(start: Tangent, step: Step) -> float:
    total = 0.0
    for k in range(len(step.change)):
        total += start.slope[k] * step.change[k] * step.change[k]
    return total


@kernel
def _any_holds(work: Workspace) -> bool:
    count = 0
    for i in range(work.limits.count):
        count += work.states.code[work.limits.link[i]] == HOLDING
    return count > 0
