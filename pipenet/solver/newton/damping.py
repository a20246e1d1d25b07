"""How much of a Newton step to take.

With the states fixed, the solution minimises the sum of each link's integrated loss, which is convex.
Its slope along a step is −residual·step, so a line search needs only the laws themselves.
"""

from __future__ import annotations

from math import sqrt

import numpy as np

from pipenet.solver.newton.step import Step


def damping(step: Step) -> float:
    """The share of the step at which the descent has about run out."""

    def descent(share: float) -> float:
        return float(np.add.reduce(step.tangent_at(share).residual * step.change))

    first, last = float(np.add.reduce(step.tangent.slope * step.change * step.change)), descent(1)
    if -0.5 * first <= last <= 0.2 * first or first == 0:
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
        if abs(value := descent(share)) <= 0.5 * first:
            break
        low, high = (share, high) if value > 0 else (low, share)
        share = sqrt(low * high) if low else high / 4
    return share if share > 0 else 1.0
