"""A run of a model, from its start to its end, in as many pieces as the user likes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np

from pipenet.errors import InputError, SolveError
from pipenet.model.addresses import Address
from pipenet.model.concerns import Concern
from pipenet.model.controls import Rule, at_moment
from pipenet.model.heat_checks import involves_heat, require_sound_heat
from pipenet.model.model import Model
from pipenet.model.overrides import Overruling, overridden
from pipenet.model.schedule import Simulation, report_step_of, with_their_own_steps
from pipenet.model.slips import slips
from pipenet.parameters.declared import are_alike, given_values
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.solver.balanced_tanks import with_tanks_balanced
from pipenet.solver.methods import follow_heat, method_of, stepper_for
from pipenet.solver.newton.failures import require_all_served
from pipenet.solver.preparation import Controlled, SteadyState, arrays_of
from pipenet.solver.recording.columns import chosen_names
from pipenet.solver.recording.moments import Moment
from pipenet.solver.recording.record import Event, Record, control_event
from pipenet.solver.recording.recorder import Recorder
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.snapshots.temperatures import temperatures_of
from pipenet.solver.stepping.watchdog import Watchdog, require_within_limits
from pipenet.solver.transport.choosing import kind_followed
from pipenet.solver.transport.over_time import Transport
from pipenet.solver.transport.steady import SteadyQuality
from pipenet.units import duration_text

STEADY = {"duration": 0, "report_start": 0}
"""The settings that make any model's run a steady state."""


class Runner:
    def __init__(
        self,
        model: Model,
        *,
        settings: Mapping[str, Any] | None = None,
        tolerance: float | None = None,
        recorded: Iterable[str] | None = None,
        quality: bool = True,
    ) -> None:
        """Solves the start. `settings` override the simulation's; `recorded` names all that is kept.

        Without `quality`, the model's water quality is not followed.
        """
        if not model.nodes:
            raise InputError("the network has no nodes")
        changes = {key: value for key, value in (settings or {}).items() if value is not None}
        self.model = _as_run(model, changes, tolerance)
        if model.quality and not quality:
            self.model.quality = model.quality.replace(kind="none")
        assert self.model.simulation
        if involves_heat(self.model):
            require_sound_heat(self.model)
        self._unbalanced = self.model
        self._simulation = simulation = self.model.simulation
        self._had_simulation = bool(model.simulation or simulation.duration)
        earlier, expected_solves = model.prepared, method_of(simulation).expected_solves(simulation)
        with np.errstate(all="ignore"):
            model.prepared = self.arrays = arrays = arrays_of(model, earlier, expected_solves)
            if has_balanced_tanks := bool(arrays.tanks.balancers):
                self.model, earlier = with_tanks_balanced(self.model, arrays), None
                self.arrays = arrays = arrays_of(self.model, arrays, expected_solves)
            self.stepper = stepper_for(self.model, arrays)
            self._heat = follow_heat(self.model, self.stepper)
            self._transport = self._prepare_for_quality()
            self._chosen = chosen_names(model.layout, recorded)
            self._recorder = Recorder(arrays, self._chosen, model.patterns) if simulation.duration else None
        if self._recorder:
            shortest = self.stepper.parameters.patterns.shortest_step
            shortest = min(shortest, self._transport.shortest_pattern_step) if self._transport else shortest
            require_within_limits(simulation, self._recorder.width, shortest)
        self._watchdog = Watchdog(simulation.duration)
        self._events: list[Event] = []
        self._reports, self._report_step = 0, report_step_of(simulation)
        self._ahead: Snapshot | None = None
        self._stopped = False
        volume, tank_states = arrays.tanks.at_limits(arrays.tanks.initial)
        self._last_settled = self.now = Snapshot(0.0, volume, tank_states, None)  # type: ignore[arg-type]
        with self._working():
            if isinstance(earlier, SteadyState) and not simulation.duration:
                self.stepper.first_guess = earlier.guess_for(model, arrays)
            self._settle(self.now, first=True)
            if self.stepper.begin(self.now):
                self._settle(replace(self.now), is_recorded=False)
            # EPANET's users expect the rest of a steady state, with a warning.
            if not simulation.duration and simulation.method != "epanet":
                require_all_served(arrays, self.now.solution)
        if not (simulation.duration or has_balanced_tanks):  # any edit would move those
            model.prepared = self._steady_state(model, has_settings=bool(changes and changes != STEADY))

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self.now.time

    @property
    def done(self) -> bool:
        return self._stopped or self.time >= self._simulation.duration

    @property
    def moment(self) -> Moment:
        """The results as they now stand."""
        return Moment(self.arrays, self.now, self._chosen)

    def step(self, span: float) -> Record:
        """Go on for so many seconds, or to the end if that is sooner. Returns the state there."""
        if span < 0:
            raise InputError("a run cannot step back in time")
        with self._working():
            self._advance(self.time + span)
        return self.moment.record(self.model, list(self._events), list)

    def set(self, path: str, value: Any) -> None:
        """Change a parameter from now on, as a control would."""
        model, controller = self.model, self.stepper.controller
        (action,) = model.scope(model.reader()).actions({path: value})
        orders = [
            order for order in controller.orders_of(action) if controller.changes(order.target, order.values)
        ]
        model.assigned.pop(Address(action.name, action.is_node, *action.values), None)
        if not orders:
            return
        model.rules.append(Rule(at_moment("time", self.time), (action,)))  # so that it can be replayed
        with self._working():
            self._report_until(self.time)
            self.stepper.carry_out(orders, self.time)
            metered = None if self.now is self._last_settled else self.now.metered  # not to be counted twice
            self._settle(replace(self.now, metered=metered), again=True)

    def finish(self, show_time: Callable[[float], None] | None = None) -> Record:
        """Run to the end, and return all of the run."""
        if not self._recorder:
            return self.moment.record(self.model, [], self._concerns_of_model)
        with self._working():
            self._advance(self._simulation.duration, show_time)
            envelopes, found = self.stepper.afterwards()
            found = found + (self._transport.concerns() if self._transport else [])
            record = self._recorder.record(
                self.model, list(self._events), lambda: self._concerns_of_model() + found
            )
        record.envelopes = envelopes
        record.energy_balance = temperatures_of(self.now.solution).balance if self._heat else None
        record.find_balance = self._transport.now.balance if self._transport else None
        return record

    def changed_links(self) -> dict[str, dict[str, Any]]:
        """The parameters of each link that controls have changed so far."""
        parameters, names, changes = self.stepper.parameters, self.arrays.layout.link_names, {}
        for target in dict.fromkeys(order.target for order in self.stepper.controller.orders):
            before, now = parameters.original(target), parameters.component(target)
            if not (target.is_node or are_alike(now, before)):
                changes[names[target.place]] = {
                    key: value for key, value in given_values(now).items() if value != getattr(before, key)
                }
        return changes

    def _prepare_for_quality(self) -> Transport | None:
        model, arrays = self.model, self.arrays
        arrays.quality_kind = kind_followed(model, self.stepper.controller.conditions)
        if not arrays.quality_kind:
            return None
        if not self._simulation.duration:
            arrays.read_quality = lambda snapshot: SteadyQuality(model, arrays, snapshot).values().nodes
            return None
        transport = Transport(model, self.stepper)
        if transport.watch:  # or else the arrays, which the model keeps, would keep the parcels too
            arrays.read_quality = lambda snapshot: transport.now.values().nodes
        return transport

    def _concerns_of_model(self) -> list[Concern]:
        return concerns_of_model(self._unbalanced, self.stepper.controller.overrulings, self._had_simulation)

    def _steady_state(self, as_given: Model, *, has_settings: bool) -> SteadyState:
        stepper, controller, controlled = self.stepper, self.stepper.controller, None
        if not (has_settings or controller.conditions.need_flows.any() or self.arrays.has_users_laws):
            targets = {*stepper.parameters.followers, *(order.target for order in controller.orders)}
            controlled = Controlled(targets, controller.overrulings.copy(), as_given.simulation)
        return SteadyState(self.model.copy(), self.arrays.copy(), self.now, stepper.first_guess, controlled)

    def _advance(self, until: float, show_time: Callable[[float], None] | None = None) -> None:
        stepper, duration = self.stepper, self._simulation.duration
        until = duration if until > duration * (1 - ROUND_OFF) else until
        while not self.done and self.time < until:
            stop = min(self._next_report, duration) if stepper.lands_on_reports else duration
            stop = stop if stepper.can_look_back else min(stop, until)
            self._ahead = arrival = self._ahead or self._step(stop)
            if arrival.time > until * (1 + ROUND_OFF):
                self.now = self._peek(until)
                return
            self._report_until(arrival.time)
            self._settle(arrival)
            self._watchdog.after_step(self.time)
            if show_time:
                show_time(self.time)

    def _step(self, stop: float) -> Snapshot:
        """The stepper's, but not beyond the turn of a condition on quality."""
        stepper, start = self._heat or self.stepper, self._last_settled
        arrival = stepper.step(start, stop)
        if self._transport and (turn := self._transport.first_turn(start, arrival)) < arrival.time:
            turn = float(ceil(turn)) if self.stepper.counts_whole_seconds else turn
            if turn < arrival.time:
                return replace(stepper.peek(start, turn), stride=arrival.stride)
        return arrival

    def _peek(self, time: float) -> Snapshot:
        snapshot = (self._heat or self.stepper).peek(self._last_settled, time)
        if self._transport:
            snapshot.quality = self._transport.look(self._last_settled, snapshot)
        return snapshot

    def _add_quality(self, settled: Snapshot, *, first: bool) -> None:
        if self._transport:
            if first:
                self._transport.begin(settled)
            self._transport.take_up_controls(settled.time)
            settled.quality = self._transport.now
        elif self.arrays.quality_kind:
            settled.quality = SteadyQuality(self.model, self.arrays, settled)

    @property
    def _next_report(self) -> float:
        simulation = self._simulation
        time = simulation.report_start + self._reports * self._report_step
        return simulation.duration if abs(time - simulation.duration) < ROUND_OFF * time else time

    def _report_until(self, time: float) -> None:
        """Keep the report times that fall inside the present step."""
        while self._recorder and (report := self._next_report) < time * (1 - ROUND_OFF):
            self._recorder.add(self._peek(report), keep=True)
            self._reports += 1

    def _settle(
        self, arrival: Snapshot, *, first: bool = False, again: bool = False, is_recorded: bool = True
    ) -> None:
        """Act on what happens at a snapshot, and make it the present."""
        before, self.now = self._last_settled.tank_states, arrival
        if self._transport:
            self._transport.advance(self._last_settled, arrival)
        if self._heat:
            self._heat.advance(self._last_settled, arrival)
        snapshot, changed = self.stepper.settle(arrival, first=first, again=again)
        if self._heat:
            self._heat.settle(snapshot, first=first)
        self._add_quality(snapshot, first=first)
        time, events = (
            snapshot.time,
            [control_event(snapshot.time, name, values) for name, values in changed.items()],
        )
        if snapshot.tank_states.key != before.key:
            names, node = self.arrays.layout.node_names, self.arrays.tanks.node
            for kind, new in (
                ("full", snapshot.tank_states.full & ~before.full),
                ("empty", snapshot.tank_states.empty & ~before.empty),
            ):
                events[:0] = [Event(time, kind, names[tank]) for tank in node[new]]
        if self.stepper.should_stop(snapshot):
            self._stopped = True
            events.append(Event(time, "stop", None))
        snapshot.switched = bool(changed)
        self._last_settled, self.now, self._ahead = snapshot, snapshot, None
        reported = self._next_report <= time * (1 + ROUND_OFF)
        self._reports += reported
        if self._recorder and is_recorded:
            is_notable = bool(events) and time >= self._simulation.report_start
            self._recorder.add(snapshot, keep=reported or is_notable or self.done)
        for event in events:
            self._events.append(event)
            self._watchdog.after_event(self._events)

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


def concerns_of_model(
    as_run: Model, overrulings: Mapping[Address, Overruling], had_simulation: bool
) -> list[Concern]:
    """Those that need no results."""
    as_given = as_run
    if not had_simulation:  # which may be a slip
        as_given = as_run.copy()
        as_given.simulation = None
    passed_over = [Concern.plain(None, text) for text in as_run.notices]
    return [*passed_over, *slips(as_given), *overridden(as_run, overrulings)]


def _as_run(model: Model, changes: Mapping[str, Any], tolerance: float | None) -> Model:
    """A copy, with the simulation and the tolerance of this run."""
    as_run = model.copy()
    as_run.layout, as_run.prepared = model.layout, None
    given = model.simulation or Simulation(duration=0)
    as_run.simulation = given.replace(**with_their_own_steps(given, changes))
    if tolerance is not None:
        as_run.options = model.options.replace(tolerance=tolerance)
    return as_run
