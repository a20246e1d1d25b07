"""Sparse Gaussian elimination that never subtracts.

Newton's matrix is a table of conductances: every off-diagonal entry is negative, and each column sums
to that node's conductance to a fixed head. Building each pivot as a sum of what is left of its column
(Grassmann, Taksar and Heyman, Operations Research 33, 1985) keeps full accuracy however far apart the
conductances are, and gives an exact zero where a part is cut off. Unlike LDLᵀ it needs no symmetry,
which a regulating valve breaks.

Dead ends and pipes in series go first in the order of elimination, where they cost a few operations each.
"""

from __future__ import annotations

from pipenet.kernels.registry import inline_kernel, kernel
from pipenet.kernels.structs import Struct, Varying, struct, zeros
from pipenet.kernels.values import Truth, Value, where
from pipenet.solver.linear.pattern import Pattern


@struct
class System(Struct):
    """The equations for the rise in each free head, by slots."""

    table: Varying
    surplus: Varying
    """Of flow into each slot, before any rise."""
    pivot: Varying
    """One over each pivot. It is 0 at one node of each part that is cut off, which keeps its head."""
    rise: Varying

    def __init__(self, pattern: Pattern, lanes: bool) -> None:
        self.table = zeros(2 * len(pattern.row) + pattern.size + 1, lanes)
        self.surplus, self.pivot, self.rise = (zeros(pattern.size + 1, lanes) for _ in range(3))

    @kernel
    def assemble(
        self, pattern: Pattern, flow: Varying, from_start: Varying, from_end: Varying, demand: Varying
    ) -> None:
        """Each link carries flow + from_start·rise[start] − from_end·rise[end], and each node its demand."""
        table, surplus = self.table, self.surplus
        for cell in range(len(table)):
            table[cell] = 0.0
        for node in range(len(demand)):
            surplus[pattern.slot[node]] = -demand[node]
        for k in range(len(flow)):
            surplus[pattern.start[k]] -= flow[k]
            surplus[pattern.end[k]] += flow[k]
            table[pattern.forward[k]] += from_start[k]
            table[pattern.backward[k]] += from_end[k]

    @kernel
    def eliminate(self, pattern: Pattern) -> Truth:
        """True if a part is cut off."""
        done = 0
        any_cut_off: Truth = False
        for j in range(pattern.size):
            # With its length spelt out, the compiler unrolls a short column. Most are.
            length = pattern.first[j + 1] - pattern.first[j]
            if length == 1:
                self.eliminate_column(pattern, j, 1, done)
            elif length == 2:
                self.eliminate_column(pattern, j, 2, done)
            elif length == 3:
                self.eliminate_column(pattern, j, 3, done)
            else:
                self.eliminate_column(pattern, j, length, done)
            done += length * (length - 1) // 2
            any_cut_off = any_cut_off | (self.pivot[j] == 0)
        return any_cut_off

    @inline_kernel
    def eliminate_column(self, pattern: Pattern, j: int, length: int, done: int) -> None:
        """Pass a node's surplus and conductances on to its neighbours. `done` counts the earlier fills."""
        table, surplus, row = self.table, self.surplus, pattern.row
        lower = pattern.first[j]
        upper, ground = len(row), 2 * len(row)
        total = table[ground + j]
        for e in range(length):
            total = total + table[lower + e]
        scale = where(total > 0, 1 / total, 0.0)
        grounded = where(total > 0, table[ground + j] * scale, 1.0)  # or else it anchors the rest
        self.pivot[j], passed = scale, surplus[j]
        for one in range(length):
            e = lower + one
            i, out, inward = row[e], table[e] * scale, table[upper + e]
            surplus[i] += out * passed
            table[ground + i] += inward * grounded
            if not len(pattern.fills):
                self.fill_by_search(pattern, e, lower + length, out, inward * scale)
                continue
            for later in range(one + 1, length):
                self.fill(pattern, pattern.fills[done], lower + later, out, inward * scale)
                done += 1

    @kernel
    def fill(self, pattern: Pattern, entry: int, other: int, out: Value, back: Value) -> None:
        """Join two neighbours of the node that goes, each way."""
        upper = len(pattern.row)
        self.table[entry] += self.table[other] * back
        self.table[upper + entry] += self.table[upper + other] * out

    @kernel
    def fill_by_search(self, pattern: Pattern, e: int, last: int, out: Value, back: Value) -> None:
        """The rows after `e` are all among those of its own row's column, mostly in long unbroken runs."""
        row, entry, other = pattern.row, int(pattern.first[pattern.row[e]]), e + 1
        while other < last:
            while row[entry] != row[other]:
                entry += 1
            run = last - other
            while row[entry + run - 1] != row[other + run - 1]:
                run //= 2
            for n in range(run):
                self.fill(pattern, entry + n, other + n, out, back)
            entry, other = entry + run, other + run

    @kernel
    def substitute(self, pattern: Pattern) -> None:
        """Find the rises. That of the fixed heads stays 0."""
        first, row, rise = pattern.first, pattern.row, self.rise
        for j in range(pattern.size - 1, -1, -1):
            total = self.surplus[j]
            for e in range(first[j], first[j + 1]):
                total = total + self.table[len(row) + e] * rise[row[e]]
            rise[j] = total * self.pivot[j]
