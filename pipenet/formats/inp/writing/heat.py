"""EPANET has no heat. What only moves temperatures is left out, and what moves flows by them is refused."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.errors import InputError, Problem
from pipenet.model.controls import Action, Rule, at_moment, control_numbers
from pipenet.model.heat_checks import HEAT_LINKS, involves_heat, is_of_heat
from pipenet.model.model import Model
from pipenet.parameters.declared import unchecked, without

Notes = list[tuple[str, str | None]]
"""Each text, with the name of what it is about."""


def without_heat(model: Model) -> tuple[Model, Notes]:
    """The model to be written, and what it lacks."""
    if not involves_heat(model):
        return model, []
    if refusals := _refusals(model):
        raise InputError(*(Problem(f"EPANET cannot express {what}", name) for name, what in refusals))
    plain = model.copy()
    plain.heat = None
    plain.patterns = {name: given for name, given in model.patterns.items() if not given.holds_temperatures}
    plain.links = {name: _unpatterned(link) for name, link in model.links.items()}
    plain.parts = {
        line: {name: _unpatterned(part) for name, part in parts.items()}
        for line, parts in model.parts.items()
    }
    plain.forget_layout(rewired=False)
    plain.rules = [_for_flows(rule, model) for rule in model.rules]
    notes: Notes = [("EPANET has no heat, so the file holds the liquid at one temperature throughout", None)]
    notes += [
        ("what it does to temperatures is left out", name)
        for name, before, after in zip(_names_of_controls(model), model.rules, plain.rules)
        if after != before and not before.continues
    ]
    return plain, notes


def _refusals(model: Model) -> list[tuple[str, str]]:
    found = [
        (name, "a consumer whose flow follows its temperatures; give it a `flow`")
        for name, link in model.layout.giving("return_temperature")
        if isinstance(link, HeatConsumer)
    ]
    found += [(name, "a mixing valve") for name, node in model.nodes.items() if isinstance(node, MixingValve)]
    for name, rule in zip(_names_of_controls(model), model.rules):
        if _for_flows(rule, model).tests_temperature:
            found.append((name, "a condition on a temperature"))
    return found


def _names_of_controls(model: Model) -> list[str]:
    return [rule.name or f"control {n}" for n, rule in zip(control_numbers(model.rules), model.rules)]


def _unpatterned(link: Any) -> Any:
    """The pattern of a power or a load would be taken for that of a pump's speed."""
    if isinstance(link, HEAT_LINKS) and "pattern" in vars(link):
        return unchecked(type(link), without(vars(link), "pattern"))
    return link


def _for_flows(rule: Rule, model: Model) -> Rule:
    """One that has nothing left to do stays as a blank, so that the others keep their numbers."""
    actions, otherwise = (_on_flows(some, model) for some in (rule.actions, rule.otherwise))
    if (actions, otherwise) == (rule.actions, rule.otherwise):
        return rule
    if not (actions or otherwise):
        return Rule(at_moment("time", 0.0), (), continues=rule.continues)
    return replace(rule, actions=actions, otherwise=otherwise)


def _on_flows(actions: tuple[Action, ...], model: Model) -> tuple[Action, ...]:
    kept = []
    for action in actions:
        component = (model.nodes if action.is_node else model.all_links())[action.name]
        values = {key: value for key, value in action.values.items() if not is_of_heat(component, key)}
        if values or not action.values:
            kept.append(replace(action, values=values))
    return tuple(kept)
