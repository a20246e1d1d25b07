"""Faults and likely slips in a network's water quality, found without solving it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pipenet.components.base import is_built_in
from pipenet.components.carried import DOSES, OF_NODES, OF_PIPES, OF_TANKS
from pipenet.components.findings import Doubt, no_effect
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, Problem, located, shown, suggestion
from pipenet.model.model import Model
from pipenet.model.quality import (
    KIND_ADDRESS,
    Quality,
    bulk_coefficient,
    measure_of,
    tank_order_of,
    wall_coefficient,
)
from pipenet.model.schedule import is_surge
from pipenet.model.supplies import may_feed
from pipenet.parameters.declared import given_values
from pipenet.parameters.measured import kind_given

Found = Iterator[tuple[str | None, Doubt]]
_ANY_KEY = {*OF_NODES, *OF_TANKS, *OF_PIPES}
_VALUES = ("quality", "source_quality", "initial")
_OF_A_CHEMICAL = {
    *DOSES,
    *OF_PIPES,
    *"name bulk_order tank_order limit wall_order roughness_correlation diffusivity".split(),
}
_IN_WORDS = {"concentration": "a concentration", "age": "an age", "fraction": "a share"}


def require_sound_quality(model: Model) -> None:
    if problems := list(faults_of_quality(model)):
        raise InputError(*problems)


def faults_of_quality(model: Model) -> Iterator[Problem]:
    """Those that no one component can see for itself."""
    quality = model.quality
    if not (quality and measure_of(quality)):
        return
    if quality.kind == "trace" and (name := quality.source) not in model.layout.node_index:
        yield Problem(f"there is no node {shown(name)}{suggestion(name, model.nodes)}", "quality", "source")
    for name, component in model.layout.giving(*_ANY_KEY):
        yield from _faults_of_component(name, component, quality, model)
    yield from _faults_of_conditions(model)


def _faults_of_component(name: str, component: Any, quality: Quality, model: Model) -> Iterator[Problem]:
    given = vars(component)
    if (pattern := given.get("quality_pattern")) and pattern not in model.patterns:
        text = f"there is no pattern {shown(pattern)}{suggestion(pattern, model.patterns)}"
        yield Problem(text, name, "quality_pattern")
    for key in given.keys() & _VALUES:
        if kind_given(given[key], "") == "fraction" == measure_of(quality) and given[key] > 1:
            yield Problem(f"is a share, so must be at most 100%, not {given[key]:.0%}", name, key)
    if quality.kind != "chemical":
        return
    order = tank_order_of(quality) if isinstance(component, Tank) else quality.bulk_order
    try:
        bulk_coefficient(given.get("bulk_rate", 0.0), order)
        wall_coefficient(given.get("wall_rate", 0.0), quality.wall_order)
    except InputError as error:
        yield from located(error, component=name)


def _faults_of_conditions(model: Model) -> Iterator[Problem]:
    measure = measure_of(model.quality)
    for rule in model.rules:
        for test in (test for clause in rule.condition for test in clause):
            if test.is_of_quality and test.kind != measure:
                yield wrong_threshold(test.subject.name, test.kind, measure)


def wrong_threshold(node: str, kind: str, measure: str | None) -> Problem:
    """Of a condition on quality that a run cannot test."""
    has = f"has {_IN_WORDS[measure]}" if measure else "follows no quality"
    return Problem(f"a condition compares it with {_IN_WORDS[kind]}, but this run {has}", node, "quality")


def doubts_of_quality(model: Model) -> Found:
    if measure_of(model.quality) and is_surge(model.simulation):
        yield None, Doubt("water quality is not followed in a surge")


def idle_quality(model: Model) -> Found:
    """What is given, and plays no part."""
    quality = model.quality
    if quality is None:
        for name, component in model.layout.giving(*_ANY_KEY):
            if is_built_in(type(component)):  # a user's own type may mean something else by the name
                key = min(vars(component).keys() & _ANY_KEY)
                yield name, no_effect(key, "without a `quality` section")
    elif measure_of(quality):
        yield from ((None, Doubt(f"quality: {doubt.text}")) for doubt in _idle_settings(model, quality))
        for name, component in model.layout.giving(*_ANY_KEY):
            yield from ((name, doubt) for doubt in _idle_sources(component, model))
        for name, given in _meant_for_this_run(model, quality):
            for doubt in _of_another_kind(given, quality):
                yield (None, Doubt(f"quality: {doubt.text}")) if name == KIND_ADDRESS.name else (name, doubt)


def _meant_for_this_run(model: Model, quality: Quality) -> Iterator[tuple[str, Any]]:
    """Values, by their holder. Once the kind has been changed, those in the file are for another run."""
    given = [(KIND_ADDRESS.name, given_values(quality))]
    given += [(name, vars(component)) for name, component in model.layout.giving(*_ANY_KEY)]
    if KIND_ADDRESS in model.assigned:
        assigned = {(address.name, address.key) for address in model.assigned}
        for name, values in given:
            yield name, {key: value for key, value in values.items() if (name, key) in assigned}
        return
    yield from given
    for rule in model.rules:
        yield from (
            (action.name, action.values) for action in rule.actions + rule.otherwise if action.is_node
        )


def _idle_settings(model: Model, quality: Quality) -> Iterator[Doubt]:
    if quality.kind != "chemical":
        return
    for key, order in ("bulk_rate", quality.bulk_order), ("wall_rate", quality.wall_order):
        if getattr(quality, key) > 0 and order > 0 and not (quality.limit and key == "bulk_rate"):
            yield Doubt(f"a positive `{key}` makes the chemical grow without end; for decay it is negative")
    sources = ("quality", "source_quality", *DOSES)
    is_set = any(action.values.keys() & sources for rule in model.rules for action in rule.actions)
    if not (quality.initial or quality.bulk_rate > 0 or is_set or any(model.layout.giving(*sources))):
        yield Doubt("nothing brings the chemical in; give a source its `quality`, or a node a `dose`")


def _idle_sources(component: Any, model: Model) -> Iterator[Doubt]:
    given = vars(component)
    is_dosed = bool(given.keys() & DOSES)
    supplies = isinstance(component, Reservoir) or may_feed(component, model.patterns)
    if "source_quality" in given and not supplies:
        yield no_effect("source_quality", "without a negative demand; for a booster, give a `dose`")
    if "quality_pattern" in given and not (is_dosed or supplies):
        yield no_effect("quality_pattern", "without a dose, or a supply of water")


def _of_another_kind(given: Any, quality: Quality) -> Iterator[Doubt]:
    measure = measure_of(quality) or ""
    for key in sorted(given.keys() & _VALUES):
        if given[key] and (kind := kind_given(given[key], measure)) != measure:
            yield no_effect(key, f"as it is {_IN_WORDS[kind]}, and this run follows {_IN_WORDS[measure]}")
    if "source" in given and quality.kind != "trace":
        yield no_effect("source", "but in a `trace`")
    if quality.kind != "chemical":
        for key in sorted(given.keys() & _OF_A_CHEMICAL):
            yield no_effect(key, "but on a `chemical`")
