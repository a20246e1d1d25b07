"""The network as a map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform

from pipenet.display.columns import label
from pipenet.display.heat import has_heat
from pipenet.display.quality import has_quality, title_of
from pipenet.errors import InputError, shown, suggestion
from pipenet.model.model import Model
from pipenet.network import Network, model_of
from pipenet.parameters.kinds import Unsaid, keyword
from pipenet.physics.arrays import Floats
from pipenet.plots.canvas import GREY, INK, axes, plain, wide_enough
from pipenet.plots.labels import Labels
from pipenet.plots.moment import CARRIED, Moment, record_to_plot
from pipenet.plots.peaks import peaks_of
from pipenet.plots.placing import Plan, symbol_of
from pipenet.result import Result
from pipenet.solver.recording.envelopes import EXTREMES
from pipenet.units import Units, headed, readable

COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0, 0.92, 256))).with_extremes(bad=GREY)
UNSIGNED = ("flow", "velocity", "headloss", "mass_flow")
"""Coloured by size, as arrows show the direction."""
_ROUND = [(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 24, endpoint=False)]
OUTLINES: dict[str, list[list[tuple[float, float]]]] = {
    "tank": [[(-0.85, -1), (0.85, -1), (0.85, 1), (-0.85, 1)]],
    "reservoir": [[(-0.6, -0.7), (0.6, -0.7), (1.2, 0.7), (-1.2, 0.7)]],
    "outlet": [[(0, -1), (0.8, 0), (0, 1), (-0.8, 0)]],
    "pump": [_ROUND, [(-0.5, -0.85), (1, 0), (-0.5, 0.85)]],
    "valve": [[(-1, -0.7), (1, 0.7), (1, -0.7), (-1, 0.7)]],
    "check valve": [[(-0.8, -0.7), (0.6, 0), (-0.8, 0.7)], [(0.7, -0.7), (0.7, 0.7)]],
    "equipment": [[(-1, -0.65), (1, -0.65), (1, 0.65), (-1, 0.65)], [(-1, -0.65), (1, 0.65)]],
    "arrow": [[(-0.8, -0.65), (1, 0), (-0.8, 0.65)]],
}
_BOX = [(-1.0, -0.85), (1.0, -0.85), (1.0, 0.85), (-1.0, 0.85)]
OUTLINES_OF_HEAT: dict[str, list[list[tuple[float, float]]]] = {
    "heater": [_BOX, [(-0.55, 0), (0.55, 0)], [(0, -0.55), (0, 0.55)]],
    "consumer": [_ROUND, [(0.45 * x, 0.45 * y) for x, y in _ROUND]],
    "exchanger": [_BOX, [(-1, -0.85), (1, 0.85)], [(-1, 0.85), (1, -0.85)]],
}
_EVERY_OUTLINE = OUTLINES | OUTLINES_OF_HEAT
_SMALL = 40
"""Up to so many nodes, each is named."""
_MOST_ARROWS = 200
_TOO_SMALL_TO_SHOW = 1e-6
"""A share of the largest value. Under it, a colour or an arrow would show only the solver's tolerance."""
_NO_FLOW = 1e-15
"""m³/s: the round-off of a network at rest."""
_MOST_WORST = 4
_UNSAID = Unsaid("flow")


def network(
    subject: Result | Network,
    color: str = _UNSAID,
    *,
    time: Any = None,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """A map, from the nodes' `x` and `y` or else laid out for you.

    A result is coloured by any quantity of its links or nodes, and arrows show which way each link flows.
    Its `quality` or `temperature` colours both; with no `time`, that is as at the end of the run. With heat,
    the default is `temperature`, and a link has that of its outlet.
    A surge also has `max_pressure`, `min_pressure`, `max_head` and `min_head`. With no `time`, the first is
    its default.
    """
    if isinstance(subject, Network):
        moment, model = None, model_of(subject)
    elif color is _UNSAID and time is None and record_to_plot(subject).envelopes:
        return _of_peaks(subject, "max_pressure", time, ax, units)
    elif keyword(color) in EXTREMES:
        return _of_peaks(subject, keyword(color), time, ax, units)
    else:
        moment = Moment(subject, time, units)
        color = "temperature" if color is _UNSAID and has_heat(moment.record) else color
        if keyword(color) in CARRIED and time is None:
            moment.row = len(moment.record.times) - 1
        model = moment.record.model
    drawing = Map(model, axes(ax, (8, 6)))
    if moment:
        drawing.colour(moment, keyword(color))
    drawing.mark()
    title = plain(drawing.model.title or "Network", 70)
    drawing.ax.set_title(moment.titled(title) if moment else title, loc="left", fontsize="medium")
    return drawing.ax


def _of_peaks(result: Result, quantity: str, time: Any, ax: Axes | None, units: Units | str) -> Axes:
    """It has no arrows, as flows turn to and fro. Its scale is not clipped, as the worst matter most."""
    record = record_to_plot(result)
    if not (envelopes := record.envelopes):
        raise InputError(f"{quantity} needs a finished run with `method: surge`")
    if time is not None:
        raise InputError(f"{quantity} is that of the whole surge; give no time")
    model, units, is_highest = record.model, record.model.units(units), quantity.startswith("max")
    peaks, drawing = peaks_of(envelopes, quantity, units), Map(model, axes(ax, (8, 6)))
    of_nodes = peaks.nodes[: len(model.nodes)]
    scale = ScalarMappable(Normalize(*colour_range(np.append(of_nodes, peaks.links), clips=False)), COLOURS)
    drawing.paint(of_nodes, scale, headed(label(quantity), peaks.unit), of_nodes=True)
    drawing.paint_links(peaks.links, scale)

    of_pipes = np.where(envelopes.chief, peaks.links, np.nan)
    worst = np.argsort(-of_pipes if is_highest else of_pipes, kind="stable")[:_MOST_WORST]
    worst = worst[np.isfinite(of_pipes[worst])]
    drawing.mark((len(model.nodes) + worst).tolist())
    title = f"{plain(model.title or 'Network', 70)}\nover the whole surge"
    if len(worst):
        name = plain(model.layout.link_names[worst[0]], 24)
        extreme = readable(envelopes.extreme(quantity), EXTREMES[quantity], units, 4)
        title += f": {'up' if is_highest else 'down'} to {extreme}, in '{name}'"
    drawing.ax.set_title(title, loc="left", fontsize="medium")
    return drawing.ax


def colour_range(values: Floats, components: int | None = None, *, clips: bool = True) -> tuple[float, float]:
    """Among many components, a few extreme ones should not take the whole scale."""
    finite = values[np.isfinite(values)]
    are_many = clips and (components or finite.size) > 200
    low, high = np.percentile(finite, (2, 98) if are_many else (0, 100)) if finite.size else (0, 1)
    margin = 0.05 * abs(high) or 1.0
    return (
        (float(low), float(high))
        if high - low > _TOO_SMALL_TO_SHOW * margin
        else (float(low - margin * bool(low)), float(high + margin))
    )


def range_of(quantity: str, values: Floats, components: int | None = None) -> tuple[float, float]:
    """As `colour_range`, for a result."""
    if not quantity.endswith("temperature") or not np.isfinite(values).any():
        return colour_range(values, components)
    low, high = colour_range(values, components)
    return wide_enough(max(low, float(np.nanmin(values))), min(high, float(np.nanmax(values))))


class Map:
    def __init__(self, model: Model, ax: Axes) -> None:
        self.model, self.ax, self.plan = model, ax, Plan(model)
        self._layout, count = model.layout, len(model.nodes)
        self.size = float(np.interp(np.log10(count), [1.4, 2, 3.5], [1, 0.75, 0.45]))
        self._links = LineCollection(
            self.plan.paths, colors=GREY, linewidths=2.6 * self.size**1.5, capstyle="round"
        )
        ax.add_collection(self._links)
        x, y = self.plan.points.T
        self._dots = ax.scatter(x, y, s=16 * self.size**3 * (count < 1000), color=INK, linewidths=0, zorder=3)
        self._fills = np.ones((count + len(self.plan.paths), 4))
        corners = np.vstack([self.plan.points, *self.plan.paths])
        margin = (0.09 if count <= _SMALL else 0.04) * np.ptp(corners, axis=0).max() or 1.0
        ax.update_datalim([corners.min(axis=0) - margin, corners.max(axis=0) + margin])
        ax.margins(0)
        ax.set_aspect("equal", "datalim")
        ax.set_axis_off()

    def colour(self, moment: Moment, quantity: str) -> None:
        nodes, links, plan = moment.record.nodes, moment.record.links, self.plan
        known = [name for name in dict.fromkeys([*links.quantities, *nodes.quantities]) if name != "status"]
        if quantity == "quality" and not has_quality(moment.record):
            raise InputError("there is no quality to colour by, as the run follows none")
        if quantity == "temperature" and not has_heat(moment.record):
            raise InputError("there is no temperature to colour by, as the network has no `heat` section")
        if quantity not in known:
            known += list(EXTREMES) if moment.record.envelopes else []
            raise InputError(
                f"there is no quantity {shown(quantity)} to colour by{suggestion(quantity, known)}"
            )
        colours = (self._paint_carried if quantity in CARRIED else self._paint_result)(moment, quantity)
        self._links.set(
            linestyle=[":" if state == "closed" else "-" for state in moment.of_links("status")] or "-"
        )

        flow, length = moment.of_links("flow"), np.hypot(*plan.spans.T)
        plain_links = np.array([not symbol_of(link) for link in self._layout.links], bool)
        plain_links &= np.isin(np.arange(len(flow)), list(plan.chief.values()))
        long = length > 0.03 * self.size * np.ptp(plan.points, axis=0).max()
        arrows = np.flatnonzero(
            plain_links & long & (np.abs(flow) > _TOO_SMALL_TO_SHOW * np.abs(flow).max(initial=0) + _NO_FLOW)
        )
        arrows = arrows[np.argsort(-length[arrows], kind="stable")[:_MOST_ARROWS]]
        heading = plan.spans[arrows] * np.sign(flow[arrows, None])
        self._stamp(
            ["arrow"] * len(arrows),
            plan.middles[arrows],
            heading,
            36,
            facecolors=colours[arrows],
            linewidths=0,
        )

    def _paint_result(self, moment: Moment, quantity: str) -> Floats:
        of_nodes = quantity in moment.record.nodes.quantities
        values, unit = moment.shown(moment.record.nodes if of_nodes else moment.record.links, quantity)
        if of_nodes:
            values = values[: len(self.plan.points)]
        elif quantity in UNSIGNED:
            values = np.abs(values)
        scale = ScalarMappable(Normalize(*range_of(quantity, values)), COLOURS)
        return self.paint(values, scale, headed(label(quantity), unit), of_nodes=of_nodes)

    def _paint_carried(self, moment: Moment, quantity: str) -> Floats:
        of_nodes, of_links, unit = moment.carried(quantity, moment.row)
        of_nodes = of_nodes[: len(self.plan.points)]
        scale = ScalarMappable(Normalize(*range_of(quantity, np.append(of_nodes, of_links))), COLOURS)
        self.paint(of_nodes, scale, headed(plain(title_of(self.model, quantity)), unit), of_nodes=True)
        self.paint_links(of_links, scale)
        return scale.to_rgba(of_links)

    def paint(self, values: Floats, scale: ScalarMappable, title: str, *, of_nodes: bool) -> Floats:
        """Colour the user's nodes, or the layout's links, and add the scale. Returns the links' colours."""
        colours = scale.to_rgba(values)
        if of_nodes:
            self._dots.set(color=colours, sizes=[60 * self.size**2.5])
            self._fills[: len(values)] = np.where(np.isnan(values)[:, None], 1.0, colours)
            colours = np.tile(COLOURS.get_bad(), (len(self.plan.paths), 1))
        self._links.set(color=colours)
        low, high = scale.get_clim()
        beyond = ("neither", "min", "max", "both")[(values < low).any() + 2 * (values > high).any()]
        self.ax.figure.colorbar(scale, ax=self.ax, label=title, shrink=0.8, aspect=30, extend=beyond)
        return colours

    def paint_links(self, values: Floats, scale: ScalarMappable) -> None:
        """Colour the layout's links too, by the scale that the nodes have."""
        self._links.set(color=scale.to_rgba(values))

    def mark(self, worst: Sequence[int] = (), more_keys: Sequence[Any] = ()) -> None:
        """Add the symbols, their key and the names. Of a large network, only any `worst` are named.

        Those are the numbers of nodes, or of links counted on from the last node.
        """
        layout, plan, count = self._layout, self.plan, len(self.plan.points)
        components = [*layout.nodes[:count], *layout.links]
        names = np.array([*layout.node_names[:count], *layout.link_names], object)
        points = np.vstack([plan.points, plan.middles])
        headings = np.vstack([np.tile([1, 0], (count, 1)), plan.spans])
        symbols = np.array([symbol_of(component) or "" for component in components])
        marked = np.flatnonzero(symbols)
        style = {"facecolors": self._fills[marked], "edgecolors": INK, "linewidths": 1.2 * self.size}
        self._stamp(symbols[marked].tolist(), points[marked], headings[marked], 50, zorder=5, **style)
        kinds = [kind for kind in _EVERY_OUTLINE if kind in symbols]
        key = [
            Line2D([], [], marker=_outline(kind), mfc="white", mec=INK, ms=9, ls="", label=kind)
            for kind in kinds
        ]
        if key or more_keys:
            self.ax.legend(
                handles=[*key, *more_keys],
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=6,
                frameon=False,
                fontsize="small",
            )

        is_node = np.arange(len(names)) < count
        given = np.array(
            [name in self.model.links or bool(getattr(c, "name", "")) for name, c in zip(names, components)]
        )
        ranks = [is_node & (symbols != ""), ~is_node & given & (symbols != "") & (count < 1000)]
        if count <= _SMALL:
            ranks += [
                is_node & (symbols == ""),
                ~is_node & given & (symbols == "") & (len(plan.paths) <= _SMALL),
            ]
        if len(worst) and count > _SMALL:  # among many names, those would be lost
            ranks = [np.isin(np.arange(len(names)), worst)]
        named = np.concatenate([np.flatnonzero(rank) for rank in ranks])[: 150 if count < 1000 else 16]
        lines = {name: plan.middles[plan.chief[name]] for name in layout.lines if count <= _SMALL}
        texts = [plain(name, 24) for name in [*names[named], *lines]]
        unnamed = points[np.setdiff1d(marked, named)]  # they come last, only to be kept clear of
        Labels(self.ax, [*points[named], *lines.values(), *unnamed], texts, plan.paths)

    def _stamp(self, kinds: list[str], points: Floats, headings: Floats, area: float, **style: Any) -> None:
        turns = [Affine2D().rotate(angle) for angle in np.arctan2(headings[:, 1], headings[:, 0])]
        paths = [_outline(kind).transformed(turn) for kind, turn in zip(kinds, turns)]
        stamps = PathCollection(
            paths, [area * self.size**2], offsets=points, offset_transform=self.ax.transData, **style
        )
        stamps.set(transform=IdentityTransform(), zorder=style.get("zorder", 4))
        self.ax.add_collection(stamps, autolim=False)


def _outline(kind: str) -> Path:
    return Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in _EVERY_OUTLINE[kind]))
