"""A model as a networkx graph."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from pipenet.errors import InputError
from pipenet.formats.graphs.settings import attributes_of
from pipenet.model.model import SETTINGS, Model

if TYPE_CHECKING:
    import networkx as nx


def as_graph(model: Model) -> nx.MultiDiGraph:
    """Frozen, and with each line as its parts."""
    import networkx as nx

    layout, graph = model.layout, nx.MultiDiGraph(**attributes_of(model))
    names = layout.node_names
    graph.add_nodes_from((name, {"component": node}) for name, node in zip(names, layout.nodes))
    with suppress(InputError):  # a run will say what is wrong with a tee
        for node, *_, branch in layout.tees.tolist():  # its branch may be a line, and the graph has none
            graph.nodes[names[node]]["component"] = layout.nodes[node].replace(
                branch=layout.link_names[branch]
            )
    edges = zip(layout.start.tolist(), layout.end.tolist(), layout.link_names, layout.links)
    graph.add_edges_from(
        (names[start], names[end], name, {"component": link}) for start, end, name, link in edges
    )
    return nx.freeze(graph)


class GraphCache:
    """Keeps a model's graph for as long as that is true of it."""

    def __init__(self) -> None:
        self._made_from: tuple[object, ...] = ()

    def of(self, model: Model) -> nx.MultiDiGraph:
        settings = model.title, *(getattr(model, name) for name in SETTINGS)
        made_from = model.layout, *settings, tuple(model.rules), len(model.patterns)  # patterns only grow
        if made_from != self._made_from:
            self._made_from, self._graph = made_from, as_graph(model)
        return self._graph

    def copy(self) -> GraphCache:
        return GraphCache()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return GraphCache, ()
