"""A network at one moment, and its answers to cases."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipenet.errors import InputError, SolveError
from pipenet.kernels.entries import entry
from pipenet.model.model import Model
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.cases.hydraulics import for_hydraulics
from pipenet.solver.cases.lanes import NONE, Batch, Origin, solve_in_lanes
from pipenet.solver.newton.failures import require_all_served
from pipenet.solver.preparation import expect_solves
from pipenet.solver.runner import Runner
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.units import duration_text


class Cases(NamedTuple):
    """By places in the layout. Each has a draw at a node, or a link that is shut; the other is `NONE`."""

    node: Ints
    draw: Floats
    shut: Ints

    @classmethod
    def of_draws(cls, node: Ints, draw: Floats | float) -> Cases:
        return cls(node, np.full(len(node), draw, float), np.full(len(node), NONE))

    @classmethod
    def of_outages(cls, shut: Ints) -> Cases:
        return cls(np.full(len(shut), NONE), np.zeros(len(shut)), shut)


@dataclass
class Answers:
    """Each row is a case. One that has an error has no numbers."""

    head: Floats
    """Of each node, and then of hidden ones; NaN where it is cut off."""
    flow: Floats
    """Of the baseline's `kept` links."""
    errors: list[str]
    is_unserved: Bools
    """Where the error is that the draw cannot be supplied."""
    alone: dict[int, Snapshot]
    """The cases that the lanes did not solve. Only these can have cut a part off."""

    def least(self, nodes: Ints, floor: Floats, scale: Floats) -> tuple[Floats, Ints]:
        """Each case's least scale·(head − floor) among some nodes, and that node. With no head, it is ∞."""
        least, at = np.full(len(self.head), np.inf), np.zeros(len(self.head), np.intp)
        _find_least(self.head.ravel(), nodes, floor, scale, least, at)
        return least, at


@entry
def _find_least(heads: Floats, nodes: Ints, floor: Floats, scale: Floats, least: Floats, at: Ints) -> None:
    width = len(heads) // len(least)
    for case in range(len(least)):
        lowest, lowest_at = least[case], at[case]
        for i in range(len(nodes)):
            value = scale[i] * (heads[case * width + nodes[i]] - floor[i])
            if value < lowest:
                lowest, lowest_at = value, nodes[i]
        least[case], at[case] = lowest, lowest_at


class Baseline:
    """Tanks stand at their levels of the moment. Controls that watch flows or pressures act in every case."""

    def __init__(self, model: Model, time: float, tolerance: float | None, case_count: int) -> None:
        if time and model.simulation and model.simulation.method == "surge":
            raise InputError("time: a moment of a surge is no steady state; set another `simulation.method`")
        model = for_hydraulics(model).copy()
        model.prepared = None  # so that every process finds the very same digits
        runner = Runner(
            model, settings={"duration": time, "report_start": 0}, tolerance=tolerance, recorded=()
        )
        self.arrays, self._stepper = arrays, stepper = runner.arrays, runner.stepper
        expect_solves(arrays, case_count)
        self.record = runner.finish()
        """Of the run up to the moment, for its warnings."""
        if runner.time < time:
            raise InputError(f"time: the run stops before that, at {duration_text(runner.time)}")
        self.now = now = runner.now
        with np.errstate(all="ignore"):
            if time:  # the last step may have left the tanks as an implicit stage has them
                solution = stepper.balance(time, now.volume, now.tank_states, now.solution)
                self.now = now = replace(now, solution=solution)
            self.observed = Observations(arrays, [now])
            self.head: Floats = self.observed.head[0]
        pumps = arrays.links.adds_head.nonzero()[0]
        carriers = [np.arange(block.span.start, block.span.stop) for block in arrays.demands.carriers]
        self.kept = np.concatenate([pumps, *carriers])
        """The links whose flows are kept: those that add head, and then those that carry demands."""
        self.pump_count = len(pumps)
        self._origin = Origin(arrays, now.solution) if self._suits_lanes() else None

    def _suits_lanes(self) -> bool:
        """They have no room for Python, heat or two stable points, nor for air in a tank or a pipe."""
        arrays, stepper = self.arrays, self._stepper
        return not (
            any(curve.needs_python for curve in arrays.links.curves)
            or stepper.may_react
            or arrays.liquid
            or arrays.may_have_two_answers
            or len(arrays.crest_link)
            or (stepper.tanks_pass_on and self.now.tank_states.empty.any())
        )

    def answers(self, cases: Cases) -> Answers:
        count, arrays = len(cases.node), self.arrays
        heads, flows = np.empty((count, len(arrays.elevation))), np.empty((count, len(self.kept)))
        is_solved = np.zeros(count, bool)
        if self._origin:
            shut = cases.shut.copy()
            shut[shut != NONE] = arrays.place[shut[shut != NONE]]
            batch = Batch(node=cases.node, draw=cases.draw, shut=shut, kept=self.kept, is_solved=is_solved)
            batch.heads, batch.flows = heads.ravel(), flows.ravel()
            solve_in_lanes(arrays, self._origin, batch)
        answers = Answers(heads, flows, [""] * count, np.zeros(count, bool), {})
        answers.head[:, np.isnan(self.head).nonzero()[0]] = np.nan
        answers.head[:, arrays.tanks.node] = self.head[arrays.tanks.node]
        with np.errstate(all="ignore"):
            for row in (~is_solved).nonzero()[0].tolist():
                self._answer_alone(answers, row, *(column[row].item() for column in cases))
        return answers

    def _answer_alone(self, answers: Answers, row: int, node: int, draw: float, shut: int) -> None:
        arrays, now = self.arrays, self.now
        try:
            with arrays.drawing(node, draw) if shut == NONE else arrays.without(shut):
                snapshot = self._stepper.reaction(now)
            solution = snapshot.solution
            if shut == NONE and solution.demand[node] != solution.wanted[node]:
                answers.is_unserved[row] = True
                require_all_served(arrays, solution)
        except SolveError as error:
            answers.head[row], answers.flow[row], answers.errors[row] = np.nan, np.nan, str(error)
            return
        answers.head[row, : arrays.node_count] = Observations(arrays, [snapshot]).head[0]
        answers.flow[row], answers.alone[row] = solution.flow[self.kept], snapshot

    def demands(self, answers: Answers) -> Floats:
        """What each node gets in each case."""
        count, carriers = self.arrays.node_count, self.kept[self.pump_count :]
        demand = np.tile(self.now.solution.demand[:count], (len(answers.head), 1))
        for row, snapshot in answers.alone.items():
            demand[row] = snapshot.solution.demand[:count]
        demand[:, self.arrays.links.start[carriers]] += answers.flow[:, self.pump_count :]
        return demand
