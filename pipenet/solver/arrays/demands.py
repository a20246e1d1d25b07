"""What leaves the network at junctions: demands, emitters and leaks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipenet.components.law import Law, NodeLaw, Tap, outflow_law
from pipenet.components.site import Site
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.arrays.links import Block, Links

_LEAK_DISCHARGE_COEFFICIENT = 0.6


class DemandTable:
    """Every demand with its pattern. One that depends on pressure is drawn through a hidden link."""

    def __init__(self, groups: list[Ints], laws: Sequence[NodeLaw], elevation: Floats) -> None:
        self._groups, self._elevation = groups, elevation
        self._load(laws)
        self._multipliers = np.ones(len(self.patterns))
        self._sum()
        datum = len(elevation) - 1
        self.blocks = [
            Block(node, np.full(len(node), datum), self._law(node, tap), vents=True)
            for node, tap in self._taps
        ]
        self.carriers = [block for block, (_, tap) in zip(self.blocks, self._taps) if tap.carries_demand]

    def follow(self, multipliers: Floats, links: Links) -> None:
        """Scale the demands by the present values of their patterns."""
        self._multipliers = multipliers
        self._sum()
        for block, (node, tap) in zip(self.blocks, self._taps):
            if tap.carries_demand:
                links.put(block, self._law(node, tap))

    def reload(self, laws: Sequence[NodeLaw], links: Links) -> None:
        self._load(laws)
        self._sum()
        for block, (node, tap) in zip(self.blocks, self._taps):
            links.put(block, self._law(node, tap))

    def total_asked(self) -> float:
        """The sum of the positive demands, met or not."""
        return float(np.maximum(self._base * self._multipliers[self._pattern], 0.0).sum())

    def _load(self, laws: Sequence[NodeLaw]) -> None:
        drawn = [(nodes, law.demands) for nodes, law in zip(self._groups, laws) if law.demands]
        node = np.concatenate([np.zeros(0, np.intp), *(nodes[demands.member] for nodes, demands in drawn)])
        base = np.concatenate([np.zeros(0), *(demands.flow for _, demands in drawn)])
        names = [name for _, demands in drawn for name in demands.pattern]
        self.patterns = list(dict.fromkeys(names))
        number = {name: place for place, name in enumerate(self.patterns)}
        pattern = np.fromiter(map(number.__getitem__, names), np.intp, len(names))
        self._node, self._base, self._pattern = node[base != 0], base[base != 0], pattern[base != 0]
        self._taps = [(nodes[tap.member], tap) for nodes, law in zip(self._groups, laws) for tap in law.taps]

    def _sum(self) -> None:
        flows = self._base * self._multipliers.take(self._pattern, mode="clip")  # clip is the quickest mode
        self.full = self.fixed = np.bincount(self._node, flows, len(self._elevation)).astype(
            float, copy=False
        )
        for node, tap in self._taps:
            if tap.carries_demand:
                self.fixed = self.fixed.copy()
                self.fixed[node] = np.minimum(self.full[node], 0.0)

    def _law(self, node: Ints, tap: Tap) -> Law:
        law = tap.law(self.full[node])
        return replace(law, offset=law.offset + self._elevation[node])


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
