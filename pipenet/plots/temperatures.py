"""The temperature along a route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pipenet.components.heating import Stream
from pipenet.components.members import Members
from pipenet.components.pipes.pipe import Pipe
from pipenet.display.columns import temperature_text
from pipenet.display.heat import chief_devices, has_heat, node_temperatures, worst_served
from pipenet.errors import InputError
from pipenet.model.liquid import liquid_of
from pipenet.physics.arrays import Floats
from pipenet.plots.canvas import GREY, ORANGE, axes, dress, legend, wide_enough
from pipenet.plots.moment import Moment
from pipenet.plots.routes import Route, find_route, main_stream
from pipenet.plots.walks import Walk, name_stops
from pipenet.result import Result
from pipenet.solver.heat.profiles import share_of_fall
from pipenet.units import Units, displayed

_SHARES = np.linspace(0, 1, 41) ** 2
"""Of a pipe's length from its inlet. They are closest there, where a trickle loses all its heat."""
_FARTHEST_AMBIENT = 4.0
"""Times the span of the temperatures. An ambient that is further off would flatten their line."""
_MOST_TRIED = 6


class _Cooling(NamedTuple):
    """Of one link."""

    transfer_units: float = 0.0
    """UA/(ṁc)."""
    ambient: float = np.nan
    """NaN if it loses no heat."""


def temperature_profile(
    result: Result, stops: Sequence[str] | None, time: Any, ax: Axes | None, units: Units | str
) -> Axes:
    moment = Moment(result, time, units)
    if not has_heat(moment.record):
        raise InputError("there are no temperatures to show, as the network has no `heat` section")
    if time is None:
        moment.row = len(moment.record.times) - 1
    route = _telling_route(moment) if stops is None and moment.layout.links else find_route(moment, stops)
    return _draw(Walk(moment, route), axes(ax))


def _telling_route(moment: Moment) -> Route:
    """Through the worst-served consumer, or else where most heat passes. A loop starts at its source."""
    record, flow = moment.record, moment.of_links("flow")
    members = [consumer for *_, consumer in worst_served(record, moment.row, moment.row + 1)]
    places = [
        moment.layout.link_index[record.links.names[m]] for m in members or chief_devices(record, _MOST_TRIED)
    ]
    routes = [main_stream(moment, place) for place in places if flow[place]] or [main_stream(moment)]
    nodes, links = max(routes, key=lambda route: np.abs(moment.of_links("heat")[route.links]).sum())
    if nodes[0] != nodes[-1]:
        return Route(nodes, links)
    heat = moment.of_links("heat")[links]
    is_cooling = bool(members) and record.links["heat"][moment.row, members[0]] > 0
    first = int(heat.argmin() if is_cooling else heat.argmax())
    return Route(nodes[first:] + nodes[1 : first + 1], links[first:] + links[:first])


def _draw(walk: Walk, ax: Axes) -> Axes:
    moment, ends = walk.moment, walk.temperatures()
    x, x_name = walk.distances()
    coolings = [_cooling_of(walk, number, mean) for number, mean in enumerate(ends.mean(axis=1))]
    along, kelvin = _line(walk, x.reshape(-1, 2), ends, coolings)
    shown, unit = displayed(kelvin, "temperature", moment.units)
    is_steady = not moment.record.model.duration
    line = ax.plot(along, shown, color=ORANGE, linestyle="-" if is_steady else "--")[0]
    entries = [(line, "liquid" if is_steady else "liquid, straight\nbetween the ends\nof each pipe")]

    ambient = np.repeat([cooling.ambient for cooling in coolings], 2)
    if np.isfinite(ambient).any():
        gap = max(kelvin.min() - np.nanmax(ambient), np.nanmin(ambient) - kelvin.max())
        is_near = gap <= _FARTHEST_AMBIENT * np.ptp(kelvin)
        y = displayed(np.where(is_near, ambient, np.nan), "temperature", moment.units)[0]
        text = "ambient" if is_near else f"ambient, off the\nscale at {_span_text(ambient, moment.units)}"
        entries.append((ax.plot(x, y, color=GREY, linestyle=":")[0], text))
    if len(entries) > 1 or not is_steady:
        legend(ax, entries)
    dress(ax, x_name, ("temperature", unit), walk.title("Temperature"))
    ax.margins(0.06, 0.1)
    ax.set_ylim(wide_enough(*ax.get_ylim()))
    at_ends = displayed(ends.ravel(), "temperature", moment.units)[0]
    at_nodes = displayed(_at_nodes(walk, ends), "temperature", moment.units)[0]
    name_stops(ax, walk, np.c_[x, at_ends], [np.c_[along, shown]], np.c_[[x[0], *x[1::2]], at_nodes])
    return ax


def _at_nodes(walk: Walk, ends: Floats) -> Floats:
    """A reservoir that only receives takes the temperature of what reaches it."""
    own = node_temperatures(walk.moment.record)[walk.moment.row, walk.nodes]
    return np.where(np.isnan(own), [ends[0, 0], *ends[:, 1]], own)


def _line(walk: Walk, x: Floats, ends: Floats, coolings: list[_Cooling]) -> tuple[Floats, Floats]:
    """It passes through each node, and so jumps where flows mix. Only a steady pipe has a known shape."""
    at_nodes, flow = _at_nodes(walk, ends), walk.moment.of_links("flow")[walk.links]
    along, kelvin = [x[0, :1]], [at_nodes[:1]]
    for number, cooling in enumerate(coolings):
        share = fall = np.array([0.0, 1.0])
        if cooling.transfer_units and not walk.moment.record.model.duration:
            share, fall = _SHARES, share_of_fall(np.array(cooling.transfer_units), _SHARES)
            if (flow[number] > 0) != walk.forward[number]:
                share, fall = 1 - share[::-1], 1 - fall[::-1]
        along += [np.interp(share, [0, 1], x[number]), x[number, 1:]]
        kelvin += [np.interp(fall, [0, 1], ends[number]), at_nodes[number + 1 : number + 2]]
    return np.concatenate(along), np.concatenate(kelvin)


def _cooling_of(walk: Walk, number: int, mean: float) -> _Cooling:
    """By its own law, for the liquid at its `mean` temperature."""
    moment, pipe = walk.moment, walk.parts[number]
    model, heat = moment.record.model, moment.record.model.heat
    if not (heat and isinstance(pipe, Pipe) and (wall := type(pipe).law(Members([pipe]), model.site).wall)):
        return _Cooling()
    around = heat.ambient
    if heat.ambient_pattern:
        around = model.patterns[heat.ambient_pattern].multiplier_at(moment.record.times[moment.row])
    ambient = np.nan_to_num(np.full(1, wall.ambient), nan=around)
    mass_flow = np.abs(moment.of_links("mass_flow")[walk.links[number : number + 1]])
    liquid, temperature = liquid_of(model.fluid), np.array([mean])
    properties = liquid.density, liquid.viscosity, liquid.heat_capacity, liquid.conductivity
    stream = Stream(mass_flow, temperature, *(of(temperature) for of in properties))
    if not (conductance := wall.conductance(stream, ambient)[0]):
        return _Cooling()
    carried = (mass_flow * stream.heat_capacity)[0]
    return _Cooling(conductance / carried if carried else 0.0, ambient[0])


def _span_text(kelvin: Floats, units: Units) -> str:
    ends = dict.fromkeys(temperature_text(pick(kelvin), units) for pick in (np.nanmin, np.nanmax))
    return " to ".join(ends)
