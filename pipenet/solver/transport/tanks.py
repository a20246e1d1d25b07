"""How a tank's water mixes. Each way turns the history of what enters into that of what leaves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.values import exp, log, sqrt
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.solver.transport.pieces import TOLERANCE, Profile, within
from pipenet.solver.transport.plug_flow import Passage, deliver, refill
from pipenet.solver.transport.workspace import FIRST_IN_FIRST_OUT, LAST_IN_FIRST_OUT, Sweep

_SLICE = (8 * TOLERANCE) ** 0.5
"""The share of its time constant over which an exponential is straight, within the tolerance."""
_MOST_SLICES = 2048
"""In one span. A tank that turns over still faster is all but a junction, and is stable all the same."""
_SMALL = 1e-3
"""Under this, a ratio of logarithms or exponentials is better taken from its series."""


class _Zone(NamedTuple):
    volume: float
    value: float


@kernel
def pass_through_tank(work: Sweep, node: int, begin: int) -> float:
    """What enters is the history's last profile. Returns the flow that leaves with its new one."""
    routes, history, tank = work.routes, work.history, work.tank_at[node]
    vessel, inflow, entering = work.vessel_of(tank), routes.inflow[node], history.since(begin)
    outflow = min(
        max(routes.outflow[node] + work.spill[tank], 0.0), inflow + work.old.volume[vessel] / work.span
    )
    passage = Passage(vessel, inflow, outflow, entering)
    if work.mixing[tank] == FIRST_IN_FIRST_OUT:
        _queue(work, passage)
    elif work.mixing[tank] == LAST_IN_FIRST_OUT:
        _stack(work, passage)
    else:
        outflow = _stir(work, tank, passage)
    history.simplify(entering.end, begin, 0.0)
    return outflow


@kernel
def _queue(work: Sweep, passage: Passage) -> None:
    if passage.outflow > 0:
        deliver(work, passage)
    else:
        _show_next_to_leave(work, passage)
    refill(work, passage)


@kernel
def _stack(work: Sweep, passage: Passage) -> None:
    """What enters leaves first. Only the difference goes onto the stack, or comes off it."""
    vessel, inflow, outflow, entering = passage
    stored = Passage(vessel, max(inflow - outflow, 0.0), max(outflow - inflow, 0.0), entering)
    work.old.face(vessel, stored.inflow == 0)
    if inflow > 0:
        _repeat(work, entering)
    elif outflow == 0:
        _show_next_to_leave(work, stored)
    if stored.outflow > 0:
        middle = work.history.count
        deliver(work, stored)
        if inflow > 0:
            work.history.blend(entering.end, middle, stored.outflow / outflow)
    refill(work, stored)


@kernel
def _show_next_to_leave(work: Sweep, passage: Passage) -> None:
    parcels = work.old.parcels_of(passage.vessel)
    is_empty = parcels.begin == parcels.end
    value = work.history.front[passage.entering.begin] if is_empty else work.old.parcels.front[parcels.begin]
    work.history.add(work.span, value, work.reactions.after(passage.vessel, value, work.span))


@kernel
def _repeat(work: Sweep, profile: Profile) -> None:
    history = work.history
    for i in range(profile.begin, profile.end):
        history.add(history.size[i], history.front[i], history.back[i])


@kernel
def _stir(work: Sweep, tank: int, passage: Passage) -> float:
    """One stirred zone, or two. The main zone fills once the inlet's is full, and is the first to drain.

    A spill leaves from the main zone, if there is one. Returns the flow that leaves the inlet's zone.
    """
    vessel, inflow, outflow, entering = passage
    old, new, history, capacity = work.old, work.new, work.history, work.inlet_zone[tank]
    inlet = _Zone(min(old.volume[vessel], capacity), old.inlet_zone[tank])
    main = _Zone(old.volume[vessel] - inlet.volume, old.main_zone[tank])
    spill = min(work.spill[tank], outflow)
    if spill < 0 or main.volume == 0 or inflow < outflow - spill:
        spill = 0.0
    outflow -= spill
    net = inflow - outflow
    for i in range(entering.begin, entering.end):
        time = 0.0
        while time < history.size[i] and not history.is_full:
            room, transfer = capacity - inlet.volume, 0.0
            step = _slice(work, passage, inlet, main, i)
            if net > 0 and room > ROUND_OFF * inlet.volume:
                step = min(step, room / net)
            elif net > 0 or main.volume > ROUND_OFF * inlet.volume:
                transfer = net
                if spill - net > 0:
                    step = min(step, max(main.volume / (spill - net), ROUND_OFF * work.span))
            later = min(time + step, history.size[i])
            values, flows = (history.at(i, time), history.at(i, later)), (inflow, outflow, transfer, spill)
            inlet, main = _stir_slice(work, vessel, (inlet, main), flows, values, later - time)
            time = later
    new.inlet_zone[tank], new.main_zone[tank] = inlet.value, main.value
    new.volume[vessel] = volume = inlet.volume + main.volume
    held = inlet.volume * inlet.value + main.volume * main.value
    new.mean[vessel] = held / volume if volume > 0 else inlet.value
    return outflow


@kernel
def _slice(work: Sweep, passage: Passage, inlet: _Zone, main: _Zone, piece: int) -> float:
    """A time over which the inlet's zone changes in a straight line."""
    history, value = work.history, inlet.value
    pace, gap = abs(work.reactions.slope_at(passage.vessel, value)), 0.0
    if passage.inflow > 0:
        gap = max(abs(history.front[piece] - value), abs(history.back[piece] - value))
    if main.volume > 0:
        gap = max(gap, abs(main.value - value))
    if gap > 0:
        turnover = max(passage.inflow, passage.outflow) / inlet.volume if inlet.volume > 0 else np.inf
        pace += turnover * sqrt(gap / (gap + abs(value) + history.floor))
    return max(_SLICE / pace, work.span / _MOST_SLICES) if pace > 0 else work.span


@kernel
def _stir_slice(
    work: Sweep,
    vessel: int,
    zones: tuple[_Zone, _Zone],
    flows: tuple[float, float, float, float],
    entering: tuple[float, float],
    step: float,
) -> tuple[_Zone, _Zone]:
    """React for half the step, mix, and react again. `transfer` is from the inlet's zone to the main one."""
    inflow, outflow, transfer, spill = flows
    first = zones[0].value
    inlet, main = _react(work, vessel, zones[0], step / 2), _react(work, vessel, zones[1], step / 2)
    if transfer < 0:
        share = -transfer / (inflow - transfer)
        entering = (
            entering[0] + share * (main.value - entering[0]),
            entering[1] + share * (main.value - entering[1]),
        )
        inlet, leaving = _flush(inlet, (inflow - transfer) * step, outflow * step, entering)
        main = _Zone(max(main.volume + transfer * step, 0.0), main.value)
    else:
        inlet, leaving = _flush(inlet, inflow * step, (outflow + transfer) * step, entering)
        main, spilt = _flush(main, transfer * step, spill * step, (leaving, leaving))
        work.new.drawn += spill * step * spilt
    inlet, main = _react(work, vessel, inlet, step / 2), _react(work, vessel, main, step / 2)
    last = inlet.value
    rise = within((last - first) / 2, leaving, min(first, last), max(first, last))
    work.history.add(step, leaving - rise, leaving + rise)
    return inlet, main


@kernel
def _react(work: Sweep, vessel: int, zone: _Zone, time: float) -> _Zone:
    value = work.reactions.after(vessel, zone.value, time)
    work.new.reacted += zone.volume * (zone.value - value)
    return _Zone(zone.volume, value)


@kernel
def _flush(zone: _Zone, taken: float, given: float, entering: tuple[float, float]) -> tuple[_Zone, float]:
    """A stirred zone once it has taken in one volume and given out another; and the mean of what it gave.

    V·dc/dt = q·(c_in − c) is solved exactly for a steady volume. What that leaves out of balance is shared.
    """
    volume = max(zone.volume + taken - given, 0.0)
    if taken == 0:
        return _Zone(volume, zone.value), zone.value
    kept, lateness = 0.0, 1.0
    if zone.volume > 0 and volume > 0:
        change = volume / zone.volume - 1
        mean_volume = zone.volume * (
            1 + change / 2 if abs(change) < _SMALL else change / log(volume / zone.volume)
        )
        turnovers = taken / mean_volume
        kept = exp(-turnovers)
        lateness = 0.5 + turnovers / 12 if turnovers < _SMALL else 1 / (1 - kept) - 1 / turnovers
    arriving = entering[0] + lateness * (entering[1] - entering[0])
    value = arriving + kept * (zone.value - arriving)
    leaving = zone.value + lateness * (value - zone.value)
    amount = zone.volume * zone.value + taken * (entering[0] + entering[1]) / 2
    share = (amount - volume * value - given * leaving) / (volume + given)
    return _Zone(volume, value + share), leaving + share
