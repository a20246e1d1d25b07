"""[CONTROLS] and [RULES]."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.tank import Tank
from pipenet.errors import InputError, about
from pipenet.formats.inp.elements import Draft, Elements
from pipenet.formats.inp.sections import Row, Sections, look_up, match
from pipenet.model.addresses import Address
from pipenet.model.conditions import Comparison
from pipenet.model.controls import Action, Rule
from pipenet.model.epanet_links import compares
from pipenet.model.statuses import STATUSES
from pipenet.parameters.declared import kind_of, parameters_of, without
from pipenet.parameters.kinds import Number
from pipenet.units import Reader

_NODES, _LINKS = ("NODE", "JUNCTION", "RESERVOIR", "TANK"), ("LINK", "PIPE", "PUMP", "VALVE")
_OPERATORS = {
    "IS": "=",
    "NOT": "!=",
    "<>": "!=",
    "BELOW": "<",
    "ABOVE": ">",
    **{o: o for o in ("=", "<", ">", "<=", ">=")},
}
_OF_NODES = ("DEMAND", "HEAD", "GRADE", "LEVEL", "PRESSURE", "FILLTIME", "DRAINTIME")
_OF_SYSTEM = {"TIME": "time", "CLOCKTIME": "clock", "DEMAND": "total_demand"}
_PARTS = ("IF", "THEN", "ELSE")
"""Of a rule. AND, PRIORITY and DISABLED may stand in any of them."""


@dataclass
class _RuleDraft:
    line: int
    name: str
    clauses: list[list[Comparison]] = field(default_factory=list)
    actions: dict[str, list[Action]] = field(default_factory=lambda: {"THEN": [], "ELSE": []})
    part: str = "RULE"
    priority: float = 0.0
    enabled: bool = True


class Logic:
    def __init__(self, sections: Sections, elements: Elements) -> None:
        self._sections, self._elements, self._scales = sections, elements, elements.scales
        self.links: set[str] = set()
        """Those that any control or rule reads or sets."""
        self._rules: list[Rule] = []
        self._drafts: list[_RuleDraft] = []
        self.disabled = 0
        sections.each("CONTROLS", self._control, named=False)
        sections.each("RULES", self._rule_row, named=False)
        for draft in self._drafts:
            if draft.part == "RULE":
                sections.note(InputError("a rule needs IF and THEN"), f"[RULES] {draft.name}", draft.line)
            elif draft.enabled:
                if not draft.actions["THEN"]:  # saved files have such rules, for STATUS IS ACTIVE
                    text = "it has no THEN, so it does nothing while its condition holds"
                    sections.notice(text, f"RULE {draft.name}")
                condition = tuple(map(tuple, draft.clauses))
                then, otherwise = map(_once_each, draft.actions.values())
                self._rules.append(
                    Rule(
                        condition,
                        then,
                        otherwise,
                        priority=draft.priority,
                        is_epanet_rule=True,
                        name=draft.name or None,
                    )
                )

    def rules(self) -> list[Rule]:
        """The rules, without the resets of a pump's speed where that is always 1."""
        links = self._elements.links
        actions = [action for rule in self._rules for action in rule.actions + rule.otherwise]
        varied = {action.name for action in actions if action.values.get("speed", 1) != 1}
        varied |= {
            n for n in self.links if links[n].values.get("speed", 1) != 1 or links[n].values.get("pattern")
        }

        def lean(actions: tuple[Action, ...]) -> tuple[Action, ...]:
            return tuple(
                action
                if action.name in varied
                else replace(action, values=without({**action.values}, "speed"))
                for action in actions
            )

        return [
            replace(rule, actions=lean(rule.actions), otherwise=lean(rule.otherwise)) for rule in self._rules
        ]

    def _link(self, name: str) -> Draft:
        draft = self._elements.links[look_up(name, self._elements.links, "link")]
        self.links.add(draft.name)
        return draft

    def _action(self, name: str, row: Row, place: int, *, of_rule: bool) -> Action:
        draft = self._link(name)
        command = self._elements.command(draft, row, place)
        values = self._elements.parameters(draft, command)
        if of_rule and command in ("OPEN", "ACTIVE"):  # what these do depends on the link's state
            values = {"status": "open"} if command == "OPEN" else {}
        elif of_rule and draft.epanet_type.key and not isinstance(command, str):
            values |= {"status": "open", draft.epanet_type.key: command}
        for key, value in values.items():
            with about(None, key):
                parameters_of(draft.kind)[key].read(value, Reader())
        return Action(draft.name, False, values)

    def _control(self, row: Row) -> None:
        if match(row.words[-1], ["DISABLED"]):
            self.disabled += 1
            return
        action = self._action(row.word(1, "link"), row, 2, of_rule=False)
        if subject := match(row.word(4, "TIME, CLOCKTIME or NODE"), ("TIME", "CLOCKTIME")):
            row.word(5, "time")
            comparison = _of_system(subject, "=", row.hours(5))
        else:
            node = look_up(row.word(5, "node"), self._elements.nodes, "node")
            operator = "<=" if row.keyword(6, "comparison", ("ABOVE", "BELOW")) == "BELOW" else ">="
            is_junction = self._elements.nodes[node].kind is Junction
            comparison = self._of_node(
                node, "PRESSURE" if is_junction else "LEVEL", operator, row.number(7, "level")
            )
        self._rules.append(Rule(((comparison,),), (action,), is_epanet_control=True))

    def _rule_row(self, row: Row) -> None:
        word = row.keyword(
            0, "rule keyword", ("RULE", "IF", "AND", "OR", "THEN", "ELSE", "PRIORITY", "DISABLED")
        )
        if word == "RULE":
            self._drafts.append(_RuleDraft(row.line, " ".join(row.words[1:])))
            return
        follows = {"IF": ("RULE",), "OR": ("IF",), "THEN": ("IF",), "ELSE": ("IF", "THEN")}
        if not self._drafts or self._drafts[-1].part not in follows.get(word, _PARTS):
            raise InputError(f"{word} is out of place; a rule runs RULE, IF, AND or OR, THEN, ELSE, PRIORITY")
        draft = self._drafts[-1]
        draft.part = word if word in _PARTS else draft.part
        if word == "PRIORITY":
            draft.priority = Number("number", "").read(row.number(1, "priority"), Reader())
        elif word == "DISABLED":
            draft.enabled, self.disabled = False, self.disabled + 1
        elif draft.part == "IF":
            if word != "OR" or not draft.clauses:  # in EPANET, OR binds more tightly than AND
                draft.clauses.append([])
            draft.clauses[-1].append(self._premise(row))
        else:
            action = self._action(row.word(2, "link"), row, 5, of_rule=True)
            draft.actions[draft.part].append(action)

    def _premise(self, row: Row) -> Comparison:
        kind = row.keyword(1, "object", (*_NODES, *_LINKS, "SYSTEM"))
        place = 3 if kind == "SYSTEM" else 4
        operator = _OPERATORS[row.keyword(place, "comparison", _OPERATORS)]
        if kind == "SYSTEM":
            key = row.keyword(2, "attribute", _OF_SYSTEM)
            row.word(4, "value")
            return _of_system(
                key,
                operator,
                row.number(4, "demand") * self._scales.flow if key == "DEMAND" else row.hours(4),
            )
        if kind in _NODES:
            node = look_up(row.word(2, "node"), self._elements.nodes, "node")
            return self._of_node(
                node, row.keyword(3, "attribute", _OF_NODES), operator, row.number(5, "value")
            )
        draft = self._link(row.word(2, "link"))
        name = draft.name
        key = row.keyword(3, "attribute", ("FLOW", "STATUS", "SETTING"))
        if key == "FLOW":
            return Comparison(
                Address(name, False, "absolute_flow"),
                operator,
                row.number(5, "flow") * self._scales.flow,
                "flow",
            )
        if key == "STATUS" or row.word(5, "value")[:1].isalpha():
            status = row.keyword(5, "status", [status.upper() for status in STATUSES]).lower()
            if operator not in ("=", "!="):
                raise InputError("compare a status with IS or NOT")
            return Comparison(Address(name, False, "status"), operator, STATUSES.index(status), "status")
        value, key = row.number(5, "setting"), draft.epanet_type.key
        if not key:
            text = "a rule tests its SETTING, which to EPANET is a pipe's roughness or a GPV's curve number"
            self._sections.notice(text, name)
            holds = compares(self._elements.fixed_setting(draft), operator, value)
            return _of_system("TIME", ">=" if holds else "<", 0.0)
        value *= self._scales.of(draft.epanet_type.unit)
        return Comparison(Address(name, False, key), operator, value, str(kind_of(draft.kind, key)))

    def _of_node(self, name: str, key: str, operator: str, value: float) -> Comparison:
        draft, scales = self._elements.nodes[name], self._scales
        is_tank = draft.kind is Tank
        elevation = draft.values.get("elevation", draft.values.get("head", 0.0))
        if key in ("FILLTIME", "DRAINTIME"):
            if not is_tank:
                raise InputError(f"'{name}' is not a tank")
            subject, value, kind = key.lower().replace("time", "_time"), value * 3600, "time"
        elif key == "DEMAND":
            subject, value, kind = "demand", value * scales.flow, "flow"
        elif key == "PRESSURE" and draft.kind is Junction:
            subject, value, kind = "pressure", value * scales.pressure, "pressure"
        else:
            height = value * (
                scales.pressure / scales.specific_weight if key == "PRESSURE" else scales.length
            )
            level = height - elevation if key in ("HEAD", "GRADE") else height
            subject, value, kind = (
                ("level", level, "length") if is_tank else ("head", level + elevation, "head")
            )
        return Comparison(Address(name, True, subject), operator, value, kind)


def _of_system(key: str, operator: str, value: float) -> Comparison:
    """Times are in hours, which EPANET cuts down to whole seconds."""
    subject = _OF_SYSTEM[key]
    if key != "DEMAND":
        value = float(
            int(3600 * value) % 86400 if key == "CLOCKTIME" and operator == "=" else int(3600 * value)
        )
    return Comparison(Address("", True, subject), operator, value, "flow" if key == "DEMAND" else subject)


def _once_each(actions: list[Action]) -> tuple[Action, ...]:
    """Of a rule's actions on one link, EPANET takes the first."""
    first: dict[str, Action] = {}
    for action in actions:
        first.setdefault(action.name, action)
    return tuple(first.values())
