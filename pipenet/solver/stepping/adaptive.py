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


class Adaptive(Stepper):
    lands_on_reports = True

    @staticmethod
    def newton_tolerance(simulation: Simulation, asked: float) -> float:
        """Tight enough that Newton's error does not swamp the estimate of the step's."""
        return min(asked, _NEWTON_OVER_ACCURACY * simulation.accuracy) if simulation.duration else asked

    @staticmethod
    def expected_solves(simulation: Simulation) -> float:
        return len(_STAGES) * simulation.duration / report_step_of(simulation)

    def step(self, snapshot: Snapshot, stop: float) -> Snapshot:
        stop = min(stop, self.next_change(snapshot.time))
        if self._is_still(snapshot):
            return Snapshot(
                stop, snapshot.volume, snapshot.tank_states, snapshot.solution, stride=snapshot.stride
            )
        margins, failure = self.margins(snapshot), None
        stride = max(
            min(snapshot.stride or self._first_stride(snapshot), self._longest_stride(snapshot)),
            ROUND_OFF * (snapshot.time + 1),
        )
        while stride > 8 * np.spacing(snapshot.time) + _SHORTEST_STRIDE:
            cut_short = snapshot.time + _STRETCH * stride >= stop
            time = stop if cut_short else snapshot.time + stride
            try:
                stages, errors = self._attempt(snapshot, time)
            except SolveError as error:
                stride, failure = (time - snapshot.time) / 4, error
                continue
            error_size, end = float(errors.max(initial=0)), stages[-1]
            growth = _SAFETY * (error_size + _NO_ERROR) ** -0.25  # the error goes with the fourth power
            proposed = (time - snapshot.time) * min(max(growth, _LEAST_GROWTH), _MOST_GROWTH)
            if not error_size <= 1:
                stride = min(proposed, 0.8 * (time - snapshot.time))
                continue
            end.stride = max(proposed, stride) if cut_short and error_size < 0.5 else proposed
            # An event may come and go within a step.
            for stage in sorted(stages[:-1], key=lambda stage: stage.time):
                if (margins(stage) < -1).any() and not (margins(end) < 0).any():
                    end = self.peek(snapshot, stage.time)
                    break
            return self.locate(snapshot, end, margins)
        raise failure or SolveError(
            f"no solution: the level of {self._worst(errors)} changes too abruptly to follow"
        )

    def peek(self, snapshot: Snapshot, time: float) -> Snapshot:
        if self._is_still(snapshot):
            return Snapshot(
                time, snapshot.volume, snapshot.tank_states, snapshot.solution, stride=snapshot.stride
            )
        stages, _ = self._attempt(snapshot, time)
        return stages[-1]

    def _attempt(self, snapshot: Snapshot, time: float) -> tuple[list[Snapshot], Floats]:
        """The stages of one step, and each tank's error as a share of what is allowed."""
        arrays, tanks, span, tank_states = (
            self.arrays,
            self.arrays.tanks,
            time - snapshot.time,
            snapshot.tank_states,
        )
        self.parameters.apply(snapshot.time)
        solution, stages = snapshot.solution, []
        rates, powers = [tanks.rate(solution.flow, tank_states)], [arrays.power(solution.flow, solution.head)]
        for stage in _STAGES:
            known = snapshot.volume + span * np.dot(stage.weights, rates)
            when = time if stage.share == 1 else snapshot.time + stage.share * span
            solution = self.balance(when, known, tank_states, solution, span * _DIAGONAL)
            rates.append(tanks.rate(solution.flow, tank_states))
            powers.append(arrays.power(solution.flow, solution.head))
            stages.append(Snapshot(when, known + span * _DIAGONAL * rates[-1], tank_states, solution))
        end = stages[-1]
        end.energy = span * np.dot(_WEIGHTS, powers)
        held = np.minimum(
            np.abs(np.maximum(snapshot.volume, end.volume) - tanks.least), _MOST_HELD * tanks.scale
        )
        errors = np.abs(span * np.dot(_ERROR_WEIGHTS, rates)) / (
            self.simulation.accuracy * (held + _LEAST_HELD * tanks.scale)
        )
        return stages, np.where(tanks.overshot(end.volume, tank_states), np.maximum(errors, 16.0), errors)

    def _is_still(self, snapshot: Snapshot) -> bool:
        return not (
            self.parameters.ramps
            or self.arrays.tanks.rate(snapshot.solution.flow, snapshot.tank_states).any()
        )

    def _first_stride(self, snapshot: Snapshot) -> float:
        tanks = self.arrays.tanks
        pace = (np.abs(tanks.rate(snapshot.solution.flow, snapshot.tank_states)) / tanks.scale).max(initial=0)
        return _FIRST_SHARE / max(float(pace), 1 / self.simulation.duration)

    def _longest_stride(self, snapshot: Snapshot) -> float:
        """A level may come to rest at a limit. A step far past that moment would end there too, but late."""
        tanks = self.arrays.tanks
        rate = tanks.rate(snapshot.solution.flow, snapshot.tank_states)
        room = np.where(rate < 0, snapshot.volume - tanks.least, tanks.most - snapshot.volume)
        return max(
            3 * float((room / np.abs(rate)).min(initial=np.inf, where=rate != 0)),
            SUMMED_ROUND_OFF * snapshot.time,
        )

    def _worst(self, errors: Floats) -> str:
        return listed([self.arrays.layout.node_names[self.arrays.tanks.node[errors.argmax()]]])
