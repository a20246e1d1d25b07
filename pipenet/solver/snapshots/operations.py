"""How the links of one block run, worked out as their law asks for it."""

# mypy: disable-error-code=override

from __future__ import annotations

from functools import cached_property

import numpy as np

from pipenet.components.law import Operation
from pipenet.model.statuses import CLOSED
from pipenet.physics.arrays import Bools, Floats, Ints, Values
from pipenet.solver.arrays.links import Block
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.temperatures import Temperatures


class ObservedOperation(Operation):
    def __init__(self, observed: Observations, block: Block, members: Ints | None = None) -> None:
        """Of some `members` of the block, or of all."""
        self._observed, self._arrays = observed, observed.arrays
        self._links = block.span if members is None else block.span.start + members

    @cached_property
    def flow(self) -> Floats:
        flow, links = self._observed.flow, self._links
        return flow[:, links] if isinstance(links, slice) else flow.take(links, axis=1)

    @cached_property
    def headloss(self) -> Floats:
        head, (start, end) = self._observed.raw_head, self._arrays.ends[:, self._links]
        return self._less_buoyancy(head[:, start] - head[:, end])

    @cached_property
    def inlet_head(self) -> Floats:
        return self._above_datum(self._arrays.ends[0, self._links])

    @cached_property
    def outlet_head(self) -> Floats:
        return self._above_datum(self._arrays.ends[1, self._links])

    @cached_property
    def own_loss(self) -> Floats:
        head, links = self._observed.solved_head, self._arrays.links
        drop = head.take(links.start[self._links], axis=1) - head.take(links.end[self._links], axis=1)
        return self._less_buoyancy(drop)

    @cached_property
    def enabled(self) -> Bools:
        return self._observed.by_states(lambda states: ~states.closed[self._links])

    @cached_property
    def at_rest(self) -> Bools:
        return np.abs(self.flow) <= AT_REST * self._arrays.links.typical_flow[self._links]

    @cached_property
    def is_shut(self) -> Bools:
        return self._observed.status[:, self._links] == CLOSED

    @cached_property
    def starved(self) -> Bools:
        return self._observed.starved(self._arrays.ends[0, self._links], self.is_shut)

    @cached_property
    def coasting_speed(self) -> Floats | None:
        return self._in_surge("coasting_speed")

    @cached_property
    def air_volume(self) -> Floats | None:
        return self._in_surge("air_volume")

    @cached_property
    def density(self) -> Values:
        return self._arrays.site.density if self._thermal is None else self._thermal.density[:, self._links]

    @cached_property
    def viscosity(self) -> Values:
        if self._thermal is None:
            return self._arrays.site.viscosity
        return self._thermal.viscosity[:, self._links]

    @cached_property
    def vapor_head(self) -> Values:
        if self.inlet_temperature is None:
            return self._arrays.site.vapor_head
        return self._observed.vapor_head_at(self.inlet_temperature)

    @cached_property
    def inlet_temperature(self) -> Floats | None:
        return None if self._thermal is None else self._thermal.inlet[:, self._links]

    @cached_property
    def outlet_temperature(self) -> Floats | None:
        return None if self._thermal is None else self._thermal.outlet[:, self._links]

    @cached_property
    def exchanged(self) -> Floats | None:
        if self._thermal is None:
            return None
        return self._thermal.heat[:, self._links] - self._thermal.friction[:, self._links]

    @property
    def _thermal(self) -> Temperatures | None:
        return self._observed.thermal if self._arrays.liquid else None

    def _less_buoyancy(self, drop: Floats) -> Floats:
        return drop if self._thermal is None else drop - self._thermal.lift[:, self._links]

    def _in_surge(self, field: str) -> Floats | None:
        if not self._arrays.has_waves:
            return None
        return np.array([getattr(part, field)[self._links] for part in self._observed.in_surge])

    def _above_datum(self, nodes: Ints) -> Floats:
        arrays = self._arrays
        return np.where(arrays.has_datum[nodes], self._observed.head[:, nodes] - arrays.elevation[nodes], 0.0)
