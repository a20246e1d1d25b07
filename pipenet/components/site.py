"""What is the same for every component of a network."""

from __future__ import annotations

from dataclasses import dataclass

from pipenet.components.options import Options
from pipenet.units import Reader


@dataclass(frozen=True)
class Site:
    """The surroundings in which a law is evaluated."""

    density: float
    viscosity: float
    vapor_pressure: float
    gravity: float
    options: Options
    has_heat: bool = False
    """The liquid in a link may then be at another temperature than these properties are."""

    @property
    def specific_weight(self) -> float:
        """ρg: a pressure over this is a head."""
        return self.density * self.gravity

    @property
    def vapor_head(self) -> float:
        """The gauge pressure head at which the liquid boils."""
        return (self.vapor_pressure - self.options.atmospheric_pressure) / self.specific_weight

    def reader(self, *, bare: bool = True) -> Reader:
        return Reader(bare, self.density, self.gravity, self.options.atmospheric_pressure)
