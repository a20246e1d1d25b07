"""Water quality through a run over time. It follows each hydraulic step, once that is taken."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.kernels.entries import LIBRARY
from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats
from pipenet.solver.snapshots.carried import Carried, MassBalance, QualityState
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper
from pipenet.solver.transport.march import March
from pipenet.solver.transport.periods import mean_flows, periods
from pipenet.solver.transport.routes import follow_flows
from pipenet.solver.transport.setting import Setting
from pipenet.solver.transport.watch import Margin, Watch
from pipenet.units import duration_text

_SECONDS_FOR_A_LINK = 3e-4
"""About what a sweep takes the interpreter."""


class Transport:
    def __init__(self, model: Model, stepper: Stepper) -> None:
        arrays, simulation = stepper.arrays, stepper.simulation
        LIBRARY.expect(stepper.expected_solves(simulation) * arrays.link_count * _SECONDS_FOR_A_LINK)
        self._arrays, self._parameters = arrays, stepper.parameters
        self._setting = Setting(model, arrays)
        self._march = March(self._setting.work, simulation.duration)
        conditions = stepper.controller.conditions
        self.watch = Watch(conditions, "quality") if conditions.key.among("quality").any() else None
        self._margin = Margin(simulation.duration)
        self._tried: Snapshot | None = None
        """The arrival that the march now stands at."""
        self._is_lost = self._is_lost_ahead = False
        self._initial = 0.0
        self.now: QualityState = _Reached(
            Carried(self._setting.at_start, np.zeros(0)), MassBalance(0.0, 0.0, 0.0, 0.0, 0.0)
        )
        stepper.keeps_mean_flows = True

    @property
    def shortest_pattern_step(self) -> float:
        return self._setting.dosing.patterns.shortest_step

    def begin(self, first: Snapshot) -> None:
        """Fill the pipes and the tanks, once the first flows are known."""
        arrays, setting, contents = self._arrays, self._setting, self._march.now
        flow = first.solution.flow[: arrays.link_count]
        setting.follow(arrays.moving(first.solution.flow, first.solution.demand))
        in_links = setting.inputs.in_links((np.sign(flow) * setting.routes.flow)[arrays.place])
        at_node, (joints, parts) = setting.at_start.copy(), setting.inputs.joints()
        at_node[joints] = in_links[parts]
        volume = np.concatenate([setting.routes.volume, first.volume])
        contents.fill(volume, np.concatenate([in_links[arrays.order], at_node[arrays.tanks.node]]), at_node)
        self._initial = contents.held
        self.now = self._reached()

    def take_up_controls(self, time: float) -> None:
        self._setting.dosing.take_up_controls(self._parameters, time)

    def look(self, start: Snapshot, arrival: Snapshot) -> QualityState:
        """At a time inside the step from `start`. It changes nothing."""
        if arrival is not self._tried:
            for _ in self._sweeps(start, arrival):
                pass
        return self._reached()

    def advance(self, start: Snapshot, arrival: Snapshot) -> None:
        if arrival.time > start.time:
            before = self.now.values().nodes
            self.now, self._is_lost = self.look(start, arrival), self._is_lost_ahead
            if self._has_nothing_to_carry:
                self._march.now.clear(np.concatenate([self._setting.routes.volume, arrival.volume]))
            self._march.keep()
            if self.watch and self.watch.holding(before) != self.watch.holding(self.now.values().nodes):
                self._margin.reset()

    def first_turn(self, start: Snapshot, arrival: Snapshot) -> float:
        """The time just after a condition on quality turns; infinite if none does before the arrival."""
        if not self.watch:
            return np.inf
        for time in self._sweeps(start, arrival):
            if (wait := self.watch.first_turn(self._setting.work)) < np.inf:
                return self._margin.past(time + wait)
        return np.inf

    def concerns(self) -> list[Concern]:
        return list(self._setting.concerns.values())

    @property
    def _has_nothing_to_carry(self) -> bool:
        """So far. Many .inp files ask for a chemical, and give none."""
        setting = self._setting
        is_free_of_it = setting.inputs.is_chemical and not self._march.now.largest
        return is_free_of_it and not (setting.chemistry.may_grow or setting.dosing.brings_any)

    def _sweeps(self, start: Snapshot, arrival: Snapshot) -> Iterator[float]:
        """From what was last kept. It yields the time at which each sweep began."""
        setting, march, time = self._setting, self._march, start.time
        march.go_back()
        self._tried, self._is_lost_ahead = None, self._is_lost
        if self._is_lost or self._has_nothing_to_carry or arrival.time <= time:
            return
        mean = mean_flows(self._arrays, start, arrival)
        self._find_spills(mean, arrival.volume, arrival.time - time)
        for period in periods(self._arrays, start, arrival, mean):
            setting.follow(period.flows)
            while time < period.end:
                end = min(setting.dosing.follow(time), period.end)
                for span in march.through(end - time):
                    yield time
                    time += span
                time = end
                if setting.has_run_away(march.now, f"by {duration_text(time)}"):
                    self._is_lost_ahead = True
                    return
        self._tried = arrival

    def _find_spills(self, flows: Floats, volume: Floats, span: float) -> None:
        """Whatever the links bring a tank, it ends the step with the volume that the hydraulics give it."""
        setting, nodes = self._setting, self._arrays.tanks.node
        if len(nodes):
            follow_flows(setting.routes, flows)
            gained = volume - self._march.now.volume[self._arrays.link_count :]
            setting.work.spill[:] = (
                setting.routes.inflow[nodes] - setting.routes.outflow[nodes] - gained / span
            )

    def _reached(self) -> _Reached:
        now, links = self._march.now, self._arrays.link_count
        if self._is_lost_ahead:
            unknown = Carried(np.full(len(now.at_node), np.nan), np.full(links, np.nan))
            return _Reached(unknown, MassBalance(self._initial, np.nan, np.nan, np.nan, np.nan))
        carried = Carried(np.maximum(now.at_node, 0.0), np.maximum(now.mean[:links], 0.0))
        return _Reached(carried, MassBalance(self._initial, now.supplied, now.reacted, now.drawn, now.held))


class _Reached(QualityState):
    def __init__(self, carried: Carried, balance: MassBalance) -> None:
        self._carried, self._balance = carried, balance

    def values(self) -> Carried:
        return self._carried

    def balance(self) -> MassBalance:
        return self._balance
