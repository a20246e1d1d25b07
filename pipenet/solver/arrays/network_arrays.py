"""A network turned into arrays.

Nodes keep the network's order, followed by hidden ports and one datum node of head 0. Links are sorted
into blocks of one law each, followed by hidden links for tanks, jets, emitters and leaks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.base import Link, Node, group_of
from pipenet.components.law import Law, NodeLaw
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.kernels.entries import LIBRARY
from pipenet.kernels.structs import Struct, struct
from pipenet.model.layout import Layout
from pipenet.parameters.declared import are_alike
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.demands import DemandTable, leak_blocks
from pipenet.solver.arrays.links import FALLBACK_FLOW, Block, Links
from pipenet.solver.arrays.tanks import Tanks
from pipenet.solver.linear.pattern import Pattern

_SECONDS_FOR_A_LINK, _SECONDS_FOR_A_PAIR = 1e-4, 1e-5
"""About what one solve takes the interpreter: for each link, and for each update of the elimination."""


@dataclass
class Group:
    """Like components, by their places in the layout."""

    index: Ints
    members: list[Any]

    def law(self, site: Site) -> Any:
        return type(self.members[0]).law(Members(self.members), site)


class BoundaryEnds(NamedTuple):
    """The ends of links that lie at tanks, reservoirs and outlets."""

    link: Ints
    boundary: Ints
    """Its place among the boundaries."""
    inward: Floats
    """1 where a positive flow enters the boundary, and else −1."""


def _grouped(components: Sequence[Any]) -> list[Group]:
    code = np.fromiter(map(group_of, components), np.intp, len(components))
    _, first = np.unique(code, return_index=True)  # in order of appearance, which no import order affects
    indices = [np.flatnonzero(code == code[place]) for place in np.sort(first)]
    return [
        Group(i, list(itemgetter(*i.tolist())(components)) if len(i) > 1 else [components[i[0]]])
        for i in indices
    ]


@struct
class NetworkArrays(Struct):
    links: Links
    pattern: Pattern
    demand: Floats
    """The part of each node's demand that does not depend on pressure."""
    fixed: Ints
    fixed_head: Floats
    """Of each node; NaN where it is free."""
    port_link: Ints
    way_in: Ints
    way_out: Ints
    """For each port of a tank or an outlet: the link that ends there, and the hidden links that serve it."""
    tolerance: float
    iterations: int

    def __init__(self, layout: Layout, site: Site, tolerance: float, expected_solves: float) -> None:
        LIBRARY.expect(expected_solves * len(layout.links) * _SECONDS_FOR_A_LINK)
        self.layout, self.site, self.tolerance, self.iterations, self.edits = layout, site, tolerance, 0, 0
        self.node_components, self.link_components = list(layout.nodes), list(layout.links)
        """The components as they now stand; controls replace them."""
        self.node_count, self.link_count = len(self.node_components), len(self.link_components)
        self.node_groups, self.link_groups = _grouped(self.node_components), _grouped(self.link_components)
        self._node_laws: list[NodeLaw] = [group.law(site) for group in self.node_groups]
        self._lay_out_nodes()
        self.links = Links(self._lay_out_links(), self.elevation)
        self.links.closed[: self.link_count] = np.fromiter(
            map(_is_closed, self.link_components), bool, self.link_count
        )[self.order]
        self.is_free = np.isnan(self.fixed_head)
        self.fixed = np.flatnonzero(~self.is_free)
        self.demand = self.demands.fixed
        self.pattern = Pattern(self.links.start, self.links.end, self.is_free)
        LIBRARY.expect(expected_solves * self.pattern.pairs * _SECONDS_FOR_A_PAIR)
        self.idle_workspaces: list[Any] = []
        self._describe_hidden_links()

    def _lay_out_nodes(self) -> None:
        self.elevation, self.fixed_head = np.full((2, self.node_count), np.nan)
        self.is_jet, self.is_tank = np.zeros((2, self.node_count), bool)
        for group, law in zip(self.node_groups, self._node_laws):
            self.elevation[group.index] = law.elevation
            self.fixed_head[group.index] = np.nan if law.head is None else law.head
            self.is_jet[group.index], self.is_tank[group.index] = law.jet, law.store is not None
        self.has_datum = ~np.isnan(self.elevation)
        self.elevation = np.where(self.has_datum, self.elevation, self.fixed_head)
        self.surfaces = np.flatnonzero(~self.has_datum)
        self.is_junction = np.isnan(self.fixed_head) & ~self.is_tank
        stores = [
            (group.index, law.store) for group, law in zip(self.node_groups, self._node_laws) if law.store
        ]
        self.tanks = Tanks(stores, self.elevation)

    def _lay_out_links(self) -> list[Block]:
        self.order = np.concatenate([np.zeros(0, np.intp), *(group.index for group in self.link_groups)])
        self.place = np.empty_like(self.order)
        """Where each of the layout's links is among the solver's."""
        self.place[self.order] = np.arange(self.link_count)
        self.ends = np.array([self.layout.start[self.order], self.layout.end[self.order]])

        side, link = np.nonzero((self.is_tank | self.is_jet)[self.ends])
        self.port_link = link.copy()
        self.port_owner = owner = self.ends[side, self.port_link]
        port = self.node_count + np.arange(len(owner))
        datum, ends = self.node_count + len(port), self.ends.copy()
        ends[side, self.port_link] = port
        self.elevation = np.concatenate([self.elevation, self.elevation[owner], [0.0]])
        self.fixed_head = np.concatenate([self.fixed_head, np.full(len(port), np.nan), [0.0]])

        edges = np.cumsum([0, *(len(group.index) for group in self.link_groups)])
        self.blocks = [
            Block(ends[0, a:b], ends[1, a:b], group.law(self.site))
            for a, b, group in zip(edges, edges[1:], self.link_groups)
        ]
        self._measure_links()
        typical = self.column("typical_flow", self.area)[self.port_link]
        jet = self.is_jet[owner]
        jet_resistance = self.velocity_head[side, self.port_link][jet]
        self.jets = Block(
            port[jet],
            owner[jet],
            Law(resistance=jet_resistance, min_flow=0.0, typical_flow=typical[jet]),
            vents=True,
        )
        self.demands = DemandTable(
            [group.index for group in self.node_groups], self._node_laws, self.elevation
        )
        area, expansion = self.column("leak_area"), self.column("leak_expansion")
        leaks = leak_blocks(area, expansion, self.ends, self.is_junction, self.elevation, self.site)
        taps = [*self.demands.blocks, *leaks]
        self.emitters = [
            block for block in taps if not any(block is carrier for carrier in self.demands.carriers)
        ]
        tank_blocks = self.tanks.blocks(
            port[~jet], owner[~jet], np.nan_to_num(typical[~jet], nan=FALLBACK_FLOW), datum
        )
        return [*self.blocks, *tank_blocks, self.jets, *taps]

    def _describe_hidden_links(self) -> None:
        number, jet = np.arange(self.links.count), self.is_jet[self.port_owner]
        ways = np.empty((2, len(jet)), np.intp)
        ways[:, jet] = number[self.jets.span]
        ways[:, ~jet] = number[self.tanks.way_in.span], number[self.tanks.way_out.span]
        self.way_in, self.way_out = ways
        self.boundaries = np.flatnonzero(~self.is_junction)
        side, link = np.nonzero(~self.is_junction[self.ends])
        boundary = np.searchsorted(self.boundaries, self.ends[side, link])
        self.boundary_ends = BoundaryEnds(link, boundary, inward=2.0 * side - 1)

    def _measure_links(self) -> None:
        self.area = self.column("area")
        self.hydraulic_diameter = self.column("hydraulic_diameter", np.sqrt(4 / np.pi * self.area))
        areas = np.array([self.column(field, self.area) for field in ("inlet_area", "outlet_area")])
        spent = self.column("opens_out").astype(bool) & ~self.is_junction[self.ends]
        self.velocity_head = np.where(spent | np.isnan(areas), 0.0, 1 / (2 * self.site.gravity * areas**2))
        """At each end of each link, per unit of flow squared."""

    def column(self, field: str, default: Floats | None = None) -> Floats:
        """One field of the laws, for every real link."""
        values, first = np.zeros(self.link_count) if default is None else default.copy(), 0
        for block in self.blocks:
            if (value := getattr(block.first_law, field)) is not None:
                values[first : first + len(block.start)] = value
            first += len(block.start)
        return values

    @property
    def laws(self) -> list[Law]:
        """Of `blocks`, as they now stand."""
        return self.links.laws[: len(self.blocks)]

    @property
    def highest_head(self) -> float:
        """Of those that are known, for a first guess at the rest."""
        known = [*self.fixed_head[self.fixed[:-1]], *self.links.offset[self.tanks.storage.span]]
        return max(known, default=0.0)

    @property
    def has_envelopes(self) -> bool:
        return any(law.envelope for law in self.laws)

    @contextmanager
    def envelopes(self) -> Iterator[None]:
        """Stand each law's monotonic envelope in for it."""
        curves = self.links.curves
        for block, law in zip(self.blocks, self.laws):
            if law.envelope:
                self.links.bend(block, law.envelope)
        try:
            yield
        finally:
            self.links.curves = curves

    def power(self, flow: Floats, head: Floats) -> Floats:
        """What the links that consume power do, block after block."""
        blocks = [(block, law.power) for block, law in zip(self.blocks, self.laws) if law.power]
        return np.concatenate(
            [np.zeros(0), *(power(flow[b.span], head[b.start] - head[b.end]) for b, power in blocks)]
        )

    def follow(self, multipliers: Floats) -> None:
        """Scale the demands by the present values of their patterns."""
        self.demands.follow(multipliers, self.links)
        self.demand = self.demands.fixed
        self.edits += 1

    def replace_links(self, changes: dict[int, Link]) -> None:
        """Put other components, of the same groups, in the places of some links."""
        stale = set()
        for index, link in changes.items():
            old, place = self.link_components[index], self.place[index]
            number = next(n for n, block in enumerate(self.blocks) if place < block.span.stop)
            self.link_components[index] = self.link_groups[number].members[
                place - self.blocks[number].span.start
            ] = link
            self.links.closed[place] = _is_closed(link)
            if not are_alike(link, old, but="status"):
                stale.add(number)
        for number in sorted(stale):
            self.links.put(self.blocks[number], self.link_groups[number].law(self.site))
        self.edits += 1

    def replace_nodes(self, changes: dict[int, Node]) -> None:
        """Put other components, of the same groups and elevations, in the places of some nodes."""
        stale = set()
        for index, node in changes.items():
            number = next(
                n for n, group in enumerate(self.node_groups) if group_of(group.members[0]) == group_of(node)
            )
            group = self.node_groups[number]
            self.node_components[index] = group.members[group.index.searchsorted(index)] = node
            stale.add(number)
        for number in sorted(stale):
            group = self.node_groups[number]
            self._node_laws[number] = law = group.law(self.site)
            if law.head is not None:
                self.fixed_head[group.index] = law.head
            if law.demands or law.taps:
                self.demands.reload(self._node_laws, self.links)
                self.demand = self.demands.fixed
        self.edits += 1

    def name_of_link(self, place: int | np.integer) -> str:
        """The name of one of the solver's links; for a hidden one, that of the node which it serves."""
        if place < self.link_count:
            return self.layout.link_names[self.order[place]]
        return self.layout.node_names[min(self.links.start[place], self.links.end[place])]


def _is_closed(link: Link) -> bool:
    return link.status == "closed"
