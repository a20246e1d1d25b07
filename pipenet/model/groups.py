"""A layout's nodes or links, sorted into groups of like ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, count
from operator import is_not, itemgetter
from typing import Any

import numpy as np

from pipenet.components.base import group_of
from pipenet.components.members import Group
from pipenet.physics.arrays import Ints

_FEW = 100


class Groups:
    """They come in order of appearance, which no order of imports affects."""

    def __init__(self, groups: list[Group], places: list[Ints]) -> None:
        self.groups, self.places = groups, places
        """`places` has those of each group's members in the layout."""
        self._numbers = {group_of(group.components[0]): number for number, group in enumerate(groups)}

    @classmethod
    def of(cls, components: Sequence[Any]) -> Groups:
        code = np.fromiter(map(group_of, components), np.intp, len(components))
        places = sorted(
            (np.flatnonzero(code == kind) for kind in np.flatnonzero(np.bincount(code))), key=_first
        )
        # With one index, `itemgetter` would return the item itself.
        return cls([Group(list(itemgetter(*some.tolist(), 0)(components))[:-1]) for some in places], places)

    def __iter__(self) -> Iterator[tuple[Group, Ints]]:
        return zip(self.groups, self.places)

    def any_gives(self, key: str) -> bool:
        return any(key in group.given for group in self.groups)

    def giving(self, *keys: str) -> Iterator[tuple[int, Any]]:
        """The components that give any of these parameters, each after its place."""
        for group, places in self:
            if not group.given.isdisjoint(keys):
                for place, component in zip(places.tolist(), group.components):
                    if not vars(component).keys().isdisjoint(keys):
                        yield place, component

    def places_of_kind(self, kind: type) -> Ints:
        """In rising order."""
        found = [places for group, places in self if isinstance(group.components[0], kind)]
        return np.sort(np.concatenate([np.zeros(0, np.intp), *found]))

    def find(self, place: int, component: Any) -> tuple[int, int]:
        """The number of its group, and its own within that."""
        number = self._numbers[group_of(component)]
        return number, int(self.places[number].searchsorted(place))

    def replaced(self, changes: Mapping[int, Any]) -> Groups:
        """With other components, each of the same group, in some places. Other groups are shared."""
        if not changes:
            return self
        by_group, groups = defaultdict[int, dict[int, Any]](dict), self.groups.copy()
        for place, component in changes.items():
            number, member = self.find(place, component)
            by_group[number][member] = component
        for number, members in by_group.items():
            groups[number] = groups[number].replaced(members)
        return Groups(groups, self.places)


def changes_between(old: Sequence[Any], new: Sequence[Any]) -> dict[int, Any]:
    """The components that have taken others' places, by those places."""
    if len(old) <= _FEW:
        return {place: new[place] for place in compress(count(), map(is_not, old, new))}
    if old == new:  # lists compare far more quickly than their items do, one by one
        return {}
    changes: dict[int, Any] = {}
    for first in range(0, len(old), _FEW):
        some = slice(first, first + _FEW)
        if old[some] != new[some]:
            changes |= {first + place: item for place, item in changes_between(old[some], new[some]).items()}
    return changes


def _first(places: Ints) -> int:
    return places[0]
