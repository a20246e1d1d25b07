"""Pressures that the liquid cannot have, or that a real plant would not keep."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.physics.tolerances import NO_HEAD, SAME_HEIGHT
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.review.temperatures import boiling
from pipenet.solver.snapshots.observations import Observations

_BELOW_AIR = -SAME_HEIGHT
"""Metres of pressure head. A tap that is level with the surface draws no warning."""
_SUCTION = -0.1
"""Metres of pressure head. Less suction than this is within the height of the pipe itself."""


def of_nodes(observed: Observations, lowest: Floats) -> Iterator[Finding]:
    """`lowest` is each node's least pressure head in these snapshots."""
    arrays, vapor = observed.arrays, observed.vapor_head
    if not (lowest < np.maximum(_BELOW_AIR, vapor)).any():
        return
    head = observed.pressure_head
    amounts = {
        "pressure": Amount(head * arrays.site.specific_weight, "pressure"),
        "lift": Amount(-head, "head_difference"),
    }
    is_steady = observed.is_before_surge[:, None]  # a surge has its envelopes, and its suction passes
    if arrays.liquid:
        yield boiling(head < vapor, observed.thermal.nodes, head, head - vapor, observed)
    else:
        yield Finding(
            (head < vapor) & is_steady,
            "the pressure falls to {pressure}, under the vapour pressure: "
            "the liquid boils, and the flows shown cannot occur",
            amounts,
            -head,
        )
    draws = observed.demand > 0
    text = "its demand is drawn at a negative pressure, down to {pressure}, which no tap can do"
    yield Finding(
        (head < _BELOW_AIR) & draws, f"{text}; give a `required_pressure` to see what it gets", amounts, -head
    )
    if arrays.emitters:
        text = "its emitter draws liquid in at {pressure}, where a real one would draw air"
        yield Finding((head < _BELOW_AIR) & (observed.discharge < 0), text, amounts, -head)
    sucks = (lowest < _SUCTION) & arrays.is_junction
    sucks[[arrays.layout.node_index[name] for name in arrays.layout.level_joints]] = False
    if len(low := np.flatnonzero(sucks)):
        yield Finding(
            _summits(observed, low)
            & is_steady
            & ~_submerged_mouths(observed)
            & (head < _SUCTION)
            & (head >= vapor)
            & ~draws,
            "this high point is under suction, at {pressure}, so the flow shown needs a siphon that stays "
            "primed; if air gets in, it takes {lift} more head. Lower it, or give it an `air_valve`",
            amounts,
            -head,
        )


def _submerged_mouths(observed: Observations) -> Bools:
    """Just inside an entrance under the surface. A drain that falls steeply sucks there, and draws no air."""
    arrays, layout = observed.arrays, observed.arrays.layout
    vessel, mouth = layout.start[layout.entrances], layout.end[layout.entrances]
    submerged = np.zeros(observed.head.shape, bool)
    submerged[:, mouth] = ~arrays.is_junction[vessel] & (
        observed.head[:, vessel] > arrays.elevation[mouth] - NO_HEAD
    )
    return submerged


def _summits(observed: Observations, among: Ints) -> Bools:
    """Where the flow runs on downhill, and no neighbour is higher, or none is at a lower pressure.

    The suction side of a pump that lifts is no summit, as the flow goes on through the pump.
    """
    arrays, head = observed.arrays, observed.pressure_head
    side, link = np.nonzero(np.isin(arrays.ends, among) & ~arrays.links.adds_head[: arrays.link_count])
    here, there = arrays.ends[side, link], arrays.ends[1 - side, link]
    outflow = observed.flow[:, link] * (1 - 2 * side)
    flows = np.abs(outflow) > AT_REST * arrays.links.typical_flow[link]
    fall = arrays.elevation[here] - np.where(
        arrays.is_junction[there], arrays.elevation[there], observed.head[:, there]
    )
    inner = flows & arrays.is_junction[there]

    def at_any_link(holds: Bools) -> Bools:
        found = np.zeros(head.shape, bool)
        np.logical_or.at(found.T, here, holds.T)
        return found

    descends = at_any_link(flows & (outflow > 0) & (fall > 0))
    return descends & ~(
        at_any_link(inner & (fall < 0)) & at_any_link(inner & (head[:, there] < head[:, here]))
    )


def of_links(observed: Observations, lowest: Floats, greatest_velocity_head: Floats) -> Iterator[Finding]:
    arrays, vapor = observed.arrays, observed.vapor_head
    if len(arrays.crest_link) and not arrays.has_waves:
        yield _part_full(observed)
    margin = lowest - (np.max(vapor, axis=0) if arrays.liquid else vapor)
    fast = np.flatnonzero(greatest_velocity_head > np.fmin.reduce(margin))
    fast = fast[greatest_velocity_head[fast] > np.fmin.reduce(margin[arrays.ends[:, fast]])]
    if len(fast):
        flow, ends = observed.flow[:, : arrays.link_count], arrays.ends[:, fast]
        total = observed.pressure_head[:, ends]
        static = total - flow[:, None, fast] ** 2 * arrays.velocity_head[:, fast]
        vapor = np.broadcast_to(vapor, observed.head.shape)[:, ends]
        boils = arrays.is_junction[ends] & (total >= vapor) & (static < vapor)
        least = np.full(flow.shape, np.inf)
        least[:, fast] = np.where(boils, static, np.inf).min(axis=1)
        yield Finding(
            (least < np.inf) & observed.is_before_surge[:, None],
            "the static pressure at one end falls to {pressure}, under the vapour pressure: the liquid boils",
            {"pressure": Amount(least * arrays.site.specific_weight, "pressure")},
            -least,
        )


def _part_full(observed: Observations) -> Finding:
    arrays = observed.arrays
    flow, in_air = observed.flow[:, : arrays.link_count], ~np.isnan(observed.head_in_air)
    flows = np.abs(flow) > AT_REST * arrays.links.typical_flow[: arrays.link_count]
    starts_in_air = np.where(flow > 0, in_air[:, arrays.ends[0]], in_air[:, arrays.ends[1]])
    return Finding(
        flows & starts_in_air & (arrays.column("wall_length") > 0),
        "it runs part full below an open air valve, and so faster than is shown; the flow itself holds",
    )


def over_ratings(observed: Observations, rating: Floats) -> Finding:
    """In a surge the envelopes are judged instead."""
    arrays = observed.arrays
    height = observed.head[:, arrays.ends] - arrays.end_elevation
    highest = np.fmax.reduce(height, axis=1) * arrays.site.specific_weight
    amounts = {"pressure": Amount(highest, "pressure"), "rating": Amount(rating, "pressure")}
    text = "the pressure reaches {pressure}, over its rating of {rating}"
    return Finding(highest > rating, text, amounts, highest / rating)
