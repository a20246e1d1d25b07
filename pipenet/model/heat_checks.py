"""Faults in a network's heat that no one component can see for itself, found without solving it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pipenet.components.base import Component, is_built_in, patterns_of, temperature_key
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.pipes.heat_loss import NEED_A_FILM
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.thermal.exchanger import Exchanger
from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.components.thermal.heater import Heater
from pipenet.errors import InputError, Problem, problems_of, shown, suggestion
from pipenet.model.controls import NO_HEAT, Rule
from pipenet.model.liquid import liquid_of
from pipenet.model.model import Model
from pipenet.model.schedule import is_surge
from pipenet.parameters.declared import kind_of

HEAT_LINKS = (Heater, HeatConsumer, Exchanger)
OF_NODES = frozenset({"temperature", "temperature_pattern", "heat_input", "heat_loss"})
OF_PIPES = NEED_A_FILM | {"heat_loss", "ambient", "emissivity", "soil_conductivity"}
_KINDS = ("temperature", "heat", "conductance", "conductivity")


def involves_heat(model: Model) -> bool:
    """Whether anything in it speaks of heat, even with no `heat` section."""
    if model.heat:
        return True
    layout = model.layout
    return (
        any(not group.given.isdisjoint(OF_NODES) for group in layout.node_groups.groups)
        or any(
            isinstance(group.components[0], HEAT_LINKS) or not group.given.isdisjoint(OF_PIPES)
            for group in layout.link_groups.groups
        )
        or any(pattern.holds_temperatures for pattern in model.patterns.values())
        or any(_is_about_heat(rule) for rule in model.rules)
    )


def _is_about_heat(rule: Rule) -> bool:
    actions = rule.actions + rule.otherwise
    return rule.tests_temperature or any(a.is_node and not OF_NODES.isdisjoint(a.values) for a in actions)


def is_of_heat(component: Component, key: str) -> bool:
    """Whether a parameter that a control may change does nothing but through temperatures."""
    if not is_built_in(type(component)):  # a user's own law may do anything with it
        return False
    return kind_of(component, key) in _KINDS or (isinstance(component, Pipe) and key in OF_PIPES)


def require_sound_heat(model: Model) -> None:
    if problems := [*faults_of_references(model), *_faults_of_the_run(model)]:
        raise InputError(*problems)


def faults_of_references(model: Model) -> Iterator[Problem]:
    """In what one part of the network says of another. No change of a setting could mend these."""
    yield from _faults_of_exchangers(model)
    try:
        model.layout.mixers  # noqa: B018 - it fails if a mixing valve has the wrong links
    except InputError as error:
        yield from problems_of(error)
    yield from _faults_of_temperature_patterns(model)
    yield from _faults_of_multipliers(model)
    yield from _faults_of_actions(model)


def _faults_of_exchangers(model: Model) -> Iterator[Problem]:
    layout = model.layout
    places = layout.link_groups.places_of_kind(Exchanger).tolist()
    sides: dict[str, Any] = {layout.link_names[place]: layout.links[place] for place in places}
    claimed: dict[str, str] = {}
    is_sound = True
    for name, side in sides.items():
        if side.partner is None:
            continue
        if text := _wrong_partner(model, name, sides, claimed):
            is_sound = False
            yield Problem(text, name, "partner")
        claimed.setdefault(side.partner, name)
    for name, side in sides.items() if is_sound else ():
        if side.partner is None and name not in claimed:
            yield Problem("has no other side; give one of the two its `partner` and `ua`", name)


def _wrong_partner(model: Model, name: str, sides: dict[str, Any], claimed: dict[str, str]) -> str:
    """Why an exchanger cannot have its partner, if it cannot."""
    partner = sides[name].partner
    if partner == name:
        return "must be the link that is its other side, and not itself"
    if partner not in sides:
        if (link := model.all_links().get(partner)) is None:
            return f"there is no link {shown(partner)}{suggestion(partner, sides.keys() - {name})}"
        return f"{shown(partner)} must be an exchanger, but its type is {link.type_name}"
    if partner in claimed:
        return f"{shown(partner)} is already the other side of {shown(claimed[partner])}"
    if sides[partner].partner is not None and claimed.get(name) != partner:  # once for the two
        return f"{shown(partner)} gives a `partner` and `ua` too; only one of the two sides may"
    return ""


def _faults_of_temperature_patterns(model: Model) -> Iterator[Problem]:
    followers = [
        (name, "temperature_pattern", component.temperature_pattern)
        for name, component in model.layout.giving("temperature_pattern")
        if temperature_key(component)
    ]
    if model.heat and model.heat.ambient_pattern:
        followers.append(("heat", "ambient_pattern", model.heat.ambient_pattern))
    for name, key, pattern in followers:
        if pattern not in model.patterns:
            yield Problem(
                f"there is no pattern {shown(pattern)}{suggestion(pattern, model.patterns)}", name, key
            )
        elif not model.patterns[pattern].holds_temperatures:
            text = (
                f"{shown(pattern)} holds multipliers; give each of its values a unit, as in 70 degC or 343 K"
            )
            yield Problem(text, name, key)


def _faults_of_multipliers(model: Model) -> Iterator[Problem]:
    if not (wrong := {name for name, pattern in model.patterns.items() if pattern.holds_temperatures}):
        return
    text = (
        "{} holds temperatures, and multipliers are needed here; for temperatures give `temperature_pattern`"
    )
    if (tariff := model.options.price_pattern) in wrong:
        yield Problem(text.format(shown(tariff)), "options", "price_pattern")
    for name, component in model.layout.giving("pattern", "demands", "price_pattern", "quality_pattern"):
        given, followed = vars(component), patterns_of(component)
        if temperature_key(component) and "temperature_pattern" in given:
            followed.remove(given["temperature_pattern"])
        for pattern in sorted(wrong.intersection(followed)):
            keys = (
                key for key in ("pattern", "price_pattern", "quality_pattern") if given.get(key) == pattern
            )
            yield Problem(text.format(shown(pattern)), name, next(keys, "demands"))


def _faults_of_actions(model: Model) -> Iterator[Problem]:
    links = model.all_links()
    actions = (action for rule in model.rules for action in rule.actions + rule.otherwise)
    for name, is_node, key in dict.fromkeys((a.name, a.is_node, key) for a in actions for key in a.values):
        component = (model.nodes if is_node else links)[name]
        if key == temperature_key(component) and "temperature_pattern" in vars(component):
            yield Problem("a control cannot set it, as it follows `temperature_pattern`", name, key)


def _faults_of_the_run(model: Model) -> Iterator[Problem]:
    if not model.heat:
        yield from _faults_without_heat(model)
        return
    if is_surge(model.simulation):
        text = "a surge holds one temperature; take away the `heat` section, as `--no-heat` does"
        yield Problem(text, "simulation", "method")
    try:
        liquid = liquid_of(model.fluid)
    except InputError as error:
        yield from problems_of(error)
        return
    if not liquid.has_conductivity:
        pipes = (name for name, link in model.layout.giving(*NEED_A_FILM) if isinstance(link, Pipe))
        if (name := next(pipes, None)) is not None:
            text = f"is missing, and the film inside {shown(name)} needs it; water's is 0.6 W/m/K"
            yield Problem(text, "fluid", "conductivity")


def _faults_without_heat(model: Model) -> Iterator[Problem]:
    for name, link in model.layout.giving("return_temperature"):
        if isinstance(link, HeatConsumer):
            yield Problem(f"{NO_HEAT}; or give it a `flow`", name, "return_temperature")
    layout = model.layout
    for place in layout.node_groups.places_of_kind(MixingValve).tolist():
        yield Problem(f"a mixing valve {NO_HEAT}", layout.node_names[place])
    tests = (test for rule in model.rules for clause in rule.condition for test in clause)
    for name in dict.fromkeys(test.subject.name for test in tests if test.is_of_temperature):
        yield Problem(f"a condition on it {NO_HEAT}", name, "temperature")
