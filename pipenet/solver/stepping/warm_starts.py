"""Earlier solutions to start from. Demands repeat from day to day, and so, nearly, do flows."""

from __future__ import annotations

from dataclasses import replace

from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton.solution import Solution

_MOST_VALUES = 2_000_000


class WarmStarts:
    def __init__(self, arrays: NetworkArrays) -> None:
        self._solutions: dict[bytes, Solution] = {}
        self._last = b""
        # A drooping pump may have two stable points, and must then stay at the one where it is.
        self._room = 0 if arrays.has_envelopes else _MOST_VALUES // (arrays.links.count + 1)

    def nearest(self, situation: bytes, latest: Solution) -> Solution:
        """The last solution found in this situation, or else `latest`, which was found in the one before."""
        if self._last in self._solutions or len(self._solutions) < self._room:
            self._solutions[self._last] = latest
        self._last = situation
        found = self._solutions.get(situation, latest)
        if found is not latest and found.states.key == latest.states.key:
            return replace(found, states=latest.states)  # so that the rows of a run go on sharing them
        return found
