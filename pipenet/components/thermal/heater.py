from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.components.findings import Amount, Doubt, Finding, no_effect
from pipenet.components.fittings.equipment import Rated, rated_law
from pipenet.components.heating import Thermostat
from pipenet.components.law import Law, Operation
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.components.thermal.duty import OPTIONAL_LOSS, SHORT_BY, flow_to_carry
from pipenet.errors import InputError, fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number, Text

_MISSED_BY = 0.25
"""Kelvin: a smaller miss draws no warning. Friction warms water by this much in 100 m of head."""


@typed
class Heater(Rated):
    """A boiler, a chiller or a machine to be cooled: it gives a power, or holds its outlet's temperature.

    Its loss is as `equipment`'s, and may be left out. Where buoyancy could drive the flow either way, it goes
    the way that the heater is drawn.
    """

    _holds = (
        "It stores no heat, and gives none at rest. A power that its flow cannot carry, and an outlet "
        "temperature that it misses, each draw a warning."
    )

    power: Number = Number("heat", "given to the liquid; negative cools")
    pattern: Text = Text("multiplies `power` over time")
    outlet_temperature: Number = Number("temperature", "that it holds, whichever way it flows", above=0)
    temperature_pattern: Text = Text("gives that temperature over time")
    max_power: Number = Number("heat", "the most that it gives or takes to hold it", at_least=0)
    mode: Choice = Choice(("both", "heating", "cooling"), "what it may do to hold it", default="both")

    _alternatives = (
        *OPTIONAL_LOSS,
        OneOf("power", "outlet_temperature", required=False),
        OneOf("power", "temperature_pattern", required=False),
    )
    _patterned = "power"
    _temperature_key = "outlet_temperature"

    def check(self) -> None:
        super().check()
        if self.power is None and self.outlet_temperature is None and self.temperature_pattern is None:
            raise InputError("needs power, outlet_temperature or temperature_pattern")
        if self.pattern and self.power is None:
            raise fault("pattern", "multiplies power; for the outlet, give `temperature_pattern`")

    def _doubts(self) -> Iterator[Doubt]:
        yield from super()._doubts()
        for key in "max_power", "mode":
            if key in self.__dict__ and self.power is not None:
                yield no_effect(key, "beside `power`")

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        is_fixed = ~np.isnan(members.power)
        size = np.where(np.isnan(members.max_power), np.inf, members.max_power)
        thermostat = Thermostat(
            target=members.outlet_temperature,
            least_power=np.where(is_fixed, members.power, np.where(members.mode == "heating", 0.0, -size)),
            most_power=np.where(is_fixed, members.power, np.where(members.mode == "cooling", 0.0, size)),
        )
        law = rated_law(members, site)
        if law.typical_flow is None:
            by_power = flow_to_carry(np.where(is_fixed, members.power, members.max_power), site)
            law = replace(law, typical_flow=np.where(np.isnan(law.area), by_power, law.area))

        def review(heaters: Operation) -> Iterator[Finding]:
            yield from law.review(heaters) if law.review else ()
            yield from _review_power(members, heaters)
            yield from _review_outlet(members, heaters)

        return replace(law, thermostat=thermostat, review=review)


def _review_power(members: Members, heaters: Operation) -> Iterator[Finding]:
    if heaters.exchanged is None:
        return
    lack = np.abs(members.power - heaters.exchanged)
    yield Finding(
        heaters.enabled & (lack > SHORT_BY * np.abs(members.power)) & (members.power != 0),
        "it delivers only {heat} of its power of {power}, as a flow of {flow} cannot carry more; "
        "give it more flow, or close it",
        {
            "heat": Amount(heaters.exchanged, "heat"),
            "power": Amount(members.power, "heat"),
            "flow": Amount(np.abs(heaters.flow), "flow"),
        },
        lack,
    )


def _review_outlet(members: Members, heaters: Operation) -> Iterator[Finding]:
    if heaters.outlet_temperature is None:
        return
    excess = heaters.outlet_temperature - members.outlet_temperature
    misses = heaters.enabled & ~heaters.at_rest & (np.abs(excess) > _MISSED_BY)
    is_barred = np.where(excess > 0, members.mode == "heating", members.mode == "cooling")
    amounts = {
        "outlet": Amount(heaters.outlet_temperature, "temperature"),
        "target": Amount(members.outlet_temperature, "temperature"),
        "heat": Amount(heaters.exchanged, "heat"),
    }
    for holds, cause in [
        (~is_barred, "{heat} is all that it can deliver; raise its `max_power`, or lower its flow"),
        (is_barred, "the liquid enters beyond that, and its `mode` keeps it idle"),
    ]:
        text = f"its outlet is at {{outlet}}, not {{target}}, as {cause}"
        yield Finding(misses & holds, text, amounts, np.abs(excess))
