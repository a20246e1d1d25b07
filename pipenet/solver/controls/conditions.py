"""Conditions, evaluated as arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import floor, inf

import numpy as np

from pipenet.model.addresses import Address
from pipenet.model.conditions import Comparison
from pipenet.model.controls import Rule
from pipenet.model.epanet_links import type_of
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters, Target
from pipenet.solver.snapshots.observations import Observations, link_states
from pipenet.solver.snapshots.snapshot import Snapshot

DAY = 86400.0
_TIMES = ("time", "clock")
_NOT_HYDRAULIC = (*_TIMES, "level", "volume")
_SCALES = {"flow": 1e-3, "pressure": 1e4}
"""Added to a threshold's size to give its tolerance a floor; 1 for other kinds."""
Sensor = Callable[[Snapshot], Floats | float]
_INSTANT = 1e-7
"""Seconds. Closer times are one moment. It is well above the round-off of a year's seconds."""
_JUST_PAST = 1e-8
"""Seconds, under an instant. A step that ends a round-off short of midnight reads as the new day."""
_LOCATED_TO = 1e-10
"""The share of its threshold to which a reading's event is located, and within which `=` holds."""
_AT_THE_LIMIT = 1e-9
"""Metres. A level so near to a tank's top or bottom is that limit, which its volume then gives exactly."""
_NO_INFLOW = 1e-12
"""m³/s. A tank with less has no time to fill or drain."""


class Conditions:
    """Each comparison holds while its reading lies from `low` to `high`, or outside that for `!=`."""

    def __init__(
        self, rules: Sequence[Rule], arrays: NetworkArrays, parameters: LiveParameters, start_clock: float
    ) -> None:
        conditions = [rule.condition for rule in rules]
        self._arrays, self._parameters, self._start_clock = arrays, parameters, start_clock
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
        self.is_time, self.is_level = np.isin(self.key, _TIMES), self.key == "level"
        self.is_hydraulic = ~np.isin(self.key, _NOT_HYDRAULIC)
        self.is_instant = self.is_time & (self.operator == "=")
        self.place = np.array([self._place(comparison) for comparison in self.comparisons], np.intp)
        self._sign = np.where(self.operator == "!=", -1.0, 1.0)
        floors = [_SCALES.get(comparison.kind, 1.0) for comparison in self.comparisons]
        self.tolerance = np.where(self.is_time, _INSTANT, _LOCATED_TO * (np.abs(self.threshold) + floors))
        self._levels_to_volumes()
        slots = defaultdict[tuple[str, bool, bool], list[int]](list)
        for slot, (subject, *_) in enumerate(self.comparisons):
            as_epanet = rules[self.owner[slot]].is_epanet_rule and self._is_in_epanets_table(subject)
            slots[subject.key, subject.is_node, as_epanet].append(slot)
        self._sensors = [
            (np.array(some), key, (self._epanet_sensor if as_epanet else self._sensor)(key, some))
            for (key, _, as_epanet), some in slots.items()
        ]
        self._moments = [np.unique(self.threshold[self.key == key]) for key in _TIMES]
        self.bound(self._strict_slack())

    def bound(self, slack: Floats) -> None:
        """Make each comparison hold up to `slack` short of its threshold."""
        self.low = np.where(np.isin(self.operator, ("<", "<=")), -inf, self.threshold - slack)
        self.high = np.where(np.isin(self.operator, (">", ">=")), inf, self.threshold + slack)

    def read(self, snapshot: Snapshot, *, hydraulic: bool = True) -> Floats:
        readings = np.empty(len(self.threshold))
        for slots, key, sensor in self._sensors:
            readings[slots] = sensor(snapshot) if hydraulic or key in _NOT_HYDRAULIC else np.nan
        return readings

    def depth(self, readings: Floats) -> Floats:
        """How far inside its range each reading is: negative where the comparison fails, NaN if unknown."""
        return self._sign * np.minimum(readings - self.low, self.high - readings)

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
        strict[self.is_time] = np.isin(self.operator, ("<", "<="))[
            self.is_time
        ]  # what counts is the instant after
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

    def _place(self, comparison: Comparison) -> int:
        (name, is_node, key), arrays = comparison.subject, self._arrays
        if not name:
            return 0
        if not is_node:
            return (
                arrays.layout.lines[name][0]
                if name in arrays.layout.lines
                else arrays.layout.link_index[name]
            )
        node = arrays.layout.node_index[name]
        return node if key in ("head", "pressure", "demand") else int(np.argmax(arrays.tanks.node == node))

    def _is_in_epanets_table(self, subject: Address) -> bool:
        layout = self._arrays.layout
        if subject.is_node or subject.name in layout.lines:
            return subject.key == "total_demand"
        row = type_of(layout.links[layout.link_index[subject.name]])
        return subject.key in ("status", row.key)

    def _epanet_sensor(self, key: str, slots: list[int]) -> Sensor:
        """A status, a setting or the system's demand, as an EPANET rule reads it."""
        arrays, places = self._arrays, self.place[slots].tolist()
        if key == "total_demand":
            return lambda snapshot: arrays.demands.total_asked()
        rows = [type_of(arrays.layout.links[place]) for place in places]

        def sensor(snapshot: Snapshot) -> Floats:
            running = link_states(arrays, snapshot.solution.states, snapshot.solution.flow)[
                arrays.place[places]
            ]
            states = [row.state(arrays.link_components[i], now) for row, i, now in zip(rows, places, running)]
            return np.array([state.status if key == "status" else state.setting for state in states], float)

        return sensor

    def _sensor(self, key: str, slots: list[int]) -> Sensor:
        arrays, tanks, place = self._arrays, self._arrays.tanks, self.place[slots]

        def observe(snapshot: Snapshot) -> Observations:
            return Observations(arrays, [snapshot])

        def flow(snapshot: Snapshot) -> Floats:
            return snapshot.solution.flow[arrays.place[place]]

        def pressure(snapshot: Snapshot) -> Floats:
            height = observe(snapshot).gauged_head[0, place] - arrays.elevation[place]
            return np.where(arrays.has_datum[place], height, 0.0) * arrays.site.specific_weight

        def time_to(limit: Floats, direction: float, snapshot: Snapshot) -> Floats:
            rate = tanks.inflow(snapshot.solution.flow)[place]
            return (limit[place] - snapshot.volume[place]) / np.where(
                direction * rate > _NO_INFLOW, rate, np.nan
            )

        subjects = [self.comparisons[slot].subject for slot in slots]
        lines = [arrays.layout.lines.get(subject.name) for subject in subjects]
        spans = [line or range(first, first + 1) for line, first in zip(lines, place)]
        sensors: dict[str, Sensor] = {
            "time": lambda snapshot: snapshot.time,
            "clock": lambda snapshot: (snapshot.time + self._start_clock + _JUST_PAST) % DAY,
            "total_demand": lambda snapshot: np.maximum(observe(snapshot).demand, 0).sum(),
            "level": lambda snapshot: snapshot.volume.take(place),
            "volume": lambda snapshot: snapshot.volume.take(place),
            "inflow": lambda snapshot: tanks.inflow(snapshot.solution.flow)[place],
            "fill_time": lambda snapshot: time_to(tanks.most, 1.0, snapshot),
            "drain_time": lambda snapshot: time_to(tanks.least, -1.0, snapshot),
            "head": lambda snapshot: observe(snapshot).gauged_head[0, place],
            "pressure": pressure,
            "demand": lambda snapshot: observe(snapshot).taken[0, place],
            "flow": flow,
            "absolute_flow": lambda snapshot: np.abs(flow(snapshot)),
            "velocity": lambda snapshot: flow(snapshot) / arrays.area[arrays.place[place]],
            "headloss": lambda snapshot: observe(snapshot).drop(
                arrays.layout.start[place], arrays.layout.end[[s[-1] for s in spans]]
            )[0],
            "status": lambda snapshot: np.array(
                [
                    link_states(arrays, snapshot.solution.states, snapshot.solution.flow)[
                        arrays.place[s]
                    ].max()
                    for s in spans
                ]
            ),
        }
        targets = [Target(False, int(link)) for link in place]
        return sensors.get(key) or (
            lambda snapshot: np.array([getattr(self._parameters.present(t), key) for t in targets])
        )
