"""A plant with two sources, for what shows a trace."""

import pipenet as pn
from tests.helpers import build
from tests.solver.transport.plants import Q, pipe


def blend(quality, /, **well):
    """`end` takes three quarters from the reservoir `r`, an hour away, and the rest from `well`, two away."""
    nodes = {"r": 50, "well": pn.Junction(demand=-Q / 4, **well), "end": pn.Junction(demand=Q)}
    links = {"a": ("r", "end", pipe(3600, 0.75 * Q)), "b": ("well", "end", pipe(7200, Q / 4))}
    return build(nodes, links, quality=quality)
