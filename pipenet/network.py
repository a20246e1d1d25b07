"""The network: a graph of components, and the ways to edit and run it.

The solver and the file formats depend on this module, so its methods import them on use.
"""

from __future__ import annotations

from collections import ChainMap, UserDict
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

from pipenet.components.base import Component, Link, Node, check_ends
from pipenet.components.options import Options
from pipenet.components.pipes.line import Line, parts_as_links, with_parts_settled
from pipenet.components.site import Site
from pipenet.errors import InputError, Problem, about, fault, shown, suggestion
from pipenet.model.addresses import Address, resolve
from pipenet.model.controls import Rule, Scope
from pipenet.model.fluid import Fluid, properties_of
from pipenet.model.layout import Layout
from pipenet.model.schedule import Pattern, Simulation
from pipenet.parameters.columns import read_columns
from pipenet.parameters.declared import (
    Declared,
    declaration_of,
    parameters_of,
    require_complete,
    settled,
    values_as_typed,
    with_changes,
)
from pipenet.parameters.kinds import keyword
from pipenet.units import Reader
from pipenet.units.cells import is_blank

if TYPE_CHECKING:
    import networkx as nx

    from pipenet.result import Result
    from pipenet.solver.runner import Run

C = TypeVar("C", bound=Component)
_SETTINGS: dict[str, type[Declared]] = {"fluid": Fluid, "options": Options, "simulation": Simulation}


class Network:
    """Nodes joined by links, in one fluid. Running it never changes it."""

    def __init__(
        self,
        *,
        title: str = "",
        fluid: Fluid | None = None,
        options: Options | None = None,
        simulation: Simulation | None = None,
    ) -> None:
        self.title = title
        self.fluid, self.options, self.simulation = fluid or Fluid(), options or Options(), simulation
        self._nodes: dict[str, Node] = {}
        self._links: dict[str, Link] = {}
        self._ends: dict[str, tuple[str, str]] = {}
        self._parts: dict[str, dict[str, Link]] = {}
        self._line_of: dict[str, str] = {}
        self._patterns: dict[str, Pattern] = {}
        self._rules: list[Rule] = []
        self._notices: list[str] = []
        self._assigned: dict[Address, None] = {}
        """What `set` has changed, so that a run can say if it does not use that as it stands."""
        self._bare = True
        """Whether its file takes a number with no unit as SI. Flags do likewise."""
        self._views: dict[str, Any] = {}
        self._analyses: UserDict[bytes, Any] | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _SETTINGS and not isinstance(value, _SETTINGS[name]) and (value or name != "simulation"):
            raise InputError(f"{name} must be a pipenet.{_SETTINGS[name].__name__}, not {shown(value)}")
        super().__setattr__(name, value)

    # What it holds

    @property
    def nodes(self) -> Mapping[str, Node]:
        return MappingProxyType(self._nodes)

    @property
    def links(self) -> Mapping[str, Link]:
        """The links as they were added, so a line is one link. `graph` has its parts."""
        return MappingProxyType(self._links)

    @property
    def graph(self) -> nx.MultiDiGraph:
        """A frozen graph whose nodes and edges have a `component`. Each edge's key is its link's name."""
        if "graph" not in self._views:
            import networkx as nx

            layout, graph = self._layout, nx.MultiDiGraph()
            names = layout.node_names
            graph.add_nodes_from((name, {"component": node}) for name, node in zip(names, layout.nodes))
            edges = zip(layout.start.tolist(), layout.end.tolist(), layout.link_names, layout.links)
            graph.add_edges_from(
                (names[a], names[b], name, {"component": link}) for a, b, name, link in edges
            )
            self._views["graph"] = nx.freeze(graph)
        return self._views["graph"]

    # Editing

    def add_node(self, name: str, node: Node) -> None:
        name = _new_name(name, "node", self._nodes)
        with about(name):
            self._nodes[name] = self._fitted(node, Node)
        self._views.clear()

    def add_link(self, name: str, start: str, end: str, link: Link) -> None:
        """Join two nodes. Flow from `start` to `end` counts as positive."""
        name = _new_name(name, "link", self._links, self._line_of)
        with about(name):
            self._put_link(name, self._checked_ends(start, end), self._fitted(link, Link))

    def add_nodes(self, names: Sequence[str], kind: type[Node], /, **columns: Any) -> None:
        """Add many nodes of one class. Each parameter is one value for all, or an array with one for each."""
        names = _new_names(names, "node", self._nodes)
        self._nodes.update(zip(names, _from_columns(names, kind, Node, columns, self._reader())))
        self._views.clear()

    def add_links(
        self,
        names: Sequence[str],
        starts: Sequence[str],
        ends: Sequence[str],
        kind: type[Link],
        /,
        **columns: Any,
    ) -> None:
        """Add many links of one class, as `add_nodes` does nodes."""
        names = _new_names(names, "link", self._links, self._line_of)
        if not len(names) == len(starts) == len(ends):
            raise InputError("names, starts and ends must be equally long")
        links = _from_columns(names, kind, Link, columns, self._reader())
        pairs = list(zip(map(str, starts), map(str, ends)))
        for name, (start, end), link in zip(names, pairs, links):
            if start == end or start not in self._nodes or end not in self._nodes:
                with about(name):
                    self._checked_ends(start, end)
            try:
                check_ends(link, self._nodes[start], self._nodes[end])
            except InputError:
                with about(name):
                    raise
        self._links.update(zip(names, links))
        self._ends.update(zip(names, pairs))
        self._views.clear()

    def add_pattern(self, name: str, values: Sequence[float], step: Any, start: Any = None) -> None:
        """Multipliers that each hold for `step`, and then repeat."""
        name = _new_name(name, "pattern", self._patterns)
        with about(name):
            self._patterns[name] = Pattern(values=values, step=step, start=start)

    def add_control(self, **control: Any) -> None:
        """Add a control with the keys that a file would give it, such as `when` and `set`."""
        self._rules.append(self._scope().rule(control))

    def set(self, path: str | Mapping[str, Any], value: Any = None) -> None:
        """Change a parameter, such as `pump.speed` or `fluid.temperature`; or several, given as a mapping."""
        self._set(path if isinstance(path, Mapping) else {path: value}, self._reader())

    def remove(self, name: str) -> None:
        """Remove the link of this name, or else the node. Nothing may still depend on it."""
        is_node = name not in self._links
        if is_node and name not in self._nodes:
            raise InputError(
                f"there is no node or link {shown(name)}{suggestion(name, [*self._nodes, *self._links])}"
            )
        names = {name} if is_node else {name, *self._parts.get(name, ())}
        if any(used in names and node == is_node for rule in self._rules for used, node in rule.subjects()):
            raise InputError(Problem("a control depends on it", name))
        if is_node and (users := [link for link, ends in self._ends.items() if name in ends]):
            raise InputError(Problem(f"remove its link {shown(users[0])} first", name))
        if is_node:
            del self._nodes[name]
        else:
            for part in self._parts.pop(name, ()):
                del self._line_of[part]
            del self._links[name], self._ends[name]
        self._views.clear()

    def copy(self) -> Network:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        vars(other).update(
            {key: value.copy() for key, value in vars(self).items() if isinstance(value, dict | list)}
        )
        return other

    # Running and saving

    def solve(self, *, tolerance: float | None = None) -> Result:
        """The steady state, with tanks at their starting levels."""
        return self.start(duration=0, report_start=0, tolerance=tolerance).result()

    def simulate(self, duration: Any = None, *, progress: bool = False, **settings: Any) -> Result:
        """A run over time. The keywords are those of `start`."""
        if duration is None and not (self.simulation and self.simulation.duration):
            raise InputError("a run over time needs a duration")
        return self.start(duration, **settings).result(progress=progress)

    def run(self, *, progress: bool = False, **settings: Any) -> Result:
        """Steady or over time, as `simulation` says. The keywords are those of `start`."""
        return self.start(**settings).result(progress=progress)

    def start(
        self,
        duration: Any = None,
        *,
        tolerance: float | None = None,
        record: Iterable[str] | None = None,
        **settings: Any,
    ) -> Run:
        """Begin a run that you step yourself.

        `settings` override those of `Simulation`. `record` names the only nodes and links to keep.
        """
        from pipenet.solver.runner import Run

        changes = {
            key: value for key, value in {"duration": duration, **settings}.items() if value is not None
        }
        simulation = (self.simulation or Simulation(duration=0)).replace(**changes)
        network = self.copy()
        if tolerance is not None:
            network.options = self.options.replace(tolerance=tolerance)
        return Run(network, simulation, record)

    def save(self, path: str | PathLike[str]) -> list[str]:
        """Write YAML, or an EPANET file if `path` ends in .inp. Returns notices of what was approximated."""
        from pipenet.formats.files import save

        return save(self, path)

    def __eq__(self, other: object) -> bool:
        keys = ("title", *_SETTINGS, "_nodes", "_links", "_ends", "_patterns", "_rules")
        return isinstance(other, Network) and all(getattr(self, key) == getattr(other, key) for key in keys)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_views": {}, "_analyses": None}

    def __repr__(self) -> str:
        return f"<Network {self.title!r}: {len(self._nodes)} nodes, {len(self._links)} links>"

    def _repr_html_(self) -> str:
        from pipenet.display.html import network_html

        return network_html(self)

    # Inside

    @property
    def _layout(self) -> Layout:
        if "layout" not in self._views:
            self._views["layout"] = Layout(self._nodes, self._links, self._ends, self._parts)
        return self._views["layout"]

    def _site(self) -> Site:
        return Site(*properties_of(self.fluid), self.options.gravity, self.options)

    def _reader(self, *, bare: bool = True) -> Reader:
        return self._site().reader(bare=bare)

    def _all_links(self) -> Mapping[str, Link]:
        """Lines, their parts, and every other link."""
        return ChainMap(
            self._links, {name: link for parts in self._parts.values() for name, link in parts.items()}
        )

    def _scope(self, *, bare: bool = True) -> Scope:
        return Scope(self._nodes, self._all_links(), self._reader(bare=bare))

    def _fitted(self, component: C, family: type[Component]) -> C:
        if not isinstance(component, family):
            example = "Junction()" if family is Node else "Pipe(...)"
            raise InputError(
                f"must be a {family.type_name} such as pipenet.{example}, not {shown(component)}"
            )
        require_complete(component)
        if isinstance(component, Line):
            return with_parts_settled(component, self._reader())  # type: ignore[return-value]
        return settled(component, self._reader()) if values_as_typed(component) else component

    def _checked_ends(self, start: object, end: object) -> tuple[str, str]:
        ends = str(start), str(end)
        missing = [(key, name) for key, name in zip(("from", "to"), ends) if name not in self._nodes]
        if missing:
            raise InputError(
                *(
                    Problem(f"there is no node {shown(n)}{suggestion(n, self._nodes)}", key=key)
                    for key, n in missing
                )
            )
        if ends[0] == ends[1]:
            raise fault("to", f"a link must join two different nodes, not {shown(start)} to itself")
        return ends

    def _put_link(self, name: str, ends: tuple[str, str], link: Link) -> None:
        start, end = self._nodes[ends[0]], self._nodes[ends[1]]
        if isinstance(link, Line):
            parts = parts_as_links(link, name, start, end)
            for part in parts:
                if part in self._links or self._line_of.get(part, name) != name:
                    raise fault("parts", f"there is already a link named {shown(part)}")
            for part in self._parts.get(name, ()):
                del self._line_of[part]
            self._parts[name] = parts
            self._line_of.update(dict.fromkeys(parts, name))
        else:
            check_ends(link, start, end)
        self._links[name], self._ends[name] = link, ends
        self._views.clear()

    def _address(self, path: str) -> Address:
        """Where a parameter is. A setting such as `fluid.density` has the name `.fluid`."""
        section, _, key = str(path).strip().rpartition(".")
        name = keyword(section).removeprefix(".")
        if name in _SETTINGS and section not in self._nodes and section not in self._links:
            with about(name, key):
                return Address(f".{name}", True, declaration_of(_SETTINGS[name]).parameter(key).name)
        return resolve(path, self._nodes, self._all_links(), lambda component, _: parameters_of(component))

    def _holder(self, address: Address) -> Declared:
        if address.is_node and address.name not in self._nodes:
            return getattr(self, address.name[1:]) or Simulation(duration=0)
        return (self._nodes if address.is_node else self._all_links())[address.name]

    def _set(self, changes: Mapping[str, Any], reader: Reader) -> None:
        """Those of one component go together, as a size and its schedule must."""
        grouped: dict[Address, dict[str, Any]] = {}
        for path, value in changes.items():
            name, is_node, key = self._address(path)
            grouped.setdefault(Address(name, is_node, ""), {})[key] = value
        for address, values in grouped.items():
            with about(address.name.removeprefix(".")):
                self._change(address, values, reader)
            self._assigned.update((address._replace(key=key), None) for key in values)

    def _change(self, address: Address, values: Mapping[str, Any], reader: Reader) -> None:
        name = address.name
        changed: Any
        if not address.is_node and (line := self._line_of.get(name)):
            place, parts = list(self._parts[line]).index(name), list(self._links[line].parts)  # type: ignore[attr-defined]
            parts[place] = with_changes(parts[place], values, reader)
            name, changed = line, self._links[line].replace(parts=parts)
        else:
            changed = with_changes(self._holder(address), values, reader)
        if not isinstance(changed, Component):
            setattr(self, name[1:], changed)
        elif isinstance(changed, Node):
            self._nodes[name] = self._fitted(changed, Node)
            self._views.clear()
        else:
            self._put_link(name, self._ends[name], self._fitted(changed, Link))  # type: ignore[arg-type]

    def _for_study(self) -> Network:
        """A copy whose own copies share the analysis of their linear systems."""
        other = self.copy()
        other._analyses = UserDict()
        return other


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
