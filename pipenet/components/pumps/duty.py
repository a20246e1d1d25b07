"""What a group of pumps costs to run, and what is amiss with how they run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.components.law import Operation
from pipenet.components.members import Members, values_of
from pipenet.components.site import Site
from pipenet.physics import epanet, viscous_pumps
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.curves import Piecewise, Stack, straight
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

_LEAST_EFFICIENCY = 0.01
"""An efficiency curve starts from 0, where it says nothing about power."""
_BEYOND_A_TABLE = 1.2
"""The ratio of flows up to which a table's last efficiency will do."""
_USUAL_SPEED = 2900 / 60
_VISCOUS_EFFICIENCY = 0.9
"""A pump left with less than this share of its efficiency on water draws a warning."""
_NO_LOSS = 1e-9
"""Metres. At the very end of its curve, round-off gives a pump's head either sign."""
_GREATEST_FLOW = 1e3
"""m³/s: beyond any pump. It ends a curve that never falls."""
STOPPED_BELOW = 1e-6
"""The speed under which a pump is at rest. The affinity laws divide by it."""


@dataclass
class Duty:
    pumps: Members
    speed: Floats
    flow_scale: Floats
    """From the flow on the data sheet to the flow through the link."""
    npsh_scale: Floats
    site: Site

    def shaft_power(self, flow: Floats, headloss: Floats) -> Floats:
        return self._hydraulic_power(flow, headloss) / self._efficiency(flow)

    def report(self, pumps: Operation) -> dict[str, Floats]:
        hydraulic = self._hydraulic_power(pumps.flow, pumps.headloss)
        efficiency = self._efficiency(pumps.flow)
        return {
            "speed": self.speed * pumps.enabled,
            "head": np.where(pumps.at_rest, 0.0, -pumps.headloss),
            "hydraulic_power": hydraulic,
            "efficiency": np.where(pumps.at_rest, np.nan, efficiency),
            "shaft_power": hydraulic / efficiency,
            "npsh_available": pumps.inlet_head - self.site.vapor_head,
            "npsh_required": np.where(pumps.at_rest, np.nan, self._npsh_required(pumps.flow)),
        }

    def review(self, pumps: Operation) -> Iterator[Finding]:
        on = pumps.enabled & (self.speed > 0)
        yield Finding(on & pumps.starved, "the pump is starved: its suction has run dry")
        on = on & ~pumps.starved
        text = "the pump delivers nothing: it cannot lift against the head, or its way is shut"
        yield Finding(on & pumps.at_rest, text)
        on = on & ~pumps.at_rest
        text = "the pump holds the flow back: it loses {loss} of head instead of adding it"
        yield Finding(
            on & (pumps.headloss > _NO_LOSS), text, {"loss": Amount(pumps.headloss, "head")}, pumps.headloss
        )
        if self.pumps[0].curve:
            yield from self._review_curves(pumps.flow, on)
        if self.pumps[0].curve and self.site.viscosity > viscous_pumps.THINNEST * self.site.density:
            yield self._review_viscosity(on)
        if isinstance(self._efficiencies, Stack):
            yield self._review_efficiency(pumps.flow, on)
        available, required = pumps.inlet_head - self.site.vapor_head, self._npsh_required(pumps.flow)
        amounts = {"available": Amount(available, "head"), "required": Amount(required, "head")}
        text, advice = "the pump cavitates: NPSH available is {available}", "; lower it, or ease its suction"
        yield Finding(
            on & (available < required),
            text + ", and {required} is required" + advice,
            amounts,
            required - available,
        )
        yield Finding(on & (available < 0) & np.isnan(required), text + advice, amounts, -available)

    def _review_curves(self, flow: Floats, on: Bools) -> Iterator[Finding]:
        curves = [pump.curve.characteristic for pump in self.pumps]
        first = self.flow_scale * [curve.first_flow for curve in curves]
        last = self.flow_scale * [curve.last_flow for curve in curves]
        peak = self.flow_scale * [curve.peak_flow for curve in curves]
        amounts = {"flow": Amount(flow, "flow"), "first": Amount(first, "flow"), "last": Amount(last, "flow")}
        text = (
            "the pump runs off the end of its curve, at {flow} where that ends "
            "at {last}, so its head is a guess"
        )
        yield Finding(
            on & (flow > last * (1 + SUMMED_ROUND_OFF)),
            f"{text}; throttle it, or give more points",
            amounts,
            flow / last,
        )
        text = "the pump runs below the first point of its curve, at {flow} where that is at {first}"
        yield Finding(
            on & (flow < first * (1 - SUMMED_ROUND_OFF)),
            f"{text}; give its head at zero flow",
            amounts,
            -flow,
        )
        yield Finding(on & (flow < peak), "the pump runs where its curve rises with flow, and may surge")

    def _review_efficiency(self, flow: Floats, on: Bools) -> Finding:
        tables = [
            pump.efficiency if isinstance(pump.efficiency, tuple) else ((0, 0), (np.inf, 0))
            for pump in self.pumps
        ]
        first, last = self.flow_scale * np.transpose([(rows[0][0], rows[-1][0]) for rows in tables])
        is_level = np.array([len({share for _, share in rows}) == 1 for rows in tables])
        return Finding(
            on & ~is_level & ((flow < first / _BEYOND_A_TABLE) | (flow > last * _BEYOND_A_TABLE)),
            "at {flow} it is outside its table of efficiency, from {first} to {last}, so its power is a "
            "guess",
            {"flow": Amount(flow, "flow"), "first": Amount(first, "flow"), "last": Amount(last, "flow")},
        )

    def _review_viscosity(self, on: Bools) -> Finding:
        viscosity = self.site.viscosity / self.site.density
        flow, head = np.transpose([_best_point(pump) for pump in self.pumps])
        ratio = self.flow_scale / self.pumps.parallel
        shaft_speed = np.nan_to_num(self.pumps.rated_speed, nan=_USUAL_SPEED) * np.maximum(
            self.speed, STOPPED_BELOW
        )
        b = viscous_pumps.parameter_b(viscosity, flow * ratio, head * ratio**2, shaft_speed)
        of_duty, of_efficiency = viscous_pumps.shares_left(b)
        is_for_water = np.array([pump.viscous_correction is None for pump in self.pumps])
        return Finding(
            on & is_for_water & (of_efficiency < _VISCOUS_EFFICIENCY),
            "its curve is taken as one for water, but at {viscosity} it gives {about} {duty} of that flow "
            "and head, at {efficiency} of that efficiency; give the curve for this liquid, with "
            "`viscous_correction: false`",
            {
                "viscosity": Amount(viscosity, "kinematic_viscosity"),
                "about": Amount(
                    np.where(b < viscous_pumps.LARGEST_B, "about", "under").astype(object), "text"
                ),
                "duty": Amount(of_duty, "percent"),
                "efficiency": Amount(of_efficiency, "percent"),
            },
            b,
        )

    def _hydraulic_power(self, flow: Floats, headloss: Floats) -> Floats:
        return self.site.specific_weight * np.fmax(-flow * headloss, 0.0)

    def _efficiency(self, flow: Floats) -> Floats:
        efficiency = self._efficiencies
        if not isinstance(efficiency, Stack):
            return efficiency
        share = efficiency.value_at(flow / self.flow_scale)
        if self.site.options.constants == "epanet":
            by_curve = [isinstance(pump.efficiency, tuple) for pump in self.pumps] & (self.speed > 0)
            share = epanet.efficiency_at_speed(share, np.where(by_curve, self.speed, 1.0))
        return np.maximum(share, _LEAST_EFFICIENCY)

    def _npsh_required(self, flow: Floats) -> Floats:
        npsh = self._npsh
        return self.npsh_scale * (npsh.value_at(flow / self.flow_scale) if isinstance(npsh, Stack) else npsh)

    @cached_property
    def _efficiencies(self) -> Stack | Floats:
        return _by_flow(values_of(self.pumps, "efficiency"), keeps_rising=False)

    @cached_property
    def _npsh(self) -> Stack | Floats:
        return _by_flow(values_of(self.pumps, "npsh_required"), keeps_rising=True)


def _by_flow(values: list, *, keeps_rising: bool) -> Stack | Floats:
    """Constants, NaN where none is given; or curves, if any is a table. A table is level beyond its ends."""
    if not any(isinstance(value, tuple) for value in values):
        return np.array(values, float)

    def curve(value: tuple | float | None) -> Piecewise:
        if not isinstance(value, tuple):
            return Piecewise(np.zeros(1), np.array([[value]], float))
        line = straight(*np.transpose(value))
        return line.extended(
            value[0][0], value[-1][0], 0.0, keeps_rising * max(line.coefficients[-1, 1], 0.0)
        )

    return Stack([curve(value) for value in values])


def _best_point(pump: Any) -> tuple[float, float]:
    """Flow and head on its curve, at the best efficiency given, or else at the most hydraulic power."""
    curve = pump.curve.characteristic
    flow = np.linspace(0, min(curve.last_flow, _GREATEST_FLOW), 101)[1:]
    if isinstance(pump.efficiency, tuple):
        flows, efficiencies = np.transpose(pump.efficiency)
        flow = np.clip([flows[efficiencies.argmax()]], flow[0], flow[-2])
    head = curve.head.value_at(flow)
    best = np.argmax(flow * head)
    return flow[best], head[best]
