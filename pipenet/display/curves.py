"""The curves among a network's inputs, as tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pipenet.components.base import Component
from pipenet.components.pumps.curve import PumpCurve
from pipenet.display.columns import Column, Sheet, label
from pipenet.model.fluid import Fluid, rows_of_fluid
from pipenet.model.model import Model
from pipenet.parameters.declared import given_values, parameters_of
from pipenet.parameters.kinds import Number
from pipenet.parameters.tables import Either, Rows, Table
from pipenet.units import Units, column_as_typed


class Tabulated(NamedTuple):
    table: Table
    rows: Rows


def tables_of(component: Component) -> dict[str, Tabulated]:
    """By their parameters."""
    found, parameters = {}, parameters_of(component)
    for key, value in given_values(component).items():
        parameter = parameters[key]
        if isinstance(value, PumpCurve) and value.points:
            found[key] = Tabulated(PumpCurve.points, value.points)
        elif isinstance(value, tuple) and isinstance(parameter, Table | Either):
            found[key] = Tabulated(parameter.table if isinstance(parameter, Either) else parameter, value)
    return found


def curve_sheets(model: Model, units: Units) -> Iterator[Sheet]:
    """One for each curve, however many components share it."""
    users = defaultdict[tuple[str, Tabulated], list[str]](list)
    for key, rows in rows_of_fluid(model.fluid).items():
        users[key, Tabulated(getattr(Fluid, key).table, rows)].append("fluid")
    for name, component in (*model.nodes.items(), *model.all_links().items()):
        for found in tables_of(component).items():
            users[found].append(name)
    for (key, (table, rows)), names in users.items():
        columns = [_column(column, values, units) for column, values in zip(table.columns, zip(*rows))]
        whose = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
        yield Sheet(f"{whose}: {label(key)}", columns)


def _column(column: Number, values: tuple[float, ...], units: Units) -> Column:
    cells, unit = column_as_typed(values, column.kind, units)
    return Column(column.meaning, unit, cells)
