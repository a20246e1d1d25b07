"""Valves that are either fully open or shut. To throttle, use `Valve`."""

from __future__ import annotations

from typing import ClassVar

from pipenet.components.fittings.local_loss import LocalLoss
from pipenet.parameters.describing import typed
from pipenet.physics.fittings import INCH, LossConstants, three_k, turbulent_factor, two_k


class StopValve(LocalLoss, abstract=True):
    _length: ClassVar[int]
    """The equivalent length in diameters."""
    _three_k: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.source = f"Crane TP-410: K = {cls._length}·f_T."

    def _handbook_k(self, diameter: float) -> float:
        return self._length * turbulent_factor(diameter)

    def _low_reynolds_k(self, diameter: float) -> LossConstants:
        return three_k(self._three_k, diameter)


@typed
class BallValve(StopValve):
    """A full-bore ball valve, fully open."""

    _length, _three_k = 3, "Valve, Ball valve, standard, β = 1"


@typed
class GateValve(StopValve):
    """A gate valve, fully open."""

    _length, _three_k = 8, "Valve, Gate valve, standard, β = 1"


@typed
class GlobeValve(StopValve):
    """A standard globe valve, fully open."""

    _length, _three_k = 340, "Valve, Globe valve, standard, β = 1"


@typed
class AngleValve(StopValve):
    """A 90° angle valve, fully open."""

    _length, _three_k = 150, "Valve, Angle valve, 90°, full line size, β = 1"


@typed
class ButterflyValve(LocalLoss):
    """A centric butterfly valve, fully open."""

    source = "Crane TP-410: K/f_T is 45 up to 8 in, 35 up to 14 in, and 25 beyond."
    _low_reynolds_source = "Hooper's 2-K"

    def _handbook_k(self, diameter: float) -> float:
        length = 45 if diameter <= 9 * INCH else 35 if diameter <= 14.5 * INCH else 25
        return length * turbulent_factor(diameter)

    def _low_reynolds_k(self, diameter: float) -> LossConstants:
        return two_k("Valve, Butterfly,", diameter)
