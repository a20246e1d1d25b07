"""A result at one of its times."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.display.heat import node_temperatures
from pipenet.errors import InputError, about, shown
from pipenet.formats.export import converted, in_units
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.result import Result, record_of
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import Units, displayed, readable

CARRIED = ("quality", "temperature")
"""Both nodes and links have these. At the start of a run they are only what was given."""


def record_to_plot(result: object) -> Record:
    if not isinstance(result, Result):
        raise InputError(f"this plot needs a result, such as network.run() gives, not {shown(result)}")
    return record_of(result)


def units_for(record: Record, asked: Units | str) -> Units:
    """A surge is timed in seconds, or in milliseconds if it is over within one; unless the user chose."""
    units = record.model.units(asked)
    if not record.envelopes:
        return units
    return replace(units, chosen={"time": "ms" if record.times[-1] < 1 else "s", **units.chosen})


def seconds_into(record: Record, time: Any) -> float:
    """A time that a user gives, which must lie within the run."""
    with about("time"):
        seconds = record.model.reader().read(time, "time")
        end = 0.0 if record.is_steady else record.times[-1]
        if not 0 <= seconds <= end * (1 + SUMMED_ROUND_OFF):
            raise InputError(f"{shown(time)} is outside the run, which lasts {readable(end, 'time')}")
    return seconds


class Moment:
    """The kept time nearest to `time`, or else the first when the network is half as busy as ever.

    With heat it is the last such time, as a run may begin with the plant cold.
    """

    def __init__(self, result: Result, time: Any, units: Units | str) -> None:
        self.result, self.record = result, record_to_plot(result)
        record = self.record
        self.units, self.layout, self.row = units_for(record, units), record.model.layout, 0
        if (
            len(record.nodes.names) < len(self.layout.nodes)
            or not record.links.index.keys() >= self.layout.link_index.keys()
        ):
            raise InputError("this needs every node and link; run without `record`")
        if time is None:
            busy = np.abs(record.links["flow"]).sum(axis=1)
            self.go_to_best(busy >= 0.5 * busy.max())
        else:
            seconds = seconds_into(record, time)
            self.row = int(np.abs(record.times - seconds).argmin())
        self.link_columns: Ints = np.array(
            [record.links.index[name] for name in self.layout.link_names], np.intp
        )
        """Where each of the layout's links is in the result, which also lists whole lines."""

    def go_to_best(self, merit: Any) -> None:
        """Of the times with most `merit`, take the first; or with heat, the last."""
        best = np.flatnonzero(merit == merit.max())
        self.row = int(best[-1 if self.record.model.heat else 0])

    def of_links(self, quantity: str) -> Any:
        """In SI, for each of the layout's links."""
        return self.record.links[quantity][self.row, self.link_columns]

    def shown(self, table: ResultTable, quantity: str) -> tuple[Any, str]:
        """In readable units, for each of the layout's nodes or links."""
        values, unit = converted(self.record, table, quantity, self.units)
        return values[self.row, self.link_columns if table is self.record.links else slice(None)], unit

    def carried(self, quantity: str, rows: int | Ints) -> tuple[Floats, Floats, str]:
        """One of `CARRIED`, for the layout's nodes and its links, in one readable unit."""
        record = self.record
        if quantity == "temperature":
            of_nodes, unit = displayed(node_temperatures(record)[rows], quantity, self.units)
            of_links = record.links["outlet_temperature"][rows][..., self.link_columns]
            return of_nodes, displayed(of_links, quantity, self.units)[0], unit
        of_nodes, unit = converted(record, record.nodes, "quality", self.units)
        of_links = record.links["quality"][rows][..., self.link_columns]
        return of_nodes[rows], in_units(record, record.nodes, "quality", of_links, self.units)[0], unit

    def titled(self, title: str) -> str:
        if self.record.is_steady:
            return title
        time = self.record.times[self.row]
        return f"{title}, at {readable(time, 'time', self.units, digits=5) if time else 'the start'}"
