"""Water that passes through a vessel without mixing. Each part of it reacts for just as long as it stays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.values import sqrt
from pipenet.solver.transport.pieces import TOLERANCE, Pieces, Profile, within
from pipenet.solver.transport.workspace import Sweep

_MOST_CUTS = 32
"""Of one piece that a reaction has bent."""


class Passage(NamedTuple):
    """One vessel during a span."""

    vessel: int
    inflow: float
    outflow: float
    entering: Profile
    """In the sweep's history."""


class _Stretch(NamedTuple):
    """Part of a profile. What is at x along that stays in the vessel for `stay` + x·`stay_growth`."""

    profile: Profile
    low: float
    high: float
    stay: float
    stay_growth: float
    volume: float
    """Of a unit of its size."""


@kernel
def deliver(work: Sweep, passage: Passage) -> None:
    """Add to the history what leaves: first what the vessel held, and then what has come right through."""
    vessel, inflow, outflow, entering = passage
    old, history, leaving = work.old, work.history, outflow * work.span
    begin = history.count
    held = _Stretch(old.parcels_of(vessel), 0.0, leaving, 0.0, 1 / outflow, 1.0)
    _carry(work, vessel, old.parcels, held, history, outflow)
    until = _through_until(work, passage)
    if until > 0:
        through = _Stretch(entering, 0.0, until, old.volume[vessel] / outflow, inflow / outflow - 1, inflow)
        _carry(work, vessel, history, through, history, outflow)
    if history.count == begin:  # a tank that holds only round-off
        history.add(work.span, old.mean[vessel], old.mean[vessel])
    # Round-off in a trickle's time would be a large volume where it joins a main, and grow round a loop.
    history.stretch(begin, work.span)


@kernel
def refill(work: Sweep, passage: Passage) -> None:
    """Write the vessel's new parcels: those that have stayed, and then those that have come in."""
    vessel, inflow, outflow, entering = passage
    old, new, span = work.old, work.new, work.span
    parcels, begin = new.parcels, new.parcels.count
    stayed = _Stretch(old.parcels_of(vessel), outflow * span, np.inf, span, 0.0, 1.0)
    _carry(work, vessel, old.parcels, stayed, parcels, 1.0)
    if inflow > 0:
        newest = max(parcels.count - 1, begin)
        entered = _Stretch(entering, _through_until(work, passage), np.inf, span, -1.0, inflow)
        _carry(work, vessel, work.history, entered, parcels, 1.0)
        parcels.simplify(newest, newest, 0.0)
    parcels.bound(begin)
    held = parcels.since(begin)
    new.begin[vessel], new.end[vessel] = held
    new.is_backward[vessel] = old.is_backward[vessel]
    new.volume[vessel] = max(old.volume[vessel] + (inflow - outflow) * span, 0.0)
    new.mean[vessel] = parcels.amount(held) / parcels.length(held) if held.end > begin else old.mean[vessel]


@kernel
def _through_until(work: Sweep, passage: Passage) -> float:
    """What enters before this time leaves again within the span."""
    beyond = passage.outflow * work.span - work.old.volume[passage.vessel]
    return beyond / passage.inflow if beyond > 0 and passage.inflow > 0 else 0.0


@kernel
def _carry(work: Sweep, vessel: int, source: Pieces, stretch: _Stretch, target: Pieces, unit: float) -> None:
    """Add a stretch to `target`, as it is after its stay. `unit` is the volume of a unit of size there."""
    reactions, scale = work.reactions, stretch.volume / unit
    is_steady, gain = reactions.is_steady(vessel), reactions.gain[vessel]
    x, before, begin = 0.0, 0.0, target.count
    for i in range(stretch.profile.begin, stretch.profile.end):
        if x >= stretch.high:
            break
        whole = source.size[i]
        low, high = max(stretch.low - x, 0.0), min(stretch.high - x, whole)
        if high > low:
            front = source.at(i, low) if low > 0 else source.front[i]
            back = source.at(i, high) if high < whole else source.back[i]
            first_stay = max(stretch.stay + stretch.stay_growth * (x + low), 0.0)
            last_stay = max(stretch.stay + stretch.stay_growth * (x + high), 0.0)
            size = (high - low) * scale
            before += size * (front + back) / 2
            if is_steady:
                target.add(size, front + gain * first_stay, back + gain * last_stay)
            else:
                _add_reacted(work, vessel, target, size, (front, back), (first_stay, last_stay))
        x += whole
    if gain or not is_steady:
        work.new.reacted += unit * (before - target.amount(target.since(begin)))


@kernel
def _add_reacted(
    work: Sweep,
    vessel: int,
    target: Pieces,
    size: float,
    values: tuple[float, float],
    stays: tuple[float, float],
) -> None:
    """A reaction bends a piece, which is then cut into as many as follow the curve."""
    front, back = _reacted(work, vessel, values, stays, 0.0), _reacted(work, vessel, values, stays, 1.0)
    if stays[0] == stays[1] and (work.reactions.is_linear[vessel] or values[0] == values[1]):
        target.add(size, front, back)
        return
    middle = _reacted(work, vessel, values, stays, 0.5)
    sag, allowed = abs(middle - (front + back) / 2), TOLERANCE * (abs(middle) + target.floor)
    cuts = int(min(sqrt(sag / allowed), _MOST_CUTS - 1)) + 1 if sag > allowed else 1
    for cut in range(cuts):
        if cuts > 1:
            middle = _reacted(work, vessel, values, stays, (cut + 0.5) / cuts)
            back = _reacted(work, vessel, values, stays, (cut + 1) / cuts)
        mean = (front + 4 * middle + back) / 6  # Simpson's, so that the curve leaves no bias
        rise = within((back - front) / 2, mean, min(min(front, back), middle), max(max(front, back), middle))
        target.add(size / cuts, mean - rise, mean + rise)
        front = back


@kernel
def _reacted(
    work: Sweep, vessel: int, values: tuple[float, float], stays: tuple[float, float], share: float
) -> float:
    """At a share of the way along a piece."""
    value, stay = values[0] + share * (values[1] - values[0]), stays[0] + share * (stays[1] - stays[0])
    return work.reactions.after(vessel, value, stay)
