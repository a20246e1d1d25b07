"""Arithmetic that reads the same for one number, for a number in each lane, and for a whole array.

A kernel that chooses by `where`, and not by `if`, can therefore solve `LANES` scenarios at once.
`compiler/` gives each function here its machine form.
"""

from __future__ import annotations

from typing import Any

import numpy as np

LANES = 8
"""Scenarios that are solved side by side. Their doubles fill one line of the processor's cache."""
Value = Any
Truth = Any


def where(holds: Truth, value: Value, otherwise: Value) -> Value:
    if isinstance(holds, np.ndarray):
        return np.where(holds, value, otherwise)
    return value if holds else otherwise


def maximum(value: Value, least: Value) -> Value:
    """NaN if `value` is."""
    return where(value < least, least, value)


def minimum(value: Value, most: Value) -> Value:
    """NaN if `value` is."""
    return where(value > most, most, value)


def not_(holds: Truth) -> Truth:
    return ~holds if isinstance(holds, np.ndarray) else not holds


def any_of(holds: Truth) -> bool:
    return bool(holds.any() if isinstance(holds, np.ndarray) else holds)


def in_lane(value: Value, lane: int) -> Value:
    """One lane's own value. A single number is the same in all."""
    return value[lane] if np.ndim(value) else value


def sqrt(value: Value) -> Value:
    return np.sqrt(value)


def log(value: Value) -> Value:
    """Of a value above 0."""
    return np.log(value)


def exp(value: Value) -> Value:
    return np.exp(value)


def power(value: Value, exponent: Value) -> Value:
    """Of a value of 0 or more."""
    return value**exponent
