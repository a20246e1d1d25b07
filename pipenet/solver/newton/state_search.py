"""Chooses the next states to try, so that they cannot cycle."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.limits import AT_MAX, Codes
from pipenet.solver.newton.states import States
from pipenet.solver.newton.step import Step
from pipenet.solver.newton.tangent import Tangent

_MOST_WITHOUT_A_SWITCH = 200
_MOST_DRAINS = 5
_PATIENCE = 25
"""Iterations that a careful search gives one set of states to converge."""


class StateSearch:
    """At first every link switches as soon as a Newton step asks it to, which is quick.

    If states then recur, the search turns careful: it lets the flows converge before each switch,
    and never tries the same states twice.
    """

    def __init__(self, first: Tangent) -> None:
        self._careful = False
        self._entry_flow, self._entry_head = first.flow, first.head
        self._visits: dict[bytes, int] = {}
        self._flips: Ints | int = 0
        self._waited = self._drains = 0
        self._last_change: Floats | float = 0.0

    def is_stuck(self) -> bool:
        self._waited += 1
        return self._waited > _MOST_WITHOUT_A_SWITCH

    def seesaws(self, step: Step) -> bool:
        """Whether the steps have come to undo each other, as they do about the tip of a cone."""
        before, self._last_change = self._last_change, step.change
        return self._waited > _PATIENCE and bool(np.sum(before * step.change) < 0)

    def may_switch(self, settled: bool, step: Step) -> bool:
        return settled or not self._careful or self._waited > _PATIENCE or not step.is_sane

    def switch(self, step: Step, demanded: Codes, spare: Floats) -> Tangent | None:
        """The states to try next; None when all that are within reach have been tried."""
        states, visits = step.states, self._visits
        self._flips = self._flips + (demanded != states.code).astype(np.intp)
        visits[states.code.tobytes()] = visits.get(states.code.tobytes(), 0) + 1
        if not self._careful:
            if visits.get(demanded.tobytes(), 0) >= 2 or sum(visits.values()) > 60:
                self._careful, self._visits = True, {}
            return self._restart(step, demanded, spare, step.flow, step.head)
        flow, head = step.flow, step.head
        if not step.arrays.links.are_sane(flow):
            flow, head = self._entry_flow, self._entry_head
        code = next(
            (code for code in _options(states, demanded, spare) if code.tobytes() not in visits), None
        )
        return None if code is None else self._restart(step, code, spare, flow, head)

    def finish(self, step: Step) -> Tangent | None:
        """The changes that wait for convergence: a pump stalls, or trapped liquid finds its way out."""
        states = step.states
        if (code := states.stalled(step.new_flow)) is not None:
            return self._restart(step, code, np.zeros(len(code)), step.flow, self._entry_head)
        if states.cut_off_parts and self._drains < _MOST_DRAINS:
            self._drains += 1
            if (
                code := states.cut_off_parts.drained(step.new_head, step.tangent.loss, step.arrays.demand)
            ) is not None:
                return self._restart(step, code, np.zeros(len(code)), step.flow, step.head)
        return None

    def _restart(self, step: Step, code: Codes, spare: Floats, flow: Floats, head: Floats) -> Tangent:
        states, flow = step.states.switched(code, flow, spare)
        self._waited, self._entry_flow, self._entry_head = 0, flow, head
        return Tangent(states, flow, head, cold=step.tangent.cold)

    def restless(self, states: States) -> Ints:
        """The links that have switched again and again, the worst first."""
        flips = np.broadcast_to(self._flips, states.code.shape)
        order = np.argsort(-flips, kind="stable")
        return states.limits.index[order[flips[order] > 2]]


def _options(states: States, demanded: Codes, spare: Floats) -> Iterator[Codes]:
    """All the demanded changes; then one at a time, the worst first; then any other change of one link."""
    yield demanded
    wrong = np.flatnonzero(demanded != states.code)
    wrong = wrong[np.argsort(-np.abs(spare[wrong]), kind="stable")]
    changes = [(link, demanded[link]) for link in wrong]
    for link in (*wrong, *np.flatnonzero(states.code <= AT_MAX)[:200]):
        changes += [(link, state) for state in range(AT_MAX + 1) if states.limits.allows[state, link]]
    for link, state in changes:
        code = states.code.copy()
        code[link] = state
        yield code
