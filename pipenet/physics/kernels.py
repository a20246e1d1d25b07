"""Functions that run in the interpreter until they have run long enough to be worth compiling.

Each is written once, in the Python that numba accepts. In `for k in every(n)`, the interpreter takes
all of k at once as a slice, and the compiled form takes one index at a time. They fill in arrays that
they are given, as it is slow to hand a new one back from compiled code.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar

import numpy as np

_NEVER_COMPILED_BELOW = 1500
"""Operations in one call. A small network never waits for the compiler."""
_WORTH_COMPILING = 1_000_000
"""Operations that the interpreter does in about the time that it takes to load numba."""


def every(count: int) -> Any:
    return (slice(None),)


def total(values: Any) -> float:
    return np.add.reduce(values)


def largest(values: Any) -> float:
    return np.maximum.reduce(values, initial=0.0)


def add_at(sums: Any, index: Any, values: Any) -> None:
    sums += np.bincount(index, values, len(sums))


@cache
def _numba() -> Any:
    """numba, taught what the functions above mean for one index."""
    import numba

    def add_one(sums, index, values):  # type: ignore[no-untyped-def]
        sums[index] += values

    numba.extending.overload(every, strict=False, inline="always")(lambda count: lambda count: range(count))
    numba.extending.overload(add_at, strict=False, inline="always")(lambda sums, index, values: add_one)
    for reduction in total, largest:
        numba.extending.overload(reduction, strict=False, inline="always")(
            lambda values: lambda values: values
        )
    return numba


class Kernel:
    all: ClassVar[list[Kernel]] = []
    _interpreted: ClassVar[int] = 0

    def __init__(self, function: Callable[..., Any]) -> None:
        self.plain = function
        self.best = function
        """The compiled form once there is one."""
        Kernel.all.append(self)

    def compile(self) -> None:
        if self.best is self.plain:
            compiled: Any = _numba().njit(error_model="numpy")(self.plain)
            with suppress(Exception):  # nowhere to keep a cache, or a numba that keeps its own otherwise
                from pipenet.physics.kernel_cache import ForgivingCache

                compiled._cache = ForgivingCache(self.plain)  # noqa: SLF001 - numba has no public way
            self.best = compiled

    def is_compiled_for(self, operations: int) -> bool:
        """Count a call of this many interpreted operations, and compile when they add up."""
        if self.best is self.plain and operations >= _NEVER_COMPILED_BELOW:
            Kernel._interpreted += operations
            if Kernel._interpreted > _WORTH_COMPILING:
                self.compile()
        return self.best is not self.plain
