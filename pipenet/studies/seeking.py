"""Goal seek: the value of one parameter that gives one result. `balancing.py` finds several at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from pipenet.errors import SolveError
from pipenet.model.concerns import OVERRIDDEN, notices
from pipenet.model.schedule import is_surge
from pipenet.network import Network, model_of
from pipenet.result import record_of
from pipenet.studies.balancing import Balancer
from pipenet.studies.goals import MET_WITHIN_SPAN, Goal, read_goals
from pipenet.studies.trials import Answer, Trials
from pipenet.units import Units

_SCAN = 17
_OF_VALUE, _OF_RANGE = 1e-11, 1e-13
"""The shares to which the answer is narrowed: all the digits that a run has. The second serves near 0."""
_OF_VALUE_IN_A_SURGE, _OF_SPAN_IN_A_SURGE = 1e-4, 0.02
"""Its results move in small jumps, as a wave or an event passes from one step to the next."""
_OF_RANGE_WITH_HEAT = 1e-5
"""Over time its results jump too. The share is of the range, as the value may be a temperature."""
_PEAK_WITHIN = 1e-4
"""The share of two samples' gap to which a peak is placed. It is flat, so its height is then near exact."""


def seek(
    network: Network, vary: str | Sequence[str], between: Sequence[Any], target: str | Sequence[str]
) -> Answer:
    """The SI value of `vary`, within `between`, that meets a `target` such as "pump.flow = 45 L/s".

    With lists of parameters and targets, and one range or a list of them, it finds `values` that meet them
    all. Raises `SolveError`, with what can be reached, if there is no answer.
    """
    model = model_of(network)
    return answer_to(network, read_goals(model, vary, between, target, model.reader()), model.units())


def answer_to(network: Network, goals: list[Goal], units: Units) -> Answer:
    return (
        Balancer(network, goals, units).answer() if goals[1:] else _Seeker(network, goals[0], units).answer()
    )


class _Seeker:
    def __init__(self, network: Network, goal: Goal, units: Units) -> None:
        self._trials, self._goal, self._units = Trials(network, [goal.output]), goal, units
        model = model_of(network)
        self._is_of_a_surge = is_surge(model.simulation)
        self._of_range = _OF_RANGE_WITH_HEAT if model.heat and model.duration else _OF_RANGE
        self._misses: dict[float, float] = {}
        self._failure: SolveError | None = None

    def answer(self) -> Answer:
        from scipy.optimize import brentq

        for widen in (self._try_ends, self._scan, self._try_edges, self._try_extreme):
            widen()
            for (low, below), (high, above) in pairwise(sorted(self._misses.items())):
                if below * above <= 0:
                    share = _OF_VALUE_IN_A_SURGE if self._is_of_a_surge else _OF_VALUE
                    try:
                        value = brentq(
                            self._miss, low, high, xtol=self._of_range * (high - low), rtol=share, maxiter=200
                        )
                    except (ValueError, RuntimeError):  # a gap lies between, which the scan will find
                        continue
                    return self._verified(value, abs(below) + abs(above))
        raise self._out_of_reach()

    def _run(self, value: float) -> Answer:
        return self._trials.run([value], self._goal.change(value))

    def _miss(self, value: float) -> float:
        if value not in self._misses:
            try:
                self._misses[value] = (
                    self._goal.output.read(record_of(self._run(value).result)) - self._goal.target
                )
            except SolveError as error:
                self._misses[value], self._failure = math.nan, error
        return self._misses[value]

    def _try_ends(self) -> None:
        self._miss(self._goal.low), self._miss(self._goal.high)

    def _scan(self) -> None:
        spaced = np.geomspace if self._goal.spans_decades else np.linspace
        for value in spaced(self._goal.low, self._goal.high, _SCAN)[1:-1].tolist():
            self._miss(value)

    def _try_edges(self) -> None:
        """Close in on each place where the result stops having a value."""
        for (low, below), (high, above) in pairwise(sorted(self._misses.items())):
            for _ in range(16 if math.isnan(below) != math.isnan(above) else 0):
                middle = (low + high) / 2
                low, high = (
                    (middle, high) if math.isnan(self._miss(middle)) == math.isnan(below) else (low, middle)
                )

    def _try_extreme(self) -> None:
        """Between two samples, a peak may still reach the target."""
        from scipy.optimize import minimize_scalar

        values = sorted(value for value, miss in self._misses.items() if not math.isnan(miss))
        nearest = min(range(len(values)), key=lambda i: abs(self._misses[values[i]]), default=0)
        if 0 < nearest < len(values) - 1:
            sign = math.copysign(1, self._misses[values[nearest]])
            bounds = (values[nearest - 1], values[nearest + 1])
            options = {"xatol": _PEAK_WITHIN * (bounds[1] - bounds[0])}
            minimize_scalar(lambda value: sign * self._miss(float(value)), bounds=bounds, options=options)

    def _verified(self, value: float, span: float) -> Answer:
        of_span = MET_WITHIN_SPAN
        if self._is_of_a_surge:
            value, of_span = self._on_the_safe_side(value), _OF_SPAN_IN_A_SURGE
        if abs(self._miss(value)) > self._goal.met_within * self._goal.size + of_span * span:
            sides = [
                self._misses[near] for near in sorted(self._misses, key=lambda other: abs(other - value))
            ]
            other = next(miss for miss in sides if miss * sides[0] < 0)
            low, high = (self._of_output(self._goal.target + miss) for miss in sorted([sides[0], other]))
            raise SolveError(
                f"{self._goal.output.path} jumps from {low} to {high} "
                f"at {self._goal.vary} = {self._of_input(value)}, past the target"
            )
        return self._run(value)

    def _on_the_safe_side(self, value: float) -> float:
        """The nearest trial whose peak is no higher than the target, or whose trough is no lower."""
        sign = {"max": 1, "min": -1}.get(str(self._goal.output.when), 0)
        safe = [tried for tried, miss in self._misses.items() if sign * miss <= 0]
        return min(safe, key=lambda tried: abs(tried - value))

    def _out_of_reach(self) -> SolveError:
        low, high = self._of_input(self._goal.low), self._of_input(self._goal.high)
        span = f"with {self._goal.vary} from {low} to {high}"
        reached = [miss + self._goal.target for miss in self._misses.values() if not math.isnan(miss)]
        if not reached:
            why = self._failure or (
                "the run may be too short" if self._goal.output.is_event else "it is cut off, or not given"
            )
            return SolveError(f"{span}, {self._goal.output.path} never has a value: {why}")
        gaps = "; for part of that range it has no value" if len(reached) < len(self._misses) else ""
        return SolveError(
            f"the target of {self._of_output(self._goal.target)} is out of reach: {span}, "
            f"{self._goal.output.path} runs from "
            f"{self._of_output(min(reached))} to {self._of_output(max(reached))}{gaps}{self._overridden()}"
        )

    def _overridden(self) -> str:
        """Where a pattern or a control stands between the value that is varied and the run."""
        highest = max(value for value, miss in self._misses.items() if not math.isnan(miss))
        concerns = [c for c in record_of(self._run(highest).result).concerns if c.kind.startswith(OVERRIDDEN)]
        return "".join(f"\n{': '.join(map(str, notice))}" for notice in notices(concerns, self._units))

    def _of_input(self, value: float) -> str:
        return self._goal.input_text(value, self._units)

    def _of_output(self, value: float) -> str:
        return self._goal.output_text(value, self._units)
