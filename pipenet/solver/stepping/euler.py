"""Explicit Euler steps of a fixed length, as a worksheet takes them."""

from __future__ import annotations

from math import floor

from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper


class Euler(Stepper):
    """A step is cut short at an event, and the next one returns to the grid."""

    def step(self, snapshot: Snapshot, stop: float) -> Snapshot:
        step = self.simulation.step
        time = min(stop, self.next_change(snapshot.time), (floor(snapshot.time / step + 1e-9) + 1) * step)
        margins = self.margins(snapshot)
        return self.locate(
            snapshot, self.peek(snapshot, stop if stop - time < 1e-9 * step else time), margins
        )

    def peek(self, snapshot: Snapshot, time: float) -> Snapshot:
        volume = snapshot.volume + (time - snapshot.time) * self.arrays.tanks.rate(
            snapshot.solution.flow, snapshot.tank_states
        )
        return Snapshot(
            time,
            volume,
            snapshot.tank_states,
            self.balance(time, volume, snapshot.tank_states, snapshot.solution),
        )
