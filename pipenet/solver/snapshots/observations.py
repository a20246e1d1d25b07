"""The solver's own arrays as the user's nodes and links see them. Each row is a snapshot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipenet.model.statuses import CLOSED
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.connectivity import connected_parts
from pipenet.physics.tolerances import SAME_HEIGHT
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton.solution import FoundStates
from pipenet.solver.newton.states import AT_MIN, FREE
from pipenet.solver.snapshots.part_full import heads_in_air
from pipenet.solver.snapshots.snapshot import InSurge, Snapshot
from pipenet.solver.snapshots.temperatures import Temperatures, temperatures_of

_TRICKLE = 1e-15
"""The share of its typical flow that round-off lets out of an empty tank."""


class Observations:
    def __init__(self, arrays: NetworkArrays, snapshots: Sequence[Snapshot]) -> None:
        self.arrays, self.snapshots = arrays, snapshots

    @cached_property
    def flow(self) -> Floats:
        """Of every link, hidden ones too. What trickles from an empty tank as round-off is made 0."""
        flow = _stacked([snapshot.solution.flow for snapshot in self.snapshots])
        if not self._has_empty_tanks:
            return flow
        return np.where(np.abs(flow) < _TRICKLE * self.arrays.links.typical_flow, 0.0, flow)

    @cached_property
    def volume(self) -> Floats:
        return self.arrays.tanks.rounded(_stacked([snapshot.volume for snapshot in self.snapshots]))

    @cached_property
    def raw_head(self) -> Floats:
        """With arbitrary values where nodes are cut off."""
        arrays, tanks = self.arrays, self.arrays.tanks
        head = self.solved_head[:, : arrays.node_count]
        if len(arrays.crest_link) and not arrays.has_waves:
            head = np.fmax(head, self.head_in_air)
        elif self._drained:  # links end at ports, so tanks and outlets may be changed in any case
            head = head.copy()
        head[:, tanks.node] = tanks.head(self.volume)
        for row, drained in self._drained.items():
            head[row] = np.maximum(head[row], drained.least_head)
        if len(outlet := arrays.jets.end):
            velocity_head = arrays.jets.first_law.resistance * self.flow[:, arrays.jets.span] ** 2
            if arrays.liquid:
                velocity_head *= arrays.site.density / arrays.liquid.density(self.thermal.nodes[:, outlet])
            np.maximum.at(head.T, outlet, (arrays.elevation[outlet] + velocity_head).T)
        return head

    @cached_property
    def head_in_air(self) -> Floats:
        """Of the nodes that air reaches, and NaN for the rest. One that draws is left to its suction."""
        can_hold_air = ~self.cut_off & (self.demand <= 0) & (self.discharge == 0)
        head = self.solved_head[:, : self.arrays.node_count]
        return heads_in_air(self.arrays, head, self.flow, self.status != CLOSED, can_hold_air)

    @cached_property
    def cut_off(self) -> Bools:
        arrays = self.arrays
        cut_off = np.zeros((len(self.snapshots), len(arrays.elevation)), bool)
        for states, rows in self.state_runs:
            if states.cut_off:
                cut_off[rows, states.cut_off.nodes] = True
        cut_off[:, arrays.tanks.node] = False
        return cut_off[:, : arrays.node_count]

    @cached_property
    def head(self) -> Floats:
        if not any(states.cut_off for states, _ in self.state_runs):
            return self.raw_head
        head = self.raw_head.copy()
        np.copyto(head, np.nan, where=self.cut_off)
        return head

    @cached_property
    def pressure_head(self) -> Floats:
        arrays = self.arrays
        pressure = self.head - arrays.elevation[: arrays.node_count]
        pressure[:, arrays.surfaces] = 0.0
        return pressure

    @cached_property
    def gauged_head(self) -> Floats:
        """As a pressure switch finds it: demands drain a part that is cut off, and leave it no pressure."""
        arrays, head = self.arrays, self.head
        for row, snapshot in enumerate(self.snapshots):
            if parts := snapshot.solution.states.cut_off:
                part = parts.part_of[: arrays.node_count]
                drawn = self.cut_off[row] & (snapshot.solution.full_demand[: arrays.node_count] > 0)
                drained = np.flatnonzero(self.cut_off[row] & np.isin(part, part[drawn]))
                head = head.copy()
                head[row, drained] = arrays.elevation[drained]
        return head

    def drop(self, start: Ints, end: Ints) -> Floats:
        return self.head[:, start] - self.head[:, end]

    @cached_property
    def demand(self) -> Floats:
        """What each node gets of its demand."""
        arrays = self.arrays
        demand = np.array([snapshot.solution.demand[: arrays.node_count] for snapshot in self.snapshots])
        for block in arrays.demands.carriers:
            demand[:, block.start] += self.flow[:, block.span]
        return demand

    @cached_property
    def discharge(self) -> Floats:
        """Through emitters and leaks."""
        discharge = np.zeros((len(self.snapshots), self.arrays.node_count))
        for block in self.arrays.emitters:
            discharge[:, block.start] += self.flow[:, block.span]
        return discharge

    @cached_property
    def inflow(self) -> Floats:
        """The net flow into each tank, reservoir and outlet, in the order of `arrays.boundaries`."""
        ends = self.arrays.boundary_ends
        inflow = np.zeros((len(self.arrays.boundaries), len(self.snapshots)))
        if self.arrays.has_waves:
            flow = np.array([part.end_flow[(ends.inward > 0) * 1, ends.link] for part in self.in_surge])
        else:
            flow = self.flow[:, ends.link]
        np.add.at(inflow, ends.boundary, ends.inward[:, None] * flow.T)
        return inflow.T

    @cached_property
    def is_before_surge(self) -> Bools:
        """In every other kind of run, all rows are."""
        return np.array([snapshot.in_surge is None for snapshot in self.snapshots])

    @cached_property
    def in_surge(self) -> list[InSurge]:
        nothing = np.zeros(self.arrays.links.count)
        return [
            snapshot.in_surge or InSurge(np.tile(snapshot.solution.flow, (2, 1)), nothing, nothing)
            for snapshot in self.snapshots
        ]

    @cached_property
    def taken(self) -> Floats:
        """All that leaves the links at each node."""
        taken = self.demand + self.discharge
        taken[:, self.arrays.boundaries] = self.inflow
        return taken

    @cached_property
    def spill(self) -> Floats:
        tanks = self.arrays.tanks
        spilling = _stacked([snapshot.tank_states.full for snapshot in self.snapshots]) & tanks.spills
        return np.where(spilling, np.maximum(tanks.inflow(self.flow), 0.0), 0.0)

    @cached_property
    def node_quality(self) -> Floats:
        return _stacked([snapshot.quality.values().nodes for snapshot in self.snapshots if snapshot.quality])

    @cached_property
    def link_quality(self) -> Floats:
        return _stacked([snapshot.quality.values().links for snapshot in self.snapshots if snapshot.quality])

    @cached_property
    def thermal(self) -> Temperatures:
        """Each array has a row for each snapshot. The balance is the last one's."""
        *fields, balances = zip(*(temperatures_of(snapshot.solution) for snapshot in self.snapshots))
        return Temperatures._make([*map(_stacked, fields), balances[-1]])

    @cached_property
    def vapor_head(self) -> Floats | float:
        """At each node, as the site's."""
        return self.vapor_head_at(self.thermal.nodes) if self.arrays.liquid else self.arrays.site.vapor_head

    def vapor_head_at(self, temperature: Floats) -> Floats:
        liquid, site = self.arrays.liquid, self.arrays.site
        assert liquid
        return (liquid.vapor_pressure(temperature) - site.options.atmospheric_pressure) / site.specific_weight

    @cached_property
    def status(self) -> NDArray[np.int8]:
        return self.by_states(lambda states: states.status[: self.arrays.link_count])

    @cached_property
    def state_runs(self) -> list[tuple[FoundStates, slice]]:
        """The runs of rows that share their states."""
        states = [snapshot.solution.states for snapshot in self.snapshots]
        edges = [
            0,
            *(row for row in range(1, len(states)) if states[row] is not states[row - 1]),
            len(states),
        ]
        return [(states[first], slice(first, last)) for first, last in pairwise(edges)]

    def by_states(self, row_of: Callable[[FoundStates], NDArray]) -> NDArray:
        """Rows that depend on nothing but the states."""
        runs = self.state_runs
        if len(self.snapshots) == 1:
            return row_of(runs[0][0])[None]
        return np.repeat([row_of(states) for states, _ in runs], [r.stop - r.start for _, r in runs], axis=0)

    def starved(self, inlets: Ints, are_shut: Bools) -> Bools:
        """Which of some links have nothing to supply them."""
        starved = (self.cut_off[:, inlets] | self._empty[:, inlets]) & are_shut
        for row, drained in self._drained.items():
            starved[row] |= drained.is_dry[inlets]
        return starved

    @cached_property
    def solved_head(self) -> Floats:
        """Of every node, hidden ones too. At the ends of links, it is as the solver left it."""
        return np.array([snapshot.solution.head for snapshot in self.snapshots])

    @cached_property
    def _has_empty_tanks(self) -> bool:
        count = self.arrays.tanks.count
        return any(1 in key[:count] for key in {snapshot.tank_states.key for snapshot in self.snapshots})

    @cached_property
    def _empty(self) -> Bools:
        empty = np.zeros((len(self.snapshots), self.arrays.node_count), bool)
        if self._has_empty_tanks:
            empty[:, self.arrays.tanks.node] = [snapshot.tank_states.empty for snapshot in self.snapshots]
        return empty

    @cached_property
    def throttled(self) -> Bools:
        """Which tanks are empty and give less than is asked of them."""
        storage = self.arrays.tanks.storage.span
        return self.by_states(lambda states: states.code[storage] == AT_MIN)

    @cached_property
    def _drained(self) -> dict[int, _Drained]:
        """For each row with a `throttled` tank. Most have none, which the bytes show sooner than numpy."""
        storage = self.arrays.tanks.storage.span
        return {
            row: _drained(self.arrays, snapshot, self.throttled[row])
            for row, snapshot in enumerate(self.snapshots if self._has_empty_tanks else ())
            if AT_MIN in snapshot.solution.states.code[storage].tobytes()
        }


class _Drained(NamedTuple):
    least_head: Floats
    is_dry: Bools
    """Where a node has no other supply."""


def _drained(arrays: NetworkArrays, snapshot: Snapshot, throttled: Bools) -> _Drained:
    """The nodes below a tank that has run dry.

    The solver throttles such a tank by letting its head sink. In truth its pipes take in air instead.
    """
    links, tanks, solution, count = arrays.links, arrays.tanks, snapshot.solution, len(arrays.elevation)
    passive = (solution.states.code == FREE) & ~links.vents & ~links.adds_head
    fixed = ~np.isnan(arrays.fixed_head)
    inner = passive & ~fixed[links.start] & ~fixed[links.end]
    part = connected_parts(links.start[inner], links.end[inner], count)
    floor = np.full(count, -np.inf)
    if snapshot.in_surge:  # where gas comes in, the pipes keep their heads
        sinks = solution.head[tanks.way_in.start] < tanks.port_floor - 2 * SAME_HEIGHT
        throttled = throttled & (np.bincount(tanks.port_tank, sinks, tanks.count) > 0)
    np.maximum.at(floor, part[tanks.node[throttled]], tanks.head(tanks.least)[throttled])
    supplied = np.isin(part, part[[*links.start[passive & ~inner], *links.end[passive & ~inner]]])
    dry = np.isfinite(floor[part]) & ~supplied
    least_head = np.minimum(floor[part], arrays.elevation)
    return _Drained(least_head[: arrays.node_count], dry[: arrays.node_count])


def _stacked(rows: Sequence[NDArray]) -> NDArray:
    return rows[0][None] if len(rows) == 1 else np.array(rows)
