"""What the water comes to carry if its flows never change: one visit to each node, in the order of flow."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.transport.reactions import LARGEST, Reactions
from pipenet.solver.transport.routes import Routes
from pipenet.solver.transport.sources import SUPPLY
from pipenet.solver.transport.workspace import FIRST_IN_FIRST_OUT, LAST_IN_FIRST_OUT, NO_TANK, Sweep

_PANELS = 8
"""Of Simpson's rule, for the mean along a pipe."""
_WIDENING, _HALVINGS = 1.25, 80
"""Of the bracket round a tank's value. It widens slowly, so as to hold the lower of two roots."""


@entry
def spread(routes: Routes, is_reached: Bools) -> None:
    """Mark all the nodes that water reaches from those that are marked."""
    has_spread = True
    while has_spread:
        has_spread = False
        for place in range(len(routes.order)):
            node = routes.order[place]
            for i in range(routes.first_link[node], routes.first_link[node + 1]):
                link = routes.link_at[i]
                if routes.enters(link, node) and is_reached[routes.upstream[link]] and not is_reached[node]:
                    is_reached[node] = has_spread = True


@entry
def steady_sweep(work: Sweep, leaving: Floats) -> None:
    """Into `work.new`, whose amounts are then per second. Tanks hold what `work.old` has in them."""
    routes, new = work.routes, work.new
    new.supplied = new.reacted = new.drawn = 0.0
    for number in range(routes.torn_count):
        work.guess_of[routes.torn[number]] = number
    for node in range(len(leaving)):
        if routes.is_fixed[node]:
            supply, flow = work.sources.at(node, SUPPLY, 0.0), routes.outflow[node]
            new.supplied += flow * supply
            new.at_node[node] = leaving[node] = _dosed(work, node, flow, supply)
    for place in range(len(leaving)):
        _visit(work, routes.order[place], leaving)


@kernel
def _visit(work: Sweep, node: int, leaving: Floats) -> None:
    routes, new = work.routes, work.new
    flow = routes.feed[node] + routes.inflow[node]
    amount = routes.feed[node] * work.sources.at(node, SUPPLY, 0.0)
    new.supplied += amount
    for i in range(routes.first_link[node], routes.first_link[node + 1]):
        link = routes.link_at[i]
        if routes.enters(link, node):
            entering = (
                work.guess[work.guess_of[link]] if routes.is_torn[link] else leaving[routes.upstream[link]]
            )
            amount += routes.flow[link] * _along(work, link, entering, routes.flow[link], routes.volume[link])
    value = amount / flow if flow > 0 else np.nan
    if routes.is_fixed[node]:
        new.drawn += amount
        if work.shows_inflow[node]:
            new.at_node[node] = value
    elif work.tank_at[node] != NO_TANK:
        new.at_node[node] = value = _in_tank(work, node, value)
        leaving[node] = _dosed(work, node, routes.outflow[node], value)
        if flow > routes.outflow[node]:
            new.drawn += (flow - routes.outflow[node]) * value
    else:
        new.at_node[node] = leaving[node] = _dosed(work, node, flow, value)
        if flow > 0:
            new.drawn += (flow - routes.outflow[node]) * leaving[node]
    if node == work.sources.traced:
        new.at_node[node] = 1.0


@kernel
def _dosed(work: Sweep, node: int, flow: float, value: float) -> float:
    sources = work.sources
    if flow == 0 or not sources.doses(node, flow):
        return value
    dosed = max(value + sources.added(node, flow, 0.0), sources.least(node, 0.0))
    work.new.supplied += flow * (dosed - value)
    return dosed


@kernel
def _along(work: Sweep, vessel: int, entering: float, flow: float, volume: float) -> float:
    """What leaves in plug flow. It also notes the mean."""
    reactions, half_panel = work.reactions, volume / flow / (2 * _PANELS)
    value, total = entering, 0.0
    for _ in range(_PANELS):
        middle = reactions.after(vessel, value, half_panel)
        total += value + 4 * middle
        value = reactions.after(vessel, middle, half_panel)
        total += value
    work.new.mean[vessel] = total / (6 * _PANELS)
    work.new.reacted += flow * (entering - value)
    return value


@kernel
def _in_tank(work: Sweep, node: int, entering: float) -> float:
    """What passes through it has its steady value. What it gives beyond that is as it starts."""
    routes, tank = work.routes, work.tank_at[node]
    vessel, inflow = work.vessel_of(tank), routes.inflow[node]
    flow, stored = max(inflow, routes.outflow[node]), work.old.at_node[node]
    work.new.supplied += (flow - inflow) * stored
    if inflow == 0:
        return stored if flow > 0 else np.nan
    time = min(work.old.volume[vessel], work.inlet_zone[tank]) / flow
    if work.mixing[tank] == FIRST_IN_FIRST_OUT:
        passed = work.reactions.after(vessel, entering, time)
    elif work.mixing[tank] == LAST_IN_FIRST_OUT:
        passed = entering
    else:
        passed = _stirred(work.reactions, vessel, entering, time)
    work.new.mean[vessel] = passed
    work.new.reacted += inflow * (entering - passed)
    return passed + (stored - passed) * (flow - inflow) / flow


@kernel
def _stirred(reactions: Reactions, vessel: int, entering: float, time: float) -> float:
    """The c for which c = c_in + time·rate(c)."""
    if reactions.is_linear[vessel]:
        washed_out = 1 - reactions.slope[vessel] * time
        return (entering + reactions.gain[vessel] * time) / washed_out if washed_out > 0 else LARGEST
    low, high = 0.0, entering
    while high < LARGEST and entering + time * reactions.rate(vessel, high) > high:
        low, high = high, _WIDENING * high if high > 0 else time * reactions.rate(vessel, 0.0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if entering + time * reactions.rate(vessel, middle) > middle:
            low = middle
        else:
            high = middle
    return high
