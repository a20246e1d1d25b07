"""The effectiveness ε of heat exchangers: the heat that passes, over the most that could.

Each is a function of N, the number of transfer units UA/C_min, and of the ratio r = C_min/C_max, where C is
mass flow times heat capacity. They hold for N from 0 to infinity and r from 0 to 1, ends included.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING

SOURCE = "Effectiveness by the ε-NTU method, as the `ht` library restates it; crossflow is exact."
_MOST_UNITS = 1e30
"""Stands in for infinitely many, as where one side is at rest."""
_POINTS = 64
"""Of the quadrature for crossflow, which they make good to nine digits."""


def counterflow(units: Floats, ratio: Floats) -> Floats:
    """ε = (1 − e)/(1 − r·e), where e = exp(−N·(1 − r)). It is N/(1 + N) at r = 1.

    >>> counterflow(np.array([5.0, 3.0]), np.array([0.7, 1.0])).round(4).tolist()
    [0.9207, 0.75]
    """
    approach = _approach(units, 1 - ratio)
    return approach / (1 + ratio * approach)


def parallel(units: Floats, ratio: Floats) -> Floats:
    """ε = (1 − exp(−N·(1 + r)))/(1 + r)."""
    return _approach(units, 1 + ratio)


def shell_and_tube(units: Floats, ratio: Floats) -> Floats:
    """One shell pass, and an even number of tube passes: ε = 2/(1 + r + s·coth(N·s/2)), with s² = 1 + r²."""
    root = np.sqrt(1 + ratio**2)
    tanh = np.tanh(units * root / 2)
    return 2 * tanh / ((1 + ratio) * tanh + root)


def crossflow(units: Floats, ratio: Floats) -> Floats:
    """Neither side mixed: ε = (2/π)·∫ sin²θ·(1 − exp(−N·d))/d dθ from 0 to π, with d = 1 + r − 2·√r·cos θ.

    This is the sum of the exact series, whose terms would grow in number with N.
    """
    angle, weight = _quadrature()
    root = np.sqrt(ratio)[..., None]
    distance = (1 - root) ** 2 + 4 * root * np.sin(angle / 2) ** 2
    return np.minimum(_approach(units[..., None], distance) @ weight, 1.0)


def _approach(units: Floats, rate: Floats) -> Floats:
    """(1 − exp(−N·rate))/rate, which is N at a rate of 0."""
    rate = np.maximum(rate, NEXT_TO_NOTHING)
    return -np.expm1(-np.minimum(units, _MOST_UNITS) * rate) / rate


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss's angles, and their weights times (2/π)·sin²θ. They crowd towards 0, as a large N needs."""
    points, weights = np.polynomial.legendre.leggauss(_POINTS)
    share = (points + 1) / 2
    angle = np.pi * share**3
    return angle, 3 * share**2 * weights * np.sin(angle) ** 2


ARRANGEMENTS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "counterflow": counterflow,
    "parallel": parallel,
    "crossflow": crossflow,
    "shell_and_tube": shell_and_tube,
}
