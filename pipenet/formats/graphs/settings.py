"""What a network has beside its nodes and links, as attributes of its graph.

Without them, a network that came back from its own graph would hold water and have no controls. Each is
JSON text, so that networkx can still copy the graph and save it in its own formats.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pipenet.errors import InputError, about, located
from pipenet.formats.yaml_writer import controls_of
from pipenet.model.conditions import Comparison, Condition
from pipenet.model.controls import Action, Rule
from pipenet.model.editing import put_setting
from pipenet.model.model import SETTINGS, Model
from pipenet.model.schedule import Pattern, Simulation
from pipenet.parameters.declared import read_as, written
from pipenet.units import Reader, spelled

_PREFIX = "pipenet_"
_OF_FIRST_PART = ("flow", "absolute_flow", "velocity")
"""What a condition reads of a line's first part. Its status and its head loss are those of no one part."""


def attributes_of(model: Model) -> dict[str, str]:
    simulation = _with_stop_on_parts(model)
    on_parts = replace(model, rules=[_on_parts(rule, model) for rule in model.rules])
    settings = {
        "title": str(model.title),
        "fluid": written(model.fluid, _in_si),
        "options": written(model.options, _in_si),
        "simulation": simulation and written(simulation, _in_si),
        "quality": model.quality and written(model.quality, spelled),
        "patterns": {name: written(pattern, _in_si) for name, pattern in model.patterns.items()},
        "controls": controls_of(on_parts, _in_si),
        "parts": list(model.line_of),
    }
    given = {key: value for key, value in settings.items() if value}
    if model.heat:  # even with nothing in it
        given["heat"] = written(model.heat, _in_si)
    return {_PREFIX + key: json.dumps(value) for key, value in given.items()}


def carried(attributes: Mapping[str, Any], key: str) -> Any:
    """As plain data; None if the graph does not have it."""
    try:
        return json.loads(attributes.get(_PREFIX + key, "null"))
    except (TypeError, ValueError):
        raise InputError(f"the graph's attribute {_PREFIX + key} is not as Network.graph left it") from None


def read_settings(model: Model, attributes: Mapping[str, Any]) -> None:
    """All but the controls, which need the nodes and links."""
    model.title = carried(attributes, "title") or ""
    for name, kind in SETTINGS.items():
        if (values := carried(attributes, name)) is not None:
            with about(name):
                put_setting(model, name, read_as(kind, values, Reader()))
    for name, values in (carried(attributes, "patterns") or {}).items():
        model.patterns[name] = read_as(Pattern, values, Reader())


def read_controls(model: Model, attributes: Mapping[str, Any]) -> None:
    scope = model.scope(model.reader())
    for number, control in enumerate(carried(attributes, "controls") or (), 1):
        try:
            model.rules += scope.rules(control)
        except InputError as error:
            advice = (
                f"to leave out the controls that the graph carries, delete its attribute {_PREFIX}controls"
            )
            raise InputError(*located(error, component=f"control {number}"), advice) from None


def _in_si(value: float, kind: str) -> float:
    return value


def _on_parts(rule: Rule, model: Model) -> Rule:
    """The graph has no lines, so what a control does to a line it must do to each of the parts."""

    def spread(actions: tuple[Action, ...]) -> tuple[Action, ...]:
        return tuple(
            replace(action, name=part)
            for action in actions
            for part in ([action.name] if action.is_node else model.parts_of(action.name))
        )

    condition = _of_parts(rule.condition, model)
    return replace(rule, condition=condition, actions=spread(rule.actions), otherwise=spread(rule.otherwise))


def _of_parts(condition: Condition, model: Model) -> Condition:
    def of_part(test: Comparison) -> Comparison:
        subject = test.subject
        if subject.is_node or subject.key not in _OF_FIRST_PART:
            return test
        return test._replace(subject=subject._replace(name=model.parts_of(subject.name)[0]))

    return tuple(tuple(map(of_part, clause)) for clause in condition)


def _with_stop_on_parts(model: Model) -> Simulation | None:
    simulation = model.simulation
    if simulation and simulation.stop_when:
        with suppress(InputError):  # a run will say what is wrong with it
            stop = model.scope(model.reader()).condition(simulation.stop_when)
            if (of_parts := _of_parts(stop, model)) != stop:
                (control,) = controls_of(replace(model, rules=[Rule(of_parts, ())]), _in_si)
                return simulation.replace(stop_when=control["when"])
    return simulation
