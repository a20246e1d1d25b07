"""EPANET 2.3's way through time: Euler steps in whole seconds, with its order of controls and rules."""

from __future__ import annotations

from math import floor

import numpy as np

from pipenet.model.epanet_links import TOLERANCE, type_of
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.model.statuses import CLOSED
from pipenet.physics import epanet
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.controller import Controller, Order
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.controls.sensors import DAY
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper
from pipenet.solver.stepping.warm_starts import WarmStarts

_NO_FLOW = 1e-6 * epanet.CFS
"""EPANET's: a tank with less inflow is at rest."""
_HEAD_TOLERANCE = 0.0005 * epanet.FOOT
"""EPANET's: a control on pressure acts within this of its value."""
_MOVED_BY_TANKS = ("level", "volume", "head", "pressure", "headloss", "fill_time", "drain_time")
_THIN_LAYER = 1e-3
"""Metres. Its volume gives the area of a tank's surface."""


class EpanetSteps(Stepper):
    tanks_pass_on = False
    patterns_set_speeds = True

    def __init__(
        self,
        arrays: NetworkArrays,
        parameters: LiveParameters,
        controller: Controller,
        simulation: Simulation,
    ) -> None:
        super().__init__(arrays, parameters, controller, simulation)
        conditions = controller.conditions
        is_rule = np.array([rule.is_epanet_rule for rule in controller.rules], bool)
        self._of_rule, self._by_rule = is_rule[conditions.owner], is_rule[controller.rule]
        is_hydraulic = np.isin(controller.rule, conditions.owner[conditions.is_hydraulic])
        self._by_pressure = is_hydraulic & ~self._by_rule
        self._by_time_or_level = ~self._by_rule & ~self._by_pressure
        self._has_rules, self._has_pressures = bool(is_rule.any()), bool(self._by_pressure.any())
        self._levels = np.flatnonzero(conditions.is_level & ~self._of_rule)
        tanks, every_tank = arrays.tanks, np.arange(arrays.tanks.count)
        self._mark_tank = np.concatenate([every_tank, every_tank, conditions.place[self._levels]])
        self._mark_volume = np.concatenate([tanks.most, tanks.least, conditions.threshold[self._levels]])
        rising = np.isin(conditions.operator[self._levels], (">", ">="))
        self._mark_sign = np.concatenate([np.repeat([1.0, -1.0], tanks.count), np.where(rising, 1.0, -1.0)])
        """The marks are the volumes at which a step may end: tanks' limits, then controls' levels."""
        self._timers = np.flatnonzero(conditions.is_instant & ~self._of_rule)
        is_narrow = np.isin(conditions.operator, ("=", "!="))
        self._moments = np.flatnonzero(conditions.is_time & is_narrow)
        self._has_narrow_tests = bool((is_narrow & np.isin(conditions.key, _MOVED_BY_TANKS)).any())
        """Such a test can turn true and false again within a step."""
        conditions.bound(self._slack())
        self._report_step, self._warm_starts = report_step_of(simulation), WarmStarts(arrays)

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
    ) -> tuple[Snapshot, list[str]]:
        time, tanks, controller = arrival.time, self.arrays.tanks, self.controller
        volume, tank_states = tanks.at_limits(arrival.volume)
        volume = np.minimum(volume, arrival.volume)  # a tank stays overdrawn by up to a second's flow
        snapshot = Snapshot(time, volume, tank_states, arrival.solution, overdrawn=arrival.overdrawn)
        self.carry_out(arrival.orders or [], time)
        self.parameters.follow(time)
        self.set_speeds(self._speeds.values(), time)
        if controller.orders and not again:
            depth = controller.conditions.depth_at(snapshot, hydraulic=False)
            if not first:  # a second's flow, as steps are rounded to a second
                inflow = tanks.inflow(snapshot.solution.flow)
                depth[self._levels] += np.abs(inflow[controller.conditions.place[self._levels]])
            self.carry_out(controller.due(self._called(depth) & self._by_time_or_level, snapshot), time)
        self.parameters.apply(time)
        situation = (
            self.parameters.multipliers.tobytes() + self.arrays.links.closed.tobytes() + tank_states.key
        )
        start = None if first else self._warm_starts.nearest(situation, snapshot.solution)
        snapshot.solution = self.balance(time, volume, tank_states, start)
        return self.until_stable(snapshot, self._pressures_due)

    def _coast(self, snapshot: Snapshot, time: float) -> Snapshot:
        """The tanks at `time`, with the flows left as they are."""
        tanks = self.arrays.tanks
        rate = tanks.inflow(snapshot.solution.flow)
        volume = snapshot.volume + (time - snapshot.time) * rate
        overdrawn = snapshot.overdrawn if snapshot.orders == () else None
        if np.count_nonzero(volume + rate >= tanks.most) or np.count_nonzero(volume - rate <= tanks.least):
            volume = np.where(volume + rate >= tanks.most, tanks.most, volume)
            lacking, reset = tanks.least - volume, (volume - rate <= tanks.least) & (np.abs(rate) > _NO_FLOW)
            if (short := reset & (lacking > np.abs(rate) + SUMMED_ROUND_OFF * tanks.scale)).any():
                overdrawn = np.where(short, lacking, 0.0)
            volume = np.where(reset, tanks.least, volume)
        return Snapshot(time, volume, snapshot.tank_states, snapshot.solution, orders=(), overdrawn=overdrawn)

    def _called(self, depth: Floats) -> Bools:
        return self.controller.called(self.controller.conditions.hold(depth >= 0))

    def _pressures_due(self, snapshot: Snapshot) -> list[Order]:
        if not self._has_pressures:
            return []
        called = self._called(self.controller.conditions.depth_at(snapshot))
        return self.controller.due(called & self._by_pressure, snapshot)

    def _wait(self, snapshot: Snapshot, longest: float) -> float:
        """The time until a tank reaches a limit, or a level or a time calls for a change."""
        conditions, limits = self.controller.conditions, 2 * self.arrays.tanks.count
        rate = self.arrays.tanks.inflow(snapshot.solution.flow)[self._mark_tank]
        waits = np.floor((self._mark_volume - snapshot.volume[self._mark_tank]) / rate + 0.5)
        marks = ((waits > 0) & (waits < longest) & (rate * self._mark_sign > _NO_FLOW)).nonzero()[0].tolist()
        soon = [(waits[mark], -1 if mark < limits else self._levels[mark - limits]) for mark in marks]
        if len(timers := self._timers) and conditions.next_moment(snapshot.time) < snapshot.time + longest:
            waits = conditions.threshold[timers] - snapshot.time
            waits = np.where(
                conditions.key[timers] == "clock", (waits - self.simulation.start_clock) % DAY, waits
            )
            due = (waits > 0) & (waits < longest)
            soon += zip(waits[due], timers[due])
        return next(
            (float(wait) for wait, slot in sorted(soon) if slot < 0 or self._would_act(snapshot, slot)),
            longest,
        )

    def _would_act(self, snapshot: Snapshot, comparison: int) -> bool:
        """Whether a control finds its link in another state than it asks for, even if only by the flow."""
        controller = self.controller
        for slot in np.flatnonzero(controller.rule == controller.conditions.owner[comparison]):
            order = controller.orders[slot]
            if controller.armed[slot]:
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
            late = np.where(conditions.key[moments] == "clock", late % DAY, late)
            passed = (late > -0.5) & (late < span - 0.5)  # a moment counts in the rule step that holds it
            depth[moments] = np.where(passed == (conditions.operator[moments] == "="), 1.0, -1.0)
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

    def _slack(self) -> Floats:
        """How near to its threshold each comparison holds."""
        conditions, tanks, site = self.controller.conditions, self.arrays.tanks, self.arrays.site
        units = self.simulation.epanet_units or "lps"
        length = epanet.FOOT if units in epanet.US_FLOW_UNITS else 1.0
        pressure = site.specific_weight * (length / epanet.PSI_PER_FOOT if length < 1 else 1.0)
        sizes = {"length": length, "head": length, "pressure": pressure, "flow": epanet.FLOW_UNITS[units]}
        kinds = [comparison.kind for comparison in conditions.comparisons]
        near = TOLERANCE * np.array([sizes.get(kind, 1.0) for kind in kinds])
        near[conditions.key == "opening"] /= 100
        if (level := conditions.is_level).any():
            tank, volume = conditions.place[level], np.tile(conditions.threshold[level][:, None], tanks.count)
            layer = tanks.volume(tanks.level(volume) + _THIN_LAYER) - volume
            near[level] *= layer[np.arange(len(tank)), tank] / _THIN_LAYER
        # EPANET's rules lean the wrong way: < holds a little above its threshold, and <= only a little below.
        of_rules = np.where(np.isin(conditions.operator, ("<=", ">=")), -near, near)
        of_controls = [
            {"pressure": site.specific_weight, "head": 1.0}.get(kind, 0.0) * _HEAD_TOLERANCE for kind in kinds
        ]
        of_times = np.where(np.isin(conditions.operator, ("<", ">")), -0.5, 0.5)
        return np.where(
            conditions.is_time,
            of_times,
            np.where(self._of_rule, of_rules, of_controls + conditions.tolerance),
        )
