"""Valves that throttle themselves to keep a setting. Each states its limit; the solver finds its state."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipenet.components.bore import Bored, bores, circle, local_resistance
from pipenet.components.findings import Amount, Doubt, Finding
from pipenet.components.fittings.epanet_status import EPANET_STATUS
from pipenet.components.law import Law, Loss, Operation
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Flag, Number
from pipenet.physics.arrays import Floats
from pipenet.physics.losses import piecewise_loss
from pipenet.physics.tolerances import NEXT_TO_NOTHING, NO_HEAD

_SHORT_BY = 0.01
"""The share of its setting by which a valve must miss it to draw a warning."""
_BREAKER_JUMP = 1e-3
"""The share of the flow over which a pressure breaker's loss changes sign, so that every head has a flow."""


@typed
class Regulator(Bored, abstract=True):
    k: Number = Number("number", "loss coefficient when fully open", default=0.0, at_least=0)
    regulating: Flag = Flag(
        "if false it is held fully open, to flow either way", default=True, adjustable=True
    )

    def _doubts(self) -> Iterator[Doubt]:
        return super()._doubts() if self.k else iter(())  # with no loss, its bore changes no flow

    @staticmethod
    def _fully_open(members: Members, site: Site) -> Law:
        area = circle(bores(members))
        return Law(resistance=local_resistance(members.k, area, site), area=area)

    @classmethod
    def _one_way(cls, members: Members, site: Site) -> Law:
        return replace(cls._fully_open(members, site), min_flow=np.where(members.regulating, 0.0, -np.inf))


@typed
class PressureReducingValve(Regulator):
    """Keeps the pressure at its outlet node from rising above the setting. It shuts against reverse flow."""

    _holds = (
        "It holds its setting exactly, as no real valve does. An outlet under the setting draws a warning."
    )

    setting: Number = Number("pressure", "at the outlet node", required=True)

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        cap = np.where(members.regulating, members.setting / site.specific_weight, np.inf)

        def review(valves: Operation) -> Iterator[Finding]:
            pressure = valves.outlet_head * site.specific_weight
            lack = members.setting - pressure
            yield Finding(
                valves.enabled & (members.regulating > 0) & (lack > _SHORT_BY * np.abs(members.setting) + 1),
                "it cannot keep its setting of {setting}: its outlet falls to {pressure}; "
                "raise the pressure before it, or lower the setting",
                {"setting": Amount(members.setting, "pressure"), "pressure": Amount(pressure, "pressure")},
                lack,
            )

        return replace(cls._one_way(members, site), outlet_cap=cap, review=review)


@typed
class PressureSustainingValve(Regulator):
    """Keeps the pressure at its inlet node from falling below the setting. It shuts against reverse flow."""

    _holds = "It holds its setting exactly, as no real valve does. Starving a demand draws a warning."

    setting: Number = Number("pressure", "at the inlet node", required=True)

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        floor = np.where(members.regulating, members.setting / site.specific_weight, -np.inf)
        return replace(cls._one_way(members, site), inlet_floor=floor)


@typed
class ReliefValve(PressureSustainingValve):
    """Lifts when the pressure at its inlet node reaches the setting, and warns that it did."""

    _holds = "It lifts at its setting exactly, with no overpressure or blowdown."

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        def review(valves: Operation) -> Iterator[Finding]:
            amounts = {
                "flow": Amount(valves.flow, "flow"),
                "pressure": Amount(valves.inlet_head * site.specific_weight, "pressure"),
            }
            yield Finding(~valves.at_rest, "the relief valve lifts, and passes {flow}", amounts, valves.flow)
            over = valves.inlet_head - members.setting / site.specific_weight
            text = "the relief valve is fully open and cannot hold its setting: its inlet reaches {pressure}"
            yield Finding(~valves.at_rest & (over > NO_HEAD), text, amounts, over)

        return replace(super().law(members, site), review=review)


@typed
class FlowControlValve(Regulator):
    """Keeps the forward flow from rising above the setting. Below it, and in reverse, it is fully open."""

    _holds = "It can only throttle. A flow under its setting draws a warning."

    setting: Number = Number("flow", "the most that it passes", required=True, at_least=0)

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        most = np.where(members.regulating, members.setting, np.inf)

        def review(valves: Operation) -> Iterator[Finding]:
            lack = members.setting - valves.flow
            yield Finding(
                (members.regulating > 0) & ~valves.at_rest & (lack > _SHORT_BY * members.setting),
                "it is fully open, and passes only {flow} of its setting of {setting}; "
                "give it more head, or lower the setting",
                {"flow": Amount(valves.flow, "flow"), "setting": Amount(members.setting, "flow")},
                lack,
            )

        return replace(cls._fully_open(members, site), max_flow=most, review=review)


@typed
class PressureBreakerValve(Regulator):
    """Keeps its inlet above its outlet by the setting, or by its own loss if that is more.

    As in EPANET, it does so against a small reverse flow too, and then adds energy; that draws a warning.
    """

    setting: Number = Number("pressure_difference", "the drop that it keeps", required=True, at_least=0)
    epanet_status: Choice = EPANET_STATUS

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        fully_open = cls._fully_open(members, site)
        breaks = (members.regulating > 0) & (members.setting > 0)
        drop, resistance = members.setting / site.specific_weight, fully_open.resistance
        reach = np.where(breaks, np.sqrt(drop / np.maximum(resistance, NEXT_TO_NOTHING)), 0.0)
        """The flow, either way, at which its own loss comes to the setting."""
        loss = _breaker_loss(np.where(breaks, drop, 0.0), np.asarray(resistance), reach)

        def review(valves: Operation) -> Iterator[Finding]:
            backward = breaks & (valves.flow < 0) & (valves.headloss > 0) & ~valves.at_rest
            yield Finding(
                backward, "flow runs backward through the pressure breaker, which then acts as a pump"
            )

        return Law(loss=loss, area=fully_open.area, active_below=reach, review=review)


def _breaker_loss(drop: Floats, resistance: Floats, reach: Floats) -> Loss:
    """Its own loss beyond `reach`, either way, and `drop` within."""
    width, zero = _BREAKER_JUMP * reach, np.zeros(len(drop))
    own_loss, own_slope = resistance * reach**2, 2 * resistance * reach
    starts = [-reach, -reach, width - reach, reach]
    pieces = [
        [-own_loss, own_slope, -resistance],
        [-drop, 2 * drop / np.maximum(width, NEXT_TO_NOTHING), zero],  # from its own loss up to the setting
        [drop, zero, zero],
        [own_loss, own_slope, resistance],
    ]
    return piecewise_loss(np.transpose(starts), np.transpose(pieces, (2, 0, 1)))
