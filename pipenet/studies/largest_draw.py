"""The search for the largest draw that keeps a limit, at many junctions at once."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Bools, Floats, Ints

_FIRST_DRAW, _NO_DRAW, _BOUNDLESS = 0.02, 1e-9, 1e4
"""m³/s. Only a junction that is joined to a source with no loss gives the last."""
_LOSS_EXPONENT = 1.9
"""Losses go about with this power of the draw, so their root is nearly a straight line."""
_MOST_GROWTH = 20.0
_SECANT_ROUNDS = 8
"""After so many, every other trial halves the bracket, as a valve that shuts may leave a jump."""


class DrawSearch:
    """The secant method, kept within a bracket."""

    def __init__(self, searched: Bools, precision: float) -> None:
        """Where it is not `searched`, the answer is 0."""
        self.unfinished: Ints = searched.nonzero()[0]
        self.draw = np.full(len(searched), _FIRST_DRAW)
        """The next to try."""
        self.largest, self._too_much = np.zeros(len(searched)), np.full(len(searched), np.inf)
        self._last_draw, self._last_excess = np.zeros(len(searched)), np.full(len(searched), -1.0)
        self._precision, self._round = precision, 0

    def learn(self, used: Floats) -> tuple[Bools, Bools]:
        """`used` is the share of what may be lost that each unfinished draw does lose; it may be infinite.

        Returns where that draw is now the largest known to do, and where it is the least known not to.
        The answer itself counts as both.
        """
        cases, self._round = self.unfinished, self._round + 1
        draw, excess = self.draw[cases], np.maximum(used, 0.0) ** (1 / _LOSS_EXPONENT) - 1
        is_enough, is_too_much = excess <= self._precision, excess >= -self._precision
        self.largest[cases[is_enough]], self._too_much[cases[is_too_much]] = (
            draw[is_enough],
            draw[is_too_much],
        )
        low, high = self.largest[cases], self._too_much[cases]

        with np.errstate(all="ignore"):
            guess = draw - excess * (draw - self._last_draw[cases]) / (excess - self._last_excess[cases])
        is_trusted = (low < guess) & (guess < np.minimum(high, _MOST_GROWTH * draw))
        is_trusted &= self._round <= _SECANT_ROUNDS or self._round % 2 == 0
        halfway = np.where(
            low > 0, np.sqrt(low * np.minimum(high, _MOST_GROWTH**2 * low)), high / _MOST_GROWTH
        )
        self._last_draw[cases], self._last_excess[cases] = draw, excess
        self.draw[cases] = np.where(is_trusted, guess, halfway)

        self.largest[cases[low >= _BOUNDLESS]] = np.inf
        self.unfinished = cases[(high - low > self._precision * low + _NO_DRAW) & (low < _BOUNDLESS)]
        return is_enough, is_too_much
