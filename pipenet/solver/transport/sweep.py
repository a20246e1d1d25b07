"""Carries the contents of a network through a span of steady flows.

The nodes are visited in the order of flow. Each blends the histories of its inflows over the whole span,
and hands the result to the links that it feeds. So there is no time step, and nothing to blur a front.
"""

from __future__ import annotations

from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.solver.transport.pieces import Profile
from pipenet.solver.transport.plug_flow import Passage, deliver, refill
from pipenet.solver.transport.sources import SUPPLY
from pipenet.solver.transport.tanks import pass_through_tank
from pipenet.solver.transport.walls import NO_WALL
from pipenet.solver.transport.workspace import NO_TANK, Sweep

_NEXT_TO_NONE = 1e-3
"""The share of the largest value so far under which errors count against that share, not the value."""


@entry
def visit_nodes(work: Sweep) -> bool:
    """The first half of a sweep from `work.old` to `work.new`. False if there was no room for the pieces."""
    routes = work.routes
    _begin(work)
    for node in range(len(routes.order)):
        if routes.is_fixed[node]:
            _supply(work, node)
    for place in range(len(routes.order)):
        _visit(work, routes.order[place])
        if work.history.is_full:
            return False
    return not work.new.parcels.is_full


@entry
def refill_links(work: Sweep) -> bool:
    """The second half, which a trial of what goes round the loops can do without."""
    routes, new = work.routes, work.new
    for link in range(len(routes.flow)):
        _refill_link(work, link)
    if new.parcels.is_full:
        return False
    for node in range(len(routes.order)):
        if _is_at_rest(work, node):
            _take_after_pipes(work, node)
        new.largest = max(new.largest, new.at_node[node])
    return True


@kernel
def _begin(work: Sweep) -> None:
    routes, old, new, history = work.routes, work.old, work.new, work.history
    new.supplied, new.reacted, new.drawn, new.largest = old.supplied, old.reacted, old.drawn, old.largest
    history.count = new.parcels.count = 0
    history.is_full = new.parcels.is_full = False
    history.floor = new.parcels.floor = max(_NEXT_TO_NONE * old.largest, work.least_floor)
    for number in range(routes.torn_count):
        mean, rise = work.guess[2 * number], work.guess[2 * number + 1]
        work.guess_of[routes.torn[number]] = number
        history.add(work.span, mean - rise, mean + rise)
    for link in range(len(routes.flow)):
        if routes.flow[link] > 0:
            old.face(link, routes.upstream[link] != routes.start[link])


@kernel
def _supply(work: Sweep, node: int) -> None:
    begin, outflow = work.history.count, work.routes.outflow[node]
    _add_supply(work, node, outflow)
    _send_on(work, node, begin, outflow)
    work.new.at_node[node] = work.history.back[max(work.history.count - 1, 0)]


@kernel
def _add_supply(work: Sweep, node: int, flow: float) -> None:
    first, last = work.sources.at(node, SUPPLY, 0.0), work.sources.at(node, SUPPLY, work.span)
    work.history.add(work.span, first, last)
    work.new.supplied += flow * work.span * (first + last) / 2


@kernel
def _visit(work: Sweep, node: int) -> None:
    routes, history, new = work.routes, work.history, work.new
    begin = history.count
    flow = _mix_inflows(work, node)
    if history.is_full:
        return
    if routes.is_fixed[node]:
        new.drawn += flow * history.amount(history.since(begin))
        if flow > 0 and routes.outflow[node] == 0 and work.shows_inflow[node]:
            new.at_node[node] = history.back[history.count - 1]
        history.count = begin
        return
    is_tank = work.tank_at[node] != NO_TANK
    if is_tank:
        flow = pass_through_tank(work, node, begin)
        new.at_node[node] = history.back[history.count - 1]
    _send_on(work, node, begin, flow)
    if not is_tank or node == work.sources.traced:
        new.at_node[node] = history.back[history.count - 1]
    new.drawn += (flow - routes.outflow[node]) * history.amount(history.since(begin))


@kernel
def _mix_inflows(work: Sweep, node: int) -> float:
    """Add the history of all that enters a node, and return its flow. With none, its water waits."""
    routes, history = work.routes, work.history
    begin, total = history.count, routes.feed[node]
    if total > 0:
        _add_supply(work, node, total)
    for i in range(routes.first_link[node], routes.first_link[node + 1]):
        link = routes.link_at[i]
        if routes.enters(link, node):
            middle, flow = history.count, routes.flow[link]
            deliver(work, Passage(link, flow, flow, _entering(work, link, routes.is_torn[link])))
            if work.is_equipped:
                _pass_equipment(work, link, middle)
            if total > 0:
                history.blend(begin, middle, flow / (total + flow))
            total += flow
    if total == 0:
        value, at_rest = work.old.at_node[node], len(work.reactions.gain) - 1
        history.add(work.span, value, work.reactions.after(at_rest, value, work.span))
    return total


@kernel
def _pass_equipment(work: Sweep, link: int, begin: int) -> None:
    """What a link's wall or device does to the last profile."""
    routes, wall = work.routes, work.walls.wall_at[link]
    if wall != NO_WALL:
        flow = routes.flow[link] if routes.upstream[link] == routes.start[link] else -routes.flow[link]
        work.walls.pass_by(wall, flow, work.history, begin, work.old, work.new)
    if work.devices.acts[link]:
        work.devices.act(link, routes.flow[link], work.history, begin)


@kernel
def _send_on(work: Sweep, node: int, begin: int, flow: float) -> None:
    """Make the last profile, once it is dosed, what leaves the node."""
    history = work.history
    if work.sources.doses(node, flow):
        before = history.amount(history.since(begin))
        work.sources.dose(node, flow, history, begin)
        work.new.supplied += flow * (history.amount(history.since(begin)) - before)
    history.bound(begin)
    work.begin[node], work.end[node] = begin, history.count


@kernel
def _entering(work: Sweep, link: int, is_guessed: bool) -> Profile:
    if is_guessed:
        return Profile(work.guess_of[link], work.guess_of[link] + 1)
    return work.leaving(work.routes.upstream[link])


@kernel
def _refill_link(work: Sweep, link: int) -> None:
    """One that holds no water shows what passes through it, or else the mean of its nodes."""
    routes, new, flow = work.routes, work.new, work.routes.flow[link]
    entering = _entering(work, link, work.is_guessing and routes.is_torn[link])
    if work.is_equipped and flow == 0 and work.walls.wall_at[link] != NO_WALL:
        work.walls.rest(work.walls.wall_at[link], work.span, work.old, new)
    if routes.volume[link] > 0:
        refill(work, Passage(link, flow, flow, entering))
    elif flow > 0:
        new.mean[link] = work.history.back[entering.end - 1]
    else:
        new.mean[link] = (new.at_node[routes.start[link]] + new.at_node[routes.end[link]]) / 2


@kernel
def _is_at_rest(work: Sweep, node: int) -> bool:
    routes = work.routes
    is_open = not routes.is_fixed[node] or work.shows_inflow[node]
    is_plain = is_open and work.tank_at[node] == NO_TANK and node != work.sources.traced
    return is_plain and routes.inflow[node] + routes.feed[node] == 0


@kernel
def _take_after_pipes(work: Sweep, node: int) -> None:
    """A junction that nothing enters shows the mean of the pipes' ends beside it."""
    routes, new = work.routes, work.new
    total, count = 0.0, 0
    for i in range(routes.first_link[node], routes.first_link[node + 1]):
        link = routes.link_at[i]
        if new.end[link] > new.begin[link]:
            is_at_front = (routes.start[link] == node) == new.is_backward[link]
            total += (
                new.parcels.front[new.begin[link]] if is_at_front else new.parcels.back[new.end[link] - 1]
            )
            count += 1
    if count:
        new.at_node[node] = total / count
