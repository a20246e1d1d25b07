"""Equations that make each node a weighted mean of others, and the closed loops among them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats, Ints

_CLOSED_LOOP = 1e-11
"""Nodes that owe less than this share of their warmth to anything outside have lost all touch with it."""
NO_NET_HEAT = 1e-7
"""Kelvin gained on each trip round such a loop. Less is the friction of the solver's round-off."""
_FIRST_STRIDE, _FARTHEST = 20.0, 2000.0
"""Kelvin, by which such a loop is moved in search of a thermostat that would hold it."""


class Equations(NamedTuple):
    """For each node: warmth = Σ weight·(warmth of the column's node) + known."""

    row: Ints
    column: Ints
    weight: Floats
    known: Floats

    def misfit(self, warmth: Floats) -> Floats:
        return np.bincount(self.row, self.weight * warmth[self.column], len(warmth)) + self.known - warmth

    def solver(self, place: Ints) -> Callable[[Floats], Floats]:
        """From misfits to the changes that mend them. Each node is eliminated at its `place`."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        values = np.concatenate([np.ones(len(place)), -self.weight])
        where = np.concatenate([place, place[self.row]]), np.concatenate([place, place[self.column]])
        matrix = csc_array((values, where), shape=(len(place), len(place)))
        factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)

        def solve(misfit: Floats) -> Floats:
            ordered = np.empty(len(place))
            ordered[place] = misfit
            return factors.solve(ordered)[place]

        return solve

    def holding(self, nodes: Ints, warmth: Floats) -> Equations:
        """With some nodes fixed."""
        known = self.known.copy()
        known[nodes] = warmth
        return self._replace(weight=np.where(np.isin(self.row, nodes), 0.0, self.weight), known=known)


def closed_loops(equations: Equations) -> list[Ints]:
    """The sets of nodes whose warmth only goes round among them, so that nothing sets its level."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, counts = len(equations.known), equations.weight > _CLOSED_LOOP
    row, column, weight = equations.row[counts], equations.column[counts], equations.weight[counts]
    parts, part = connected_components(
        csr_array((weight, (row, column)), (count, count)), connection="strong"
    )
    from_inside = np.bincount(row, weight * (part[row] == part[column]), count)
    leaks = np.bincount(part, np.abs(1 - from_inside) > _CLOSED_LOOP, parts)
    return [np.flatnonzero(part == number) for number in np.flatnonzero(leaks == 0)]


class LevelSearch:
    """Moves each closed loop the way that its net heat drives it, until that is nil or nothing stops it."""

    def __init__(self) -> None:
        self._strides: dict[int, float] = {}
        self._has_turned: set[int] = set()
        self._first: dict[int, float] = {}
        self._given_up: set[int] = set()

    def goals(self, anchors: Ints, warmth: Floats, drift: Floats) -> Floats:
        return np.array([self._next(node, warmth[node], gain) for node, gain in zip(anchors, drift)])

    def _next(self, node: int, warmth: float, gain: float) -> float:
        if abs(gain) <= NO_NET_HEAT or node in self._given_up:
            return warmth
        first, last = self._first.setdefault(node, warmth), self._strides.get(node, 0.0)
        if abs(warmth - first) > _FARTHEST:  # it goes back, so that the flows stay sane
            self._given_up.add(node)
            return first
        if last * gain < 0:
            self._has_turned.add(node)
        size = abs(last) * (0.5 if node in self._has_turned else 2.0) or _FIRST_STRIDE
        self._strides[node] = stride = float(np.copysign(size, gain))
        return warmth + stride
