"""The steady state of flows and temperatures together.

Most networks settle by turns: the flows for the temperatures, and then the temperatures for the flows. Where
that is slow or swings, as at low load or under buoyancy, Newton's method on both takes over.
"""

from __future__ import annotations

from dataclasses import replace
from operator import attrgetter

import numpy as np

from pipenet.errors import SolveError, listed
from pipenet.solver.heat.coupling import CoupledStep
from pipenet.solver.heat.local_laws import Filling, Unevenness
from pipenet.solver.heat.mixing import Mixing
from pipenet.solver.heat.pace import Pace
from pipenet.solver.heat.setting import Setting
from pipenet.solver.heat.steady_warmth import SteadyWarmth
from pipenet.solver.heat.trial import Guess, Trial
from pipenet.solver.newton.solution import Solution
from pipenet.units.display import readable

_OF_TOLERANCE = 0.3
"""The share of the network's tolerance that a misfit may be, so that loads are met to within it."""
_LEAST_MISFIT = 1e-10
"""The slopes and tables of properties allow no less."""
_QUICK = 0.4
"""Turns go on while each leaves no more than this share of the last one's misfit."""
_STARTS = [(20, 0.01), (1000, 1.0), (1, 1e-4), (200, 0.1), (-20, 1e-3), (-1000, 10.0)]
"""How hard the heaters are nudged, and the first sluggishness. Few networks need a second start."""
_MOST_STEPS = 150
_NEAR_ENOUGH = 10.0
"""Times the misfit sought, for the best of so many steps. A stratified pipe may trickle for ever."""
_USUAL_DROP = 10.0
"""Kelvin across a consumer, for a first guess where nothing says what its supply will be."""


class SteadyHeat:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.mixing = Mixing(setting.arrays, setting.scale, setting.inputs)

    def solve(self, start: Solution | None) -> Solution:
        """Always from cold, so that of several steady states the same one is found, whatever came before."""
        for nudge, sluggishness in _STARTS:
            trial = self._by_turns(nudge)
            if not self._is_settled(trial):
                trial = self._by_newton(trial, Pace(trial.guess, sluggishness))
            if self._is_settled(trial, _NEAR_ENOUGH) or trial.mixed.runaway is not None:
                break
        self._require_cooling(trial)
        if not self._is_settled(trial, _NEAR_ENOUGH):
            name = self.setting.arrays.name_of_link(trial.link_misfits.argmax())
            raise SolveError(
                f"no steady state found: the flow and temperature of {listed([name])} do not settle. "
                "They may swing in the plant too; run it over time to see"
            )
        return replace(trial.solution, warmth=SteadyWarmth(trial, self.mixing))

    def _is_settled(self, trial: Trial, slack: float = 1.0) -> bool:
        return trial.misfit <= slack * max(_OF_TOLERANCE * self.setting.arrays.tolerance, _LEAST_MISFIT)

    def _trial(self, guess: Guess, last: Trial) -> Trial:
        return Trial(self.setting, self.mixing, guess, last.solution)

    def _by_turns(self, nudge: float) -> Trial:
        first = Trial(self.setting, self.mixing, self._first_guess(), None, nudge=nudge)
        trial, last_misfit = self._trial(first.plain_guess(), first), np.inf
        while not self._is_settled(trial) and trial.misfit < _QUICK * last_misfit:
            trial, last_misfit = self._trial(trial.plain_guess(), trial), trial.misfit
        return trial

    def _by_newton(self, trial: Trial, pace: Pace) -> Trial:
        """The first that is settled, or else the best."""
        best = trial
        for _ in range(_MOST_STEPS):
            step = CoupledStep(trial, pace)
            is_sound = np.isfinite(step.change).all()
            try:
                after = self._trial(step.guess() if is_sound else trial.plain_guess(), trial)
            except SolveError:
                pace.slow_down()
                continue
            if self._is_settled(after):
                return after
            best = min(best, after, key=attrgetter("misfit"))
            if pace.accepts(trial, after, step.surprise(after)):
                trial = after
        return best

    def _first_guess(self) -> Guess:
        """All is at `fluid.temperature`, and each consumer expects the best supply that there is."""
        arrays, links, nodes = self.setting.arrays, self.setting.inputs.links, self.setting.inputs.nodes
        count, returned = arrays.link_count, links.target[links.throttles]
        offered = np.concatenate([nodes.supply, links.target[links.is_heater & (links.least < links.most)]])
        drop = np.where(links.load > 0, offered.max() - returned, returned - offered.min())
        throttled = np.minimum(np.abs(links.load) / np.maximum(drop, _USUAL_DROP), links.widest)
        filling = Filling(np.zeros(arrays.node_count), np.zeros(count), Unevenness.none(count))
        return Guess(
            filling, throttled, travel=np.zeros(len(nodes.setting)), has_flowed=np.zeros(count, bool)
        )

    def _require_cooling(self, trial: Trial) -> None:
        arrays, mixed, currents = self.setting.arrays, trial.mixed, trial.currents
        tanks, given = arrays.tanks.node, self.setting.inputs.nodes
        is_alone = currents.inflow[tanks] + currents.outflow[tanks] + given.tank_loss == 0
        is_alone &= ~self.mixing.is_held[tanks]
        if len(alone := tanks[is_alone & (given.tank_input != 0)]):
            names = listed(arrays.layout.node_names[node] for node in alone)
            raise SolveError(
                f"no steady state: nothing passes through {names} to balance its `heat_input`; "
                "give it a `heat_loss`, or run it over time"
            )
        if (number := mixed.runaway) is None:
            return
        net_heat = mixed.drift[number] / mixed.share[mixed.anchors[number]] * self.setting.scale.watts
        on_loop = np.flatnonzero(np.isin(currents.downstream, mixed.loops[number]) & (currents.size > 0))
        gained = np.abs(currents.size * (mixed.passed.leaving - trial.entering))[on_loop]
        names = listed(map(arrays.name_of_link, on_loop[np.argsort(-gained, kind="stable")]))
        fault = "heated and never cooled" if net_heat > 0 else "cooled and never heated"
        by_friction = (currents.size * trial.passages.rise)[on_loop].sum() * self.setting.scale.watts
        cause = ", all by friction and pumps" if np.isclose(by_friction, net_heat) else ""
        raise SolveError(
            f"no steady state: the loop of {names} is {fault}, by a net "
            f"{readable(abs(net_heat), 'heat', digits=3)}{cause}. Give it a heater with an "
            "`outlet_temperature` or pipes that lose heat, or run it over time"
        )
