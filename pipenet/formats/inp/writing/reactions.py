"""[REACTIONS], and the diffusivity that limits those at walls."""

from __future__ import annotations

from math import isclose, log
from typing import Any

from pipenet.components.carried import REFERENCE
from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.pipe import Pipe
from pipenet.errors import InputError
from pipenet.formats.inp import quality_units
from pipenet.formats.inp.quality_units import QualityScales
from pipenet.formats.inp.writing.lowering import Lowered
from pipenet.formats.inp.writing.page import Page
from pipenet.model.quality import (
    CHLORINE_DIFFUSIVITY,
    Quality,
    bulk_coefficient,
    tank_order_of,
    wall_coefficient,
)
from pipenet.parameters.measured import Measured, kind_given


def write_reactions(page: Page, lowered: Lowered, quality: Quality, scales: QualityScales) -> None:
    reactions, layout = _Reactions(page, lowered, quality, scales), page.model.layout
    reactions.write_settings()
    for names, components, kind, write in (
        (layout.link_names, layout.links, Pipe, reactions.write_pipe),
        (layout.node_names, layout.nodes, Tank, reactions.write_tank),
    ):
        for name, component in zip(names, components):
            try:
                if isinstance(component, kind):
                    write(name, component)
            except InputError as error:  # with a chemical, the network itself would have been refused
                page.note(f"a rate is left out ({error})", name)


class _Reactions:
    def __init__(self, page: Page, lowered: Lowered, quality: Quality, scales: QualityScales) -> None:
        self._page, self._lowered, self._quality, self._scales = page, lowered, quality, scales
        self._global_bulk = self._bulk(quality.bulk_rate, quality.bulk_order)

    def write_settings(self) -> None:
        page, quality = self._page, self._quality
        for key, number, usual in (
            ("ORDER BULK", quality.bulk_order, 1),
            ("ORDER TANK", tank_order_of(quality), 1),
            ("ORDER WALL", quality.wall_order, 1),
            ("GLOBAL BULK", self._global_bulk, 0),
            ("GLOBAL WALL", self._wall(quality.wall_rate), 0),
            ("LIMITING POTENTIAL", quality.limit / self._scales.concentration, 0),
            ("ROUGHNESS CORRELATION", self._wall(quality.roughness_correlation or 0.0), 0),
        ):
            if number != usual:
                page.row("REACTIONS", key, number)
        relative = quality.diffusivity / CHLORINE_DIFFUSIVITY
        if relative < 2 * quality_units.RELATIVE_DIFFUSIVITY_FROM:  # twice, to be clear of it once rounded
            page.row("OPTIONS", "DIFFUSIVITY", quality.diffusivity / page.scales.length**2)
        elif not isclose(relative, 1):
            page.row("OPTIONS", "DIFFUSIVITY", relative)

    def write_pipe(self, name: str, pipe: Any) -> None:
        page, quality, holder = self._page, self._quality, self._lowered.holders.get(name)
        written = holder or page.links[name]
        if not isinstance(standing := self._lowered.links.get(written), Pipe):
            return
        if pipe.bulk_rate is not None:
            page.row("REACTIONS", "BULK", written, self._bulk(pipe.bulk_rate, quality.bulk_order))
        wall = self._from_roughness(standing) if pipe.wall_rate is None else pipe.wall_rate
        if holder:
            reacts = (quality.wall_rate or quality.roughness_correlation) if wall is None else wall
            if reacts and quality.kind == "chemical":
                page.note("its wall reaction is left out, as its wall is", name)
            wall = 0.0
        if wall is not None:
            page.row("REACTIONS", "WALL", written, self._wall(wall))

    def write_tank(self, name: str, tank: Any) -> None:
        rate = self._quality.bulk_rate if tank.bulk_rate is None else tank.bulk_rate
        number = self._bulk(rate, tank_order_of(self._quality))
        if tank.bulk_rate is not None or not isclose(number, self._global_bulk):
            self._page.row("REACTIONS", "TANK", self._page.nodes[name], number)

    def _from_roughness(self, pipe: Pipe) -> float | None:
        """Where EPANET's would differ: its ε/d is no true ratio in US units, and it has no smooth pipe."""
        factor = self._quality.roughness_correlation
        if not factor or pipe.roughness is None or (pipe.roughness and not self._page.scales.is_us):
            return None
        rate = factor / abs(log(pipe.roughness / pipe.diameter)) if pipe.roughness else 0.0
        return Measured.of(rate, kind_given(factor, "wall_rate"))

    def _bulk(self, rate: float, order: float) -> float:
        per_time = bulk_coefficient(rate, order) / REFERENCE ** (1 - max(order, 0.0))
        return float(per_time / self._scales.bulk_rate(order))

    def _wall(self, rate: float) -> float:
        order = self._quality.wall_order
        return wall_coefficient(rate, order) / self._scales.wall_rate(order)
