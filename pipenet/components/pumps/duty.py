"""What a group of pumps costs to run, and what is amiss with how they run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.components.law import Meter, Operation, relative_density
from pipenet.components.members import Members, any_gives, values_of
from pipenet.components.options import Options
from pipenet.components.pumps.viscous import ViscousPumps
from pipenet.components.site import Site
from pipenet.physics import epanet
from pipenet.physics.arrays import Bools, Floats, Values
from pipenet.physics.curves import Piecewise, Stack, straight
from pipenet.physics.tolerances import NEXT_TO_NOTHING, SUMMED_ROUND_OFF

_LEAST_EFFICIENCY = 0.01
"""An efficiency curve starts from 0, where it says nothing about power."""
_BEYOND_A_TABLE = 1.2
"""The ratio of flows up to which a table's last efficiency will do."""
_SLIGHT_LOSS = 0.5
"""Metres. A loss that is guessed to be less changes no surge by much."""
_NO_LOSS = 1e-9
"""Metres. At the very end of its curve, round-off gives a pump's head either sign."""
_COLD_WATER = 998.0, 1000.0
"""kg/m³. A data sheet's power holds as it stands for a liquid between these."""
_KWH = 3.6e6
STOPPED_BELOW = 1e-6
"""The speed under which a pump is at rest. The affinity laws divide by it."""


class _Point(NamedTuple):
    """Where pumps run, in flows and heads of the liquid that is in them, as their data sheets count."""

    flow: Floats
    headloss: Floats
    npsh_available: Floats
    density: Values
    """Of that liquid, over the network's."""


def _point_of(pumps: Operation, site: Site) -> _Point:
    """An operation that is made up, as for a plot of a curve, need not say what liquid that is."""
    is_known = hasattr(pumps, "density")
    density, vapor_head = (
        (relative_density(pumps, site), pumps.vapor_head) if is_known else (1.0, site.vapor_head)
    )
    return _Point(
        pumps.flow / density, pumps.headloss / density, (pumps.inlet_head - vapor_head) / density, density
    )


@dataclass
class Duty:
    pumps: Members
    speed: Floats
    flow_scale: Floats
    """From the flow on the data sheet to the flow through the link."""
    head_scale: Floats
    site: Site
    viscous: ViscousPumps | None

    def meter(self) -> Meter:
        pumps = self.pumps
        prices, patterns = zip(*(tariff_of(pump, self.site.options) for pump in pumps))
        price = np.array(prices, float) / _KWH
        is_known = any_gives(pumps, "efficiency") or any_gives(pumps, "power_curve")
        if not is_known:
            return Meter(None, self._is_running, price, patterns)
        return Meter(self._input_power, self._is_running, price, patterns, self._waste)

    def report(self, pumps: Operation) -> dict[str, Floats]:
        values = self._with_coasting(pumps).quantities(pumps)
        return values | {
            "input_power": values["shaft_power"] * self.pumps.driven / self.pumps.motor_efficiency
        }

    def _with_coasting(self, pumps: Operation) -> Duty:
        """Its speeds and scales then have a row for each time."""
        if pumps.coasting_speed is None or not (coasts := pumps.coasting_speed > 0).any():
            return self
        ratio = np.where(coasts, pumps.coasting_speed, 1.0)
        return replace(
            self,
            speed=self.speed + pumps.coasting_speed,
            flow_scale=self.flow_scale * ratio,
            head_scale=self.head_scale * ratio**2,
        )

    def quantities(self, pumps: Operation) -> dict[str, Floats]:
        point = _point_of(pumps, self.site)
        hydraulic = self._hydraulic_power(point.flow, point.headloss)
        efficiency, shaft = self._efficiency_and_power(point.flow, hydraulic)
        return {
            "speed": self.speed * pumps.enabled,
            "head": np.where(pumps.at_rest, 0.0, -pumps.headloss),
            "hydraulic_power": point.density * hydraulic,
            "efficiency": np.where(pumps.at_rest, np.nan, efficiency),
            "shaft_power": point.density * shaft * pumps.enabled,
            "npsh_available": point.npsh_available,
            "npsh_required": np.where(pumps.at_rest, np.nan, self.npsh_required(point.flow)),
        }

    def review(self, pumps: Operation) -> Iterator[Finding]:
        if pumps.coasting_speed is not None:
            yield Finding(
                (pumps.coasting_speed > 0) & ~pumps.at_rest & (pumps.headloss > _SLIGHT_LOSS),
                "as it runs down, liquid is drawn through it beyond the end of its curve, so its loss of up "
                "to {loss} is a guess",
                {"loss": Amount(pumps.headloss, "head")},
                pumps.headloss,
            )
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
        point = _point_of(pumps, self.site)
        if self.viscous:
            yield from self._review_curves(point.flow, on)
            yield from self.viscous.review(on, pumps.viscosity / pumps.density)
        if isinstance(self._efficiencies, Stack):
            yield self._review_table("efficiency", point.flow, on)
        if isinstance(self._powers, Stack):
            yield self._review_table("power_curve", point.flow, on)
            efficiency, _ = self._efficiency_and_power(
                point.flow, self._hydraulic_power(point.flow, point.headloss)
            )
            text = (
                "its `power_curve` gives it an efficiency of {efficiency}, which cannot be; check its units"
            )
            yield Finding(
                on & (efficiency > 1), text, {"efficiency": Amount(efficiency, "percent")}, efficiency
            )
        available, required = point.npsh_available, self.npsh_required(point.flow)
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
        peak = self.flow_scale * self._peak_flows()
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

    def _review_table(self, key: str, flow: Floats, on: Bools) -> Finding:
        tables = [
            rows if isinstance(rows, tuple) else ((0, 0), (np.inf, 0)) for rows in values_of(self.pumps, key)
        ]
        first = self.flow_scale * [rows[0][0] for rows in tables]
        last = self.flow_scale * [rows[-1][0] for rows in tables]
        is_level = np.array([len({share for _, share in rows}) == 1 for rows in tables])
        return Finding(
            on & ~is_level & ((flow < first / _BEYOND_A_TABLE) | (flow > last * _BEYOND_A_TABLE)),
            f"at {{flow}} it is outside its table of {key.removesuffix('_curve')}, from {{first}} to "
            "{last}, so its power is a guess",
            {"flow": Amount(flow, "flow"), "first": Amount(first, "flow"), "last": Amount(last, "flow")},
        )

    def _is_running(self, pumps: Operation) -> Bools:
        """EPANET stops a pump that cannot deliver. A real one runs on against its shut valve."""
        is_on = ~pumps.is_shut if self.site.options.constants == "epanet" else pumps.enabled
        return is_on & (self.speed > STOPPED_BELOW)

    def _input_power(
        self, flow: Floats, headloss: Floats, density: Values = 1.0, viscosity: Values = 1.0
    ) -> Floats:
        shaft = self.shaft_power(flow, headloss, density, viscosity)
        return shaft * self.pumps.driven / self.pumps.motor_efficiency

    def _waste(
        self, flow: Floats, headloss: Floats, density: Values = 1.0, viscosity: Values = 1.0
    ) -> Floats:
        useful = self._hydraulic_power(flow / density, headloss)
        return np.fmax(self.shaft_power(flow, headloss, density, viscosity) - useful, 0.0)

    def shaft_power(self, flow: Floats, headloss: Floats, density: Values, viscosity: Values) -> Floats:
        """The last two are those of the liquid in them, over the network's."""
        hydraulic = self._hydraulic_power(flow / density, headloss / density)
        _, shaft = self._efficiency_and_power(flow / density, hydraulic)
        return density * shaft

    def _efficiency_and_power(self, flow: Floats, hydraulic: Floats) -> tuple[Floats, Floats]:
        """At the shaft. Each pump gives one of the two, or neither."""
        efficiency = self._efficiency(flow)
        if not isinstance(self._powers, Stack):
            return efficiency, hydraulic / efficiency
        by_curve = self._power_scale * self._rated_power(self._powers, flow / self.flow_scale)
        power = np.where(np.isnan(by_curve), hydraulic / efficiency, by_curve)
        return np.where(np.isnan(by_curve), efficiency, hydraulic / np.maximum(power, NEXT_TO_NOTHING)), power

    def _hydraulic_power(self, flow: Floats, headloss: Floats) -> Floats:
        return self.site.specific_weight * np.fmax(-flow * headloss, 0.0)

    def _efficiency(self, flow: Floats) -> Floats:
        efficiency = self._efficiencies
        if not isinstance(efficiency, Stack):
            return efficiency
        share = self._rated_efficiency(efficiency, flow / self.flow_scale)
        if self.site.options.constants == "epanet":
            by_curve = [isinstance(pump.efficiency, tuple) for pump in self.pumps] & (self.speed > 0)
            share = epanet.efficiency_at_speed(share, np.where(by_curve, self.speed, 1.0))
        return np.maximum(share, _LEAST_EFFICIENCY)

    def _rated_efficiency(self, tables: Stack, flow: Floats) -> Floats:
        return tables.value_at(flow)

    def _rated_power(self, tables: Stack, flow: Floats) -> Floats:
        return tables.value_at(flow)

    def _peak_flows(self) -> Floats:
        return np.array([pump.curve.characteristic.peak_flow for pump in self.pumps])

    def npsh_required(self, flow: Floats) -> Floats:
        npsh = self._npsh
        return (
            self.head_scale
            / self.pumps.stages
            * (npsh.value_at(flow / self.flow_scale) if isinstance(npsh, Stack) else npsh)
        )

    @cached_property
    def _efficiencies(self) -> Stack | Floats:
        return _by_flow(values_of(self.pumps, "efficiency"), keeps_rising=False)

    @cached_property
    def _powers(self) -> Stack | Floats:
        return _by_flow(values_of(self.pumps, "power_curve"), keeps_rising=True)

    @cached_property
    def _power_scale(self) -> Floats:
        by_density = np.array([density_ratio(pump, self.site) for pump in self.pumps])
        return self.flow_scale * self.head_scale * by_density * (self.speed > STOPPED_BELOW)

    @cached_property
    def _npsh(self) -> Stack | Floats:
        return _by_flow(values_of(self.pumps, "npsh_required"), keeps_rising=True)


def tariff_of(pump: Any, options: Options) -> tuple[float | None, str | None]:
    """The price of a kWh, and its pattern: each the pump's own, or else the network's."""
    price = options.energy_price if pump.energy_price is None else pump.energy_price
    return price, pump.price_pattern or options.price_pattern


def density_ratio(pump: Any, site: Site) -> float:
    """Of this liquid to that of its power curve."""
    if pump.viscous_correction is False:
        return 1.0
    return site.density / float(np.clip(site.density, *_COLD_WATER))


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
