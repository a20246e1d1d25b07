"""The results of links, and the quantities that follow from their flows and the heads at their ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from pipenet.components.site import Site
from pipenet.model.statuses import CLOSED, STATUSES
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.fittings import KV_DROP, KV_PER_CV
from pipenet.solver.recording.quantities import LINK_QUANTITIES, OF_ALL_LINKS, OF_LOSSES
from pipenet.solver.recording.tables import ResultTable, Series, gauge_pressure

_LEAST_LOSS = 1e-8
"""Metres. A smaller loss is mostly the solver's tolerance, and tells no coefficient."""


@dataclass(frozen=True)
class Bores:
    """The fixed facts about links. Where there are two rows, they are the inlet and the outlet."""

    area: Floats
    diameter: Floats
    velocity_head: Floats
    """Per unit of flow squared."""
    elevation: Floats
    in_air: Bools
    wall_length: Floats
    has_kv: Bools
    has_k: Bools
    """Its head loss is that of its law. A pump's is not, nor a pipe's in a surge."""


class LinkTable(ResultTable):
    kinds = LINK_QUANTITIES
    derived = tuple(name for name in OF_ALL_LINKS + OF_LOSSES if name != "flow")

    def __init__(
        self, names: Sequence[str], series: dict[str, list[Series]], site: Site, bores: Bores
    ) -> None:
        super().__init__(names, series, site)
        self.bores = bores

    def _could_have(self, quantity: str) -> Bools | bool:
        bores = self.bores
        if quantity in ("friction_factor", "loss_per_length"):
            return (bores.wall_length > 0) & bores.has_k
        if quantity in ("kv", "cv"):
            return bores.has_kv
        if quantity in ("diameter", "k"):
            return np.isfinite(bores.area) & (bores.has_k | (quantity != "k"))
        return True

    def _part(self, components: Any, narrowed: Callable[[Series], Series]) -> Self:
        bores = Bores(*(column[..., components] for column in vars(self.bores).values()))
        return type(self)(*self._narrowed(components, narrowed), bores)

    def _velocity(self) -> Floats:
        return self["flow"] / self.bores.area / self._density_ratio

    def _reynolds(self) -> Floats:
        density, viscosity = self._of_liquid("density"), self._of_liquid("viscosity")
        return np.abs(self["velocity"]) * self.bores.diameter * density / viscosity

    def _of_liquid(self, name: str) -> Floats | float:
        """The density or the viscosity in each link."""
        return self._stored(name) if name in self._series else getattr(self._site, name)

    @cached_property
    def _density_ratio(self) -> Floats | float:
        return self._of_liquid("density") / self._site.density

    def _status(self) -> Any:
        return np.array(STATUSES, object)[self._stored("state")]

    def _headloss(self) -> Floats:
        # Heads in a cut-off part have no datum, but their differences along its open links hold.
        adrift = self._stored("cut_off0"), self._stored("cut_off1")
        unknown = (adrift[0] != adrift[1]) | (adrift[0] & (self._stored("state") == CLOSED))
        return np.where(unknown, np.nan, self.end_head(0) - self.end_head(1))

    def _pressure_drop(self) -> Floats:
        return self._site.specific_weight * self["headloss"]

    def _diameter(self) -> Floats:
        return np.zeros_like(self["flow"]) + self.bores.diameter

    def _k(self) -> Floats:
        return self._where_had("k", self._in_velocity_heads(self._own("whole_loss")))

    def _friction_factor(self) -> Floats:
        at_wall = self._in_velocity_heads(self._own("body_loss")) - self._stored("local_k")
        length = self._where_had("friction_factor", self.bores.wall_length)
        return np.maximum(at_wall, 0.0) * self.bores.diameter / length

    def _loss_per_length(self) -> Floats:
        """A loss too small to tell a friction factor is none."""
        velocity_head = self["velocity"] ** 2 / (2 * self._site.gravity) * self._density_ratio
        gradient = np.nan_to_num(self["friction_factor"] / self.bores.diameter * velocity_head)
        return self._where_had("loss_per_length", gradient)

    def _kv(self) -> Floats:
        drop = self._site.gravity * _measurable(self._own("whole_loss")) * self._density_ratio
        kv = 3600 * np.abs(self["flow"]) * np.sqrt(KV_DROP / drop)
        return self._where_had("kv", np.where(self._stored("state") == CLOSED, 0.0, kv))

    def _cv(self) -> Floats:
        return self["kv"] / KV_PER_CV

    def _own(self, loss: str) -> Floats:
        """Less buoyancy, and what a tee or a full tank loses at its ends. It is kept only where one may."""
        kept = self._stored(loss)
        own = np.where(np.isnan(kept), self["headloss"], kept)
        return own - self._stored(f"{loss}_lift") if f"{loss}_lift" in self._series else own

    def _in_velocity_heads(self, loss: Floats) -> Floats:
        velocity = np.where(
            (self._stored("state") == CLOSED) | (self["flow"] ** 2 == 0), np.nan, self["velocity"]
        )
        return _measurable(loss) * 2 * self._site.gravity / velocity**2 / self._density_ratio

    def _where_had(self, quantity: str, values: Floats) -> Floats:
        return np.where(self.has(quantity), values, np.nan)

    def _inlet_pressure(self) -> Floats:
        return self._static_pressure(0)

    def _outlet_pressure(self) -> Floats:
        return self._static_pressure(1)

    def velocity_head(self, end: int) -> Floats:
        return self.bores.velocity_head[end] * self["flow"] ** 2 / self._density_ratio

    def end_head(self, end: int) -> Floats:
        jet = self.bores.elevation[end] + self.velocity_head(end)
        return np.where(self.bores.in_air[end], jet, self._stored(f"raw_head{end}"))

    def _static_pressure(self, end: int) -> Floats:
        head = np.where(self._stored(f"cut_off{end}"), np.nan, self.end_head(end))
        if f"tee_loss{end}" in self._series:
            head = head - np.nan_to_num(self._stored(f"tee_loss{end}"))
        total = gauge_pressure(head, self.bores.elevation[end], self._site)
        return np.where(
            self.bores.in_air[end], 0.0, total - self._site.specific_weight * self.velocity_head(end)
        )


def _measurable(loss: Floats) -> Floats:
    size = np.abs(loss)
    return np.where(size > _LEAST_LOSS, size, np.nan)
