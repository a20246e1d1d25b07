"""Marks the functions that are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

KERNELS: list[Any] = []
ENTRIES: list[Any] = []
"""The kernels that Python calls."""
SUMS: list[Any] = []
"""The kernels whose additions may be made in any order."""
INLINED: list[Any] = []


def kernel(function: F) -> F:
    """A function, or a struct's method, that other kernels call. To Python it stays as it is."""
    KERNELS.append(function)
    return function


def summing_kernel(function: F) -> F:
    """A kernel that only adds things up. Free to choose their order, the processor adds several at once."""
    SUMS.append(function)
    return kernel(function)


def inline_kernel(function: F) -> F:
    """A kernel that goes whole into its callers, though it has loops, and so sees their constants."""
    INLINED.append(function)
    return kernel(function)


def name_of(function: Any) -> str:
    return f"{function.__module__}.{function.__qualname__}"
