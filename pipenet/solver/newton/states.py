"""Which links sit at a limit, and how they pass from one state to another.

A link is free (its loss sets its flow), holding (it throttles to keep a head), or pinned (its flow is at
a limit). Pumps, check valves, regulators, emitters and tanks all come down to these states.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Codes, Struct, Varying, VaryingCodes, struct, zeros
from pipenet.kernels.values import Truth, maximum, minimum, sqrt, where
from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.links import Links
from pipenet.solver.newton.limits import Limits

FREE, HOLDING, AT_MIN, AT_MAX, FORCED, STALLED = range(6)
"""From `AT_MIN` on a link is pinned. One that is closed, or whose limits are equal, is `FORCED`."""
HEAD_SLACK = 1e-9
"""Metres by which a limit must be broken before the state changes, so that round-off changes none."""


@struct
class States(Struct):
    code: VaryingCodes
    pinned_flow: Varying
    demanded: VaryingCodes
    """The states to switch to."""
    spare: Varying
    """The head that calls for each switch."""

    def __init__(self, link_count: int, lanes: bool) -> None:
        self.code, self.demanded = (zeros(link_count, lanes, np.int8) for _ in range(2))
        self.pinned_flow, self.spare = (zeros(link_count, lanes) for _ in range(2))

    @kernel
    def adopt(self, links: Links, limits: Limits, old: Codes, flow: Floats, cold: bool) -> None:
        """Take states and flows as near to the old ones as the limits now allow."""
        for k in range(links.count):
            self.code[k] = FREE
        for i in range(limits.count):
            k = limits.link[i]
            least, most, reopened = limits.least[k], limits.most[k], old[k] >= FORCED
            if least == most:
                self.code[k] = FORCED
            elif not reopened and allows(links, limits, k, old[k]):
                self.code[k] = old[k]
            if (reopened or cold) and least == 0:
                flow[k] = links.typical_flow[k]
            self.pinned_flow[k] = most if self.code[k] == AT_MAX else least
            flow[k] = self.pinned_flow[k] if self.code[k] >= AT_MIN else min(max(flow[k], least), most)

    @kernel
    def switch(self, links: Links, limits: Limits, flow: Varying, switches: Truth) -> None:
        """Take the demanded states, and flows to go on from: at a limit, or just off one that was left."""
        for i in range(limits.count):
            k = limits.link[i]
            old, new = self.code[k], where(switches, self.demanded[k], self.code[k])
            typical, most = links.typical_flow[k], limits.most[k]
            typical_loss = maximum(links.typical_slope[k] * typical, HEAD_SLACK)
            nudge = typical * sqrt(minimum(abs(self.spare[k]) / typical_loss, 1.0))
            unpinned = where((old == AT_MIN) & (new <= HOLDING), minimum(flow[k] + nudge, most), flow[k])
            at_limit = where(new == AT_MAX, most, limits.least[k])
            self.code[k], self.pinned_flow[k] = new, where(new == old, self.pinned_flow[k], at_limit)
            flow[k] = where(new >= AT_MIN, self.pinned_flow[k], unpinned)

    @kernel
    def demand_no_change(self, limits: Limits) -> None:
        for i in range(limits.count):
            k = limits.link[i]
            self.demanded[k], self.spare[k] = self.code[k], 0.0

    @kernel
    def demand_stalls(self, links: Links, limits: Limits, flow: Varying) -> Truth:
        """Stop every link that runs below its stall flow. True if any does."""
        any_stalls: Truth = False
        for i in range(limits.count):
            k = limits.link[i]
            stalls = (self.code[k] <= AT_MIN) & (flow[k] < links.stall_flow[k])
            self.demanded[k] = where(stalls, STALLED, self.demanded[k])
            any_stalls = any_stalls | stalls
        return any_stalls


@kernel
def allows(links: Links, limits: Limits, k: int, state: int) -> bool:
    if state == HOLDING:
        return abs(links.held_head[k]) < np.inf
    if state == AT_MIN:
        return limits.least[k] > -np.inf
    return state != AT_MAX or limits.most[k] < np.inf
