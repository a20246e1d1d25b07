"""The duty of pumps that are corrected for viscosity, where that differs from pump to pump and over time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipenet.components.findings import Finding
from pipenet.components.law import Operation
from pipenet.components.pumps.duty import Duty
from pipenet.components.pumps.viscous import best_point, corrected_at
from pipenet.physics.arrays import Floats, Values
from pipenet.physics.curves import Stack
from pipenet.physics.viscous_pumps import share_of_head, shares_left


class LocalDuty(Duty):
    """Its pumps keep their curves for water. Each answer is for the liquid that is then in them."""

    def quantities(self, pumps: Operation) -> dict[str, Floats]:
        return self._at(pumps.viscosity / pumps.density).quantities(pumps)

    def review(self, pumps: Operation) -> Iterator[Finding]:
        return self._at(pumps.viscosity / pumps.density).review(pumps)

    def shaft_power(self, flow: Floats, headloss: Floats, density: Values, viscosity: Values) -> Floats:
        kinematic = self.site.viscosity * viscosity / (self.site.density * density)
        return self._at(kinematic).shaft_power(flow, headloss, density, viscosity)

    def _at(self, kinematic_viscosity: Values) -> Duty:
        assert self.viscous
        return _Corrected(self, self.viscous.b_at(kinematic_viscosity))


class _Corrected(Duty):
    """Of the pumps that `corrected_at` would make, for all times at once: `b` may have a row for each.

    Its `flow_scale` leads from the flow on water, so each table is read where it stands on the data sheet.
    """

    def __init__(self, water: Duty, b: Floats) -> None:
        self._water, self._b = water, b
        self._of_flow, self._of_efficiency = shares_left(b)
        flow_scale = water.flow_scale * self._of_flow
        super().__init__(water.pumps, water.speed, flow_scale, water.head_scale, water.site, water.viscous)

    def _efficiency(self, flow: Floats) -> Floats:
        if isinstance(self._efficiencies, Stack):
            return super()._efficiency(flow)
        return self._of_efficiency * self._efficiencies

    def _rated_efficiency(self, tables: Stack, flow: Floats) -> Floats:
        return self._of_efficiency * tables.value_at(flow)

    def _rated_power(self, tables: Stack, flow: Floats) -> Floats:
        """P = ρgqH/η, where `flow_scale` holds the share of q."""
        power = np.full(flow.shape, np.nan)
        for member, pump in enumerate(self.pumps):
            if pump.power_curve:
                power[..., member] = _power_at_less_head(pump, self._of_flow[..., member], flow[..., member])
        return power / self._of_efficiency

    def _peak_flows(self) -> Floats:
        """The correction takes more head as the flow rises, so it moves a peak and never makes one."""
        peaks = np.broadcast_to(super()._peak_flows(), self._b.shape).copy()
        for place in map(tuple, np.argwhere((peaks > 0) & (self._b > 1))):
            curve = corrected_at(self.pumps[place[-1]], self._b[place]).curve
            peaks[place] = curve.characteristic.peak_flow / self._of_flow[place]
        return peaks

    def npsh_required(self, flow: Floats) -> Floats:
        """The standard leaves it as on water, at the same flow."""
        return self._water.npsh_required(flow)


def _power_at_less_head(pump: Any, at_best: Any, flow: Floats) -> Floats:
    """Straight between the rows of its table, each times its share of head, and never falling beyond."""
    flows, on_water = np.transpose(pump.power_curve)
    powers = on_water * share_of_head(at_best[..., None], flows / best_point(pump).flow)
    slopes = np.diff(powers) / np.diff(flows)
    covered = np.clip(flow[..., None] - flows[:-1], 0.0, np.diff(flows))
    beyond = np.maximum(slopes[..., -1], 0.0) * np.maximum(flow - flows[-1], 0.0)
    return powers[..., 0] + (slopes * covered).sum(axis=-1) + beyond
