"""Where the entries of Newton's matrix and of its factor lie. That is found once for a network."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Places, Struct, struct
from pipenet.physics.arrays import Bools, Ints

_MOST_FILLS_FOR_A_NODE = 30
"""Towns have under 5. A fine mesh has hundreds, whose list would take more time and room than it saves."""


@struct
class Pattern(Struct):
    """The free nodes have slots in their order of elimination. All fixed heads share the slot after them.

    A table of conductances holds the entries below the diagonal by column, then the same above it, then
    each slot's conductance to the fixed heads.
    """

    size: int
    slot: Places
    """Of each node."""
    start: Places
    end: Places
    """The slots of each link's ends."""
    forward: Places
    backward: Places
    """Where in the table each link conducts from its start, and from its end."""
    first: Places
    """Of each column's entries."""
    row: Places
    fills: Places
    """The entry that each pair of entries in a column adds to; empty if that list would be too long."""

    def __init__(self, start: Ints, end: Ints, is_free: Bools) -> None:
        free = np.flatnonzero(is_free)
        self.size = size = len(free)
        number = np.full(len(is_free), size)
        number[free] = np.arange(size)
        order, first, row = _least_fill(number[start], number[end], size)
        length = np.diff(first)
        self.pairs = int(length @ (length - 1.0)) // 2
        """Each is one update in an elimination."""
        is_sparse = self.pairs <= _MOST_FILLS_FOR_A_NODE * size
        # Long columns are better left beside those that they update, which then stay in the cache.
        column = _in_waves(first, row, length) if is_sparse else np.arange(size)
        place = np.full(size + 1, size, np.int32)
        place[column] = np.arange(size)
        number[free[order]] = place[:size]
        self.slot = number.astype(np.int32)
        self.start, self.end = self.slot[start], self.slot[end]
        self.first = np.zeros(size + 1, np.int32)
        np.cumsum(length[column], out=self.first[1:])
        self.row, self.forward, self.backward = (np.empty(len(x), np.int32) for x in (row, start, start))
        self.fills = np.empty(self.pairs if is_sparse else 0, np.int32)
        _place_entries(self, first, row, place)

    @kernel
    def entry_at(self, row: int, column: int) -> int:
        e = self.first[column]
        while self.row[e] != row:
            e += 1
        return e

    @kernel
    def cell(self, source: int, target: int) -> int:
        """Where the table holds the conductance from one slot to another."""
        entries = len(self.row)
        if source == self.size or target == self.size:
            return 2 * entries + source
        return self.entry_at(target, source) if source < target else entries + self.entry_at(source, target)


def _least_fill(a: Ints, b: Ints, size: int) -> tuple[Ints, Places, Places]:
    """An order of approximate minimum degree, and the columns of the factor in it, both by qdldl."""
    if not size:
        return np.zeros(0, np.intp), np.zeros(1, np.int32), np.zeros(0, np.int32)
    import qdldl
    from scipy.sparse import csc_matrix

    low, high = np.minimum(a, b), np.maximum(a, b)
    keys = np.concatenate([(high * size + low)[high < size], np.arange(size) * (size + 1)])
    keys.sort()
    column, row = np.divmod(keys[np.append(True, keys[1:] != keys[:-1])], size)
    first = np.searchsorted(column, np.arange(size + 1))
    values = np.where(row == column, float(len(keys)), -1.0)  # any that can be factored will do
    matrix = csc_matrix((values, row.astype(np.int32), first.astype(np.int32)), shape=(size, size))
    factor, _, order = qdldl.Solver(matrix, upper=True).factors()
    return order, factor.indptr.astype(np.int32), factor.indices.astype(np.int32)


def _in_waves(first: Places, row: Places, length: Places) -> Ints:
    """The columns in a new order, with the same fill, in waves: each waits only on earlier ones.

    Within a wave, columns of one length go together. The processor can then overlap and foresee the loops.
    """
    wave = np.zeros(len(length), np.int32)
    _count_waves(first, row, wave)
    return np.lexsort((length, wave))


@entry
def _count_waves(first: Places, row: Places, wave: Places) -> None:
    for column in range(len(wave)):
        if first[column] < first[column + 1]:
            parent = row[first[column]]
            wave[parent] = max(wave[parent], wave[column] + 1)


@entry
def _place_entries(pattern: Pattern, old_first: Places, old_row: Places, place: Places) -> None:
    """A column's rows wait for each other in turn, so the waves have left them in rising order."""
    first, row, done = pattern.first, pattern.row, 0
    for column in range(pattern.size):
        for e in range(old_first[column], old_first[column + 1]):
            row[first[place[column]] + e - old_first[column]] = place[old_row[e]]
    for k in range(len(pattern.start)):
        pattern.forward[k] = pattern.cell(pattern.start[k], pattern.end[k])
        pattern.backward[k] = pattern.cell(pattern.end[k], pattern.start[k])
    for column in range(pattern.size if len(pattern.fills) else 0):
        for one in range(first[column], first[column + 1]):
            for other in range(one + 1, first[column + 1]):
                pattern.fills[done] = pattern.entry_at(row[other], row[one])
                done += 1
