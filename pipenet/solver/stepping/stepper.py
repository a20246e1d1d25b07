"""What every way of stepping through time shares.

Time is an index-1 DAE: tank volumes are its states, and flows and heads follow from them. A stepper can
`step` from one snapshot to the next, `peek` at a time in between, and `settle` a snapshot by acting on its
events. Only `settle` changes the run.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.components.base import Component
from pipenet.errors import SolveError, listed
from pipenet.model.concerns import Concern
from pipenet.model.controls import waits_for_a_surge
from pipenet.model.epanet_links import PUMP
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.parameters.declared import differences
from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.arrays.tanks import TankStates
from pipenet.solver.controls.controller import Controller, Order
from pipenet.solver.controls.live_parameters import LiveParameters, Target
from pipenet.solver.newton.solution import Solution
from pipenet.solver.newton.solving import solve, solve_after_edit
from pipenet.solver.recording.envelopes import Envelopes
from pipenet.solver.snapshots.snapshot import Snapshot

Margins = Callable[[Snapshot], Floats]
"""Distances to events, which turn negative as each occurs. From −1 to 0 is close enough."""
Changes = dict[str, dict[str, Any]]
"""The new values of the parameters that controls have changed, by component."""
_MOST_ROUNDS = 50
_FAR_FROM_HOLDING = -1e9
"""In tolerances, for a reading that is not known, such as a head that is cut off."""
_SHORTEST_BRACKET = 1e-15
"""Seconds. It ends the search for an event at the very start, where times have no round-off to end it."""


class Stepper:
    lands_on_reports = False
    can_look_back = True
    """Whether it can `peek`."""
    tanks_pass_on = True
    patterns_set_speeds = False
    counts_whole_seconds = False
    keeps_mean_flows = False
    """Whether its snapshots are to tell what has flowed, for what the water carries."""
    solve_with_heat: Callable[[Solution | None], Solution] | None = None
    """Where heat is followed, it takes the place of a plain solve."""

    def __init__(
        self,
        arrays: NetworkArrays,
        parameters: LiveParameters,
        controller: Controller,
        simulation: Simulation,
    ) -> None:
        self.arrays, self.parameters = arrays, parameters
        self.controller, self.simulation = controller, simulation
        if controller.rules:
            controller.conditions.bound(self.slack())
        self.first_guess: Solution | None = None
        """Where the very first solve begins."""
        conditions = controller.conditions
        self.waiting = [
            number
            for number, comparison in enumerate(
                conditions.comparisons if simulation.method == "surge" else ()
            )
            if waits_for_a_surge(controller.rules[conditions.owner[number]], comparison)
        ]
        """The comparisons that count as false in the steady state from which a surge starts."""
        self._before: dict[Target, tuple[str, Component]] = {}
        commanded = {order.target for order in controller.orders if order.command is not None}
        self._speeds = parameters.release_links(None if self.patterns_set_speeds else commanded)
        """The pumps whose pattern sets their speed, as in EPANET, which a control may then override."""

    @staticmethod
    def newton_tolerance(simulation: Simulation, asked: float) -> float:
        return asked

    @staticmethod
    def expected_solves(simulation: Simulation) -> float:
        return 1 + simulation.duration / min(simulation.step or np.inf, report_step_of(simulation))

    def slack(self) -> Floats:
        """How near to its threshold each comparison holds."""
        return self.controller.conditions.strict_slack()

    def begin(self, steady: Snapshot) -> bool:
        """Called once the start is settled and recorded. True if it is then to be settled again."""
        return False

    def afterwards(self) -> tuple[Envelopes | None, list[Concern]]:
        """What it has seen between the snapshots."""
        return None, []

    def step(self, start: Snapshot, stop: float) -> Snapshot:
        """The next snapshot, at `stop` or before it, and not beyond the first event."""
        raise NotImplementedError

    def peek(self, start: Snapshot, time: float) -> Snapshot:
        """The state at a time inside the step from `start`."""
        raise NotImplementedError

    def settle(
        self, arrival: Snapshot, *, first: bool = False, again: bool = False
    ) -> tuple[Snapshot, Changes]:
        """The snapshot once its tanks, patterns and controls have acted; and what the controls changed.

        The `first` snapshot has no solution yet. Settled `again`, it does not repeat timed controls.
        """
        volume, tank_states = self.arrays.tanks.at_limits(arrival.volume)
        snapshot, edits = replace(arrival, volume=volume, tank_states=tank_states), self.arrays.edits
        self.parameters.follow(snapshot.time)
        self.set_speeds(snapshot.time)
        self.carry_out(self.due(snapshot, instant=not again, hydraulic=not first), snapshot.time)
        self.parameters.apply(snapshot.time)
        if first or tank_states != arrival.tank_states or edits != self.arrays.edits:
            start = None if first else snapshot.solution
            snapshot.solution = self.balance(snapshot.time, volume, tank_states, start)
        return self.until_stable(snapshot)

    @property
    def may_react(self) -> bool:
        """Whether a change in flows or heads alone could set off a control, with no time passing."""
        return bool(self.controller.is_hydraulic.any())

    def reactions(self, snapshot: Snapshot) -> list[Order]:
        """The orders that a new solution calls for at once."""
        return self.due(snapshot, instant=False)

    def reaction(self, settled: Snapshot) -> Snapshot:
        """What a settled snapshot comes to, now that the arrays have changed. Its orders are then undone."""
        solution = self.balance(settled.time, settled.volume, settled.tank_states, settled.solution)
        snapshot = Snapshot(settled.time, settled.volume, settled.tank_states, solution)
        if not self.may_react:
            return snapshot
        with self.controller.undone(settled.time):
            try:
                return self.until_stable(snapshot)[0]
            finally:
                self._before = {}

    def set_speeds(self, time: float) -> None:
        """Put the pumps that follow patterns at their present speeds, whatever a control had set."""
        for target, pattern in self._speeds.items():
            if self.patterns_set_speeds or self.parameters.begins_a_step(pattern):
                speed = self.parameters.original(target).speed * self.parameters.multiplier(pattern)
                values = PUMP.parameters(PUMP.commanded(speed))
                if self.controller.changes(target, values):
                    self.controller.carry_out([Order("", target, values)], time)

    def until_stable(self, snapshot: Snapshot) -> tuple[Snapshot, Changes]:
        """Carry out orders and solve again, until none is due."""
        for _ in range(_MOST_ROUNDS):
            if not (orders := self.reactions(snapshot)):
                return snapshot, self._changes() if self._before else {}
            self.carry_out(orders, snapshot.time)
            solution = self.balance(snapshot.time, snapshot.volume, snapshot.tank_states, snapshot.solution)
            snapshot = replace(snapshot, solution=solution)
        names = listed(order.name for order in orders)
        raise SolveError(
            f"no solution: the controls on {names} chatter, as each change calls for its own undoing"
        )

    def _changes(self) -> Changes:
        """Since this was last asked. What was done and undone is left out."""
        before, self._before = self._before, {}
        changes: Changes = {}
        for target, (name, old) in before.items():
            new = self.parameters.component(target)
            for key in sorted(differences(old, new)):
                changes.setdefault(name, {})[key] = getattr(new, key)
        return changes

    def carry_out(self, orders: Sequence[Order], time: float) -> None:
        for order in orders:
            self._before.setdefault(order.target, (order.name, self.parameters.component(order.target)))
        self.controller.carry_out(orders, time)

    def due(self, snapshot: Snapshot, *, instant: bool, hydraulic: bool = True) -> list[Order]:
        controller, conditions = self.controller, self.controller.conditions
        if not controller.orders:
            return []
        true = conditions.depth_at(snapshot, hydraulic=hydraulic) >= 0
        if self.waiting:
            true[self.waiting] = False
        called = controller.called(conditions.hold(true if instant else true & ~conditions.is_instant))
        if not hydraulic:
            called &= ~controller.is_hydraulic
        return controller.due(called, snapshot)

    def should_stop(self, snapshot: Snapshot) -> bool:
        conditions = self.controller.conditions
        return self.controller.stops and bool(conditions.hold(conditions.depth_at(snapshot) >= 0)[-1])

    def filling_rate(self, snapshot: Snapshot) -> Floats:
        """dV/dt of each tank."""
        return self.arrays.tanks.rate(snapshot.solution.flow, snapshot.tank_states)

    def next_change(self, time: float) -> float:
        return min(self.parameters.next_change(time), self.controller.conditions.next_moment(time))

    def balance(
        self,
        time: float,
        volume: Floats,
        tank_states: TankStates,
        start: Solution | None,
        weight: float = 0.0,
    ) -> Solution:
        """Flows and heads with the tanks at `volume`, plus `weight` seconds of their own inflow."""
        arrays = self.arrays
        self.parameters.apply(time)
        arrays.tanks.limit(arrays.links, tank_states, passes_on=self.tanks_pass_on)
        arrays.tanks.place(arrays.links, volume, tank_states, weight)
        if self.solve_with_heat:
            return self.solve_with_heat(start)
        return solve(arrays, start) if start else solve_after_edit(arrays, self.first_guess)

    def margins(self, start: Snapshot) -> Margins:
        """What to watch during a step from `start`."""
        tanks, controller, conditions = self.arrays.tanks, self.controller, self.controller.conditions

        def of_tanks(snapshot: Snapshot) -> Floats:
            return tanks.margins(snapshot.volume, start.tank_states)

        if not controller.rules:
            return of_tanks
        true = conditions.depth_at(start) >= 0
        watched = controller.watched(conditions.hold(true & ~conditions.is_instant))
        true, tolerance = true[watched], conditions.tolerance[watched] / 2

        def of_all(snapshot: Snapshot) -> Floats:
            depth = np.nan_to_num(conditions.depth_at(snapshot)[watched] / tolerance, nan=_FAR_FROM_HOLDING)
            return np.concatenate([of_tanks(snapshot), np.where(true, depth + 1, -depth)])

        return of_all

    def locate(self, start: Snapshot, end: Snapshot, margins: Margins) -> Snapshot:
        """`end`, or the first event on the way to it, found by the Illinois method."""
        far = margins(end)
        if not (far < -1).any():
            return end
        before, near, weights, side = start.time, margins(start), [1.0, 1.0], None
        for attempt in range(200):
            passed, nudge = far < -1, np.spacing(end.time)
            if not passed.any() or end.time - before <= 4 * nudge + _SHORTEST_BRACKET:
                break
            ahead, behind = weights[0] * (near[passed] + 0.5), weights[1] * (far[passed] + 0.5)
            share = float((ahead / (ahead - behind)).min())
            if not 0 < share < 1 or (attempt > 8 and attempt % 2):
                share = 0.5
            guess = before + share * (end.time - before)
            trial = self.peek(start, min(max(guess, before + nudge), end.time - nudge))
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
