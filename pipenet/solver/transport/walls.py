"""Walls that take up what the water carries, and give it back later.

Plug flow only delays a profile, so it matters not where along the pipe the wall's work is done. It is done
halfway, by a row of cells that each trade with the water as it passes. A front then arrives as late as it
should, and is spread as widely as Anzelius's (1926) solution has it, up to twice as many transfer units as
there are cells.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.kernels.values import Value, exp, minimum, sqrt
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.transport.contents import Contents
from pipenet.solver.transport.pieces import TOLERANCE, Pieces, within

CELLS = 32
NO_WALL = -1
_SERIES_BELOW = 0.02
"""For a smaller x, the third difference of e⁻ˣ loses more digits than five terms of its series do."""


@struct
class Walls(Struct):
    wall_at: Ints
    """By link. The link of a wall holds no water."""
    cell_volume: Floats
    """The water that would store as much as one cell."""
    transfer_units: Floats
    """Between the water and the whole wall."""
    decay: Floats
    ambient: Floats
    """The rate at which a wall tends to its surroundings, and their value."""

    def __init__(self, link_count: int, links: Ints, volume: Floats) -> None:
        self.wall_at = np.full(link_count, NO_WALL)
        self.wall_at[links] = np.arange(len(links))
        self.cell_volume = volume / CELLS
        self.transfer_units, self.decay, self.ambient = np.zeros((3, len(links)))

    def held(self, contents: Contents) -> float:
        return float(self.cell_volume @ contents.cells.reshape(-1, CELLS).sum(axis=1))

    def steady_cells(self, passing: Floats, flow: Floats) -> Floats:
        """For the values that reach the cells, with a column for each wall. With no flow they are those."""
        pace = _share_traded(self.transfer_units) * flow / self.cell_volume
        kept = np.divide(pace, pace + self.decay, out=np.ones(len(flow)), where=pace > 0)
        return self.ambient + kept * (passing - self.ambient)

    @kernel
    def rest(self, wall: int, span: float, old: Contents, new: Contents) -> None:
        kept, ambient = exp(-self.decay[wall] * span), self.ambient[wall]
        for cell in range(wall * CELLS, (wall + 1) * CELLS):
            new.cells[cell] = ambient + kept * (old.cells[cell] - ambient)
            new.reacted += self.cell_volume[wall] * (old.cells[cell] - new.cells[cell])

    @kernel
    def pass_by(
        self, wall: int, flow: float, history: Pieces, begin: int, old: Contents, new: Contents
    ) -> None:
        """The last profile of `history` passes each cell in turn. A negative flow goes from the last."""
        for step in range(CELLS):
            cell, end = wall * CELLS + (step if flow > 0 else CELLS - 1 - step), history.count
            new.cells[cell] = old.cells[cell]
            for i in range(begin, end):
                self.trade(wall, abs(flow), history, i, new, cell)
            history.simplify(end, begin, 0.0)
            history.bound(begin)

    @kernel
    def trade(self, wall: int, flow: float, history: Pieces, i: int, new: Contents, cell: int) -> None:
        """Add what leaves a cell as one piece enters: dw/dt = pace·(water − w) + decay·(ambient − w)."""
        decay, ambient, volume = self.decay[wall], self.ambient[wall], self.cell_volume[wall]
        share = _share_traded(self.transfer_units[wall])
        pace = share * flow / volume
        rate = pace + decay
        # A stirred cell loses less than its length of pipe would. The water loses the rest as it passes.
        kept = exp(-decay * volume / flow) / (1 - share * decay / rate)
        size, time = history.size[i], 0.0
        growth = (history.back[i] - history.front[i]) / size
        while time < size and not history.is_full:
            value, water = new.cells[cell], history.at(i, time)
            drive = pace * (water - value) + decay * (ambient - value)
            bend, allowed = (
                share * abs(pace * growth - rate * drive),
                TOLERANCE * (abs(value) + history.floor),
            )
            left = 1 - allowed * rate * rate / bend if bend > 0 else 0.0
            later = min(time + sqrt(8 * allowed / bend) / left, size) if left > 0 else size
            step, rise = later - time, growth * (later - time)
            first, second, third = _differences(rate * step)
            mean = value + step * (second * drive + third * pace * rise)
            new.cells[cell] = last = value + step * (first * drive + second * pace * rise)

            passing = water + rise / 2 + share * (mean - water - rise / 2)
            new.reacted += step * (
                volume * decay * (mean - ambient) + flow * (1 - kept) * (passing - ambient)
            )
            front, back = water + share * (value - water), water + rise + share * (last - water - rise)
            half = kept * within((back - front) / 2, passing, min(front, back), max(front, back))
            leaving = ambient + kept * (passing - ambient)
            history.add(step, leaving - half, leaving + half)
            time = later


@kernel
def _share_traded(transfer_units: Value) -> Value:
    """Of its difference from a cell, by the water that passes. This gives a front its true variance."""
    return minimum(2 * transfer_units / (transfer_units + 2 * CELLS), 1.0)


@kernel
def _differences(x: float) -> tuple[float, float, float]:
    """φ₁ = (1 − e⁻ˣ)/x, φ₂ = (1 − φ₁)/x and φ₃ = (½ − φ₂)/x."""
    if x < _SERIES_BELOW:
        third = (1 - x / 4 * (1 - x / 5 * (1 - x / 6 * (1 - x / 7)))) / 6
        second = 0.5 - x * third
        return 1 - x * second, second, third
    first = (1 - exp(-x)) / x
    second = (1 - first) / x
    return first, second, (0.5 - second) / x
