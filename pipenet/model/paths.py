"""A model's parameters by their paths, such as `pump.speed`, `fluid.temperature` and `closure.over`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pipenet.components.base import Link, Node, under_options
from pipenet.components.pipes.line import Line
from pipenet.errors import InputError, about, shown
from pipenet.model.addresses import Address, resolve
from pipenet.model.editing import put_link, put_node
from pipenet.model.heat import Heat
from pipenet.model.model import SETTINGS, Model
from pipenet.model.quality import Quality
from pipenet.model.schedule import Simulation, with_their_own_steps
from pipenet.model.timing import is_of_a_control, retime, timing_address, timing_at
from pipenet.parameters.declared import Declared, declaration_of, parameters_of, value_in_use, with_changes
from pipenet.parameters.kinds import Count, Number, Parameter, keyword
from pipenet.parameters.tables import Either
from pipenet.units import Reader

_FOR_ABSENT: dict[str, Declared] = {
    "simulation": Simulation(duration=0),
    "quality": Quality(kind="none"),
    "heat": Heat(),
}
"""What a path reads, and changes, where the network has no such section."""


def address_of(model: Model, path: str) -> Address:
    """Where a parameter is. Nodes, links and settings come before a control of the same name."""
    try:
        return _of_component_or_setting(model, path)
    except InputError as error:
        failure = error
    if address := timing_address(model, path):
        return address
    raise failure


def _of_component_or_setting(model: Model, path: str) -> Address:
    """A setting such as `fluid.density` has the name `.fluid`."""
    section, _, key = str(path).strip().rpartition(".")
    name = keyword(section).removeprefix(".")
    if name in SETTINGS and section not in model.nodes and section not in model.links:
        with about(name, key):
            return Address(f".{name}", True, declaration_of(SETTINGS[name]).parameter(key).name)
    return resolve(path, model.nodes, model.all_links(), lambda component, _: parameters_of(component))


def holder_of(model: Model, address: Address) -> Declared:
    """The component, the setting or the control's timing that has the parameter."""
    if not address.is_node:
        return model.all_links()[address.name]
    if address.name in model.nodes:
        return model.nodes[address.name]
    if is_of_a_control(address):
        return timing_at(model, address)
    section = address.name.removeprefix(".")
    return getattr(model, section) or _FOR_ABSENT[section]


def parameter_at(model: Model, path: str) -> Parameter[Any, Any]:
    address = address_of(model, path)
    return parameters_of(holder_of(model, address))[address.key]


def number_parameter(model: Model, path: str) -> Number:
    parameter = parameter_at(model, path)
    parameter = parameter.single if isinstance(parameter, Either) else parameter
    if not isinstance(parameter, Number) or isinstance(parameter, Count):
        raise InputError(f"{shown(path)} is not a number that can vary smoothly")
    return parameter


def value_at(model: Model, path: str) -> Any:
    address = address_of(model, path)
    holder = holder_of(model, address)
    return value_in_use(
        under_options(holder, model.options) if isinstance(holder, Link) else holder, address.key
    )


def set_values(model: Model, changes: Mapping[str, Any], reader: Reader) -> None:
    """Those of one component go together, as a size and its schedule must."""
    by_holder: dict[Address, dict[str, Any]] = {}
    for path, value in changes.items():
        address = address_of(model, path)
        by_holder.setdefault(address._replace(key=""), {})[address.key] = value
    for holder, values in by_holder.items():
        with about(holder.name.removeprefix(".")):
            _change(model, holder, values, reader)
        model.assigned.update((holder._replace(key=key), None) for key in values)


def _change(model: Model, holder: Address, values: Mapping[str, Any], reader: Reader) -> None:
    name = holder.name
    if not holder.is_node and name in model.line_of:
        _change_part(model, name, values, reader)
        return
    if holder.is_node and name not in model.nodes and is_of_a_control(holder):
        retime(model, holder, values, reader)
        return
    old = holder_of(model, holder)
    changed = with_changes(
        old, with_their_own_steps(old, values) if isinstance(old, Simulation) else values, reader
    )
    if isinstance(changed, Node):
        put_node(model, name, changed)
    elif isinstance(changed, Link):
        put_link(model, name, model.ends[name], changed)
    else:
        setattr(model, name.removeprefix("."), changed)


def _change_part(model: Model, part: str, values: Mapping[str, Any], reader: Reader) -> None:
    """As the line lists it, so that it still takes from the line what it does not give."""
    name = model.line_of[part]
    line, place = model.links[name], list(model.parts[name]).index(part)
    assert isinstance(line, Line)
    if line.repeat > 1:
        raise InputError(f"is one repeat of many, and cannot change alone; change the line {shown(name)}")
    parts = list(line.parts)
    parts[place] = with_changes(parts[place], values, reader)
    put_link(model, name, model.ends[name], line.replace(parts=parts))
