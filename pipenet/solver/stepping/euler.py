"""Explicit Euler steps of a fixed length, as a worksheet takes them."""

from __future__ import annotations

from math import floor

from pipenet.solver.snapshots.snapshot import Point
from pipenet.solver.stepping.stepper import Stepper


class Euler(Stepper):
    """A step is cut short at an event, and the next one returns to the grid."""

    def step(self, point: Point, stop: float) -> Point:
        step = self.simulation.step
        time = min(stop, self.next_change(point.time), (floor(point.time / step + 1e-9) + 1) * step)
        margins = self.margins(point)
        return self.locate(point, self.peek(point, stop if stop - time < 1e-9 * step else time), margins)

    def peek(self, point: Point, time: float) -> Point:
        volume = point.volume + (time - point.time) * self.model.tanks.rate(point.solution.flow, point.brim)
        return Point(time, volume, point.brim, self.balance(time, volume, point.brim, point.solution))
