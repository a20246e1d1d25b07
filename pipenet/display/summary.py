"""The answer in a few lines: duty points, extremes and cost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.display.columns import Sheet, label, number_column, text_column, text_sheet
from pipenet.display.places import Line, draws, emits, has_surface, place_of, time_of
from pipenet.display.running import cost_lines, running_sheet
from pipenet.display.sheets import carried_sheets
from pipenet.display.surges import surge_lines
from pipenet.formats.export import in_units
from pipenet.physics.arrays import Bools, Floats
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import Units, readable

_MOST_NAMED = 4
"""Sources or tanks. More of them are left to the tables."""
_DIGITS = 4
_A_TRICKLE = 1e-6
"""The share of the largest flow under which a source, such as an expansion vessel, supplies nothing."""


def summary_sheets(record: Record, units: Units) -> list[Sheet]:
    lines = list(_Summary(record, units).lines())
    sheets = [text_sheet("Key figures", ("figure", "value", "where"), lines)] if lines else []
    return [
        *sheets,
        *carried_sheets(record, units),
        *_duty_points(record, units),
        *running_sheet(record, units),
    ]


def _duty_points(record: Record, units: Units) -> Iterator[Sheet]:
    """Over time, a pump has a range of flows and heads; and the rest is its worst. A surge has no duty."""
    links = record.links
    if record.envelopes or not len(pumps := np.flatnonzero(links.has("speed"))):
        return
    delivers = links["flow"][:, pumps] > 0

    def of(quantity: str) -> Floats:
        return np.where(delivers | record.is_steady, links[quantity][:, pumps], np.nan)

    shown = [("flow", "least most"), ("head", "least most"), ("speed", "least"), ("efficiency", "least")]
    shown += [("shaft_power", "most"), ("npsh_available", "least"), ("npsh_required", "most")]
    columns = [text_column("pump", [links.names[pump] for pump in pumps.tolist()])]
    for quantity, words in shown:
        for word in words.split()[: 1 if record.is_steady else None]:
            values = (np.fmin if word == "least" else np.fmax).reduce(of(quantity))
            if np.isfinite(values).any() and not (
                quantity == "speed" and np.isin(np.nan_to_num(values), (0, 1)).all()
            ):
                values, unit = in_units(record, links, quantity, values, units)
                values, unit = (100 * values, "%") if links.kinds[quantity] == "fraction" else (values, unit)
                title = label(quantity) if record.is_steady else f"{word} {label(quantity)}"
                columns.append(number_column(title, unit, values, digits=_DIGITS))
    yield Sheet("Duty points", columns)


class _Summary:
    def __init__(self, record: Record, units: Units) -> None:
        self._record, self._units, self._nodes, self._links = record, units, record.nodes, record.links
        layout = record.model.layout
        self._components: list[Any] = [layout.nodes[layout.node_index[name]] for name in self._nodes.names]

    def lines(self) -> Iterator[Line]:
        envelopes = self._record.envelopes
        yield from surge_lines(envelopes, self._units) if envelopes else self._of_pressures()
        yield from self._of_velocities()
        yield from () if envelopes else self._of_sources()
        yield from self._of_emitters()
        yield from self._of_tanks()
        yield from () if envelopes else cost_lines(self._record, self._units)

    def _of_pressures(self) -> Iterator[Line]:
        """A free surface has none to speak of."""
        nodes = self._nodes
        in_pipes = ~np.array(
            [has_surface(node) or isinstance(node, Outlet) for node in self._components], bool
        )
        lowest = list(self._extreme("lowest pressure", nodes, "pressure", in_pipes, -1))
        yield from lowest
        at_draws = np.array([draws(node) for node in self._components], bool)
        for line in self._extreme("lowest pressure at a draw-off", nodes, "pressure", at_draws, -1):
            if line[1:] != lowest[0][1:]:
                yield line
        yield from self._extreme("highest pressure", nodes, "pressure", in_pipes, 1)

    def _of_velocities(self) -> Iterator[Line]:
        """In a pipe, if there is one: a fitting's bore may be only that to which its K refers."""
        links = self._links
        single = np.array([name not in self._record.model.parts for name in links.names], bool)
        pipes = (links.bores.wall_length > 0) & single
        yield from self._extreme("highest velocity", links, "velocity", pipes if pipes.any() else single, 1)

    def _of_sources(self) -> Iterator[Line]:
        sources = [index for index, node in enumerate(self._components) if isinstance(node, Reservoir)]
        for index in sources if len(sources) <= _MOST_NAMED else ():
            flow = float(-self._nodes.column("inflow", index).min())
            if flow > _A_TRICKLE * self._largest_flow:
                pressure = self._nodes.column("pressure", index)[0]
                at = f" at {self._text(pressure, 'pressure')}" * (
                    self._components[index].pressure is not None
                )
                what = "supply" if self._record.is_steady else "greatest supply"
                yield what, self._text(flow, "flow") + at, self._nodes.names[index]

    @property
    def _largest_flow(self) -> float:
        return float(np.fmax.reduce(self._links.peaks("flow"), initial=0.0))

    def _of_emitters(self) -> Iterator[Line]:
        """At the time when they pass most."""
        nodes = self._nodes
        emitting = np.array([emits(node) for node in self._components], bool)
        if not emitting.any():
            return
        flows = nodes["discharge"][:, emitting]
        row = int(flows.sum(axis=1).argmax())
        names, flow = np.array(nodes.names, object)[emitting], flows[row]
        model, when = self._record.model, time_of(self._record, row)
        yield f"flow of all {len(flow):,} emitters", self._text(flow.sum(), "flow"), when.removeprefix(", ")
        yield "least emitter", self._text(flow.min(), "flow"), place_of(model, names[flow.argmin()]) + when
        yield "greatest emitter", self._text(flow.max(), "flow"), place_of(model, names[flow.argmax()]) + when
        if len(flow) >= 4 and flow.sum() > 0:
            lowest_quarter = np.sort(flow)[: round(len(flow) / 4)].mean()
            yield (
                "uniformity",
                f"{lowest_quarter / flow.mean():.1%}",
                "mean of the lowest quarter over that of all",
            )

    def _of_tanks(self) -> Iterator[Line]:
        tanks = np.flatnonzero(self._nodes.has("level")).tolist()
        for tank in tanks if len(tanks) <= _MOST_NAMED and not self._record.is_steady else ():
            level = self._nodes.column("level", tank)
            span = f"{self._text(level.min(), 'length')} to {self._text(level.max(), 'length')}"
            yield "level", span, self._nodes.names[tank]

    def _extreme(
        self, what: str, table: ResultTable, quantity: str, among: Bools, sign: int
    ) -> Iterator[Line]:
        values = table[quantity][:, among] if among.any() else np.zeros(0)
        values = np.abs(values) if quantity == "velocity" else values
        if np.isfinite(values).any():
            row, column = np.unravel_index(np.nanargmax(sign * values), values.shape)
            name = table.names[np.flatnonzero(among)[column]]
            name = place_of(self._record.model, name) if table is self._nodes else name
            where = name + time_of(self._record, int(row))
            yield what, self._text(values[row, column], table.kinds[quantity]), where

    def _text(self, value: float, kind: str) -> str:
        return readable(value, kind, self._units, _DIGITS)
