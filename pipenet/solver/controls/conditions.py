"""Conditions, evaluated as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from math import floor, inf

import numpy as np

from pipenet.model.controls import Rule
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.controls.sensors import DAY, NOT_HYDRAULIC, TIMES, Sensors
from pipenet.solver.snapshots.snapshot import Snapshot

_SCALES = {"flow": 1e-3, "pressure": 1e4}
"""Added to a threshold's size to give its tolerance a floor; 1 for other kinds."""
_INSTANT = 1e-7
"""Seconds. Closer times are one moment. It is well above the round-off of a year's seconds."""
_LOCATED_TO = 1e-10
"""The share of its threshold to which a reading's event is located, and within which `=` holds."""
_AT_THE_LIMIT = 1e-9
"""Metres. A level so near to a tank's top or bottom is that limit, which its volume then gives exactly."""


class Conditions:
    """Each comparison holds while its reading lies from `low` to `high`, or outside that for `!=`."""

    def __init__(
        self, rules: Sequence[Rule], arrays: NetworkArrays, parameters: LiveParameters, start_clock: float
    ) -> None:
        conditions = [rule.condition for rule in rules]
        self._arrays, self._start_clock = arrays, start_clock
        clauses = [clause for condition in conditions for clause in condition]
        self.comparisons = [comparison for clause in clauses for comparison in clause]
        self._clause_starts = np.cumsum([0, *map(len, clauses)])[:-1]
        self._condition_starts = np.cumsum([0, *map(len, conditions)])[:-1]
        self.owner = np.repeat(
            np.arange(len(conditions)), [sum(map(len, condition)) for condition in conditions]
        )
        self.key = np.array([comparison.subject.key for comparison in self.comparisons], str)
        self.operator = np.array([comparison.operator for comparison in self.comparisons], str)
        self.threshold = np.array([comparison.value for comparison in self.comparisons], float)
        self.is_time, self.is_level = np.isin(self.key, TIMES), self.key == "level"
        self.is_hydraulic = ~np.isin(self.key, NOT_HYDRAULIC)
        self.is_instant = self.is_time & (self.operator == "=")
        subjects = [comparison.subject for comparison in self.comparisons]
        of_epanet_rule = [rules[owner].is_epanet_rule for owner in self.owner.tolist()]
        self._sensors = Sensors(subjects, of_epanet_rule, arrays, parameters, start_clock)
        self.place = self._sensors.place
        self._sign = np.where(self.operator == "!=", -1.0, 1.0)
        floors = [_SCALES.get(comparison.kind, 1.0) for comparison in self.comparisons]
        self.tolerance = np.where(self.is_time, _INSTANT, _LOCATED_TO * (np.abs(self.threshold) + floors))
        self._levels_to_volumes()
        self._moments = [np.unique(self.threshold[self.key == key]) for key in TIMES]
        self.bound(self._strict_slack())

    def bound(self, slack: Floats) -> None:
        """Make each comparison hold up to `slack` short of its threshold."""
        self.low = np.where(np.isin(self.operator, ("<", "<=")), -inf, self.threshold - slack)
        self.high = np.where(np.isin(self.operator, (">", ">=")), inf, self.threshold + slack)

    def read(self, snapshot: Snapshot, *, hydraulic: bool = True) -> Floats:
        return self._sensors.read(snapshot, hydraulic=hydraulic)

    def depth(self, readings: Floats) -> Floats:
        """How far inside its range each reading is: negative where the comparison fails, NaN if unknown."""
        return self._sign * np.minimum(readings - self.low, self.high - readings)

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
        times, clocks = self._moments
        later = times[np.searchsorted(times, time + _INSTANT) :][:1].tolist()
        if len(clocks):
            midnight = floor((time + self._start_clock + _INSTANT) / DAY) * DAY - self._start_clock
            today = midnight + np.append(clocks, DAY)
            later.append(today[today > time + _INSTANT].min())
        return float(min(later, default=inf))

    def _strict_slack(self) -> Floats:
        strict = np.isin(self.operator, ("<", ">"))
        # For a time, what counts is the instant after.
        strict[self.is_time] = np.isin(self.operator[self.is_time], ("<", "<="))
        tanks, level = self._arrays.tanks, self.is_level
        tank, volume = self.place[level], self.threshold[level]
        at_limit = np.where(
            self.operator[level] == ">", volume >= tanks.most[tank], volume <= tanks.least[tank]
        )
        strict[level] &= ~at_limit  # a tank cannot pass its limit, so reaching it must do
        return np.where(strict, -self.tolerance, self.tolerance)

    def _levels_to_volumes(self) -> None:
        tanks, level = self._arrays.tanks, self.is_level
        if level.any():
            tank, heights = self.place[level], self.threshold[level]
            table = np.tile(np.maximum(heights, 0)[:, None], tanks.count)
            volume = tanks.volume(table)[np.arange(len(tank)), tank]
            lowest, highest = tanks.level(tanks.least)[tank], tanks.top_level[tank]
            beyond = np.where(heights < 0, heights, np.maximum(heights - highest - _AT_THE_LIMIT, 0))
            volume = np.where(np.abs(heights - lowest) < _AT_THE_LIMIT, tanks.least[tank], volume)
            volume = np.where(np.abs(heights - highest) < _AT_THE_LIMIT, tanks.most[tank], volume)
            self.threshold[level] = volume + beyond * tanks.scale[tank]
            self.tolerance[level] = _LOCATED_TO * tanks.scale[tank]
