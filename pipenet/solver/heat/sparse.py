"""Sparse linear equations, put together a diagonal at a time."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING


class SparseSystem:
    """Each unknown has the equation of the same number."""

    def __init__(self) -> None:
        self.right = np.zeros(0)
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def unknowns(self, count: int) -> Ints:
        """The numbers of so many more."""
        first, self.right = len(self.right), np.append(self.right, np.zeros(count))
        return np.arange(first, first + count)

    def add(self, row: Ints, column: Ints, value: Floats | float) -> None:
        values = np.broadcast_to(value, row.shape)
        counts = values != 0
        self._entries.append((row[counts], column[counts], values[counts]))

    def solved(self) -> Floats:
        """NaN if it is singular. Each row is scaled by its largest entry, as their units differ widely."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        row, column, value = map(np.concatenate, zip(*self._entries))
        size = len(self.right)
        largest = np.full(size, NEXT_TO_NOTHING)
        np.maximum.at(largest, row, np.abs(value))
        matrix = csc_array((value / largest[row], (row, column)), (size, size))
        try:
            return splu(matrix, relax=1, panel_size=1).solve(self.right / largest)
        except RuntimeError:
            return np.full(size, np.nan)
