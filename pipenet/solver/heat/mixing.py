"""The steady warmth of every node, for given flows: one sparse solve, in the order of flow.

Each node is the mean of what enters it. That is linear but for thermostats, which pass from one limit to
another, so the solve is repeated until they have settled.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pipenet.errors import SolveError, listed
from pipenet.model.statuses import CLOSED
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING, SUMMED_ROUND_OFF
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.inputs import Inputs
from pipenet.solver.heat.passages import AT_MOST, WITHIN, Passages, Passed
from pipenet.solver.heat.scale import Scale
from pipenet.solver.newton.solution import Solution
from pipenet.solver.transport.routes import Routes, follow_flows, put_in_order

_SETTLED = 1e-10
"""Kelvin. A node is the mean of what enters it to within this, so that energy is conserved."""
_OF_NO_NEIGHBOUR = 1e-9
"""The weight of `fluid.temperature` at a node that is at rest. It tells only where nothing else does."""
_CLOSED_LOOP = 1e-11
"""Nodes that owe less than this share of their warmth to anything outside have lost all touch with it."""
_NO_NET_HEAT = 1e-7
"""Kelvin gained on each trip round such a loop. Less is the friction of the solver's round-off."""
_FIRST_STRIDE, _FARTHEST = 20.0, 2000.0
"""Kelvin, by which such a loop is moved in search of a thermostat that would hold it."""
_MOST_ROUNDS = 300


class Equations(NamedTuple):
    """For each node: warmth = Σ weight·(warmth of the column's node) + known."""

    row: Ints
    column: Ints
    weight: Floats
    known: Floats

    def misfit(self, warmth: Floats) -> Floats:
        return np.bincount(self.row, self.weight * warmth[self.column], len(warmth)) + self.known - warmth

    def matrix(self, place: Ints) -> Any:
        """Of the left side less the sum, with each node at its `place`."""
        from scipy.sparse import csc_array

        values = np.concatenate([np.ones(len(place)), -self.weight])
        where = np.concatenate([place, place[self.row]]), np.concatenate([place, place[self.column]])
        return csc_array((values, where), shape=(len(place), len(place)))

    def holding(self, nodes: Ints, warmth: Floats) -> Equations:
        """With some nodes fixed."""
        known = self.known.copy()
        known[nodes] = warmth
        return self._replace(weight=np.where(np.isin(self.row, nodes), 0.0, self.weight), known=known)


class Mixed(NamedTuple):
    nodes: Floats
    passed: Passed
    equations: Equations
    share: Floats
    """By node: its weight for each unit of flow that enters."""
    loops: list[Ints]
    anchors: Ints
    drift: Floats
    """The closed loops; a node of each, which is held; and the warmth that each gains on a trip round."""

    @property
    def runaway(self) -> int | None:
        """The number of a loop that gains or loses heat for ever."""
        return next(iter(np.flatnonzero(np.abs(self.drift) > _NO_NET_HEAT).tolist()), None)


class Mixing:
    def __init__(self, arrays: NetworkArrays, scale: Scale, inputs: Inputs) -> None:
        self._arrays, self._scale, self._inputs = arrays, scale, inputs
        self._routes = Routes.of(arrays)
        self.is_held: Bools = ~arrays.is_junction & ~arrays.is_tank & ~arrays.is_jet
        """The nodes that keep the temperature that they are given."""

    def solve(self, solution: Solution, currents: Currents, passages: Passages, guess: Floats) -> Mixed:
        place, warmth, search = self._places(currents), guess, _Search()
        has_loops = bool(self._routes.torn_count or self._inputs.links.pairs or self._arrays.tanks.count)
        is_open = solution.states.status[: len(currents.size)] != CLOSED

        def linearised(limit: Ints | None) -> Mixed:
            passed = passages.through(warmth[currents.upstream], limit)
            equations, share = self._equations(currents, passages, is_open, warmth, passed)
            loops = _closed_loops(equations) if has_loops else []
            anchors = np.array([loop[0] for loop in loops], np.intp)
            drift = equations.misfit(warmth)[anchors]
            return Mixed(
                warmth, passed, equations.holding(anchors, warmth[anchors]), share, loops, anchors, drift
            )

        mixed = linearised(None)
        goal = warmth[mixed.anchors]
        for _ in range(_MOST_ROUNDS):
            limit, equations = mixed.passed.limit, mixed.equations.holding(mixed.anchors, goal)
            warmth = warmth + _solved(equations, place, equations.misfit(warmth))
            mixed = linearised(None)
            if np.abs(mixed.equations.misfit(warmth)).max() <= _SETTLED * (1 + np.abs(warmth).max() / 100):
                goal = search.goals(mixed.anchors, warmth, mixed.drift)
                if (goal == warmth[mixed.anchors]).all():
                    return mixed
                continue
            if ((next_limit := _next_limits(limit, mixed.passed.limit)) != mixed.passed.limit).any():
                mixed = linearised(next_limit)
            goal = warmth[mixed.anchors]
        name = self._arrays.layout.node_names[np.abs(linearised(None).equations.misfit(warmth)).argmax()]
        raise SolveError(f"no steady state found: the temperature at {listed([name])} does not settle")

    def _places(self, currents: Currents) -> Ints:
        """Of each node in the order of flow, in which the matrix is all but triangular."""
        follow_flows(self._routes, np.concatenate([currents.flow, currents.feed]))
        put_in_order(self._routes, True)
        place = np.empty_like(self._routes.order)
        place[self._routes.order] = np.arange(len(place))
        return place

    def _equations(
        self, currents: Currents, passages: Passages, is_open: Bools, warmth: Floats, passed: Passed
    ) -> tuple[Equations, Floats]:
        """Exact at `warmth`, from which `passed` was found."""
        supply, count = self._inputs.nodes.supply, len(warmth)
        upstream, downstream = currents.upstream, currents.downstream
        beside, from_partner = upstream[self._inputs.links.partner], passed.from_partner
        flow, amount = currents.inflow + currents.feed, currents.feed * supply
        self._add_tanks(currents, warmth, flow, amount)
        is_at_rest = (flow == 0) & ~self.is_held
        share = np.where(is_at_rest | self.is_held, 0.0, 1 / np.maximum(flow, NEXT_TO_NOTHING))

        weight = currents.size * share[downstream]
        added = passed.leaving - passed.gain * warmth[upstream] - from_partner * warmth[beside]
        known = amount * share + np.bincount(downstream, weight * added, count)
        known[self.is_held] = supply[self.is_held]
        sides = np.flatnonzero(from_partner)
        still = self._at_rest(is_at_rest, passages.conductance > 0, is_open)
        equations = Equations(
            np.concatenate([downstream, downstream[sides], still.row]),
            np.concatenate([upstream, beside[sides], still.column]),
            np.concatenate([weight * passed.gain, (weight * from_partner)[sides], still.weight]),
            known + still.known,
        )
        return equations, share

    def _add_tanks(self, currents: Currents, warmth: Floats, flow: Floats, amount: Floats) -> None:
        """What a tank gives beyond its inflow is as it starts. One that nothing touches stays so."""
        if not len(tanks := self._arrays.tanks.node):
            return
        given = self._inputs.nodes
        ambient = self._scale.warmth(np.full(len(tanks), self._inputs.links.network_ambient))
        loss = given.tank_loss * self._scale.slope(warmth[tanks], ambient)
        drained = tank_drain(currents, tanks)
        flow[tanks] += drained + loss
        amount[tanks] += drained * given.supply[tanks] + loss * ambient + given.tank_input
        is_alone = flow[tanks] == 0
        flow[tanks[is_alone]], amount[tanks[is_alone]] = 1.0, given.supply[tanks[is_alone]]

    def _at_rest(self, is_at_rest: Bools, loses_heat: Bools, is_open: Bools) -> Equations:
        """A node that nothing enters is as the pipes beside it that lose heat, or else as its neighbours."""
        ends, count = self._arrays.ends, len(is_at_rest)
        side, link = np.nonzero(is_at_rest[ends])
        node, cools = ends[side, link], loses_heat[link]
        pipes = np.bincount(node[cools], minlength=count)
        ambient = np.bincount(node[cools], self._inputs.links.ambient[link[cools]], count) / np.maximum(
            pipes, 1
        )
        leads_on = is_open[link] & (pipes[node] == 0)
        node, neighbour = node[leads_on], ends[1 - side, link][leads_on]
        weight = 1 / (np.bincount(node, minlength=count)[node] + _OF_NO_NEIGHBOUR)
        return Equations(node, neighbour, weight, ambient)


def tank_drain(currents: Currents, tanks: Ints) -> Floats:
    """What each gives beyond what it receives, but for round-off."""
    beyond = currents.outflow[tanks] - currents.inflow[tanks]
    return np.where(beyond > SUMMED_ROUND_OFF * currents.outflow[tanks], beyond, 0.0)


def _next_limits(last: Ints, called_for: Ints) -> Ints:
    """Those at their most change only once all others are right, so that they cannot chase each other."""
    is_kept = (last == AT_MOST) | (called_for == AT_MOST)
    within_the_rest = np.where(is_kept, np.maximum(last, WITHIN), called_for)
    if (within_the_rest != last).any():
        return within_the_rest
    return np.where(last == AT_MOST, np.maximum(called_for, WITHIN), called_for)


def _solved(equations: Equations, place: Ints, misfit: Floats) -> Floats:
    from scipy.sparse.linalg import splu

    ordered = np.empty(len(place))
    ordered[place] = misfit
    factors = splu(
        equations.matrix(place), permc_spec="NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1
    )
    return factors.solve(ordered)[place]


def _closed_loops(equations: Equations) -> list[Ints]:
    """The sets of nodes whose warmth only goes round among them, so that nothing sets its level."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, counts = len(equations.known), equations.weight > _CLOSED_LOOP
    row, column, weight = equations.row[counts], equations.column[counts], equations.weight[counts]
    parts, part = connected_components(
        csr_array((weight, (row, column)), (count, count)), connection="strong"
    )
    from_inside = np.bincount(row, weight * (part[row] == part[column]), count)
    leaks = np.bincount(part, np.abs(1 - from_inside) > _CLOSED_LOOP, parts)
    return [np.flatnonzero(part == number) for number in np.flatnonzero(leaks == 0)]


class _Search:
    """Moves each closed loop the way that its net heat drives it, until that is nil or nothing stops it."""

    def __init__(self) -> None:
        self._strides: dict[int, float] = {}
        self._has_turned: set[int] = set()
        self._first: dict[int, float] = {}
        self._given_up: set[int] = set()

    def goals(self, anchors: Ints, warmth: Floats, drift: Floats) -> Floats:
        return np.array([self._next(node, warmth[node], gain) for node, gain in zip(anchors, drift)])

    def _next(self, node: int, warmth: float, gain: float) -> float:
        if abs(gain) <= _NO_NET_HEAT or node in self._given_up:
            return warmth
        first, last = self._first.setdefault(node, warmth), self._strides.get(node, 0.0)
        if abs(warmth - first) > _FARTHEST:  # it goes back, so that the flows stay sane
            self._given_up.add(node)
            return first
        if last * gain < 0:
            self._has_turned.add(node)
        size = abs(last) * (0.5 if node in self._has_turned else 2.0) or _FIRST_STRIDE
        self._strides[node] = stride = float(np.copysign(size, gain))
        return warmth + stride
