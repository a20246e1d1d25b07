"""Chooses the next states to try, so that they cannot cycle.

At first every link switches as soon as a Newton step asks it to, which is quick. If states then recur, the
search turns careful: it lets the flows converge before each switch, and never tries the same states twice.
"""

from __future__ import annotations

import numpy as np

from pipenet.kernels.loops import copy, dot
from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Codes, Struct, struct
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.links import Links
from pipenet.solver.newton.cut_off_parts import CutOffParts
from pipenet.solver.newton.limits import Limits
from pipenet.solver.newton.states import AT_MAX, States, allows
from pipenet.solver.newton.step import Step, are_sane
from pipenet.solver.newton.tangent import Tangent

MOST_ITERATIONS = 1500
_MOST_WITHOUT_A_SWITCH = 200
_MOST_QUICK_SWITCHES = 60
_MOST_BYSTANDERS = 200
"""Links that call for no switch, but are tried in other states when nothing else is left."""
_MOST_DRAINS = 5
_PATIENCE = 25
"""Iterations that a careful search gives one set of states to converge."""
_MULTIPLIER, _PRIME = 1_000_003, 2**40 - 87
"""Of the hash by which a set of states is remembered. Their product fits 63 bits."""


@struct
class StateSearch(Struct):
    is_careful: bool
    waited: int
    """Iterations since the last switch."""
    drains: int
    visit_count: int
    visits: Ints
    flips: Ints
    """How often each link has asked to switch."""
    entry_flow: Floats
    entry_head: Floats
    """Just after the last switch."""
    last_change: Floats
    wrong: Ints
    called_for: Codes
    """The links that ask for a switch, and the states that they ask for."""

    def __init__(self, link_count: int, node_count: int) -> None:
        self.visits, self.entry_head = np.zeros(MOST_ITERATIONS, np.intp), np.zeros(node_count)
        self.entry_flow, self.last_change = np.zeros((2, link_count))
        self.flips, self.wrong = np.zeros((2, link_count), np.intp)
        self.called_for = np.zeros(link_count, np.int8)

    @kernel
    def begin(self, limits: Limits, first: Tangent) -> None:
        self.is_careful, self.drains, self.visit_count = False, 0, 0
        for i in range(limits.count):
            self.flips[limits.link[i]] = 0
        self.enter(first)

    @kernel
    def enter(self, tangent: Tangent) -> None:
        self.waited = 0
        copy(tangent.flow, self.entry_flow)
        copy(tangent.head, self.entry_head)

    @kernel
    def is_stuck(self) -> bool:
        self.waited += 1
        return self.waited > _MOST_WITHOUT_A_SWITCH

    @kernel
    def is_waiting(self) -> bool:
        """For the flows to converge, before it lets a link switch."""
        return self.is_careful and self.waited <= _PATIENCE

    @kernel
    def seesaws(self, step: Step) -> bool:
        """Whether the steps have come to undo each other, as they do about the tip of a cone."""
        undoes = self.waited > _PATIENCE and dot(self.last_change, step.change) < 0
        if self.waited >= _PATIENCE:
            copy(step.change, self.last_change)
        return undoes

    @kernel
    def choose(self, links: Links, limits: Limits, states: States, tangent: Tangent) -> bool:
        """Settle `states.demanded`, and where to go on from. False when all within reach have been tried."""
        for i in range(limits.count):
            k = limits.link[i]
            self.flips[k] += states.demanded[k] != states.code[k]
        self.visits[self.visit_count] = _hash(limits, states.code)
        self.visit_count += 1
        if not self.is_careful:
            if self.visits_to(limits, states.demanded) >= 2 or self.visit_count > _MOST_QUICK_SWITCHES:
                self.is_careful, self.visit_count = True, 0
            return True
        if not are_sane(links, tangent.flow):
            copy(self.entry_flow, tangent.flow)
            copy(self.entry_head, tangent.head)
        return not self.visits_to(limits, states.demanded) or self.choose_one_switch(links, limits, states)

    @kernel
    def choose_one_switch(self, links: Links, limits: Limits, states: States) -> bool:
        """One that is asked for, the worst first; or else any other of one link."""
        count = self.list_the_wrong(limits, states)
        for i in range(count):
            if self.is_new(limits, states, self.wrong[i], self.called_for[self.wrong[i]]):
                return True
        bystanders = 0
        for i in range(count + limits.count):
            k = self.wrong[i] if i < count else limits.link[i - count]
            if states.code[k] <= AT_MAX and bystanders < count + _MOST_BYSTANDERS:
                bystanders += 1
                for state in range(AT_MAX + 1):
                    if allows(links, limits, k, state) and self.is_new(limits, states, k, state):
                        return True
        return False

    @kernel
    def list_the_wrong(self, limits: Limits, states: States) -> int:
        """Take every switch out of `states.demanded`, and list them by the head that calls for them."""
        count = 0
        for i in range(limits.count):
            k = limits.link[i]
            if states.demanded[k] != states.code[k]:
                self.called_for[k], states.demanded[k] = states.demanded[k], states.code[k]
                place = count
                while place > 0 and abs(states.spare[self.wrong[place - 1]]) < abs(states.spare[k]):
                    self.wrong[place] = self.wrong[place - 1]
                    place -= 1
                self.wrong[place] = k
                count += 1
        return count

    @kernel
    def is_new(self, limits: Limits, states: States, k: int, state: int) -> bool:
        """Whether this one switch leads to states not yet tried. It is then left demanded."""
        states.demanded[k] = state
        if not self.visits_to(limits, states.demanded):
            return True
        states.demanded[k] = states.code[k]
        return False

    @kernel
    def visits_to(self, limits: Limits, code: Codes) -> int:
        key, count = _hash(limits, code), 0
        for i in range(self.visit_count):
            count += self.visits[i] == key
        return count

    @kernel
    def has_last_switch(
        self, links: Links, limits: Limits, states: States, parts: CutOffParts, tangent: Tangent, step: Step
    ) -> bool:
        """The changes that wait for convergence: a pump stalls, or trapped liquid finds its way out."""
        states.demand_no_change(limits)
        if states.demand_stalls(links, limits, step.flow):
            copy(self.entry_head, tangent.head)
            return True
        if not parts.count or self.drains == _MOST_DRAINS:
            return False
        self.drains += 1
        return parts.demand_drains(links, states, step.head, tangent.loss)

    def restless(self, limits: Limits) -> Ints:
        """The links that have switched again and again, the worst first."""
        links = limits.link[: limits.count]
        links = links[np.argsort(-self.flips[links], kind="stable")]
        return links[self.flips[links] > 2]


@kernel
def _hash(limits: Limits, code: Codes) -> int:
    key = 0
    for i in range(limits.count):
        key = (key * _MULTIPLIER + int(code[limits.link[i]])) % _PRIME
    return key
