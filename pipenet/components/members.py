"""A group of like components, as the arrays that their law works on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from pipenet.parameters.declared import differences, parameters_of
from pipenet.parameters.kinds import Number
from pipenet.physics.arrays import Floats

T = TypeVar("T")


class Group:
    """Like components. It never changes, so each parameter is gathered from them only once."""

    def __init__(self, components: Sequence[Any]) -> None:
        self.components = components
        self._columns: dict[str, Any] = {}
        self._remembered: dict[tuple[Callable[..., Any], tuple[str, ...]], Any] = {}

    @cached_property
    def given(self) -> set[str]:
        """The parameters that any of them gives."""
        return set().union(*self._values)

    @cached_property
    def _values(self) -> list[Any]:
        return list(map(vars, self.components))

    def values(self, key: str, default: Any = None) -> list[Any]:
        if key not in self.given:
            return [default] * len(self.components)
        return list(map(dict.get, self._values, repeat(key), repeat(default)))

    def column(self, key: str) -> Any:
        """A parameter's array, NaN where not given. Others share it, so it must not be changed."""
        if key not in self._columns:
            parameter = parameters_of(self.components[0])[key]
            default = np.nan if parameter.default is None else parameter.default
            kind = np.float64 if isinstance(parameter, Number) else None
            if key in self.given:
                self._columns[key] = np.array(self.values(key, default), kind)
            else:
                self._columns[key] = np.full(len(self.components), default, kind)
        return self._columns[key]

    def remembered(self, find: Callable[[Members], T], *keys: str) -> T:
        """What `find` makes of these parameters, or of all. It is kept until one of them changes."""
        if (find, keys) not in self._remembered:
            self._remembered[find, keys] = find(Members(self))
        return self._remembered[find, keys]

    def replaced(self, changes: Mapping[int, Any]) -> Group:
        """A group with other components in some places. It takes over all that they leave as it is."""
        components, values, changed = list(self.components), self._values.copy(), set[str]()
        for member, component in changes.items():
            changed.update(differences(components[member], component))
            components[member], values[member] = component, vars(component)
        other = Group(components)
        other._values = values
        if all(self._values[member].keys() <= values[member].keys() for member in changes):
            other.given = self.given.union(*(values[member] for member in changes))
        other._take_over(self._columns.copy(), self._remembered.copy(), changes, changed)
        return other

    def _take_over(
        self, columns: dict[str, Any], remembered: dict[Any, Any], members: Iterable[int], changed: set[str]
    ) -> None:
        for key, column in columns.items():
            if key not in changed:
                self._columns[key] = column
            elif isinstance(parameters_of(self.components[0])[key], Number):
                self._columns[key] = column = column.copy()
                for member in members:
                    column[member] = getattr(self.components[member], key)  # None becomes NaN
        for (find, keys), found in remembered.items():
            if keys and changed.isdisjoint(keys):
                self._remembered[find, keys] = found


class Members:
    """A group of like components. Each attribute is that parameter's array, NaN where not given."""

    def __init__(self, components: Sequence[Any] | Group) -> None:
        self._group = components if isinstance(components, Group) else Group(components)
        self._components = self._group.components

    def __getattr__(self, name: str) -> Floats:
        if name.startswith("_") or name not in parameters_of(self._components[0]):
            raise AttributeError(name)
        self.__dict__[name] = column = self._group.column(name).copy()  # a user's law may change it
        return column

    def __getitem__(self, index: int | np.integer) -> Any:
        return self._components[int(index)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._components)

    def __len__(self) -> int:
        return len(self._components)


def group_behind(members: Members) -> Group:
    return members._group  # noqa: SLF001 - a plain name could clash with a user's parameter


def values_of(members: Members, key: str) -> list[Any]:
    """A parameter that is not a number, None where not given."""
    return group_behind(members).values(key)


def column_or(members: Members, key: str, otherwise: float) -> Floats | float:
    """A parameter's array; or, at no cost where no member gives it, one value for all."""
    return getattr(members, key) if any_gives(members, key) else otherwise


def any_gives(members: Members, key: str) -> bool:
    return key in group_behind(members).given
