"""Parts of a network that no fixed head reaches.

Such a part has no head of its own, and must live on what pinned and holding links pass to it.
If that falls short, its demands share it in proportion. For the links around it, its head counts as
very low when it wants water and very high when it has too much, so that any that can help do open.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.connectivity import connected_parts
from pipenet.physics.tolerances import ROUND_OFF, SUMMED_ROUND_OFF
from pipenet.solver.arrays.limits import AT_MAX, AT_MIN, FORCED, FREE, HOLDING, Codes, Limits

_FAR = 1e6
"""Metres: beyond any real head."""
_ROUND_OFF_OF_FLOW = 1e-13
"""The share of its typical flow that a link at rest may seem to pass."""


@dataclass(frozen=True)
class Rationing:
    """How cut-off parts are brought into balance."""

    pull: Floats
    """Added to the heads of the cut-off nodes when states are judged."""
    demand: Floats | None = None
    """What each node gets, if any goes short."""
    forced_flow: Floats | None = None
    balanced: bool = True


class Barriers(NamedTuple):
    """The links around the cut-off parts."""

    throttling: Ints
    shut: Ints


class CutOffParts:
    def __init__(self, limits: Limits, states: Codes, anchors: Ints, node_count: int) -> None:
        """`states` are those of the links that have `limits`, and `anchors` a node of each part."""
        self._limits, self._states = limits, states
        links, code = limits.links, limits.for_every_link(states)
        free = code <= (HOLDING if links.droop else FREE)
        key = np.flatnonzero(~free).tobytes()
        if key not in links.known_parts:  # controls return to the same few
            if len(links.known_parts) * node_count > 2_000_000:
                links.known_parts.clear()
            links.known_parts[key] = connected_parts(links.start[free], links.end[free], node_count)
        label = links.known_parts[key]
        adrift = np.unique(label[anchors])
        self._count = count = len(adrift)
        number = np.full(node_count, count)  # all that is not adrift counts as one last part
        number[adrift] = np.arange(count)
        self.part_of = part = number[label]
        self.nodes = np.flatnonzero(part < count)
        self._part = part[self.nodes]
        crossing = limits.index[part[limits.start] != part[limits.end]]
        forces = (code[crossing] == FORCED) & ~links.closed[crossing] & (links.min_flow[crossing] > 0)
        self.forced, self._others = crossing[forces], crossing[~forces]
        self._forced_ends = part[links.start[self.forced]], part[links.end[self.forced]]
        self._others_from, self._others_to = part[links.start[self._others]], part[links.end[self._others]]
        leaves = (part[limits.start] < count) & (part[limits.end] == count)
        self._drains = np.flatnonzero(
            leaves & (states == AT_MIN) & (limits.least == 0) & links.drains[limits.index]
        )
        self._drained_part = part[limits.start[self._drains]]
        self._noise = _ROUND_OFF_OF_FLOW * self._sum(self._others_to, links.typical_flow[self._others])

    def ration(self, flow: Floats, demand: Floats) -> Rationing:
        """Balance each part, given the flows across its border and the demands in full."""
        own, passing, forced = demand[self.nodes], flow[self._others], flow[self.forced]
        if not (own.any() or passing.any() or forced.any()):
            return Rationing(np.full(len(self.nodes), -_FAR))
        source, sink = self._forced_ends
        net = self._sum(self._others_to, passing) - self._sum(self._others_from, passing)
        drawn, fed = self._sum(self._part, np.maximum(own, 0)), self._sum(self._part, np.maximum(-own, 0))
        take, give = np.ones((2, self._count + 1))
        for _ in range(min(len(forced), 20) + 1):  # a shortage passes down a chain of forced flows
            wants = drawn + self._sum(source, forced * give[sink])
            offers = fed + self._sum(sink, forced * take[source])
            surplus = net + offers - wants
            surplus[np.abs(surplus) <= ROUND_OFF * (wants + offers) + self._noise] = surplus[-1] = 0.0
            short, spare = _ratio(-surplus, wants), _ratio(surplus, offers)
            take, give = 1 - np.minimum(short, 1), 1 - np.minimum(spare, 1)
        pull = _FAR * np.where(surplus > 0, 1 + spare, -1 - short)[self._part]
        if not surplus.any():
            return Rationing(pull)
        rationed = demand.copy()
        rationed[self.nodes] = own * np.where(own > 0, take[self._part], give[self._part])
        balanced = max(short.max(), spare.max()) <= 1 + SUMMED_ROUND_OFF
        return Rationing(pull, rationed, forced * np.minimum(take[source], give[sink]), balanced)

    def drained(self, head: Floats, loss: Floats, demand: Floats) -> Codes | None:
        """These states with the lowest way out of each idle part open, to give it a head; else None."""
        limits, link = self._limits, self._drains
        if not len(link):
            return None
        outlet = head[limits.end[link]]
        idle = self._sum(self._part, np.abs(demand[self.nodes]))[self._drained_part] == 0
        able = np.flatnonzero(idle & ~(limits.holds_outlet[link] & (outlet >= limits.held_head[link])))
        able = able[np.argsort((outlet + loss[limits.index[link]])[able], kind="stable")]
        code = self._states.copy()
        code[link[able[np.unique(self._drained_part[able], return_index=True)[1]]]] = FREE
        return code if len(able) else None

    def barriers(self) -> Barriers:
        limits, states = self._limits, self._states
        border = self.part_of[limits.start] != self.part_of[limits.end]
        border &= ~limits.vents & ~np.isin(limits.index, self.forced)
        throttles = (states == HOLDING) | ((states == AT_MAX) & (limits.most > 0))
        return Barriers(
            limits.index[border & throttles], limits.index[border & ~throttles & (states <= FORCED)]
        )

    def _sum(self, part: Ints, values: Floats) -> Floats:
        return np.bincount(part, values, self._count + 1).astype(float)


def _ratio(excess: Floats, whole: Floats) -> Floats:
    """The share of `whole` that a positive `excess` makes up, at most 2."""
    positive: Bools = excess > 0
    return np.where(positive, excess / np.maximum(whole, np.where(positive, excess / 2, 1.0)), 0.0)
