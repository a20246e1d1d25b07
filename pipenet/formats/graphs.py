"""A model as a networkx graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pipenet.model.layout import Layout
from pipenet.model.model import Model

if TYPE_CHECKING:
    import networkx as nx


def as_graph(model: Model) -> nx.MultiDiGraph:
    """Frozen, and with each line as its parts."""
    import networkx as nx

    layout, graph = model.layout, nx.MultiDiGraph()
    names = layout.node_names
    graph.add_nodes_from((name, {"component": node}) for name, node in zip(names, layout.nodes))
    edges = zip(layout.start.tolist(), layout.end.tolist(), layout.link_names, layout.links)
    graph.add_edges_from(
        (names[start], names[end], name, {"component": link}) for start, end, name, link in edges
    )
    return nx.freeze(graph)


class GraphCache:
    """Keeps a model's graph for as long as that is true of it."""

    def __init__(self) -> None:
        self._layout: Layout | None = None

    def of(self, model: Model) -> nx.MultiDiGraph:
        if self._layout is not model.layout:
            self._layout, self._graph = model.layout, as_graph(model)
        return self._graph

    def copy(self) -> GraphCache:
        return GraphCache()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return GraphCache, ()
