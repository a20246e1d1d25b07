from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.components.bore import OPTIONAL_BORE, Bored, bores, circle
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.law import Law, Loss
from pipenet.components.members import Members, any_gives
from pipenet.components.pumps.curve import CurveParameter
from pipenet.components.pumps.duty import STOPPED_BELOW, Duty
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Count, Flag, Number, Text
from pipenet.parameters.tables import Either, Table
from pipenet.physics.arrays import Floats
from pipenet.physics.curves import Piecewise, padded
from pipenet.physics.losses import ConstantPowerLoss, piecewise_loss, power_loss

_HIGHEST_HEAD = 1e4
"""Metres. A pump of constant power that would have to lift more than this stops."""
_STRAIGHT_BELOW = 1e-6
"""The share of its typical flow under which a curve that is infinitely steep at rest is a straight line."""


@typed
class Pump(Bored):
    """Adds head by its curve, at a constant power, or as a fixed flow needs. It never runs backwards.

    By the affinity laws, speed s and trim t turn the curve H(q) into (st)²·H(q/st).
    """

    _holds = (
        "A curve holds between its points, for a liquid of up to 4.3 cSt, with enough NPSH, and by the "
        "affinity laws for a trim down to 0.75 and a speed up to 2. Each draws a warning outside that. "
        "That on viscosity takes its figures from ANSI/HI 9.6.7, at `rated_speed` or else 2900 rpm."
    )

    curve: CurveParameter = CurveParameter()
    power: Number = Number("power", "hydraulic power at rated speed: ρgqH", above=0)
    flow: Number = Number("flow", "a fixed flow at rated speed", at_least=0)
    speed: Number = Number(
        "fraction", "relative to rated speed; 0 stops it", default=1.0, at_least=0, at_most=100
    )
    shaft_speed: Number = Number("rotation", "in place of speed; needs rated_speed", at_least=0)
    rated_speed: Number = Number("rotation", "at which the curve was measured", above=0)
    trim: Number = Number(
        "fraction", "impeller diameter over that of the curve", default=1.0, at_least=0.5, at_most=1.5
    )
    parallel: Count = Count("identical pumps side by side")
    stages: Count = Count("identical pumps or stages in series")
    efficiency: Either = Either(
        Number("fraction", "hydraulic over shaft power", above=0, at_most=1),
        Table({"flow": "flow", "efficiency": "fraction"}, ""),
    )
    npsh_required: Either = Either(
        Number("head_difference", "at rated speed", at_least=0),
        Table({"flow": "flow", "NPSH": "head_difference"}, ""),
    )
    viscous_correction: Flag = Flag("false says that the curve is already for this liquid", default=None)
    pattern: Text = Text("multiplies the speed over time")

    _alternatives = (
        OPTIONAL_BORE,
        OneOf("curve", "power", "flow"),
        OneOf("speed", "shaft_speed", required=False),
    )
    _patterned = "speed"

    def check(self) -> None:
        super().check()
        if self.shaft_speed is not None and (self.pattern or not self.rated_speed):
            raise fault("shaft_speed", "needs rated_speed, and cannot follow a pattern")
        if self.viscous_correction:
            raise fault(
                "viscous_correction", "can only be false; give the curve as corrected for this liquid"
            )
        if isinstance(self.efficiency, tuple) and not all(0 <= row[1] <= 1 for row in self.efficiency):
            raise fault("efficiency", "must be from 0 to 1; write percentages like 75 %")

    def _implied(self) -> dict[str, Any]:
        speed = relative_speed(self)
        return super()._implied() | {
            "speed": speed,
            "shaft_speed": self.rated_speed and speed * self.rated_speed,
        }

    def _variant(self) -> Hashable:
        return _head_law(self)

    def _doubts(self) -> Iterator[Doubt]:
        yield from super()._doubts()
        if (speed := relative_speed(self)) > 2:
            yield Doubt(
                "a speed of {speed} times the rated speed is unlikely",
                {"speed": Amount(f"{speed:g}", "text")},
            )
        if self.trim < 0.75:
            yield Doubt(
                "the affinity laws are rough for a trim of over a quarter; give the maker's curve for it"
            )
        if self.flow is not None and self.stages > 1:
            yield no_effect("stages", "on a pump of fixed flow")
        if self.viscous_correction is not None and not self.curve:
            yield no_effect("viscous_correction", "on a pump with no curve")

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        speed = np.array([relative_speed(pump) for pump in members])
        running = speed > STOPPED_BELOW
        ratio = np.where(running, speed * members.trim, 1.0)
        flow_scale, head_scale = ratio * members.parallel, ratio**2 * members.stages
        law = _head_law(members[0])(members, flow_scale, head_scale, site)
        duty = Duty(members, speed, flow_scale, ratio**2, site)
        return replace(
            law,
            min_flow=np.where(running, law.min_flow, 0.0),
            max_flow=np.where(running, law.max_flow, 0.0),
            area=circle(bores(members)),
            shut_at_rest=True,
            adds_head=True,
            power=duty.shaft_power if any_gives(members, "efficiency") else None,
            report=duty.report,
            review=duty.review,
        )


def relative_speed(pump: Pump) -> float:
    return pump.speed if pump.shaft_speed is None else pump.shaft_speed / pump.rated_speed


def _head_law(pump: Pump) -> Callable[[Members, Floats, Floats, Site], Law]:
    if pump.curve:
        return _power_law_curve if pump.curve.is_power_law else _fitted_curve
    return _constant_power if pump.power else _fixed_flow


def _fitted_curve(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    as_epanet = site.options.constants == "epanet"
    curves = [pump.curve.capped_as_in_epanet if as_epanet else pump.curve.characteristic for pump in pumps]
    shutoff = head_scale * [curve.shutoff for curve in curves]

    def fall_from_shutoff(heads: list[Piecewise]) -> Loss:
        starts, rated = padded(heads)
        per_term = head_scale[:, None] / flow_scale[:, None] ** np.arange(rated.shape[2])
        fall = -per_term[:, None] * rated
        fall[:, :, 0] += shutoff[:, None]
        return piecewise_loss(flow_scale[:, None] * starts, fall)

    droops = any(curve.envelope for curve in curves)
    return Law(
        offset=-shutoff,
        loss=fall_from_shutoff([curve.head for curve in curves]),
        envelope=fall_from_shutoff([curve.envelope or curve.head for curve in curves]) if droops else None,
        min_flow=0.0,
        typical_flow=flow_scale * [0.6 * curve.last_flow for curve in curves],
    )


def _power_law_curve(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    curves = [pump.curve.characteristic.head for pump in pumps]
    shutoff = np.array([curve.shutoff for curve in curves])
    scale = np.array([curve.scale for curve in curves])
    exponent = np.array([curve.exponent for curve in curves])
    typical = 0.5 * flow_scale * (shutoff / scale) ** (1 / exponent)
    rest = np.where(exponent < 1, _STRAIGHT_BELOW * typical, 0.0)
    loss = power_loss(head_scale * scale / flow_scale**exponent, exponent, rest)
    return Law(offset=-head_scale * shutoff, loss=loss, min_flow=0.0, typical_flow=typical)


def _constant_power(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    product = pumps.power * flow_scale * head_scale / site.specific_weight
    least = product / _HIGHEST_HEAD
    loss = ConstantPowerLoss.of(len(pumps), head_times_flow=product, least=least)
    return Law(loss=loss, min_flow=0.0, stall_flow=least, typical_flow=product / 50)


def _fixed_flow(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    flow = pumps.flow * flow_scale
    return Law(min_flow=flow, max_flow=flow, typical_flow=flow)
