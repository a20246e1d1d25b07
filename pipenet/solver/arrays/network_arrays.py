"""A network turned into arrays.

Nodes keep the network's order, followed by hidden ports and one datum node of head 0. Links are sorted into
blocks of one law each, followed by hidden links for tanks, jets, emitters, leaks, tees, mixing valves and
crests.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np

from pipenet.components.base import Link, Node, has_kv, is_built_in
from pipenet.components.law import Law, NodeLaw
from pipenet.components.members import Group, Members, group_behind
from pipenet.components.site import Site
from pipenet.errors import InputError, Problem, listed
from pipenet.model.layout import Layout
from pipenet.parameters.declared import are_alike, kind_of
from pipenet.physics.arrays import Bools, Floats, Ints, Values
from pipenet.physics.liquid_table import LiquidTable
from pipenet.solver.arrays.crests import ways_over
from pipenet.solver.arrays.demands import DemandTable, leak_blocks
from pipenet.solver.arrays.equations import Equations
from pipenet.solver.arrays.links import FALLBACK_FLOW, Block, Links
from pipenet.solver.arrays.mixers import Mixers
from pipenet.solver.arrays.tanks import Tanks
from pipenet.solver.arrays.tees import Tees
from pipenet.solver.linear.pattern import Pattern


class BoundaryEnds(NamedTuple):
    """The ends of links that lie at tanks, reservoirs and outlets."""

    link: Ints
    boundary: Ints
    """Its place among the boundaries."""
    inward: Floats
    """1 where a positive flow enters the boundary, and else −1."""


class NetworkArrays(Equations):
    has_waves = False
    """Whether the run is a surge. Its pipes have inertia, and its air is in pockets."""
    quality_kind: str | None = None
    """What the run's `quality` measures, if it follows any."""
    read_quality: Callable[[Any], Floats]
    """At each node, for a condition that is tested on a snapshot."""
    liquid: LiquidTable | None = None
    """Its properties against temperature, if the run follows heat."""

    def __init__(self, layout: Layout, site: Site, earlier: NetworkArrays | None = None) -> None:
        """The analysis of the `earlier` arrays' matrix serves again, if it has the same entries."""
        self.layout, self.site, self.edits = layout, site, 0
        self._out_of_service: int | None = None
        self.node_components, self.link_components = list(layout.nodes), list(layout.links)
        """The components as they now stand; controls replace them."""
        self.node_count, self.link_count = len(self.node_components), len(self.link_components)
        self._node_groups, self._link_groups = layout.node_groups, layout.link_groups
        """Those from which the present laws were made."""
        self.node_laws: list[NodeLaw] = [self._law_of(group) for group in self._node_groups.groups]
        self._lay_out_nodes()
        self.links = Links(self._lay_out_links(), self.elevation)
        for block, group in zip(self.blocks, self._link_groups.groups):
            if "status" in group.given:
                self.links.closed[block.span] = group.remembered(_are_closed, "status")
        self.is_free = np.isnan(self.fixed_head)
        self.fixed = np.flatnonzero(~self.is_free)
        self.demand = self.demands.fixed
        self.idle_workspaces: list[Any] = []
        if earlier and all(map(np.array_equal, _shape(earlier), _shape(self))):
            self.pattern, self.idle_workspaces = earlier.pattern, earlier.idle_workspaces
        else:
            self.pattern = Pattern(self.links.start, self.links.end, self.is_free)
        self._describe_hidden_links()

    def copy(self, *, but_for_links: bool = False) -> Self:
        """Arrays that can be changed without changing these."""
        other = super().copy()
        if self.tees or not but_for_links:  # each solve moves the laws of tees
            other.links, other.tanks = self.links.copy(), self.tanks.copy()
        other.demands = self.demands.copy()
        other.node_components, other.link_components = (
            self.node_components.copy(),
            self.link_components.copy(),
        )
        other.fixed_head = self.fixed_head.copy()
        return other

    def _law_of(self, group: Group) -> Any:
        return type(group.components[0]).law(Members(group), self.site)

    def _lay_out_nodes(self) -> None:
        self.elevation, self.fixed_head = np.full((2, self.node_count), np.nan)
        self.is_jet, self.is_tank = np.zeros((2, self.node_count), bool)
        laws = list(zip(self._node_groups.places, self.node_laws))
        for places, law in laws:
            self.elevation[places] = law.elevation
            self.fixed_head[places] = np.nan if law.head is None else law.head
            self.is_jet[places], self.is_tank[places] = law.jet, law.store is not None
        self.has_datum = ~np.isnan(self.elevation)
        self.elevation = np.where(self.has_datum, self.elevation, self.fixed_head)
        self.surfaces = np.flatnonzero(~self.has_datum)
        self.is_junction = np.isnan(self.fixed_head) & ~self.is_tank
        self.tanks = Tanks([(places, law.store) for places, law in laws if law.store], self.elevation)

    def _lay_out_links(self) -> list[Block]:
        self.order = np.concatenate([np.zeros(0, np.intp), *self._link_groups.places])
        self.place = np.empty_like(self.order)
        """Where each of the layout's links is among the solver's."""
        self.place[self.order] = np.arange(self.link_count)
        self.ends = np.array([self.layout.start[self.order], self.layout.end[self.order]])

        self.laws = [self._law_of(group) for group in self._link_groups.groups]
        """Of `blocks`, as they now stand. When one changes, so does the list."""
        edges, ends = [0, *accumulate(map(len, self._link_groups.places))], self.ends.copy()
        self.blocks = [
            Block(ends[0, a:b], ends[1, a:b], law) for a, b, law in zip(edges, edges[1:], self.laws)
        ]
        self._measure_links()

        side, link = np.nonzero((self.is_tank | self.is_jet)[self.ends])
        self.port_link = link.copy()
        self.port_owner = owner = self.ends[side, link]
        port = self._add_ports(ends, side, link)
        self.tees = self._lay_out_tees(ends) if len(self.layout.tees) else None
        self.mixers = self._lay_out_mixers(ends) if any(law.mixer for law in self.node_laws) else None
        self.crest_link = np.flatnonzero(self.column("lets_air_in"))
        self._ways_over = self._lay_out_crests(ends) if len(self.crest_link) else []
        datum = len(self.elevation)
        self.elevation, self.fixed_head = np.append(self.elevation, 0.0), np.append(self.fixed_head, 0.0)

        typical = self.column("typical_flow", self.area)[self.port_link]
        jet = self.is_jet[owner]
        jet_resistance = self.velocity_head[side, self.port_link][jet]
        self.jets = Block(
            port[jet],
            owner[jet],
            Law(resistance=jet_resistance, min_flow=0.0, typical_flow=typical[jet]),
            vents=True,
        )
        self.demands = DemandTable(self._node_groups.places, self.node_laws, self.elevation)
        area, expansion = self.column("leak_area"), self.column("leak_expansion")
        leaks = leak_blocks(area, expansion, self.ends, self.is_junction, self.elevation, self.site)
        taps = [*self.demands.blocks, *leaks]
        self.emitters = [
            block for block in taps if not any(block is carrier for carrier in self.demands.carriers)
        ]
        tank_blocks = self.tanks.blocks(
            port[~jet], owner[~jet], np.nan_to_num(typical[~jet], nan=FALLBACK_FLOW), datum
        )
        self.legs = [joints.block for joints in (self.tees, self.mixers) if joints]
        return [*self.blocks, *tank_blocks, self.jets, *taps, *self.legs, *self._ways_over]

    def _add_ports(self, ends: Ints, side: Ints, link: Ints) -> Ints:
        """Part some `ends` of links from their nodes, and put a hidden node at each."""
        owner = self.ends[side, link]
        ends[side, link] = port = len(self.elevation) + np.arange(owner.size).reshape(owner.shape)
        self.elevation = np.append(self.elevation, self.elevation[owner])
        self.fixed_head = np.append(self.fixed_head, np.full(owner.size, np.nan))
        return port

    def _lay_out_tees(self, ends: Ints) -> Tees:
        node, link = self.layout.tees[:, 0], self.place[self.layout.tees[:, 1:].T]
        side = (self.ends[1, link] == node).astype(np.intp)
        area = self._end_areas()[side, link]
        for leg, tee in np.argwhere(np.isnan(area) | (self.column("adds_head")[link] > 0)).tolist():
            cause = "needs a bore" if np.isnan(area[leg, tee]) else "is a pump, and needs a pipe between"
            message = f"its link {listed([self.name_of_link(link[leg, tee])])} {cause}"
            raise InputError(Problem(message, self.layout.node_names[node[tee]]))
        return Tees(node, link, side, self._add_ports(ends, side, link), area, self.site.gravity)

    def _lay_out_mixers(self, ends: Ints) -> Mixers:
        node, link = self.layout.mixers[:, 0], self.place[self.layout.mixers[:, 1:].T]
        side = (self.ends[1, link] == node).astype(np.intp)
        resistance = self.node_column(lambda law: law.mixer.resistance if law.mixer else np.nan)
        return Mixers(node, link, self._add_ports(ends, side, link), resistance[node])

    def _lay_out_crests(self, ends: Ints) -> list[Block]:
        link = self.crest_link
        port = self._add_ports(ends, np.ones_like(link), link)
        return ways_over(self.ends[:, link], port, self.elevation, self.area[link], self.site.gravity)

    def _describe_hidden_links(self) -> None:
        number, jet = np.arange(self.links.count), self.is_jet[self.port_owner]
        ways = np.empty((2, len(jet)), np.intp)
        ways[:, jet] = number[self.jets.span]
        ways[:, ~jet] = number[self.tanks.way_in.span], number[self.tanks.way_out.span]
        if self._ways_over:
            ways = np.hstack([ways, [number[block.span] for block in self._ways_over]])
            self.port_link = np.append(self.port_link, self.crest_link)
        self.way_in, self.way_out = ways
        self.boundaries = np.flatnonzero(~self.is_junction)
        side, link = np.nonzero(~self.is_junction[self.ends])
        boundary = np.searchsorted(self.boundaries, self.ends[side, link])
        self.boundary_ends = BoundaryEnds(link, boundary, inward=2.0 * side - 1)

    def _measure_links(self) -> None:
        self.area = self.column("area")
        self.hydraulic_diameter = self.column("hydraulic_diameter", np.sqrt(4 / np.pi * self.area))
        areas = self._end_areas()
        spent = self.column("opens_out").astype(bool) & ~self.is_junction[self.ends]
        self.velocity_head = np.where(spent | np.isnan(areas), 0.0, 1 / (2 * self.site.gravity * areas**2))
        """At each end of each link, per unit of flow squared."""

    def _end_areas(self) -> Floats:
        return np.array([self.column(field, self.area) for field in ("inlet_area", "outlet_area")])

    def column(self, field: str, default: Floats | None = None) -> Floats:
        """One field of the laws, for every real link."""
        values, first = np.zeros(self.link_count) if default is None else default.copy(), 0
        for block in self.blocks:
            if (value := getattr(block.first_law, field)) is not None:
                values[first : first + len(block.start)] = value
            first += len(block.start)
        return values

    def node_column(self, field_of: Callable[[NodeLaw], Values]) -> Floats:
        """One field of the present laws, for every real node."""
        values = np.empty(self.node_count)
        for places, law in zip(self._node_groups.places, self.node_laws):
            values[places] = field_of(law)
        return values

    @property
    def has_kv(self) -> Bools:
        groups = self._link_groups.groups
        of_groups = np.array([has_kv(group.components[0]) for group in groups], bool)
        return of_groups.repeat([len(group.components) for group in groups])

    @property
    def link_volume(self) -> Floats:
        """A link holds water only if it has a `length` and a bore, as a pipe does."""
        length = np.zeros(self.link_count)
        for block, group in zip(self.blocks, self._link_groups.groups):
            if "length" in group.given and kind_of(group.components[0], "length") == "length":
                length[block.span] = group.column("length")
        return np.nan_to_num(length * self.area)

    @property
    def node_elevation(self) -> Floats:
        """Of the real nodes; NaN for a free surface."""
        return np.where(self.has_datum, self.elevation[: self.node_count], np.nan)

    @property
    def end_elevation(self) -> Floats:
        """Of both ends of each real link. One at a bare surface is level with its other end, or lower."""
        ends = self.elevation[self.ends]
        return np.where(self.has_datum[self.ends], ends, ends.min(axis=0))

    @property
    def rating(self) -> Floats:
        return self.column("rating", np.full(self.link_count, np.nan))

    @property
    def highest_head(self) -> float:
        """Of those that are known, for a first guess at the rest."""
        known = [*self.fixed_head[self.fixed[:-1]], *self.links.offset[self.tanks.storage.span]]
        return max(known, default=0.0)

    @property
    def has_users_laws(self) -> bool:
        """Such a law may read anything, so it is asked for again at each run."""
        groups = self._node_groups.groups + self._link_groups.groups
        return not all(is_built_in(type(group.components[0])) for group in groups)

    @property
    def may_have_two_answers(self) -> bool:
        """A drooping pump may, and so may tees, whose losses can fall as flow rises."""
        return self.has_envelopes or self.tees is not None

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

    @contextmanager
    def drawing(self, node: int, flow: float) -> Iterator[None]:
        """With more drawn at a node, whatever its pressure, its pattern and the controls."""
        try:
            self.demand = self.demands.add_draw(node, flow)
            yield
        finally:
            self.demand = self.demands.add_draw(node, 0.0)

    @contextmanager
    def without(self, link: int) -> Iterator[None]:
        """With one of the layout's links shut, whatever the controls say."""
        try:
            self._out_of_service, self.links.closed[self.place[link]] = link, True
            yield
        finally:
            self._out_of_service = None
            self.links.closed[self.place[link]] = self.link_components[link].status == "closed"

    def metered(self, flow: Floats, head: Floats) -> Floats:
        """For each link that has a meter, block after block: its flow, and then its power."""
        rates = [np.zeros(0)]
        for block, law in zip(self.blocks, self.laws):
            if law.meter:
                rates.append(through := flow[block.span])
                if law.meter.power:
                    power = law.meter.power(through, *self._loss_and_liquid(block, head))
                    rates.append(power * ~self.links.closed[block.span])
        return np.concatenate(rates)

    def _loss_and_liquid(self, block: Block, head: Floats) -> tuple[Floats, Values, Values]:
        """The loss less any buoyancy; and the density and the viscosity, over the site's."""
        drop = head[block.start] - head[block.end]
        if not self.links.is_tempered:
            return drop, 1.0, 1.0
        tempering, span = self.links.tempering, block.span
        return drop - tempering.lift[span], tempering.density_ratio[span], tempering.viscosity_ratio[span]

    def moving(self, flow: Floats, demand: Floats) -> Floats:
        """What carries things: the flows of the real links, and then what is fed in at each node."""
        feed = np.maximum(-demand[: self.node_count], 0.0)
        for block in self.emitters:
            feed[block.start] += np.maximum(-flow[block.span], 0.0)
        return np.concatenate([flow[: self.link_count], feed])

    def follow(self, multipliers: Floats) -> None:
        """Scale the demands by the present values of their patterns."""
        self.demands.follow(multipliers, self.links)
        self.demand = self.demands.fixed
        self.edits += 1

    def replace_links(self, changes: dict[int, Link]) -> None:
        """Put other components, of the same groups, in the places of some links."""
        groups, unlike = self._link_groups, {}
        for index, link in changes.items():
            self.link_components[index] = link
            is_closed = link.status == "closed"
            self.links.closed[self.place[index]] = is_closed or index == self._out_of_service
            if not is_closed:  # or else any law will do
                number, member = groups.find(index, link)
                if not are_alike(link, groups.groups[number].components[member], but="status"):
                    unlike[index] = link
        if unlike:
            self._link_groups = groups.replaced(unlike)
            for block, old, new in zip(self.blocks, groups.groups, self._link_groups.groups):
                if new is not old:
                    self.links.put(block, self._law_of(new))
            self.laws = self.links.laws[: len(self.blocks)]
        self.edits += 1

    def replace_nodes(self, changes: dict[int, Node]) -> None:
        """Put other components, of the same groups and elevations, in the places of some nodes."""
        for index, node in changes.items():
            self.node_components[index] = node
        old, laws = self._node_groups, self.node_laws.copy()
        self._node_groups, self.node_laws = old.replaced(changes), laws
        for number, (group, places) in enumerate(self._node_groups):
            if group is not old.groups[number]:
                laws[number] = law = self._law_of(group)
                if law.head is not None:
                    self.fixed_head[places] = law.head
                if law.demands or law.taps:
                    self.demands.reload(laws, self.links)
                    self.demand = self.demands.fixed
        self.edits += 1

    def block_of(self, place: int) -> Block:
        """That which holds one of the real links."""
        return next(block for block in self.blocks if place < block.span.stop)

    def name_of_link(self, place: int | np.integer) -> str:
        """The name of one of the solver's links; for a hidden one, that of the node which it serves."""
        if place < self.link_count:
            return self.layout.link_names[self.order[place]]
        return self.layout.node_names[min(self.links.start[place], self.links.end[place])]

    def is_hidden(self, place: int) -> bool:
        return place >= self.link_count


def _are_closed(links: Members) -> Bools:
    return np.fromiter(map("closed".__eq__, group_behind(links).values("status", "open")), bool, len(links))


def _shape(arrays: NetworkArrays) -> tuple[Ints, Ints, Bools]:
    return arrays.links.start, arrays.links.end, arrays.is_free
