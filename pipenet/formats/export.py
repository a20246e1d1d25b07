"""Results as plain data: JSON, pandas and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.errors import InputError, printable, shown, suggestion
from pipenet.formats.text import replacing
from pipenet.solver.recording.envelopes import Envelopes, LinkEnvelope, NodeEnvelope
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import Units, exported_unit, headed, in_unit, kind_of_quality, si_unit, unit_for

if TYPE_CHECKING:
    import pandas as pd

Exported = Units | str | Mapping[str, str] | None
"""Units for people; or a unit for each of some quantities, and the rest in SI."""


def as_dict(record: Record) -> dict[str, Any]:
    def components(table: ResultTable) -> dict[str, dict[str, Any]]:
        entries: dict[str, dict[str, Any]] = {name: {} for name in table.names}
        for quantity in table.quantities:
            members = np.flatnonzero(table.has(quantity))
            values = table[quantity][:, members].T
            if values.dtype.kind == "f":
                values = _with_nulls(values + 0.0)
            for member, series in zip(members.tolist(), values.tolist()):
                entries[table.names[member]][quantity] = series[0] if record.is_steady else series
        return entries

    data: dict[str, Any] = {"nodes": components(record.nodes), "links": components(record.links)}
    if not record.is_steady:
        events = [
            event._asdict() | ({"changes": event.changes} if event.changes else {}) for event in record.events
        ]
        data |= {"time": record.times.tolist(), "events": events}
        if record.demand_charge is not None:
            data["demand_charge"] = record.demand_charge
    if record.envelopes:
        data["envelope"] = _envelope(record.envelopes)
    for name, balance in ("mass_balance", record.balance), ("energy_balance", record.energy_balance):
        if balance:
            terms = balance._asdict() | {"error": balance.error}
            data[name] = {key: for_json(float(value)) for key, value in terms.items()}
    return data | {"warnings": [notice._asdict() for notice in record.warnings_in("si")]}


def _envelope(envelopes: Envelopes) -> dict[str, Any]:
    def plain(values: NodeEnvelope | LinkEnvelope) -> dict[str, Any]:
        known = {key: value for key, value in vars(values).items() if value is not None}
        return {key: _with_nulls(np.asarray(value)).tolist() for key, value in known.items()}

    return {
        "step": envelopes.step,
        "rigid": envelopes.rigid,
        "rounding": envelopes.worst_rounding,
        "nodes": {name: plain(envelopes.at(name)) for name in envelopes.layout.node_names},
        "links": {name: plain(envelopes.along(name)) for name in envelopes.link_names},
    }


def _with_nulls(values: Any) -> Any:
    nothing: Any = None
    return np.where(np.isfinite(values), values, nothing)


def for_json(value: Any) -> Any:
    """JSON has no NaN or infinity, so those become null."""
    return None if isinstance(value, float) and not isfinite(value) else value


def kind_shown(table: ResultTable, quantity: str) -> str:
    kind = table.kinds[quantity]
    return kind_of_quality(kind) if quantity == "quality" else kind


def extreme_over_time(values: Any, quantity: str, word: str) -> Any:
    """The `least` or the `most` of each column.

    A time with no head, as when a node is cut off, is passed over. A quality that is lost has run away, so
    what came before is no extreme.
    """
    if quantity == "quality":
        return values.min(axis=0) if word == "least" else values.max(axis=0)
    return (np.fmin if word == "least" else np.fmax).reduce(values)


def converted(record: Record, table: ResultTable, quantity: str, units: Units) -> tuple[Any, str]:
    """One quantity of a table, and its unit."""
    return in_units(record, table, quantity, table[quantity], units)


def in_units(record: Record, table: ResultTable, quantity: str, values: Any, units: Units) -> tuple[Any, str]:
    """Some values of a quantity, and their unit. Within a system of units, that suits all of the run."""
    kind = kind_shown(table, quantity)
    if kind == "status":
        return values, ""
    if kind == "flow" and record.links.names:
        sizes = record.links.peaks("flow")
    else:  # no unit of a derived quantity depends on its size
        sizes = np.zeros(0) if quantity in table.derived else table.peaks(quantity)
    unit = unit_for(float(np.fmax.reduce(sizes, initial=0.0)), kind, units)
    return in_unit(values, unit, kind, units), unit


def exported(record: Record, table: ResultTable, quantity: str, units: Exported) -> tuple[Any, str]:
    """As `converted`, in a unit that is the same in every run."""
    kind, values = kind_shown(table, quantity), table[quantity]
    if kind == "status":
        return values, ""
    if isinstance(units, Units | str):
        units = record.model.units(units)
        unit = exported_unit(kind, units)
        return in_unit(values, unit, kind, units), unit
    unit = (units or {}).get(quantity) or si_unit(kind)
    return record.model.reader().from_si(values, unit, kind), unit


def as_frame(record: Record, which: str, units: Exported) -> pd.DataFrame:
    import pandas as pd

    if which not in ("nodes", "links"):
        raise InputError(f"a table is of 'nodes' or 'links', not {shown(which)}")
    table = record.nodes if which == "nodes" else record.links
    _require_known(units, table.kinds)
    columns = {quantity: exported(record, table, quantity, units) for quantity in table.quantities}
    index = pd.Index(table.names, name="name")
    if not record.is_steady:
        index = pd.MultiIndex.from_product([record.times, table.names], names=["time", "name"])
    frame = pd.DataFrame({quantity: values.ravel() for quantity, (values, _) in columns.items()}, index)
    frame.attrs["units"] = {quantity: unit for quantity, (_, unit) in columns.items()}
    return frame


def csv_lines(record: Record, units: Exported) -> Iterator[str]:
    """One row for each component at each time."""
    tables = {"node": record.nodes, "link": record.links}
    _require_known(units, record.nodes.kinds | record.links.kinds)
    columns: dict[str, dict[str, Any]] = {}
    for kind, table in tables.items():
        for quantity in table.quantities:
            values, unit = exported(record, table, quantity, units)
            unit = unit.replace("³", "^3").replace("²", "^2").replace("°", "deg")
            columns.setdefault(headed(quantity, unit), {})[kind] = values
    timed = not record.is_steady
    yield csv_text([[*["time (s)"] * timed, "kind", "name", *columns]])
    for row, time in enumerate(record.times.tolist() if timed else [0.0]):
        for kind, table in tables.items():
            cells = [
                values[kind][row].tolist() if kind in values else [None] * len(table.names)
                for values in columns.values()
            ]
            yield csv_text(
                [*[time] * timed, kind, name, *values] for name, *values in zip(table.names, *cells)
            )


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):  # a spreadsheet would run text that starts so as a formula
        return ("'" if value.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(value)
    return "" if value is None or value != value else value


def write_csv(record: Record, path: str | PathLike[str], units: Exported) -> None:
    plain = all(name.isascii() for table in (record.nodes, record.links) for name in table.names)
    encoding = "utf-8" if plain else "utf-8-sig"  # Excel needs the mark to know UTF-8
    with replacing(Path(path)) as draft, draft.open("w", encoding=encoding, newline="") as file:
        file.writelines(csv_lines(record, units))


def _require_known(units: Exported, kinds: Mapping[str, str]) -> None:
    for quantity in units if isinstance(units, Mapping) else ():
        if quantity not in kinds:
            raise InputError(f"units: there is no quantity {shown(quantity)}{suggestion(quantity, kinds)}")
