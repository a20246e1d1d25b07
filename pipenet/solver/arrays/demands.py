"""What leaves the network at junctions: demands, emitters and leaks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipenet.components.law import Law, NodeLaw, Tap, outflow_law
from pipenet.components.site import Site
from pipenet.kernels.entries import entry
from pipenet.kernels.structs import Places, Struct, struct
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.arrays.links import Block, Links

_LEAK_DISCHARGE_COEFFICIENT = 0.6


@struct
class DemandTable(Struct):
    """Every demand with its pattern. One that depends on pressure is drawn through a hidden link."""

    node: Places
    base: Floats
    pattern: Places
    multipliers: Floats
    """Of `patterns`."""

    def __init__(self, places: list[Ints], laws: Sequence[NodeLaw], elevation: Floats) -> None:
        self._places, self._elevation = places, elevation
        self._extra = 0, 0.0
        self._load(laws)
        self.multipliers = np.ones(len(self.patterns))
        self._sum()
        datum = len(elevation) - 1
        self.blocks = [
            Block(node, np.full(len(node), datum), self._law(node, tap), vents=True)
            for node, tap in self._taps
        ]
        self.carriers = [block for block, (_, tap) in zip(self.blocks, self._taps) if tap.carries_demand]

    def follow(self, multipliers: Floats, links: Links) -> None:
        """Scale the demands by the present values of their patterns."""
        self.multipliers = multipliers
        self._sum()
        for block, (node, tap) in zip(self.blocks, self._taps):
            if tap.carries_demand:
                links.put(block, self._law(node, tap))

    def reload(self, laws: Sequence[NodeLaw], links: Links) -> None:
        """From laws that have the same patterns and taps as before."""
        self._load(laws)
        self._sum()
        for block, (node, tap) in zip(self.blocks, self._taps):
            links.put(block, self._law(node, tap))

    def add_draw(self, node: int, flow: float) -> Floats:
        """In place of any earlier one. Returns the new `fixed`."""
        self._extra = node, flow
        self._sum()
        return self.fixed

    def total_asked(self) -> float:
        """The sum of the positive demands, met or not."""
        return float(np.maximum(self.base * self.multipliers[self.pattern], 0.0).sum())

    def _load(self, laws: Sequence[NodeLaw]) -> None:
        number: dict[str | None, int] = {}
        nodes, bases, patterns = [np.zeros(0, np.intp)], [np.zeros(0)], [np.zeros(0, np.intp)]
        for places, law in zip(self._places, laws):
            if demands := law.demands:
                numbers = np.array([number.setdefault(name, len(number)) for name in demands.patterns])
                drawn = demands.flow.nonzero()[0]
                nodes.append(places.take(demands.member.take(drawn)))
                bases.append(demands.flow.take(drawn))
                patterns.append(numbers.take(demands.pattern.take(drawn)))
        self.patterns, self.base = list(number), np.concatenate(bases)
        self.node, self.pattern = (np.concatenate(parts, dtype=np.int32) for parts in (nodes, patterns))
        self._taps = [
            (places[tap.member], tap) for places, law in zip(self._places, laws) for tap in law.taps
        ]

    def _sum(self) -> None:
        full = fixed = np.zeros(len(self._elevation))
        _add_up(self, full)
        for node, tap in self._taps:
            if tap.carries_demand:
                fixed = fixed.copy()
                fixed[node] = np.minimum(full[node], 0.0)
        node_of_extra, extra = self._extra
        if extra:
            fixed = fixed.copy()
            fixed[node_of_extra] += extra
        self.full, self.fixed = full, fixed

    def _law(self, node: Ints, tap: Tap) -> Law:
        law = tap.law(self.full[node])
        return replace(law, offset=law.offset + self._elevation[node])


@entry
def _add_up(table: DemandTable, total: Floats) -> None:
    for i in range(len(table.base)):
        total[table.node[i]] += table.base[i] * table.multipliers[table.pattern[i]]


def leak_blocks(
    area: Floats, expansion: Floats, ends: Ints, is_junction: Bools, elevation: Floats, site: Site
) -> Iterator[Block]:
    """Cracks of area A₀ + m·h pass Cd·(A₀ + m·h)·√(2gh), shared among the junctions at a link's ends."""
    at_junction, datum = is_junction[ends], len(elevation) - 1
    for size, exponent in (area, 0.5), (expansion, 1.5):
        if not size.any():
            continue
        shares = size * at_junction / np.maximum(at_junction.sum(axis=0), 1)
        total = np.bincount(ends.ravel(), shares.ravel())
        node = np.flatnonzero(total)
        flow = _LEAK_DISCHARGE_COEFFICIENT * total[node] * np.sqrt(2 * site.gravity)
        law = outflow_law(flow, 1.0, exponent, offset=elevation[node])
        yield Block(node, np.full(len(node), datum), law, vents=True)
