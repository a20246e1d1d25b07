"""Error-controlled implicit steps.

The method is ESDIRK4(3)6L[2]SA (Kennedy and Carpenter, Applied Numerical Mathematics 44, 2003). It is
L-stable, so stiffness costs nothing, and its last stage is the answer, so that flows and levels agree.
Each stage is one Newton solve of the network with its tanks. Volumes change only by sums of balanced
flows, which conserves them to round-off.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.errors import SolveError, listed
from pipenet.model.schedule import Simulation, report_step_of
from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import ROUND_OFF, SUMMED_ROUND_OFF
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper


class _Stage(NamedTuple):
    share: float
    """Of the step."""
    weights: list[float]
    """Of the earlier stages."""


_DIAGONAL = 1 / 4
_STAGES = [
    _Stage(1 / 2, [1 / 4]),
    _Stage(83 / 250, [8611 / 62500, -1743 / 31250]),
    _Stage(31 / 50, [5012029 / 34652500, -654441 / 2922500, 174375 / 388108]),
    _Stage(
        17 / 20, [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912]
    ),
    _Stage(1.0, [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211]),
]
_WEIGHTS = np.array([*_STAGES[-1].weights, _DIAGONAL])
_ERROR_WEIGHTS = _WEIGHTS - [
    *(4586570599 / 29645900160, 0, 178811875 / 945068544),
    *(814220225 / 1159782912, -3700637 / 11593932, 61727 / 225920),
]
_NEWTON_OVER_ACCURACY = 100
"""Newton's tolerance is on its last step, and the error that is left is far smaller than that."""
_SAFETY, _LEAST_GROWTH, _MOST_GROWTH = 0.9, 0.1, 5.0
"""The estimate of the error is rough, so the next stride is a little shorter, and near to the last."""
_STRETCH = 1.05
"""A stride may grow by this to reach a stop, so as not to leave a sliver of a step."""
_FIRST_SHARE = 0.01
"""Of the quickest tank, or else of the run, that the first stride covers."""
_SHORTEST_STRIDE = 1e-14
"""Seconds. It ends the search at the very start, where times have no round-off to end it."""
_NO_ERROR = 1e-12
"""A step may be exact, and its error is divided by."""
_LEAST_HELD, _MOST_HELD = 1e-4, 1e6
"""Times a tank's scale. Errors count against what it holds, but not against nothing or a wild trial."""
_OVERSHOT = 16.0
"""The least error of a step that takes a tank past its limit. It about halves the stride."""


class Adaptive(Stepper):
    lands_on_reports = True

    @staticmethod
    def newton_tolerance(simulation: Simulation, asked: float) -> float:
        """Tight enough that Newton's error does not swamp the estimate of the step's."""
        return min(asked, _NEWTON_OVER_ACCURACY * simulation.accuracy) if simulation.duration else asked

    @staticmethod
    def expected_solves(simulation: Simulation) -> float:
        return 1 + len(_STAGES) * simulation.duration / report_step_of(simulation)

    def step(self, start: Snapshot, stop: float) -> Snapshot:
        stop = min(stop, self.next_change(start.time))
        if self._is_still(start):
            return _unchanged(start, stop)
        margins, failure = self.margins(start), None
        stride = min(start.stride or self._first_stride(start), self._longest_stride(start))
        stride = max(stride, ROUND_OFF * (start.time + 1))
        while stride > 8 * np.spacing(start.time) + _SHORTEST_STRIDE:
            cut_short = start.time + _STRETCH * stride >= stop
            time = stop if cut_short else start.time + stride
            try:
                stages, errors = self._attempt(start, time)
            except SolveError as error:
                stride, failure = (time - start.time) / 4, error
                continue
            error_size, end = float(errors.max(initial=0)), stages[-1]
            growth = _SAFETY * (error_size + _NO_ERROR) ** -0.25  # the error goes with the fourth power
            proposed = (time - start.time) * min(max(growth, _LEAST_GROWTH), _MOST_GROWTH)
            if not error_size <= 1:
                stride = min(proposed, 0.8 * (time - start.time))
                continue
            end.stride = max(proposed, stride) if cut_short and error_size < 0.5 else proposed
            # An event may come and go within a step.
            for stage in sorted(stages[:-1], key=lambda stage: stage.time):
                if (margins(stage) < -1).any() and not (margins(end) < 0).any():
                    end = self.peek(start, stage.time)
                    break
            return self.locate(start, end, margins)
        raise failure or SolveError(
            f"no solution: the level of {self._worst(errors)} changes too abruptly to follow"
        )

    def peek(self, start: Snapshot, time: float) -> Snapshot:
        if self._is_still(start):
            return _unchanged(start, time)
        stages, _ = self._attempt(start, time)
        return stages[-1]

    def _attempt(self, start: Snapshot, time: float) -> tuple[list[Snapshot], Floats]:
        """The stages of one step, and each tank's error as a share of what is allowed."""
        arrays, tanks = self.arrays, self.arrays.tanks
        span, tank_states = time - start.time, start.tank_states
        self.parameters.apply(start.time)
        solution, stages = start.solution, []
        rates, metered = (
            [tanks.rate(solution.flow, tank_states)],
            [arrays.metered(solution.flow, solution.head)],
        )
        for stage in _STAGES:
            known = start.volume + span * np.dot(stage.weights, rates)
            when = time if stage.share == 1 else start.time + stage.share * span
            solution = self.balance(when, known, tank_states, solution, span * _DIAGONAL)
            rates.append(tanks.rate(solution.flow, tank_states))
            metered.append(arrays.metered(solution.flow, solution.head))
            stages.append(Snapshot(when, known + span * _DIAGONAL * rates[-1], tank_states, solution))
        end = stages[-1]
        end.metered = span * np.dot(_WEIGHTS, metered)
        if self.keeps_mean_flows:
            solutions = [start.solution, *(stage.solution for stage in stages)]
            end.mean_flows = np.dot(_WEIGHTS, [arrays.moving(at.flow, at.demand) for at in solutions])
        held = np.abs(np.maximum(start.volume, end.volume) - tanks.least)
        held = np.minimum(held, _MOST_HELD * tanks.scale) + _LEAST_HELD * tanks.scale
        errors = np.abs(span * np.dot(_ERROR_WEIGHTS, rates)) / (self.simulation.accuracy * held)
        return stages, np.where(
            tanks.overshot(end.volume, tank_states), np.maximum(errors, _OVERSHOT), errors
        )

    def _is_still(self, start: Snapshot) -> bool:
        return not (self.parameters.ramps or self.filling_rate(start).any())

    def _first_stride(self, start: Snapshot) -> float:
        tanks = self.arrays.tanks
        pace = (np.abs(self.filling_rate(start)) / tanks.scale).max(initial=0)
        return _FIRST_SHARE / max(float(pace), 1 / self.simulation.duration)

    def _longest_stride(self, start: Snapshot) -> float:
        """A level may come to rest at a limit. A step far past that moment would end there too, but late."""
        tanks = self.arrays.tanks
        rate = self.filling_rate(start)
        room = np.where(rate < 0, start.volume - tanks.least, tanks.most - start.volume)
        until_a_limit = float((room / np.abs(rate)).min(initial=np.inf, where=rate != 0))
        return max(3 * until_a_limit, SUMMED_ROUND_OFF * start.time)

    def _worst(self, errors: Floats) -> str:
        return listed([self.arrays.layout.node_names[self.arrays.tanks.node[errors.argmax()]]])


def _unchanged(start: Snapshot, time: float) -> Snapshot:
    return Snapshot(time, start.volume, start.tank_states, start.solution, stride=start.stride)
