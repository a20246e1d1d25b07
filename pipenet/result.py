"""What a run returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from pipenet.errors import InputError, shown, suggestion
from pipenet.model.concerns import Concern, Notice, notices
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.tables import LinkTable, NodeTable, Table
from pipenet.units import quantity

if TYPE_CHECKING:
    import pandas as pd

    from pipenet.network import Network


class Event(NamedTuple):
    """Something that happened during a run: `empty`, `full`, `control` or `stop`."""

    time: float
    kind: str
    component: str | None


class Values:
    """The results of one node or link, as attributes: SI floats, or arrays over `Result.time`."""

    def __init__(self, result: Result, table: Table, name: str) -> None:
        self._result, self._table, self._name, self._index = result, table, name, table.index[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._table.quantities or not self._table.has(name)[self._index]:
            raise AttributeError(f"{shown(self._name)} has no {name}{suggestion(name, self._names())}")
        values = self._table[name][:, self._index]
        return values if self._result._times is not None else values.tolist()[0]

    def quantity(self, name: str, unit: str | None = None) -> Any:
        """One result as a pint quantity, in `unit` if given."""
        values, kind = getattr(self, name), self._table.kinds[name]
        if kind == "status":
            raise InputError("a status has no unit")
        return quantity(values, kind, unit, self._result._network._reader())

    def _names(self) -> list[str]:
        return [name for name in self._table.quantities if self._table.has(name)[self._index]]

    def __dir__(self) -> list[str]:
        return ["quantity", *self._names()]

    def __repr__(self) -> str:
        if self._result._times is not None:
            return f"<{self._name!r} over time: {', '.join(self._names())}>"
        values = {name: getattr(self, name) for name in self._names()}
        cells = (f"{k}={v}" if k == "status" else f"{k}={v:.6g}" for k, v in values.items())
        return f"<{self._name!r}: {', '.join(cells)}>"


class _Components(Mapping[str, Values]):
    def __init__(self, result: Result, table: Table) -> None:
        self._result, self._table = result, table

    def __getitem__(self, name: str) -> Values:
        if name not in self._table.index:
            raise KeyError(f"no result for {shown(name)}{suggestion(name, self._table.names)}")
        return Values(self._result, self._table, name)

    def __contains__(self, name: object) -> bool:
        return name in self._table.index

    def __iter__(self) -> Iterator[str]:
        return iter(self._table.names)

    def __len__(self) -> int:
        return len(self._table.names)


class Result:
    """The flows and heads of a network, at one instant or over time."""

    def __init__(
        self,
        network: Network,
        tables: tuple[NodeTable, LinkTable],
        times: Floats | None,
        events: list[Event],
        concerns: Callable[[], list[Concern]],
        iterations: int,
    ) -> None:
        self._network, (self._nodes, self._links), self._times = network, tables, times
        self._find_concerns = concerns
        self.events = events
        self.iterations = iterations
        """Newton iterations over the whole run."""

    @property
    def nodes(self) -> Mapping[str, Values]:
        return _Components(self, self._nodes)

    @property
    def links(self) -> Mapping[str, Values]:
        return _Components(self, self._links)

    @property
    def time(self) -> Floats:
        """Every report time and event time, in seconds. At an event, values are those just after it."""
        if self._times is None:
            raise AttributeError("a steady result has no time; use simulate() for a run over time")
        return self._times

    @cached_property
    def warnings(self) -> list[Notice]:
        return notices(self._concerns)

    def _warnings_in(self, units: str, *, every_name: bool = False) -> list[Notice]:
        return notices(self._concerns, units, every_name=every_name)

    @cached_property
    def _concerns(self) -> list[Concern]:
        return self._find_concerns()

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, as `pipenet run --json` prints it."""
        from pipenet.formats.export import as_dict

        return as_dict(self)

    def to_frame(self, which: str = "links", units: str | Mapping[str, str] | None = None) -> pd.DataFrame:
        """A pandas table of `nodes` or `links`, indexed by name, or by time and name.

        `units` is "si" or "us" for readable units, or a unit for each of some quantities, the rest in SI.
        `frame.attrs["units"]` gives the unit of each column.
        """
        from pipenet.formats.export import as_frame

        return as_frame(self, which, units)

    def to_csv(self, path: str | PathLike[str], units: str | Mapping[str, str] | None = None) -> None:
        """Write one table of all nodes and links, with units in its header."""
        from pipenet.formats.export import write_csv

        write_csv(self, path, units)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_concerns": self._concerns, "_find_concerns": None}

    def __str__(self) -> str:
        from pipenet.display.terminal import result_text

        return result_text(self)

    def __repr__(self) -> str:
        span = "steady" if self._times is None else f"{len(self._times)} times"
        size = f"{len(self.nodes)} nodes, {len(self.links)} links"
        return f"<Result: {span}, {size}, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        from pipenet.display.html import result_html

        return result_html(self)
