"""Tanks that start in balance: each gets the level, or the gas pressure, at which it does not fill."""

from __future__ import annotations

from pipenet.errors import InputError, about
from pipenet.model.editing import put_node
from pipenet.model.model import Model
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.methods import follow_heat, stepper_for
from pipenet.solver.snapshots.snapshot import Snapshot


def with_tanks_balanced(model: Model, arrays: NetworkArrays) -> Model:
    """A copy in which they are ordinary tanks. `arrays` are the model's, and are spoilt."""
    tanks = arrays.tanks
    names = {tank: arrays.layout.node_names[tanks.node[tank]] for tank in tanks.balancers}
    arrays.links.closed[tanks.storage.span][list(names)] = True
    provisional = model.copy()  # a control cannot test a level or a quality that is not yet known
    provisional.rules = [
        rule
        for rule in model.rules
        if not any(subject.is_node and subject.name in names.values() for subject in rule.subjects())
        and not rule.tests_quality
    ]
    volume, tank_states = tanks.at_limits(tanks.initial)
    start = Snapshot(0.0, volume, tank_states, None)  # type: ignore[arg-type]
    stepper = stepper_for(provisional, arrays)
    follow_heat(provisional, stepper)
    solution = stepper.settle(start, first=True)[0].solution
    balanced, cut_off = model.copy(), solution.states.cut_off
    for tank, name in names.items():
        with about(name):
            if cut_off and tanks.node[tank] in cut_off.nodes:
                raise InputError("it cannot be `balanced`, as no reservoir or other tank sets its head")
            node = tanks.balancers[tank](model.nodes[name], float(solution.head[tanks.node[tank]]))
            put_node(balanced, name, node)
    return balanced
