"""Where each node and link lies on a map."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array, csgraph, diags_array
from scipy.sparse.linalg import splu

from pipenet.components.base import Component, vertices_of
from pipenet.components.pipes.line import repeats
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.pumps.pump import Pump
from pipenet.components.valves.check_valve import CheckValve
from pipenet.model.heat_checks import HEAT_LINKS
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats, Ints

_PIVOTS = 40
_MOST_REFINED = 500
_PULL_TO_CENTRE = 1e-6
"""Beside a neighbour's pull of 1. It places only the nodes that no path ties to one with a position."""
_LEAST_DISTANCE = 1e-9
"""In links. Two nodes may start at one point, and their distance is divided by."""


def symbol_of(component: Component) -> str | None:
    if isinstance(component, Pump | CheckValve):
        return "pump" if isinstance(component, Pump) else "check valve"
    if component.type_name in ("tank", "reservoir", "outlet", "equipment"):
        return component.type_name
    if isinstance(component, HEAT_LINKS):
        return component.type_name.removeprefix("heat_")
    return "valve" if component.type_name.endswith("valve") else None


class Plan:
    """The user's nodes as points, and each of the layout's links as a path. A line's parts share its way."""

    def __init__(self, model: Model) -> None:
        layout, index = model.layout, model.layout.node_index
        ends = np.array([[index[a], index[b]] for a, b in model.ends.values()], np.intp).reshape(-1, 2)
        self.points, is_as_drawn = _positions(model, ends)
        self.paths: list[Floats] = []
        self.chief: dict[str, int] = {}
        """For each of the user's links, the part that carries its name and its arrow."""
        chords: list[Floats] = []
        alongside = defaultdict[tuple[int, ...], list[int]](list)
        for number, pair in enumerate(np.sort(ends).tolist()):
            alongside[tuple(pair)].append(number)
        for number, (name, (a, b)) in enumerate(zip(model.links, ends.tolist())):
            twins = alongside[min(a, b), max(a, b)]
            side = (
                (twins.index(number) - (len(twins) - 1) / 2) / max(len(twins) - 1, 1) * (1 if a < b else -1)
            )
            parts = [layout.links[part] for part in layout.lines.get(name, ())]
            lengths = [part.length if isinstance(part, Pipe) else 0.0 for part in parts]
            shares = [
                2 if symbol_of(p) else 0.4 + 5 * x / (max(lengths) or 1) for p, x in zip(parts, lengths)
            ]
            free = [0 if symbol_of(part) else share for part, share in zip(parts, shares)]
            self.chief[name] = len(chords) + (
                len(parts) // 2 if repeats(model.links[name]) else int(np.argmax(free or [0]))
            )
            if is_as_drawn and (corners := vertices_of(model.links[name])):
                pieces = _pieces(np.array([self.points[a], *corners, self.points[b]]), shares or [1.0])
                chords += map(_longest_stretch, pieces)
                self.paths += pieces
                continue
            stretches = _stretches(self.points[a], self.points[b], side, shares or [1.0])
            chords += stretches
            if side:
                stretches[0] = np.vstack([self.points[a], stretches[0]])
                stretches[-1] = np.vstack([stretches[-1], self.points[b]])
            self.paths += stretches
        starts, stops = np.array(chords).reshape(-1, 2, 2).swapaxes(0, 1)
        self.middles, self.spans = (starts + stops) / 2, stops - starts


def _stretches(start: Floats, end: Floats, side: float, shares: list[float]) -> list[Floats]:
    """Links between the same two nodes step aside, so that each can be seen."""
    if not side and len(shares) == 1:
        return [np.array([start, end])]
    span = end - start
    aside, inset = 0.3 * side * np.array([-span[1], span[0]]), 0.08 * span * bool(side)
    cuts = np.cumsum([0, *shares])[:, None] / sum(shares)
    return [np.array(pair) for pair in pairwise(start + aside + inset + cuts * (span - 2 * inset))]


def _pieces(path: Floats, shares: list[float]) -> list[Floats]:
    """A path with corners, cut in proportion."""
    if len(shares) == 1:
        return [path]
    along = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
    cuts = along[-1] * np.cumsum([0, *shares]) / sum(shares)
    stops = ([low, *along[(along > low) & (along < high)], high] for low, high in pairwise(cuts))
    return [np.transpose([np.interp(some, along, axis) for axis in path.T]) for some in stops]


def _longest_stretch(path: Floats) -> Floats:
    first = np.hypot(*np.diff(path, axis=0).T).argmax()
    return path[first : first + 2]


def _positions(model: Model, ends: Ints) -> tuple[Floats, bool]:
    """And whether they are the user's own."""
    given = np.array([(node.x, node.y) for node in model.nodes.values()], float)
    known = ~np.isnan(given).any(axis=1)
    graph = coo_array((np.ones(len(ends)), ends.T), shape=(len(given),) * 2).tocsr()
    graph = ((graph + graph.T) > 0).astype(float)
    if 2 * known.sum() < len(given) or not np.ptp(given[known], axis=0).any():
        return _automatic(graph), False
    return given if known.all() else _filled_in(given, known, graph), True


def _filled_in(given: Floats, known: np.ndarray, graph: coo_array) -> Floats:
    """Each node with no position goes amid its neighbours, and a little aside."""
    free, centre = np.flatnonzero(~known), given[known].mean(axis=0)
    pull = diags_array(graph.sum(axis=1) + _PULL_TO_CENTRE) - graph
    amid = splu(pull[free][:, free].tocsc()).solve(
        graph[free][:, known] @ given[known] + _PULL_TO_CENTRE * centre
    )
    turn = 2.4 * np.arange(len(free))  # the golden angle
    points = given.copy()
    points[free] = (
        amid
        + 0.4 * np.ptp(given[known], axis=0).max() / len(given) ** 0.5 * np.c_[np.cos(turn), np.sin(turn)]
    )
    return points


def _automatic(graph: coo_array) -> Floats:
    """Distances on the page follow those in the graph. Separate parts go in rows."""
    count, part = csgraph.connected_components(graph, directed=False)
    points, corner, row_depth = np.zeros((len(part), 2)), np.zeros(2), 0.0
    order = np.argsort(part, kind="stable")
    for nodes in np.split(order, np.cumsum(np.bincount(part, minlength=count))[:-1]):
        own = _spread(graph[nodes][:, nodes]) if len(nodes) > 1 else np.zeros((1, 2))
        width, depth = np.ptp(own, axis=0) + 1
        if corner[0] > 2 * len(part) ** 0.5:
            corner, row_depth = np.array([0.0, corner[1] - row_depth]), 0.0
        points[nodes] = corner + own - [own[:, 0].min(), own[:, 1].max()]
        corner[0], row_depth = corner[0] + width, max(row_depth, depth)
    return points


def _spread(graph: coo_array) -> Floats:
    """Pivot scaling (Brandes and Pich, 2006); for a small graph, stress majorisation after it."""
    size = graph.shape[0]
    rows = [csgraph.dijkstra(graph, indices=0)]
    while len(rows) < min(_PIVOTS, size):
        rows.append(csgraph.dijkstra(graph, indices=int(np.min(rows, axis=0).argmax())))
    squares = np.transpose(rows) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(weights[:2])
    points *= np.max(rows) / np.ptp(points[:, 0])
    if size <= _MOST_REFINED:
        points = _relaxed(points, csgraph.dijkstra(graph))
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T  # its length lies across the page
    return points * np.where(points[0] > 0, -1, 1)  # with the first node on the left


def _relaxed(points: Floats, distance: Floats) -> Floats:
    weight = np.divide(1, distance**2, out=np.zeros(distance.shape), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    if distance.max() < len(points) - 1:  # twins start at one point, but a plain chain should stay straight
        points = points + np.random.default_rng(0).normal(0, 0.1, points.shape)
    for _ in range(200):
        pull = (
            weight * distance / np.maximum(np.linalg.norm(points[:, None] - points, axis=2), _LEAST_DISTANCE)
        )
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
