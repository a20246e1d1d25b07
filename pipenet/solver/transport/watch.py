"""Finds when a condition on what the water carries turns, so that the hydraulic step can end there."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.solver.controls.conditions import Conditions
from pipenet.solver.transport.workspace import NO_TANK, Sweep

_JUST_PAST = 1e-7
"""The share of the run by which a step goes beyond the turn of a condition, so that it has turned."""


class Margin:
    """How far beyond a turn a step ends, in seconds."""

    def __init__(self, duration: float) -> None:
        self.least = self._next = _JUST_PAST * duration

    def past(self, turn: float) -> float:
        """The shorter step may fall just short of the turn, so each try goes further than the last."""
        margin, self._next = self._next, 2 * self._next
        return turn + margin

    def reset(self) -> None:
        """Once a condition has turned."""
        self._next = self.least


class Watch:
    def __init__(
        self, conditions: Conditions, key: str, as_carried: Callable[[Floats], Floats] = np.asarray
    ) -> None:
        """`as_carried` turns a threshold of the quantity `key` into the value that the water carries."""
        watched = np.flatnonzero(conditions.key.among(key))
        self.nodes = conditions.place[watched]
        self._low = as_carried(conditions.low[watched])
        self._high = as_carried(conditions.high[watched])

    def holding(self, at_node: Floats) -> list[bool]:
        values = at_node[self.nodes]
        return list((self._low <= values) & (values <= self._high))

    def first_turn(self, work: Sweep) -> float:
        """How far into the last sweep; infinite if none has turned."""
        return min(self._turn(work, number) for number in range(len(self.nodes)))

    def _turn(self, work: Sweep, number: int) -> float:
        node, low, high = self.nodes[number], self._low[number], self._high[number]
        before, after = work.old.at_node[node], work.new.at_node[node]
        size, front, back = work.history_of(node)
        if (work.tank_at[node] != NO_TANK and work.sources.is_dosed[node]) or work.shows_inflow[node]:
            size, front, back = np.array([[work.span], [before], [after]])  # its history is not of itself
        edges = np.append(0.0, size.cumsum())
        times = np.concatenate([[0.0], np.column_stack([edges[:-1], edges[1:]]).ravel(), [work.span]])
        values = np.concatenate([[before], np.column_stack([front, back]).ravel(), [after]])
        holds = (low <= values) & (values <= high)
        if not (i := int((holds != holds[0]).argmax())):
            return np.inf
        threshold = low if np.isfinite(low) else high
        share = (threshold - values[i - 1]) / (values[i] - values[i - 1])
        return float(times[i - 1] + share * (times[i] - times[i - 1]))
