"""Maps of fire flows and of outages. The worst are the darkest, and the very worst are named."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize, PowerNorm

from pipenet.display.columns import label
from pipenet.errors import InputError, shown, suggestion
from pipenet.network import Network, model_of
from pipenet.physics.arrays import Floats, Ints
from pipenet.plots.canvas import GREY, INK, axes, plain
from pipenet.plots.maps import Map, colour_range
from pipenet.studies.sharing import INTERRUPTED
from pipenet.units import Units, displayed, headed, readable

_DARK_FOR_MUCH = ListedColormap(colormaps["inferno_r"](np.linspace(0.1, 0.85, 256))).with_extremes(bad=GREY)
_MOST_NAMED = 6
_MORE_IS_WORSE = ("load_lost", "demand_lost", "cut_off")


def fire_flow(
    network: Network,
    table: Any,
    color: str | None = None,
    *,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """The junctions, coloured by a column of `pipenet.fire_flow`'s table: `available`, or else `pressure`."""
    model = model_of(network)
    units = model.units(units)
    _require(table, "junction", "fire_flow", model.nodes)
    color = color or ("available" if "available" in table else "pressure")
    drawing, places = (
        Map(model, axes(ax, (8, 6))),
        np.array([model.layout.node_index[n] for n in table.index]),
    )
    values, title = _column(table, color, units)
    spread = np.full(len(model.nodes), np.nan)
    spread[places] = values
    scale = _scale(values, color)
    drawing.paint(spread, scale, title, of_nodes=True)
    last = _worst_last(values, color)  # so that none of them is hidden
    x, y = drawing.plan.points[places[last]].T
    drawing.ax.scatter(x, y, s=60 * drawing.size**2.5, c=scale.to_rgba(values[last]), lw=0, zorder=3.5)
    return _finished(drawing, table, places, drawing.plan.points[places], "fire flows", units)


def outages(
    network: Network,
    table: Any,
    color: str | None = None,
    *,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """The links, coloured by a column of `pipenet.outages`'s table: the first that any outage changes."""
    model = model_of(network)
    units = model.units(units)
    _require(table, "link", "outages", model.all_links())
    color = color or next(
        (name for name in _MORE_IS_WORSE if name in table and (table[name] > 0).any()), "lowest_pressure"
    )
    drawing, layout = Map(model, axes(ax, (8, 6))), model.layout
    values, title = _column(table, color, units)
    spread = np.full(len(layout.links), np.nan)
    for name, value in zip(table.index, values):
        spread[layout.places_of(name)] = value
    scale, plan = _scale(values, color), drawing.plan
    drawing.paint(spread, scale, title, of_nodes=False)
    last = _worst_last(spread, color)
    badness = np.clip(scale.norm(spread[last]), 0, 1) if color in _MORE_IS_WORSE else np.zeros(len(last))
    style = {"colors": scale.to_rgba(spread[last]), "linewidths": drawing.size**1.5 * 2.6 + 3 * badness}
    drawing.ax.add_collection(
        LineCollection([plan.paths[i] for i in last], capstyle="round", zorder=3.5, **style)
    )
    places = np.array([plan.chief.get(name, layout.places_of(name)[0]) for name in table.index])
    return _finished(drawing, table, len(plan.points) + places, plan.middles[places], "outages", units)


def _require(table: Any, subject: str, study: str, known: Any) -> None:
    if "_kinds" not in getattr(table, "attrs", ()) or table.index.name != subject or not len(table):
        raise InputError(f"this plot needs the table that pipenet.{study} returns")
    if missing := [name for name in table.index if name not in known]:
        raise InputError(f"the table is of another network: this one has no {subject} {shown(missing[0])}")


def _column(table: Any, name: str, units: Units | str) -> tuple[Floats, str]:
    kinds = table.attrs["_kinds"]
    if name not in kinds:
        raise InputError(f"there is no column {shown(name)} to colour by{suggestion(name, kinds)}")
    values, unit = displayed(table[name].to_numpy(float), kinds[name], units)
    return values, headed("available flow" if name == "available" else label(name), unit)


def _scale(values: Floats, name: str) -> ScalarMappable:
    """Losses are few and far apart, so their scale is stretched near 0, and is never clipped."""
    if name in _MORE_IS_WORSE:
        return ScalarMappable(PowerNorm(0.5, 0, np.fmax.reduce(values, initial=0) or 1), _DARK_FOR_MUCH)
    if name == "available":  # beside a source it is vast, and of no interest
        plenty = np.percentile(finite, 90) if len(finite := values[np.isfinite(values)]) else 0
        return ScalarMappable(Normalize(0, plenty or 1), _DARK_FOR_MUCH.reversed())
    return ScalarMappable(Normalize(*colour_range(values)), _DARK_FOR_MUCH.reversed())


def _worst_last(values: Floats, name: str) -> Ints:
    order = np.argsort(values if name in _MORE_IS_WORSE else -values, kind="stable")
    return order[np.isfinite(values[order])]


def _finished(drawing: Map, table: Any, places: Ints, points: Floats, what: str, units: Units | str) -> Axes:
    """`places` and `points` are by the table's rows, which come worst first."""
    failed, keys = ~table["error"].isin(["", INTERRUPTED]).to_numpy(), []
    if failed.any():
        x, y = points[failed].T
        keys.append(drawing.ax.scatter(x, y, s=40, c=INK, marker="x", zorder=6, label="no solution"))
    drawing.mark(places[:_MOST_NAMED].tolist(), keys)
    title = f"{plain(drawing.model.title or 'Network', 50)}: {what}"
    for name, (value, kind) in table.attrs["_settings"].items():
        title += f", {name} {readable(value, kind, units, digits=4)}"
    drawing.ax.set_title(title, loc="left", fontsize="medium")
    return drawing.ax
