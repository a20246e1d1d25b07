"""Samples of the warmth along pipes: of the exponential of steady flow, or of the parcels over time."""

from __future__ import annotations

from functools import cache

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.heat.local_laws import LocalLaws, Unevenness
from pipenet.solver.transport.sampling import LEVELS, Spread

_POINTS = 7


def unevenness_along(
    laws: LocalLaws, entering: Floats, leaving: Floats, units: Floats, flow: Floats
) -> Unevenness:
    return laws.unevenness(
        leaving - entering, lambda some: _samples(entering[some], leaving[some], units[some]), flow
    )


def unevenness_of(laws: LocalLaws, spread: Spread, flow: Floats) -> Unevenness:
    """Of pipes that hold any profile at all."""
    width = spread.high - spread.low

    def samples(some: Ints) -> tuple[Floats, Floats]:
        volume = spread.volume[some].T
        return spread.low[some] + width[some] * np.linspace(0, 1, LEVELS)[:, None], volume / volume.sum(
            axis=0
        )

    return laws.unevenness(width, samples, flow)


def _samples(entering: Floats, leaving: Floats, units: Floats) -> tuple[Floats, Floats]:
    """Gauss's rule in the warmth and not the distance, so that it holds however soon the liquid cools.

    With N transfer units, dx/du = (1 − e⁻ᴺ)/(N·(1 − u·(1 − e⁻ᴺ))) at a share u of the way to what leaves.
    The rest of the length is the tail, which is as what leaves.
    """
    units = np.maximum(units, SUMMED_ROUND_OFF)
    fall = -np.expm1(-units)
    shares, weights = _quadrature()
    weight = weights * (fall / units) / (1 - shares * fall)
    warmth = entering + shares * (leaving - entering)
    return np.vstack([warmth, leaving]), np.vstack([weight, 1 - weight.sum(axis=0)])


def share_of_fall(units: Floats, distance: Floats) -> Floats:
    """u at a share of the length."""
    units = np.maximum(units, SUMMED_ROUND_OFF)
    return np.expm1(-units * distance) / np.expm1(-units)


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss's points from 0 to 1, and their weights, each as a column."""
    points, weights = np.polynomial.legendre.leggauss(_POINTS)
    return (points[:, None] + 1) / 2, weights[:, None] / 2
