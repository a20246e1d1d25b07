"""The linear system of a Newton step, ordered and analysed once."""

from __future__ import annotations

from collections.abc import MutableMapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.connectivity import connected_parts
from pipenet.solver.linear.elimination import Elimination
from pipenet.solver.linear.equations import Correction, Equations

if TYPE_CHECKING:
    from scipy.sparse import csc_array
_TINY = 16
"""Up to so many unknowns, plain Python is quicker than a call to the sparse library."""
_LONG_RUN = 100_000
"""Unknowns times expected solves, from which the compiled kernel repays the time to load it."""
_UNSOUND_FROM = 1e-8
"""The squared error of a trial solve. With under about four digits right, Newton's method would crawl."""


class _Analysis(NamedTuple):
    pattern: csc_array
    """Of the factor."""
    order: Ints
    """Of elimination."""


class LinearSystem:
    """Finds the changes in head, dH, that balance every free node.

    LDLᵀ (qdldl) serves where the two conductances are equal and the matrix is well conditioned.
    `Elimination` serves the rest, and long runs.
    """

    def __init__(self, start: Ints, end: Ints, fixed: Bools, expected_solves: float) -> None:
        import qdldl
        from scipy.sparse import csc_matrix

        self._start, self._end, self._free = start, end, np.flatnonzero(~fixed)
        self._size = size = len(self._free)
        self._slot = np.full(len(fixed), size)
        self._slot[self._free] = np.arange(size)
        self._a, self._b = a, b = self._slot[start], self._slot[end]
        inner = (a < size) & (b < size)
        keys = np.maximum(a, b)[inner] * size + np.minimum(a, b)[inner]
        keys, entry = np.unique(np.concatenate([keys, np.arange(size) * (size + 1)]), return_inverse=True)
        diagonal, cell = np.append(entry[len(entry) - size :], len(keys) + size), len(keys) + np.minimum(a, b)
        cell[inner] = entry[: len(entry) - size]
        self._cells = np.concatenate([cell, diagonal[a], diagonal[b]])
        """Where each link adds to the matrix; after its entries come the conductances to fixed heads."""
        first = np.searchsorted(keys, np.arange(size + 1) * size)
        self._matrix = csc_matrix((np.zeros(len(keys)), keys % max(size, 1), first), shape=(size, size))
        if size:
            self._assemble(np.ones(len(start)))
            self._matrix.data[diagonal[:-1]] += 1
            self._factor = qdldl.Solver(self._matrix, upper=True)
        self._last_conducting, self._was_whole = b"", True
        long_run = size >= 200 and expected_solves >= 20 and size * expected_solves >= _LONG_RUN
        self.is_long_run = long_run and self._fill < 200 * size  # LDLᵀ wins on heavy fill

    def solve(self, equations: Equations, *, symmetric: bool) -> Correction:
        flow, conductance = equations.flow, equations.from_start
        if symmetric and not self._elimination_is_quicker() and self._is_whole(conductance):
            rise = self._solve_symmetric(flow, conductance, equations.demand)
            if rise is not None:
                return Correction(rise, flow + conductance * (rise[self._start] - rise[self._end]), None)
        return self._elimination.solve(equations)

    def _elimination_is_quicker(self) -> bool:
        return self.is_long_run or self._size <= _TINY

    def _is_whole(self, conductance: Floats) -> bool:
        """Whether every node reaches a fixed head. qdldl does not tell when it meets a zero pivot."""
        conducts = conductance > 0
        if (key := conducts.tobytes()) != self._last_conducting:
            self._last_conducting = key
            self._was_whole = not connected_parts(self._a[conducts], self._b[conducts], self._size + 1).any()
        return self._was_whole

    def _assemble(self, conductance: Floats) -> Floats:
        """Fill in the matrix, and return the negative of each node's conductance to fixed heads."""
        entries = len(self._matrix.data)
        weights = np.concatenate((-conductance, conductance, conductance))
        sums: Any = np.bincount(self._cells, weights, entries + self._size + 1)
        self._matrix.data[:] = sums[:entries]
        return sums[entries:-1]

    def _solve_symmetric(self, flow: Floats, conductance: Floats, demand: Floats) -> Floats | None:
        grounded, count = self._assemble(conductance), len(demand)
        self._factor.update(self._matrix, upper=True)
        # Lowering every fixed head by 1 lowers every free head by 1. A factor that fails this is unsound.
        error = self._factor.solve(grounded) + 1
        if not error.dot(error) < _UNSOUND_FROM * self._size**0.5:
            return None
        surplus = np.bincount(self._end, flow, count) - np.bincount(self._start, flow, count) - demand
        change = np.zeros(count)
        change[self._free] = self._factor.solve(surplus[self._free])
        return change

    @cached_property
    def _analysis(self) -> _Analysis:
        from scipy.sparse import csc_array

        if not self._size:
            return _Analysis(csc_array((0, 0)), self._free)
        pattern, _, order = self._factor.factors()
        return _Analysis(pattern, order)

    @property
    def _fill(self) -> int:
        return int((np.diff(self._analysis.pattern.indptr).astype(np.intp) ** 2).sum())

    @cached_property
    def _elimination(self) -> Elimination:
        slot = self._slot.copy()
        slot[self._free[self._analysis.order]] = np.arange(self._size)
        return Elimination(slot, self._start, self._end, self._analysis.pattern)


Analyses = MutableMapping[bytes, LinearSystem]


def analysed(
    start: Ints, end: Ints, fixed: Bools, expected_solves: float, known: Analyses | None
) -> LinearSystem:
    """The system for these links, from among those `known` if it is there."""
    if known is None:
        return LinearSystem(start, end, fixed, expected_solves)
    if (key := start.tobytes() + end.tobytes() + fixed.tobytes()) not in known:
        known[key] = LinearSystem(start, end, fixed, expected_solves)
    return known[key]
