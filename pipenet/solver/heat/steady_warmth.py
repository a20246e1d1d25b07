"""What is reported of a steady state with heat."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.heat.currents import STILL
from pipenet.solver.heat.folds import links_with_folds
from pipenet.solver.heat.ledger import Ledger
from pipenet.solver.heat.mixing import Mixing, tank_drain
from pipenet.solver.heat.setting import opening_shown
from pipenet.solver.heat.trial import Trial
from pipenet.solver.newton.solution import Solution
from pipenet.solver.snapshots.temperatures import EnergyBalance, Temperatures, Warmth

_DRAINING = 0.01
"""A tank that gives more than it takes, by this share, is far enough from steady to be told."""
_LAYERED = 0.002
"""Kelvin, by which a pipe at rest must differ from its trickle to count as stratified."""


class SteadyWarmth(Warmth):
    def __init__(self, trial: Trial, mixing: Mixing) -> None:
        self.trial, scale, size = trial, trial.setting.scale, trial.currents.size
        self.at_nodes = scale.temperature(trial.mixed.nodes)
        self.may_have_other_flows = links_with_folds(trial, mixing)
        self.draining_tanks, is_stratified = _draining_tanks(trial), _are_stratified(trial)
        self.mean = np.where(is_stratified, trial.guess.filling.mean, trial.mean)
        self.entering = np.where(size > 0, trial.entering, self.mean)
        self.leaving = np.where(size > 0, trial.mixed.passed.leaving, self.mean)
        gained, friction = size * (self.leaving - self.entering), size * trial.passages.rise
        # A stratified pipe shows what it holds, and not the trickle that round-off lets through.
        outlet = np.where(is_stratified, self.mean, self.leaving)
        self._temperatures = Temperatures(
            self.at_nodes,
            scale.temperature(self.entering),
            scale.temperature(outlet),
            scale.temperature(self.mean),
            scale.watts * gained,
            scale.watts * friction,
            *trial.contents,
            opening_shown(trial.guess.travel),
            scale.temperature(trial.setting.inputs.nodes.setting),
            self._balance(gained, friction),
        )

    def temperatures(self, solution: Solution) -> Temperatures:
        return self._temperatures

    def _balance(self, gained: Floats, friction: Floats) -> EnergyBalance:
        trial, setting = self.trial, self.trial.setting
        arrays, currents, warmth = setting.arrays, trial.currents, trial.mixed.nodes
        links, given, tanks = setting.inputs.links, setting.inputs.nodes, arrays.tanks.node
        ledger = Ledger(friction=friction.sum())
        ledger.add_thermostats(links, (gained - friction)[links.thermostats])
        ledger.add_powers(given.tank_input)
        ambient = links.network_ambient
        ledger.losses = (friction - gained)[(trial.passages.conductance > 0) & ~links.is_heater].sum()
        ledger.losses += given.tank_loss @ (self.at_nodes[tanks] - ambient)

        is_fixed = ~arrays.is_junction & ~arrays.is_tank
        ledger.supplied = (currents.feed + currents.outflow * is_fixed) @ given.supply
        ledger.drawn = (currents.size * is_fixed[currents.downstream]) @ self.leaving
        ledger.drawn += ((currents.inflow + currents.feed - currents.outflow) * arrays.is_junction) @ warmth
        drained = tank_drain(currents, tanks)
        filled = currents.inflow[tanks] + drained - currents.outflow[tanks]
        ledger.stored = filled @ warmth[tanks] - drained @ given.supply[tanks]
        return ledger.in_si(setting.scale)


def _are_stratified(trial: Trial) -> Bools:
    """Each stands still, with a liquid other than that which its trickle would bring."""
    size, typical = trial.currents.size, trial.setting.arrays.links.typical_flow
    could_be = trial.has_flowed & (trial.setting.laws.rise != 0) & (size < STILL * typical[: len(size)])
    return could_be & (np.abs(trial.guess.filling.mean - trial.mean) > _LAYERED)


def _draining_tanks(trial: Trial) -> Ints:
    tanks, currents = trial.setting.arrays.tanks.node, trial.currents
    is_fed = (currents.inflow[tanks] > 0) & ~trial.setting.inputs.nodes.is_given[tanks]
    return tanks[is_fed & (tank_drain(currents, tanks) > _DRAINING * currents.outflow[tanks])]
