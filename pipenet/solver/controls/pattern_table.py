"""The present values of a run's patterns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import inf

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.structs import Struct, struct
from pipenet.model.schedule import Pattern, steps_done
from pipenet.physics.arrays import Bools, Floats, Ints


@struct
class PatternTable(Struct):
    """Patterns that share a step and a start share a clock."""

    values: Floats
    first: Ints
    """Of each pattern's values, and then the end of the last."""
    clock: Ints
    period: Ints
    last_period: Ints
    """By clock."""
    multipliers: Floats
    """The last is for what follows no pattern."""
    has_moved: Bools
    begins_a_step: Bools

    def __init__(self, followed: Sequence[Pattern], timed: Iterable[Pattern]) -> None:
        """The steps of those that are `timed` count as changes. They include those that are `followed`."""
        self._clocks = list(dict.fromkeys((pattern.step, pattern.start) for pattern in timed))
        self.clock = np.array([self._clocks.index((p.step, p.start)) for p in followed], np.intp)
        self.first = np.array([0, *accumulate(len(pattern.values) for pattern in followed)], np.intp)
        self.values = np.concatenate([np.zeros(0), *(pattern.values for pattern in followed)])
        self.longest_round = max((len(pattern.values) * pattern.step for pattern in followed), default=0.0)
        self.period, self.last_period = np.full((2, len(self._clocks)), -1)
        self.multipliers = np.array([*[np.nan] * len(followed), 1.0])
        self.has_moved, self.begins_a_step = np.zeros((2, len(followed)), bool)

    def advance(self, time: float) -> bool:
        """Take up the values from `time` on. True if any is new."""
        for number, (step, start) in enumerate(self._clocks):
            self.period[number] = steps_done(time + start, step)
        return _look_up(self)

    def next_step(self, time: float) -> float:
        soonest = inf
        for step, start in self._clocks:
            soonest = min(soonest, (steps_done(time + start, step) + 1) * step - start)
        return soonest

    @property
    def shortest_step(self) -> float:
        return min((step for step, _ in self._clocks), default=inf)


@entry
def _look_up(table: PatternTable) -> bool:
    any_moved = False
    for i in range(len(table.clock)):
        period, length = table.period[table.clock[i]], table.first[i + 1] - table.first[i]
        value = table.values[table.first[i] + period % length]
        table.begins_a_step[i] = period != table.last_period[table.clock[i]]
        table.has_moved[i], table.multipliers[i] = value != table.multipliers[i], value
        any_moved |= table.has_moved[i]
    for clock in range(len(table.period)):
        table.last_period[clock] = table.period[clock]
    return any_moved
