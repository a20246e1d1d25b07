"""The state of a network at one time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.tanks import TankStates
from pipenet.solver.newton.solution import Solution
from pipenet.solver.snapshots.carried import QualityState


class InSurge(NamedTuple):
    """What only a surge has. Each is by the solver's links."""

    end_flow: Floats
    """At the start and the end, in two rows. The solution has the mean along a pipe."""
    air_volume: Floats
    coasting_speed: Floats


@dataclass(slots=True)
class Snapshot:
    """Never changed once made, so that a step can be tried again from it."""

    time: float
    volume: Floats
    tank_states: TankStates
    """As of the start of the step that led here, until the snapshot is settled."""
    solution: Solution
    metered: Floats | None = None
    """The volumes and energies since the last snapshot. None means at that snapshot's rates throughout."""
    stride: float = 0.0
    """The length of step to try next."""
    orders: Sequence[Any] | None = None
    """Changes that fell due on the way here."""
    switched: bool = False
    """Whether a control changed anything here."""
    overdrawn: Floats | None = None
    """Volume that the step took from tanks beyond what they held."""
    in_surge: InSurge | None = None
    """None in the steady state from which a surge starts, and in every other kind of run."""
    mean_flows: Floats | None = None
    """Over the step that led here, as `NetworkArrays.moving` gives them. None means as at its start."""
    quality: QualityState | None = None
