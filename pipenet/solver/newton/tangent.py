"""Every link's equation as a straight line about some flows and heads."""

from __future__ import annotations

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, Varying, struct, zeros
from pipenet.kernels.values import Truth, any_of, maximum, where
from pipenet.solver.arrays.links import Links
from pipenet.solver.newton.limits import Limits
from pipenet.solver.newton.states import AT_MIN, HEAD_SLACK, HOLDING, States


@struct
class Tangent(Struct):
    """Near `flow` and `head`, each flow is `trial` + `from_start`·rise[start] − `from_end`·rise[end]."""

    flow: Varying
    head: Varying
    cold: bool
    """The flows are a first guess."""
    loss: Varying
    slope: Varying
    residual: Varying
    """The head that each link has to spare under its present equation: 0 when solved."""
    trial: Varying
    from_start: Varying
    from_end: Varying

    def __init__(self, link_count: int, node_count: int, lanes: bool) -> None:
        self.head = zeros(node_count, lanes)
        for name in "flow", "loss", "slope", "residual", "trial", "from_start", "from_end":
            setattr(self, name, zeros(link_count, lanes))

    @kernel
    def linearise(self, links: Links, limits: Limits, states: States) -> None:
        if links.is_tempered:
            self.evaluate_tempered_laws(links)
        else:
            self.evaluate_laws(links)
        for k in range(links.count):
            residual = self.head[links.start[k]] - self.head[links.end[k]] - self.loss[k]
            self.residual[k], self.trial[k] = residual, self.flow[k] + self.from_start[k] * residual
        for i in range(limits.count):
            k = limits.link[i]
            if any_of(states.code[k] == HOLDING):
                self.hold(links, k, states.code[k] == HOLDING)
            pinned = states.code[k] >= AT_MIN
            self.residual[k] = where(pinned, 0.0, self.residual[k])
            self.trial[k] = where(pinned, states.pinned_flow[k], self.trial[k])
            self.from_start[k] = where(pinned, 0.0, self.from_start[k])
            self.from_end[k] = where(pinned, 0.0, self.from_end[k])

    @kernel
    def evaluate_laws(self, links: Links) -> None:
        flow, loss, slope = self.flow, self.loss, self.slope
        for block in range(len(links.curves)):
            links.curves[block].evaluate(flow, loss, slope)
        for k in range(links.count):
            floor = links.least_slope[k]
            if self.cold:  # at rest a slope says nothing, so the first step takes each law as a straight line
                floor = maximum(floor, links.typical_slope[k] / 2)
            secant = links.resistance[k] * abs(flow[k])
            loss[k] += secant * flow[k] + links.offset[k]
            slope[k] = steepness = maximum(2 * secant + slope[k], floor)
            self.from_start[k] = self.from_end[k] = 1 / steepness

    @kernel
    def evaluate_tempered_laws(self, links: Links) -> None:
        """As above, with the liquid in each link at its own temperature."""
        flow, loss, slope, tempering = self.flow, self.loss, self.slope, links.tempering
        links.tempered_losses(flow, self.trial, loss, slope)
        for k in range(links.count):
            floor = links.least_slope[k]
            if self.cold:
                floor = maximum(floor, links.typical_slope[k] / 2)
            recoil, stiffness = tempering.recoil(k, flow[k])
            loss[k] += links.offset[k] + tempering.shift[k] + recoil
            slope[k] = steepness = maximum(slope[k] + stiffness, floor)
            self.from_start[k] = self.from_end[k] = 1 / steepness

    @kernel
    def hold(self, links: Links, k: int, holds: Truth) -> None:
        """A regulator answers stiffly to the head that it holds, and only by droop to the other."""
        droop, at_outlet, held = links.droop, links.holds_outlet[k], links.held_head[k]
        off = held - self.head[links.end[k]] if at_outlet else self.head[links.start[k]] - held
        if links.has_mouth[k]:
            off, stiffness = off - self.loss[k], self.slope[k]
        else:  # a head that is off by so little would switch nothing
            rise = links.floor_resistance[k] * abs(self.flow[k])
            off = off - rise * self.flow[k]
            off, stiffness = where(abs(off) <= HEAD_SLACK, 0.0, off), links.least_slope[k] + 2 * rise
        residual = off + droop * self.residual[k]
        conductance = 1 / (stiffness + droop * self.slope[k])
        of_start, of_end = (droop, 1 + droop) if at_outlet else (1 + droop, droop)
        self.residual[k] = where(holds, residual, self.residual[k])
        self.trial[k] = where(holds, self.flow[k] + conductance * residual, self.trial[k])
        self.from_start[k] = where(holds, conductance * of_start, self.from_start[k])
        self.from_end[k] = where(holds, conductance * of_end, self.from_end[k])
