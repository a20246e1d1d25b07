"""The reactions of a water-quality run: those of each vessel, and how they follow the flow."""

from __future__ import annotations

import numpy as np

from pipenet.model.quality import bulk_coefficient, tank_order_of
from pipenet.model.quality_inputs import QualityInputs
from pipenet.physics.arrays import Floats
from pipenet.physics.mass_transfer import sherwood
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.transport.reactions import Reactions


class Chemistry:
    def __init__(self, inputs: QualityInputs, arrays: NetworkArrays) -> None:
        quality = self._quality = inputs.quality
        self.reactions = reactions = Reactions(arrays.link_count + arrays.tanks.count + 1)
        self._walled = np.zeros(0, np.intp)
        self.may_grow = self.may_decay = False
        if not inputs.is_chemical:
            reactions.gain[:] = quality.kind == "age"
            return
        in_tanks = [inputs.tank(node).bulk for node in arrays.tanks.node.tolist()]
        at_rest = bulk_coefficient(quality.bulk_rate, quality.bulk_order)
        bulk = np.concatenate([inputs.bulk_in_links()[arrays.order], in_tanks, [at_rest]])
        reactions.order[:], reactions.limit = quality.bulk_order, quality.limit
        reactions.order[arrays.link_count : -1] = tank_order_of(quality)
        is_first_order = (reactions.order == 1) & (not quality.limit)
        reactions.slope[:] = self._bulk_slope = np.where(is_first_order, bulk, 0.0)
        reactions.bulk[:] = bulk - reactions.slope
        self._line_walls(inputs, arrays)
        reactions.is_linear[:] = (reactions.bulk == 0) & (reactions.wall_demand == 0)
        self.may_grow = bool((bulk > 0).any() or (self._wall > 0).any())
        self.may_decay = bool((bulk < 0).any() or (self._wall < 0).any())

    def _line_walls(self, inputs: QualityInputs, arrays: NetworkArrays) -> None:
        wall = inputs.wall_in_links(arrays.hydraulic_diameter[arrays.place])[arrays.order]
        volume = arrays.link_volume
        self._walled = links = np.flatnonzero((wall != 0) & (volume > 0))
        self._wall = wall[links]
        self._diameter = arrays.hydraulic_diameter[links]
        self._area = arrays.area[links]
        self._slenderness = volume[links] / self._area / self._diameter
        self._kinematic_viscosity = arrays.site.viscosity / arrays.site.density
        if self._quality.wall_order == 0:
            self.reactions.wall_demand[links] = self._wall * 4 / self._diameter

    def follow(self, flow: Floats) -> None:
        """The faster the water, the more of the chemical reaches the wall."""
        if not len(links := self._walled):
            return
        transfer, wall_per_volume = self._transfer(flow[links]), 4 / self._diameter
        if self._quality.wall_order == 0:
            self.reactions.wall_transfer[links] = wall_per_volume * transfer
        else:
            in_series = self._wall / (1 + np.abs(self._wall) / transfer)
            self.reactions.slope[links] = self._bulk_slope[links] + wall_per_volume * in_series

    def _transfer(self, flow: Floats) -> Floats:
        """The coefficient of mass transfer, in m/s."""
        diffusivity, viscosity = self._quality.diffusivity, self._kinematic_viscosity
        if not diffusivity:
            return np.full(len(flow), np.inf)
        reynolds = flow / self._area * self._diameter / viscosity
        return sherwood(reynolds, viscosity / diffusivity, self._slenderness) * diffusivity / self._diameter
