"""Sparse Gaussian elimination that never subtracts.

Newton's matrix is a table of conductances: every off-diagonal entry is negative, and each column sums
to that node's conductance to a fixed head. Building each pivot as a sum of what is left of its column
(Grassmann, Taksar and Heyman, Operations Research 33, 1985) keeps full accuracy however far apart the
conductances are, and gives an exact zero where a part is cut off. Unlike LDLᵀ it needs no symmetry,
which a regulating valve breaks.

Dead ends and pipes in series go first in the order of elimination, where they cost a few operations each.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.physics.arrays import Ints
from pipenet.physics.kernels import Kernel
from pipenet.solver.linear.equations import Correction, Equations

if TYPE_CHECKING:
    from scipy.sparse import csc_array
_MOST_FILLS_LISTED = 10_000_000


@Kernel
def eliminate(layout: Any, values: Any, work: Any) -> int:
    """Assemble, factor and solve; return the number of zero pivots.

    `table` holds the conductances below the diagonal, then those above it, then those to fixed heads.
    """
    slot, start, end, forward, backward, first, row, fills = layout
    flow, from_start, from_end, demand = values
    table, surplus, pivot, rise, new_flow = work
    size, cut_off, done = len(pivot), 0, 0
    upper, ground = first[size], first[size] + first[size]  # unsigned, so that indices need no test for sign

    for k in range(len(start)):
        surplus[start[k]] -= flow[k]
        surplus[end[k]] += flow[k]
        table[forward[k]] += from_start[k]
        table[backward[k]] += from_end[k]
    for node in range(len(slot)):
        surplus[slot[node]] -= demand[node]

    for j in range(size):
        total, last = table[ground + j], first[j + 1]
        for e in range(first[j], last):
            total += table[e]
        if total > 0:
            scale = 1 / total
            grounded = table[ground + j] * scale
        else:  # the last node of a cut-off part: it keeps its head, and anchors the rest
            scale, grounded = 0.0, 1.0
            cut_off += 1
        pivot[j], passed = scale, surplus[j]
        for e in range(first[j], last):
            i, out, back = row[e], table[e] * scale, table[upper + e]
            surplus[i] += out * passed
            table[ground + i] += back * grounded
            back *= scale
            fill = first[i]
            for other in range(e + 1, last):
                if len(fills):
                    fill, done = fills[done], done + 1
                else:
                    while row[fill] != row[other]:
                        fill += 1
                table[fill] += table[other] * back
                table[upper + fill] += table[upper + other] * out

    surplus[size] = 0.0  # the slot that all fixed heads share
    for j in range(size - 1, -1, -1):
        total = surplus[j]
        for e in range(first[j], first[j + 1]):
            total += table[upper + e] * surplus[row[e]]
        surplus[j] = total * pivot[j]

    for node in range(len(slot)):
        rise[node] = surplus[slot[node]]
    for k in range(len(start)):
        new_flow[k] = flow[k] + (from_start[k] * surplus[start[k]] - from_end[k] * surplus[end[k]])
    return cut_off


class Elimination:
    """`eliminate`, laid out for one network."""

    def __init__(self, slot: Ints, start: Ints, end: Ints, pattern: csc_array) -> None:
        """`slot` is each node's place in an order of elimination, and `pattern` that of the factor."""
        size, entries = pattern.shape[0], pattern.nnz
        place = _in_waves(pattern.indptr, pattern.indices)
        keys = np.sort(np.repeat(place[:size], np.diff(pattern.indptr)) * size + place[pattern.indices])
        first, row, slot = np.searchsorted(keys, np.arange(size + 1) * size), keys % max(size, 1), place[slot]
        a, b = slot[start], slot[end]
        entry = np.searchsorted(keys, np.minimum(a, b) * size + np.maximum(a, b))

        def cell(source: Ints, target: Ints) -> Ints:
            inner = np.where(source < target, entry, entries + entry)
            return np.where((source == size) | (target == size), 2 * entries + source, inner)

        self._node = np.argsort(slot, kind="stable")[:size]
        self._layout = tuple(
            x.astype(np.uint32)
            for x in (slot, a, b, cell(a, b), cell(b, a), first, row, _fills(keys, first, row))
        )
        self._lists: list[Any] = []
        self._lengths = 2 * entries + size + 1, size + 1, size, len(slot), len(start)
        self._scratch = np.empty(sum(self._lengths[:3]))
        self._work = np.split(self._scratch, np.cumsum(self._lengths[:2]))
        self._operations = len(start) + size + int((np.diff(first) ** 2).sum())

    def solve(self, equations: Equations) -> Correction:
        work: Any
        if eliminate.is_compiled_for(self._operations):
            self._scratch.fill(0.0)
            work = (*self._work, np.empty(self._lengths[3]), np.empty(self._lengths[4]))
            cut_off = eliminate.best(self._layout, tuple(equations), work)
        else:
            self._lists = self._lists or [x.tolist() for x in self._layout]
            work = [[0.0] * length for length in self._lengths]
            cut_off = eliminate.plain(self._lists, [x.tolist() for x in equations], work)
        *_, pivot, rise, new_flow = work
        anchors = self._node[np.equal(pivot, 0)] if cut_off else None
        return Correction(np.asarray(rise), np.asarray(new_flow), anchors)


def _fills(keys: Ints, first: Ints, row: Ints) -> Ints:
    """The entry that each pair of entries in a column adds to; none if that list would be too long."""
    entry = np.arange(len(row))
    later = np.repeat(first[1:], np.diff(first)) - entry - 1
    if later.sum() > _MOST_FILLS_LISTED:
        return entry[:0]
    one = np.repeat(entry, later)
    other = one + 1 + np.arange(len(one)) - np.repeat(np.cumsum(later) - later, later)
    return np.searchsorted(keys, row[one] * (len(first) - 1) + row[other])


def _in_waves(first: Ints, row: Ints) -> Ints:
    """New places for the columns, with the same fill, in waves: each waits only on earlier ones.

    Within a wave, columns of one length go together. The processor can then overlap and foresee the loops.
    """
    size, length = len(first) - 1, np.diff(first)
    parent = np.where(length > 0, np.append(row, size)[first[:-1]], size).tolist()
    wave = [0] * (size + 1)
    for column, above in enumerate(parent):
        if wave[above] <= wave[column]:
            wave[above] = wave[column] + 1
    place = np.full(size + 1, size)
    place[np.lexsort((length, np.array(wave[:size])))] = np.arange(size)
    return place
