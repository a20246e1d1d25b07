"""Pressures that the liquid cannot have, or that a real plant would not keep."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.findings import Finding
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.snapshots.observations import AT_REST, Frames

_BELOW_AIR = -1e-3
_SUCTION = -0.1
"""Metres of pressure head. Less suction than this is within the height of the pipe itself."""


def of_nodes(frames: Frames, lowest: Floats) -> Iterator[Finding]:
    """`lowest` is each node's least pressure head in these frames."""
    model, vapor = frames.model, frames.model.site.vapor_head
    if not (lowest < max(_BELOW_AIR, vapor)).any():
        return
    head = frames.pressure_head
    amounts = {
        "pressure": (head * model.site.specific_weight, "pressure"),
        "lift": (-head, "head_difference"),
    }
    yield Finding(
        head < vapor,
        "the pressure falls to {pressure}, under the vapour pressure: "
        "the liquid boils, and the flows shown cannot occur",
        amounts,
        -head,
    )
    draws = frames.demand > 0
    text = "its demand is drawn at a negative pressure, down to {pressure}, which no tap can do"
    yield Finding(
        (head < _BELOW_AIR) & draws, f"{text}; give a `required_pressure` to see what it gets", amounts, -head
    )
    if model.emitters:
        text = "its emitter draws liquid in at {pressure}, where a real one would draw air"
        yield Finding((head < _BELOW_AIR) & (frames.discharge < 0), text, amounts, -head)
    sucks = (lowest < _SUCTION) & model.is_junction
    sucks[[model.layout.node_index[name] for name in model.layout.level_joints]] = False
    if len(low := np.flatnonzero(sucks)):
        yield Finding(
            _summits(frames, low) & ~_submerged_mouths(frames) & (head < _SUCTION) & (head >= vapor) & ~draws,
            "this high point is under suction, at {pressure}, so the flow shown needs a siphon that stays "
            "primed; if air gets in, it takes {lift} more head. Lower it, or end the line there in an outlet",
            amounts,
            -head,
        )


def _submerged_mouths(frames: Frames) -> Bools:
    """Just inside an entrance under the surface. A drain that falls steeply sucks there, and draws no air."""
    model, layout = frames.model, frames.model.layout
    vessel, mouth = layout.start[layout.entrances], layout.end[layout.entrances]
    submerged = np.zeros(frames.head.shape, bool)
    submerged[:, mouth] = ~model.is_junction[vessel] & (
        frames.head[:, vessel] > model.elevation[mouth] - 1e-6
    )
    return submerged


def _summits(frames: Frames, among: Ints) -> Bools:
    """Where the flow runs on downhill, and no neighbour is higher, or none is at a lower pressure.

    The suction side of a pump that lifts is no summit, as the flow goes on through the pump.
    """
    model, head = frames.model, frames.pressure_head
    side, link = np.nonzero(np.isin(model.ends, among) & ~model.links.adds_head[: model.link_count])
    here, there = model.ends[side, link], model.ends[1 - side, link]
    outflow = frames.flow[:, link] * (1 - 2 * side)
    flows = np.abs(outflow) > AT_REST * model.links.typical_flow[link]
    fall = model.elevation[here] - np.where(
        model.is_junction[there], model.elevation[there], frames.head[:, there]
    )
    inner = flows & model.is_junction[there]

    def at_any_link(holds: Bools) -> Bools:
        found = np.zeros(head.shape, bool)
        np.logical_or.at(found.T, here, holds.T)
        return found

    descends = at_any_link(flows & (outflow > 0) & (fall > 0))
    return descends & ~(
        at_any_link(inner & (fall < 0)) & at_any_link(inner & (head[:, there] < head[:, here]))
    )


def of_links(frames: Frames, lowest: Floats, greatest_velocity_head: Floats) -> Iterator[Finding]:
    model, vapor = frames.model, frames.model.site.vapor_head
    fast = np.flatnonzero(greatest_velocity_head > np.fmin.reduce(lowest) - vapor)
    fast = fast[greatest_velocity_head[fast] > np.fmin.reduce(lowest[model.ends[:, fast]]) - vapor]
    if len(fast):
        flow, ends = frames.flow[:, : model.link_count], model.ends[:, fast]
        total = frames.pressure_head[:, ends]
        static = total - flow[:, None, fast] ** 2 * model.velocity_head[:, fast]
        least = np.full(flow.shape, np.inf)
        least[:, fast] = np.where(model.is_junction[ends] & (total >= vapor), static, np.inf).min(axis=1)
        yield Finding(
            least < vapor,
            "the static pressure at one end falls to {pressure}, under the vapour pressure: the liquid boils",
            {"pressure": (least * model.site.specific_weight, "pressure")},
            -least,
        )
