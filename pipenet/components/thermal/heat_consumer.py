from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.components.bore import is_unlikely_bore, unlikely_diameter
from pipenet.components.findings import Amount, Doubt, Finding, no_effect
from pipenet.components.fittings.equipment import Rated, rated_law
from pipenet.components.heating import Thermostat
from pipenet.components.law import Law, Operation
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.components.thermal.duty import OPTIONAL_LOSS, SHORT_BY, flow_to_carry
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text
from pipenet.physics.tolerances import NO_HEAD


@typed
class HeatConsumer(Rated):
    """A building or a substation, which throttles its flow and takes a load from it. It is one-way.

    It holds either its `flow` or its `return_temperature`. Its loss when fully open is as `equipment`'s, and
    may be left out.
    """

    _holds = "It follows its load at once. Under 99% of its load, or of its `flow`, draws a warning."

    load: Number = Number("heat", "taken from the liquid; negative for district cooling", required=True)
    pattern: Text = Text("multiplies `load` over time")
    flow: Number = Number("flow", "that it holds", at_least=0)
    return_limit: Number = Number(
        "temperature", "with `flow`: it returns no colder, or if cooling no warmer; else the ambient", above=0
    )
    return_temperature: Number = Number("temperature", "that it holds", above=0)
    max_flow: Number = Number("flow", "with `return_temperature`: the most that it draws", at_least=0)

    _alternatives = (*OPTIONAL_LOSS, OneOf("flow", "return_temperature"))
    _patterned = "load"

    @classmethod
    def _doubts_among(cls, members: Members) -> Iterator[tuple[int, Doubt]]:
        for i in np.flatnonzero(is_unlikely_bore(members.diameter)).tolist():
            yield i, unlikely_diameter(members[i].diameter)
        for key, rival in ("return_limit", "return_temperature"), ("max_flow", "flow"):
            both = ~np.isnan(getattr(members, key) + getattr(members, rival))
            yield from ((i, no_effect(key, f"beside `{rival}`")) for i in np.flatnonzero(both).tolist())

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        load, holds_flow = members.load, ~np.isnan(members.flow)
        limit = np.where(np.isnan(members.return_limit) & (load < 0), np.inf, members.return_limit)
        thermostat = Thermostat(
            target=np.where(holds_flow, limit, members.return_temperature),
            least_power=np.minimum(-load, 0.0),
            most_power=np.maximum(-load, 0.0),
            load=np.where(holds_flow, np.nan, load),
            is_consumer=True,
        )
        most = np.where(holds_flow, members.flow, members.max_flow)
        law = rated_law(members, site)

        def review(consumers: Operation) -> Iterator[Finding]:
            if members[0].curve and law.review:  # a rated point's review would take throttling for loss
                yield from law.review(consumers)
            yield _review_flow(members, consumers)
            yield from _review_load(members, consumers)

        return replace(
            law,
            min_flow=0.0,
            max_flow=np.where(np.isnan(most), np.inf, most),
            typical_flow=np.where(members.flow > 0, members.flow, flow_to_carry(load, site)),
            thermostat=thermostat,
            review=review,
        )


def _review_flow(members: Members, consumers: Operation) -> Finding:
    lack = members.flow - consumers.flow
    return Finding(
        consumers.enabled & (lack > SHORT_BY * members.flow) & (members.flow > 0),
        "it is fully open, and gets only {flow} of its flow of {wanted}; give it more pressure difference",
        {"flow": Amount(consumers.flow, "flow"), "wanted": Amount(members.flow, "flow")},
        lack,
    )


def _review_load(members: Members, consumers: Operation) -> Iterator[Finding]:
    if consumers.exchanged is None or consumers.inlet_temperature is None:
        return
    load, sign = np.abs(members.load), np.sign(members.load)
    taken = 0.0 - sign * consumers.exchanged
    is_short = consumers.enabled & (taken < (1 - SHORT_BY) * load)
    if not is_short.any():
        return
    most = np.where(np.isnan(members.flow), members.max_flow, members.flow)
    is_at_most = consumers.flow >= (1 - SHORT_BY) * most
    is_driven = ~consumers.at_rest | (consumers.headloss > NO_HEAD)
    is_spent = is_driven & (sign * (consumers.inlet_temperature - members.return_temperature) <= 0)
    amounts = {
        "taken": Amount(taken, "heat"),
        "load": Amount(load, "heat"),
        "flow": Amount(consumers.flow, "flow"),
        "supply": Amount(consumers.inlet_temperature, "temperature"),
        "back": Amount(members.return_temperature, "temperature"),
        "poor": Amount(lambda row, member: "cold" if sign[member] > 0 else "warm", "text"),
    }
    for holds, cause in [
        (is_spent, "its supply, at {supply}, is too {poor} to return at {back}"),
        (~is_spent & is_at_most, "its supply, at {supply}, is too {poor} for a flow of only {flow}"),
        (~is_spent & ~is_at_most, "the pressure difference drives only {flow} through it, at {supply}"),
    ]:
        text = f"it takes only {{taken}} of its load of {{load}}: {cause}"
        yield Finding(is_short & holds, text, amounts, load - taken)
