"""Heads, pressures and losses along a route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pipenet.components.nodes.outlet import Outlet
from pipenet.components.pipes.line import repeats
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.pumps.pump import Pump
from pipenet.display.heat import has_heat
from pipenet.errors import InputError, shown
from pipenet.model.fluid import temperature_of
from pipenet.model.liquid import liquid_of
from pipenet.physics.arrays import Floats
from pipenet.plots.canvas import BLUE, GREY, INK, ORANGE, axes, dress, legend, plain
from pipenet.plots.envelopes import EnvelopePlot
from pipenet.plots.moment import Moment, record_to_plot, seconds_into
from pipenet.plots.routes import find_route
from pipenet.plots.surge_start import SurgeStart, steady_moment
from pipenet.plots.temperatures import temperature_profile
from pipenet.plots.walks import Walk, name_stops
from pipenet.plots.worst_route import worst_route
from pipenet.result import Result
from pipenet.units import Units, displayed, readable

_MOST_BARS = 20
_NO_LOSS = 1e-12
"""In metres or feet. Shares of a smaller total would be shares of round-off."""


class _Curve(NamedTuple):
    name: str
    values: Floats
    style: dict[str, Any]


class _Bar(NamedTuple):
    name: str
    loss: float
    colour: str


def profile(
    result: Result,
    route: Sequence[str] | None = None,
    *,
    show: str = "head",
    time: Any = None,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """The elevation and the hydraulic and energy grade lines along a route.

    `route` names nodes to pass through. Without it, the route follows the main stream.

    `show` may also be "pressure", or with heat "temperature". That is by default as at the end of a run,
    along a route that passes the consumer with the worst supply.

    A surge shows its envelope, by default along a route that passes its worst pressures. With a `time`
    after its start, it shows the nodes at that time.
    """
    if show not in ("head", "pressure", "temperature"):
        raise InputError(
            f"a profile shows 'head' or 'pressure', or with heat 'temperature', not {shown(show)}"
        )
    record = record_to_plot(result)
    if show == "temperature":
        return temperature_profile(result, route, time, ax, units)
    if not (envelopes := record.envelopes):
        moment = steady_moment(result, time, units, "grade lines")
        return _grade_lines(Walk(moment, find_route(moment, route)), show, axes(ax))

    start = SurgeStart(record, units)
    walk = Walk(start, worst_route(start, envelopes) if route is None else find_route(start, route))
    if time is None:
        return EnvelopePlot(axes(ax), envelopes, walk, show).draw()
    if seconds_into(record, time) == 0:
        return _grade_lines(walk, show, axes(ax))
    moment = Moment(result, time, units)
    return EnvelopePlot(axes(ax), envelopes, walk, show).draw_moment(moment)


def _grade_lines(walk: Walk, show: str, ax: Axes) -> Axes:
    x, x_name = walk.distances()
    if show == "head":
        curves = [
            _Curve("energy grade", walk.head, {"color": ORANGE}),
            _Curve("hydraulic grade", walk.head - walk.velocity_head, {"color": BLUE, "linestyle": "--"}),
            _Curve("elevation", walk.elevation, {"color": INK, "linewidth": 2.5, "zorder": 1.9}),
        ]
    else:
        curves = [_Curve("static pressure", walk.pressure, {"color": BLUE})]
        if (vapor := _vapor_pressure_if_near(walk)) is not None:
            curves.append(_Curve("vapour pressure", vapor, {"color": GREY, "linestyle": ":"}))
    values, unit = displayed(np.array([curve.values.ravel() for curve in curves]), show, walk.moment.units)
    lines = [ax.plot(x, y, **curve.style)[0] for y, curve in zip(values, curves)]
    if len(lines) > 1:
        legend(ax, [(line, curve.name) for line, curve in zip(lines, curves)])
    dress(
        ax,
        x_name,
        (_name_of_heads(walk) if show == "head" else "static pressure", unit),
        walk.title("Grade lines" if show == "head" else "Pressure"),
    )
    ax.margins(0.06, 0.1)
    name_stops(ax, walk, np.c_[x, values[0]], [np.c_[x, y] for y in values])
    return ax


def _vapor_pressure_if_near(walk: Walk) -> Floats | None:
    """Gauge, at both ends of each link."""
    model = walk.moment.record.model
    if not model.heat:
        vapor = model.site.vapor_head * model.site.specific_weight
        return np.full(walk.head.shape, vapor) if (walk.pressure < 0.5 * vapor).any() else None
    atmosphere = model.options.atmospheric_pressure
    local = liquid_of(model.fluid).vapor_pressure(walk.temperatures()) - atmosphere
    return local if (walk.pressure < local + 0.5 * atmosphere).any() else None


def _name_of_heads(walk: Walk) -> str:
    record = walk.moment.record
    if not has_heat(record) or liquid_of(record.model.fluid).has_uniform_density:
        return "head"
    return (
        f"head of liquid at {readable(temperature_of(record.model.fluid), 'temperature', walk.moment.units)}"
    )


def losses(
    result: Result,
    route: Sequence[str] | None = None,
    *,
    time: Any = None,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """Where the head is lost along a route, part by part. The route is as for `profile`.

    A surge is shown in the steady state at its start.
    """
    moment = steady_moment(result, time, units, "losses that add up")
    walk, ax = Walk(moment, find_route(moment, route)), axes(ax)
    layout, bars = walk.layout, _bars_of_parts(walk)
    for end in 0, -1:
        if isinstance(layout.nodes[walk.nodes[end]], Outlet):
            bars.append(
                _Bar(
                    f"jet at {plain(layout.node_names[walk.nodes[end]], 24)}",
                    walk.velocity_head[end, end],
                    ORANGE,
                )
            )
    if len(bars) > _MOST_BARS:
        kept = set(np.argsort([-bar.loss for bar in bars], kind="stable")[: _MOST_BARS - 1])
        rest = sum(bar.loss for k, bar in enumerate(bars) if k not in kept)
        bars = [
            *(bar for k, bar in enumerate(bars) if k in kept),
            _Bar(f"{len(bars) - len(kept)} others", rest, GREY),
        ]
    sizes, unit = displayed(np.array([bar.loss for bar in bars]), "head_difference", walk.moment.units)
    drawn = ax.barh(range(len(bars)), sizes, color=[bar.colour for bar in bars], height=0.7)
    texts = [f"{size:.3g} ({size / sizes.sum():.0%})" if sizes.sum() > _NO_LOSS else "0" for size in sizes]
    ax.bar_label(drawn, texts, padding=3, fontsize=8)
    ax.set_yticks(range(len(bars)), [bar.name for bar in bars], fontsize=8)
    ax.set_ylim(max(len(bars), 4) - 0.4, -0.6)
    ax.set_xlim(0, 1.2 * sizes.max(initial=0) or 1)
    dress(ax, ("head loss", unit), ("", ""), walk.title(f"{sizes.sum():.4g} {unit} lost"))
    ax.grid(False, axis="y")
    return ax


def _bars_of_parts(walk: Walk) -> list[_Bar]:
    """A line whose parts repeat has one bar for all."""
    model, bars = walk.moment.record.model, dict[str, _Bar]()
    for link, part, own in zip(walk.links, walk.parts, walk.own_losses()):
        name = walk.layout.link_names[link]
        if name in model.line_of and repeats(model.links[model.line_of[name]]):
            name = model.line_of[name]
        if not isinstance(part, Pump):
            loss = own + (bars[name].loss if name in bars else 0.0)
            bars[name] = _Bar(plain(name, 30), loss, BLUE if isinstance(part, Pipe) else ORANGE)
    return list(bars.values())
