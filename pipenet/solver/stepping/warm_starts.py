"""Earlier solutions to start from. Demands repeat from day to day, and so, nearly, do flows."""

from __future__ import annotations

from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton.solution import Solution

_MOST_VALUES = 2_000_000
_TRIAL = 25 * 3600.0
"""Seconds. A long pattern may yet repeat each day, so solutions are kept until a day brings none back."""


class WarmStarts:
    def __init__(self, arrays: NetworkArrays, last_to_recur: float) -> None:
        """`last_to_recur` is the last time at which the patterns have a whole round still to go."""
        self._solutions: dict[bytes, Solution] = {}
        self._last, self._worth_keeping_until = b"", max(last_to_recur, _TRIAL)
        # A drooping pump may have two stable points, and must then stay at the one where it is.
        # With heat, an earlier solution would bring back its temperatures too.
        self._room = 0 if arrays.has_envelopes or arrays.liquid else _MOST_VALUES // (arrays.links.count + 1)

    def nearest(self, situation: bytes, latest: Solution, time: float) -> Solution:
        """The last solution found in this situation, or else `latest`, which was found in the one before."""
        has_room = len(self._solutions) < self._room and time <= self._worth_keeping_until
        if has_room or self._last in self._solutions:
            self._solutions[self._last] = latest
        self._last = situation
        found = self._solutions.get(situation, latest)
        if found is latest:
            return latest
        self._worth_keeping_until = max(self._worth_keeping_until, time + _TRIAL)
        if found.states.key != latest.states.key:
            return found
        # With the very same states, the rows of a run go on sharing them.
        return Solution(found.flow, found.head, latest.states, found.full_demand, found.wanted, found.demand)
