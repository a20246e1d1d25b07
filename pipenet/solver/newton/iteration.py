"""The global Newton iteration on all flows and heads (Todini and Pilati, 1988)."""

from __future__ import annotations

import numpy as np

from pipenet.errors import SolveError
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton import failures
from pipenet.solver.newton.damping import damping
from pipenet.solver.newton.solution import Solution
from pipenet.solver.newton.state_search import StateSearch
from pipenet.solver.newton.states import States
from pipenet.solver.newton.step import Step
from pipenet.solver.newton.tangent import Tangent

_MOST_ITERATIONS = 1500
_DROOPS = (10.0, 1.0, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-6)
"""From a very weak spring to one so stiff that the exact valve is a step away."""


def solve(arrays: NetworkArrays, start: Solution | None) -> Solution:
    """Balance the arrays as they stand, from an earlier solution or from cold."""
    try:
        if start is None and arrays.has_envelopes:
            with arrays.envelopes():
                start = _iterate(arrays, None)
        return _iterate(arrays, start)
    except SolveError as failure:
        try:
            return _tighten(arrays)
        except SolveError:
            raise failure from None


def _iterate(arrays: NetworkArrays, start: Solution | None) -> Solution:
    tangent = _first_tangent(arrays, start)
    search, balanced = StateSearch(tangent), False

    for _ in range(_MOST_ITERATIONS):
        step = Step(arrays, tangent)
        if not step.is_finite or search.is_stuck():
            break
        settled = step.is_small(balanced)

        # A step that rests on wrong states is not taken.
        if search.may_switch(settled, step) and (demanded := step.demanded_states()):
            if not (switched := search.switch(step, *demanded)):
                break
            tangent, balanced = switched, False
            continue

        breaks_laws, out_of_balance = step.misfits() if settled else (True, True)
        if not breaks_laws:
            if switched := search.finish(step):
                tangent, balanced = switched, False
                continue
            if step.rationing and not step.rationing.balanced:
                break
            if not out_of_balance:
                return Solution(
                    step.new_flow, step.new_head, step.states, arrays.demands.full, arrays.demand, step.demand
                )

        # Damping needs flows that balance the nodes, and any whole step gives those.
        seesaws = search.seesaws(step)
        whole = not breaks_laws or step.restrained or (not balanced and step.is_sane)
        share = 1.0 if whole else 0.5 if seesaws else damping(step)
        tangent = step.tangent_at(share)
        balanced = not step.restrained and (share == 1 or (balanced and share < 1))

    raise failures.not_converged(arrays, tangent.flow, tangent.residual, search.restless(tangent.states))


def _first_tangent(arrays: NetworkArrays, start: Solution | None) -> Tangent:
    if start:
        states, flow = States.adopt(arrays.limits, start.states, start.flow)
        return Tangent(states, flow, arrays.with_fixed_heads(start.head))
    states, flow = States.adopt(arrays.limits, None, np.zeros(arrays.links.count))
    return Tangent(states, flow, arrays.with_fixed_heads(None), cold=True)


def _tighten(arrays: NetworkArrays) -> Solution:
    """Start from cold with regulators that droop, as a weak spring lets them, and stiffen them by degrees.

    A valve that holds a head exactly cuts the network in two; one that droops does not.
    """
    solution = None
    try:
        for droop in _DROOPS if np.isfinite(arrays.links.held_head).any() else ():
            arrays.links.droop = droop
            solution = _iterate(arrays, solution)
    finally:
        arrays.links.droop = 0.0
    if solution:
        solution.states = States(solution.states.limits, solution.states.code)  # what is cut off has changed
    return _iterate(arrays, solution)
