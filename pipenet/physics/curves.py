"""Curves through measured points, as piecewise polynomials that go on straight beyond their ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from pipenet.physics.arrays import Floats


class Curve:
    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """Its value and its slope."""
        raise NotImplementedError

    def value_at(self, x: Floats) -> Floats:
        value, _ = self(x)
        return value

    def slope_at(self, x: Floats) -> Floats:
        _, slope = self(x)
        return slope


@dataclass(frozen=True)
class Piecewise(Curve):
    """From each of `starts` on, a polynomial in x − start, in rising powers. The first also serves before."""

    starts: Floats
    coefficients: Floats

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        piece = np.maximum(np.searchsorted(self.starts, x, "right") - 1, 0)
        return _horner(self.coefficients.T[:, piece], x - self.starts[piece])

    def extended(self, low: float, high: float, low_slope: float, high_slope: float) -> Piecewise:
        """This curve from `low`, its first start, to `high`; and straight lines of given slopes outside."""
        kept = self.starts < high
        ends = np.zeros((2, max(self.coefficients.shape[1], 2)))
        ends[:, 0], ends[:, 1] = self.value_at(np.array([low, high])), (low_slope, high_slope)
        middle = np.zeros((kept.sum(), ends.shape[1]))
        middle[:, : self.coefficients.shape[1]] = self.coefficients[kept]
        return Piecewise(np.array([low, *self.starts[kept], high]), np.vstack([ends[0], middle, ends[1]]))


def straight(x: Floats, y: Floats) -> Piecewise:
    return Piecewise(x[:-1], np.column_stack([y[:-1], np.diff(y) / np.diff(x)]))


def pchip(x: Floats, y: Floats) -> Piecewise:
    """Smooth, and with no overshoot between points (Fritsch and Butland, 1984)."""
    from scipy.interpolate import PchipInterpolator

    return Piecewise(x[:-1], PchipInterpolator(x, y).c[::-1].T)


def spline(x: Floats, y: Floats) -> Piecewise:
    """The cubic spline with not-a-knot ends."""
    from scipy.interpolate import CubicSpline

    return Piecewise(x[:-1], CubicSpline(x, y).c[::-1].T)


def quadratic(x: Floats, y: Floats) -> Piecewise:
    """The parabola of least squares."""
    span, degree = x[-1] - x[0], min(2, len(x) - 1)
    fitted = polynomial.polyfit((x - x[0]) / span, y, degree) / span ** np.arange(degree + 1)
    return Piecewise(x[:1], fitted[None])


FITS = {"pchip": pchip, "spline": spline, "linear": straight, "quadratic": quadratic}


def padded(curves: Sequence[Piecewise]) -> tuple[Floats, Floats]:
    """Their starts and their coefficients, a curve to a row. A piece that one lacks starts at infinity."""
    pieces = max(len(curve.starts) for curve in curves)
    starts = np.full((len(curves), pieces), np.inf)
    table = np.zeros((len(curves), pieces, max(2, *(curve.coefficients.shape[1] for curve in curves))))
    for row, curve in enumerate(curves):
        count, terms = curve.coefficients.shape
        starts[row, :count], table[row, :count, :terms] = curve.starts, curve.coefficients
    return starts, table


class Stack(Curve):
    """Several curves evaluated at once, each at its own x: the last axis runs over the curves."""

    def __init__(self, curves: Sequence[Piecewise]) -> None:
        starts, table = padded(curves)
        self._later_starts, self._first = starts[:, 1:], starts.shape[1] * np.arange(len(curves))
        self._starts, self._table = starts.ravel(), table.reshape(starts.size, -1).T

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        piece = self._first + (x[..., None] >= self._later_starts).sum(axis=-1)
        return _horner(self._table.take(piece, axis=1), x - self._starts.take(piece))


def _horner(coefficients: Floats, x: Floats) -> tuple[Floats, Floats]:
    """A polynomial and its derivative."""
    value, slope = coefficients[-1], None
    for coefficient in coefficients[-2::-1]:
        value, slope = value * x + coefficient, value if slope is None else slope * x + value
    return value, np.zeros_like(value) if slope is None else slope
