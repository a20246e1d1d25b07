"""Divides a time of steady flows into sweeps. Only loops need more than one.

A sweep is exact if no water crosses a torn link within it. Where that would take many sweeps, as in a pump's
bypass, what enters each torn link is taken as a straight line in time, and solved for. Those sweeps shorten
while that line is a poor fit, as it is when a front goes round.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.solver.transport.loops import Loops
from pipenet.solver.transport.pieces import TOLERANCE
from pipenet.solver.transport.routes import put_in_order
from pipenet.solver.transport.sweep import refill_links, visit_nodes
from pipenet.solver.transport.workspace import Sweep

_FEW_SWEEPS = 16
"""So many exact sweeps cost no more than one that solves for its loops."""
_GOOD_FIT = 5e-4
"""The share of the largest value by which what reaches a torn link may stray from its line."""
_SHORTEST = 2e-4
"""The share of the run under which a poor fit shortens no sweep. A quicker loop is then as if stirred."""
_NEVER_TOO_SHORT = 60.0
"""Seconds."""


class March:
    """Its three contents take turns, so that the one from which it sets out is never changed."""

    def __init__(self, work: Sweep, duration: float) -> None:
        self.work, self._shortest = work, min(_SHORTEST * duration, _NEVER_TOO_SHORT)
        self.contents = [work.new_contents() for _ in range(3)]
        self._kept = self.now = self.contents[0]
        self._kept_stride = self._stride = np.inf
        """The length of sweep to try next, where water goes quickly round a loop."""

    def keep(self) -> None:
        self._kept, self._kept_stride = self.now, self._stride

    def go_back(self) -> None:
        """To what was last kept."""
        self.now, self._stride = self._kept, self._kept_stride

    def through(self, span: float) -> Iterator[float]:
        """Take `now` on by so many seconds. It yields the length of each sweep, once that is made."""
        routes = self.work.routes
        put_in_order(routes, False)
        exact = (
            (routes.volume[routes.tears] / routes.flow[routes.tears]).min() if routes.torn_count else np.inf
        )
        # Sweeps are whole numbers of the shortest, so that the slopes found for one length serve again.
        left = ceil(span / self._shortest)
        shortest = span / left
        loops: dict[int, Loops] = defaultdict(Loops)
        while left:
            count = max(round(min(self._stride / shortest, left)), 1)
            if count * shortest <= _FEW_SWEEPS * exact:
                yield from self._exactly(count * shortest, exact)
            elif self._with_loops_closed(count * shortest, loops[count], is_shortest=count == 1):
                yield count * shortest
            else:
                continue
            left -= count

    def _exactly(self, span: float, longest: float) -> Iterator[float]:
        work, count = self.work, max(ceil(span / longest), 1)
        if work.is_guessing:
            put_in_order(work.routes, False)
        work.is_guessing, work.history.tolerance = False, TOLERANCE
        self._stride *= 2
        for _ in range(count):
            self._visit_nodes(span / count)
            self._accept()
            yield span / count

    def _with_loops_closed(self, span: float, loops: Loops, *, is_shortest: bool) -> bool:
        """False if it must be tried again with the shorter stride that it leaves."""
        work, routes = self.work, self.work.routes
        put_in_order(routes, True)
        # Joining pieces is not smooth, and would keep the loops from closing.
        work.is_guessing, work.history.tolerance = True, ROUND_OFF
        nodes = routes.upstream[routes.tears].tolist()

        def round_trip(guess: Floats) -> Floats:
            work.guess[: len(guess)] = guess
            self._visit_nodes(span)
            lines = np.array([_best_line(*work.history_of(node)) for node in nodes])
            lines[:, 1] *= not is_shortest  # a line through a front would overshoot
            return lines.ravel()

        guess = np.column_stack([self.now.at_node[nodes], np.zeros(len(nodes))]).ravel()
        is_closed = loops.close(round_trip, guess, work.least_floor)
        stray = max(_stray(*work.history_of(node)) for node in nodes)
        allowed = _GOOD_FIT * max(
            work.new.at_node[nodes].max(), work.guess[: len(guess)].max(), work.history.floor
        )
        if not (is_shortest or (is_closed and stray <= allowed)):
            self._stride = span / 4
            return False
        self._stride = max(2 * span, self._stride) if 4 * stray <= allowed else span
        self._accept()
        return True

    def _visit_nodes(self, span: float) -> None:
        work = self.work
        work.span, work.old = span, self.now
        work.new = next(other for other in self.contents if other is not self.now and other is not self._kept)
        while not visit_nodes(work):
            (work.history if work.history.is_full else work.new.parcels).enlarge()

    def _accept(self) -> None:
        work = self.work
        while not refill_links(work):
            work.new.parcels.enlarge()
            self._visit_nodes(work.span)
        self.now = work.new
        work.sources.time += work.span


def _best_line(size: Floats, front: Floats, back: Floats) -> tuple[float, float]:
    """Its mean, and its rise from there to its end."""
    share = size / size.sum()
    middle = 2 * share.cumsum() - share - 1
    means = (front + back) / 2
    return share @ means, share @ (3 * middle * means + share * (back - front) / 2)


def _stray(size: Floats, front: Floats, back: Floats) -> float:
    """How far a profile is from its best line."""
    mean, rise = _best_line(size, front, back)
    ends = mean + rise * (2 * np.append(0.0, size.cumsum()) / size.sum() - 1)
    return float(max(np.abs(front - ends[:-1]).max(), np.abs(back - ends[1:]).max()))
