"""A water curve in a viscous liquid: corrected by ANSI/HI 9.6.7 where that is asked for, and else doubted."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.components.members import Members
from pipenet.components.pumps.curve import PumpCurve
from pipenet.components.site import Site
from pipenet.parameters.declared import with_unchecked
from pipenet.parameters.tables import Rows
from pipenet.physics import viscous_pumps
from pipenet.physics.arrays import Bools, Floats, Values

_USUAL_SPEED = 2900 / 60
_VISCOUS_EFFICIENCY = 0.9
"""A pump left with less than this share of its efficiency on water draws a warning."""
_GREATEST_FLOW = 1e3
"""m³/s: beyond any pump. It ends a curve that never falls."""
_SHARES_OF_CURVE = np.linspace(0, 1, 61) ** 1.5
"""Where a curve is corrected. They crowd at no flow, where the correction is steepest."""


class BestPoint(NamedTuple):
    flow: float
    head: float


def best_point(pump: Any) -> BestPoint:
    """On its curve for water: at the best efficiency, or else at the most hydraulic power."""
    return _best_point(pump.curve, pump.efficiency, pump.power_curve)


@lru_cache(maxsize=1024)  # a ramp or a search asks again at each speed
def _best_point(curve: PumpCurve, efficiency: Rows | float | None, power: Rows | None) -> BestPoint:
    shape = curve.characteristic
    flow = np.linspace(0, min(shape.last_flow, _GREATEST_FLOW), 401)[1:]
    if isinstance(efficiency, tuple):
        flows, efficiencies = np.transpose(efficiency)
        flow = np.clip([flows[efficiencies.argmax()]], flow[0], flow[-2])
    elif curve.points and len(curve.points) == 1:
        flow = np.array([curve.points[0][0]])
    elif power:
        flow = flow[(flow >= power[0][0]) & (flow <= power[-1][0])] if flow[-1] > power[0][0] else flow
    head = shape.head.value_at(flow)
    best = np.argmax(flow * head / (np.interp(flow, *np.transpose(power)) if power else 1.0))
    return BestPoint(float(flow[best]), float(head[best]))


def knows_best_point(pump: Any) -> bool:
    return isinstance(pump.efficiency, tuple) or bool(pump.power_curve) or len(pump.curve.points or ()) == 1


class ViscousPumps:
    """Pumps that have curves, each at its speed. That must be above 0."""

    def __init__(self, pumps: Members, speed: Floats, site: Site) -> None:
        self._pumps, self._speed, self._viscosity = pumps, speed, site.viscosity / site.density

    @cached_property
    def _duty(self) -> tuple[Floats, Floats, Floats]:
        """The best flow and head of one stage, and the shaft's speed."""
        pumps, ratio = self._pumps, self._speed * self._pumps.trim
        flow, head = np.transpose([best_point(pump) for pump in pumps])
        return flow * ratio, head * ratio**2, np.nan_to_num(pumps.rated_speed, nan=_USUAL_SPEED) * self._speed

    @cached_property
    def _b(self) -> Floats:
        return self.b_at(self._viscosity)

    def b_at(self, viscosity: Any) -> Floats:
        """The standard's parameter B, at a kinematic viscosity."""
        return viscous_pumps.parameter_b(viscosity, *self._duty)

    @property
    def are_corrected(self) -> bool:
        return bool(self._pumps[0].viscous_correction) and bool((self._b > 1).any())

    def corrected(self) -> list[Any]:
        """The pumps with their curves as they are in this liquid."""
        return list(map(corrected_at, self._pumps, self._b.tolist()))

    def review(self, on: Bools, viscosity: Values) -> Iterator[Finding]:
        """`viscosity` is kinematic, and that of the liquid in them."""
        if self._pumps[0].viscous_correction:
            b = self.b_at(viscosity)
            yield from self._review_range(on & (b > 1), viscosity, b)
        elif (is_thick := np.greater(viscosity, viscous_pumps.THINNEST)).any():
            yield self._review_water_curves(on & is_thick, viscosity)

    def _review_water_curves(self, on: Bools, viscosity: Values) -> Finding:
        b = self.b_at(viscosity)
        of_duty, of_efficiency = viscous_pumps.shares_left(b)
        is_for_water = np.array([pump.viscous_correction is None for pump in self._pumps])
        about = np.where(b < viscous_pumps.LARGEST_B, "about", "under").astype(object)
        return Finding(
            on & is_for_water & (of_efficiency < _VISCOUS_EFFICIENCY),
            "its curve is taken as one for water, but at {viscosity} it gives {about} {duty} of that flow "
            "and head, at {efficiency} of that efficiency; give `viscous_correction: true`, or the curve "
            "for this liquid with `viscous_correction: false`",
            {
                "viscosity": Amount(viscosity, "kinematic_viscosity"),
                "about": Amount(about, "text"),
                "duty": Amount(of_duty, "percent"),
                "efficiency": Amount(of_efficiency, "percent"),
            },
            b,
        )

    def _review_range(self, on: Bools, viscosity: Values, b: Floats) -> Iterator[Finding]:
        flow, head, speed = self._duty
        yield Finding(
            on & (b >= viscous_pumps.LARGEST_B),
            "the liquid is too thick for ANSI/HI 9.6.7, whose B is {b} and must be under 40: the pump does "
            "worse than is shown; ask its maker, or choose a displacement pump",
            {"b": Amount(b, "number")},
            b,
        )
        for what, value, kind, (least, most) in (
            ("viscosity", viscosity, "kinematic_viscosity", viscous_pumps.VISCOSITIES),
            ("best flow", flow, "flow", viscous_pumps.FLOWS),
            ("best head for each stage", head, "head_difference", viscous_pumps.HEADS),
            (
                "specific speed",
                viscous_pumps.specific_speed(flow, head, speed),
                "number",
                viscous_pumps.RADIAL,
            ),
        ):
            amounts = {"value": Amount(value, kind), "least": Amount(least, kind), "most": Amount(most, kind)}
            yield Finding(
                on & ((value < least) | (value > most)),
                f"its {what} of {{value}} is outside the range of ANSI/HI 9.6.7, {{least}} to {{most}}, so "
                "its correction for viscosity is a guess; ask its maker",
                amounts,
            )


def corrected_at(pump: Any, b: float) -> Any:
    of_flow, of_efficiency = (float(share) for share in viscous_pumps.shares_left(np.array(b)))
    shape, best = pump.curve.characteristic, best_point(pump)

    def of_head(flow: Any) -> Any:
        return viscous_pumps.share_of_head(of_flow, flow / best.flow)

    flow = shape.first_flow + (shape.last_flow - shape.first_flow) * _SHARES_OF_CURVE
    points = np.column_stack([of_flow * flow, of_head(flow) * shape.head.value_at(flow)])
    changes: dict[str, Any] = {"curve": PumpCurve(points=points)}
    if isinstance(pump.efficiency, tuple):
        changes["efficiency"] = tuple((of_flow * q, of_efficiency * share) for q, share in pump.efficiency)
    elif pump.efficiency:
        changes["efficiency"] = of_efficiency * pump.efficiency
    if pump.power_curve:  # P = ρgqH/η
        changes["power_curve"] = tuple(
            (of_flow * q, power * of_flow * float(of_head(q)) / of_efficiency)
            for q, power in pump.power_curve
        )
    return with_unchecked(pump, changes)
