"""The values along a route, and the axis and the names that every plot of them has."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pipenet.components.pipes.pipe import Pipe
from pipenet.display.heat import has_heat
from pipenet.physics.arrays import Floats
from pipenet.plots.canvas import INK, plain
from pipenet.plots.labels import Labels
from pipenet.plots.moment import Moment
from pipenet.plots.placing import symbol_of
from pipenet.plots.routes import Route
from pipenet.units import displayed


class Walk:
    """A route at one time. Arrays have a row for each link, with its near end and then its far end."""

    def __init__(self, moment: Moment, route: Route) -> None:
        self.moment, (self.nodes, self.links) = moment, route
        self.layout, self._table = moment.layout, moment.record.links
        self.forward = self.layout.start[self.links] == self.nodes[:-1]
        """Whether each link is drawn the way that the route goes."""
        self.parts = [self.layout.links[link] for link in self.links]
        self.elevation = self._ends(self._table.bores.elevation[:, moment.link_columns])
        self.pressure = self._ends([moment.of_links("inlet_pressure"), moment.of_links("outlet_pressure")])
        self.velocity_head = self._at_ends(self._table.velocity_head)
        self.head = np.where(np.isnan(self.pressure), np.nan, self._at_ends(self._table.end_head))

    def distances(self) -> tuple[Floats, tuple[str, str]]:
        """Of both ends of each link in turn, as they are shown; and the name and unit of their axis."""
        lengths = np.array([part.length if isinstance(part, Pipe) else 0.0 for part in self.parts])
        along, unit = displayed(np.append(0, lengths.cumsum()), "length", self.moment.units)
        name = "distance", unit
        if not lengths.any():
            along, name = np.arange(len(along)), ("parts passed", "")
        return np.repeat(along, 2)[1:-1], name

    @property
    def way(self) -> str:
        first, last = (plain(self.layout.node_names[self.nodes[end]], 24) for end in (0, -1))
        return "round the loop" if first == last else f"from {first} to {last}"

    def title(self, what: str) -> str:
        return self.moment.titled(f"{what} {self.way}")

    def temperatures(self) -> Floats:
        """What enters each link is as the node that feeds it. One at rest is at one temperature."""
        moment = self.moment
        at_nodes = moment.record.nodes["temperature"][moment.row]
        flow, leaving = moment.of_links("flow"), moment.of_links("outlet_temperature")
        start = np.where(flow > 0, at_nodes[self.layout.start], leaving)
        return self._ends([start, np.where(flow < 0, at_nodes[self.layout.end], leaving)])

    def own_losses(self) -> Floats:
        """The size of each link's head loss, less the buoyancy of the liquid in it."""
        near, far = np.nan_to_num(self.head).T
        lift = self.moment.of_links("whole_loss_lift")[self.links] if has_heat(self.moment.record) else 0.0
        return np.abs(near - far - np.where(self.forward, lift, np.negative(lift)))

    def _at_ends(self, of_end: Any) -> Floats:
        return self._ends([of_end(end)[self.moment.row, self.moment.link_columns] for end in (0, 1)])

    def _ends(self, values: Any) -> Floats:
        pairs = np.transpose(values)[self.links]
        return np.where(self.forward[:, None], pairs, pairs[:, ::-1])


def name_stops(
    ax: Axes, walk: Walk, curve: Floats, lines: list[Floats], joints: Floats | None = None
) -> None:
    """`curve` has a point for both ends of each link. The names keep clear of the `lines`.

    `joints` has a point for each node, where those are not the ends of the links.
    """
    model, layout = walk.moment.record.model, walk.layout
    at_nodes = zip(walk.nodes, [curve[0], *curve[1::2]] if joints is None else joints)
    nodes = [
        (point, layout.node_names[node]) for node, point in at_nodes if layout.node_names[node] in model.nodes
    ]
    parts = [
        (curve[2 * k : 2 * k + 2].mean(axis=0), name)
        for k, (link, part) in enumerate(zip(walk.links, walk.parts))
        if symbol_of(part) and ((name := layout.link_names[link]) in model.links or part.name)
    ]
    stops = (
        [
            stop
            for stop in [nodes[0], nodes[-1], *parts, *nodes[1:-1][:: len(nodes) // 12 + 1]]
            if np.isfinite(stop[0]).all()
        ]
        if nodes
        else []
    )
    if stops:
        points = np.array([point for point, _ in stops])
        ax.plot(*points.T, "o", color=INK, markersize=3)
        Labels(ax, points, [plain(name, 24) for _, name in stops], lines)
