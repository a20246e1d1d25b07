from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from pipenet.components.bore import OPTIONAL_BORE, Bored, bores, circle
from pipenet.components.findings import Amount, Finding, loss_is_off
from pipenet.components.law import Law, Loss, Operation, relative_density
from pipenet.components.members import Members, group_behind, values_of
from pipenet.components.site import Site
from pipenet.errors import fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number
from pipenet.parameters.tables import Rows, Table
from pipenet.physics.arrays import Floats
from pipenet.physics.curves import FITS, Piecewise, padded
from pipenet.physics.losses import piecewise_loss, power_loss

_BEYOND_THE_END = 1e-6
"""The share by which a flow must pass the last point, so that one solved to lie on it draws no warning."""
_FIRST_TRICKLE = 1e-6
"""The share of the first flow over which a loss at rest builds up, so that every head has a flow."""
LOSS = OneOf("rated_flow rated_loss exponent", "curve fit")


@typed
class Rated(Bored, abstract=True):
    """A link whose loss is known by one rated point, or by a measured curve."""

    rated_flow: Number = Number("flow", "q₀", above=0)
    rated_loss: Number = Number("head_difference", "h₀, as a head or a pressure", at_least=0)
    exponent: Number = Number("number", "n", default=2.0, at_least=1, at_most=3)
    curve: Table = Table({"flow": "flow", "loss": "head_difference"}, "measured losses")
    fit: Choice = Choice(("pchip", "linear"), "how the points are joined", default="pchip")

    _alternatives: ClassVar[tuple[OneOf, ...]] = (OPTIONAL_BORE, LOSS)

    def check(self) -> None:
        super().check()
        if self.curve and min(map(min, self.curve)) < 0:
            raise fault("curve", "flows and losses must be 0 or more")
        if self.curve and self.curve[-1][1] < self.curve[-2][1]:
            raise fault("curve", "the loss must not fall at high flow")

    def _variant(self) -> Hashable:
        return self.curve is None, self.rated_flow is None


@typed
class Equipment(Rated):
    """A coil, filter or meter, by one rated point, h = h₀·(q/q₀)ⁿ, or by a measured curve.

    The loss is the same in either direction. A curve starts from no loss at no flow. It may dip, as a
    backflow preventer's does. It passes no heat: for that, see `exchanger` and `heater`.
    """

    _holds = (
        "The data are for this liquid. A flow beyond the curve draws a warning, and so does one of over "
        "twice or under a quarter of the rated flow with no `exponent` given."
    )

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        return rated_law(members, site)


def rated_law(members: Members, site: Site) -> Law:
    """With neither a rated point nor a curve, there is no loss and no typical flow."""
    area = circle(bores(members))
    if members[0].curve is not None:
        curves = group_behind(members).remembered(_curves, "curve", "fit")
        return Law(
            loss=curves.loss,
            envelope=curves.envelope,
            area=area,
            typical_flow=curves.last / 2,
            review=lambda items: _review_curves(curves, items, site),
        )
    if members[0].rated_flow is None:
        return Law(area=area)
    resistance = members.rated_loss / members.rated_flow**members.exponent
    return Law(
        loss=power_loss(resistance, members.exponent),
        area=area,
        typical_flow=members.rated_flow,
        review=lambda items: _review_rated(members, items, site),
    )


class _Curves(NamedTuple):
    loss: Loss
    envelope: Loss | None
    """If any of them dips."""
    last: Floats


def _curves(members: Members) -> _Curves:
    fitted = [_fitted(item.curve, item.fit) for item in members]
    dips = any(curve.envelope for curve in fitted)
    return _Curves(
        _either_way([curve.loss for curve in fitted]),
        _either_way([curve.envelope or curve.loss for curve in fitted]) if dips else None,
        np.array([item.curve[-1][0] for item in members]),
    )


def _review_curves(curves: _Curves, items: Operation, site: Site) -> Iterator[Finding]:
    size, last = np.abs(items.flow) / relative_density(items, site), curves.last
    text = "its flow of {flow} is beyond its curve, which ends at {last} and is extended straight"
    yield Finding(
        size > last * (1 + _BEYOND_THE_END),
        text,
        {"flow": Amount(size, "flow"), "last": Amount(last, "flow")},
        size / last,
    )
    if curves.envelope:
        text = "its loss falls as flow rises here, so another flow may fit the same heads"
        _, slope = curves.loss(size)
        yield Finding(~items.at_rest & (slope < 0), text)


class _LossCurve(NamedTuple):
    loss: Piecewise
    envelope: Piecewise | None
    """If the curve dips: one that stays level across the dip."""


@lru_cache(maxsize=4096)  # each scenario of a study asks for the same curves
def _fitted(rows: Rows, fit: str) -> _LossCurve:
    flow, loss = np.transpose(rows)
    dips = (np.diff(loss) < 0).any()
    envelope = _from_rest(flow, np.maximum.accumulate(loss), fit) if dips else None
    return _LossCurve(_from_rest(flow, loss, fit), envelope)


def _from_rest(flow: Floats, loss: Floats, fit: str) -> Piecewise:
    if flow[0] == 0 and loss[0] > 0:  # a loss that must be overcome before anything flows
        flow = np.append(_FIRST_TRICKLE * flow[1], flow[1:])
    if flow[0] > 0:
        flow, loss = np.append(0, flow), np.append(0, loss)
    curve = FITS[fit](flow, loss)
    return curve.extended(0, flow[-1], 0, curve.slope_at(flow[-1:]).item())


def _review_rated(members: Members, items: Operation, site: Site) -> Iterator[Finding]:
    """One point does not tell the exponent: in smooth passages it is Blasius's 1.75, not 2."""
    density = relative_density(items, site)
    ratio, loss = np.abs(items.flow) / density / members.rated_flow, np.abs(items.own_loss)
    assumed = np.array([exponent is None for exponent in values_of(members, "exponent")])
    yield loss_is_off(
        assumed & ~items.at_rest & ((ratio > 2) | (ratio < 1 / 4)),
        items.flow,
        loss,
        density * members.rated_loss * ratio**1.75,
        "it runs at {ratio} of its rated flow",
        "give its `curve` or its `exponent`",
        ratio=Amount(ratio, "percent"),
    )


def _either_way(curves: list[Piecewise]) -> Loss:
    return piecewise_loss(*padded(curves), mirrored=True)
