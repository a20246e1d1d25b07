"""Every link of a network as arrays: its law, and the limits that it keeps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pipenet.components.law import Law, Loss
from pipenet.physics.arrays import Floats, Ints

_VELOCITY_HEAD = 0.05
"""Of 1 m/s, in metres: the scale of loss for a link that has none of its own."""
_LEAST_SLOPE = 1e-7
"""Newton divides by the slope, which is 0 at rest. A floor slows it there but leaves the answer alone."""
FALLBACK_FLOW = 0.01
"""m³/s: the typical flow of a link that has no bore and names none."""
SANE_FLOWS = 1e3
"""Times its typical flow. A step that takes a link beyond this is not trusted."""


@dataclass
class Block:
    """Links that share a law, and so are evaluated together."""

    start: Ints
    end: Ints
    law: Law
    vents: bool = False
    """They lead to the open air, so they give a part no head unless they flow."""
    span: slice = None  # type: ignore[assignment]


@dataclass(slots=True)
class _Curve:
    span: slice
    loss: Loss
    flow: Floats | None = None
    """Where it was last evaluated."""


class Links:
    """The blocks, end to end."""

    def __init__(self, blocks: list[Block], elevation: Floats) -> None:
        self.blocks, self.elevation = blocks, elevation
        self.start = np.concatenate([block.start for block in blocks])
        self.end = np.concatenate([block.end for block in blocks])
        self.ends = self.start.astype(np.uint32), self.end.astype(np.uint32)
        """For compiled loops, where an index with no sign is quicker."""
        self.count = count = len(self.start)
        self.offset, self.resistance, self.typical_flow, self.typical_slope, self.least_slope = np.zeros(
            (5, count)
        )
        self.min_flow, self.max_flow, self.stall_flow, self.held_head = np.zeros((4, count))
        self.holds_outlet, self.has_mouth, self.closed, self.vents, self.adds_head = np.zeros(
            (5, count), bool
        )
        self.active_below = np.zeros(count)
        self.drains = np.zeros(count, bool)
        """Whether liquid trapped behind a link would settle to the head beyond it."""
        self._curved_loss, self._curved_slope = np.zeros((2, count))
        self._curves: dict[int, _Curve] = {}
        self.table = (
            *(*self.ends, self.offset, self.resistance, self._curved_loss, self._curved_slope),
            *(self.least_slope, self.held_head, self.holds_outlet, self.has_mouth),
        )
        self.known_parts: dict[bytes, Ints] = {}
        self.droop = 0.0
        """The share of the head that a regulator throttles away by which it misses its setting."""
        self.limits_changed = True
        first = 0
        for block in blocks:
            block.span, first = slice(first, first + len(block.start)), first + len(block.start)
            law = block.law
            self.vents[block.span], self.adds_head[block.span] = block.vents, law.adds_head
            self.drains[block.span] = (
                not (block.vents or law.adds_head) and law.inlet_floor is law.mouth is None
            )
            self.put(block, block.law)

    def put(self, block: Block, law: Law) -> None:
        """Give a block a new law."""
        span, block.law = block.span, law
        self.offset[span], self.resistance[span] = law.offset, law.resistance
        self.min_flow[span] = law.min_flow
        self.max_flow[span] = law.max_flow
        self.stall_flow[span] = law.stall_flow
        self.holds_outlet[span], self.has_mouth[span] = law.outlet_cap is not None, law.mouth is not None
        self.held_head[span], self.active_below[span] = -np.inf, law.active_below
        for height, node in (
            (law.outlet_cap, block.end),
            (law.inlet_floor, block.start),
            (law.mouth, block.end),
        ):
            if height is not None:
                self.held_head[span] = self.elevation[node] + height
        self.limits_changed = True
        self.curve(block, law.loss)
        self._scale(span, law)

    def curve(self, block: Block, loss: Loss | None) -> None:
        """Set the part of a block's loss that is neither constant nor quadratic."""
        if self._curves.pop(id(block), None):
            self._curved_loss[block.span] = self._curved_slope[block.span] = 0.0
        if loss and len(block.start):
            self._curves[id(block)] = _Curve(block.span, loss)

    def _scale(self, span: slice, law: Law) -> None:
        flow = self.typical_flow[span]
        flow[:] = law.area if law.typical_flow is None else law.typical_flow
        flow[~(np.isfinite(flow) & (flow > 0))] = FALLBACK_FLOW
        slope = 2 * self.resistance[span] * flow + (law.loss(flow)[1] if law.loss and len(flow) else 0.0)
        self.typical_slope[span] = slope
        self.least_slope[span] = _LEAST_SLOPE * np.maximum(slope, _VELOCITY_HEAD / flow)
        self.total_typical_flow = float(self.typical_flow.sum())
        self.least_flow = float(self.typical_flow.min(initial=FALLBACK_FLOW, where=self.typical_flow > 0))

    def evaluate(self, flow: Floats) -> None:
        """Bring the curved parts of the losses in `table` to these flows."""
        for curve in self._curves.values():
            span, last = curve.span, curve.flow
            if last is not flow:  # a time step starts at the last one's flows, and a switch moves only a few
                if (
                    last is None
                    or last[span.start] != flow[span.start]
                    or last[span].tobytes() != flow[span].tobytes()
                ):
                    self._curved_loss[span], self._curved_slope[span] = curve.loss(flow[span])
                curve.flow = flow

    def are_sane(self, flow: Floats) -> bool:
        return bool((np.abs(flow) < SANE_FLOWS * self.typical_flow).all())

    def restrained(self, before: Floats, after: Floats) -> bool:
        """Let each law shorten its own step, in place. True if any did."""
        shortened = False
        for block in self.blocks:
            if block.law.restrain:
                wanted = after[block.span]
                if (allowed := block.law.restrain(before[block.span], wanted)) is not wanted:
                    shortened |= bool((allowed != wanted).any())
                    wanted[:] = allowed
        return shortened
