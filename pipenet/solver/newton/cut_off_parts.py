"""Parts of a network that no fixed head reaches.

Such a part has no head of its own, and must live on what pinned and holding links pass to it.
If that falls short, its demands share it in proportion. For the links around it, its head counts as
very low when it wants water and very high when it has too much, so that any that can help do open.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Codes, Struct, struct
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import ROUND_OFF, SUMMED_ROUND_OFF
from pipenet.solver.arrays.links import Links
from pipenet.solver.linear.pattern import Pattern
from pipenet.solver.newton.states import AT_MIN, FORCED, FREE, HOLDING, States

SUPPLIED = 0
"""The number of the part that has all the fixed heads."""
_FAR = 1e6
"""Metres: beyond any real head."""
_ROUND_OFF_OF_FLOW = 1e-13
"""The share of its typical flow that a link at rest may seem to pass."""
_LONGEST_CHAIN = 20
"""Of forced flows, down which a shortage is followed."""
_NONE = -1


@struct
class CutOffParts(Struct):
    count: int
    part_of: Ints
    node_count: int
    node: Ints
    """The first `node_count` are those that are cut off."""
    border_count: int
    border: Ints
    """The first `border_count` are the links from one part to another."""
    first_end: Ints
    next_end: Ints
    """Chains of the ends of links at each node. Link k has the ends 2k and 2k + 1."""
    has_chains: bool

    pull: Floats
    """Added to each node's head when states are judged."""
    are_rationed: bool
    are_balanced: bool
    demand: Floats
    """What each node gets, if they are rationed."""

    # By part.
    net: Floats
    noise: Floats
    drawn: Floats
    fed: Floats
    wants: Floats
    offers: Floats
    short: Floats
    excess: Floats
    """These two are shares of what it wants and of what it is offered."""
    way_out: Ints

    def __init__(self, link_count: int, node_count: int) -> None:
        self.part_of, self.node, self.first_end, self.way_out = np.zeros((4, node_count), np.intp)
        self.border, self.next_end = np.zeros(link_count, np.intp), np.zeros(2 * link_count, np.intp)
        self.pull, self.demand, self.net, self.noise, self.drawn, self.fed = np.zeros((6, node_count))
        self.wants, self.offers, self.short, self.excess = np.zeros((4, node_count))

    @kernel
    def clear(self) -> None:
        for i in range(self.node_count):
            self.part_of[self.node[i]], self.pull[self.node[i]] = SUPPLIED, 0.0
        self.count = self.node_count = self.border_count = 0
        self.are_rationed, self.are_balanced = False, True

    @kernel
    def find(self, links: Links, code: Codes, pattern: Pattern, pivot: Floats) -> None:
        """Each part is what free links join to a node whose pivot is 0."""
        if not self.has_chains:
            self.chain_ends(links)
        for node in range(len(self.part_of)):
            slot = pattern.slot[node]
            if pivot[slot] == 0 and slot < pattern.size and self.part_of[node] == SUPPLIED:
                self.count += 1
                self.spread(links, code, node)
        for i in range(self.node_count):
            node = self.node[i]
            end = self.first_end[node]
            while end != _NONE:
                beyond = self.part_of[_far_node(links, end)]
                if beyond < self.part_of[node]:  # so that each link is taken once
                    self.border[self.border_count] = end // 2
                    self.border_count += 1
                end = self.next_end[end]

    @kernel
    def chain_ends(self, links: Links) -> None:
        for node in range(len(self.first_end)):
            self.first_end[node] = _NONE
        for end in range(2 * links.count):
            node = _far_node(links, end ^ 1)
            self.next_end[end], self.first_end[node] = self.first_end[node], end
        self.has_chains = True

    @kernel
    def spread(self, links: Links, code: Codes, anchor: int) -> None:
        """Make the newest part of all that a node reaches. A regulator that droops passes a head on."""
        looked_at, last_to_pass = self.node_count, HOLDING if links.droop else FREE
        self.take_in(anchor)
        while looked_at < self.node_count:
            end = self.first_end[self.node[looked_at]]
            while end != _NONE:
                if code[end // 2] <= last_to_pass and self.part_of[_far_node(links, end)] == SUPPLIED:
                    self.take_in(_far_node(links, end))
                end = self.next_end[end]
            looked_at += 1

    @kernel
    def take_in(self, node: int) -> None:
        self.part_of[node], self.node[self.node_count] = self.count, node
        self.node_count += 1

    @kernel
    def ration(self, links: Links, code: Codes, flow: Floats, demand: Floats, trial: Floats) -> None:
        """Balance each part, given the flows across its border. Forced flows are cut in `trial`."""
        forced_count = self.sum_up(links, code, flow, demand)
        for _ in range(min(forced_count, _LONGEST_CHAIN) + 1):
            self.weigh(links, code, flow)
        for i in range(self.node_count):
            node = self.node[i]
            short, excess = self.short[self.part_of[node]], self.excess[self.part_of[node]]
            self.pull[node] = _FAR * (1 + excess if excess > 0 else -1 - short)
            self.are_rationed |= max(short, excess) > 0
            self.are_balanced &= max(short, excess) <= 1 + SUMMED_ROUND_OFF
        if not self.are_rationed:
            return
        for node in range(len(demand)):
            part = self.part_of[node]
            self.demand[node] = demand[node] * _left(
                self.short[part] if demand[node] > 0 else self.excess[part]
            )
        for i in range(self.border_count):
            k = self.border[i]
            if is_forced_flow(links, code, k):
                source, sink = self.part_of[links.start[k]], self.part_of[links.end[k]]
                trial[k] = flow[k] * _left(max(self.short[source], self.excess[sink]))

    @kernel
    def sum_up(self, links: Links, code: Codes, flow: Floats, demand: Floats) -> int:
        """What each part draws, is fed, and is passed by links that cannot give way. Counts the others."""
        for part in range(self.count + 1):
            self.net[part] = self.noise[part] = self.drawn[part] = self.fed[part] = 0.0
            self.short[part] = self.excess[part] = 0.0
        for i in range(self.node_count):
            node = self.node[i]
            self.drawn[self.part_of[node]] += max(demand[node], 0.0)
            self.fed[self.part_of[node]] += max(-demand[node], 0.0)
        forced_count = 0
        for i in range(self.border_count):
            k = self.border[i]
            if is_forced_flow(links, code, k):
                forced_count += 1
            else:
                self.net[self.part_of[links.start[k]]] -= flow[k]
                self.net[self.part_of[links.end[k]]] += flow[k]
                self.noise[self.part_of[links.end[k]]] += _ROUND_OFF_OF_FLOW * links.typical_flow[k]
        return forced_count

    @kernel
    def weigh(self, links: Links, code: Codes, flow: Floats) -> None:
        """Find how short each part is, with each forced flow cut by what its far end can give or take."""
        for part in range(self.count + 1):
            self.wants[part], self.offers[part] = self.drawn[part], self.fed[part]
        for i in range(self.border_count):
            k = self.border[i]
            if is_forced_flow(links, code, k):
                source, sink = self.part_of[links.start[k]], self.part_of[links.end[k]]
                self.wants[source] += flow[k] * _left(self.excess[sink])
                self.offers[sink] += flow[k] * _left(self.short[source])
        for part in range(SUPPLIED + 1, self.count + 1):
            wants, offers = self.wants[part], self.offers[part]
            surplus = self.net[part] + offers - wants
            if abs(surplus) <= ROUND_OFF * (wants + offers) + self.noise[part]:
                surplus = 0.0
            self.short[part], self.excess[part] = _share(-surplus, wants), _share(surplus, offers)

    @kernel
    def demand_drains(self, links: Links, states: States, head: Floats, loss: Floats) -> bool:
        """Open the lowest way out of each idle part, to give it a head. True if any has one."""
        for part in range(self.count + 1):
            self.way_out[part] = _NONE
        for i in range(self.border_count):
            k = self.border[i]
            part, outlet = self.part_of[links.start[k]], head[links.end[k]]
            is_idle = self.drawn[part] == 0 and self.fed[part] == 0
            leaves = self.part_of[links.end[k]] == SUPPLIED and links.drains[k]
            is_shut = states.code[k] == AT_MIN and states.pinned_flow[k] == 0
            if (
                is_idle
                and leaves
                and is_shut
                and not (links.holds_outlet[k] and outlet >= links.held_head[k])
            ):
                best = self.way_out[part]
                if best == _NONE or outlet + loss[k] < head[links.end[best]] + loss[best]:
                    self.way_out[part] = k
        any_drains = False
        for part in range(self.count + 1):
            if self.way_out[part] != _NONE:
                states.demanded[self.way_out[part]], any_drains = FREE, True
        return any_drains


@kernel
def is_forced_flow(links: Links, code: Codes, k: int) -> bool:
    """As of a displacement pump. It alone gives way when a part has too little or too much."""
    return code[k] == FORCED and not links.closed[k] and links.min_flow[k] > 0


@kernel
def _far_node(links: Links, end: int) -> int:
    return links.start[end // 2] if end % 2 else links.end[end // 2]


@kernel
def _share(excess: float, whole: float) -> float:
    """The share of `whole` that a positive `excess` makes up, at most 2."""
    return excess / max(whole, excess / 2) if excess > 0 else 0.0


@kernel
def _left(share: float) -> float:
    return 1 - min(share, 1.0)
