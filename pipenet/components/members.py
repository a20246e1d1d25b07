"""A group of like components, as the arrays that their law works on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from operator import contains
from typing import Any

import numpy as np

from pipenet.parameters.declared import parameters_of
from pipenet.parameters.kinds import Number
from pipenet.physics.arrays import Floats


class Members:
    """A group of like components. Each attribute is that parameter's array, NaN where not given."""

    def __init__(self, components: Sequence[Any]) -> None:
        self._components = components
        self._values: list[Any] = list(map(vars, components))

    @cached_property
    def _given(self) -> set[str]:
        return set().union(*self._values)

    def __getattr__(self, name: str) -> Floats:
        parameters = parameters_of(self._components[0])
        if name not in parameters:
            raise AttributeError(name)
        default = np.nan if parameters[name].default is None else parameters[name].default
        kind = np.float64 if isinstance(parameters[name], Number) else None
        if name in self._given:
            column = np.array(list(map(dict.get, self._values, repeat(name), repeat(default))), kind)
        else:
            column = np.full(len(self), default, kind)
        self.__dict__[name] = column
        return column

    def __getitem__(self, index: int | np.integer) -> Any:
        return self._components[int(index)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._components)

    def __len__(self) -> int:
        return len(self._components)


def values_of(members: Members, key: str) -> list[Any]:
    """A parameter that is not a number, None where not given."""
    return list(map(dict.get, map(vars, members), repeat(key)))  # type: ignore[arg-type]


def any_gives(members: Members, key: str) -> bool:
    return any(map(contains, map(vars, members), repeat(key)))
