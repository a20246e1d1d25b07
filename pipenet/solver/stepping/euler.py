"""Explicit Euler steps of a fixed length, as a worksheet takes them."""

from __future__ import annotations

from pipenet.model.schedule import steps_done
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper


class Euler(Stepper):
    """A step is cut short at an event, and the next one returns to the grid."""

    def step(self, start: Snapshot, stop: float) -> Snapshot:
        step = self.simulation.step
        next_on_grid = (steps_done(start.time, step) + 1) * step
        time = min(stop, self.next_change(start.time), next_on_grid)
        if stop - time < SUMMED_ROUND_OFF * step:
            time = stop
        margins = self.margins(start)
        return self.locate(start, self.peek(start, time), margins)

    def peek(self, start: Snapshot, time: float) -> Snapshot:
        volume = start.volume + (time - start.time) * self.filling_rate(start)
        solution = self.balance(time, volume, start.tank_states, start.solution)
        return Snapshot(time, volume, start.tank_states, solution)
