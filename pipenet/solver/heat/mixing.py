"""The steady warmth of every node, for given flows: one sparse solve, in the order of flow.

Each node is the mean of what enters it. That is linear but for thermostats, which pass from one limit to
another, so the solve is repeated until they have settled.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.errors import SolveError, listed
from pipenet.model.statuses import CLOSED
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING, SUMMED_ROUND_OFF
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.inputs import Inputs, tank_losses
from pipenet.solver.heat.means import NO_NET_HEAT, Equations, LevelSearch, closed_loops
from pipenet.solver.heat.passages import AT_MOST, WITHIN, Passages, Passed
from pipenet.solver.heat.scale import Scale
from pipenet.solver.newton.solution import Solution
from pipenet.solver.transport.routes import Routes, follow_flows, put_in_order

_SETTLED = 1e-10
"""Kelvin. A node is the mean of what enters it to within this, so that energy is conserved."""
_OF_NO_NEIGHBOUR = 1e-9
"""The weight of `fluid.temperature` at a node that is at rest. It tells only where nothing else does."""
_MOST_ROUNDS = 300
_ROUNDS_TO_A_FACTOR = 3
"""With no loops, each round gets one more thermostat in a row right, whatever limits the factor has."""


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
    def is_settled(self) -> bool:
        allowed = _SETTLED * (1 + np.abs(self.nodes).max() / 100)
        return bool(np.abs(self.equations.misfit(self.nodes)).max() <= allowed)

    @property
    def runaway(self) -> int | None:
        """The number of a loop that gains or loses heat for ever."""
        return next(iter(np.flatnonzero(np.abs(self.drift) > NO_NET_HEAT).tolist()), None)


class Mixing:
    def __init__(self, arrays: NetworkArrays, scale: Scale, inputs: Inputs) -> None:
        self._arrays, self._scale, self._inputs = arrays, scale, inputs
        self._routes = Routes.of(arrays)
        self.is_held: Bools = ~arrays.is_junction & ~arrays.is_tank & ~arrays.is_jet
        """The nodes that keep the temperature that they are given."""

    def solve(self, solution: Solution, currents: Currents, passages: Passages, guess: Floats) -> Mixed:
        place, search = self._places(currents), LevelSearch()
        has_loops = bool(self._routes.torn_count or self._inputs.links.pairs or self._arrays.tanks.count)
        is_open = solution.states.status[: len(currents.size)] != CLOSED

        def about(warmth: Floats, limit: Ints | None = None) -> Mixed:
            passed = passages.through(warmth[currents.upstream], limit)
            equations, share = self._equations(currents, passages, is_open, warmth, passed)
            loops = closed_loops(equations) if has_loops else []
            anchors = np.array([loop[0] for loop in loops], np.intp)
            drift, held = equations.misfit(warmth)[anchors], equations.holding(anchors, warmth[anchors])
            return Mixed(warmth, passed, held, share, loops, anchors, drift)

        mixed = about(guess)
        goal = guess[mixed.anchors]
        for number in range(_MOST_ROUNDS):
            limit, equations = mixed.passed.limit, mixed.equations.holding(mixed.anchors, goal)
            if has_loops or number % _ROUNDS_TO_A_FACTOR == 0:
                mend = equations.solver(place)
            mixed = about(mixed.nodes + mend(equations.misfit(mixed.nodes)))
            if mixed.is_settled:
                goal = search.goals(mixed.anchors, mixed.nodes, mixed.drift)
                if (goal == mixed.nodes[mixed.anchors]).all():
                    return mixed
                continue
            next_limit = _next_limits(limit, mixed.passed.limit)
            if has_loops and (next_limit != mixed.passed.limit).any():
                mixed = about(mixed.nodes, next_limit)
            goal = mixed.nodes[mixed.anchors]
        name = self._arrays.layout.node_names[
            np.abs(about(mixed.nodes).equations.misfit(mixed.nodes)).argmax()
        ]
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
        loss, ambient = tank_losses(self._inputs.links, given, self._scale, warmth[tanks])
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
