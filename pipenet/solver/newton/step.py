"""One step of Newton's method, and what it shows."""

from __future__ import annotations

from typing import Any

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.kernels import Kernel, add_at, every, largest, total
from pipenet.solver.arrays.limits import Codes
from pipenet.solver.arrays.links import SANE_FLOWS
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.linear.equations import Equations
from pipenet.solver.newton.cut_off_parts import CutOffParts, Rationing
from pipenet.solver.newton.tangent import Tangent

_LAST_DIGITS = 4 * float(np.finfo(float).eps)
"""The share of a head that is lost in taking it from another."""
_OVERFLOWING = 1e100
"""m³/s. The losses of a larger step would overflow."""
_AT_REST = 1e-10
"""The share of the typical flows under which a step is small, even with no flow to compare it with."""
_NEARLY_SETTLED = 1e-3
"""The share of the typical flows under which a step may be only round-off in heads, where slopes are nil."""
_ERROR_OF_STEP = 1e-8
"""The share of a step by which the linear solve may err. A flow past its limit by less switches nothing."""
_OF_LAWS = 0.1
"""The share of the tolerance by which a link may miss its law, as such errors add up along a path."""
_NO_RESIDUAL = 1e-20
"""Metres. It lets a network converge whose heads are all 0."""
_OF_BALANCE = 1e-4
"""The share of the tolerance by which a node may be out of balance: little, so that volume is conserved."""
_ROUND_OFF_OF_BALANCE = 1e-14
"""The share of the largest flow that is lost in summing the flows at a node."""


class Step:
    """The flows and heads that balance every node, with each link's law replaced by its tangent."""

    rationing: Rationing | None = None
    _end: Tangent | None = None

    def __init__(self, arrays: NetworkArrays, tangent: Tangent) -> None:
        arrays.iterations += 1
        self.arrays, self.tangent = arrays, tangent
        self.states, self.flow, self.head = tangent.states, tangent.flow, tangent.head
        self._balance(arrays.demand)
        if cut_off_parts := self.states.cut_off_parts:
            self.rationing = cut_off_parts.ration(self.new_flow, arrays.demand)
            if self.rationing.demand is not None:
                tangent.trial[cut_off_parts.forced] = self.rationing.forced_flow
                self._balance(self.rationing.demand)
        self.restrained = arrays.links.restrained(self.flow, self.new_flow)
        self.change = self.new_flow - self.flow
        self._size, self._total_flow = _sizes.best(self.change, self.new_flow)
        self.is_finite = self._size < _OVERFLOWING

    def _balance(self, demand: Floats) -> None:
        tangent, states = self.tangent, self.states
        equations = Equations(tangent.trial, tangent.from_start, tangent.from_end, demand)
        correction = self.arrays.linear.solve(equations, symmetric=not len(states.holding))
        if correction.anchors is not None and states.cut_off_parts is None:
            states.cut_off_parts = CutOffParts(states.limits, states.code, correction.anchors, len(demand))
        self.new_flow, self.new_head, self.demand = correction.flow, self.head + correction.rise, demand

    def tangent_at(self, share: float) -> Tangent:
        """With the new heads, and this share of the change in flows."""
        if share != 1:
            return Tangent(self.states, self.flow + share * self.change, self.new_head)
        self._end = self._end or Tangent(self.states, self.new_flow, self.new_head)
        return self._end

    def is_small(self, from_balance: bool) -> bool:
        """Whether the flows barely change, or nothing but round-off changes them."""
        arrays = self.arrays
        if self.restrained:
            return False
        if self._size <= arrays.tolerance * self._total_flow + _AT_REST * arrays.links.total_typical_flow:
            return True
        tiny = from_balance and self._size < _NEARLY_SETTLED * arrays.links.total_typical_flow
        return tiny and _largest(self.tangent.residual) <= _LAST_DIGITS * _largest(self.head)

    @property
    def is_sane(self) -> bool:
        links = self.arrays.links
        return self._size < SANE_FLOWS * links.least_flow or links.are_sane(self.new_flow)

    def demanded_states(self) -> tuple[Codes, Floats] | None:
        """The states that the step's end calls for, if other than the present ones."""
        states, head = self.states, self.new_head
        if states.cut_off_parts and self.rationing:
            head = head.copy()
            head[states.cut_off_parts.nodes] += self.rationing.pull
        values = self.new_flow, head, self.tangent.loss, self.tangent.slope, self.change
        noise = _ERROR_OF_STEP * self._size
        if not states.demanded(values, noise):
            return None
        round_off = 10 * _LAST_DIGITS * _largest(self.new_head - self.head) / self.tangent.slope.min()
        return states.demanded(values, noise + round_off)

    def misfits(self) -> tuple[bool, bool]:
        """Whether, at the step's end, any link breaks its law; and whether any node is out of balance.

        Every step balances the nodes, but only to its own round-off, which for a large step is not enough.
        """
        arrays, links, flow, head = self.arrays, self.arrays.links, self.new_flow, self.new_head
        end = self.tangent_at(1)
        nodes, ends = (head, self.demand, arrays.is_free), links.ends
        residual, loss, height, surplus, size = _extremes.best(
            end.residual, end.loss, links.offset, flow, ends, nodes
        )
        allowed_residual = max(_OF_LAWS * arrays.tolerance * loss, 4 * _LAST_DIGITS * height + _NO_RESIDUAL)
        allowed_surplus = (_OF_BALANCE * arrays.tolerance + _ROUND_OFF_OF_BALANCE) * (size + links.least_flow)
        return not residual <= allowed_residual, not surplus <= allowed_surplus  # NaN fails both


@Kernel
def _sizes(change: Floats, flow: Floats) -> tuple[float, float]:
    size = whole = 0.0
    for k in every(len(change)):
        size += total(abs(change[k]))
        whole += total(abs(flow[k]))
    return size, whole


@Kernel
def _extremes(residual: Floats, loss: Floats, offset: Floats, flow: Floats, ends: Any, nodes: Any) -> Any:
    """The largest residual, loss, head, surplus at a node, and flow."""
    head, demand, is_free = nodes
    surplus = -demand
    most_residual = most_loss = most_head = most_surplus = most_flow = 0.0
    for k in every(len(flow)):
        most_residual = np.maximum(most_residual, largest(abs(residual[k])))
        most_loss = max(most_loss, largest(abs(loss[k] - offset[k])))
        most_flow = max(most_flow, largest(abs(flow[k])))
        add_at(surplus, ends[0][k], -flow[k])
        add_at(surplus, ends[1][k], flow[k])
    for i in every(len(head)):
        most_head = max(most_head, largest(abs(head[i])))
        most_surplus = max(most_surplus, largest(abs(surplus[i]) * is_free[i]))
    return most_residual, most_loss, most_head, most_surplus, most_flow


def _largest(values: Floats) -> float:
    return float(largest(np.abs(values)))
