"""What the water carries, and how that reacts."""

from __future__ import annotations

from pipenet.components.carried import KIND_OF_QUALITY, REFERENCE, BulkRate, QualityValue, WallRate
from pipenet.errors import fault
from pipenet.model.addresses import Address
from pipenet.parameters.declared import Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number, Text
from pipenet.parameters.measured import kind_given
from pipenet.physics.epanet import FOOT

KIND_ADDRESS = Address(".quality", True, "kind")
CHLORINE_DIFFUSIVITY = 1.3e-8 * FOOT**2
"""m²/s, in water at 20 °C, as EPANET takes it."""


@typed
class Quality(Declared):
    """Water age, the share of the water that has come from one node, or a chemical.

    Rates are negative for decay. A pipe or a tank may give its own.
    """

    kind: Choice = Choice((*KIND_OF_QUALITY, "none"), "what to follow; `none` keeps the rest for later")
    source: Text = Text("the node that a `trace` follows")
    name: Text = Text("of the chemical")
    initial: QualityValue = QualityValue(
        "at the start, of each junction and tank that gives none", default=0.0
    )
    bulk_rate: BulkRate = BulkRate("of the reaction in the water", default=0.0)
    bulk_order: Number = Number(
        "number", "in pipes; under 0 for Michaelis-Menten", default=1.0, at_least=-1, at_most=5
    )
    tank_order: Number = Number("number", "in tanks; else `bulk_order`", at_least=-1, at_most=5)
    limit: Number = Number(
        "concentration", "at which the bulk reaction ends; or Michaelis's constant", default=0.0
    )
    wall_rate: WallRate = WallRate("of the reaction at the walls of pipes", default=0.0)
    wall_order: Number = Number("number", "0 or 1", default=1.0, at_least=0, at_most=1)
    roughness_correlation: WallRate = WallRate("gives each pipe a wall rate from its roughness")
    diffusivity: Number = Number(
        "diffusivity",
        "which limits what reaches a wall; 0 for no limit",
        default=CHLORINE_DIFFUSIVITY,
        at_least=0,
    )
    pipes_start: Choice = Choice(
        ("downstream", "to"),
        "with the quality of the node that they first flow to, or of their `to` node as in EPANET",
        default="downstream",
    )

    def check(self) -> None:
        if self.kind is None:
            raise fault("kind", "is missing (age, trace or chemical)")
        if self.kind == "trace" and self.source is None:
            raise fault("source", "is missing (the node that a trace follows)")
        if self.wall_order not in (0, 1):
            raise fault("wall_order", f"must be 0 or 1, not {self.wall_order:g}")
        for key, order in ("bulk_order", self.bulk_order), ("tank_order", tank_order_of(self)):
            if order < 0 and self.limit <= 0:
                raise fault(key, "is Michaelis-Menten's, which needs its constant as `limit`, above 0")
        for order in self.bulk_order, tank_order_of(self):
            bulk_coefficient(self.bulk_rate, order)
        wall_coefficient(self.wall_rate, self.wall_order)
        wall_coefficient(self.roughness_correlation or 0.0, self.wall_order, "roughness_correlation")

    def _implied(self) -> dict[str, float]:
        return {"tank_order": self.bulk_order}


def measure_of(quality: Quality | None) -> str | None:
    """The kind of unit that its results have; None if nothing is followed."""
    return KIND_OF_QUALITY.get(quality.kind) if quality else None


def tank_order_of(quality: Quality) -> float:
    return quality.bulk_order if quality.tank_order is None else quality.tank_order


def bulk_coefficient(rate: float, order: float) -> float:
    """k in dc/dt = k·cⁿ, with c in kg/m³. For Michaelis-Menten it is the greatest rate."""
    kind = kind_given(rate, "rate")
    if kind == "rate":
        return rate * REFERENCE ** (1 - max(order, 0.0))
    if rate and not (order <= 0 if kind == "zero_order_rate" else order == 2):
        its_order = 0 if kind == "zero_order_rate" else 2
        raise fault("bulk_rate", f"has the unit of order {its_order}, but the order is {order:g}")
    return float(rate)


def wall_coefficient(rate: float, order: float, key: str = "wall_rate") -> float:
    """In m/s at order 1, and in kg/m²/s at order 0."""
    if rate and kind_given(rate, "wall_rate") != ("wall_rate" if order else "wall_flux"):
        unit = "m/d" if order else "mg/m^2/d"
        raise fault(key, f"needs a unit such as {unit}, as `wall_order` is {order:g}")
    return float(rate)
