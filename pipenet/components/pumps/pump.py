from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pipenet.components.bore import OPTIONAL_BORE, Bored, bores, circle
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.heating import by_power
from pipenet.components.law import Drive, Law, Loss, Rotor
from pipenet.components.members import Members
from pipenet.components.pumps.curve import CurveParameter
from pipenet.components.pumps.duty import STOPPED_BELOW, Duty
from pipenet.components.pumps.local_duty import LocalDuty
from pipenet.components.pumps.rotor import rotor_of
from pipenet.components.pumps.viscous import ViscousPumps, best_point, knows_best_point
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
    A displacement pump passes s·`flow` − `slip`·(Δp/`slip_pressure`)·(`slip_viscosity`/ν).
    """

    _holds = (
        "A curve holds between its points, for a liquid of up to 4.3 cSt, with enough NPSH, and by the "
        "affinity laws for a trim down to 0.75 and a speed up to 2. Each draws a warning outside that. "
        "That on viscosity takes its figures from ANSI/HI 9.6.7, at `rated_speed` or else 2900 rpm. "
        "`viscous_correction` holds for a radial pump whose best point is at 3 to 260 m³/h and 6 to 130 m a "
        "stage, up to 4000 cSt and B = 40, and draws a warning outside that. It leaves NPSH required as it "
        "is. Slip is laminar leakage; a real pump's falls less than in proportion as the liquid thickens."
    )

    curve: CurveParameter = CurveParameter()
    power: Number = Number("power", "hydraulic power at rated speed: ρgqH", above=0)
    flow: Number = Number("flow", "a fixed flow at rated speed, before any slip", at_least=0)
    slip: Number = Number("flow", "that a pump of fixed flow loses at slip_pressure", above=0)
    slip_pressure: Number = Number("pressure_difference", "across the pump, at which slip is given", above=0)
    slip_viscosity: Number = Number(
        "kinematic_viscosity", "at which slip is given; else this liquid's", above=0
    )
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
    power_curve: Table = Table(
        {"flow": "flow", "power": "power"}, "at the shaft, on water, and so scaled by the density"
    )
    motor_efficiency: Number = Number(
        "fraction", "shaft power over that drawn", default=1.0, above=0, at_most=1
    )
    npsh_required: Either = Either(
        Number("head_difference", "at rated speed", at_least=0),
        Table({"flow": "flow", "NPSH": "head_difference"}, ""),
    )
    viscous_correction: Flag = Flag(
        "true corrects its curves by ANSI/HI 9.6.7; false says that they are for this liquid", default=None
    )
    driven: Flag = Flag(
        "false cuts its power: in a surge it runs down, and else it stops", default=True, adjustable=True
    )
    inertia: Number = Number(
        "inertia", "of each pump with its motor, mass times radius squared; else an estimate", at_least=0
    )
    inertia.adjustable = False
    energy_price: Number = Number("number", "of a kWh; else the network's option")
    price_pattern: Text = Text("multiplies the price over time; else the network's option")
    pattern: Text = Text("multiplies the speed over time")

    _alternatives = (
        OPTIONAL_BORE,
        OneOf("curve", "power", "flow"),
        OneOf("speed", "shaft_speed", required=False),
        OneOf("efficiency", "power_curve", required=False),
        OneOf("slip slip_pressure", required=False),
    )
    _patterned = "speed"

    def check(self) -> None:
        super().check()
        if self.shaft_speed is not None and (self.pattern or not self.rated_speed):
            raise fault("shaft_speed", "needs rated_speed, and cannot follow a pattern")
        if self.viscous_correction and not (self.curve and self.rated_speed):
            raise fault("viscous_correction", "needs a `curve` on water, and the `rated_speed` of that")
        if self.viscous_correction and np.isinf(self.curve.characteristic.last_flow):
            raise fault("viscous_correction", "needs a curve that falls")
        if self.power_curve and not (self.curve and all(power > 0 for _, power in self.power_curve)):
            raise fault("power_curve", "needs a `curve` of head beside it, and powers above 0")
        if self.slip and self.flow is None:
            raise fault("slip", "belongs to a displacement pump, which gives its `flow`")
        if isinstance(self.efficiency, tuple) and not all(0 <= row[1] <= 1 for row in self.efficiency):
            raise fault("efficiency", "must be from 0 to 1; write percentages like 75 %")

    def _implied(self) -> dict[str, Any]:
        speed = relative_speed(self)
        return super()._implied() | {
            "speed": speed,
            "shaft_speed": self.rated_speed and speed * self.rated_speed,
        }

    def _variant(self) -> Hashable:
        return _head_law(self), bool(self.viscous_correction)

    def _patterns(self) -> list[str]:
        return [name for name in (self.pattern, self.price_pattern) if name]

    def _sources(self) -> Iterator[str]:
        if self.viscous_correction:
            yield "Curves for water are corrected for viscosity by ANSI/HI 9.6.7."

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
        if self.viscous_correction and not knows_best_point(self):
            yield Doubt(
                "its correction for viscosity takes its best point to be at {flow}, where it gives most "
                "power; give a table of `efficiency`, or a `power_curve`",
                {"flow": Amount(best_point(self).flow, "flow")},
            )
        if self.slip_viscosity and not self.slip:
            yield no_effect("slip_viscosity", "without `slip`")
        if "motor_efficiency" in vars(self) and not has_known_power(self):
            yield no_effect("motor_efficiency", "without an `efficiency` or a `power_curve`")

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        speed = np.array([relative_speed(pump) * pump.driven for pump in members])
        drive = Drive(speed, members.driven > 0, partial(_rotor, members, site))
        running = speed > STOPPED_BELOW
        ratio = np.where(running, speed, 1.0) * members.trim
        flow_scale, head_scale = ratio * members.parallel, ratio**2 * members.stages
        viscous = ViscousPumps(members, np.where(running, speed, 1.0), site) if members[0].curve else None
        corrected = Members(viscous.corrected()) if viscous and viscous.are_corrected else members
        law = _head_law(corrected[0])(corrected, flow_scale, head_scale, site)
        if site.has_heat and members[0].viscous_correction:
            duty: Duty = LocalDuty(members, speed, flow_scale, head_scale, site, viscous)
        else:
            duty = Duty(corrected, speed, flow_scale, head_scale, site, viscous)
        return replace(
            law,
            min_flow=np.where(running, law.min_flow, 0.0),
            max_flow=np.where(running, law.max_flow, 0.0),
            area=circle(bores(members)),
            shut_at_rest=True,
            adds_head=True,
            scaling=None if members[0].viscous_correction else law.scaling,
            drive=drive,
            meter=duty.meter(),
            report=duty.report,
            review=duty.review,
        )


def relative_speed(pump: Pump) -> float:
    return pump.speed if pump.shaft_speed is None else pump.shaft_speed / pump.rated_speed


def _rotor(pumps: Members, site: Site, member: int) -> Rotor:
    rated = pumps[member].replace(speed=1.0, driven=True)
    return rotor_of(rated, Pump.law(Members([rated]), site), last_flow(rated, site))


def last_flow(pump: Pump, site: Site) -> float:
    """At which its curve ends, at its speed and in this liquid; infinite if it has no such end."""
    if not pump.curve:
        return np.inf
    speed = relative_speed(pump) or 1.0
    return in_liquid(pump, site).curve.characteristic.last_flow * speed * pump.trim * pump.parallel


def in_liquid(pump: Pump, site: Site) -> Pump:
    """With any correction for viscosity made, at its present speed."""
    viscous = ViscousPumps(Members([pump]), np.array([relative_speed(pump) or 1.0]), site)
    return viscous.corrected()[0] if viscous.are_corrected else pump


def has_known_power(pump: Pump) -> bool:
    return pump.efficiency is not None or pump.power_curve is not None


def _head_law(pump: Pump) -> Callable[[Members, Floats, Floats, Site], Law]:
    if pump.curve:
        return _power_law_curve if pump.curve.is_power_law else _fitted_curve
    return _constant_power if pump.power else _slipping if pump.slip else _fixed_flow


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
    return Law(loss=loss, min_flow=0.0, stall_flow=least, typical_flow=product / 50, scaling=by_power)


def _fixed_flow(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    flow = pumps.flow * flow_scale
    return Law(min_flow=flow, max_flow=flow, typical_flow=flow)


def _slipping(pumps: Members, flow_scale: Floats, head_scale: Floats, site: Site) -> Law:
    """Leakage through the clearances is laminar, so it goes with Δp/ν and not with the speed."""
    thinner = np.nan_to_num(pumps.slip_viscosity * site.density / site.viscosity, nan=1.0)
    head_per_slip = pumps.slip_pressure / site.specific_weight / (pumps.slip * pumps.parallel * thinner)
    displaced = pumps.flow * flow_scale
    return Law(
        offset=-head_per_slip * displaced,
        loss=power_loss(head_per_slip, 1.0),
        min_flow=0.0,
        typical_flow=displaced,
        scaling=None,
    )
