"""A network as YAML that reads back as exactly that network."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import yaml

from pipenet.components.base import TYPES, Component
from pipenet.errors import InputError, Problem
from pipenet.formats.yaml_reader import FORMAT_VERSION
from pipenet.model import addresses
from pipenet.model.addresses import Address
from pipenet.model.conditions import Comparison, unparse
from pipenet.model.controls import Action, Rule
from pipenet.model.model import Model
from pipenet.model.statuses import STATUSES
from pipenet.parameters.declared import parameters_of, written
from pipenet.parameters.kinds import Spell
from pipenet.units import spelled

_BATCH = 1000


class _Section(dict[str, Any]):
    """A mapping to be written with a line for each key."""


class _Row(dict[str, Any]):
    """A mapping to be written on one line."""


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: object) -> bool:
        return True


def _text(dumper: Any, text: str) -> Any:
    """The reader takes odd spaces for plain ones, unless they are escaped."""
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, None if text.isprintable() else '"')


_Dumper.add_representer(
    _Row, lambda dumper, row: dumper.represent_mapping("tag:yaml.org,2002:map", row, True)
)
_Dumper.add_representer(
    _Section, lambda dumper, keys: dumper.represent_mapping("tag:yaml.org,2002:map", keys, False)
)
_Dumper.add_representer(str, _text)


def yaml_text(model: Model) -> str:
    spell = lru_cache(_BATCH)(spelled)
    sections = {
        "pipenet": FORMAT_VERSION,
        "title": model.title,
        "fluid": _Row(written(model.fluid, spell)),
        "options": _Row(written(model.options, spell)),
        "simulation": model.simulation and _Row(written(model.simulation, spell)),
        "quality": model.quality and _Row(written(model.quality, spell)),
        "heat": model.heat and _Row(written(model.heat, spell)),
        "patterns": {name: _Row(written(pattern, spell)) for name, pattern in model.patterns.items()},
    }
    # These two sections are read once the liquid is known, so a head that was typed in kPa can stay so.
    as_typed = lru_cache(_BATCH)(partial(spelled, units=model.units()))
    nodes = ((name, _component(name, node, as_typed)) for name, node in model.nodes.items())
    links = ((name, _component(name, link, as_typed, model.ends[name])) for name, link in model.links.items())
    return "".join(
        [
            *(_section(key, value) for key, value in sections.items()),
            *_long_section("nodes", nodes),
            *_long_section("links", links),
            _section("controls", controls_of(model, spell)),
        ]
    )


def _section(key: str, value: Any) -> str:
    if not value and not (key == "heat" and value is not None):  # an empty `heat` still turns it on
        return ""
    text = yaml.dump(
        _Section({key: value}),
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=True,
        width=10**6,
    )
    return text.translate({code: f"\\u{code:04x}" for code in (0xA0, 0x2007, 0x2009, 0x200B, 0x202F)})


def _long_section(key: str, entries: Iterator[tuple[str, Any]]) -> Iterator[str]:
    """A batch at a time, as PyYAML needs many times the memory of the text that it writes."""
    yield _section(key, dict(islice(entries, _BATCH)))
    while batch := dict(islice(entries, _BATCH)):
        yield _section(key, batch).removeprefix(f"{key}:\n")


def _component(
    name: str, component: Component, spell: Spell, ends: tuple[str, str] | None = None
) -> dict[str, Any]:
    for item in (component, *getattr(component, "parts", ())):
        if TYPES.get(item.type_name) is not type(item):
            raise InputError(
                Problem(f"cannot be saved: another class is also called {type(item).__name__}", name)
            )
    values = {
        "type": component.type_name,
        **dict(zip(("from", "to"), ends or ())),
        **written(component, spell),
    }
    if "parts" in values:
        return values | {"parts": [_Row(part) for part in values.pop("parts")]}
    return _Row(values)


def controls_of(model: Model, spell: Spell) -> list[dict[str, Any]]:
    links = model.all_links()
    return [_control(rule, model.nodes, links, spell) for rule in model.rules]


def _control(rule: Rule, nodes: Any, links: Any, spell: Spell) -> dict[str, Any]:
    def path(address: Address) -> str:
        return (
            addresses.spell(address, address.name in nodes and address.name in links)
            if address.name
            else address.key
        )

    def changes(actions: tuple[Action, ...]) -> _Row:
        row = _Row()
        for action in actions:
            parameters = parameters_of((nodes if action.is_node else links)[action.name])
            for key, value in (action.values or {"status": "active"}).items():
                row[path(Address(action.name, action.is_node, key))] = parameters[key].write(value, spell)
        return row

    first = rule.first_comparison
    if rule.is_plain and _is_moment(first):
        trigger = {"at" if first.kind == "time" else "daily": spell(first.value, first.kind)}
    else:
        trigger = {"when": unparse(rule.condition, partial(_comparison, path, spell))}
    optional = {
        "otherwise": changes(rule.otherwise),
        "over": rule.over and spell(rule.over, "time"),
        "priority": rule.priority,
        "rule": rule.is_epanet_rule,
        "epanet_control": rule.is_epanet_control,
        "name": rule.name,
    }
    return _Row(
        {**trigger, "set": changes(rule.actions), **{key: value for key, value in optional.items() if value}}
    )


def _is_moment(test: Comparison) -> bool:
    """Whether `at` or `daily` can say it."""
    if test.subject.name or test.operator != "=" or test.value < 0:
        return False
    return test.kind == "time" or (test.kind == "clock" and test.value < 86400)


def _comparison(path: Callable[[Address], str], spell: Spell, test: Comparison) -> str:
    value = STATUSES[int(test.value)] if test.kind == "status" else spell(test.value, test.kind)
    return f"{path(test.subject)} {test.operator} {value}"
