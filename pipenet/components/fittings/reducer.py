from __future__ import annotations

from collections.abc import Iterator
from math import atan2, pi
from typing import Any

import numpy as np

from pipenet.components.bore import BORE, Bored, bores, circle, local_resistance
from pipenet.components.findings import Finding, viscous_loss
from pipenet.components.law import Law, Operation, relative_density
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.components.sizes.series import inner_diameter
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text
from pipenet.physics.fittings import contraction, enlargement
from pipenet.physics.losses import piecewise_loss

_SUDDEN_K1 = 160.0
"""Hooper's, for a contraction in laminar flow: K = 160/Re·(β⁻⁴ − 1), in the larger bore."""


@typed
class Reducer(Bored, aliases=["expander"]):
    """A change of bore, either way. It loses as a contraction or an enlargement, as the flow finds it.

    In a line, the parts after it take its outlet's bore.
    """

    source = "Crane TP-410, formulas 1 to 4."
    _holds = "From Re 4000 in the smaller bore; below that it draws a warning."

    outlet_diameter: Number = Number("diameter", "inner diameter at its outlet", above=0)
    outlet_size: Text = Text("nominal size at its outlet, in the same schedule")
    angle: Number = Number("angle", "of the whole cone; sudden if not given", above=0, at_most=pi)
    length: Number = Number("length", "of the cone", at_least=0)

    _alternatives = (BORE, OneOf("outlet_diameter", "outlet_size"), OneOf("angle", "length", required=False))

    def _check_complete(self) -> None:
        if self.outlet_size and not self.schedule:
            raise fault("outlet_size", "needs size and schedule for the inlet")
        _outlet_bore(self)

    def _implied(self) -> dict[str, Any]:
        return super()._implied() | {"outlet_diameter": _outlet_bore(self)}

    def _bore_after(self) -> dict[str, Any]:
        if self.outlet_size:
            return {"size": self.outlet_size, "schedule": self.schedule}
        return {"diameter": self.outlet_diameter}

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        inlet, outlet = bores(members), np.array([_outlet_bore(reducer) for reducer in members])
        k = np.transpose(list(map(_coefficients, members, inlet, outlet)))
        forward, backward = local_resistance(k, circle(np.minimum(inlet, outlet)), site)
        parabolas = np.zeros((len(members), 2, 3))  # one up to no flow, and one from there on
        parabolas[:, 0, 2], parabolas[:, 1, 2] = -backward, forward
        loss = piecewise_loss(np.zeros((len(members), 2)), parabolas)

        def review(reducers: Operation) -> Iterator[Finding]:
            flow, throat = reducers.flow, np.minimum(inlet, outlet)
            velocity = np.abs(flow) / circle(throat)
            reynolds = velocity * throat * site.density / reducers.viscosity
            ratio = throat / np.maximum(inlet, outlet)
            k1 = _SUDDEN_K1 * (1 - ratio**4) / ratio
            density = relative_density(reducers, site)
            velocity_head = velocity**2 / (2 * site.gravity * density)
            advice = "add a fitting with `k: 0` and a `k1`"
            yield viscous_loss(flow, np.abs(loss(flow)[0]) / density, reynolds, velocity_head, k1, advice)

        return Law(loss=loss, area=circle(inlet), outlet_area=circle(outlet), review=review)


def _outlet_bore(reducer: Reducer) -> float:
    return reducer.outlet_diameter or inner_diameter(reducer.outlet_size, reducer.schedule)


def _coefficients(reducer: Reducer, inlet: float, outlet: float) -> tuple[float, float]:
    """K forward and backward, on the velocity in the smaller bore."""
    angle = reducer.angle or 2 * atan2(abs(inlet - outlet), 2 * (reducer.length or 0.0))
    ratio = min(inlet, outlet) / max(inlet, outlet)
    narrowing, widening = contraction(ratio, angle), enlargement(ratio, angle)
    return (narrowing, widening) if inlet > outlet else (widening, narrowing)
