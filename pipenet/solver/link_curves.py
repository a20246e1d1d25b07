"""What one link gives, and what the rest of the network asks of it, at other flows than its own."""

from __future__ import annotations

from typing import Any

import numpy as np

from pipenet.components.law import headloss_at
from pipenet.errors import SolveError
from pipenet.physics.arrays import Floats
from pipenet.solver.newton.solving import solve
from pipenet.solver.runner import Runner


class LinkCurves:
    """A link of a run, at the run's present time."""

    def __init__(self, runner: Runner, name: str) -> None:
        self._arrays, self._runner = runner.arrays, runner
        index = self._arrays.layout.link_index[name]
        self._place = self._arrays.place[index]
        self.link: Any = self._arrays.link_components[index]
        """As controls and patterns have left it."""

    def head_gain(self, flows: Floats) -> Floats:
        """By its own law."""
        block = next(block for block in self._arrays.blocks if self._place < block.span.stop)
        law = self._arrays.laws[block.number]
        member, count = self._place - block.span.start, len(block.start)
        return np.array([-headloss_at(law, np.full(count, flow))[member] for flow in flows])

    def system_head(self, flows: Floats) -> Floats:
        """The head that it must add to drive each flow; NaN where no head could."""
        arrays, links, place, now = self._arrays, self._arrays.links, self._place, self._runner.now
        columns = links.min_flow, links.max_flow, links.stall_flow, links.closed
        kept, heads = [column[place] for column in columns], np.full(len(flows), np.nan)
        with np.errstate(all="ignore"):
            solution = self._runner.stepper.balance(now.time, now.volume, now.tank_states, now.solution)
            for number, flow in enumerate(flows):
                self._limit(columns, (flow, flow, -np.inf, False))
                try:
                    solution = solve(arrays, solution)
                except SolveError:
                    continue
                parts = solution.states.cut_off
                if not (parts and np.isin([links.start[place], links.end[place]], parts.nodes).any()):
                    heads[number] = solution.head[links.end[place]] - solution.head[links.start[place]]
            self._limit(columns, kept)
        return heads

    def _limit(self, columns: tuple[Any, ...], values: Any) -> None:
        for column, value in zip(columns, values):
            column[self._place] = value
