"""The flows of one solution, as heat needs them: which way each goes, and what it loses to friction."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.heat.inputs import MOST_RISE
from pipenet.solver.heat.local_laws import Contents
from pipenet.solver.heat.scale import Scale
from pipenet.solver.newton.solution import Solution

NO_FLOW = 1e-11
"""The share of its typical flow that round-off may leave in a dead leg. Any more carries its heat."""
STILL = 1e-6
"""The share that the solver's tolerance may leave in a loop that should have none."""


class Currents:
    def __init__(self, arrays: NetworkArrays, flows: Floats) -> None:
        """`flows` are as `NetworkArrays.moving` gives them."""
        links, nodes, (start, end) = arrays.link_count, arrays.node_count, arrays.ends
        flow, self.feed = flows[:links], flows[links:]
        self.flow = np.where(np.abs(flow) > NO_FLOW * arrays.links.typical_flow[:links], flow, 0.0)
        self.size, is_backward = np.abs(self.flow), self.flow < 0
        self.upstream, self.downstream = np.where(is_backward, end, start), np.where(is_backward, start, end)
        self.inflow = np.bincount(self.downstream, self.size, nodes).astype(float)
        self.outflow = np.bincount(self.upstream, self.size, nodes).astype(float)

    @classmethod
    def of(cls, arrays: NetworkArrays, solution: Solution) -> Currents:
        return cls(arrays, arrays.moving(solution.flow, solution.demand))


def rise_by_friction(arrays: NetworkArrays, scale: Scale, solution: Solution, contents: Contents) -> Floats:
    """The warmth that each link gives what passes: Δp/ρ of the head that it loses, and a pump's losses."""
    count, links = arrays.link_count, arrays.links
    flow, ratio = solution.flow[:count], contents.density / scale.density
    # A leg's loss in a tee counts with its link. What a tank or a jet takes at a port does not.
    start, end = np.where(
        arrays.is_junction[arrays.ends], arrays.ends, [links.start[:count], links.end[:count]]
    )
    loss = solution.head[start] - solution.head[end] - contents.lift
    if cut_off := solution.states.cut_off:  # from one part to another, heads mean nothing
        loss[cut_off.part_of[start] != cut_off.part_of[end]] = 0.0
    rise = arrays.site.gravity * np.maximum(np.sign(flow) * loss, 0.0) / (ratio * scale.heat_capacity)
    for block, law in zip(arrays.blocks, arrays.laws):
        if law.meter and law.meter.waste:
            span, viscosity = block.span, contents.viscosity / arrays.site.viscosity
            waste = law.meter.waste(flow[span], loss[span], ratio[span], viscosity[span]) / scale.watts
            rise[span] += np.minimum(waste / np.maximum(flow[span], NEXT_TO_NOTHING), MOST_RISE)
    return rise
