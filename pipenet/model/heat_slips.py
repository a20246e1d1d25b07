"""Likely slips in a network's heat: what plays no part, and temperatures that have lost their unit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.base import is_built_in, temperature_key
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.heat_loss import NEED_A_FILM
from pipenet.components.pipes.pipe import Pipe
from pipenet.model.fluid import is_named, is_oil, rows_of_fluid, temperature_of
from pipenet.model.heat import Heat
from pipenet.model.heat_checks import HEAT_LINKS, OF_NODES, OF_PIPES
from pipenet.model.model import Model
from pipenet.model.supplies import may_feed
from pipenet.parameters.declared import given_values, kind_of, parameters_of

Found = Iterator[tuple[str | None, Doubt]]
_WITHOUT_HEAT = "without a `heat` section"
_COLDEST_LIKELY = 200.0
"""Kelvin: −73 °C is colder than any brine, and 200 °C hotter than most water."""


def slips_of_heat(model: Model) -> Found:
    if not model.heat:
        yield from _idle_without_heat(model)
        return
    yield from _idle_temperatures(model, model.heat)
    yield from _of_ambient(model, model.heat)
    yield from _of_tanks(model)
    if not _is_cryogenic(model):
        yield from _in_celsius(model, model.heat)


def _idle_without_heat(model: Model) -> Found:
    layout = model.layout
    for name, component in model.layout.giving(*OF_NODES, *OF_PIPES):
        # A user's own type may mean something else by the name.
        if is_built_in(type(component)) and not isinstance(component, HEAT_LINKS):
            yield name, no_effect(min(vars(component).keys() & (OF_NODES | OF_PIPES)), _WITHOUT_HEAT)
    for kind in HEAT_LINKS:
        for place in layout.link_groups.places_of_kind(kind).tolist():
            yield layout.link_names[place], Doubt(f"it neither heats nor cools {_WITHOUT_HEAT}")
    for name, key in _set_at_nodes(model):
        if key in OF_NODES and key not in vars(model.nodes[name]):
            yield name, no_effect(key, _WITHOUT_HEAT)


def _set_at_nodes(model: Model) -> dict[tuple[str, str], float]:
    """The least value that any control gives each parameter of a node."""
    least: dict[tuple[str, str], float] = {}
    for action in (action for rule in model.rules for action in rule.actions + rule.otherwise):
        for key, value in action.values.items() if action.is_node else ():
            if isinstance(value, float):
                least[action.name, key] = min(value, least.get((action.name, key), value))
    return least


def _idle_temperatures(model: Model, heat: Heat) -> Found:
    if heat.ambient_pattern and "ambient" in vars(heat):
        yield None, Doubt(f"heat: {no_effect('ambient', 'beside `ambient_pattern`').text}")
    for name, component in model.layout.giving("temperature_pattern"):
        if (key := temperature_key(component)) and key in vars(component):
            yield name, no_effect(key, "beside `temperature_pattern`")
    by_controls = _set_at_nodes(model)
    supplied = {name: model.nodes[name] for name, key in by_controls if key == "temperature"}
    for name, node in (supplied | dict(model.layout.giving("temperature", "temperature_pattern"))).items():
        feeds = may_feed(node, model.patterns) or by_controls.get((name, "demand"), 0.0) < 0
        if isinstance(node, Junction) and not feeds:
            key = "temperature_pattern" if node.temperature_pattern else "temperature"
            yield name, no_effect(key, "without a negative demand; to warm what passes, add a `heater`")


def _of_ambient(model: Model, heat: Heat) -> Found:
    if heat.ambient_pattern or "ambient" in vars(heat):
        return
    for name, component in model.layout.giving("heat_loss", *NEED_A_FILM):
        given = vars(component)
        if isinstance(component, Pipe | Tank) and "ambient" not in given and given.get("heat_loss") != 0:
            yield name, Doubt("it loses heat, and `heat` gives no `ambient`, so that is taken as 20 °C")


def _of_tanks(model: Model) -> Found:
    for name, tank in model.layout.giving("mixing"):
        if isinstance(tank, Tank) and tank.mixing != "stirred":
            yield name, no_effect("mixing", "on its temperature, as heat takes every tank as stirred")


def _is_cryogenic(model: Model) -> bool:
    """Whether the fluid's own data bear out that it is meant to be so cold."""
    fluid = model.fluid
    is_known = is_named(fluid) or is_oil(fluid)
    has_rows = any(rows[0][0] < _COLDEST_LIKELY for rows in rows_of_fluid(fluid).values())
    return temperature_of(fluid) < _COLDEST_LIKELY and (is_known or has_rows)


def _in_celsius(model: Model, heat: Heat) -> Found:
    for section, setting in ("fluid", model.fluid), ("heat", heat):
        for key, value in given_values(setting).items():
            if kind_of(setting, key) == "temperature" and value < _COLDEST_LIKELY:
                yield None, _too_cold(f"{section}: `{key}`", value)
    for names, groups in model.layout.named_groups():
        for group, places in groups:
            first = group.components[0]
            for key in sorted(group.given & parameters_of(first).keys()):
                if kind_of(first, key) == "temperature":
                    values = group.column(key)
                    for member in np.flatnonzero(values < _COLDEST_LIKELY).tolist():
                        yield names[places[member]], _too_cold(f"`{key}`", values[member])
    yield from dict(_controls_in_celsius(model)).items()


def _controls_in_celsius(model: Model) -> Iterator[tuple[str, Doubt]]:
    links = model.all_links()
    for rule in model.rules:
        for test in (test for clause in rule.condition for test in clause):
            if test.kind == "temperature" and test.value < _COLDEST_LIKELY:
                yield test.subject.name, _too_cold(f"a condition's `{test.subject.key}`", test.value)
        for action in rule.actions + rule.otherwise:
            component = (model.nodes if action.is_node else links)[action.name]
            for key, value in action.values.items():
                if kind_of(component, key) == "temperature" and value < _COLDEST_LIKELY:
                    yield action.name, _too_cold(f"a control's `{key}`", value)


def _too_cold(what: str, kelvin: float) -> Doubt:
    text = f"{what} is {{number}} K, as a number with no unit is in kelvin; was {{number}} degC meant?"
    return Doubt(text, {"number": Amount(f"{kelvin:g}", "text")})
