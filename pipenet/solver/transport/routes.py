"""Which way the water goes, and an order of the nodes in which each follows those that feed it.

Water that goes round a loop allows no such order, so one link of each loop is torn: taken out of the order.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.solver.arrays.network_arrays import NetworkArrays

_STILL = 1e-6
"""The share of its typical flow, or of the largest if that is less, under which a link is at rest.

The solver's tolerance leaves about so much in a loop that should have none. In a pipe it is 30 m a year.
"""


@struct
class Routes(Struct):
    start: Ints
    end: Ints
    volume: Floats
    typical_flow: Floats
    is_pump: Bools
    first_link: Ints
    link_at: Ints
    """Those of node n are from `first_link[n]` up to `first_link[n + 1]`."""
    is_fixed: Bools
    """A reservoir or an outlet: what leaves it owes nothing to what enters."""

    flow: Floats
    """Never negative."""
    upstream: Ints
    downstream: Ints
    inflow: Floats
    outflow: Floats
    feed: Floats
    """By node: from its links, into its links, and from outside."""

    order: Ints
    is_torn: Bools
    torn: Ints
    torn_count: int
    waiting: Ints
    """By node: how many of the links that feed it are still to be passed."""
    way_in: Ints
    visit: Ints

    def __init__(
        self, ends: Ints, volume: Floats, typical_flow: Floats, is_pump: Bools, is_fixed: Bools
    ) -> None:
        links, nodes = len(volume), len(is_fixed)
        self.start, self.end = np.ascontiguousarray(ends)
        self.volume, self.typical_flow, self.is_pump, self.is_fixed = volume, typical_flow, is_pump, is_fixed
        self.link_at = np.argsort(ends.ravel(), kind="stable") % max(links, 1)
        self.first_link = np.append(0, np.bincount(ends.ravel(), minlength=nodes).cumsum())
        self.flow, self.is_torn = np.zeros(links), np.zeros(links, bool)
        self.upstream, self.downstream, self.torn = np.zeros((3, links), np.intp)
        self.inflow, self.outflow, self.feed = np.zeros((3, nodes))
        self.order, self.waiting, self.way_in, self.visit = np.zeros((4, nodes), np.intp)

    @classmethod
    def of(cls, arrays: NetworkArrays) -> Routes:
        links, real = arrays.links, slice(arrays.link_count)
        is_fixed = ~arrays.is_junction & ~arrays.is_tank
        return cls(
            arrays.ends, arrays.link_volume, links.typical_flow[real].copy(), links.adds_head[real], is_fixed
        )

    @property
    def tears(self) -> Ints:
        return self.torn[: self.torn_count]

    @kernel
    def enters(self, link: int, node: int) -> bool:
        return self.flow[link] > 0 and self.downstream[link] == node

    @kernel
    def travel_time(self, link: int) -> float:
        return self.volume[link] / self.flow[link]

    @kernel
    def holds_up(self, link: int) -> bool:
        """Whether its downstream node must wait for its upstream one."""
        return self.flow[link] > 0 and not (self.is_torn[link] or self.is_fixed[self.upstream[link]])


@entry
def follow_flows(routes: Routes, flows: Floats) -> None:
    """`flows` are those of the links, and then what is fed in at each node."""
    links, largest = len(routes.flow), 0.0
    for link in range(links):
        largest = max(largest, abs(flows[link]))
    for node in range(len(routes.feed)):
        routes.inflow[node] = routes.outflow[node] = 0.0
        routes.feed[node] = max(flows[links + node], 0.0)
    for link in range(links):
        flow, typical = flows[link], routes.typical_flow[link]
        if abs(flow) < max(_STILL * min(typical, largest), ROUND_OFF * typical):
            flow = 0.0
        upstream, downstream = routes.start[link], routes.end[link]
        if flow < 0:
            upstream, downstream = downstream, upstream
        routes.flow[link], routes.upstream[link], routes.downstream[link] = abs(flow), upstream, downstream
        routes.outflow[upstream] += abs(flow)
        routes.inflow[downstream] += abs(flow)


@entry
def put_in_order(routes: Routes, at_pumps: bool) -> None:
    """Kahn's method. A loop is torn at its slowest link; or `at_pumps`, so that many loops share a tear."""
    routes.torn_count = 0
    for node in range(len(routes.order)):
        routes.waiting[node] = routes.visit[node] = 0
    for link in range(len(routes.flow)):
        routes.is_torn[link] = False
        routes.waiting[routes.downstream[link]] += routes.holds_up(link)
    ready = 0
    for node in range(len(routes.order)):
        if routes.waiting[node] == 0:
            routes.order[ready] = node
            ready += 1
    stuck = 0
    for place in range(len(routes.order)):
        while place == ready:
            while routes.waiting[stuck] == 0:
                stuck += 1
            ready = _pass(routes, _tear(routes, _node_on_a_loop(routes, stuck), at_pumps), ready)
        node = routes.order[place]
        for i in range(routes.first_link[node], routes.first_link[node + 1]):
            link = routes.link_at[i]
            if routes.upstream[link] == node and routes.holds_up(link):
                ready = _pass(routes, link, ready)


@kernel
def _pass(routes: Routes, link: int, ready: int) -> int:
    """Its downstream node waits for it no more. Returns how many nodes are now in the order."""
    node = routes.downstream[link]
    routes.waiting[node] -= 1
    if routes.waiting[node]:
        return ready
    routes.order[ready] = node
    return ready + 1


@kernel
def _node_on_a_loop(routes: Routes, node: int) -> int:
    """Walk upstream among the nodes that wait, until one comes again."""
    walk = routes.torn_count + 1
    while routes.visit[node] != walk:
        routes.visit[node] = walk
        for i in range(routes.first_link[node], routes.first_link[node + 1]):
            link = routes.link_at[i]
            if routes.enters(link, node) and routes.holds_up(link) and routes.waiting[routes.upstream[link]]:
                routes.way_in[node] = link
        node = routes.upstream[routes.way_in[node]]
    return node


@kernel
def _tear(routes: Routes, node: int, at_pumps: bool) -> int:
    link = best = routes.way_in[node]
    while routes.upstream[link] != node and not (at_pumps and routes.is_pump[best]):
        link = routes.way_in[routes.upstream[link]]
        if (at_pumps and routes.is_pump[link]) or routes.travel_time(link) > routes.travel_time(best):
            best = link
    routes.is_torn[best], routes.torn[routes.torn_count] = True, best
    routes.torn_count += 1
    return best
