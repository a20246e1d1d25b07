"""A network's water quality as arrays, in the order of its layout."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pipenet.components.carried import DOSES
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.pipe import Pipe, roughness_of, wall_formula
from pipenet.model.model import Model
from pipenet.model.quality import Quality, bulk_coefficient, measure_of, tank_order_of, wall_coefficient
from pipenet.parameters.measured import kind_given
from pipenet.physics.arrays import Floats, Ints

STRENGTHS = ("source_quality", *DOSES)


class TankMixing(NamedTuple):
    mixing: str
    inlet_share: float
    """Of its full volume; infinite unless it has two compartments."""
    bulk: float


def of_kind(value: float | None, kind: str) -> float | None:
    """A value of another kind plays no part, except that 0 is of any."""
    return value if not value or kind_given(value, kind) == kind else None


def start_of(node: Any, quality: Quality, kind: str) -> float:
    """A node's own `quality`, or else the network's `initial`. One of another kind counts as 0."""
    otherwise = 0.0 if isinstance(node, Reservoir) else quality.initial
    return of_kind(vars(node).get("quality", otherwise), kind) or 0.0


class QualityInputs:
    def __init__(self, model: Model) -> None:
        assert model.quality
        self.quality, self.patterns, self._layout = model.quality, model.patterns, model.layout
        self.measure = measure_of(model.quality) or ""
        self.is_chemical = model.quality.kind == "chemical"
        self.traced = self._layout.node_index[model.quality.source] if model.quality.kind == "trace" else -1

    def value(self, given: float) -> float:
        """One that is meant for another kind of analysis counts as none."""
        return float(given) if self.counts(given) else 0.0

    def counts(self, given: float) -> bool:
        return kind_given(given, self.measure) == self.measure

    def supply_key(self, node: Any) -> str:
        """The parameter that says what a node supplies."""
        given = vars(node).get("source_quality")
        return "source_quality" if given is not None and self.counts(given) else "quality"

    def at_nodes(self) -> Floats:
        """At the start."""
        layout = self._layout
        values = np.full(len(layout.nodes), self.value(self.quality.initial))
        values[layout.node_groups.places_of_kind(Reservoir)] = 0.0
        for place, node in layout.node_groups.giving("quality"):
            values[place] = start_of(node, self.quality, self.measure)
        if self.traced >= 0:
            values[self.traced] = 1.0
        return values

    def in_links(self, flow: Floats) -> Floats:
        """At the start, given the first flows. The parts of a line go by the line's own nodes."""
        layout, values = self._layout, self.at_nodes()
        start, end = layout.start.copy(), layout.end.copy()
        for parts in layout.lines.values():
            start[parts], end[parts] = start[parts[0]], end[parts[-1]]
        if self.quality.pipes_start == "to":
            return values[end]
        sources = [*layout.node_groups.places_of_kind(Reservoir), *[self.traced] * (self.traced >= 0)]
        values[sources] = self.value(self.quality.initial)
        at_rest = np.minimum(values[start], values[end])
        return np.where(flow > 0, values[end], np.where(flow < 0, values[start], at_rest))

    def joints(self) -> tuple[Ints, Ints]:
        """The junctions inside lines that give no quality of their own, and the part before each."""
        layout = self._layout
        parts = [part for line in layout.lines.values() for part in line[:-1]]
        parts = [part for part in parts if "quality" not in vars(layout.nodes[layout.end[part]])]
        return layout.end[parts], np.array(parts, np.intp)

    def sources(self) -> Iterator[int]:
        """The nodes that may supply something, or add it."""
        return (place for place, _ in self._layout.node_groups.giving("quality", *STRENGTHS))

    def strengths(self, node: Any) -> list[float]:
        """What a node supplies, and its three doses."""
        given = vars(node)
        doses = [given.get(key, 0.0) if self.is_chemical else 0.0 for key in DOSES]
        return [self.value(getattr(node, self.supply_key(node))), *doses]

    def patterned(self) -> dict[int, str]:
        """The pattern of each node that has one."""
        return {
            place: node.quality_pattern for place, node in self._layout.node_groups.giving("quality_pattern")
        }

    def bulk_in_links(self) -> Floats:
        """Coefficients in SI, at `bulk_order`."""
        quality, layout = self.quality, self._layout
        bulk = np.full(len(layout.links), bulk_coefficient(quality.bulk_rate, quality.bulk_order))
        for place, link in layout.link_groups.giving("bulk_rate"):
            bulk[place] = bulk_coefficient(link.bulk_rate, quality.bulk_order)
        return bulk

    def wall_in_links(self, diameter: Floats) -> Floats:
        """Coefficients in SI, at `wall_order`."""
        quality, layout = self.quality, self._layout
        wall = np.full(len(layout.links), float(quality.wall_rate))
        if quality.roughness_correlation:
            for place in layout.link_groups.places_of_kind(Pipe).tolist():
                if (factor := _roughness_factor(layout.links[place], diameter[place])) is not None:
                    wall[place] = quality.roughness_correlation * factor
        for place, link in layout.link_groups.giving("wall_rate"):
            wall[place] = wall_coefficient(link.wall_rate, quality.wall_order)
        return wall

    def tank(self, place: int) -> TankMixing:
        tank, quality = self._layout.nodes[place], self.quality
        assert isinstance(tank, Tank)
        rate = quality.bulk_rate if tank.bulk_rate is None else tank.bulk_rate
        share = tank.mixing_fraction if tank.mixing == "two_compartment" else np.inf
        return TankMixing(tank.mixing, share, bulk_coefficient(rate, tank_order_of(quality)))


def _roughness_factor(pipe: Any, diameter: float) -> float | None:
    """EPANET's: 1/C, Manning's n, or 1/|ln(ε/D)|. A pipe with a fixed friction factor has none."""
    formula = wall_formula(pipe)
    if formula == "friction_factor":
        return None
    if formula != "roughness":
        return pipe.manning if formula == "manning" else 1 / pipe.hazen_williams
    roughness = roughness_of(pipe)
    relative = pipe.relative_roughness if roughness is None else roughness / diameter
    return 1 / abs(np.log(relative)) if 0 < relative < 1 else 0.0
