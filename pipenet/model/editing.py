"""Adding to a model and taking from it. An edit that is refused changes nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from pipenet.components.base import Component, Link, Node, check_ends
from pipenet.components.pipes.line import Line, parts_as_links, with_parts_settled
from pipenet.errors import InputError, Problem, about, fault, shown, suggestion
from pipenet.model.model import SETTINGS, Model
from pipenet.model.schedule import Pattern
from pipenet.parameters.columns import read_columns
from pipenet.parameters.declared import Declared, parameters_of, require_complete, settled, values_as_typed
from pipenet.units import Reader
from pipenet.units.cells import is_blank

C = TypeVar("C", bound=Component)


def add_node(model: Model, name: object, node: Node) -> None:
    name = _new_name(name, "node", model.nodes)
    with about(name):
        put_node(model, name, node)


def add_link(model: Model, name: object, start: object, end: object, link: Link) -> None:
    name = _new_name(name, "link", model.links, model.line_of)
    with about(name):
        put_link(model, name, checked_ends(model, start, end), link)


def add_nodes(model: Model, names: Iterable[object], kind: type[Node], columns: Mapping[str, Any]) -> None:
    new_names = _new_names(names, "node", model.nodes)
    model.nodes.update(zip(new_names, _from_columns(new_names, kind, Node, columns, model.reader())))
    model.forget_layout()


def add_links(
    model: Model,
    names: Iterable[object],
    starts: Collection[object],
    ends: Collection[object],
    kind: type[Link],
    columns: Mapping[str, Any],
) -> None:
    nodes, new_names = model.nodes, _new_names(names, "link", model.links, model.line_of)
    if not len(new_names) == len(starts) == len(ends):
        raise InputError("names, starts and ends must be equally long")
    links = _from_columns(new_names, kind, Link, columns, model.reader())
    pairs = list(zip(map(str, starts), map(str, ends)))
    for name, (start, end), link in zip(new_names, pairs, links):
        try:
            if start == end or start not in nodes or end not in nodes:
                checked_ends(model, start, end)
            check_ends(link, nodes[start], nodes[end])
        except InputError:
            with about(name):
                raise
    model.links.update(zip(new_names, links))
    model.ends.update(zip(new_names, pairs))
    model.forget_layout()


def add_pattern(model: Model, name: object, values: Any, step: Any, start: Any) -> None:
    name = _new_name(name, "pattern", model.patterns)
    with about(name):
        model.patterns[name] = Pattern(values=values, step=step, start=start)


def add_control(model: Model, control: Mapping[str, Any]) -> None:
    model.rules += model.scope(model.reader()).rules(control)


def remove(model: Model, name: str) -> None:
    """Remove the link of this name, or else the node."""
    if name in model.links:
        _require_no_control(model, {name, *model.parts.get(name, ())}, name, is_node=False)
        for part in model.parts.pop(name, ()):
            del model.line_of[part]
        del model.links[name], model.ends[name]
    elif name in model.nodes:
        _require_no_control(model, {name}, name, is_node=True)
        if users := [link for link, ends in model.ends.items() if name in ends]:
            raise InputError(Problem(f"remove its link {shown(users[0])} first", name))
        del model.nodes[name]
    else:
        raise InputError(
            f"there is no node or link {shown(name)}{suggestion(name, [*model.nodes, *model.links])}"
        )
    model.forget_layout()


def put_node(model: Model, name: str, node: Node) -> None:
    """Add a node, or put it in the place of another."""
    is_new = name not in model.nodes
    model.nodes[name] = _ready_to_join(model, node, Node)
    model.forget_layout(rewired=is_new)


def put_link(model: Model, name: str, ends: tuple[str, str], link: Link) -> None:
    """Add a link, or put it in the place of another."""
    link = _ready_to_join(model, link, Link)
    start, end = (model.nodes[node] for node in ends)
    wiring = model.ends.get(name), model.parts_of(name)
    if isinstance(link, Line):
        link = with_parts_settled(link, model.reader())
        _put_parts(model, name, parts_as_links(link, name, start, end))
    else:
        check_ends(link, start, end)
    model.links[name], model.ends[name] = link, ends
    model.forget_layout(rewired=wiring != (ends, model.parts_of(name)))


def put_setting(model: Model, name: str, value: Declared | None) -> None:
    """One of `SETTINGS`. All but the fluid and the options may be None."""
    if not isinstance(value, SETTINGS[name]) and (value or name in ("fluid", "options")):
        raise InputError(f"{name} must be a pipenet.{SETTINGS[name].__name__}, not {shown(value)}")
    setattr(model, name, value)
    if name == "quality" and value:  # an `initial` with no unit depends on the `kind` beside it
        setattr(model, name, settled(value, model.reader()))


def checked_ends(model: Model, start: object, end: object) -> tuple[str, str]:
    ends = {"from": str(start), "to": str(end)}
    if missing := [
        Problem(f"there is no node {shown(name)}{suggestion(name, model.nodes)}", key=key)
        for key, name in ends.items()
        if name not in model.nodes
    ]:
        raise InputError(*missing)
    if ends["from"] == ends["to"]:
        raise fault("to", f"a link must join two different nodes, not {shown(start)} to itself")
    return ends["from"], ends["to"]


def _ready_to_join(model: Model, component: C, family: type[Component]) -> C:
    """Complete, and with a value such as '2 bara' read for this network."""
    if not isinstance(component, family):
        example = "Junction()" if family is Node else "Pipe(...)"
        raise InputError(f"must be a {family.type_name} such as pipenet.{example}, not {shown(component)}")
    require_complete(component)
    return settled(component, model.reader()) if values_as_typed(component) else component


def _put_parts(model: Model, line: str, parts: dict[str, Link]) -> None:
    for part in parts:
        if part in model.links or model.line_of.get(part, line) != line:
            raise fault("parts", f"there is already a link named {shown(part)}")
    for part in model.parts.get(line, ()):
        del model.line_of[part]
    model.parts[line] = parts
    model.line_of.update(dict.fromkeys(parts, line))


def _require_no_control(model: Model, names: set[str], culprit: str, *, is_node: bool) -> None:
    for rule in model.rules:
        if any(used.name in names and used.is_node == is_node for used in rule.subjects()):
            raise InputError(Problem("a control depends on it", culprit))


def _new_name(name: object, noun: str, *taken: Mapping[str, Any]) -> str:
    text = str(name)
    if is_blank(name) or not text.strip():
        raise InputError(f"a {noun} needs a name")
    if any(text in names for names in taken):
        raise InputError(f"there is already a {noun} named {shown(text)}")
    return text


def _new_names(names: Iterable[object], noun: str, *taken: Mapping[str, Any]) -> list[str]:
    texts = [str(name) if type(name) is str or not is_blank(name) else "" for name in names]
    unique = dict.fromkeys(texts)
    if len(unique) < len(texts) or "" in unique or any(unique.keys() & others.keys() for others in taken):
        seen: dict[str, None] = {}
        for text in texts:
            seen[_new_name(text, noun, seen, *taken)] = None
    return texts


def _from_columns(
    names: Sequence[str], kind: Any, family: type[Component], columns: Mapping[str, Any], reader: Reader
) -> list[Any]:
    if not (isinstance(kind, type) and issubclass(kind, family)) or "parts" in parameters_of(kind):
        raise InputError(f"give a class of {family.type_name} other than Line, not {shown(kind)}")
    return read_columns(names, kind, columns, reader)
