"""A condition as the premises of an EPANET rule."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from pipenet.components.nodes.tank import Tank, full_level
from pipenet.errors import InputError
from pipenet.formats.inp.writing.lowering import Lowered
from pipenet.formats.inp.writing.options import moment
from pipenet.formats.inp.writing.page import Page
from pipenet.formats.inp.writing.switching import Switching
from pipenet.model.conditions import Comparison
from pipenet.model.controls import Rule
from pipenet.model.epanet_links import PUMP, type_of
from pipenet.model.statuses import STATUSES
from pipenet.physics.tolerances import SAME_HEIGHT

_AT_THE_VALUE = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
"""At the very value, EPANET's `<` holds and its `<=` does not."""
_JUST_AFTER = {"<=": "<", ">": ">="}
"""Our conditions on time take the instant after."""


class Premise(NamedTuple):
    subject: str
    attribute: str
    operator: str
    value: object


Clauses = list[list[Premise]]
"""They hold when, in every clause, at least one premise does."""


class Premises:
    def __init__(self, page: Page, lowered: Lowered, switching: Switching) -> None:
        self._page, self._lowered, self._switching = page, lowered, switching

    def of(self, rule: Rule) -> Clauses:
        clauses: Clauses = []
        for clause in rule.condition:
            options = [self._clauses(comparison, rule.is_epanet_rule) for comparison in clause]
            clauses += [[premise for some in choice for premise in some] for choice in product(*options)]
        return clauses

    def _clauses(self, test: Comparison, is_epanets: bool) -> Clauses:
        subject, operator = test.subject, test.operator
        if subject.key == "status" and not subject.is_node:
            return self._status(subject.name, STATUSES[int(test.value)].upper(), operator == "=", is_epanets)
        if subject.key in ("time", "clock"):
            operator = operator if is_epanets else _JUST_AFTER.get(operator, operator)
        elif not is_epanets:
            operator = operator[0] if self._is_a_limit(test) else _AT_THE_VALUE.get(operator, operator)
        return [[self._premise(test, operator.replace("!=", "<>"))]]

    def _is_a_limit(self, test: Comparison) -> bool:
        """A tank cannot pass its limit, so reaching it must do."""
        tank = self._page.model.nodes.get(test.subject.name)
        if test.subject.key != "level" or not isinstance(tank, Tank) or test.operator in ("=", "!="):
            return False
        if ">" in test.operator:
            return test.value >= full_level(tank) - SAME_HEIGHT
        return test.value <= tank.min_level + SAME_HEIGHT

    def _status(self, name: str, status: str, holds: bool, is_epanets: bool) -> Clauses:
        """A chain of EPANET's links is closed if any of them is, and else active if any of them regulates."""
        links = self._lowered.links
        chain = [link for part in self._switching.parts(name) for link in self._lowered.chains.get(part, ())]
        if is_epanets and len(chain) == 1 and self._lowered.is_as_read(name):
            return [[Premise(f"LINK {chain[0]}", "STATUS", "IS" if holds else "NOT", status)]]
        regulators = (
            "PRV",
            "PSV",
            "FCV",
            "PBV",
            *("TCV", "PCV") * (is_epanets and self._lowered.is_as_read(name)),
        )
        closed = [Premise(f"LINK {link}", "STATUS", "IS", "CLOSED") for link in chain]
        closed += [
            Premise(f"LINK {link}", "SETTING", "=", 0)
            for link in chain
            if type_of(links[link]) is PUMP and not is_epanets
        ]
        active = [
            Premise(f"LINK {link}", "STATUS", "IS", "ACTIVE")
            for link in chain
            if type_of(links[link]).word in regulators
        ]
        never = [Premise("SYSTEM", "TIME", "<", 0)]
        clauses = {
            ("CLOSED", True): [closed],
            ("CLOSED", False): _none_of(closed),
            ("ACTIVE", True): [*_none_of(closed), active or never],
            ("ACTIVE", False): [closed + clause for clause in _none_of(active or never)],
            ("OPEN", True): _none_of(closed + active),
            ("OPEN", False): [closed + active],
        }
        return clauses[status, holds]

    def _premise(self, test: Comparison, operator: str) -> Premise:
        name, is_node, key, value = test.subject.name, test.subject.is_node, test.subject.key, test.value
        page, scales = self._page, self._page.scales
        if not name:
            if key == "total_demand":
                return Premise("SYSTEM", "DEMAND", operator, value / scales.flow)
            return Premise("SYSTEM", "TIME" if key == "time" else "CLOCKTIME", operator, moment(value))
        if is_node and key not in ("volume", "inflow", "quality"):
            scale = {"pressure": scales.pressure, "flow": scales.flow, "time": 3600}.get(
                test.kind, scales.length
            )
            return Premise(f"NODE {page.nodes[name]}", key.replace("_", "").upper(), operator, value / scale)
        if not is_node:
            part = self._switching.parts(name)[0]
            subject, link = f"LINK {page.links[part]}", self._lowered.links.get(page.links[part])
            if key in ("flow", "absolute_flow"):
                if key == "flow":
                    page.note("EPANET tests the size of its flow, whatever the direction", name)
                return Premise(subject, "FLOW", operator, value / scales.flow)
            if link and key in (type_of(link).key, "shaft_speed"):
                return Premise(subject, "SETTING", operator, self._lowered.setting(part, key, value))
        raise InputError(f"a condition on {name}.{key}")


def _none_of(premises: list[Premise]) -> Clauses:
    opposite = {"IS": "NOT", "=": "<>", "<": ">="}
    return [[premise._replace(operator=opposite[premise.operator])] for premise in premises]
