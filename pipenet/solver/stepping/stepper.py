"""What every way of stepping through time shares.

Time is an index-1 DAE: tank volumes are its states, and flows and heads follow from them. A stepper can
`step` from a point to the next, `peek` at a time in between, and `settle` a point by acting on its events.
Only `settle` changes the run.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import replace

import numpy as np

from pipenet.components.base import Component
from pipenet.errors import SolveError, listed
from pipenet.model.epanet_links import PUMP
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.parameters.declared import are_alike
from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.network_arrays import Model
from pipenet.solver.arrays.tanks import Brim
from pipenet.solver.controls.controller import Controller, Order
from pipenet.solver.controls.live_parameters import Settings, Target
from pipenet.solver.newton.iteration import solve
from pipenet.solver.newton.solution import Solution
from pipenet.solver.snapshots.snapshot import Point

Margins = Callable[[Point], Floats]
"""Distances to events, which turn negative as each occurs. From −1 to 0 is close enough."""
_MOST_ROUNDS = 50


class Stepper:
    lands_on_reports = False
    tanks_pass_on = True
    patterns_set_speeds = False

    def __init__(
        self, model: Model, settings: Settings, controller: Controller, simulation: Simulation
    ) -> None:
        self.model, self.settings, self.controller, self.simulation = model, settings, controller, simulation
        self._before: dict[Target, tuple[str, Component]] = {}
        commanded = {order.target for order in controller.orders if order.command is not None}
        self._speeds = settings.release_links(None if self.patterns_set_speeds else commanded)
        """The pumps whose pattern sets their speed, as in EPANET, which a control may then override."""

    @staticmethod
    def demands(simulation: Simulation, tolerance: float) -> tuple[float, float]:
        """The tolerance that it needs of Newton's method, and about how many solves."""
        return tolerance, simulation.duration / min(simulation.step or np.inf, report_step_of(simulation))

    def step(self, point: Point, stop: float) -> Point:
        """The next point, at `stop` or before it, and not beyond the first event."""
        raise NotImplementedError

    def peek(self, point: Point, time: float) -> Point:
        """The state at a time inside the step from `point`."""
        raise NotImplementedError

    def settle(self, arrival: Point, *, first: bool = False, again: bool = False) -> tuple[Point, list[str]]:
        """The point once its tanks, patterns and controls have acted; and what the controls changed.

        The `first` point has no solution yet. Settled `again`, it does not repeat timed controls.
        """
        volume, brim = self.model.tanks.at_limits(arrival.volume)
        point, edits = replace(arrival, volume=volume, brim=brim), self.model.edits
        self.set_speeds(self.settings.follow(point.time), point.time)
        self.carry_out(self.due(point, instant=not again, hydraulic=not first), point.time)
        self.settings.apply(point.time)
        if first or brim != arrival.brim or edits != self.model.edits:
            point.solution = self.balance(point.time, volume, brim, None if first else point.solution)
        return self.until_stable(point, lambda point: self.due(point, instant=False))

    def set_speeds(self, patterns: Container[str], time: float) -> None:
        """Put the pumps that follow these patterns at their present speeds, whatever a control had set."""
        for target, pattern in self._speeds.items():
            if pattern in patterns:
                speed = self.settings.original(target).speed * self.settings.multiplier(pattern)
                values = PUMP.parameters(PUMP.commanded(speed))
                if self.controller.changes(target, values):
                    self.controller.carry_out([Order("", target, values)], time)

    def until_stable(self, point: Point, due: Callable[[Point], list[Order]]) -> tuple[Point, list[str]]:
        """Carry out orders and solve again, until none is due."""
        for _ in range(_MOST_ROUNDS):
            if not (orders := due(point)):
                before, self._before = self._before, {}
                changed = [
                    name
                    for target, (name, old) in before.items()
                    if not are_alike(self.settings.component(target), old)
                ]
                return point, list(dict.fromkeys(changed))
            self.carry_out(orders, point.time)
            point = replace(
                point, solution=self.balance(point.time, point.volume, point.brim, point.solution)
            )
        names = listed(order.name for order in orders)
        raise SolveError(
            f"no solution: the controls on {names} chatter, as each change calls for its own undoing"
        )

    def carry_out(self, orders: list[Order], time: float) -> None:
        for order in orders:
            self._before.setdefault(order.target, (order.name, self.settings.component(order.target)))
        self.controller.carry_out(orders, time)

    def due(self, point: Point, *, instant: bool, hydraulic: bool = True) -> list[Order]:
        controller, gauges = self.controller, self.controller.gauges
        if not controller.orders:
            return []
        true = gauges.depth(gauges.read(point, hydraulic=hydraulic)) >= 0
        called = controller.called(gauges.hold(true if instant else true & ~gauges.is_instant))
        if not hydraulic:
            called &= ~np.isin(controller.rule, gauges.owner[gauges.is_hydraulic])
        return controller.due(called, point)

    def should_stop(self, point: Point) -> bool:
        gauges = self.controller.gauges
        return self.controller.stops and bool(gauges.hold(gauges.depth(gauges.read(point)) >= 0)[-1])

    def next_change(self, time: float) -> float:
        return min(self.settings.next_change(time), self.controller.gauges.next_moment(time))

    def balance(
        self, time: float, volume: Floats, brim: Brim, start: Solution | None, weight: float = 0.0
    ) -> Solution:
        """Flows and heads with the tanks at `volume`, plus `weight` seconds of their own inflow."""
        model = self.model
        self.settings.apply(time)
        model.tanks.limit(model.links, brim, passes_on=self.tanks_pass_on)
        model.tanks.place(model.links, volume, brim, weight)
        return solve(model, start)

    def margins(self, start: Point) -> Margins:
        """What to watch during a step from `start`."""
        tanks, controller, gauges = self.model.tanks, self.controller, self.controller.gauges
        if not controller.rules:
            return lambda point: tanks.margins(point.volume, start.brim)
        true = gauges.depth(gauges.read(start)) >= 0
        watched = controller.watched(gauges.hold(true & ~gauges.is_instant))
        true, tolerance = true[watched], gauges.tolerance[watched] / 2

        def margins(point: Point) -> Floats:
            depth = np.nan_to_num(gauges.depth(gauges.read(point))[watched] / tolerance, nan=-1e9)
            return np.concatenate(
                [tanks.margins(point.volume, start.brim), np.where(true, depth + 1, -depth)]
            )

        return margins

    def locate(self, start: Point, end: Point, margins: Margins) -> Point:
        """`end`, or the first event on the way to it, found by the Illinois method."""
        far = margins(end)
        if not (far < -1).any():
            return end
        before, near, weights, side = start.time, margins(start), [1.0, 1.0], None
        for attempt in range(200):
            if not (passed := far < -1).any() or end.time - before <= 4 * np.spacing(end.time) + 1e-15:
                break
            ahead, behind = weights[0] * (near[passed] + 0.5), weights[1] * (far[passed] + 0.5)
            share = float((ahead / (ahead - behind)).min())
            if not 0 < share < 1 or (attempt > 8 and attempt % 2):
                share = 0.5
            nudge = np.spacing(end.time)
            trial = self.peek(
                start, min(max(before + share * (end.time - before), before + nudge), end.time - nudge)
            )
            values = margins(trial)
            if crossed := bool((values < 0).any()):
                end, far = replace(trial, stride=end.stride), values
            else:
                before, near = trial.time, values
            weights[crossed] = 1.0
            if side == crossed:
                weights[not crossed] /= 2
            side = crossed
        return end
