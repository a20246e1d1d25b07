"""A network from YAML. It reads on after a fault, so as to report them all."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pipenet.components.base import Link, Node, patterns_of
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.options import Options
from pipenet.components.reading import read_component
from pipenet.errors import InputError, Problem, located, problems_of, shown, suggestion
from pipenet.formats import yaml_tree
from pipenet.formats.csv_tables import AGAINST_TIME, COLUMNS, table_for
from pipenet.formats.inp.scales import Scales
from pipenet.model.editing import add_link, add_node, checked_ends, put_node
from pipenet.model.fluid import Fluid
from pipenet.model.heat import Heat
from pipenet.model.heat_checks import faults_of_references, involves_heat
from pipenet.model.model import Model
from pipenet.model.quality import Quality
from pipenet.model.quality_checks import faults_of_quality
from pipenet.model.schedule import Pattern, Simulation
from pipenet.parameters.declared import read_as, require_complete, settled, without
from pipenet.parameters.kinds import Text, keyword
from pipenet.units import Reader

FORMAT_VERSION = 1
SECTIONS = (
    "pipenet",
    "title",
    "units",
    "fluid",
    "options",
    "simulation",
    "quality",
    "heat",
    "patterns",
    "nodes",
    "links",
    "controls",
)
_MOST_PROBLEMS = 200


def read_yaml(text: str, folder: Path) -> Model:
    problems: list[Problem] = []
    tree = yaml_tree.parse(text, problems)
    if not isinstance(tree, dict):
        hint = "; an EPANET file must end in .inp" if "[JUNCTIONS]" in text[:100_000].upper() else ""
        raise InputError(f"holds no network: it needs `nodes:` and `links:`{hint}")
    model = _Reading(tree, folder, problems).model()
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return model


class _Reading:
    def __init__(self, tree: Any, folder: Path, problems: list[Problem]) -> None:
        self._folder, self._problems = folder, problems
        self._model, self._failed = Model(), set[tuple[str, str]]()
        self._sections: dict[str, Any] = {}
        self._lines: dict[str, int] = {}
        for key, value in tree.items():
            if (name := keyword(key)) in self._sections:
                problems.append(Problem(f"{shown(key)} is given twice", line=tree.lines[key]))
            elif name in SECTIONS:
                self._sections[name], self._lines[name] = value, tree.lines[key]
            elif not name.startswith("x_"):  # a place for anchors and notes
                problems.append(
                    Problem(
                        f"{shown(key)} is not a section{suggestion(name, SECTIONS)}", line=tree.lines[key]
                    )
                )

    def model(self) -> Model:
        model = self._model
        if (version := self._sections.get("pipenet", "1")) not in ("1", "1.0"):
            message = (
                f"format {shown(version)} is not known; this version of pipenet reads format {FORMAT_VERSION}"
            )
            raise InputError(Problem(message, key="pipenet", line=self._lines["pipenet"]))
        model.bare_numbers_are_si = bool(self._section("units", _is_si))
        plain = Reader(model.bare_numbers_are_si, tally=model.typed_units)
        model.title = self._section("title", lambda value: Text("").read(value, plain)) or ""
        fluid = self._section("fluid", lambda value: read_as(Fluid, self._with_tables(_named(value)), plain))
        model.fluid = fluid or model.fluid
        for _ in range(2):  # pressures among the options depend on the gravity among them
            reader = replace(model.file_reader(), tally=model.typed_units)
            model.options = (
                self._section("options", partial(read_as, Options, reader=reader)) or model.options
            )
        for _ in range(2):  # an `initial` with no unit depends on the `kind` beside it
            reader = replace(model.file_reader(), tally=model.typed_units)
            model.quality = self._section("quality", partial(_read_quality, reader=reader))
        self._reader = replace(model.file_reader(), tally=model.typed_units)
        model.simulation = self._section("simulation", lambda value: read_as(Simulation, value, self._reader))
        if "heat" in self._sections:  # even with nothing in it
            model.heat = self._section("heat", partial(read_as, Heat, reader=self._reader)) or Heat()
        for section, add in (
            ("patterns", self._add_pattern),
            ("nodes", self._add_node),
            ("links", self._add_link),
        ):
            for name, value, line in self._entries(section):
                with self._noting(name, line):
                    self._failed.add((section, name))
                    add(name, value)
                    self._failed.discard((section, name))
        if (name := model.options.price_pattern) and (problem := self._unknown_pattern(name)):
            self._problems.append(Problem(problem, "options", "price_pattern", line=self._lines["options"]))
        if not (model.nodes or self._problems):
            self._problems.append(Problem("the network has no nodes", line=self._lines.get("nodes")))
        if name := model.simulation and model.simulation.epanet_units:  # it was an .inp file
            model.typed_units = Scales(name, None, 1.0, 1.0).tally
        self._check_tees()
        self._add_controls()
        self._check_quality()
        self._check_heat()
        return model

    @contextmanager
    def _noting(self, component: str, line: int | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems += located(error, component=component, line=line)
            if len(self._problems) > _MOST_PROBLEMS:
                raise InputError(*self._problems) from None

    def _section(self, name: str, read: Callable[[Any], Any]) -> Any:
        if self._sections.get(name) is not None:
            with self._noting(name, self._lines[name]):
                return read(self._sections[name])
        return None

    def _entries(self, section: str) -> Iterator[tuple[str, Any, int]]:
        entries = self._sections.get(section)
        if isinstance(entries, yaml_tree.Mapping):
            yield from ((name, value, entries.lines[name]) for name, value in entries.items())
        elif entries:
            message = "must be a mapping from names to what they describe, like `name: {...}`"
            self._problems.append(Problem(message, section, line=self._lines[section]))

    def _add_pattern(self, name: str, value: Any) -> None:
        self._model.patterns[name] = read_as(Pattern, self._with_tables(value), self._reader)

    def _add_node(self, name: str, value: Any) -> None:
        add_node(self._model, name, Junction())  # stands in if the node is at fault, so its links are not
        if value not in (None, "~", "null"):
            node = read_component(self._with_tables(value), Node, self._reader, "junction")
            put_node(self._model, name, node)
            self._require_patterns(node, value)

    def _add_link(self, name: str, value: Any) -> None:
        model = self._model
        if not isinstance(value, yaml_tree.Mapping):
            raise InputError("must be a mapping such as {type: pipe, from: ..., to: ...}")
        keys = {keyword(key): key for key in value}
        ends = [value.get(keys.get(end, end)) for end in ("from", "to")]
        faults = [
            Problem("must name a node", key=key)
            for key, end in zip(("from", "to"), ends)
            if not isinstance(end, str)
        ]
        try:
            if not faults:
                checked_ends(model, *ends)
        except InputError as error:
            faults = problems_of(error)
        for fault in faults:
            self._problems += located(
                InputError(fault),
                component=name,
                line=value.lines.get(keys.get(fault.key or "", ""), value.line),
            )
        link = read_component(
            self._with_tables(without(value, keys.get("from", ""), keys.get("to", ""))), Link, self._reader
        )
        require_complete(link)
        self._require_patterns(link, value)
        if faults or any(("nodes", end) in self._failed for end in ends):
            raise InputError  # the cause is already noted
        try:
            add_link(model, name, ends[0], ends[1], link)
        except InputError as error:
            raise InputError(
                *(_at_its_part(problem, value.get(keys.get("parts", ""))) for problem in problems_of(error))
            ) from None

    def _require_patterns(self, component: Any, value: Any) -> None:
        for part in (component, *getattr(component, "parts", ())):
            for name in patterns_of(part):
                if problem := self._unknown_pattern(name):
                    others = ("price_pattern", "quality_pattern", "temperature_pattern")
                    key = next((key for key in others if name == getattr(part, key, None)), "pattern")
                    raise InputError(Problem(problem, key=key, line=value.lines.get(key)))

    def _unknown_pattern(self, name: str) -> str:
        known = self._sections.get("patterns") or ()
        return (
            "" if name in known else f"there is no pattern {shown(name)}{suggestion(name, map(str, known))}"
        )

    def _check_tees(self) -> None:
        if self._problems or not any(isinstance(node, TeeJunction) for node in self._model.nodes.values()):
            return
        try:
            self._model.layout.tees  # noqa: B018 - it fails if a tee has the wrong links
        except InputError as error:
            lines = self._sections["nodes"].lines
            for problem in problems_of(error):
                self._problems += located(InputError(problem), line=lines.get(problem.component))

    def _check_quality(self) -> None:
        if not self._problems and self._model.quality:
            self._note_by_name(faults_of_quality(self._model))

    def _check_heat(self) -> None:
        if not self._problems and involves_heat(self._model):
            self._note_by_name(faults_of_references(self._model))

    def _note_by_name(self, problems: Iterator[Problem]) -> None:
        """Each at the line of the component, or the section, that it names."""
        if found := list(problems):
            lines = (
                self._lines
                | self._sections["nodes"].lines
                | getattr(self._sections.get("links"), "lines", {})
            )
            for problem in found:
                name = self._model.line_of.get(problem.component or "", problem.component)
                self._problems += located(InputError(problem), line=lines.get(name))

    def _add_controls(self) -> None:
        controls, model = self._sections.get("controls") or yaml_tree.Sequence(), self._model
        if not isinstance(controls, yaml_tree.Sequence):
            self._problems.append(
                Problem("must be a list; start each with `- `", "controls", line=self._lines["controls"])
            )
            return
        scope, known = model.scope(self._reader), len(self._problems)
        scope.has_quality = "quality" in self._sections  # even if that is at fault
        for number, control in enumerate(controls):
            with self._noting(f"control {number + 1}", controls.lines[number]):
                model.rules += scope.rules(self._with_time_tables(control))
        if model.simulation and model.simulation.stop_when:
            with self._noting("simulation: stop_when", self._sections["simulation"].lines.get("stop_when")):
                scope.condition(model.simulation.stop_when)
        if self._failed:  # what a faulty component has cannot be known
            self._problems[known:] = [
                p
                for p in self._problems[known:]
                if not p.message.startswith("there is no") and "' has no '" not in p.message
            ]

    def _with_tables(self, value: Any) -> Any:
        """`value` with the rows of each CSV file that it names in the name's place."""
        if isinstance(value, yaml_tree.Mapping):
            for key, item in value.items():
                if isinstance(item, str):
                    if _names_a_csv(item) and keyword(key) in COLUMNS:
                        value[key] = self._table(value, key, COLUMNS[keyword(key)])
                else:
                    self._with_tables(item)
        elif isinstance(value, yaml_tree.Sequence):
            for item in value:
                self._with_tables(item)
        return value

    def _with_time_tables(self, control: Any) -> Any:
        """As `_with_tables`, for what a control sets."""
        for changes in control.values() if isinstance(control, yaml_tree.Mapping) else ():
            if isinstance(changes, yaml_tree.Mapping):
                for path, item in changes.items():
                    if _names_a_csv(item):
                        changes[path] = self._table(changes, path, AGAINST_TIME)
        return control

    def _table(self, mapping: yaml_tree.Mapping, key: str, columns: tuple[str, ...]) -> list[Any]:
        """The rows of the CSV file that is named under `key`."""
        try:
            return table_for(columns, self._folder, mapping[key])
        except InputError as error:
            faults = [
                Problem(str(problem), key=key, line=mapping.lines[key]) for problem in problems_of(error)
            ]
            raise InputError(*faults) from None


def _names_a_csv(value: Any) -> bool:
    return isinstance(value, str) and value[-4:].lower() == ".csv"


def _is_si(value: Any) -> bool:
    if keyword(value) != "si":
        raise InputError(f"must be SI, not {shown(value)}; for other units, give each value its own")
    return True


def _named(fluid: Any) -> Any:
    return {"name": fluid} if isinstance(fluid, str) else fluid


def _read_quality(value: Any, reader: Reader) -> Quality:
    return settled(read_as(Quality, {"kind": value} if isinstance(value, str) else value, reader), reader)


def _at_its_part(problem: Problem, parts: Any) -> Problem:
    path = (problem.key or "").split(".")
    if path[0] == "parts" and path[1:] and isinstance(parts, yaml_tree.Sequence):
        return located(InputError(problem), line=parts.lines[int(path[1]) - 1])[0]
    return problem
