"""Carries the warmth through one hydraulic step, and keeps the energy balance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.heat.circuit import Circuit
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.inputs import LinkInputs, NodeInputs, tank_losses
from pipenet.solver.heat.ledger import Ledger
from pipenet.solver.heat.moving_warmth import MovingWarmth
from pipenet.solver.heat.setting import Setting
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.snapshots.temperatures import EnergyBalance
from pipenet.solver.transport.march import March
from pipenet.solver.transport.periods import mean_flows, periods

_PARTS_FOR_A_TANK = 100
"""Into which a period is cut, if a heated tank fills or empties wholly in it."""


class Carrier:
    def __init__(
        self, setting: Setting, circuit: Circuit, parameters: LiveParameters, duration: float
    ) -> None:
        self._setting, self.circuit, self._parameters = setting, circuit, parameters
        self.march = March(circuit.work, duration)
        self._kept = self._ledger = Ledger()
        """Its `losses` are what friction and heaters have put into vessels, until `balance` nets them."""
        self._first_held = 0.0

    def begin(self) -> None:
        """Once the contents are filled."""
        self._first_held = self.circuit.held(self.march.now)

    def keep(self) -> None:
        self.march.keep()
        self._kept = self._ledger

    def balance(self) -> EnergyBalance:
        now, ledger = self.march.now, self._ledger
        stored, losses = self.circuit.held(now) - self._first_held, ledger.losses + now.reacted
        whole = replace(ledger, supplied=now.supplied, drawn=now.drawn, losses=losses, stored=stored)
        return whole.in_si(self._setting.scale)

    def sweeps(self, start: Snapshot, arrival: Snapshot) -> Iterator[float]:
        """From what was last kept. It yields the time at which each sweep began."""
        arrays, circuit, time = self._setting.arrays, self.circuit, start.time
        self.march.go_back()
        self._ledger = replace(self._kept)
        if arrival.time <= time:
            return
        links, nodes = self._inputs_between(time, arrival.time)
        warmth: MovingWarmth = start.solution.warmth
        rise, mean = warmth.rise(start.solution), mean_flows(arrays, start, arrival)
        gained = (arrival.volume - self.march.now.volume[len(circuit.routes.flow) :]) / (arrival.time - time)
        through = Currents(arrays, mean)
        spill = (through.inflow - through.outflow)[arrays.tanks.node] - gained
        for period in periods(arrays, start, arrival, mean):
            currents = Currents(arrays, period.flows)
            passages = warmth.passages(links, currents.size, rise)
            circuit.follow(links, passages, period.flows, self.march.now.at_node[currents.upstream])
            circuit.work.spill[:] = spill
            for end in self._ends_for_tanks(nodes, time, period.end):
                tank_input = self._heat_tanks(links, nodes, end - time)
                for span in self.march.through(end - time):
                    self._count(links, tank_input, span)
                    yield time
                    time += span
                time = end

    def _inputs_between(self, start: float, end: float) -> tuple[LinkInputs, NodeInputs]:
        """A supply follows its ramp. Any other value that ramps counts as it is halfway."""
        inputs, supplies = self._setting.inputs, []
        for time in start, end:
            self._parameters.apply(time)
            supplies.append(inputs.nodes)
        self.circuit.supply(supplies[0], supplies[1], end - start)
        self._parameters.apply((start + end) / 2)
        return inputs.links, inputs.nodes

    def _tank_volumes(self) -> tuple[Floats, Floats]:
        """With their rates of change."""
        routes, tanks = self.circuit.routes, self._setting.arrays.tanks.node
        growth = routes.inflow[tanks] - routes.outflow[tanks] - self.circuit.work.spill
        return self.march.now.volume[len(routes.flow) :], growth

    def _ends_for_tanks(self, nodes: NodeInputs, start: float, end: float) -> list[float]:
        """A heated tank's watts count against its mean volume, so that must not change much in one go."""
        volume, growth = self._tank_volumes()
        is_heated, change = (nodes.tank_input != 0) | (nodes.tank_loss > 0), growth * (end - start)
        share = np.max(
            np.abs(change) / (volume + np.abs(change)), initial=0.0, where=is_heated & (change != 0)
        )
        return np.linspace(start, end, int(share * _PARTS_FOR_A_TANK) + 2)[1:].tolist()

    def _heat_tanks(self, links: LinkInputs, nodes: NodeInputs, span: float) -> Floats:
        scale, tanks = self._setting.scale, self._setting.arrays.tanks.node
        if not len(tanks):
            return np.zeros(0)
        loss, ambient = tank_losses(links, nodes, scale, self.march.now.at_node[tanks])
        volume, growth = self._tank_volumes()
        return self.circuit.heat_tanks(nodes, loss, ambient, np.maximum(volume + growth * span / 2, 0.0))

    def _count(self, links: LinkInputs, tank_input: Floats, span: float) -> None:
        ledger, circuit, added = self._ledger, self.circuit, self.circuit.work.devices.added
        ledger.add_thermostats(links, added[links.thermostats])
        added[links.thermostats] = 0.0
        ledger.add_powers(tank_input * span)
        ledger.friction += circuit.friction() * span
        ledger.losses += (circuit.friction_in_pipes() + tank_input.sum()) * span
