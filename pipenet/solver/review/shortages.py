"""Nodes that are cut off, demands that are not met, and what bars their way."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from pipenet.components.findings import Finding
from pipenet.errors import listed
from pipenet.model.concerns import CUT_OFF
from pipenet.physics.arrays import Ints
from pipenet.solver.snapshots.observations import AT_REST, Frames

_LIMITED = "limited by a valve"


def of_nodes(frames: Frames, steady: bool) -> Iterator[Finding]:
    model, solutions = frames.model, [point.solution for point in frames.points]
    floats = any(solution.states.floating for solution in solutions)
    moving, all_served = _flowing_adrift(frames), all(s.demand is s.wanted for s in solutions)
    if all_served and not (model.demands.carriers or (floats and steady) or len(moving[0])):
        return
    wanted = np.array([solution.full_demand[: model.node_count] for solution in solutions])
    share = np.divide(frames.demand, wanted, out=np.ones(wanted.shape), where=wanted != 0)
    short, cut_off, lost = share < 1 - 1e-6, frames.cut_off, wanted - frames.demand
    amounts = {"share": (share, "percent"), "wanted": (wanted, "flow"), "lost": (lost, "flow")}
    text = "for lack of pressure it gets as little as {share} of its demand of {wanted}"
    yield Finding(short & ~cut_off & (wanted > 0), text, amounts, lost)
    yield Finding(
        short & (wanted < 0),
        "its inflow has no way out, and falls to {share}",
        {"share": amounts["share"]},
        -share,
    )
    if not floats:
        return
    barriers = _Barriers(frames)
    limited, thirsty = barriers.limited, short & cut_off & (wanted > 0)
    # Over time, a length of pipe between two shut valves is no cause for alarm.
    idle = cut_off & steady
    idle[moving] = True
    idle &= ~thirsty
    by = {"by": (barriers.shut, "text")}
    text = "it is cut off from every tank and reservoir{by}, so it "
    yield Finding(
        thirsty & ~limited, text + "gets as little as {share} of its demand", amounts | by, lost, CUT_OFF
    )
    yield Finding(idle & ~limited, text + "has no head", by, kind=CUT_OFF)
    by = {"by": (barriers.throttling, "text")}
    text = "its supply is held back by the setting of {by}, so it "
    advice = "; ease that, or give a `required_pressure`"
    yield Finding(
        thirsty & limited,
        text + "gets as little as {share} of its demand" + advice,
        amounts | by,
        lost,
        _LIMITED,
    )
    yield Finding(idle & limited, text + "has no known head", by, kind=_LIMITED)


def of_links(frames: Frames) -> Iterator[Finding]:
    model, holds = frames.model, None
    for states, rows in frames.spells:
        if states.floating and len(links := states.floating.barriers(states).throttling):
            holds = np.zeros((len(frames.points), model.link_count), bool) if holds is None else holds
            holds[rows, links[links < model.link_count]] = True
    if holds is not None:
        flow = frames.flow[:, : model.link_count]
        holds &= np.array([[p.solution.demand is not p.solution.wanted] for p in frames.points])
        yield Finding(
            holds,
            "at its setting it passes {flow}, which is less than the demands ask",
            {"flow": (flow, "flow")},
        )


def _flowing_adrift(frames: Frames) -> tuple[Ints, Ints]:
    """The rows and nodes at which liquid moves though it is cut off, as round a closed loop."""
    model, rows, nodes = frames.model, [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    for states, spell in frames.spells:
        if states.floating:
            side, link = np.nonzero(frames.cut_off[spell.start][model.ends])
            row, end = np.nonzero(np.abs(frames.flow[spell, link]) > AT_REST * model.links.typical_flow[link])
            rows.append(spell.start + row)
            nodes.append(model.ends[side[end], link[end]])
    return np.concatenate(rows), np.concatenate(nodes)


class _Barriers:
    """The links around the cut-off part that a node is in."""

    def __init__(self, frames: Frames) -> None:
        self._model, self._states = frames.model, [point.solution.states for point in frames.points]
        self.limited = np.zeros(frames.cut_off.shape, bool)
        """Where a valve that throttles is among them."""
        for states, rows in frames.spells:
            if floating := states.floating:
                links, throttling = frames.model.links, floating.barriers(states).throttling
                throttling = throttling[throttling < frames.model.link_count]
                fed = floating.part_of[[*links.start[throttling], *links.end[throttling]]]
                self.limited[rows] = (
                    np.isin(floating.part_of[: frames.model.node_count], fed) & frames.cut_off[rows]
                )
        self._names = cache(self._names_around)

    def shut(self, row: int, node: int) -> str:
        names = self._around(row, node, "shut")
        return f" by {names}" if names else ""

    def throttling(self, row: int, node: int) -> str:
        return self._around(row, node, "throttling")

    def _around(self, row: int, node: int, which: str) -> str:
        floating = self._states[row].floating
        assert floating
        return self._names(row, floating.part_of[node], which)

    def _names_around(self, row: int, part: int, which: str) -> str:
        states, links = self._states[row], self._model.links
        assert states.floating
        around, part_of = getattr(states.floating.barriers(states), which), states.floating.part_of
        around = around[(part_of[links.start[around]] == part) | (part_of[links.end[around]] == part)]
        return listed(map(self._model.name_of_link, around), 3)
