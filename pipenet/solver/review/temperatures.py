"""Temperatures at which the liquid is no longer the one that is solved for, or that a valve cannot keep."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.findings import Amount, Finding
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.liquid_table import LiquidTable
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.snapshots.observations import Observations

_SAME_TEMPERATURE = 0.01
"""Kelvin. A liquid that is given at the end of its range may be carried a little beyond it."""
_OFF_ITS_SETTING, _A_CHANGE = 0.1, 0.5
"""Kelvin. Less misleads no one."""
_SHUT = 1e-3
"""The opening under which an inlet of a mixing valve can close no further to any purpose."""


def of_nodes(observed: Observations) -> Iterator[Finding]:
    liquid, temperature = observed.arrays.liquid, observed.thermal.nodes
    assert liquid
    yield from _beyond_the_liquid(liquid, temperature, temperature, np.ones(temperature.shape, bool))
    if observed.arrays.tanks.count:
        is_heated = observed.arrays.node_column(lambda law: law.heat_input) != 0
        is_dry = np.zeros(temperature.shape, bool)
        is_dry[:, observed.arrays.tanks.node] = observed.volume == 0
        yield Finding(is_heated & is_dry, "it is empty, so its `heat_input` has no liquid to go into")
    yield _loops_through_reservoirs(observed)
    yield Finding(
        _marked(observed, "draining_tanks", temperature.shape)
        & (np.abs(temperature - liquid.reference) > _A_CHANGE),
        "it drains, and what it loses counts as at the fluid's {temperature}; give its `temperature`",
        {"temperature": Amount(liquid.reference, "temperature")},
    )


def _loops_through_reservoirs(observed: Observations) -> Finding:
    """One that stands for an expansion vessel, but lies in the loop, would take up any heat unseen."""
    arrays, ends, thermal = observed.arrays, observed.arrays.boundary_ends, observed.thermal
    node, inward = arrays.boundaries[ends.boundary], ends.inward * observed.flow[:, ends.link]
    inward = np.where(np.abs(inward) > AT_REST * arrays.links.typical_flow[ends.link], inward, 0.0)

    def by_node(of_ends: Floats) -> Floats:
        total = np.zeros(thermal.nodes.shape)
        np.add.at(total.T, node, of_ends.T)
        return total

    inflow, outflow = by_node(np.maximum(inward, 0.0)), by_node(np.maximum(-inward, 0.0))
    returned = by_node(np.maximum(inward, 0.0) * thermal.outlet[:, ends.link]) / np.where(
        inflow > 0, inflow, np.nan
    )
    is_unsaid = np.isnan(arrays.node_column(lambda law: law.temperature)) & ~arrays.is_tank
    change = np.abs(returned - thermal.nodes)
    return Finding(
        is_unsaid & (outflow > 0) & (change > _A_CHANGE),
        "liquid returns to it at {returned} and leaves at {supplied}, as a reservoir keeps its temperature; "
        "put an expansion vessel on a branch of the loop, or give the `temperature` if that is meant",
        {"returned": Amount(returned, "temperature"), "supplied": Amount(thermal.nodes, "temperature")},
        change,
    )


def _marked(observed: Observations, places: str, shape: tuple[int, ...]) -> Bools:
    """By one of the lists that a `Warmth` has."""
    marked = np.zeros(shape, bool)
    for row, snapshot in enumerate(observed.snapshots):
        marked[row, getattr(snapshot.solution.warmth, places)] = True
    return marked


def of_links(observed: Observations) -> Iterator[Finding]:
    """What a link does shows at its next node too, unless it is mixed away there or never gets there."""
    arrays, thermal = observed.arrays, observed.thermal
    assert arrays.liquid
    is_backward = observed.flow[:, : arrays.link_count] < 0
    rows, next_node = np.arange(len(is_backward))[:, None], np.where(is_backward, *arrays.ends)
    differs = np.abs(thermal.outlet - thermal.nodes[rows, next_node]) > _SAME_TEMPERATURE
    inside = np.array([thermal.outlet, thermal.mean])
    yield from _beyond_the_liquid(arrays.liquid, inside.min(axis=0), inside.max(axis=0), differs)

    height = observed.pressure_head[rows, next_node]
    margin = height - observed.vapor_head_at(thermal.outlet)
    is_told = height < np.asarray(observed.vapor_head)[rows, next_node]
    yield boiling((margin < 0) & ~is_told & differs, thermal.outlet, height, margin, observed)

    yield Finding(
        _marked(observed, "may_have_other_flows", differs.shape),
        "a slower flow would cool and thicken the liquid so much that three flows may fit this pressure "
        "drop, and the middle one is unstable; run it over time, or fix the flow, to see which it comes to",
    )


def boiling(
    holds: Bools, temperature: Floats, height: Floats, margin: Floats, observed: Observations
) -> Finding:
    """`height` is the pressure head, and `margin` that above the vapour's."""
    weight = observed.arrays.site.specific_weight
    return Finding(
        holds,
        "the liquid boils: at {temperature} it needs a pressure of {needed}, and has {pressure}, so the "
        "flows and temperatures shown cannot occur",
        {
            "temperature": Amount(temperature, "temperature"),
            "needed": Amount((height - margin) * weight, "pressure"),
            "pressure": Amount(height * weight, "pressure"),
        },
        -margin,
    )


def of_mixers(observed: Observations) -> Iterator[Finding]:
    arrays, mixers, opening = observed.arrays, observed.arrays.mixers, observed.thermal.opening
    assert mixers
    mixed, inflow = observed.thermal.nodes[:, mixers.node], mixers.inflow(observed.flow)
    least = AT_REST * arrays.links.typical_flow[mixers.block.span].reshape(2, -1)
    flows, setting = (inflow > least).any(axis=1), observed.thermal.setting
    miss = mixed - setting
    amounts = {"mixed": Amount(mixed, "temperature"), "setting": Amount(setting, "temperature")}
    text = "it cannot hold {setting}, and gives {mixed} with only its "
    yield Finding(
        flows & (opening > 1 - _SHUT) & (miss < -_OFF_ITS_SETTING), text + "hot inlet open", amounts, -miss
    )
    yield Finding(
        flows & (opening < _SHUT) & (miss > _OFF_ITS_SETTING), text + "cold inlet open", amounts, miss
    )
    backward = -inflow.min(axis=1)
    yield Finding(
        backward > _SHUT * np.abs(inflow).max(axis=1) + least[0],
        "{flow} leaves by one of its inlets; give that a check valve, or move the pump to after the valve",
        {"flow": Amount(backward, "flow")},
        backward,
    )


def _beyond_the_liquid(
    liquid: LiquidTable, coldest: Floats, hottest: Floats, counts: Bools
) -> Iterator[Finding]:
    freezes = coldest < liquid.freezes_at - _SAME_TEMPERATURE
    yield Finding(
        counts & freezes,
        "the liquid freezes: it would fall to {temperature}, and is solid under {limit}",
        {"temperature": Amount(coldest, "temperature"), "limit": Amount(liquid.freezes_at, "temperature")},
        -coldest,
    )
    yield Finding(
        counts & (coldest <= 0),
        "its temperature falls to absolute zero or under, so more heat is taken than there is",
    )
    for name, (low, high) in liquid.ranges.items():
        under, over = np.where(freezes, 0.0, low - coldest), hottest - high
        amounts = {
            "temperature": Amount(np.where(under > over, coldest, hottest), "temperature"),
            "low": Amount(low, "temperature"),
            "high": Amount(high, "temperature"),
        }
        beyond = np.maximum(under, over)
        yield Finding(
            counts & (beyond > _SAME_TEMPERATURE),
            f"at {{temperature}} it is outside the range of the liquid's {name.replace('_', ' ')}, "
            "from {low} to {high}, so the values there are a guess",
            amounts,
            beyond,
        )
