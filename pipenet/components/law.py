"""What a component tells the solver. Every array has one entry per member of a group, in SI."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pipenet.components.findings import Doubt, Finding
from pipenet.components.heating import Exchange, HeatFunction, Mixer, Scaling, Thermostat, Wall, by_volume
from pipenet.components.site import Site
from pipenet.physics.arrays import Bools, Floats, Ints, Values
from pipenet.physics.losses import power_loss

Loss = Callable[[Floats], tuple[Floats, Floats]]
"""From flows to head losses and their derivatives with respect to flow.

A `LossForm` is one that the solver can evaluate without leaving machine code.
"""
NO_INERTIA = 1e30
"""The braking of a rotor that stops at once."""
_FLOW_OF_SHUT = 1e-3
"""m³/s. A shut opening still needs a finite law, and any will do."""
_STRAIGHT_BELOW = 1e-9
"""The share of its rated flow under which a law that is infinitely steep at rest is a straight line."""


class Operation:
    """How a group of links runs. Rows are times, columns are members. Each is worked out on first use."""

    flow: Floats
    headloss: Floats
    inlet_head: Floats
    outlet_head: Floats
    """Total heads, above each end's elevation."""
    own_loss: Floats
    """The head loss less what is lost beyond its ends, as where a full tank throttles it."""
    enabled: Bools
    """False where the link's `status` is closed."""
    at_rest: Bools
    is_shut: Bools
    """By its `status`, or by the flow."""
    starved: Bools
    """True where nothing can supply the inlet."""
    coasting_speed: Floats | None = None
    air_volume: Floats | None = None
    """These two are known only in a surge. A link that is driven does not coast, and has 0."""

    density: Values
    viscosity: Values
    """Of the liquid in it. Without heat, these and the next are the site's."""
    vapor_head: Values
    """As the site's, at the temperature that enters."""
    inlet_temperature: Floats | None = None
    outlet_temperature: Floats | None = None
    """Of what enters and leaves, whichever way it flows. These and the next are None without heat."""
    exchanged: Floats | None = None
    """The heat that the liquid gains, but for that of friction."""


def relative_density(links: Operation, site: Site) -> Values:
    """Of the liquid in them. A flow or a head of that liquid is the network's over this."""
    return links.density / site.density


class Power(Protocol):
    def __call__(
        self, flow: Floats, headloss: Floats, density: Values = 1.0, viscosity: Values = 1.0, /
    ) -> Floats:
        """The last two are those of the liquid in the links, over the site's."""


@dataclass(frozen=True)
class Meter:
    """How a group of links draws power. A run adds up its energy, cost, volume, time and starts."""

    power: Power | None
    """That is drawn. It is NaN for a member whose power is not known, and None if no one's is."""
    is_running: Callable[[Operation], Bools]
    price: Floats
    """Of a joule; NaN where there is none."""
    price_patterns: Sequence[str | None]
    waste: Power | None = None
    """The power at the shaft that does not become head, and so warms the liquid; 0 where it is not known."""


@dataclass(frozen=True)
class Rotor:
    """How one link runs down with no power: at speed s and flow q, ds/dt = −s²·braking(q/s)."""

    flow: Floats
    """In even steps from 0. It is empty if the link does not coast, but shuts."""
    braking: Floats
    doubt: Doubt | None = None

    @property
    def has_inertia(self) -> bool:
        return bool(len(self.flow)) and self.braking[0] < NO_INERTIA


@dataclass(frozen=True)
class Drive:
    """What turns a group of links. One that is not driven is stopped, and has the law of speed 1."""

    speed: Floats
    is_driven: Bools
    rotor: Callable[[int], Rotor]
    """Of a member. It raises `InputError` if too little is known."""


@dataclass(frozen=True, kw_only=True)
class Law:
    """A link's head loss, h = offset + resistance·q·|q| + loss(q), and the limits that it keeps.

    The loss should not fall as flow rises, and should be defined beyond the limits too.
    The solver works out for itself when a link sits at a limit.
    """

    offset: Values = 0.0
    resistance: Values = 0.0
    loss: Loss | None = None

    min_flow: Values = -np.inf
    """0 makes the link one-way. Equal limits force the flow."""
    max_flow: Values = np.inf

    area: Values = np.nan
    """The flow area, for velocity and static pressure."""
    typical_flow: Values | None = None
    """A flow of the right order, to start from. The default is 1 m/s through `area`."""
    heat: Values | HeatFunction | None = None
    """The watts that it gives the liquid; or a function to those, of mass flow and inlet temperature."""

    # What follows serves the built-in components, and is not part of the public interface.

    inlet_area: Values | None = None
    outlet_area: Values | None = None
    """For the static pressure at an end, where that is not `area`."""
    hydraulic_diameter: Values | None = None
    wall_length: Values = 0.0
    local_k: Values = 0.0
    """Of a pipe: the length that has friction, and the velocity heads that it loses beside that."""
    rating: Floats | None = None
    """The most pressure that it may bear; NaN for a member that has none."""
    opens_out: bool = False
    """At a tank, reservoir or outlet, the loss already holds the velocity head."""
    shut_at_rest: bool = False
    """Report the link as closed when nothing flows."""
    active_below: Values = 0.0
    """Report the link as active while its flow, either way, is under this."""
    adds_head: bool = False

    outlet_cap: Values | None = None
    """Throttle to keep the outlet's head, above its elevation, at or under this."""
    inlet_floor: Values | None = None
    """Throttle to keep the inlet's head, above its elevation, at or over this."""
    floor_resistance: Values = 0.0
    """That floor rises by this times the flow squared."""
    lets_air_in: bool = False
    """It keeps its static pressure from falling under the air's."""
    air_inlet: Values = np.nan
    air_outlet: Values = np.nan
    """The areas of the air's ways in and out, each times its coefficient of discharge."""
    mouth: Values | None = None
    """Discharge at this height above the outlet node's elevation, unless drowned."""

    stall_flow: Values = -np.inf
    """It has no meaningful head below this flow, and stops instead."""
    envelope: Loss | None = None
    """Where `loss` is not monotonic: a monotonic stand-in that leads to the stable solution."""

    leak_area: Values = 0.0
    """Cracks along the link, which leak at the junctions at its ends."""
    leak_expansion: Values = 0.0

    scaling: Scaling | None = by_volume
    """With None, each member's law is made again for the liquid that is in it, as a user's own law is."""
    wall: Wall | None = None
    thermostat: Thermostat | None = None
    exchange: Exchange | None = None
    drive: Drive | None = None
    meter: Meter | None = None
    report: Callable[[Operation], dict[str, Floats]] | None = None
    review: Callable[[Operation], Iterable[Finding]] | None = None
    reviewed: Ints | None = None
    """The members that `review` is given, if not all."""


@dataclass(frozen=True)
class Demands:
    """Flows drawn from nodes. A member may have several."""

    member: Ints
    flow: Floats
    pattern: Ints
    """The place of each one's pattern among `patterns`."""
    patterns: Sequence[str | None]


@dataclass(frozen=True)
class Tap:
    """Outflow that depends on pressure: a link from each of some members to the open air.

    `law` is given the members' present demands; its loss counts from their elevations.
    """

    member: Ints
    law: Callable[[Floats], Law]
    carries_demand: bool = False


@dataclass(frozen=True)
class Store:
    """Liquid held at nodes. Levels and heads count from the nodes' elevations."""

    initial: Floats
    least: Floats
    most: Floats
    spills: Bools
    volume: Callable[[Floats], Floats]
    level: Callable[[Floats], tuple[Floats, Floats]]
    """From volume to level, and its derivative."""
    head: Callable[[Floats], tuple[Floats, Floats]]
    """As `level`, with the pressure on the surface."""
    at_head: Callable[[Any, float], Any] | None = None
    """If they start in balance: from a member, and the head of its node, to the node that stands so."""


@dataclass(frozen=True, kw_only=True)
class NodeLaw:
    """What holds at a group of nodes. With none of `head`, `store` and `jet`, their flows balance."""

    elevation: Floats
    head: Floats | None = None
    jet: bool = False
    """Links discharge here into the air."""
    store: Store | None = None
    demands: Demands | None = None
    taps: Sequence[Tap] = ()
    temperature: Values = np.nan
    """Of what it supplies, or at which a tank starts; NaN for the fluid's."""
    heat_input: Values = 0.0
    heat_loss: Values = 0.0
    """Of a store, in W and W/K."""
    mixer: Mixer | None = None


def headloss_at(law: Law, flow: Floats) -> Floats:
    """By the law alone, whatever its limits."""
    curved, _ = law.loss(flow) if law.loss else (0.0, 0.0)
    return law.offset + law.resistance * flow * np.abs(flow) + curved


def outflow_law(
    flow: Floats,
    head: Values,
    exponent: Values,
    *,
    offset: Values = 0.0,
    max_flow: Values = np.inf,
    backflow: Bools | bool = False,
) -> Law:
    """An opening that passes `flow`·(h/`head`)^`exponent`, and is shut where `flow` is not positive."""
    passes = flow > 0
    rated = np.where(passes, flow, _FLOW_OF_SHUT)
    rest = np.where(np.greater(exponent, 1), _STRAIGHT_BELOW * rated, 0.0)
    return Law(
        offset=offset,
        loss=power_loss(head / rated ** (1 / exponent), 1 / exponent, rest),
        min_flow=np.where(passes & backflow, -np.inf, 0.0),
        max_flow=np.where(passes, max_flow, 0.0),
        typical_flow=rated,
    )
