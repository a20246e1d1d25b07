"""The arrays that a run leaves, and the quantities that follow from them. Rows are times."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, Self

import numpy as np

from pipenet.components.site import Site
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.recording.quantities import NODE_QUANTITIES

_FEW_READS, _FEW_VALUES = 10, 50_000
"""Beyond the first, or under the second, it is quicker to work out a quantity for all components at once."""


@dataclass
class Series:
    """One stored quantity: blocks of rows, whose columns serve some of a table's components."""

    component: Ints
    column: Ints
    blocks: list[Any] = field(default_factory=list)

    def values(self) -> Any:
        if len(self.blocks) == 1:
            return self.blocks[0].take(self.column, axis=1)
        return np.concatenate([block.take(self.column, axis=1) for block in self.blocks])

    def of_one(self, component: int) -> Series:
        column = self.column[self.component == component]
        return Series(np.zeros(len(column), np.intp), column, self.blocks)

    def at_row(self, row: int) -> Series:
        row %= sum(map(len, self.blocks))
        for block in self.blocks:
            if row < len(block):
                break
            row -= len(block)
        return Series(self.component, self.column, [block[row : row + 1]])


class ResultTable:
    """The results of a set of nodes or links. Quantities are worked out on first use."""

    kinds: dict[str, str]
    derived: tuple[str, ...] = ()

    def __init__(self, names: Sequence[str], series: dict[str, list[Series]], site: Site) -> None:
        self.names, self._series, self._site = names, series, site
        self._arrays: dict[str, Any] = {}
        self._masks: dict[str, Bools] = {}
        self._peaks: dict[str, Floats] = {}
        self._single_reads: dict[str, int] = {}

    def measure_quality_as(self, kind: str | None) -> None:
        """A `quality` is a concentration, an age or a fraction, as the run has it."""
        if kind:
            self.kinds = self.kinds | {"quality": kind}

    @cached_property
    def index(self) -> dict[str, int]:
        return dict(zip(self.names, count()))

    @cached_property
    def quantities(self) -> list[str]:
        derived = [name for name in self.derived if np.any(self._could_have(name))]
        return [name for name in self.kinds if name in derived or name in self._series]

    def has(self, quantity: str) -> Bools:
        """Which components have a quantity."""
        if quantity not in self._masks:
            self._masks[quantity] = mask = np.full(
                len(self.names), quantity in self.derived and self._could_have(quantity)
            )
            for series in self._series.get(quantity, ()):
                mask[series.component] = True
        return self._masks[quantity]

    def __getitem__(self, quantity: str) -> Any:
        if quantity not in self._arrays:
            values = getattr(self, f"_{quantity}")() if quantity in self.derived else self._stored(quantity)
            values.flags.writeable = False
            self._arrays[quantity] = values
        return self._arrays[quantity]

    def column(self, quantity: str, component: int) -> Any:
        """One component's values. The first few that are asked for do not cost those of all the others."""
        reads = self._single_reads[quantity] = self._single_reads.get(quantity, 0) + 1
        if quantity in self._arrays or reads > _FEW_READS or self._is_small:
            return self[quantity][:, component]
        return self._part([component], lambda series: series.of_one(component))[quantity][:, 0]

    def at_row(self, row: int) -> Self:
        """A table of one time."""
        table = self._part(slice(None), lambda series: series.at_row(row))
        table.kinds = self.kinds
        return table

    def peaks(self, quantity: str) -> Floats:
        """The largest size that each component's stored quantity reaches; NaN where it has none."""
        if quantity not in self._peaks:
            peaks = np.full(len(self.names), np.nan)
            for series in self._series[quantity]:
                of_blocks = [np.fmax.reduce(np.abs(block)) for block in series.blocks]
                peaks[series.component] = np.fmax.reduce(of_blocks)[series.column]
            self._peaks[quantity] = peaks
        return self._peaks[quantity]

    @cached_property
    def _is_small(self) -> bool:
        (first, *_), *_ = self._series.values()
        return len(self.names) * sum(map(len, first.blocks)) < _FEW_VALUES

    def _could_have(self, quantity: str) -> Bools | bool:
        """Which components a derived quantity has a meaning for."""
        return True

    def _part(self, components: Any, narrowed: Callable[[Series], Series]) -> Self:
        raise NotImplementedError

    def _narrowed(self, components: Any, narrowed: Callable[[Series], Series]) -> tuple[Any, Any, Site]:
        """What every table is made from."""
        names = self.names if isinstance(components, slice) else [self.names[i] for i in components]
        return names, {name: list(map(narrowed, some)) for name, some in self._series.items()}, self._site

    def _stored(self, quantity: str) -> Any:
        parts = [(series.component, series.values()) for series in self._series[quantity]]
        if len(parts) == 1 and len(parts[0][0]) == len(self.names):
            return parts[0][1]
        values = np.full((len(parts[0][1]), len(self.names)), np.nan)
        for component, part in parts:
            values[:, component] = part
        return values


class NodeTable(ResultTable):
    kinds = NODE_QUANTITIES
    derived = ("head", "pressure")

    def __init__(
        self, names: Sequence[str], series: dict[str, list[Series]], site: Site, elevation: Floats
    ) -> None:
        super().__init__(names, series, site)
        self.elevation = elevation
        """NaN for a free surface, whose elevation is its head."""

    def _part(self, components: Any, narrowed: Callable[[Series], Series]) -> Self:
        return type(self)(*self._narrowed(components, narrowed), self.elevation[components])

    def _head(self) -> Floats:
        return np.where(self._stored("cut_off"), np.nan, self._stored("raw_head"))

    def _pressure(self) -> Floats:
        return gauge_pressure(self["head"], self.elevation, self._site)


def gauge_pressure(head: Floats, elevation: Floats, site: Site) -> Floats:
    return np.where(np.isnan(elevation), 0.0, site.specific_weight * (head - elevation))
