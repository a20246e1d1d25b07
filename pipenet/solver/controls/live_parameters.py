"""The parameters of components as they move during a run: by patterns, by controls and along ramps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.base import Component, patterned_key, patterns_of
from pipenet.errors import InputError, Problem, shown, suggestion
from pipenet.model.schedule import Pattern, steps_done
from pipenet.parameters.declared import with_unchecked
from pipenet.solver.arrays.network_arrays import NetworkArrays


class Target(NamedTuple):
    is_node: bool
    place: int
    """In the layout."""


class _Ramp(NamedTuple):
    start: float
    end: float
    first: float
    last: float

    def value(self, time: float) -> float:
        share = min((time - self.start) / (self.end - self.start), 1.0)
        return (1 - share) * self.first + share * self.last


class LiveParameters:
    """Keeps what controls have set, and gives the arrays that with patterns and ramps applied."""

    def __init__(
        self, arrays: NetworkArrays, patterns: Mapping[str, Pattern], *, every_clock: bool = False
    ) -> None:
        """With `every_clock`, the steps of patterns that nothing follows count as changes too."""
        self._arrays = arrays
        self._set: dict[Target, Component] = {}
        self.ramps: dict[tuple[Target, str], _Ramp] = {}
        self.patterned = {
            Target(is_node, int(place)): member.pattern
            for is_node, groups in ((True, arrays.node_groups), (False, arrays.link_groups))
            for group in groups
            if patterned_key(group.members[0])
            for place, member in zip(group.index, group.members)
            if member.pattern
        }
        self._names = list(dict.fromkeys(filter(None, [*arrays.demands.patterns, *self.patterned.values()])))
        if unknown := [name for name in self._names if name not in patterns]:
            raise _unknown_pattern(arrays, unknown[0], patterns)
        followed = [patterns[name] for name in self._names]
        self._clocks = list(
            dict.fromkeys((p.step, p.start) for p in (patterns.values() if every_clock else followed))
        )
        self._clock = np.array(
            [self._clocks.index((pattern.step, pattern.start)) for pattern in followed], np.intp
        )
        self._length = np.array([len(pattern.values) for pattern in followed], np.intp)
        self._values = np.concatenate([*(pattern.values for pattern in followed), [1.0]])
        self._first = self._length.cumsum() - self._length
        self._number = {name: number for number, name in enumerate(self._names)}
        self._of_demands = np.array(
            [self._number.get(name or "", -1) for name in arrays.demands.patterns], np.intp
        )
        self.multipliers = np.append(np.full(len(followed), np.nan), 1.0)
        """The last is for what follows no pattern."""
        self._periods: list[int] | None = None
        self._stale: set[Target] = set()

    def release_links(self, among: Container[Target] | None) -> dict[Target, str]:
        """Stop applying the patterns of these links, or of all, and return them."""
        links = [t for t in self.patterned if not t.is_node and (among is None or t in among)]
        return {target: self.patterned.pop(target) for target in links}

    def multiplier(self, pattern: str) -> float:
        return float(self.multipliers[self._number[pattern]])

    def original(self, target: Target) -> Any:
        layout = self._arrays.layout
        return (layout.nodes if target.is_node else layout.links)[target.place]

    def component(self, target: Target) -> Any:
        """As last set, before any pattern, and at the end of any ramp."""
        return self._set.get(target) or self.original(target)

    def present(self, target: Target) -> Any:
        arrays = self._arrays
        return (arrays.node_components if target.is_node else arrays.link_components)[target.place]

    def change(self, target: Target, values: Mapping[str, Any], time: float, over: float = 0.0) -> None:
        old = self.component(target)
        for key, value in values.items():
            if (first := getattr(old, key)) != value:
                if ramp := self.ramps.pop((target, key), None):
                    first = ramp.value(time)
                if over and isinstance(value, float):
                    self.ramps[target, key] = _Ramp(time, time + over, first, value)
        self._set[target] = with_unchecked(old, values)
        self._stale.add(target)

    def follow(self, time: float) -> list[str]:
        """Take up the patterns' values from `time` on, and drop the ramps that have ended.

        Returns the patterns that begin a step.
        """
        periods, stepped = [steps_done(time + start, step) for step, start in self._clocks], []
        if periods != self._periods:
            before = self._periods or [-1] * len(periods)
            stepped = [name for name, i in zip(self._names, self._clock.tolist()) if periods[i] != before[i]]
            old, self._periods = self.multipliers, periods
            self.multipliers = new = old.copy()
            new[:-1] = self._values[self._first + np.array(periods, np.intp)[self._clock] % self._length]
            if np.count_nonzero(moved := new != old):
                self._arrays.follow(new[self._of_demands])
                self._stale.update(
                    target for target, name in self.patterned.items() if moved[self._number[name]]
                )
        for target, key in [key for key, ramp in self.ramps.items() if ramp.end <= time]:
            del self.ramps[target, key]
            self._stale.add(target)
        return stepped

    def apply(self, time: float) -> None:
        """Bring the arrays up to date."""
        if not (self._stale or self.ramps):
            return
        moving = defaultdict[Target, dict[str, float]](dict, {target: {} for target in self._stale})
        for (target, key), ramp in self.ramps.items():
            moving[target][key] = ramp.value(time)
        self._stale = set()
        nodes: dict[int, Any] = {}
        links: dict[int, Any] = {}
        for target, values in moving.items():
            component = self.component(target)
            if name := self.patterned.get(target):
                key = str(patterned_key(component))
                values[key] = values.get(key, getattr(component, key)) * self.multiplier(name)
            (nodes if target.is_node else links)[target.place] = (
                with_unchecked(component, values) if values else component
            )
        if links:
            self._arrays.replace_links(links)
        if nodes:
            self._arrays.replace_nodes(nodes)

    def next_change(self, time: float) -> float:
        steps = [(steps_done(time + start, step) + 1) * step - start for step, start in self._clocks]
        return min([*steps, *(ramp.end for ramp in self.ramps.values())], default=inf)

    @property
    def shortest_step(self) -> float:
        return min((step for step, _ in self._clocks), default=inf)


def _unknown_pattern(arrays: NetworkArrays, name: str, patterns: Mapping[str, Pattern]) -> InputError:
    layout = arrays.layout
    components = zip(layout.node_names + layout.link_names, layout.nodes + layout.links)
    user = next(label for label, component in components if name in patterns_of(component))
    return InputError(
        Problem(f"there is no pattern {shown(name)}{suggestion(name, patterns)}", user, "pattern")
    )
