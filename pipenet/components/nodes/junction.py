from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np

from pipenet.components.findings import Doubt, no_effect
from pipenet.components.law import Demands, Law, NodeLaw, Tap, outflow_law
from pipenet.components.members import Group, Members, any_gives, column_or, group_behind, values_of
from pipenet.components.nodes.dosed import Supplying
from pipenet.components.options import Options
from pipenet.components.site import Site
from pipenet.errors import InputError, fault, shown
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Flag, Number, Text
from pipenet.parameters.nested import ListOf, Nested
from pipenet.physics.arrays import Floats
from pipenet.units import Reader


class Demand(Declared):
    """One of several demands at a junction."""

    demand = Number("flow", "drawn from the network", required=True)
    pattern = Text("multiplies it over time")
    category = Text("a label")


class KFactor(Number):
    """K in q = K·√p, as sprinkler data sheets give it."""

    def __init__(self, meaning: str) -> None:
        super().__init__("k_factor", meaning, above=0)

    def read(self, value: Any, reader: Reader) -> float:
        text = str(value) if hasattr(value, "magnitude") else value  # a pint quantity spells its root too
        if "/" not in str(text) and (isinstance(text, str) or not reader.bare):
            raise InputError(f"{shown(value)} needs its units, as in {self.allowed()}")
        return super().read(text, reader)

    def allowed(self) -> str:
        return "`5.6 gpm/psi^0.5` or `80 L/min/bar^0.5`"


@typed
class Junction(Supplying):
    """A point where links meet, and where water may be drawn.

    With a `required_pressure`, it gets its demand times ((p − p_min)/(p_req − p_min))^exponent, and never
    more. An emitter, such as a sprinkler or a leak, passes q = q₀·(p/p₀)^exponent to the air.
    """

    _holds = (
        "Pipes run full. A pressure under the vapour pressure, a demand or an emitter under suction, "
        "and a high point that is a siphon each draw a warning."
    )

    demand: Number = Number("flow", "drawn from the network; negative feeds in", default=0.0)
    pattern: Text = Text("multiplies the demand over time")
    demands: ListOf = ListOf(Nested(Demand, ""), "further demands, each with its own pattern")
    required_pressure: Number = Number("pressure", "from which the whole demand is met")
    minimum_pressure: Number = Number("pressure", "up to which none is met; else the network's option")
    pressure_exponent: Number = Number(
        "number", "of demand; else the network's option", at_least=0.1, at_most=5
    )
    k_factor: KFactor = KFactor("of a sprinkler")
    emitter_flow: Number = Number("flow", "what an emitter passes at emitter_pressure", at_least=0)
    emitter_pressure: Number = Number("pressure_difference", "at which it passes emitter_flow", above=0)
    emitter_exponent: Number = Number("number", "of an emitter", default=0.5, at_least=0.1, at_most=5)
    emitter_backflow: Flag = Flag("let the emitter draw water in under negative pressure")

    _alternatives = (OneOf("k_factor", "emitter_flow emitter_pressure emitter_exponent", required=False),)

    def check(self) -> None:
        if "minimum_pressure" in self.__dict__ and self.required_pressure is not None:  # noqa: SIM102
            if self.required_pressure <= self.minimum_pressure:
                raise fault("required_pressure", "must be above minimum_pressure")

    def _variant(self) -> Hashable:
        return _has_emitter(self)

    def _patterns(self) -> list[str]:
        return [draw.pattern for draw in (self, *self.demands) if draw.pattern] + super()._patterns()

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        taps = [*_pressure_dependent(members, site), *_emitters(members, site)]
        return NodeLaw(
            elevation=members.elevation,
            demands=_demands(members, site),
            taps=taps,
            temperature=column_or(members, "temperature", np.nan),
        )


def _has_emitter(junction: Junction) -> bool:
    return "k_factor" in vars(junction) or "emitter_flow" in vars(junction)


MAY_BE_IDLE = ("pattern", "required_pressure", "minimum_pressure", "pressure_exponent", "emitter_backflow")


def idle_parameters(junction: Junction, options: Options) -> Iterator[Doubt]:
    """Those of `MAY_BE_IDLE` that have no effect."""
    given = vars(junction)
    if "pattern" in given and not junction.demand:
        yield Doubt("it has a pattern but no demand")
    if "required_pressure" in given and not (junction.demand > 0 or junction.demands):
        yield no_effect("required_pressure", "without a demand")
    for key in "minimum_pressure", "pressure_exponent":
        if key in given and junction.required_pressure is None and options.required_pressure is None:
            yield no_effect(key, "without `required_pressure`")
    if "emitter_backflow" in given and not _has_emitter(junction):
        yield no_effect("emitter_backflow", "without an emitter")


def _demands(junctions: Members, site: Site) -> Demands:
    listed = group_behind(junctions).remembered(_listed_demands, "pattern", "demands")
    flow = np.concatenate([junctions.demand, listed.flow])
    return replace(listed, flow=flow * site.options.demand_multiplier)


def _listed_demands(junctions: Members) -> Demands:
    """Each junction's own, and then all the further ones. Only those have their flows yet."""
    member, flow, names = np.arange(len(junctions)), np.zeros(0), values_of(junctions, "pattern")
    if any_gives(junctions, "demands"):
        lists = group_behind(junctions).values("demands", ())
        if further := list(chain.from_iterable(lists)):
            member = np.append(member, np.repeat(member, list(map(len, lists))))
            draws = Group(further)
            flow, names = draws.column("demand"), names + draws.values("pattern")
    number = dict(zip(dict.fromkeys(names), count()))
    return Demands(
        member, flow, np.fromiter(map(number.__getitem__, names), np.intp, len(names)), list(number)
    )


def _pressure_dependent(junctions: Members, site: Site) -> Iterator[Tap]:
    def column(name: str) -> Floats:
        own, general = getattr(junctions, name), getattr(site.options, name)
        return own if general is None else np.where(np.isnan(own), general, own)

    if site.options.required_pressure is None and not any_gives(junctions, "required_pressure"):
        return
    member = np.flatnonzero(~np.isnan(column("required_pressure")))
    low = column("minimum_pressure")[member] / site.specific_weight
    span = column("required_pressure")[member] / site.specific_weight - low
    exponent = column("pressure_exponent")[member]
    if (span <= 0).any():
        raise InputError(
            f"required_pressure must be above minimum_pressure at {junctions[member[span.argmin()]]}"
        )

    def law(demand: Floats) -> Law:
        return outflow_law(demand, span, exponent, offset=low, max_flow=demand)

    yield Tap(member, law, carries_demand=True)


def _emitters(junctions: Members, site: Site) -> Iterator[Tap]:
    if not _has_emitter(junctions[0]):
        return
    k_factor = np.array(values_of(junctions, "k_factor"), float)
    head = np.where(np.isnan(k_factor), junctions.emitter_pressure / site.specific_weight, 1.0)
    flow = np.where(np.isnan(k_factor), junctions.emitter_flow, k_factor * site.specific_weight**0.5)
    law = outflow_law(flow, head, junctions.emitter_exponent, backflow=junctions.emitter_backflow > 0)
    yield Tap(np.arange(len(junctions)), lambda demand: law)
