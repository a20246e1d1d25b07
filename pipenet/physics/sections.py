"""The cross-sections of ducts that are not round."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats


class Section(NamedTuple):
    area: Floats
    diameter: Floats
    """The hydraulic diameter, 4A/P."""
    laminar_constant: Floats
    """f·Re in laminar flow."""


def rectangle(width: Floats, height: Floats) -> Section:
    """By the exact series for Poiseuille flow: f·Re is 56.91 for a square and 96 for a slit.

    >>> round(float(rectangle(np.ones(1), np.ones(1)).laminar_constant[0]), 2)
    56.91
    """
    ratio = np.minimum(width, height) / np.maximum(width, height)
    odd = np.arange(1.0, 400, 2)[:, None]
    series = (np.tanh(odd * np.pi / (2 * ratio)) / odd**5).sum(axis=0)
    constant = 96 / ((1 + ratio) ** 2 * (1 - 192 * ratio / np.pi**5 * series))
    return Section(width * height, 2 * width * height / (width + height), constant)


def annulus(outer: Floats, inner: Floats) -> Section:
    """Concentric: f·Re = 64·(1 − κ)²/(1 + κ² + (1 − κ²)/ln κ), where κ is inner over outer."""
    ratio = np.minimum(inner / outer, 0.998)  # beyond this it is 96 to seven digits, and round-off grows
    constant = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / np.log(ratio))
    return Section(np.pi / 4 * (outer**2 - inner**2), outer - inner, constant)
