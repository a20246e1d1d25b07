"""EPANET 2.3's way through time: Euler steps in whole seconds, with its order of controls and rules."""

from __future__ import annotations

from functools import cached_property
from math import floor

import numpy as np

from pipenet.model.epanet_links import TOLERANCE, type_of
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.model.statuses import CLOSED
from pipenet.physics import epanet
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.controller import Controller, Order
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.controls.sensors import DAY, clock_at
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.coasting import A_LIMIT, Coasting
from pipenet.solver.stepping.simple_tests import SimpleTests, judge
from pipenet.solver.stepping.stepper import Changes, Stepper
from pipenet.solver.stepping.warm_starts import WarmStarts

_HEAD_TOLERANCE = 0.0005 * epanet.FOOT
"""EPANET's: a control on pressure acts within this of its value."""
_MOVED_BY_TANKS = ("level", "volume", "head", "pressure", "headloss", "fill_time", "drain_time")
_THIN_LAYER = 1e-3
"""Metres. Its volume gives the area of a tank's surface."""


class EpanetSteps(Stepper):
    tanks_pass_on = False
    patterns_set_speeds = counts_whole_seconds = True

    def __init__(
        self,
        arrays: NetworkArrays,
        parameters: LiveParameters,
        controller: Controller,
        simulation: Simulation,
    ) -> None:
        super().__init__(arrays, parameters, controller, simulation)
        conditions = controller.conditions
        self._by_rule = self._is_rule[controller.rule]
        self._by_pressure = controller.is_hydraulic & ~self._by_rule
        self._by_time_or_level = ~self._by_rule & ~self._by_pressure
        self._has_rules, self._has_pressures = bool(self._is_rule.any()), bool(self._by_pressure.any())
        self._levels = (conditions.is_level & ~self._of_rule).nonzero()[0]
        self._orders_seen = -1
        """How many orders had been carried out at the last look at the controls on times and levels."""
        is_narrow = conditions.operator.among("=", "!=")
        self._moments = (conditions.is_time & is_narrow).nonzero()[0]
        self._has_narrow_tests = bool((is_narrow & conditions.key.among(*_MOVED_BY_TANKS)).any())
        """Such a test can turn true and false again within a step."""
        self._report_step = report_step_of(simulation)
        self._warm_starts = WarmStarts(arrays, simulation.duration - parameters.patterns.longest_round)

    @cached_property
    def _is_rule(self) -> Bools:
        return np.array([rule.is_epanet_rule for rule in self.controller.rules], bool)

    @cached_property
    def _of_rule(self) -> Bools:
        """By comparison."""
        return self._is_rule[self.controller.conditions.owner]

    @cached_property
    def _simple_tests(self) -> SimpleTests:
        return SimpleTests(self.controller.conditions, self.arrays.tanks)

    @cached_property
    def _coasting(self) -> Coasting:
        conditions = self.controller.conditions
        timers = (conditions.is_instant & ~self._of_rule).nonzero()[0]
        return Coasting(self.arrays.tanks, conditions, self._levels, timers, self.simulation.start_clock)

    def step(self, start: Snapshot, stop: float) -> Snapshot:
        now, simulation, report = start.time, self.simulation, self._report_step
        end = min(
            stop, now + simulation.step, self.parameters.next_change(now), (floor(now / report) + 1) * report
        )
        end = now + self._wait(start, end - now)
        arrival = self._coast(start, end)
        if not self._has_rules or self._rules_rest(start, arrival):
            return arrival
        rule_step, latest = simulation.rule_step or max(simulation.step // 10, 1), start
        while latest.time < end:
            before = latest.time
            latest = self._coast(latest, min(end, (before // rule_step + 1) * rule_step))
            if orders := self._rules_due(latest, latest.time - before):
                latest.orders = orders
                break
        return latest

    def peek(self, start: Snapshot, time: float) -> Snapshot:
        volume, tank_states = self.arrays.tanks.at_limits(self._coast(start, time).volume)
        return Snapshot(time, volume, tank_states, self.balance(time, volume, tank_states, start.solution))

    def settle(
        self, arrival: Snapshot, *, first: bool = False, again: bool = False
    ) -> tuple[Snapshot, Changes]:
        time, tanks, controller = arrival.time, self.arrays.tanks, self.controller
        volume, tank_states = tanks.at_limits(arrival.volume)
        if volume is not arrival.volume:
            volume = np.minimum(volume, arrival.volume)  # a tank stays overdrawn by up to a second's flow
        snapshot = Snapshot(time, volume, tank_states, arrival.solution, overdrawn=arrival.overdrawn)
        if arrival.orders:
            self.carry_out(arrival.orders, time)
        self.parameters.follow(time)
        self.set_speeds(time)
        if controller.orders and not again:
            self._obey_times_and_levels(snapshot)
        self.parameters.apply(time)
        multipliers, closed = self.parameters.patterns.multipliers, self.arrays.links.closed
        situation = multipliers.tobytes() + closed.tobytes() + tank_states.key
        start = None if first else self._warm_starts.nearest(situation, snapshot.solution, time)
        snapshot.solution = self.balance(time, volume, tank_states, start)
        return self.until_stable(snapshot)

    def _obey_times_and_levels(self, snapshot: Snapshot) -> None:
        """Nothing new can be due unless a comparison has turned, or an order has changed something."""
        controller, tests, time = self.controller, self._simple_tests, snapshot.time
        flow = snapshot.solution.flow if snapshot.solution else np.zeros(0)
        any_turned = judge(tests, time, clock_at(time, self.simulation.start_clock), snapshot.volume, flow)
        if any_turned or controller.carried_out != self._orders_seen:
            called = controller.called(controller.conditions.hold(tests.true)) & self._by_time_or_level
            self._orders_seen = controller.carried_out
            self.carry_out(controller.due(called, snapshot), time)

    def _coast(self, snapshot: Snapshot, time: float) -> Snapshot:
        """The tanks at `time`, with the flows left as they are."""
        volume, overdrawn = self._coasting.coast(
            snapshot.volume, snapshot.solution.flow, time - snapshot.time
        )
        if overdrawn is None and snapshot.orders == ():
            overdrawn = snapshot.overdrawn
        return Snapshot(time, volume, snapshot.tank_states, snapshot.solution, orders=(), overdrawn=overdrawn)

    def _called(self, depth: Floats) -> Bools:
        return self.controller.called(self.controller.conditions.hold(depth >= 0))

    @property
    def may_react(self) -> bool:
        return self._has_pressures

    def reactions(self, snapshot: Snapshot) -> list[Order]:
        if not self._has_pressures:
            return []
        called = self._called(self.controller.conditions.depth_at(snapshot))
        return self.controller.due(called & self._by_pressure, snapshot)

    def _wait(self, snapshot: Snapshot, longest: float) -> float:
        """The time until a tank reaches a limit, or a level or a time calls for a change."""
        flow = snapshot.solution.flow
        for wait, comparison in self._coasting.marks_within(snapshot.volume, flow, snapshot.time, longest):
            if comparison == A_LIMIT or self._would_act(snapshot, comparison):
                return wait
        return longest

    def _would_act(self, snapshot: Snapshot, comparison: int) -> bool:
        """Whether a control finds its link in another state than it asks for, even if only by the flow."""
        controller = self.controller
        for order, is_armed in controller.orders_of_rule(controller.conditions.owner[comparison]):
            if is_armed:
                return True
            if order.values.get("status") == "open":
                status = controller.state(order.target, snapshot).status
                row = type_of(self.parameters.original(order.target))
                differs = order.command is not None and status != row.commanded(order.command).status
                if status == CLOSED or differs:
                    return True
        return False

    def _rules_rest(self, start: Snapshot, end: Snapshot) -> bool:
        """Whether no rule can act during a step. Its flows are frozen, so each reading moves only one way."""
        conditions = self.controller.conditions
        if self._has_narrow_tests or conditions.next_moment(start.time - 1) <= end.time + 1:
            return False
        first, last = (conditions.depth_at(snapshot) >= 0 for snapshot in (start, end))
        return bool((first == last)[self._of_rule].all()) and not self._orders_by_rules(end, last)

    def _rules_due(self, snapshot: Snapshot, span: float) -> list[Order]:
        conditions = self.controller.conditions
        readings = conditions.read(snapshot)
        depth = conditions.depth(readings)
        if len(moments := self._moments):
            late = readings[moments] - conditions.threshold[moments]
            late = np.where(conditions.key.among("clock")[moments], late % DAY, late)
            passed = (late > -0.5) & (late < span - 0.5)  # a moment counts in the rule step that holds it
            depth[moments] = np.where(passed == conditions.operator.among("=")[moments], 1.0, -1.0)
        return self._orders_by_rules(snapshot, depth >= 0)

    def _orders_by_rules(self, snapshot: Snapshot, true: Bools) -> list[Order]:
        controller = self.controller
        called = controller.called(controller.conditions.hold(true)) & self._by_rule
        if not (called & controller.armed).any():
            return []
        due = []
        for order in controller.winners(np.flatnonzero(called)):
            if order.of_rule:
                due.append(controller.as_ruled(order, snapshot))
            elif controller.changes(order.target, order.values):
                due.append(order)
        return [order for order in due if order]

    def slack(self) -> Floats:
        conditions, tanks, site = self.controller.conditions, self.arrays.tanks, self.arrays.site
        units = self.simulation.epanet_units or "lps"
        length = epanet.FOOT if units in epanet.US_FLOW_UNITS else 1.0
        pressure = site.specific_weight * (length / epanet.PSI_PER_FOOT if length < 1 else 1.0)
        sizes = {"length": length, "head": length, "pressure": pressure, "flow": epanet.FLOW_UNITS[units]}
        near = TOLERANCE * conditions.kind.valued(sizes, 1.0) / conditions.key.valued({"opening": 100}, 1.0)
        if (level := conditions.is_level & self._of_rule).any():
            tank, volume = conditions.place[level], conditions.threshold[level]
            higher = tanks.for_each(tanks.level, tank, volume) + _THIN_LAYER
            near[level] *= (tanks.for_each(tanks.volume, tank, higher) - volume) / _THIN_LAYER
        # EPANET's rules lean the wrong way: < holds a little above its threshold, and <= only a little below.
        of_rules = np.where(conditions.operator.among("<=", ">="), -near, near)
        of_controls = (
            conditions.kind.valued({"pressure": site.specific_weight, "head": 1.0}, 0.0) * _HEAD_TOLERANCE
        )
        of_times = conditions.operator.valued({"<": -0.5, ">": -0.5}, 0.5)
        return np.where(
            conditions.is_time,
            of_times,
            np.where(self._of_rule, of_rules, of_controls + conditions.tolerance),
        )
