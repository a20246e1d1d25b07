"""Water that comes back round a loop: what enters each torn link must be what the network sends there."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pipenet.physics.arrays import Floats

_CLOSED = 1e-12
"""The share of the largest value by which a loop may fail to close. That much of its flow is lost."""
_NUDGE = 1e-4
"""The share of the largest value over which slopes are taken. The laws are all but straight."""
_SINGULAR = 1e-10
"""A loop that keeps all but this share of its water is closed, and holds whatever it is given."""
_MOST_ITERATIONS = 30
_FAST = 0.1
"""While each iteration leaves no more than this share of the last one's miss, its slopes still serve."""


class Loops:
    """Newton's method for x = f(x). It keeps its slopes from one solve to the next, as long as they serve."""

    def __init__(self) -> None:
        self._inverse: Floats | None = None

    def close(self, round_trip: Callable[[Floats], Floats], guess: Floats, floor: float = 0.0) -> bool:
        """True if it succeeds. The last call of `round_trip` is then with the answer.

        A miss counts against the largest value, or against `floor` if that is more.
        """
        last_miss = np.inf
        for _ in range(_MOST_ITERATIONS):
            found = round_trip(guess)
            miss, scale = np.abs(found - guess).max(initial=0.0), np.abs(found).max(initial=floor)
            if miss <= _CLOSED * scale:
                return True
            if not np.isfinite(miss):
                return False
            if self._inverse is None or miss > _FAST * last_miss:
                nudge, one = _NUDGE * max(scale, miss), np.eye(len(guess))
                slopes = np.array([round_trip(guess + nudge * row) - found for row in one]).T / nudge
                self._inverse = _inverse_where_it_exists(one - slopes)
            guess, last_miss = guess + self._inverse @ (found - guess), miss
        round_trip(guess)
        return False


def _inverse_where_it_exists(matrix: Floats) -> Floats:
    left, sizes, right = np.linalg.svd(matrix)
    return right.T / np.where(sizes > _SINGULAR, sizes, np.inf) @ left.T
