"""Small plants whose flows are fixed by their demands, so that closed forms hold."""

from math import pi

import numpy as np

import pipenet as pn
from tests.helpers import build

Q = 0.01
MG = 1e-3
"""A milligram per litre."""
DAY = 86400
METHODS = [{}, {"method": "euler", "step": 700}, {"method": "epanet", "step": 3600}]
AGE, CHEMICAL = pn.Quality(kind="age"), pn.Quality(kind="chemical")


def pipe(seconds, flow=Q, diameter=0.2, **more):
    """One that the flow takes so long to pass."""
    length = seconds * flow / (pi / 4 * diameter**2)
    return pn.Pipe(**{"length": length, "diameter": diameter, "friction_factor": 0.02} | more)


def main(quality, *links, source=None, end=None, **nodes):
    """A reservoir `r` feeds `end`, through links p1, p2 ... and the junctions j1 ... between them."""
    names = ["r", *(f"j{n}" for n in range(1, len(links))), "end"]
    joined = {f"p{n}": (*names[n - 1 : n + 1], link) for n, link in enumerate(links, 1)}
    ends = {"r": pn.Reservoir(head=50, **source or {}), "end": pn.Junction(demand=Q, **end or {})}
    return build(ends | nodes, joined, quality=quality)


def through_tank(quality, /, inflow=Q, outflow=Q, feed=None, **tank):
    """`in` feeds the tank `t`, which starts with 20 m³, and `out` draws on it."""
    nodes = {
        "in": pn.Junction(demand=-inflow, **feed or {}),
        "t": pn.Tank(**{"area": 10, "level": 2} | tank),
        "out": pn.Junction(demand=outflow),
    }
    return build(nodes, {"a": ("in", "t", pipe(0)), "b": ("t", "out", pipe(0))}, quality=quality)


def trace(source="r", **more):
    return pn.Quality(kind="trace", source=source, **more)


def chemical(**rates):
    return pn.Quality(kind="chemical", **rates)


def history(result, name, times):
    """Of a node, at report times."""
    rows = np.searchsorted(result.time, np.asarray(times) - 1e-6)
    assert np.allclose(result.time[rows], times)
    return result.nodes[name].quality[rows]
