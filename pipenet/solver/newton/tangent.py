"""Every link's equation as a straight line about the present flows and heads."""

from __future__ import annotations

from typing import Any

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.kernels import Kernel, every
from pipenet.solver.newton.states import HEAD_SLACK, States


class Tangent:
    """Near here, each flow is `trial` + `from_start`·dH[start] − `from_end`·dH[end].

    `residual` is the head that each link has to spare under its present equation: 0 when solved.
    """

    __slots__ = (
        "cold",
        "flow",
        "from_end",
        "from_start",
        "head",
        "loss",
        "residual",
        "slope",
        "states",
        "trial",
    )

    def __init__(self, states: States, flow: Floats, head: Floats, *, cold: bool = False) -> None:
        self.states, self.flow, self.head, links = states, flow, head, states.limits.links
        self.cold = cold
        links.evaluate(flow)
        # At rest a slope says nothing, so the first step takes each law as a straight line.
        floor = np.maximum(links.least_slope, links.typical_slope / 2) if cold else links.least_slope
        out = tuple(map(np.empty, [len(flow)] * 6))
        linearise.best(links.table, states.table, flow, head, floor, links.droop, out)
        self.loss, self.slope, self.residual, self.trial, self.from_start, self.from_end = out


@Kernel
def linearise(
    links: Any, states: Any, flow: Floats, head: Floats, floor: Floats, droop: float, out: Any
) -> None:
    start, end, offset, resistance, curved_loss, curved_slope = links[:6]
    least_slope, held_head, holds_outlet, has_mouth = links[6:]
    pinned, pinned_flow, holding = states
    loss, slope, residual, trial, from_start, from_end = out

    # Kept apart from the one that looks up heads, the other two loops compile to vector instructions.
    for k in every(len(flow)):
        secant = resistance[k] * abs(flow[k])
        loss[k] = secant * flow[k] + curved_loss[k] + offset[k]
        slope[k] = np.maximum(secant + secant + curved_slope[k], floor[k])
    for k in every(len(flow)):
        residual[k] = head[start[k]] - head[end[k]] - loss[k]
    for k in every(len(flow)):
        from_start[k] = from_end[k] = 1 / slope[k]
        trial[k] = flow[k] + from_start[k] * residual[k]

    for i in every(len(pinned)):
        residual[pinned[i]] = from_start[pinned[i]] = from_end[pinned[i]] = 0.0
        trial[pinned[i]] = pinned_flow[i]

    # A regulator answers stiffly to the head that it holds, and but for droop not at all to the other.
    for k in holding:
        off = held_head[k] - head[end[k]] if holds_outlet[k] else head[start[k]] - held_head[k]
        stiffness = least_slope[k]
        if has_mouth[k]:
            off, stiffness = off - loss[k], slope[k]
        elif abs(off) <= HEAD_SLACK:  # so little would switch nothing
            off = 0.0
        residual[k] = off + droop * residual[k]
        conductance = 1 / (stiffness + droop * slope[k])
        trial[k] = flow[k] + conductance * residual[k]
        from_start[k] = conductance * (droop if holds_outlet[k] else 1 + droop)
        from_end[k] = conductance * (1 + droop if holds_outlet[k] else droop)
