"""Which links sit at a limit, and when that must change."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.kernels import Kernel
from pipenet.solver.arrays.limits import AT_MAX, AT_MIN, FORCED, FREE, HOLDING, STALLED, Codes, Limits
from pipenet.solver.newton.cut_off_parts import CutOffParts

HEAD_SLACK = 1e-9
"""Metres by which a limit must be broken before the state changes, so that round-off changes none."""


class States:
    """The state of every link that has a limit. Never changed once made."""

    def __init__(self, limits: Limits, code: Codes) -> None:
        self.limits, self.code = limits, code
        pinned, holding = code >= AT_MIN, code == HOLDING
        self.pinned = limits.index[pinned]
        self.pinned_flow = np.where(code == AT_MAX, limits.most, limits.least)[pinned]
        self.holding = limits.index[holding]
        self.table = self.pinned, self.pinned_flow, self.holding
        self.cut_off_parts: CutOffParts | None = None
        """Kept here once found, as it depends on the states alone."""

    @classmethod
    def adopt(cls, limits: Limits, old: States | None, flow: Floats) -> tuple[States, Floats]:
        """States and flows to start from under `limits`, as near to the old ones as they allow."""
        if old and old.limits is limits and not (limits.can_stall and (old.code == STALLED).any()):
            return old, flow
        index = limits.index
        code = old.everywhere[index] if old else np.zeros(len(index), np.int8)
        start, reopened = flow[index], code >= FORCED
        code[reopened | ~limits.allows[code, np.arange(len(code))]] = FREE
        code[limits.forced] = FORCED
        start = np.where((reopened | (old is None)) & (limits.least == 0), limits.typical, start)
        flow = flow.copy()
        flow[index] = np.minimum(np.maximum(start, limits.least), limits.most)
        states = cls(limits, code)
        flow[states.pinned] = states.pinned_flow
        return states, flow

    @cached_property
    def everywhere(self) -> Codes:
        """The state of each link of the network."""
        return self.limits.for_every_link(self.code)

    def demanded(self, step: tuple[Floats, ...], noise: float) -> tuple[Codes, Floats] | None:
        """The states that a Newton step calls for, with each link's head to spare; None if they are these."""
        limits, code, spare = self.limits, self.code.copy(), np.zeros(len(self.code))
        table = limits.table if judge.is_compiled_for(5 * len(code)) else limits.lists
        changed = judge.best(table, step, limits.links.droop, noise, code, spare)
        return (code, spare) if changed else None

    def switched(self, code: Codes, flow: Floats, spare: Floats) -> tuple[States, Floats]:
        """New states, and flows to go on from: at a limit, or just off the one that was left."""
        limits, states, flow = self.limits, States(self.limits, code), flow.copy()
        freed = (self.code >= AT_MIN) & (code <= HOLDING)
        link = limits.index[freed]
        typical_loss = np.maximum(limits.links.typical_slope[link] * limits.typical[freed], HEAD_SLACK)
        share = np.sqrt(np.minimum(np.abs(spare[freed]) / typical_loss, 1.0))
        nudge = np.where(self.code[freed] == AT_MIN, share * limits.typical[freed], 0.0)
        flow[link] = np.minimum(flow[link] + nudge, limits.most[freed])
        flow[states.pinned] = states.pinned_flow
        return states, flow

    def stalled(self, flow: Floats) -> Codes | None:
        """These states with every link stopped that runs below its stall flow; None if none does."""
        limits = self.limits
        if limits.can_stall and (stalls := (self.code <= AT_MIN) & (flow[limits.index] < limits.stall)).any():
            return np.where(stalls, STALLED, self.code).astype(np.int8)
        return None


@Kernel
def judge(limits: Any, step: Any, droop: float, noise: float, code: Codes, spare: Floats) -> bool:
    """Put each link in the state that its own definition calls for. True if any changes."""
    index, start, end, least, most, typical, held_head, holds_outlet, has_mouth, vents = limits
    flow, head, loss, slope, change = step
    changed = False
    for i in range(len(index)):
        k, state = index[i], int(code[i])
        if state >= FORCED:
            continue
        inlet, outlet, lost = head[start[i]], head[end[i]], loss[k] + slope[k] * change[k]
        if_open = inlet - outlet - lost
        if_held = held_head[i] - outlet if holds_outlet[i] else inlet - held_head[i] - has_mouth[i] * lost
        if_held += droop * if_open
        spare[i] = min(if_open, if_held)
        slack, new = 1e-11 * typical[i] + noise, state
        if state == AT_MIN:
            if spare[i] > HEAD_SLACK:
                new = HOLDING if if_held < if_open else FREE
        elif state == AT_MAX:
            if spare[i] < -HEAD_SLACK:
                new = FREE
        elif flow[k] > most[i] + slack:
            new = AT_MAX
        elif flow[k] < least[i] + (1e-14 * typical[i] if vents[i] else -slack):
            new = AT_MIN
        elif state == FREE and if_held < -HEAD_SLACK:
            new = HOLDING
        elif state == HOLDING and if_open < -HEAD_SLACK:
            new = FREE
        if new != state:
            code[i], changed = new, True
    return changed
