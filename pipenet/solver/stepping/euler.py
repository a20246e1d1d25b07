"""Explicit Euler steps of a fixed length, as a worksheet takes them."""

from __future__ import annotations

from pipenet.model.schedule import steps_done
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.stepping.stepper import Stepper


class Euler(Stepper):
    """A step is cut short at an event, and the next one returns to the grid."""

    def step(self, snapshot: Snapshot, stop: float) -> Snapshot:
        step = self.simulation.step
        time = min(stop, self.next_change(snapshot.time), (steps_done(snapshot.time, step) + 1) * step)
        margins = self.margins(snapshot)
        return self.locate(
            snapshot, self.peek(snapshot, stop if stop - time < SUMMED_ROUND_OFF * step else time), margins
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
