"""What numpy does to a whole array, for kernels."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pipenet.kernels.registry import kernel, summing_kernel
from pipenet.kernels.structs import Varying
from pipenet.kernels.values import Truth, Value, maximum, minimum, not_


@kernel
def copy(source: NDArray, target: NDArray) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@summing_kernel
def sum_of_sizes(values: Varying) -> Value:
    total = 0.0
    for i in range(len(values)):
        total = total + abs(values[i])
    return total


@kernel
def exceeds(values: Varying, limit: Value) -> Truth:
    """NaN does too."""
    are_within: Truth = True
    for i in range(len(values)):
        are_within = are_within & (abs(values[i]) <= limit)
    return not_(are_within)


@kernel
def largest(values: Varying) -> Value:
    most = 0.0
    for i in range(len(values)):
        most = maximum(most, abs(values[i]))
    return most


@kernel
def least_of(values: Varying) -> Value:
    least = np.inf
    for i in range(len(values)):
        least = minimum(least, values[i])
    return least


@summing_kernel
def dot(one: Varying, other: Varying) -> Value:
    total = 0.0
    for i in range(len(one)):
        total = total + one[i] * other[i]
    return total
