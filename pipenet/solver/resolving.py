"""A steady state after a small edit, from the last one. Loops of `set` and `solve` take this short way.

It serves where each changed parameter is one that a control could change, on a component that no pattern
or control acts on. Only the laws of those components' groups are then made again.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from pipenet.components.base import group_of
from pipenet.model.controls import adjustable
from pipenet.model.groups import changes_between
from pipenet.model.model import Model
from pipenet.parameters.declared import differences
from pipenet.solver.arrays.links import holds_a_head
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton.failures import require_all_served
from pipenet.solver.newton.solving import solve_after_edit
from pipenet.solver.preparation import SteadyState
from pipenet.solver.recording.moments import Moment
from pipenet.solver.recording.record import Record
from pipenet.solver.runner import STEADY, Runner, concerns_of_model
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.transport.steady import SteadyQuality


def run_through(model: Model) -> Record:
    """Steady or over time, as its simulation says."""
    return Runner(model).finish() if model.duration else steady_state(model)


def steady_state(model: Model, tolerance: float | None = None) -> Record:
    last = model.prepared
    if isinstance(last, SteadyState) and (arrays := _adjusted(last, model, tolerance)):
        return _solved(last, model, arrays)
    return Runner(model, settings=STEADY, tolerance=tolerance).finish()


def _has_same_settings(last: SteadyState, model: Model, tolerance: float | None) -> bool:
    was = last.model
    return (
        last.controlled is not None
        and model.simulation is last.controlled.simulation
        and model.fluid is was.fluid
        and model.quality is was.quality
        and model.heat is was.heat is None
        and model.options is last.arrays.site.options
        and was.options.tolerance == (model.options.tolerance if tolerance is None else tolerance)
        and model.patterns == was.patterns
        and model.rules == was.rules
    )


def _adjusted(last: SteadyState, model: Model, tolerance: float | None) -> NetworkArrays | None:
    """A copy of the arrays with the edits in place; None if they go too far."""
    old, new = last.model.layout, model.layout
    if new.start is not old.start or not _has_same_settings(last, model, tolerance):
        return None
    assert last.controlled
    nodes, links = changes_between(old.nodes, new.nodes), changes_between(old.links, new.links)
    for is_node, components, changes in (True, old.nodes, nodes), (False, old.links, links):
        for place, component in changes.items():
            if (is_node, place) in last.controlled.targets or not _is_adjusted(components[place], component):
                return None
    # A free surface's elevation is its head, and a valve beside it holds a head that counts from there.
    if not all(last.arrays.has_datum[place] for place in nodes) and any(map(holds_a_head, last.arrays.laws)):
        return None
    arrays = last.arrays.copy(but_for_links=not (links or last.arrays.demands.blocks))
    arrays.layout, arrays.iterations = new, 0
    if nodes:
        arrays.replace_nodes(nodes)
    if links:
        arrays.replace_links(links)
    return arrays


def _is_adjusted(old: Any, new: Any) -> bool:
    keys = differences(old, new)
    return group_of(old) == group_of(new) and adjustable(old, keys) == keys == adjustable(new, keys)


def _solved(last: SteadyState, model: Model, arrays: NetworkArrays) -> Record:
    as_run, guess = model.copy(), last.guess_for(model, arrays)
    as_run.simulation, as_run.options, as_run.prepared = last.model.simulation, last.model.options, None
    assert as_run.simulation
    assert last.controlled
    snapshot = Snapshot(0.0, last.snapshot.volume, last.snapshot.tank_states, solve_after_edit(arrays, guess))
    if arrays.quality_kind:
        snapshot.quality = SteadyQuality(as_run, arrays, snapshot)
    if as_run.simulation.method != "epanet":
        require_all_served(arrays, snapshot.solution)
    model.prepared = SteadyState(as_run, arrays, snapshot, guess, last.controlled)
    concerns = partial(concerns_of_model, as_run, last.controlled.overrulings, bool(model.simulation))
    return Moment(arrays, snapshot, None).record(as_run, [], concerns)
