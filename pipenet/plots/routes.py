"""A way through a network, link by link."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.pumps.pump import Pump
from pipenet.errors import InputError, shown, suggestion
from pipenet.plots.moment import Moment

_LEAST_SHARE = 1e-6
"""Of the largest flow. It gives a link at rest a great cost, but leaves it passable."""
_PASSED = Junction | TeeJunction | MixingValve


class Route(NamedTuple):
    """By places in the layout. Link k joins nodes k and k + 1."""

    nodes: list[int]
    links: list[int]

    def backwards(self) -> Route:
        return Route(self.nodes[::-1], self.links[::-1])


def find_route(moment: Moment, stops: Sequence[str] | None) -> Route:
    """Through `stops` in order, by the links that carry most; with none, along the main stream."""
    if not moment.layout.links:
        raise InputError("the network has no links")
    return main_stream(moment) if stops is None else _through(moment, stops)


def graph_of(moment: Moment) -> nx.Graph:
    """Each edge has its `link`, and a `weight` that is the less the more that carries."""
    layout, graph = moment.layout, nx.Graph()
    flow = np.abs(moment.of_links("flow"))
    cost = 1 / (flow / (flow.max() or 1.0) + _LEAST_SHARE)
    graph.add_nodes_from(range(len(layout.nodes)))
    for link in np.argsort(-cost).tolist():  # of links side by side, the last one added stays
        graph.add_edge(int(layout.start[link]), int(layout.end[link]), weight=cost[link], link=link)
    return graph


def _through(moment: Moment, stops: Sequence[str]) -> Route:
    layout, graph = moment.layout, graph_of(moment)
    if isinstance(stops, str) or len(set(stops)) < 2:
        raise InputError("a route needs a list of at least two nodes")
    for name in stops:
        if name not in layout.node_index:
            raise InputError(f"route: there is no node {shown(name)}{suggestion(name, layout.node_names)}")
    nodes = [layout.node_index[stops[0]]]
    for start, end in pairwise(stops):
        try:
            nodes += nx.shortest_path(graph, nodes[-1], layout.node_index[end], "weight")[1:]
        except nx.NetworkXNoPath:
            raise InputError(f"route: no path leads from {shown(start)} to {shown(end)}") from None
    return Route(nodes, [graph.edges[pair]["link"] for pair in pairwise(nodes)])


def source_of(moment: Moment, node: int) -> int:
    """Where the largest flows into a node come from."""
    layout, flow = moment.layout, moment.of_links("flow")
    before, after = np.where(flow < 0, [layout.end, layout.start], [layout.start, layout.end]).tolist()
    feeder = {after[link]: before[link] for link in np.argsort(np.abs(flow)).tolist() if flow[link]}
    passed = {node}
    while isinstance(layout.nodes[node], _PASSED) and feeder.get(node, node) not in passed:
        passed.add(node := feeder[node])
    return node


def main_stream(moment: Moment, first: int | None = None) -> Route:
    """Up and down the largest flows to a tank, a dead end or round a loop.

    It passes the link `first`, or else the busiest pump or link.
    """
    layout, flow = moment.layout, moment.of_links("flow")
    ends = np.where(flow < 0, [layout.end, layout.start], [layout.start, layout.end]).tolist()
    order = np.argsort(-np.abs(flow), kind="stable").tolist()
    if first is None:
        first = next(
            (link for link in order if isinstance(layout.links[link], Pump) and flow[link]), order[0]
        )
    route = Route([ends[0][first], ends[1][first]], [first])
    for near, far in ends, ends[::-1]:
        onward = defaultdict[int, list[int]](list)
        for link in order:
            onward[near[link]].append(link)
        while isinstance(layout.nodes[here := route.nodes[-1]], _PASSED) and here != route.nodes[0]:
            if not onward[here] or far[link := onward[here][0]] in route.nodes[1:]:
                break
            route.nodes.append(far[link])
            route.links.append(link)
        route = route.backwards()
    return route
