"""Every link of a network as arrays: its law, and the limits that it keeps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from pipenet.components.law import Law, Loss
from pipenet.kernels.entries import entry
from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, Varying, struct
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.arrays.curves import Curve
from pipenet.solver.arrays.tempering import Tempering

_VELOCITY_HEAD = 0.05
"""Of 1 m/s, in metres: the scale of loss for a link that has none of its own."""
_LEAST_SLOPE = 1e-7
"""Newton divides by the slope, which is 0 at rest. A floor slows it there but leaves the answer alone."""
FALLBACK_FLOW = 0.01
"""m³/s: the typical flow of a link that has no bore and names none."""
_AS_IN_THE_LAW = (
    "offset",
    "resistance",
    "min_flow",
    "max_flow",
    "stall_flow",
    "active_below",
    "floor_resistance",
)
_CHANGEABLE = (*_AS_IN_THE_LAW, "held_head", "typical_flow", "typical_slope", "least_slope")
_NO_LAW = Law()


@dataclass
class Block:
    """Links that share a law, and so are evaluated together."""

    start: Ints
    end: Ints
    first_law: Law
    """As the network was laid out. `Links.laws` has the present one."""
    vents: bool = False
    """They lead to the open air, so they give a part no head unless they flow."""
    number: int = 0
    span: slice = None  # type: ignore[assignment]


@struct
class Links(Struct):
    """The blocks, end to end. `Law` says what most of the arrays mean."""

    count: int
    start: Ints
    end: Ints
    offset: Floats
    resistance: Floats
    curves: list[Curve]

    closed: Bools
    min_flow: Floats
    max_flow: Floats
    stall_flow: Floats
    held_head: Floats
    floor_resistance: Floats
    holds_outlet: Bools
    has_mouth: Bools
    droop: float
    """The share of the head that a regulator throttles away by which it misses its setting."""

    typical_flow: Floats
    typical_slope: Floats
    least_slope: Floats

    vents: Bools
    drains: Bools
    """Whether liquid trapped behind a link would settle to the head beyond it."""
    shuts_at_rest: Bools
    active_below: Floats
    is_tempered: bool
    tempering: Tempering

    def __init__(self, blocks: list[Block], elevation: Floats) -> None:
        self.elevation, self.laws = elevation, [_NO_LAW] * len(blocks)
        self.start = np.concatenate([block.start for block in blocks])
        self.end = np.concatenate([block.end for block in blocks])
        self.count = count = len(self.start)
        self._take(np.zeros((len(_CHANGEABLE), count)), np.zeros((3, count), bool))
        self.min_flow[:] = self.stall_flow[:] = self.held_head[:] = -np.inf
        self.max_flow[:] = np.inf
        self.vents, self.drains, self.shuts_at_rest, self.adds_head = np.zeros((4, count), bool)
        first, curves = 0, []
        for number, block in enumerate(blocks):
            span, law = slice(first, first + len(block.start)), block.first_law
            block.number, block.span, first = number, span, span.stop
            curves.append(Curve(span, law.loss))
            if len(block.start):
                self.vents[span], self.adds_head[span] = block.vents, law.adds_head
                self.drains[span] = (
                    not (block.vents or law.adds_head) and law.inlet_floor is law.mouth is None
                )
                self.shuts_at_rest[span] = law.shut_at_rest
                self._fill(block, law, curves[-1])
            self.laws[number] = law
        self.curves = curves

    def copy(self) -> Self:
        """One that can be changed without changing this."""
        other = super().copy()
        other.laws = self.laws.copy()
        Links._take(other, self._numbers.copy(), self._flags.copy())
        return other

    def copy_from(self, other: Links, theirs: Ints) -> None:
        """Give the first links all that some of another's now have, but for their curves."""
        first = slice(len(theirs))
        self._numbers[:, first], self._flags[:, first] = other._numbers[:, theirs], other._flags[:, theirs]

    def put(self, block: Block, law: Law) -> None:
        """Give a block a new law."""
        self._fill(block, law, self.bend(block, law.loss))
        self.laws[block.number] = law

    def bend(self, block: Block, loss: Loss | None) -> Curve:
        """Set the part of a block's loss that is neither constant nor quadratic."""
        curves = self.curves.copy()
        curves[block.number] = curve = Curve(block.span, loss)
        self.curves = curves
        return curve

    def temper(self, tempering: Tempering) -> None:
        self.tempering, self.is_tempered = tempering, True

    @kernel
    def tempered_losses(self, flow: Varying, local_flow: Varying, loss: Varying, slope: Varying) -> None:
        """Of each link, less its offset and its shift. `local_flow` is room to work in."""
        tempering = self.tempering
        for k in range(self.count):
            local_flow[k] = flow[k] / tempering.flow_scale[k]
        for block in range(len(self.curves)):
            self.curves[block].evaluate(local_flow, loss, slope)
        for k in range(self.count):
            secant = self.resistance[k] * abs(local_flow[k])
            loss[k] = tempering.head_scale[k] * (loss[k] + secant * local_flow[k])
            slope[k] = tempering.head_scale[k] / tempering.flow_scale[k] * (slope[k] + 2 * secant)

    def _take(self, numbers: Floats, flags: Bools) -> None:
        self._numbers, self._flags = numbers, flags
        for name, column in zip(_CHANGEABLE, numbers):
            setattr(self, name, column)
        self.closed, self.holds_outlet, self.has_mouth = flags

    def _fill(self, block: Block, law: Law, curve: Curve) -> None:
        span, old = block.span, self.laws[block.number]
        for name in _AS_IN_THE_LAW:
            value = getattr(law, name)
            if not (isinstance(value, float) and value is getattr(old, name)):
                getattr(self, name)[span] = value
        if holds_a_head(law) or holds_a_head(old):
            self.holds_outlet[span], self.has_mouth[span] = law.outlet_cap is not None, law.mouth is not None
            self.held_head[span] = -np.inf
            heights = (law.outlet_cap, block.end), (law.inlet_floor, block.start), (law.mouth, block.end)
            for height, node in heights:
                if height is not None:
                    self.held_head[span] = self.elevation[node] + height
        self.typical_flow[span] = law.area if law.typical_flow is None else law.typical_flow
        _find_scales(self, curve)


@entry
def find_tempered_losses(links: Links, flow: Floats, room: Floats, loss: Floats, slope: Floats) -> None:
    links.tempered_losses(flow, room, loss, slope)


def holds_a_head(law: Law) -> bool:
    return not (law.outlet_cap is law.inlet_floor is law.mouth is None)


@entry
def _find_scales(links: Links, curve: Curve) -> None:
    """A typical flow and slope for each link of a block, and the least slope that Newton may use."""
    flow, slope = links.typical_flow, links.typical_slope
    for k in range(curve.first, curve.last):
        if not 0 < flow[k] < np.inf:
            flow[k] = FALLBACK_FLOW
    room_for_losses = links.least_slope
    curve.evaluate(flow, room_for_losses, slope)
    for k in range(curve.first, curve.last):
        slope[k] += 2 * links.resistance[k] * flow[k]
        links.least_slope[k] = _LEAST_SLOPE * max(slope[k], _VELOCITY_HEAD / flow[k])
