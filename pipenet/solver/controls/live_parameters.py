"""The parameters of components as they move during a run: by patterns, by controls and along ramps."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.base import Component, patterned_key, patterns_of, temperature_key
from pipenet.errors import InputError, Problem, shown, suggestion
from pipenet.model.schedule import Pattern
from pipenet.parameters.declared import with_unchecked
from pipenet.parameters.measured import Measured
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.pattern_table import PatternTable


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
        value = (1 - share) * self.first + share * self.last
        return Measured.of(value, self.last.kind) if isinstance(self.last, Measured) else value


Kept = tuple[dict[Target, Component], dict[tuple[Target, str], _Ramp]]


class LiveParameters:
    """Keeps what controls have set, and gives the arrays that with patterns and ramps applied."""

    def __init__(
        self,
        arrays: NetworkArrays,
        patterns: Mapping[str, Pattern],
        *,
        every_clock: bool = False,
        also: Iterable[str] = (),
    ) -> None:
        """With `every_clock`, the steps of patterns that nothing follows count as changes too.

        `also` names patterns that no component follows, for `multiplier` to read.
        """
        self._arrays = arrays
        self._set: dict[Target, Component] = {}
        self.ramps: dict[tuple[Target, str], _Ramp] = {}
        self.patterned = _followers(arrays, "pattern", patterned_key)
        self._tempered = (
            _followers(arrays, "temperature_pattern", temperature_key) if arrays.site.has_heat else {}
        )
        self.followers = list(self.patterned | self._tempered)
        """Those too whose patterns are later released."""
        tariffs = [name for law in arrays.laws if law.meter for name in law.meter.price_patterns]
        of_components = [*self.patterned.values(), *self._tempered.values()]
        names = list(dict.fromkeys(filter(None, [*arrays.demands.patterns, *of_components, *tariffs, *also])))
        if unknown := [name for name in names if name not in patterns]:
            raise _unknown_pattern(arrays, unknown[0], patterns)
        self._number = {name: number for number, name in enumerate(names)}
        followed = [patterns[name] for name in names]
        self.patterns = PatternTable(followed, patterns.values() if every_clock else followed)
        self._of_demands = np.array(
            [self._number.get(name or "", -1) for name in arrays.demands.patterns], np.intp
        )
        self._stale: set[Target] = set()

    def release_links(self, among: Container[Target] | None) -> dict[Target, str]:
        """Stop applying the patterns of these pumps' speeds, or of all, and return them."""
        links = [t for t in self.patterned if not t.is_node and (among is None or t in among)]
        pumps = [target for target in links if patterned_key(self.original(target)) == "speed"]
        return {target: self.patterned.pop(target) for target in pumps}

    def multiplier(self, pattern: str) -> float:
        return float(self.patterns.multipliers[self._number[pattern]])

    def begins_a_step(self, pattern: str) -> bool:
        return self.patterns.begins_a_step[self._number[pattern]]

    def original(self, target: Target) -> Any:
        layout = self._arrays.layout
        return (layout.nodes if target.is_node else layout.links)[target.place]

    def component(self, target: Target) -> Any:
        """As last set, before any pattern, and at the end of any ramp."""
        return self._set.get(target) or self.original(target)

    @property
    def changed_nodes(self) -> list[int]:
        """The places of those that a control has ever set."""
        return [target.place for target in self._set if target.is_node]

    def present(self, target: Target) -> Any:
        arrays = self._arrays
        return (arrays.node_components if target.is_node else arrays.link_components)[target.place]

    def change(self, target: Target, values: Mapping[str, Any], time: float, over: float = 0.0) -> None:
        old = self.component(target)
        for key, value in values.items():
            if (first := getattr(old, key)) != value:
                if ramp := self.ramps.pop((target, key), None):
                    first = ramp.value(time)
                if first is None and (liquid := self._arrays.liquid):  # a source that gives no temperature
                    first = liquid.reference
                if over and isinstance(value, float) and first is not None:
                    self.ramps[target, key] = _Ramp(time, time + over, first, value)
        self._set[target] = with_unchecked(old, values)
        self._stale.add(target)

    def kept(self) -> Kept:
        return self._set.copy(), self.ramps.copy()

    def restore(self, kept: Kept, time: float) -> list[Target]:
        """Go back to what was kept. Returns the targets that had changed since."""
        changed = [target for target, component in self._set.items() if component is not kept[0].get(target)]
        self._set, self.ramps = kept
        self._stale.update(changed)
        self.apply(time)
        return changed

    def follow(self, time: float) -> None:
        """Take up the patterns' values from `time` on, and drop the ramps that have ended."""
        patterns = self.patterns
        if patterns.advance(time):
            self._arrays.follow(patterns.multipliers.take(self._of_demands))
            for followers in self.patterned, self._tempered:
                for target, name in followers.items():
                    if patterns.has_moved[self._number[name]]:
                        self._stale.add(target)
        for target, key in (
            [key for key, ramp in self.ramps.items() if ramp.end <= time] if self.ramps else ()
        ):
            del self.ramps[target, key]
            self._stale.add(target)

    def apply(self, time: float) -> None:
        """Bring the arrays up to date."""
        if not (self._stale or self.ramps):
            return
        moving: dict[Target, dict[str, float]] = {target: {} for target in self._stale}
        for (target, key), ramp in self.ramps.items():
            moving.setdefault(target, {})[key] = ramp.value(time)
        self._stale = set()
        nodes: dict[int, Any] = {}
        links: dict[int, Any] = {}
        for target, values in moving.items():
            component = self.component(target)
            if name := self.patterned.get(target):
                key = str(patterned_key(component))
                values[key] = values.get(key, getattr(component, key)) * self.multiplier(name)
            if name := self._tempered.get(target):
                values[str(temperature_key(component))] = self.multiplier(name)
            (nodes if target.is_node else links)[target.place] = (
                with_unchecked(component, values) if values else component
            )
        if links:
            self._arrays.replace_links(links)
        if nodes:
            self._arrays.replace_nodes(nodes)

    def next_change(self, time: float) -> float:
        change = self.patterns.next_step(time)
        return min(change, *(ramp.end for ramp in self.ramps.values())) if self.ramps else change


def _followers(
    arrays: NetworkArrays, key: str, moved_by: Callable[[Component], str | None]
) -> dict[Target, str]:
    """The components that name a pattern under `key`, of the types in which that moves a parameter."""
    return {
        Target(is_node, int(place)): name
        for is_node, groups in ((True, arrays.layout.node_groups), (False, arrays.layout.link_groups))
        for group, places in groups
        if key in group.given and moved_by(group.components[0])
        for place, name in zip(places, group.values(key))
        if name
    }


def _unknown_pattern(arrays: NetworkArrays, name: str, patterns: Mapping[str, Pattern]) -> InputError:
    layout = arrays.layout
    components = zip(layout.node_names + layout.link_names, layout.nodes + layout.links)
    users = [(label, "pattern") for label, component in components if name in patterns_of(component)]
    place = users[0] if users else ("options", "price_pattern")
    return InputError(Problem(f"there is no pattern {shown(name)}{suggestion(name, patterns)}", *place))
