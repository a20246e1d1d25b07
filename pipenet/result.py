"""The public face of a result. It holds a `Record`, and calls the rooms that export and show that."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from pipenet.display.html import result_html
from pipenet.display.saving import misleading_name, save_result
from pipenet.display.terminal import result_text
from pipenet.errors import InputError, shown, suggestion
from pipenet.formats.export import as_dict, as_frame, write_csv
from pipenet.model.concerns import Notice
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.envelopes import Envelopes, LinkEnvelope, NodeEnvelope
from pipenet.solver.recording.quantities import (
    AirValveQuantities,
    CarriedQuantities,
    HeatQuantities,
    LinkQuantities,
    LossQuantities,
    NodeQuantities,
    PumpQuantities,
    V,
)
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.solver.snapshots.carried import MassBalance
from pipenet.solver.snapshots.temperatures import EnergyBalance
from pipenet.units import quantity

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


class Values:
    """The results of one node or link, as attributes."""

    def __init__(self, record: Record, table: ResultTable, name: str) -> None:
        self._record, self._table, self._name, self._index = record, table, name, table.index[name]

    if not TYPE_CHECKING:  # or they would take any name for a quantity

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            return self._value(name)

    def _value(self, name: str) -> Any:
        if name not in self._table.quantities or not self._table.has(name)[self._index]:
            raise AttributeError(f"{shown(self._name)} has no {name}{suggestion(name, self._names())}")
        values = self._table.column(name, self._index)
        return values.tolist()[0] if self._record.is_steady else values

    def quantity(self, name: str, unit: str | None = None) -> Any:
        """One result as a pint quantity, in `unit` if given."""
        values, kind = getattr(self, name), self._table.kinds[name]
        if kind == "status":
            raise InputError("a status has no unit")
        return quantity(values, kind, unit, self._record.model.reader())

    def _names(self) -> list[str]:
        return [name for name in self._table.quantities if self._table.has(name)[self._index]]

    def __dir__(self) -> list[str]:
        return ["quantity", *self._names()]

    def __repr__(self) -> str:
        if not self._record.is_steady:
            return f"<{self._name!r} over time: {', '.join(self._names())}>"
        values = {name: getattr(self, name) for name in self._names()}
        cells = (f"{k}={v}" if k == "status" else f"{k}={v:.6g}" for k, v in values.items())
        return f"<{self._name!r}: {', '.join(cells)}>"


class NodeValues(Values, NodeQuantities[V]):
    """The results of one node: SI floats, or arrays over `Result.time`."""


class LinkValues(
    Values,
    LinkQuantities[V],
    PumpQuantities[V],
    LossQuantities[V],
    AirValveQuantities[V],
    CarriedQuantities[V],
    HeatQuantities[V],
):
    """The results of one link: SI floats, or arrays over `Result.time`."""


class _ByName(Mapping[str, T]):
    def __init__(self, names: Collection[str], find: Callable[[str], T]) -> None:
        """`names` are the keys of a dict, so that each is found at once."""
        self._names, self._find = names, find

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            raise KeyError(f"no result for {shown(name)}{suggestion(name, self._names)}")
        return self._find(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Envelope:
    """The highest and lowest heads and pressures of a surge, over all its steps, in SI."""

    def __init__(self, envelopes: Envelopes) -> None:
        self.nodes: Mapping[str, NodeEnvelope] = _ByName(envelopes.layout.node_index, envelopes.at)
        self.links: Mapping[str, LinkEnvelope] = _ByName(dict.fromkeys(envelopes.link_names), envelopes.along)
        self.step = envelopes.step
        self.rigid = envelopes.rigid
        """The names of the pipes that were too short for the step, and so were rigid columns."""
        self.rounding = envelopes.worst_rounding
        """The largest share by which the step has changed any other pipe's travel time."""

    def __repr__(self) -> str:
        return f"<Envelope: {len(self.nodes)} nodes, {len(self.links)} links, step {self.step:.3g} s>"


class Result(Generic[V]):
    """The flows and heads of a network, at one instant or over time."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.events = record.events
        self.iterations = record.iterations
        """Newton iterations over the whole run."""

    @property
    def nodes(self) -> Mapping[str, NodeValues[V]]:
        table = self._record.nodes
        return _ByName(table.index, partial(NodeValues, self._record, table))

    @property
    def links(self) -> Mapping[str, LinkValues[V]]:
        table = self._record.links
        return _ByName(table.index, partial(LinkValues, self._record, table))

    @property
    def time(self) -> Floats:
        """Every report time and event time, in seconds. At an event, values are those just after it."""
        if self._record.is_steady:
            raise AttributeError("a steady result has no time; use simulate() for a run over time")
        return self._record.times

    @cached_property
    def envelope(self) -> Envelope:
        """Of a surge. Its peaks mostly fall between report times, so look for them here."""
        if not self._record.envelopes:
            raise AttributeError("only a finished run with `method: surge` has an envelope")
        return Envelope(self._record.envelopes)

    @property
    def mass_balance(self) -> MassBalance:
        """Where the chemical, the traced water or the age has come from and gone."""
        if not self._record.balance:
            raise AttributeError("only a run that follows water quality has a mass balance")
        return self._record.balance

    @property
    def energy_balance(self) -> EnergyBalance:
        """Where the heat has come from and gone: in W if steady, and else in J since the start."""
        if not self._record.energy_balance:
            raise AttributeError("only a network with `heat` has an energy balance")
        return self._record.energy_balance

    @cached_property
    def warnings(self) -> list[Notice]:
        return self._record.warnings

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, as `pipenet run --json` prints it."""
        return as_dict(self._record)

    def to_frame(self, which: str = "links", units: str | Mapping[str, str] | None = None) -> pd.DataFrame:
        """A pandas table of `nodes` or `links`, indexed by name, or by time and name.

        `units` is "si", "us" or "file" for readable units, or a unit for some quantities, the rest in SI.
        `frame.attrs["units"]` gives the unit of each column.
        """
        return as_frame(self._record, which, units)

    def to_csv(self, path: str | PathLike[str], units: str | Mapping[str, str] | None = None) -> None:
        """Write one table of all nodes and links, with units in its header."""
        write_csv(self._record, path, units)

    def save(
        self,
        path: str | PathLike[str],
        units: str | Mapping[str, str] | None = None,
        *,
        crs: str | None = None,
    ) -> None:
        """Write .json, .csv, .xlsx or .geojson, as `path` ends; or else plain text.

        JSON is in SI. With no `units`, so are CSV and GeoJSON, and the others are in the units of the
        network's file. `crs` names the system of a GeoJSON file's coordinates, such as "EPSG:27700".
        """
        for notice in misleading_name(Path(path)):
            warnings.warn(notice, stacklevel=2)
        save_result(self._record, Path(path), units, crs)

    def __str__(self) -> str:
        return result_text(self._record, self._record.model.units())

    def __repr__(self) -> str:
        span = "steady" if self._record.is_steady else f"{len(self._record.times)} times"
        size = f"{len(self.nodes)} nodes, {len(self.links)} links"
        return f"<Result: {span}, {size}, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        return result_html(self._record)


def record_of(result: Result) -> Record:
    """For the studies, the plots and the commands."""
    return result._record  # noqa: SLF001 - a plain name would make the record public
