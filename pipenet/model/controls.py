"""Controls: what a file says of them, and what that means in a given network."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from typing import Any

from pipenet.components.base import Component, group_of, switches_of, temperature_key
from pipenet.components.carried import DOSES, OF_NODES, QualityValue
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, Problem, fault, located, shown, suggestion
from pipenet.model.addresses import Address, resolve
from pipenet.model.conditions import Comparison, Condition, parse
from pipenet.model.layout import Layout
from pipenet.model.statuses import STATUSES
from pipenet.model.time_tables import TimeTable, moves_of
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import (
    Declared,
    given_values,
    kind_of,
    parameters_of,
    read_as,
    require_complete,
    with_changes,
)
from pipenet.parameters.kinds import Choice, Flag, Number, Parameter, Text, is_list, keyword
from pipenet.parameters.tables import Rows
from pipenet.units import Reader

_OF_NETWORK = {"time": "time", "clock": "clock", "total_demand": "flow"}
_OF_NODES = {
    "head": "head",
    "pressure": "pressure",
    "demand": "flow",
    "quality": "quality",
    "temperature": "temperature",
}
_NO_QUALITY = "needs a `quality` section, which says what the water carries"
NO_HEAT = "needs a `heat` section, which has temperatures followed"
_HEAT_OF_TANKS = ("heat_input", "heat_loss")
_OF_TANKS = {
    "level": "length",
    "volume": "volume",
    "inflow": "flow",
    "fill_time": "time",
    "drain_time": "time",
}
_OF_LINKS = {"flow": "flow", "absolute_flow": "flow", "velocity": "velocity", "headloss": "head_difference"}


class _Changes(Parameter[Mapping[str, Any], Mapping[str, Any]]):
    def read(self, value: Any, reader: Reader) -> Mapping[str, Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"must be a {self.allowed()}")
        return value

    def allowed(self) -> str:
        return "mapping like `{pump.status: closed}`"

    def schema(self) -> dict[str, Any]:
        return {"type": "object", "additionalProperties": {"type": ["string", "number", "boolean"]}}


class _ChangesOrTables(_Changes):
    def schema(self) -> dict[str, Any]:
        table = TimeTable("number", float).schema()
        value = {"type": ["string", "number", "boolean", "array"], "items": table["items"], "minItems": 1}
        return {"type": "object", "additionalProperties": value}


class Control(Declared):
    """Changes parameters during a run. A condition acts for as long as it holds.

    Where two disagree, the higher priority wins, and then the later one.
    """

    when = Text("a condition, such as `tank.level < 1 m`")
    at = Number("time", "a time since the start", at_least=0)
    daily = Number("clock", "a time of day", at_least=0, at_most=86400)
    set = _ChangesOrTables(
        "what to change; beside `at`, a number may be rows of [time, value]", required=True
    )
    otherwise = _Changes("what to change while the condition does not hold")
    over = Number(
        "time", "move numbers to their new values steadily, over this time", default=0.0, at_least=0
    )
    priority = Number("number", "the higher wins", default=0.0)
    rule = Flag("it is an EPANET rule, and reads and sets links as [those do](epanet.md#controls-and-rules)")
    epanet_control = Flag("it is from [CONTROLS] of an .inp file, so a pump's speed is set, not multiplied")
    name = Text("a label for messages, and for paths such as `NAME.over`")

    _alternatives = (OneOf("when", "at", "daily"),)

    def check(self) -> None:
        require_complete(self)
        for key in "set", "otherwise":
            # Saved files have `set: {}` for an EPANET rule that only said STATUS IS ACTIVE.
            if getattr(self, key) == {} and not self.rule:
                raise fault(key, f"must be a {parameters_of(self)[key].allowed()}")
        if self.otherwise and not self.when:
            raise fault("otherwise", "needs a condition under `when`")
        if self.rule and self.epanet_control:
            raise fault("epanet_control", "cannot stand beside `rule`")


@dataclass(frozen=True)
class Action:
    name: str
    is_node: bool
    values: Mapping[str, Any]
    """None at all for `status: active` in an EPANET rule, which only keeps lesser rules off the link."""


@dataclass(frozen=True)
class Rule:
    """A control, checked against a network and in SI."""

    condition: Condition
    actions: tuple[Action, ...]
    otherwise: tuple[Action, ...] = ()
    over: float = 0.0
    priority: float = 0.0
    is_epanet_rule: bool = False
    name: str | None = None
    is_epanet_control: bool = False
    continues: bool = field(default=False, compare=False)
    """It is of the same control as the rule before it: a table has a rule for each row."""

    @property
    def first_comparison(self) -> Comparison:
        return self.condition[0][0]

    @property
    def is_plain(self) -> bool:
        """Whether it has one comparison, and does nothing while that fails."""
        return self.condition == ((self.first_comparison,),) and not self.otherwise

    @property
    def tests_quality(self) -> bool:
        return any(comparison.is_of_quality for clause in self.condition for comparison in clause)

    @property
    def tests_temperature(self) -> bool:
        return any(comparison.is_of_temperature for clause in self.condition for comparison in clause)

    def subjects(self) -> Iterator[Address | Action]:
        """The nodes and links that it reads or changes."""
        yield from (comparison.subject for clause in self.condition for comparison in clause)
        yield from self.actions + self.otherwise


@dataclass
class Scope:
    """The names that a control may use, and how its values are read."""

    nodes: Mapping[str, Component]
    links: Mapping[str, Component]
    reader: Reader
    has_quality: bool = False
    has_heat: bool = False

    def rules(self, values: Any) -> list[Rule]:
        """What one control comes to: one rule, or one for each row of its tables."""
        control, lines = read_as(Control, values, self.reader), getattr(values, "lines", {})
        parts: dict[str, Any] = {"set": (), "otherwise": ()}
        problems = []
        tables: dict[Address, Rows] = {}
        actions = partial(self.actions, of_epanet_rule=control.rule)
        with_tables = partial(actions, tables=tables)
        for key, read in ("when", self.condition), ("set", with_tables), ("otherwise", actions):
            try:
                if (value := getattr(control, key)) is not None:
                    parts[key] = read(value)
            except InputError as error:
                problems += located(error, key=key, line=lines.get(key))
        if problems:
            raise InputError(*problems)
        if tables:
            return self._rules_of_tables(control, parts["set"], tables)
        if control.over:
            require_a_number(parts["set"])
        key, moment = ("time", control.at) if control.daily is None else ("clock", control.daily % 86400)
        condition = parts.get("when") or at_moment(key, moment)
        rule = Rule(
            condition,
            parts["set"],
            parts["otherwise"],
            over=control.over,
            priority=control.priority,
            is_epanet_rule=control.rule,
            name=control.name,
            is_epanet_control=control.epanet_control,
        )
        return [rule]

    def _rules_of_tables(
        self, control: Control, plain: tuple[Action, ...], tables: Mapping[Address, Rows]
    ) -> list[Rule]:
        for key in "when", "daily":
            if getattr(control, key) is not None:
                raise fault(key, "cannot start a table against time; give `at` in its place")
        for key in "over", "rule", "epanet_control":
            if getattr(control, key):
                raise fault(key, "cannot stand beside a table against time; give it a control of its own")
        rules = [Rule(at_moment("time", control.at), plain)] if plain else []
        for address, rows in tables.items():
            for move in moves_of(rows, control.at, getattr(self._component(address), address.key)):
                action = Action(address.name, address.is_node, {address.key: move.value})
                rules.append(Rule(move.condition, (action,), over=move.over))
        return [
            replace(rule, priority=control.priority, name=control.name, continues=number > 0)
            for number, rule in enumerate(rules)
        ]

    def condition(self, text: str) -> Condition:
        return parse(text, self._comparison)

    def actions(
        self,
        changes: Mapping[str, Any],
        *,
        of_epanet_rule: bool = False,
        tables: dict[Address, Rows] | None = None,
    ) -> tuple[Action, ...]:
        """Tables against time are no actions. They are put in `tables`, and without that they are refused."""
        values: dict[tuple[str, bool], dict[str, Any]] = {}
        problems: list[Problem] = []
        for path, value in changes.items():
            try:
                address = resolve(path, self.nodes, self.links, lambda item, _: parameters_of(item))
                if self._is_table(address, value):
                    if tables is None:
                        raise InputError("a table against time belongs under `set`, in a control with `at`")
                    tables[address] = self._rows(address, value)
                    continue
                changed = values.setdefault((address.name, address.is_node), {})
                if not (of_epanet_rule and address.key == "status" and keyword(value) == "active"):
                    changed[address.key] = self._new_value(address, value)
            except InputError as error:
                problems += located(error, key=str(path), line=getattr(changes, "lines", {}).get(path))
        if problems:
            raise InputError(*(Problem(p.message, None, p.key, p.line) for p in problems))
        return tuple(Action(*target, changed) for target, changed in values.items())

    def _component(self, address: Address) -> Component:
        return (self.nodes if address.is_node else self.links)[address.name]

    def _is_table(self, address: Address, value: Any) -> bool:
        """A kind of parameter that a user has made may take a list as its one value."""
        parameter = parameters_of(self._component(address))[address.key]
        return is_list(value) and isinstance(parameter, Number | Choice | Flag)

    def _rows(self, address: Address, table: Any) -> Rows:
        self._require_adjustable(address)
        if not (kind := kind_of(self._component(address), address.key)):
            raise InputError("only a number can follow a table; give each change a control of its own")
        return TimeTable(kind, partial(self._new_value, address)).read(table, self.reader)

    def _require_adjustable(self, address: Address) -> None:
        allowed = adjustable(self._component(address))
        if address.is_node and not self.has_quality:
            if address.key in OF_NODES:
                raise InputError(_NO_QUALITY)
            allowed = [key for key in allowed if key not in OF_NODES]
        if address.key not in allowed:
            if address.is_node and not self.has_heat:  # they are allowed, but would not help
                allowed = [key for key in allowed if key not in ("temperature", *_HEAT_OF_TANKS)]
            choices = ", ".join(allowed) or "no change"
            raise InputError(f"cannot change during a run; {shown(address.name)} allows {choices}")

    def _new_value(self, address: Address, value: Any) -> Any:
        component, name, key = self._component(address), address.name, address.key
        self._require_adjustable(address)
        if value is None:
            raise InputError("has no value")
        new = parameters_of(component)[key].read(value, self.reader)
        changed = with_changes(component, {key: new}, Reader())
        if (
            group_of(changed) != group_of(component)
            or not given_values(changed).keys() >= given_values(component).keys()
        ):
            raise InputError(f"cannot change during a run, as {shown(name)} is not described by its {key}")
        return new

    def _comparison(self, subject: str, operator: str, value: str) -> Comparison:
        if "." not in subject:
            if (key := subject.lower()) not in _OF_NETWORK:
                hint = suggestion(key, _OF_NETWORK)
                raise InputError(f"{shown(subject)} must be a name and a quantity, like tank.level{hint}")
            return Comparison(
                Address("", True, key), operator, self.reader.read(value, _OF_NETWORK[key]), _OF_NETWORK[key]
            )
        address = resolve(subject, self.nodes, self.links, observable)
        kind = observable(self._component(address), address.is_node)[address.key]
        if kind == "quality":
            if not self.has_quality:
                raise InputError(f"{shown(subject)} {_NO_QUALITY}")
            if operator in ("=", "!="):
                raise InputError("compare a quality with < or >")
            threshold = QualityValue("").read(value, self.reader)
            return Comparison(address, operator, float(threshold), threshold.kind)
        if address.is_node and kind == "temperature":
            if not self.has_heat:
                raise InputError(f"{shown(subject)} {NO_HEAT}")
            if operator in ("=", "!="):
                raise InputError("compare a temperature with < or >")
        if kind != "status":
            return Comparison(address, operator, self.reader.read(value, kind), kind)
        if operator not in ("=", "!="):
            raise InputError("compare a status with = or !=")
        return Comparison(
            address, operator, STATUSES.index(Choice(STATUSES, "").read(value, self.reader)), kind
        )


def require_a_number(actions: Iterable[Action]) -> None:
    """For a control with `over`."""
    if not any(isinstance(value, float) for action in actions for value in action.values.values()):
        raise fault("over", "needs a number to move, such as a speed or an opening")


def control_numbers(rules: Iterable[Rule]) -> list[int]:
    """The number of each rule's control, from 1, as the user counts them."""
    return list(accumulate(int(not rule.continues) for rule in rules))


def waits_for_a_surge(rule: Rule, comparison: Comparison) -> bool:
    """What a user's control does at the very start is the first event, and no part of the steady state."""
    is_timed = (comparison.subject.key, comparison.operator) in (("time", "="), ("clock", "="), ("time", ">"))
    return is_timed and not (rule.is_epanet_rule or rule.is_epanet_control)


def at_moment(key: str, moment: float) -> Condition:
    """The condition that holds at one `time`, or each day at one `clock`."""
    return ((Comparison(Address("", True, key), "=", moment, key),),)


def built_in_rules(layout: Layout, places: Iterable[int]) -> Iterator[Rule]:
    """The controls that some links, such as float valves, bring with them."""
    for place in places:
        for switch in switches_of(layout.links[place]):
            level = Address(layout.node_names[layout.end[place]], True, "level")
            action = Action(layout.link_names[place], False, {"status": switch.status})
            yield Rule(((Comparison(level, switch.operator, switch.level, "length"),),), (action,))


def adjustable(component: Component, among: Iterable[str] | None = None) -> list[str]:
    """The parameters that a control may change."""
    if isinstance(component, Tank):
        return [key for key in (*DOSES, *_HEAT_OF_TANKS) if among is None or key in among]
    if hasattr(component, "parts"):
        return ["status"]
    parameters = parameters_of(component)
    keys = parameters if among is None else among
    supplied = "temperature" if temperature_key(component) == "temperature" else None  # else the fluid's
    return [
        key
        for key in keys
        if parameters[key].adjustable and (getattr(component, key) is not None or key == supplied)
    ]


def observable(component: Component, is_node: bool) -> dict[str, str]:
    """What a condition may test of a component, and the kind of each."""
    if is_node:
        return _OF_NODES | _OF_TANKS if isinstance(component, Tank) else _OF_NODES
    numbers = {key: kind_of(component, key) for key in adjustable(component)}
    numbers.pop(temperature_key(component) or "", None)  # a heater's setting would pass for its result
    return {key: kind for key, kind in numbers.items() if kind} | _OF_LINKS | {"status": "status"}
