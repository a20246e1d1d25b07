"""How much of a Newton step to take.

With the states fixed, the solution minimises the sum of each link's integrated loss, which is convex.
Its slope along a step is −residual·step, so a line search needs only the laws themselves.
"""

from __future__ import annotations

from math import sqrt

import numpy as np

from pipenet.solver.newton.step import Step

_NEAR_ENOUGH = 0.5
"""The share of the first descent that may be left, either way. The next Newton step does the rest."""
_WORTH_EXTENDING = 0.2
"""The share left from which a longer step is tried. A square law on its way to zero flow leaves a quarter."""


def damping(step: Step) -> float:
    """The share of the step at which the descent has about run out."""

    def descent(share: float) -> float:
        return float(np.add.reduce(step.tangent_at(share).residual * step.change))

    first, last = float(np.add.reduce(step.tangent.slope * step.change * step.change)), descent(1)
    if -_NEAR_ENOUGH * first <= last <= _WORTH_EXTENDING * first or first == 0:
        return 1.0
    if last > 0:
        if len(step.states.holding):  # the step is then no longer a pure descent
            return 1.0
        # Newton only halves a flow that should be zero under a square law; go the rest of the way.
        share = 1 / (1 - sqrt(min(last / first, 0.25)))
        return share if descent(share) > -last else 1.0
    low, high = 0.0, 1.0
    share = sqrt(first / (first - last))  # exact for a square law that starts at rest
    for _ in range(60):
        if abs(value := descent(share)) <= _NEAR_ENOUGH * first:
            break
        low, high = (share, high) if value > 0 else (low, share)
        share = sqrt(low * high) if low else high / 4
    return share if share > 0 else 1.0
