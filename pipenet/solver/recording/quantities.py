"""What a run reports, and the kind of each quantity. Editors and type checkers read these classes too."""

from typing import TYPE_CHECKING, Annotated, Any, Generic

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    V = TypeVar("V", default=Any)
    """A float in a steady state, and an array in a run over time."""
else:
    from typing import TypeVar

    V = TypeVar("V")


class NodeQuantities(Generic[V]):
    head: Annotated[V, "head"]
    """Total head above the datum, in m."""
    pressure: Annotated[V, "pressure"]
    """Gauge pressure, ρg·(head − elevation), in Pa."""
    demand: Annotated[V, "flow"]
    """What a junction gets of its demand, in m³/s."""
    discharge: Annotated[V, "flow"]
    """Through a junction's emitter and leaks, in m³/s."""
    inflow: Annotated[V, "flow"]
    """The net flow into a tank, a reservoir or an outlet, in m³/s."""
    level: Annotated[V, "length"]
    """Of a tank, above its bottom, in m."""
    volume: Annotated[V, "volume"]
    """In a tank, in m³."""
    spill: Annotated[V, "flow"]
    """Over the top of a tank, in m³/s."""
    quality: Annotated[V, "concentration"]
    """Of its water: an age in s, the share that has come from the traced node, or a chemical in kg/m³."""
    temperature: Annotated[V, "temperature"]
    """Of its liquid, in K."""
    opening: Annotated[V, "fraction"]
    """Of a mixing valve's hot inlet."""


class LinkQuantities(Generic[V]):
    flow: Annotated[V, "flow"]
    """From its start to its end, in m³/s."""
    velocity: Annotated[V, "velocity"]
    """In m/s."""
    reynolds: Annotated[V, "number"]
    headloss: Annotated[V, "head_difference"]
    """The head at its start less that at its end, in m."""
    inlet_pressure: Annotated[V, "pressure"]
    """Static gauge pressure at its start, in Pa."""
    outlet_pressure: Annotated[V, "pressure"]
    """Static gauge pressure at its end, in Pa."""
    status: Annotated[Any, "status"]
    """`open`, `active` or `closed`."""


class AirValveQuantities(Generic[V]):
    air_volume: Annotated[V, "volume"]
    """Of the pocket under an air valve in a surge, in m³."""


class CarriedQuantities(Generic[V]):
    quality: Annotated[V, "concentration"]
    """The mean over its volume: an age in s, the traced node's share, or a chemical in kg/m³."""


class HeatQuantities(Generic[V]):
    outlet_temperature: Annotated[V, "temperature"]
    """Of the liquid that leaves it, whichever way that flows, in K."""
    mass_flow: Annotated[V, "mass_flow"]
    """From its start to its end, in kg/s."""
    heat: Annotated[V, "heat"]
    """That the liquid gains in it, with that of friction, in W."""


class PumpQuantities(Generic[V]):
    """A pump has these beside a link's."""

    speed: Annotated[V, "fraction"]
    """Of a pump, relative to its rated speed."""
    head: Annotated[V, "head_difference"]
    """That a pump adds, in m."""
    hydraulic_power: Annotated[V, "power"]
    """That a pump gives the liquid, in W."""
    efficiency: Annotated[V, "fraction"]
    """A pump's hydraulic power over its shaft power."""
    shaft_power: Annotated[V, "power"]
    """That a pump takes at its shaft, in W."""
    energy: Annotated[V, "energy"]
    """That a pump has drawn since the start, in J."""
    npsh_available: Annotated[V, "head_difference"]
    """At a pump's inlet, in m."""
    npsh_required: Annotated[V, "head_difference"]
    """By a pump, in m."""
    input_power: Annotated[V, "power"]
    """That a pump's motor draws, in W."""
    peak_power: Annotated[V, "power"]
    """The most that it has drawn since the start, in W."""
    starts: Annotated[V, "number"]
    """Of a pump, since the start. Running at the very start is none."""
    starts_per_hour: Annotated[V, "number"]
    """The most in any one hour so far."""
    running_time: Annotated[V, "time"]
    """Of a pump, since the start, in s."""
    pumped_volume: Annotated[V, "volume"]
    """Since the start, in m³."""
    cost: Annotated[V, "number"]
    """Of a pump's energy since the start, in the currency of `energy_price`."""


class LossQuantities(Generic[V]):
    """What follows from a link's loss and its flow. Those that are ratios have no value at rest."""

    pressure_drop: Annotated[V, "pressure_difference"]
    """ρg·headloss, in Pa."""
    diameter: Annotated[V, "diameter"]
    """The bore, or a duct's hydraulic diameter, in m."""
    k: Annotated[V, "number"]
    """Its whole loss, in velocity heads."""
    friction_factor: Annotated[V, "number"]
    """Darcy's, of a pipe, whatever its formula."""
    loss_per_length: Annotated[V, "gradient"]
    """The head that a pipe loses at its wall, in m/m."""
    kv: Annotated[V, "number"]
    """Of a valve as it now stands: m³/h of water at a drop of 1 bar."""
    cv: Annotated[V, "number"]
    """The same in US gpm at 1 psi."""


def _kinds(declared: type) -> dict[str, str]:
    return {name: hint.__metadata__[0] for name, hint in declared.__annotations__.items()}


NODE_QUANTITIES = _kinds(NodeQuantities)
LINK_QUANTITIES = _kinds(LinkQuantities) | _kinds(PumpQuantities) | _kinds(LossQuantities)
LINK_QUANTITIES |= _kinds(AirValveQuantities) | _kinds(CarriedQuantities) | _kinds(HeatQuantities)
OF_ALL_LINKS = tuple(_kinds(LinkQuantities))
OF_PUMPS = tuple(_kinds(PumpQuantities))
OF_LOSSES = tuple(_kinds(LossQuantities))
SINCE_THE_START = (
    "starts",
    "starts_per_hour",
    "running_time",
    "pumped_volume",
    "peak_power",
    "energy",
    "cost",
)
"""Only a run over time has these."""
