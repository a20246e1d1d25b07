"""Heat through a run over time.

Each hydraulic step is taken with the temperatures of its start. The warmth is then carried through it, and
the flows are solved again. Steps are as long as keeps that last change small.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pipenet.kernels.entries import LIBRARY
from pipenet.physics.arrays import Floats
from pipenet.solver.heat.carrier import Carrier
from pipenet.solver.heat.circuit import Circuit
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.inputs import LinkInputs
from pipenet.solver.heat.ledger import Ledger
from pipenet.solver.heat.local_laws import Filling, Unevenness
from pipenet.solver.heat.moving_flows import MovingFlows
from pipenet.solver.heat.moving_warmth import Liquid, MovingWarmth, warmth_of_links
from pipenet.solver.heat.profiles import unevenness_of
from pipenet.solver.heat.setting import Setting
from pipenet.solver.heat.steady import SteadyHeat
from pipenet.solver.heat.steady_warmth import SteadyWarmth
from pipenet.solver.heat.strides import Strides
from pipenet.solver.newton.solution import Solution
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.snapshots.temperatures import temperatures_of
from pipenet.solver.stepping.stepper import Stepper
from pipenet.solver.transport.watch import Margin, Watch

_SECONDS_FOR_A_LINK = 2e-3
"""About what a step takes the interpreter."""
_NO_JUMP = 1e-6
"""Kelvin, or a share of the largest flow. A ramp or a second solve leaves no more."""


class HeatOverTime:
    def __init__(self, setting: Setting, stepper: Stepper, *, starts_steady: bool) -> None:
        self._setting, self._stepper, self._flows = setting, stepper, MovingFlows(setting)
        arrays, simulation, conditions = setting.arrays, stepper.simulation, stepper.controller.conditions
        LIBRARY.expect(stepper.expected_solves(simulation) * arrays.link_count * _SECONDS_FOR_A_LINK)
        self._strides = Strides(setting, stepper, start_short=self._flows.follow_temperatures)
        self._margin = Margin(simulation.duration)
        is_watched = conditions.key.among("temperature").any()
        self._watch = Watch(conditions, "temperature", setting.scale.warmth) if is_watched else None
        self._tried: float | None = None
        """The time that the carrier now stands at."""
        self._arrived: tuple[LinkInputs | None, Floats, Floats] = None, np.zeros(0), np.zeros(0)
        """What the links, the supplies and the flows were at the last arrival."""
        stepper.keeps_mean_flows = True
        if starts_steady:
            steady = SteadyHeat(setting)
            steady.mixing.is_held |= arrays.is_tank & setting.inputs.nodes.is_given
            stepper.solve_with_heat = steady.solve
        else:
            stepper.solve_with_heat = self._solve_at_start

    def step(self, start: Snapshot, stop: float) -> Snapshot:
        """The stepper's, cut short where the temperatures change the flows or turn a condition."""
        while True:
            reached = self._stepper.step(start, self._strides.end_of_step(start.time, stop))
            if (turn := self._strides.on_the_clock(self._first_turn(start, reached))) < reached.time:
                reached = replace(self._stepper.peek(start, turn), stride=reached.stride)
            arrival = self._arrive(start, reached)
            if self._strides.accepts(
                arrival.time - start.time, start.solution, reached.solution, arrival.solution
            ):
                return arrival

    def peek(self, start: Snapshot, time: float) -> Snapshot:
        arrival = self._arrive(start, self._stepper.peek(start, time))
        temperatures_of(arrival.solution)  # before any later control changes the components
        return arrival

    def advance(self, start: Snapshot, arrival: Snapshot) -> None:
        if arrival.time > start.time:
            if self._tried != arrival.time:
                self._carry(start, arrival)
                self._stepper.parameters.apply(arrival.time)
            self._carrier.keep()
            self._tried = None
            before, after = (at.solution.warmth.liquid.filling.nodes for at in (start, arrival))
            if self._watch and self._watch.holding(before) != self._watch.holding(after):
                self._margin.reset()

    def settle(self, snapshot: Snapshot, *, first: bool) -> None:
        """Once the controls have acted. It works out the results, before any later control changes them."""
        is_steady = isinstance(snapshot.solution.warmth, SteadyWarmth)
        if first:
            self._begin(snapshot)
        if not is_steady and (first or self._has_jumped(snapshot.solution)):
            self._catch_up(snapshot)
        temperatures_of(snapshot.solution)

    def _begin(self, first: Snapshot) -> None:
        """Fill the pipes and the tanks, once the first flows are known."""
        setting, solution, stepper = self._setting, first.solution, self._stepper
        trial = solution.warmth.trial if isinstance(solution.warmth, SteadyWarmth) else None
        liquid = self._steady_liquid(solution.warmth) if trial else solution.warmth.liquid
        density_ratio = setting.laws.contents(liquid.filling).density / setting.scale.density
        circuit = Circuit(setting, setting.arrays.link_volume * density_ratio)
        self._carrier = Carrier(setting, circuit, stepper.parameters, stepper.simulation.duration)
        units = np.zeros(len(density_ratio))
        if trial:
            flows = setting.arrays.moving(solution.flow, solution.demand)
            circuit.follow(setting.inputs.links, trial.passages, flows, trial.entering)
            units = np.copysign(trial.passages.units, trial.currents.flow)
            first.solution = replace(solution, warmth=MovingWarmth(setting, liquid, trial.guess.travel))
            first.solution.warmth.draining_tanks = solution.warmth.draining_tanks
        circuit.fill(self._carrier.march.now, liquid.filling.nodes, liquid.ends, units, first.volume)
        self._carrier.begin()
        stepper.solve_with_heat = self._solve

    def _has_jumped(self, solution: Solution) -> bool:
        """Whether a control or a pattern has changed anything at once, since the last arrival."""
        (links, supply, flow), inputs = self._arrived, self._setting.inputs
        if links is not inputs.links or np.abs(supply - inputs.nodes.supply).max() > _NO_JUMP:
            return True
        return bool(np.abs(flow - solution.flow).max(initial=0.0) > _NO_JUMP * np.abs(flow).max(initial=0.0))

    def _catch_up(self, now: Snapshot) -> None:
        """What no pipe holds back changes at once, which a trial step of next to no length shows."""
        self._carry(now, replace(now, time=now.time + self._margin.least, mean_flows=None))
        self._stepper.parameters.apply(now.time)
        self._tried, liquid = None, now.solution.warmth.liquid
        nodes = self._carrier.march.now.at_node[: len(liquid.filling.nodes)]
        nodes = np.where(self._setting.arrays.is_tank, liquid.filling.nodes, nodes)
        liquid = self._completed(liquid._replace(filling=liquid.filling._replace(nodes=nodes)), now.solution)
        now.solution = self._with_flows(now, liquid).solution

    def _steady_liquid(self, steady: SteadyWarmth) -> Liquid:
        trial, ends = steady.trial, np.array([steady.entering, steady.leaving])
        return self._first_liquid()._replace(
            filling=trial.guess.filling._replace(nodes=trial.mixed.nodes),
            ends=np.where(trial.currents.flow < 0, ends[::-1], ends),
            rise=trial.passages.rise,
        )

    def _first_liquid(self) -> Liquid:
        arrays, supply = self._setting.arrays, self._setting.inputs.nodes.supply
        count, is_pipe = arrays.link_count, (arrays.link_volume > 0) & ~self._setting.inputs.links.is_heater
        nodes = np.where(arrays.is_junction | arrays.is_jet, 0.0, supply)
        filling = Filling(nodes, np.zeros(count), Unevenness.none(count))
        return Liquid(
            filling, is_pipe, np.zeros((2, count)), np.zeros(count), Ledger().in_si(self._setting.scale)
        )

    def _solve_at_start(self, start: Solution | None) -> Solution:
        half_open = np.zeros(len(self._setting.inputs.nodes.setting))
        return self._flows.solve(self._first_liquid(), half_open, start)

    def _solve(self, start: Solution | None) -> Solution:
        assert start
        return self._flows.solve(start.warmth.liquid, start.warmth.travel, start)

    def _carry(self, start: Snapshot, arrival: Snapshot) -> None:
        for _ in self._carrier.sweeps(start, arrival):
            pass
        self._tried = arrival.time

    def _first_turn(self, start: Snapshot, arrival: Snapshot) -> float:
        """The time just after a condition on temperature turns; infinite if none does before the arrival."""
        self._tried = None
        if self._watch:
            for time in self._carrier.sweeps(start, arrival):
                if (wait := self._watch.first_turn(self._carrier.circuit.work)) < np.inf:
                    return self._margin.past(time + wait)
            self._tried = arrival.time
        return np.inf

    def _arrive(self, start: Snapshot, reached: Snapshot) -> Snapshot:
        """What the stepper has reached, with the temperatures and the flows that go with that."""
        if self._tried != reached.time:
            self._carry(start, reached)
        self._stepper.parameters.apply(reached.time)
        before, solution = start.solution.warmth.liquid, reached.solution
        after = self._completed(self._liquid_carried(before, solution), solution)
        flow, volume = solution.flow[: len(after.rise)], self._carrier.circuit.volume
        recoil = self._flows.recoil(before, after, volume, flow, reached.time - start.time)
        return self._with_flows(reached, after._replace(recoil=recoil))

    def _liquid_carried(self, before: Liquid, solution: Solution) -> Liquid:
        """As the carrier now has it."""
        circuit, contents = self._carrier.circuit, self._carrier.march.now
        nodes = contents.at_node[: len(before.filling.nodes)].copy()
        mean = np.where(before.is_pipe, circuit.means(contents), before.filling.mean)
        filling = Filling(nodes, mean, before.filling.unevenness)
        if self._setting.laws.vary:
            unevenness = unevenness_of(self._setting.laws, circuit.spread(contents), solution.flow)
            filling = filling._replace(unevenness=unevenness)
        rise = solution.warmth.rise(solution)
        return Liquid(filling, before.is_pipe, circuit.ends(contents), rise, self._carrier.balance())

    def _completed(self, liquid: Liquid, solution: Solution) -> Liquid:
        """With the warmth in the links that hold no liquid, and with their nudges."""
        currents = Currents.of(self._setting.arrays, solution)
        _, _, mean = warmth_of_links(self._setting, liquid, currents, liquid.rise)
        liquid = liquid._replace(filling=liquid.filling._replace(mean=mean))
        return liquid._replace(nudges=self._flows.nudges(liquid, currents.size))

    def _with_flows(self, reached: Snapshot, liquid: Liquid) -> Snapshot:
        warmth = MovingWarmth(self._setting, liquid, reached.solution.warmth.travel)
        solution = replace(reached.solution, warmth=warmth)
        if self._flows.follow_temperatures:
            solution = self._stepper.balance(reached.time, reached.volume, reached.tank_states, solution)
        self._arrived = self._setting.inputs.links, self._setting.inputs.nodes.supply, solution.flow
        return replace(reached, solution=solution)
