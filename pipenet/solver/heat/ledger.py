"""The energy balance as it is added up, in warmth times volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.solver.heat.inputs import LinkInputs
from pipenet.solver.heat.scale import Scale
from pipenet.solver.snapshots.temperatures import EnergyBalance


@dataclass
class Ledger:
    """The fields are those of `EnergyBalance`."""

    supplied: float = 0.0
    heating: float = 0.0
    friction: float = 0.0
    drawn: float = 0.0
    loads: float = 0.0
    cooling: float = 0.0
    losses: float = 0.0
    stored: float = 0.0

    def add_powers(self, gained: Floats) -> None:
        self.heating += np.maximum(gained, 0.0).sum()
        self.cooling -= np.minimum(gained, 0.0).sum()

    def add_thermostats(self, links: LinkInputs, gained: Floats) -> None:
        is_consumer = links.is_consumer[links.thermostats]
        self.loads -= gained[is_consumer].sum()
        self.add_powers(gained[~is_consumer])

    def in_si(self, scale: Scale) -> EnergyBalance:
        return EnergyBalance(**{name: float(value) * scale.watts for name, value in vars(self).items()})
