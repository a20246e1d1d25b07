"""A pump's head against its flow, at rated speed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from pipenet.errors import InputError, fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import Declared, require_complete, written
from pipenet.parameters.kinds import Choice, Spell, Text, is_list
from pipenet.parameters.nested import Nested
from pipenet.parameters.tables import CSV_NAME, Numbers, Table
from pipenet.physics.arrays import Floats
from pipenet.physics.curves import FITS, Piecewise, straight
from pipenet.physics.tolerances import ROUND_OFF, SUMMED_ROUND_OFF
from pipenet.units import Reader

_SLIGHT_FALL = 1e-6
"""The share of its head by which a level stretch is made to fall, so that each head has one flow."""


class _UnitName(Text):
    def __init__(self, kind: str) -> None:
        super().__init__(f"the unit of {kind.partition('_')[0]} in the polynomial")
        self.kind = kind

    def read(self, value: Any, reader: Reader) -> str:
        probe, name = Reader(), super().read(value, reader)
        probe.factor(name, self.kind)
        if probe.consulted:
            raise InputError("must be a unit of volume flow or of length, which does not depend on the fluid")
        return name


class PowerLaw(NamedTuple):
    """H = shutoff − scale·q^exponent."""

    shutoff: float
    scale: float
    exponent: float

    def value_at(self, flow: Floats) -> Floats:
        return self.shutoff - self.scale * flow**self.exponent


@dataclass(frozen=True)
class Characteristic:
    """What a curve comes to."""

    head: Piecewise | PowerLaw
    shutoff: float
    first_flow: float
    last_flow: float
    """The curve is known between these."""
    peak_flow: float = 0.0
    """Above 0 if the curve droops, so that it rises up to this flow."""
    envelope: Piecewise | None = None


class PumpCurve(Declared):
    """Head against flow, as points or as a polynomial."""

    points = Table({"flow": "flow", "head": "head_difference"}, "from the data sheet", least_rows=1)
    fit = Choice(
        (*FITS, "power"),
        "`power` is A − B·q^C through three points from zero flow; one point alone gives 4/3·H − H/3·(q/Q)²",
        default="pchip",
    )
    polynomial = Numbers("head in rising powers of flow", or_temperatures=False)
    flow_unit = _UnitName("flow")
    head_unit = _UnitName("head_difference")

    _alternatives = (OneOf("points fit", "polynomial flow_unit head_unit"),)

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        if reader.bare and "polynomial" in values and not ({"flow_unit", "head_unit"} & {*values, *kept}):
            kept = {**kept, "flow_unit": "m^3/s", "head_unit": "m"}
        super()._fill(kept, values, reader)

    def check(self) -> None:
        require_complete(self)
        if self.polynomial:
            if not self.polynomial[0] > 0 or len(self.polynomial) > 10:
                raise fault(
                    "polynomial", "must start with the head at zero flow, above 0, and have at most 10 terms"
                )
            self.characteristic  # noqa: B018 - a curve that never falls should fail here
            return
        (flow, head), last = self.points[0], self.points[-1]
        if flow < 0 or head <= 0 or last[0] <= 0:
            raise fault("points", "flows must be 0 or more, and the first head above 0")
        if len(self.points) > 1 and last[1] >= max(head for _, head in self.points[:-1]) * (1 + ROUND_OFF):
            raise fault("points", "the head must fall at high flow; the columns are flow, then head")
        if self.fit == "power" and len(self.points) > 1:
            if len(self.points) != 3 or flow != 0 or not head > self.points[1][1] > last[1]:
                raise fault("fit", "power needs three points of falling head, the first at zero flow")
            if not 0.05 < _exponent(self.points) <= 20:
                raise fault("fit", "no curve A − B·q^C with C from 0.05 to 20 passes through these points")

    @property
    def is_power_law(self) -> bool:
        return bool(self.points) and (self.fit == "power" or len(self.points) == 1)

    @cached_property
    def characteristic(self) -> Characteristic:
        if self.polynomial:
            return self._from_polynomial()
        flow, head = np.transpose(self.points)
        if len(flow) == 1:
            law = PowerLaw(4 / 3 * head[0], head[0] / 3 / flow[0] ** 2, 2.0)
            return Characteristic(law, law.shutoff, first_flow=0, last_flow=2 * flow[0])
        if self.is_power_law:
            power = _exponent(self.points)
            scale = (head[0] - head[1]) / flow[1] ** power
            runout = (head[0] / scale) ** (1 / power)
            return Characteristic(PowerLaw(head[0], scale, power), head[0], first_flow=0, last_flow=runout)
        return _finished(FITS[self.fit](flow, head), flow[0], flow[-1])

    @cached_property
    def capped_as_in_epanet(self) -> Characteristic:
        """As in EPANET, where a pump lifts no higher than its first point, even if that has a flow."""
        whole = self.characteristic
        if self.fit != "linear" or not whole.first_flow or whole.envelope:
            return whole
        flow, head = np.transpose([(0.0, self.points[0][1] * (1 + _SLIGHT_FALL)), *self.points])
        return replace(_finished(straight(flow, head), 0.0, flow[-1]), first_flow=whole.first_flow)

    def _from_polynomial(self) -> Characteristic:
        per_flow = Reader().factor(self.flow_unit, "flow")
        per_head = Reader().factor(self.head_unit, "length")
        terms = np.array(self.polynomial) * per_head / per_flow ** np.arange(len(self.polynomial))
        slope = polynomial.polyder(terms)
        troughs = [q for q in _positive_roots(slope) if polynomial.polyval(q, polynomial.polyder(slope)) > 0]
        if not (ends := _positive_roots(terms) + troughs) and terms[1:].any():
            raise fault("polynomial", "the head must fall at high flow; the terms are in rising powers")
        curve = Piecewise(np.zeros(1), terms[None])
        finished = _finished(curve, 0.0, min(ends, default=np.inf))
        return finished if troughs else replace(finished, head=curve)  # it holds for as long as it falls


def _exponent(points: tuple[tuple[float, float], ...]) -> float:
    (_, h0), (q1, h1), (q2, h2) = points
    return log((h0 - h2) / (h0 - h1)) / log(q2 / q1)


def _positive_roots(terms: Any) -> list[float]:
    return [
        root.real
        for root in polynomial.polyroots(terms)
        if root.real > 0 and abs(root.imag) < SUMMED_ROUND_OFF * root.real
    ]


def _finished(curve: Piecewise, first: float, last: float) -> Characteristic:
    """The curve extended straight at both ends, never rising there, with an envelope if it droops."""
    if np.isinf(last):
        return Characteristic(curve, curve.coefficients[0, 0], first, last)
    flow = np.linspace(first, last, 401)
    head, slope = curve(flow)
    fall = slope[-1] if slope[-1] < -_SLIGHT_FALL * head.max() / last else (head[-1] - head.max()) / last
    curve = curve.extended(first, last, min(slope[0], 0.0), fall)
    shutoff = head[0] - first * min(slope[0], 0.0)
    ceiling = np.maximum.accumulate(head[::-1])[::-1]
    if not (rising := ceiling - head > SUMMED_ROUND_OFF * head.max()).any():
        return Characteristic(curve, shutoff, first, last)
    envelope = straight(flow, ceiling + _SLIGHT_FALL * head.max() * (1 - flow / last)).extended(
        first, last, 0.0, fall
    )
    return Characteristic(curve, shutoff, first, last, flow[np.flatnonzero(rising)[-1]], envelope)


class CurveParameter(Nested[PumpCurve]):
    """A `PumpCurve`, or just its points."""

    def __init__(self) -> None:
        super().__init__(PumpCurve, "head against flow, at rated speed")

    def read(self, value: Any, reader: Reader) -> PumpCurve:
        return super().read({"points": value} if is_list(value) else value, reader)

    def write(self, value: PumpCurve, spell: Spell) -> object:
        return written(value, spell)

    def allowed(self) -> str:
        return f"{super().allowed()}; or just the points"

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [super().schema(), {"type": ["array", "string"], "pattern": CSV_NAME}]}
