"""A run of a network, from its start to its end, in as many pieces as the user likes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.display.progress import progress_bar
from pipenet.errors import InputError, SolveError, about, listed
from pipenet.model.addresses import Address
from pipenet.model.concerns import Concern
from pipenet.model.controls import Rule, at_moment
from pipenet.model.overrides import overridden
from pipenet.model.schedule import MOST_STEPS, Simulation, report_step_of
from pipenet.model.slips import slips
from pipenet.network import Network
from pipenet.parameters.declared import are_alike, given_values
from pipenet.result import Event, Result
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.controller import Controller
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.newton.failures import require_all_served
from pipenet.solver.recording.recorder import Recorder
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.adaptive import Adaptive
from pipenet.solver.stepping.epanet_steps import EpanetSteps
from pipenet.solver.stepping.euler import Euler
from pipenet.solver.stepping.stepper import Stepper
from pipenet.units import duration_text

MOST_EVENTS = 500_000
MOST_VALUES = 200_000_000
"""Report times multiplied by recorded components."""
_STEPPERS: dict[str, type[Stepper]] = {"adaptive": Adaptive, "euler": Euler, "epanet": EpanetSteps}
_CHATTER_WINDOW = 100
_PACE_WINDOW = 2000


class Run:
    """Made by `Network.start`. Stopping to look does not change the result."""

    def __init__(self, network: Network, simulation: Simulation, record: Iterable[str] | None) -> None:
        if not network._nodes:
            raise InputError("the network has no nodes")
        self._network, self._simulation, self._record = network, simulation, record
        self._as_given = network if network.simulation or simulation.duration else network.copy()
        """With no `simulation` if it had none, as that may be a slip."""
        network.simulation = simulation
        steady, stepper = not simulation.duration, _STEPPERS[simulation.method]
        with about("simulation", "stop_when"):
            stop = network._scope().condition(simulation.stop_when) if simulation.stop_when else None
        with np.errstate(all="ignore"):
            demands = stepper.demands(simulation, network.options.tolerance)
            self._arrays = arrays = NetworkArrays(
                network._layout, network._site(), *demands, network._analyses
            )
            parameters = LiveParameters(arrays, network._patterns, every_clock=stepper is EpanetSteps)
            controller = Controller(network._rules, stop, arrays, parameters, simulation.start_clock)
            self._stepper = stepper(arrays, parameters, controller, simulation)
            self._recorder = Recorder(arrays, record, steady)
        self._require_within_limits(parameters)
        self._events: list[Event] = []
        self._reports, self._report_step = 0, report_step_of(simulation)
        self._ahead: Snapshot | None = None
        self._stopped, self._steps, self._last_paced = False, 0, 0.0
        start = Snapshot(0.0, *arrays.tanks.at_limits(arrays.tanks.initial), None)  # type: ignore[arg-type]
        self._last_settled = self._now = start
        with self._working():
            self._settle(start, first=True)
            if steady and simulation.method != "epanet":  # EPANET's users expect the rest, with a warning
                require_all_served(arrays, self._last_settled.solution)

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._now.time

    @property
    def done(self) -> bool:
        return self._stopped or self.time >= self._simulation.duration

    def step(self, time: Any) -> Result:
        """Go on for a length of time, or to the end if that is sooner, and return the state there."""
        if (span := self._network._reader().read(time, "time")) < 0:
            raise InputError("a run cannot step back in time")
        with self._working():
            self._advance(self.time + span)
            recorder = Recorder(self._arrays, self._record, steady=True)
            recorder.add(self._now, keep=True)
            return Result(
                self._network,
                recorder.tables(),
                None,
                list(self._events),
                recorder.reviewer.concerns,
                self._arrays.iterations,
            )

    def set(self, path: str, value: Any) -> None:
        """Change a parameter from now on, as a control would."""
        (action,) = self._network._scope().actions({path: value})
        controller = self._stepper.controller
        orders = [
            order for order in controller.orders_of(action) if controller.changes(order.target, order.values)
        ]
        self._network._assigned.pop(Address(action.name, action.is_node, *action.values), None)
        if orders:
            self._network._rules.append(
                Rule(at_moment("time", self.time), (action,))
            )  # so that it can be replayed
            with self._working():
                self._report_until(self._now.time)
                self._stepper.carry_out(orders, self.time)
                self._settle(
                    replace(
                        self._now, energy=self._now.energy if self._now is not self._last_settled else None
                    ),
                    again=True,
                )

    def result(self, *, progress: bool = False) -> Result:
        """Finish the run, and return all of it. `progress` shows a bar on a terminal if that takes long."""
        duration, recorder = self._simulation.duration, self._recorder
        with self._working(), progress_bar(duration, "s", enabled=progress) as show:
            self._advance(duration, show)
            tables = recorder.tables()
        times = np.array(recorder.times) if duration else None
        events = list(self._events) if duration else []
        return Result(self._network, tables, times, events, self._concerns, self._arrays.iterations)

    def _concerns(self) -> list[Concern]:
        passed_over = [Concern.plain(None, text) for text in self._network._notices]
        found = overridden(self._network, self._stepper.controller.overrulings)
        return [*passed_over, *slips(self._as_given), *found, *self._concerns_of_results()]

    def _concerns_of_results(self) -> list[Concern]:
        return self._recorder.reviewer.concerns()

    def _changes(self) -> dict[str, dict[str, Any]]:
        """The parameters of each link that controls have changed so far."""
        parameters, names, changes = self._stepper.parameters, self._arrays.layout.link_names, {}
        for target in dict.fromkeys(order.target for order in self._stepper.controller.orders):
            before, now = parameters.original(target), parameters.component(target)
            if not (target.is_node or are_alike(now, before)):
                changes[names[target.place]] = {
                    key: value for key, value in given_values(now).items() if value != getattr(before, key)
                }
        return changes

    def _advance(self, until: float, show: Any = None) -> None:
        stepper, duration = self._stepper, self._simulation.duration
        until = duration if until > duration * (1 - 1e-12) else until
        while not self.done and self.time < until:
            stop = min(self._next_report, duration) if stepper.lands_on_reports else duration
            self._ahead = arrival = self._ahead or stepper.step(self._last_settled, stop)
            if arrival.time > until * (1 + 1e-12):
                self._now = stepper.peek(self._last_settled, until)
                return
            self._report_until(arrival.time)
            self._settle(arrival)
            self._steps += 1
            if self._steps % _PACE_WINDOW == 0:
                self._require_headway()
            if show:
                show(self.time)

    @property
    def _next_report(self) -> float:
        simulation = self._simulation
        time = simulation.report_start + self._reports * self._report_step
        return simulation.duration if abs(time - simulation.duration) < 1e-12 * time else time

    def _report_until(self, time: float) -> None:
        """Keep the report times that fall inside the present step."""
        while (report := self._next_report) < time * (1 - 1e-12):
            self._recorder.add(self._stepper.peek(self._last_settled, report), keep=True)
            self._reports += 1

    def _settle(self, arrival: Snapshot, *, first: bool = False, again: bool = False) -> None:
        """Act on what happens at a snapshot, and make it the present."""
        before, self._now = self._last_settled.tank_states, arrival
        snapshot, changed = self._stepper.settle(arrival, first=first, again=again)
        time, events = snapshot.time, [Event(snapshot.time, "control", name) for name in changed]
        if snapshot.tank_states != before:
            names, node = self._arrays.layout.node_names, self._arrays.tanks.node
            for kind, new in (
                ("full", snapshot.tank_states.full & ~before.full),
                ("empty", snapshot.tank_states.empty & ~before.empty),
            ):
                events[:0] = [Event(time, kind, names[tank]) for tank in node[new]]
        if self._stepper.should_stop(snapshot):
            self._stopped = True
            events.append(Event(time, "stop", None))
        snapshot.switched = bool(changed)
        self._last_settled, self._now, self._ahead = snapshot, snapshot, None
        reported = self._next_report <= time * (1 + 1e-12)
        self._reports += reported
        self._recorder.add(
            snapshot, keep=reported or self.done or (bool(events) and time >= self._simulation.report_start)
        )
        for event in events:
            self._events.append(event)
            if len(self._events) % _CHATTER_WINDOW == 0:
                self._require_no_chatter()

    def _require_no_chatter(self) -> None:
        recent = self._events[-_CHATTER_WINDOW:]
        name, count = Counter(event.component for event in recent).most_common(1)[0]
        span, left = recent[-1].time - recent[0].time, self._simulation.duration - self.time
        if len(self._events) >= MOST_EVENTS or (count >= 10 and count * left > MOST_EVENTS * span):
            raise SolveError(
                f"{listed([str(name)])} chatters: it switched {count} times in {span:.3g} s, "
                "and would pass the limit of "
                f"{MOST_EVENTS:,} events; leave a gap between the values that switch it on and off"
            )

    def _require_headway(self) -> None:
        span, self._last_paced = self.time - self._last_paced, self.time
        if (
            self._steps > 2 * MOST_STEPS
            or (self._simulation.duration - self.time) * _PACE_WINDOW > 100 * MOST_STEPS * span
        ):
            raise SolveError(
                f"the last {_PACE_WINDOW:,} steps gained only {span:.3g} s, so the run would pass "
                f"the limit of {MOST_STEPS:,} steps; check the sizes of the tanks"
            )

    def _require_within_limits(self, parameters: LiveParameters) -> None:
        simulation = self._simulation
        if simulation.duration / report_step_of(simulation) * self._recorder.width > MOST_VALUES:
            raise InputError(
                f"report times multiplied by components pass the limit of {MOST_VALUES:,}; "
                "lengthen report_step, or record only some components"
            )
        if simulation.duration > MOST_STEPS * parameters.shortest_step:
            raise InputError(
                f"a pattern's step is so short that the run passes the limit of {MOST_STEPS:,} steps"
            )

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Trial steps may overflow, which the solver sees for itself. A failure gets its time."""
        try:
            with np.errstate(all="ignore"):
                yield
        except SolveError as error:
            if not self._simulation.duration:
                raise
            raise SolveError(f"at {duration_text(self.time)}: {error}") from None
