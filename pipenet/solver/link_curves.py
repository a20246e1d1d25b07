"""What some links give, and what the rest of the network asks of them, at other flows than their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.law import Operation, headloss_at
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.errors import SolveError
from pipenet.physics.arrays import Floats
from pipenet.solver.heat.setting import opening_at
from pipenet.solver.heat.steady_warmth import SteadyWarmth
from pipenet.solver.newton.solving import solve
from pipenet.solver.runner import Runner
from pipenet.solver.snapshots.observations import Observations


class Asked(NamedTuple):
    """Rows are cases, and columns links. Both are NaN where no head could drive the flows."""

    gain: Floats
    npsh_available: Floats


class _Liquid(NamedTuple):
    """In one link."""

    density: float
    viscosity: float
    vapor_head: float
    lift: float
    """Its weight, beyond that of the network's liquid."""


class LinkCurves:
    """The links of a run, at the run's present time. With heat, every link keeps its present temperature."""

    def __init__(self, runner: Runner) -> None:
        self._arrays, self._runner = runner.arrays, runner
        self._observed = Observations(runner.arrays, [runner.now])

    def link(self, name: str) -> Any:
        """As controls and patterns have left it."""
        return self._arrays.link_components[self._arrays.layout.link_index[name]]

    def site_of(self, name: str) -> Site:
        """With the liquid that is in it."""
        liquid = self._liquid_in(self._place(name))
        return replace(self._arrays.site, density=liquid.density, viscosity=liquid.viscosity)

    def own(self, name: str, flows: Floats) -> dict[str, Floats]:
        """What it would report at each flow by its own law: its `head`, and a pump's power and the like."""
        place = self._place(name)
        block = self._arrays.block_of(place)
        law, alone = self._arrays.laws[block.number], Operation()
        assert law.report
        alone.flow = np.repeat(np.array(flows, float)[:, None], len(block.start), axis=1)
        if self._arrays.liquid:
            alone.density, alone.viscosity, alone.vapor_head, _ = self._liquid_in(place)
            alone.headloss = np.repeat(self._local_losses(name, flows)[:, None], len(block.start), axis=1)
        else:
            alone.headloss = np.array([headloss_at(law, row) for row in alone.flow])
        alone.enabled = np.ones(alone.flow.shape, bool)
        alone.at_rest, alone.inlet_head = ~alone.enabled, np.full(alone.flow.shape, np.nan)
        with np.errstate(all="ignore"):
            return {key: values[:, place - block.span.start] for key, values in law.report(alone).items()}

    def asked(self, names: Sequence[str], flows: Floats) -> Asked:
        """With each link made to pass its flow in each row."""
        arrays, links, now = self._arrays, self._arrays.links, self._runner.now
        places = [self._place(name) for name in names]
        start, end = links.start[places], links.end[places]
        columns = links.min_flow, links.max_flow, links.stall_flow, links.closed
        kept, asked = [column[places] for column in columns], Asked(*np.full((2, *flows.shape), np.nan))
        density, _, vapor_head, lift = np.transpose([self._liquid_in(place) for place in places])

        def limit(*values: Any) -> None:
            for column, value in zip(columns, values):
                column[places] = value

        with np.errstate(all="ignore"):
            solution = self._runner.stepper.balance(now.time, now.volume, now.tank_states, now.solution)
            if isinstance(solution.warmth, SteadyWarmth):  # a search for other steady states bends the laws
                trial = solution.warmth.trial
                trial.setting.laws.apply(trial.guess.filling, opening_at(trial.guess.travel))
            for row, flow in enumerate(flows):
                limit(flow, flow, -np.inf, False)
                try:
                    solution = solve(arrays, solution)
                except SolveError:
                    continue
                parts = solution.states.cut_off
                if not (parts and np.isin([start, end], parts.nodes).any()):
                    asked.gain[row] = solution.head[end] - solution.head[start] + lift
                    above_boiling = solution.head[start] - arrays.elevation[start] - vapor_head
                    asked.npsh_available[row] = above_boiling / (density / arrays.site.density)
            limit(*kept)
        return asked

    def _liquid_in(self, place: int) -> _Liquid:
        site = self._arrays.site
        if not self._arrays.liquid:
            return _Liquid(site.density, site.viscosity, site.vapor_head, 0.0)
        thermal = self._observed.thermal
        vapor_head = self._observed.vapor_head_at(thermal.inlet[0])
        columns = thermal.density[0], thermal.viscosity[0], vapor_head, thermal.lift[0]
        return _Liquid(*(float(column[place]) for column in columns))

    def _local_losses(self, name: str, flows: Floats) -> Floats:
        """By its law for the liquid that is in it, with heads and flows in the network's liquid."""
        link, site = self.link(name), self.site_of(name)
        law, ratio = type(link).law(Members([link]), site), site.density / self._arrays.site.density
        return ratio * np.array([headloss_at(law, np.array([flow / ratio]))[0] for flow in flows])

    def _place(self, name: str) -> int:
        return int(self._arrays.place[self._arrays.layout.link_index[name]])
