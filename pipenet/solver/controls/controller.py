"""Decides what the controls change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.base import switches_of
from pipenet.model.addresses import Address
from pipenet.model.conditions import Condition
from pipenet.model.controls import Action, Rule, built_in_rules
from pipenet.model.epanet_links import Command, State, type_of
from pipenet.model.overrides import Overruling
from pipenet.physics.arrays import Bools, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.conditions import Conditions
from pipenet.solver.controls.live_parameters import LiveParameters, Target
from pipenet.solver.snapshots.snapshot import Snapshot


@dataclass(frozen=True)
class Order:
    """One control's change to one component."""

    name: str
    target: Target
    values: Mapping[str, Any]
    over: float = 0.0
    command: Command | None = None
    """What it is in EPANET's terms, if it is from one of EPANET's controls or rules."""
    of_rule: bool = False


class _Slot(NamedTuple):
    order: Order
    rule: int
    when_it_holds: bool
    """False for an order under `otherwise`."""


class Controller:
    """Holds every order in rising precedence, and knows which would change anything: those are armed."""

    def __init__(
        self,
        rules: Sequence[Rule],
        stop: Condition | None,
        arrays: NetworkArrays,
        parameters: LiveParameters,
        start_clock: float,
    ) -> None:
        self._arrays, self._parameters = arrays, parameters
        self.overrulings: dict[Address, Overruling] = {}
        switching = [
            place
            for group in arrays.link_groups
            if any(switches_of(group.members[0]))
            for place in group.index
        ]
        self.rules = rules = [
            *rules,
            *built_in_rules(arrays.layout, switching),
            *([Rule(stop, ())] if stop else []),
        ]
        self.stops = stop is not None
        self.conditions = Conditions(rules, arrays, parameters, start_clock)

        def precedence(number: int) -> tuple[float, ...]:
            rule = rules[number]
            return (0, rule.priority, -number) if rule.is_epanet_rule else (1, rule.priority, number)

        rows = [
            _Slot(self._in_epanets_terms(order, rules[number]), number, wanted)
            for number in sorted(range(len(rules)), key=precedence)
            for wanted, actions in ((True, rules[number].actions), (False, rules[number].otherwise))
            for action in actions
            for order in self.orders_of(action, rules[number].over)
        ]
        self.orders = [row.order for row in rows]
        self.rule = np.array([row.rule for row in rows], np.intp)
        self._wanted = np.array([row.when_it_holds for row in rows], bool)
        numbers: dict[Target, int] = {}
        self._target = np.array(
            [numbers.setdefault(order.target, len(numbers)) for order in self.orders], np.intp
        )
        self.armed = np.zeros(len(rows), bool)
        self._aimed_at = defaultdict[Target, dict[tuple, list[int]]](lambda: defaultdict(list))
        for slot, order in enumerate(self.orders):
            self._aimed_at[order.target][tuple(order.values.items()), order.of_rule].append(slot)
        for target in self._aimed_at:
            self._rearm(target)

    def _in_epanets_terms(self, order: Order, rule: Rule) -> Order:
        if order.target.is_node or not (rule.is_epanet_rule or rule.is_epanet_control):
            return order
        command = type_of(self._parameters.original(order.target)).command_in(order.values)
        return replace(order, command=command, of_rule=rule.is_epanet_rule and command is not None)

    def orders_of(self, action: Action, over: float = 0.0) -> Iterator[Order]:
        layout = self._arrays.layout
        if action.is_node:
            places: Sequence[int] = [layout.node_index[action.name]]
        else:
            places = layout.places_of(action.name)
        for place in places:
            yield Order(action.name, Target(action.is_node, place), action.values, over)

    def called(self, holds: Bools) -> Bools:
        """Which orders are called for, given which conditions hold."""
        return holds.take(self.rule) == self._wanted

    def winners(self, slots: Ints) -> list[Order]:
        """What is left of some orders once each has yielded to those that outrank it."""
        taken: set[tuple[Target, str]] = set()
        winners = []
        for slot in slots[::-1].tolist():
            order = self.orders[slot]
            whole = self.rules[self.rule[slot]].is_epanet_rule  # an EPANET rule takes the whole link, or none
            if not (whole and (order.target, "") in taken):
                values = {
                    key: value for key, value in order.values.items() if (order.target, key) not in taken
                }
                taken.update((order.target, key) for key in ("", *values))
                winners.append(order if whole else replace(order, values=values))
        return winners

    def due(self, called: Bools, snapshot: Snapshot) -> list[Order]:
        """The orders to carry out: those that are called for, win, and change something."""
        if not np.count_nonzero(acting := called & self.armed):
            return []
        contested = np.zeros(len(called), bool)
        contested[self._target[acting]] = True
        winners = self.winners(np.flatnonzero(called & contested[self._target]))
        # Where time is followed exactly, closing a link does not wait until it carries flow.
        taken = [self.as_ruled(o, snapshot) if o.of_rule and o.command != "CLOSED" else o for o in winners]
        return [order for order in taken if order and self.changes(order.target, order.values)]

    def state(self, target: Target, snapshot: Snapshot) -> State:
        """Of a link, as EPANET sees it."""
        link, arrays, solution = self._parameters.component(target), self._arrays, snapshot.solution
        if solution is None:  # at the very start
            return type_of(link).state(link)
        running = solution.states.status[arrays.place[target.place]]
        return type_of(link).state(link, running)

    def as_ruled(self, order: Order, snapshot: Snapshot) -> Order | None:
        """What the action of an EPANET rule comes to, as its link now is; None if it is not taken."""
        link = self._parameters.component(order.target)
        row, weight = type_of(link), self._arrays.site.specific_weight
        assert order.command is not None
        if (new := row.ruled(self.state(order.target, snapshot), order.command, weight)) is None:
            return None
        if order.command == "CLOSED" or (order.command == "OPEN" and link.status == "closed"):
            return order  # whatever closes a link also spells out what that resets
        values = row.parameters(new, getattr(link, "epanet_minor_loss", None) or 0.0)
        return replace(order, values=values)

    def changes(self, target: Target, values: Mapping[str, Any]) -> bool:
        component = self._parameters.component(target)
        return any(getattr(component, key) != value for key, value in values.items())

    def carry_out(self, orders: Sequence[Order], time: float) -> None:
        for order in orders:
            self._note_overrulings(order, time)
            self._parameters.change(order.target, order.values, time, order.over)
            self._rearm(order.target)

    def _note_overrulings(self, order: Order, time: float) -> None:
        is_node, layout = order.target.is_node, self._arrays.layout
        name = (layout.node_names if is_node else layout.link_names)[order.target.place]
        component = self._parameters.component(order.target)
        for key, value in order.values.items():
            if value != getattr(component, key):
                change = Overruling(time, value, by_pattern=not order.name)
                self.overrulings.setdefault(Address(name, is_node, key), change)

    def watched(self, holds: Bools) -> Ints:
        """The comparisons, other than of time, whose turning could change something."""
        matters = np.zeros(len(self.rules), bool)
        matters[self.rule[self.armed]] = True
        if (self.called(holds) & self.armed).any():  # one is overruled, for as long as another holds
            matters[:] = True
        matters[-1] |= self.stops
        return np.flatnonzero(matters[self.conditions.owner] & ~self.conditions.is_time)

    def _rearm(self, target: Target) -> None:
        for slots in self._aimed_at.get(target, {}).values():
            order = self.orders[slots[0]]
            opens = order.of_rule and order.command == "OPEN"  # it also acts on what only the flow has shut
            self.armed[slots] = opens or self.changes(target, order.values)
