"""Several parameters that together meet as many targets, as the valves of a circuit must."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pipenet.errors import SolveError
from pipenet.model.concerns import Concern
from pipenet.network import Network, model_of
from pipenet.physics.arrays import Floats
from pipenet.result import record_of
from pipenet.studies.goals import MET_WITHIN, MET_WITHIN_SPAN, Goal
from pipenet.studies.trials import Answer, Trials
from pipenet.units import Units

_NUDGE, _NUDGE_OVER_TIME = 1e-6, 1e-4
"""The share of its range by which a parameter is moved to find its effect. A run over time is less exact."""
_NUDGE_WITH_HEAT, _NUDGE_WITH_HEAT_OVER_TIME = 1e-4, 1e-2
"""Flows and temperatures settle only to the tolerance, and over time the count of steps tells too."""
_LAST_DIGITS = 1e-12
"""The search ends when a step gains less than this share."""
_LAST_STEP_WITH_HEAT = 1e-4
"""Over time, a shorter one is lost among the jumps of the results."""
_AT_A_LIMIT = 1e-4
"""The share of its range within which a parameter has reached an end."""
_NO_EFFECT = 1e-5
"""The share of the greatest effect under which some blend of the parameters has none."""
_OTHER_STARTS = 4


class Balancer:
    """It works on places, from 0 at the low end of each range to 1 at the high."""

    def __init__(self, network: Network, goals: Sequence[Goal], units: Units) -> None:
        self._trials = Trials(network, [goal.output for goal in goals])
        self._goals, self._units = goals, units
        self._present = [network.get(goal.vary) for goal in goals]
        model = model_of(network)
        self._nudge = _NUDGE_OVER_TIME if model.duration else _NUDGE
        if model.heat:
            self._nudge = _NUDGE_WITH_HEAT_OVER_TIME if model.duration else _NUDGE_WITH_HEAT
        self._last_step = _LAST_STEP_WITH_HEAT if model.heat and model.duration else _LAST_DIGITS
        self._targets = np.array([goal.target for goal in goals])
        self._sizes = np.array([goal.size for goal in goals])
        self._failure: SolveError | None = None

    def answer(self) -> Answer:
        best: Any = None
        for start in self._starts():
            if not np.isfinite(self._misses(start)).all():
                continue
            effects = np.abs(self._effects(start)).max(axis=1)
            scale = np.where(self._sizes > 0, self._sizes, np.where(effects > 0, effects, 1.0))
            found = self._search(start, scale)
            allowed = np.array([goal.met_within * goal.size for goal in self._goals])
            allowed += MET_WITHIN_SPAN * effects
            found.missed = np.abs(found.fun * scale) > allowed
            if not found.missed.any():
                return self._answer_at(found.x, found.jac)
            best = found if best is None or found.cost < best.cost else best
        raise self._out_of_reach(best)

    def _starts(self) -> Iterator[Floats]:
        """The network as it is, then the middle of each range, then a few more that are always the same."""
        places = [
            np.interp(value, self._values(number, np.linspace(0, 1, 21)), np.linspace(0, 1, 21))
            if isinstance(value, float)
            else 0.5
            for number, value in enumerate(self._present)
        ]
        yield np.clip(places, 0.05, 0.95)
        yield np.full(len(places), 0.5)
        yield from np.random.default_rng(0).uniform(0.05, 0.95, (_OTHER_STARTS, len(places)))

    def _search(self, start: Floats, scale: Floats) -> Any:
        from scipy.optimize import least_squares

        return least_squares(
            lambda places: self._misses(places) / scale,
            start,
            lambda places: self._effects(places) / scale[:, None],
            bounds=(0, 1),
            ftol=MET_WITHIN,
            xtol=self._last_step,
            gtol=_LAST_DIGITS,
            max_nfev=60,
        )

    def _values(self, number: int, place: Any) -> Any:
        goal = self._goals[number]
        if goal.spans_decades:
            return np.clip(goal.low * (goal.high / goal.low) ** place, goal.low, goal.high)
        return np.clip(goal.low + place * (goal.high - goal.low), goal.low, goal.high)

    def _run(self, places: Floats) -> Answer:
        values = [float(self._values(*numbered)) for numbered in enumerate(places)]
        changes: dict[str, float] = {}
        for goal, value in zip(self._goals, values):
            changes |= goal.change(value)
        return self._trials.run(values, changes)

    def _misses(self, places: Floats) -> Floats:
        """NaN where there is no solution."""
        try:
            record = record_of(self._run(places).result)
        except SolveError as error:
            self._failure = error
            return np.full(len(places), np.nan)
        return np.array([goal.output.read(record) for goal in self._goals]) - self._targets

    def _effects(self, places: Floats) -> Floats:
        """Of each parameter, a column, on each result."""
        nudges, here = np.where(places < 0.5, self._nudge, -self._nudge), self._misses(places)
        changes = [self._misses(places + nudge) - here for nudge in np.diag(nudges)]
        return np.nan_to_num(np.transpose(changes) / nudges)

    def _answer_at(self, places: Floats, effects: Floats) -> Answer:
        answer, strengths = self._run(places), np.linalg.svd(effects, compute_uv=False)
        if strengths[-1] <= _NO_EFFECT * strengths[0]:
            text = (
                "other values meet the targets too, as those are not independent; this is one answer of many"
            )
            record_of(answer.result).concerns.append(Concern.plain(None, text))
        return answer

    def _out_of_reach(self, best: Any) -> SolveError:
        if best is None:
            why = self._failure or "a result is cut off, or the run is too short"
            return SolveError(f"the targets never all have a value: {why}")
        units, lines = self._units, ["no values were found that meet every target. The nearest:"]
        for number, (goal, place, miss) in enumerate(zip(self._goals, best.x, self._misses(best.x))):
            limit = ", the end of its range" * int(min(place, 1 - place) < _AT_A_LIMIT)
            wanted = f", for {goal.output_text(goal.target, units)}" * int(best.missed[number])
            lines.append(
                f"  {goal.vary} = {goal.input_text(self._values(number, place), units)}{limit}; "
                f"{goal.output.path} = {goal.output_text(goal.target + miss, units)}{wanted}"
            )
        return SolveError("\n".join(lines))
