"""Nodes that are cut off, demands that are not met, and what bars their way."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.errors import listed
from pipenet.model.concerns import CUT_OFF
from pipenet.physics.arrays import Bools
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.snapshots.observations import Observations

_LIMITED = "limited by a valve"
_MET_WITHIN = 1e-6
"""The share of a demand that may be lacking for no other cause than the solver's tolerance."""


def of_nodes(observed: Observations, steady: bool) -> Iterator[Finding]:
    arrays, solutions = observed.arrays, [snapshot.solution for snapshot in observed.snapshots]
    any_cut_off = any(solution.states.cut_off for solution in solutions)
    moving, all_served = _flowing_adrift(observed), all(s.demand is s.wanted for s in solutions)
    if all_served and not (arrays.demands.carriers or (any_cut_off and steady) or moving.any()):
        return
    wanted = np.array([solution.full_demand[: arrays.node_count] for solution in solutions])
    share = np.divide(observed.demand, wanted, out=np.ones(wanted.shape), where=wanted != 0)
    short, cut_off, lost = share < 1 - _MET_WITHIN, observed.cut_off, wanted - observed.demand
    amounts = {
        "share": Amount(share, "percent"),
        "wanted": Amount(wanted, "flow"),
        "lost": Amount(lost, "flow"),
    }
    text = "for lack of pressure it gets as little as {share} of its demand of {wanted}"
    yield Finding(short & ~cut_off & (wanted > 0), text, amounts, lost)
    yield Finding(
        short & (wanted < 0),
        "its inflow has no way out, and falls to {share}",
        {"share": amounts["share"]},
        -share,
    )
    if not any_cut_off:
        return
    barriers = _Barriers(observed)
    limited, thirsty = barriers.limited, short & cut_off & (wanted > 0)
    # Over time, a length of pipe between two shut valves is no cause for alarm.
    idle = ((cut_off & steady) | moving) & ~thirsty
    by = {"by": Amount(barriers.shut, "text")}
    text = "it is cut off from every tank and reservoir{by}, so it "
    yield Finding(
        thirsty & ~limited, text + "gets as little as {share} of its demand", amounts | by, lost, CUT_OFF
    )
    yield Finding(idle & ~limited, text + "has no head", by, kind=CUT_OFF)
    by = {"by": Amount(barriers.throttling, "text")}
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


def of_links(observed: Observations) -> Iterator[Finding]:
    arrays, holds = observed.arrays, None
    for states, rows in observed.state_runs:
        if states.cut_off and len(links := states.cut_off.throttling):
            holds = np.zeros((len(observed.snapshots), arrays.link_count), bool) if holds is None else holds
            holds[rows, links[links < arrays.link_count]] = True
    if holds is not None:
        flow = observed.flow[:, : arrays.link_count]
        holds &= np.array([[p.solution.demand is not p.solution.wanted] for p in observed.snapshots])
        yield Finding(
            holds,
            "at its setting it passes {flow}, which is less than the demands ask",
            {"flow": Amount(flow, "flow")},
        )


def _flowing_adrift(observed: Observations) -> Bools:
    """Where liquid moves though it is cut off, as round a closed loop."""
    arrays, flowing = observed.arrays, np.zeros((len(observed.snapshots), observed.arrays.node_count), bool)
    for states, rows in observed.state_runs:
        if states.cut_off:
            side, link = observed.cut_off[rows.start].take(arrays.ends).nonzero()
            row, end = np.nonzero(
                np.abs(observed.flow[rows, link]) > AT_REST * arrays.links.typical_flow[link]
            )
            flowing[rows.start + row, arrays.ends[side[end], link[end]]] = True
    return flowing


class _Barriers:
    """The links around the cut-off part that a node is in."""

    def __init__(self, observed: Observations) -> None:
        self._arrays = observed.arrays
        self._states = [snapshot.solution.states for snapshot in observed.snapshots]
        self.limited = np.zeros(observed.cut_off.shape, bool)
        """Where a valve that throttles is among them."""
        for states, rows in observed.state_runs:
            if parts := states.cut_off:
                links, throttling = observed.arrays.links, parts.throttling
                throttling = throttling[throttling < observed.arrays.link_count]
                fed = parts.part_of[[*links.start[throttling], *links.end[throttling]]]
                self.limited[rows] = (
                    np.isin(parts.part_of[: observed.arrays.node_count], fed) & observed.cut_off[rows]
                )
        self._names = cache(self._names_around)

    def shut(self, row: int, node: int) -> str:
        names = self._around(row, node, "shut")
        return f" by {names}" if names else ""

    def throttling(self, row: int, node: int) -> str:
        return self._around(row, node, "throttling")

    def _around(self, row: int, node: int, which: str) -> str:
        parts = self._states[row].cut_off
        assert parts
        return self._names(row, parts.part_of[node], which)

    def _names_around(self, row: int, part: int, which: str) -> str:
        states, links = self._states[row], self._arrays.links
        assert states.cut_off
        around, part_of = getattr(states.cut_off, which), states.cut_off.part_of
        around = around[(part_of[links.start[around]] == part) | (part_of[links.end[around]] == part)]
        return listed(map(self._arrays.name_of_link, around), 3)
