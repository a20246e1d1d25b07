"""EPANET 2.3's way through time: Euler steps in whole seconds, with its order of controls and rules."""

from __future__ import annotations

from math import floor

import numpy as np

from pipenet.model.epanet_links import TOLERANCE, type_of
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.model.statuses import CLOSED
from pipenet.physics import epanet
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.arrays.network_arrays import Model
from pipenet.solver.controls.conditions import DAY
from pipenet.solver.controls.controller import Controller, Order
from pipenet.solver.controls.live_parameters import Settings
from pipenet.solver.snapshots.snapshot import Point
from pipenet.solver.stepping.stepper import Stepper
from pipenet.solver.stepping.warm_starts import Precedents

_NO_FLOW = 1e-6 * epanet.CFS
_HEAD_TOLERANCE = 0.0005 * epanet.FOOT
_MOVED_BY_TANKS = ("level", "volume", "head", "pressure", "headloss", "fill_time", "drain_time")


class EpanetSteps(Stepper):
    tanks_pass_on = False
    patterns_set_speeds = True

    def __init__(
        self, model: Model, settings: Settings, controller: Controller, simulation: Simulation
    ) -> None:
        super().__init__(model, settings, controller, simulation)
        gauges = controller.gauges
        is_rule = np.array([rule.is_epanet_rule for rule in controller.rules], bool)
        self._of_rule, self._by_rule = is_rule[gauges.owner], is_rule[controller.rule]
        self._by_pressure = np.isin(controller.rule, gauges.owner[gauges.is_hydraulic]) & ~self._by_rule
        self._by_time_or_level = ~self._by_rule & ~self._by_pressure
        self._has_rules, self._has_pressures = bool(is_rule.any()), bool(self._by_pressure.any())
        self._levels = np.flatnonzero(gauges.is_level & ~self._of_rule)
        tanks, every_tank = model.tanks, np.arange(model.tanks.count)
        self._mark_tank = np.concatenate([every_tank, every_tank, gauges.place[self._levels]])
        self._mark_volume = np.concatenate([tanks.most, tanks.least, gauges.threshold[self._levels]])
        rising = np.isin(gauges.operator[self._levels], (">", ">="))
        self._mark_sign = np.concatenate([np.repeat([1.0, -1.0], tanks.count), np.where(rising, 1.0, -1.0)])
        """The marks are the volumes at which a step may end: tanks' limits, then controls' levels."""
        self._timers = np.flatnonzero(gauges.is_instant & ~self._of_rule)
        is_narrow = np.isin(gauges.operator, ("=", "!="))
        self._moments = np.flatnonzero(gauges.is_time & is_narrow)
        self._has_narrow_tests = bool((is_narrow & np.isin(gauges.key, _MOVED_BY_TANKS)).any())
        """Such a test can turn true and false again within a step."""
        gauges.bound(self._slack())
        self._report_step, self._precedents = report_step_of(simulation), Precedents(model)

    def step(self, point: Point, stop: float) -> Point:
        now, simulation, report = point.time, self.simulation, self._report_step
        end = min(
            stop, now + simulation.step, self.settings.next_change(now), (floor(now / report) + 1) * report
        )
        end = now + self._wait(point, end - now)
        arrival = self._coast(point, end)
        if not self._has_rules or self._rules_rest(point, arrival):
            return arrival
        rule_step, latest = simulation.rule_step or max(simulation.step // 10, 1), point
        while latest.time < end:
            before, latest = (
                latest.time,
                self._coast(latest, min(end, (latest.time // rule_step + 1) * rule_step)),
            )
            if orders := self._rules_due(latest, latest.time - before):
                latest.orders = orders
                break
        return latest

    def peek(self, point: Point, time: float) -> Point:
        volume, brim = self.model.tanks.at_limits(self._coast(point, time).volume)
        return Point(time, volume, brim, self.balance(time, volume, brim, point.solution))

    def settle(self, arrival: Point, *, first: bool = False, again: bool = False) -> tuple[Point, list[str]]:
        time, tanks, controller = arrival.time, self.model.tanks, self.controller
        volume, brim = tanks.at_limits(arrival.volume)
        volume = np.minimum(volume, arrival.volume)  # a tank stays overdrawn by up to a second's flow
        point = Point(time, volume, brim, arrival.solution, overdrawn=arrival.overdrawn)
        self.carry_out(arrival.orders or [], time)
        self.settings.follow(time)
        self.set_speeds(self._speeds.values(), time)
        if controller.orders and not again:
            depth = controller.gauges.depth(controller.gauges.read(point, hydraulic=False))
            if not first:  # a second's flow, as steps are rounded to a second
                depth[self._levels] += np.abs(tanks.inflow(point.solution.flow))[
                    controller.gauges.place[self._levels]
                ]
            self.carry_out(controller.due(self._called(depth) & self._by_time_or_level, point), time)
        self.settings.apply(time)
        situation = self.settings.multipliers.tobytes() + self.model.links.closed.tobytes() + brim.key
        start = None if first else self._precedents.nearest(situation, point.solution)
        point.solution = self.balance(time, volume, brim, start)
        return self.until_stable(point, self._pressures_due)

    def _coast(self, point: Point, time: float) -> Point:
        """The tanks at `time`, with the flows left as they are."""
        tanks = self.model.tanks
        rate = tanks.inflow(point.solution.flow)
        volume = point.volume + (time - point.time) * rate
        overdrawn = point.overdrawn if point.orders == () else None
        if np.count_nonzero(volume + rate >= tanks.most) or np.count_nonzero(volume - rate <= tanks.least):
            volume = np.where(volume + rate >= tanks.most, tanks.most, volume)
            lacking, reset = tanks.least - volume, (volume - rate <= tanks.least) & (np.abs(rate) > _NO_FLOW)
            if (short := reset & (lacking > np.abs(rate) + 1e-9 * tanks.scale)).any():
                overdrawn = np.where(short, lacking, 0.0)
            volume = np.where(reset, tanks.least, volume)
        return Point(time, volume, point.brim, point.solution, orders=(), overdrawn=overdrawn)

    def _called(self, depth: Floats) -> Bools:
        return self.controller.called(self.controller.gauges.hold(depth >= 0))

    def _pressures_due(self, point: Point) -> list[Order]:
        if not self._has_pressures:
            return []
        gauges = self.controller.gauges
        return self.controller.due(self._called(gauges.depth(gauges.read(point))) & self._by_pressure, point)

    def _wait(self, point: Point, longest: float) -> float:
        """The time until a tank reaches a limit, or a level or a time calls for a change."""
        gauges, limits = self.controller.gauges, 2 * self.model.tanks.count
        rate = self.model.tanks.inflow(point.solution.flow)[self._mark_tank]
        waits = np.floor((self._mark_volume - point.volume[self._mark_tank]) / rate + 0.5)
        marks = ((waits > 0) & (waits < longest) & (rate * self._mark_sign > _NO_FLOW)).nonzero()[0].tolist()
        soon = [(waits[mark], -1 if mark < limits else self._levels[mark - limits]) for mark in marks]
        if len(timers := self._timers) and gauges.next_moment(point.time) < point.time + longest:
            waits = gauges.threshold[timers] - point.time
            waits = np.where(
                gauges.key[timers] == "clock", (waits - self.simulation.start_clock) % DAY, waits
            )
            due = (waits > 0) & (waits < longest)
            soon += zip(waits[due], timers[due])
        return next(
            (float(wait) for wait, slot in sorted(soon) if slot < 0 or self._would_act(point, slot)), longest
        )

    def _would_act(self, point: Point, comparison: int) -> bool:
        """Whether a control finds its link in another state than it asks for, even if only by the flow."""
        controller = self.controller
        for slot in np.flatnonzero(controller.rule == controller.gauges.owner[comparison]):
            order = controller.orders[slot]
            if controller.armed[slot]:
                return True
            if order.values.get("status") == "open":
                status, row = (
                    controller.state(order.target, point).status,
                    type_of(self.settings.original(order.target)),
                )
                if status == CLOSED or (
                    order.command is not None and status != row.commanded(order.command).status
                ):
                    return True
        return False

    def _rules_rest(self, start: Point, end: Point) -> bool:
        """Whether no rule can act during a step. Its flows are frozen, so each reading moves only one way."""
        gauges = self.controller.gauges
        if self._has_narrow_tests or gauges.next_moment(start.time - 1) <= end.time + 1:
            return False
        first, last = (gauges.depth(gauges.read(point)) >= 0 for point in (start, end))
        return bool((first == last)[self._of_rule].all()) and not self._orders_by_rules(end, last)

    def _rules_due(self, point: Point, span: float) -> list[Order]:
        gauges = self.controller.gauges
        readings = gauges.read(point)
        depth = gauges.depth(readings)
        if len(moments := self._moments):
            late = readings[moments] - gauges.threshold[moments]
            late = np.where(gauges.key[moments] == "clock", late % DAY, late)
            passed = (late > -0.5) & (late < span - 0.5)  # a moment counts in the rule step that holds it
            depth[moments] = np.where(passed == (gauges.operator[moments] == "="), 1.0, -1.0)
        return self._orders_by_rules(point, depth >= 0)

    def _orders_by_rules(self, point: Point, true: Bools) -> list[Order]:
        controller = self.controller
        called = controller.called(controller.gauges.hold(true)) & self._by_rule
        if not (called & controller.armed).any():
            return []
        due = []
        for order in controller.winners(np.flatnonzero(called)):
            if order.of_rule:
                due.append(controller.as_ruled(order, point))
            elif controller.changes(order.target, order.values):
                due.append(order)
        return [order for order in due if order]

    def _slack(self) -> Floats:
        """How near to its threshold each comparison holds."""
        gauges, tanks, site = self.controller.gauges, self.model.tanks, self.model.site
        units = self.simulation.epanet_units or "lps"
        length = epanet.FOOT if units in epanet.US_FLOW_UNITS else 1.0
        pressure = site.specific_weight * (length / epanet.PSI_PER_FOOT if length < 1 else 1.0)
        sizes = {"length": length, "head": length, "pressure": pressure, "flow": epanet.FLOW_UNITS[units]}
        kinds = [comparison.kind for comparison in gauges.comparisons]
        near = TOLERANCE * np.array([sizes.get(kind, 1.0) for kind in kinds])
        near[gauges.key == "opening"] /= 100
        if (level := gauges.is_level).any():
            tank, volume = gauges.place[level], np.tile(gauges.threshold[level][:, None], tanks.count)
            near[level] *= (tanks.volume(tanks.level(volume) + 1e-3) - volume)[
                np.arange(len(tank)), tank
            ] / 1e-3
        # EPANET's rules lean the wrong way: < holds a little above its threshold, and <= only a little below.
        of_rules = np.where(np.isin(gauges.operator, ("<=", ">=")), -near, near)
        of_controls = [
            {"pressure": site.specific_weight, "head": 1.0}.get(kind, 0.0) * _HEAD_TOLERANCE for kind in kinds
        ]
        of_times = np.where(np.isin(gauges.operator, ("<", ">")), -0.5, 0.5)
        return np.where(
            gauges.is_time, of_times, np.where(self._of_rule, of_rules, of_controls + gauges.tolerance)
        )
