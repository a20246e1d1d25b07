"""For each of our links, the nearest chain of those that EPANET has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import singledispatch
from math import isclose, sqrt
from typing import Any

import numpy as np

from pipenet.components.base import Link
from pipenet.components.bore import bore_of, circle, local_resistance
from pipenet.components.fittings.equipment import Equipment, Rated
from pipenet.components.fittings.fitting import Fitting
from pipenet.components.law import Law, headloss_at
from pipenet.components.members import Members
from pipenet.components.pipes.pipe import Pipe, roughness_of, section_of, wall_length
from pipenet.components.pumps.curve import PumpCurve
from pipenet.components.pumps.duty import STOPPED_BELOW, density_ratio
from pipenet.components.pumps.pump import Pump, in_liquid, relative_speed
from pipenet.components.site import Site
from pipenet.components.thermal.exchanger import Exchanger
from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.components.thermal.heater import Heater
from pipenet.components.valves.air_valve import AirValve
from pipenet.components.valves.regulators import FlowControlValve, PressureSustainingValve, Regulator
from pipenet.components.valves.valve import Valve
from pipenet.errors import InputError
from pipenet.parameters.declared import unchecked, with_unchecked
from pipenet.physics import epanet
from pipenet.physics.tolerances import SUMMED_ROUND_OFF

Note = Callable[[str], None]
WALLS = ("hazen_williams", "roughness", "manning")
_USUAL_BORE = 0.1
_SAMPLES = 40
_TABULATED_FLOWS = 0.01, 30.0
"""The least and the most, as multiples of the link's typical flow."""
_WIDENED = 5.0
"""A pipe of the same volume that is so many times as wide loses about 1e-5 as much."""
_MORE_WATER = 0.001
"""The share by which a pipe may grow in the file without a notice."""
_FALL_PER_POINT = 1e-9
"""A share of the head at zero flow. EPANET refuses a curve that is level between two points."""


def law_of(link: Link, site: Site) -> Law:
    return type(link).law(Members([link]), site)


def one(values: Any) -> float:
    return float(np.ravel(values)[0])


def diameter_of_area(area: Any) -> float:
    return sqrt(4 / np.pi * one(area)) if np.isfinite(one(area)) else _USUAL_BORE


def loss_coefficient(resistance: Any, diameter: float) -> float:
    """The K that gives this resistance under EPANET's constant."""
    return one(resistance) * 2 * epanet.MINOR_LOSS_GRAVITY * one(circle(np.array(diameter))) ** 2


def stub(diameter: float, k: float = 0.0, **values: Any) -> Pipe:
    """A pipe with no wall: it is written too short to have friction."""
    return unchecked(Pipe, {"length": 0.0, "diameter": diameter, "k": k, **values})


def holder(link: Link, standing: Link, site: Site, note: Note) -> Pipe | None:
    """For water quality, a pipe that holds a link's water, if what stands for the link holds none."""
    law = law_of(link, site)
    length = one(getattr(link, "length", 0.0))
    if isinstance(standing, Pipe) and standing.length:
        if standing.length > length * (1 + _MORE_WATER):
            note("it is longer in the file, so water spends more time in it")
        return None
    if not length:
        return None
    note("a wide pipe of next to no loss is added, to hold its water")
    return stub(_WIDENED * diameter_of_area(law.area), length=length / _WIDENED**2)


@singledispatch
def equivalent(link: Link, site: Site, note: Note) -> list[Link]:
    """The last of the chain takes the link's name. This form serves any law, a user's own too."""
    if isinstance(link, Fitting) and link.reverse_k is not None:
        note("its `reverse_k` is left out, so it loses in reverse what it does forwards")
        link = link.replace(reverse_k=None)
    return _of_law(link, law_of(link, site), site, note)


def _of_law(link: Link, law: Law, site: Site, note: Note) -> list[Link]:
    diameter = diameter_of_area(law.area)
    shut = one(law.max_flow) == 0
    one_way = one(law.min_flow) == 0 < one(law.max_flow)
    if not shut and (np.isfinite(law.max_flow).any() or (np.isfinite(law.min_flow).any() and not one_way)):
        raise InputError("a link that limits its flow in this way")
    given = {"diameter": diameter, "status": "closed" if shut else link.status}
    if law.loss is None and not np.any(law.offset):
        k = loss_coefficient(law.resistance, diameter)
        if one_way:
            return [stub(diameter, k, check_valve=True, status=link.status)]
        return [_throttle(link, site, {**given, "k": k})]
    if isinstance(link, Rated) and not one_way and link.curve and link.fit == "linear":
        return [
            unchecked(
                Equipment,
                {**given, "curve": link.curve if link.curve[0][0] == 0 else ((0.0, 0.0), *link.curve)},
            )
        ]
    return _tabulated(law, given, note)


def _throttle(link: Any, site: Site, values: dict[str, Any]) -> Fitting:
    """A TCV. Held open it loses its minor loss, which for a valve of our own is just its K."""
    status, minor_loss = getattr(link, "epanet_status", None), values["k"]
    if status and isinstance(link, Valve):
        minor_loss = loss_coefficient(
            law_of(with_unchecked(link, {"opening": 1.0}), site).resistance, values["diameter"]
        )
    elif status:
        minor_loss = link.epanet_minor_loss or 0.0
    if status == "held_open" and not isclose(minor_loss, values["k"]):  # it has been given another K since
        status = None
    return unchecked(
        Fitting, {**values, "epanet_status": status or "active", "epanet_minor_loss": minor_loss}
    )


def _tabulated(law: Law, given: dict[str, Any], note: Note) -> list[Link]:
    """A GPV."""
    note("its loss becomes a table of points, the same in either direction")
    diameter, one_way = given["diameter"], one(law.min_flow) == 0 < one(law.max_flow)
    flows = one(law.typical_flow or circle(np.array(diameter))) * np.append(
        0, np.geomspace(*_TABULATED_FLOWS, 2 * _SAMPLES)
    )
    losses = [one(headloss_at(law, np.array([flow]))) for flow in flows]
    if min(losses) < 0:
        raise InputError("a link other than a pump that adds head")
    return [
        *[stub(diameter, check_valve=True)] * one_way,
        unchecked(Equipment, {**given, "curve": tuple(zip(flows, losses))}),
    ]


@equivalent.register
def _pipe(link: Pipe, site: Site, note: Note) -> list[Link]:
    if link.fittings or link.equivalent_length:
        link = link.replace(length=wall_length(link), fittings=None, equivalent_length=None)
    same_k = site.options.constants == "epanet" or not link.k
    if same_k and link.diameter and link.length and any(getattr(link, key) for key in WALLS):
        return [link]
    section = section_of(Members([link]))
    area, hydraulic = one(section.area), one(section.diameter)
    diameter = diameter_of_area(area)
    values = {key: getattr(link, key) for key in ("status", "check_valve", "leak_area", "leak_expansion")}
    if link.friction_factor is not None or not link.length:
        if link.length:
            note("a fixed friction factor becomes a minor loss, on a pipe of next to no length")
        return [stub(diameter, loss_coefficient(law_of(link, site).resistance, diameter), **values)]
    if (widened := diameter / hydraulic) > 1 + SUMMED_ROUND_OFF:
        if not (link.hazen_williams or link.manning or link.leak_area or link.leak_expansion):
            # No round pipe loses as a duct does in both laminar and turbulent flow.
            return _tabulated(law_of(link, site), {"diameter": diameter, "status": link.status}, note)
        note("it becomes a round pipe of the same area, and of a length that loses about as much")
    if link.hazen_williams or link.manning:
        wall, stretch = (
            ("manning", widened ** (4 / 3)) if link.manning else ("hazen_williams", widened**1.1664)
        )
        values |= {wall: getattr(link, wall), "length": link.length * stretch}
    else:
        roughness = roughness_of(link)
        relative = link.relative_roughness if roughness is None else roughness / hydraulic
        values |= {"roughness": relative * diameter, "length": link.length * widened}
    k = loss_coefficient(local_resistance(link.k, np.array(area), site), diameter)
    return [unchecked(Pipe, {**values, "diameter": diameter, "k": k})]


@equivalent.register
def _regulator(link: Regulator, site: Site, note: Note) -> list[Link]:
    diameter = bore_of(link) or _USUAL_BORE
    return [
        with_unchecked(
            link,
            {
                "diameter": diameter,
                "k": loss_coefficient(local_resistance(link.k, circle(np.array(diameter)), site), diameter),
            },
        )
    ]


@equivalent.register
def _air_valve(link: AirValve, site: Site, note: Note) -> list[Link]:
    note("it becomes a sustaining valve at no pressure, which passes no flow in reverse")
    return [PressureSustainingValve(diameter=bore_of(link), setting=0, status=link.status)]


@equivalent.register
def _heating(link: Heater | Exchanger, site: Site, note: Note) -> list[Link]:
    note("it becomes only its loss of head")
    return _of_law(link, law_of(link, site), site, note)


@equivalent.register
def _consumer(link: HeatConsumer, site: Site, note: Note) -> list[Link]:
    """One that holds its `flow`."""
    note("it becomes its loss of head and a flow control valve, and takes no load")
    law = replace(law_of(link, site), max_flow=np.inf)
    loss = _of_law(with_unchecked(link, {"status": "open"}), law, site, note)
    return [
        *loss,
        FlowControlValve(diameter=diameter_of_area(law.area), setting=link.flow, status=link.status),
    ]


@equivalent.register
def _pump(link: Pump, site: Site, note: Note) -> list[Link]:
    if link.flow is not None:
        raise InputError("a pump of fixed flow; give it a curve, or use a negative demand")
    speed, ratio = relative_speed(link), link.trim
    if not link.driven:
        link = link.replace(status="closed")
    if (corrected := in_liquid(link, site)) is not link:
        note("its curve is corrected for viscosity at its present speed alone")
        link = corrected
    if link.pattern:  # there the pattern is the speed itself
        speed, ratio = 1.0, ratio * (speed or STOPPED_BELOW)
    flow_scale, head_scale = ratio * link.parallel, ratio**2 * link.stages
    values: dict[str, Any] = {"status": link.status, "speed": speed, "pattern": link.pattern}
    values |= {"energy_price": link.energy_price, "price_pattern": link.price_pattern}
    if efficiency := _overall_efficiency(link, site, note):
        values["efficiency"] = (
            tuple((q * flow_scale, share) for q, share in efficiency)
            if isinstance(efficiency, tuple)
            else efficiency
        )
    if link.power:
        return [unchecked(Pump, values | {"power": link.power * flow_scale * head_scale})]
    points = [(q * flow_scale, h * head_scale) for q, h in _points(link.curve, site, note)]
    return [unchecked(Pump, values | {"curve": PumpCurve(points=points)})]


def _overall_efficiency(pump: Pump, site: Site, note: Note) -> Any:
    """Of the pump with its motor, as EPANET has it; as a constant or a table."""
    efficiency, motor = pump.efficiency, pump.motor_efficiency
    if pump.power_curve:
        note("its power curve becomes a table of efficiency")
        flow = np.linspace(0, pump.curve.characteristic.last_flow, _SAMPLES)
        power = density_ratio(pump, site) * np.interp(flow, *np.transpose(pump.power_curve))
        share = site.specific_weight * flow * pump.curve.characteristic.head.value_at(flow) / power
        efficiency = tuple(zip(flow.tolist(), np.clip(share, 0, 1).tolist()))
    if isinstance(efficiency, tuple):
        return tuple((q, motor * share) for q, share in efficiency)
    return efficiency and motor * efficiency


def _points(curve: Any, site: Site, note: Note) -> list[tuple[float, float]]:
    """EPANET joins three points from zero flow by A − B·q^C, and any others by straight lines."""
    shape, points = curve.characteristic, list(curve.points or ())
    if np.isinf(shape.last_flow):
        raise InputError("a pump whose head never falls")
    if curve.is_power_law:
        return points if points[1:] else [(0.0, shape.shutoff), points[0], (shape.last_flow, 0.0)]
    count, terms = _SAMPLES, np.flatnonzero(curve.polynomial or ())
    if len(terms) == 2 and terms[1] > 1:
        count = 3
    elif points and curve.fit == "linear" and (np.diff(np.transpose(points)[1]) < 0).all():
        if points[0][0] and site.options.constants != "epanet":  # EPANET lifts no higher than the first point
            points.insert(0, (0.0, shape.shutoff))
        halfway = [tuple(np.mean(points[:2], axis=0))] if len(points) == 3 and points[0][0] == 0 else []
        return [points[0], *halfway, *points[1:]]
    else:
        note(f"its curve becomes {_SAMPLES} points joined by straight lines, and never rises")
    flows = np.linspace(0, shape.last_flow, count)
    heads = np.minimum.accumulate((shape.envelope or shape.head).value_at(flows))
    return list(zip(flows, heads - _FALL_PER_POINT * shape.shutoff * np.arange(count) * (count > 3)))
