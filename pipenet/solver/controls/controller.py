"""Decides what the controls change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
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


class Order(NamedTuple):
    """One control's change to one component."""

    name: str
    target: Target
    values: Mapping[str, Any]
    over: float = 0.0
    command: Command | None = None
    """What it is in EPANET's terms, if it is from one of EPANET's controls or rules."""
    of_rule: bool = False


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
            for group, places in arrays.layout.link_groups
            if any(switches_of(group.components[0]))
            for place in places
        ]
        self.rules = rules = [
            *rules,
            *built_in_rules(arrays.layout, switching),
            *([Rule(stop, ())] if stop else []),
        ]
        self.stops, self.carried_out = stop is not None, 0
        self.conditions = Conditions(rules, arrays, parameters, start_clock)

        def precedence(number: int) -> tuple[float, ...]:
            rule = rules[number]
            return (0, rule.priority, -number) if rule.is_epanet_rule else (1, rule.priority, number)

        self.orders: list[Order] = []
        """Each differs from all the others. Many timed controls give the same few."""
        numbers: dict[Hashable, range] = {}
        slots: list[tuple[int, int, bool]] = []
        for number in sorted(range(len(rules)), key=precedence):
            rule = rules[number]
            for wanted, actions in (True, rule.actions), (False, rule.otherwise):
                for action in actions:
                    manner = rule.over, rule.is_epanet_rule, rule.is_epanet_control
                    key = action.name, action.is_node, tuple(action.values.items()), manner
                    if key not in numbers:
                        numbers[key] = self._add_orders(action, rule)
                    for place in numbers[key]:
                        slots.append((place, number, wanted))
        self.order, self.rule, wanted_by_slot = np.array(slots, np.intp).reshape(-1, 3).T.copy()
        """A slot is one order of one rule."""
        self._wanted = wanted_by_slot.astype(bool)
        """False for an order under `otherwise`."""
        self.is_hydraulic = self.conditions.need_flows[self.rule]
        self._aimed_at = defaultdict[Target, list[int]](list)
        for number, order in enumerate(self.orders):
            self._aimed_at[order.target].append(number)
        first_at_target = [self._aimed_at[order.target][0] for order in self.orders]
        self._target = np.array(first_at_target, np.intp)[self.order]
        self._is_armed = np.zeros(len(self.orders), bool)
        for target in self._aimed_at:
            self._rearm(target)

    def _add_orders(self, action: Action, rule: Rule) -> range:
        first = len(self.orders)
        for order in self.orders_of(action, rule.over):
            if not order.target.is_node and (rule.is_epanet_rule or rule.is_epanet_control):
                command = type_of(self._parameters.original(order.target)).command_in(order.values)
                order = order._replace(command=command, of_rule=rule.is_epanet_rule and command is not None)
            self.orders.append(order)
        return range(first, len(self.orders))

    @property
    def armed(self) -> Bools:
        """By slot."""
        return self._is_armed.take(self.order)

    def orders_of_rule(self, rule: int) -> Iterator[tuple[Order, bool]]:
        """Each with whether it is armed."""
        return ((self.orders[n], self._is_armed[n]) for n in self.order[self.rule == rule].tolist())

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
            order = self.orders[self.order[slot]]
            whole = self.rules[self.rule[slot]].is_epanet_rule  # an EPANET rule takes the whole link, or none
            if not (whole and (order.target, "") in taken):
                values = {
                    key: value for key, value in order.values.items() if (order.target, key) not in taken
                }
                taken.update((order.target, key) for key in ("", *values))
                winners.append(
                    order if whole or len(values) == len(order.values) else order._replace(values=values)
                )
        return winners

    def due(self, called: Bools, snapshot: Snapshot) -> list[Order]:
        """The orders to carry out: those that are called for, win, and change something."""
        if not np.count_nonzero(acting := called & self.armed):
            return []
        contested = np.zeros(len(self.orders), bool)
        contested[self._target[acting]] = True
        slots = called.nonzero()[0]
        winners = self.winners(slots[contested[self._target[slots]]])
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
        return order._replace(values=values)

    def changes(self, target: Target, values: Mapping[str, Any]) -> bool:
        component = self._parameters.component(target)
        for key, value in values.items():  # noqa: SIM110 - a generator would take three times as long
            if getattr(component, key) != value:
                return True
        return False

    def carry_out(self, orders: Sequence[Order], time: float) -> None:
        self.carried_out += len(orders)
        for order in orders:
            self._note_overrulings(order, time)
            self._parameters.change(order.target, order.values, time, order.over)
            self._rearm(order.target)

    @contextmanager
    def undone(self, time: float) -> Iterator[None]:
        """Whatever is carried out inside is taken back after it."""
        kept = self._parameters.kept()
        try:
            yield
        finally:
            for target in self._parameters.restore(kept, time):
                self._rearm(target)

    def _note_overrulings(self, order: Order, time: float) -> None:
        is_node, layout = order.target.is_node, self._arrays.layout
        name = (layout.node_names if is_node else layout.link_names)[order.target.place]
        component = self._parameters.component(order.target)
        for key, value in order.values.items():
            if (name, is_node, key) not in self.overrulings and value != getattr(component, key):
                self.overrulings[Address(name, is_node, key)] = Overruling(
                    time, value, by_pattern=not order.name
                )

    def watched(self, holds: Bools) -> Ints:
        """The comparisons, other than of time, whose turning could change something."""
        matters = np.zeros(len(self.rules), bool)
        matters[self.rule[self.armed]] = True
        if (self.called(holds) & self.armed).any():  # one is overruled, for as long as another holds
            matters[:] = True
        matters[-1] |= self.stops
        return np.flatnonzero(matters[self.conditions.owner] & ~self.conditions.is_time)

    def _rearm(self, target: Target) -> None:
        for number in self._aimed_at.get(target, ()):
            order = self.orders[number]
            opens = order.of_rule and order.command == "OPEN"  # it also acts on what only the flow has shut
            self._is_armed[number] = opens or self.changes(target, order.values)
