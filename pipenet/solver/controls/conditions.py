"""Conditions, evaluated as arrays."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import floor, inf

import numpy as np

from pipenet.model.controls import Rule
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.controls.sensors import DAY, NOT_HYDRAULIC, TIMES, Sensors
from pipenet.solver.snapshots.snapshot import Snapshot

_SCALES = {"flow": 1e-3, "pressure": 1e4, "concentration": 1e-6}
"""Added to a threshold's size to give its tolerance a floor; 1 for other kinds."""
_INSTANT = 1e-7
"""Seconds. Closer times are one moment. It is well above the round-off of a year's seconds."""
_LOCATED_TO = 1e-10
"""The share of its threshold to which a reading's event is located, and within which `=` holds."""
_AT_THE_LIMIT = 1e-9
"""Metres. A level so near to a tank's top or bottom is that limit, which its volume then gives exactly."""


class Labels:
    """A word for each comparison. There are few words, so each is looked at only once."""

    def __init__(self, words: list[str]) -> None:
        self._numbers = {word: number for number, word in enumerate(dict.fromkeys(words))}
        self._of_each = np.fromiter(map(self._numbers.__getitem__, words), np.intp, len(words))

    def among(self, *words: str) -> Bools:
        return np.array([word in words for word in self._numbers], bool).take(self._of_each)

    def valued(self, values: Mapping[str, float], default: float) -> Floats:
        return np.array([values.get(word, default) for word in self._numbers], float).take(self._of_each)


class Conditions:
    """Each comparison holds while its reading lies from `low` to `high`, or outside that for `!=`."""

    def __init__(
        self, rules: Sequence[Rule], arrays: NetworkArrays, parameters: LiveParameters, start_clock: float
    ) -> None:
        conditions = [rule.condition for rule in rules]
        self._arrays, self._start_clock = arrays, start_clock
        clauses = [clause for condition in conditions for clause in condition]
        self.comparisons = [comparison for clause in clauses for comparison in clause]
        self._clause_starts = np.array([0, *accumulate(map(len, clauses))][:-1], np.intp)
        self._condition_starts = np.array([0, *accumulate(map(len, conditions))][:-1], np.intp)
        owners = [
            number for number, condition in enumerate(conditions) for clause in condition for _ in clause
        ]
        self.owner = np.array(owners, np.intp)
        self.key = Labels([comparison.subject.key for comparison in self.comparisons])
        self.operator = Labels([comparison.operator for comparison in self.comparisons])
        self.kind = Labels([comparison.kind for comparison in self.comparisons])
        self.threshold = np.array([comparison.value for comparison in self.comparisons], float)
        self.is_time, self.is_level = self.key.among(*TIMES), self.key.among("level")
        self.is_instant = self.is_time & self.operator.among("=")
        self.need_flows = np.zeros(len(conditions), bool)
        """By condition."""
        self.need_flows[self.owner[~self.key.among(*NOT_HYDRAULIC)]] = True
        subjects = [comparison.subject for comparison in self.comparisons]
        of_epanet_rule = [rules[owner].is_epanet_rule for owner in owners]
        self._sensors = Sensors(subjects, of_epanet_rule, arrays, parameters, start_clock)
        self.place = self._sensors.place
        self.sign = self.operator.valued({"!=": -1.0}, 1.0)
        floors = self.kind.valued(_SCALES, 1.0)
        self.tolerance = np.where(self.is_time, _INSTANT, _LOCATED_TO * (np.abs(self.threshold) + floors))
        self._levels_to_volumes()
        self._times, self._clocks = (
            sorted(set(self.threshold[self.key.among(key)].tolist())) for key in TIMES
        )

    def bound(self, slack: Floats) -> None:
        """Make each comparison hold up to `slack` short of its threshold. A stepper does this first."""
        self.low = np.where(self.operator.among("<", "<="), -inf, self.threshold - slack)
        self.high = np.where(self.operator.among(">", ">="), inf, self.threshold + slack)

    def read(self, snapshot: Snapshot, *, hydraulic: bool = True) -> Floats:
        return self._sensors.read(snapshot, hydraulic=hydraulic)

    def depth(self, readings: Floats) -> Floats:
        """How far inside its range each reading is: negative where the comparison fails, NaN if unknown."""
        return self.sign * np.minimum(readings - self.low, self.high - readings)

    def depth_at(self, snapshot: Snapshot, *, hydraulic: bool = True) -> Floats:
        return self.depth(self.read(snapshot, hydraulic=hydraulic))

    def hold(self, true: Bools) -> Bools:
        """Which conditions hold, given which comparisons do."""
        if len(true) == len(self._condition_starts):
            return true
        return np.logical_and.reduceat(
            np.logical_or.reduceat(true, self._clause_starts), self._condition_starts
        )

    def next_moment(self, time: float) -> float:
        """The next time at which a comparison of time or clock changes."""
        place = bisect_left(self._times, time + _INSTANT)
        soonest = self._times[place] if place < len(self._times) else inf
        if self._clocks:
            midnight = floor((time + self._start_clock + _INSTANT) / DAY) * DAY - self._start_clock
            today = (midnight + clock for clock in (*self._clocks, DAY))
            soonest = min(soonest, next(moment for moment in today if moment > time + _INSTANT))
        return soonest

    def strict_slack(self) -> Floats:
        # For a time, what counts is the instant after.
        strict = np.where(self.is_time, self.operator.among("<", "<="), self.operator.among("<", ">"))
        tanks, level = self._arrays.tanks, self.is_level
        tank, volume = self.place[level], self.threshold[level]
        at_limit = np.where(
            self.operator.among(">")[level], volume >= tanks.most[tank], volume <= tanks.least[tank]
        )
        strict[level] &= ~at_limit  # a tank cannot pass its limit, so reaching it must do
        return np.where(strict, -self.tolerance, self.tolerance)

    def _levels_to_volumes(self) -> None:
        tanks, level = self._arrays.tanks, self.is_level
        if level.any():
            tank, heights = self.place[level], self.threshold[level]
            volume = tanks.for_each(tanks.volume, tank, np.maximum(heights, 0))
            lowest, highest = tanks.level(tanks.least)[tank], tanks.top_level[tank]
            beyond = np.where(heights < 0, heights, np.maximum(heights - highest - _AT_THE_LIMIT, 0))
            volume = np.where(np.abs(heights - lowest) < _AT_THE_LIMIT, tanks.least[tank], volume)
            volume = np.where(np.abs(heights - highest) < _AT_THE_LIMIT, tanks.most[tank], volume)
            self.threshold[level] = volume + beyond * tanks.scale[tank]
            self.tolerance[level] = _LOCATED_TO * tanks.scale[tank]
