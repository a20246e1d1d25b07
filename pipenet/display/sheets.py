"""A result arranged as tables for people, whether on a terminal or a page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pipenet.components.pipes.line import repeats
from pipenet.components.valves.regulators import Regulator
from pipenet.components.valves.valve import Valve
from pipenet.display.columns import (
    Column,
    Sheet,
    number_column,
    numbers,
    quantity_column,
    text_column,
    text_sheet,
)
from pipenet.display.events import event_sheet
from pipenet.display.heat import (
    chief_devices,
    devices,
    has_heat,
    heat_sheets,
    inlet_temperatures,
    telling_temperatures,
)
from pipenet.display.quality import quality_sheets, telling_nodes, title_of
from pipenet.display.running import running_sheet
from pipenet.display.surges import envelope_sheets, surge_lines
from pipenet.formats.export import converted, extreme_over_time, in_units
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.quantities import OF_ALL_LINKS, OF_PUMPS, SINCE_THE_START
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import ROUND_OFF_OF, Units, displayed

_OF_PIPES = ("diameter", "flow", "velocity", "friction_factor", "loss_per_length", "k", "pressure_drop")
_MOSTLY_NONE = ("spill", "demand", "discharge")
"""A column of these that is all 0 is left out."""
_CARRIED = ("quality", "outlet_temperature", "heat")


def result_sheets(
    record: Record, units: Units, *, whole: bool = False, every_time: bool = False
) -> list[Sheet]:
    """`whole` adds the tables of pipes and of draw-offs."""
    if record.is_steady:
        return [*_state_sheets(record, units, whole=whole), *carried_sheets(record, units)]
    sheets: list[Sheet] = []
    if record.envelopes:
        figures = list(surge_lines(record.envelopes, units))
        sheets.append(text_sheet("Key figures", ("figure", "value", "where"), figures))
        sheets += envelope_sheets(record, units)
    if whole or not record.envelopes:  # the state at which a surge happens to end says little
        at_the_end = _state_sheets(record, units, whole=whole)
        sheets += [replace(sheet, title=f"{sheet.title} at the end") for sheet in at_the_end]
    sheets += running_sheet(record, units) + carried_sheets(record, units)
    sheets.append(_history_sheet(record, units, len(record.times) if every_time else 25))
    sheets += [event_sheet(record, units)] if record.events else []
    return sheets


def carried_sheets(record: Record, units: Units) -> list[Sheet]:
    """The key figures of heat and of water quality, so far as the run follows them."""
    return heat_sheets(record, units) + quality_sheets(record, units)


def extremes_sheets(record: Record, units: Units) -> Iterator[Sheet]:
    """The least and the most of the chief quantities over a run. A surge has its envelopes instead."""
    if record.envelopes:
        return
    inner = {*record.model.layout.node_names[len(record.model.nodes) :]}
    for noun, table, quantities, left_out in (
        ("Nodes", record.nodes, ("pressure", "level", "quality", "temperature"), inner),
        ("Links", record.links, ("flow", "velocity", *_CARRIED), _repeated_parts(record.model)),
    ):
        members = [index for index, name in enumerate(table.names) if name not in left_out]
        columns = [text_column("name", [table.names[member] for member in members])]
        for quantity in (quantity for quantity in quantities if quantity in table.quantities):
            values, unit = converted(record, table, quantity, units)
            for word in "least", "most":
                extremes = extreme_over_time(values, quantity, word)[members]
                title = f"{word} {title_of(record.model, quantity)}"
                columns.append(quantity_column(title, unit, extremes, table.kinds[quantity]))
        yield Sheet(f"{noun} over the run", columns)


def _state_sheets(record: Record, units: Units, *, whole: bool) -> Iterator[Sheet]:
    """At the last time. The junctions inside lines are left out, and so are parts that repeat."""
    model, nodes, links = record.model, record.nodes, record.links
    every_link = model.all_links()

    def sheet(
        title: str, table: ResultTable, members: list[int], quantities: Sequence[str], **texts: list[str]
    ) -> Sheet:
        texts = {"name": [table.names[member] for member in members]} | texts
        first = [text_column(heading, cells) for heading, cells in texts.items()]
        return Sheet(title, first + _columns(record, table.at_row(-1), table, quantities, members, units))

    if own := [index for index, name in enumerate(nodes.names) if name in model.nodes]:
        types = [model.nodes[nodes.names[index]].type_name for index in own]
        yield sheet("Nodes", nodes, own, nodes.quantities, type=types)
    repeated = _repeated_parts(model)
    listed = [index for index, name in enumerate(links.names) if name not in repeated]
    if names := [links.names[index] for index in listed]:
        types = [every_link[name].type_name for name in names]
        names = [f"  {name}" if name in model.line_of else name for name in names]
        carried = [quantity for quantity in _CARRIED if quantity in links.quantities]
        yield sheet("Links", links, listed, [*OF_ALL_LINKS, *carried], name=names, type=types)
    if whole and (inner := [nodes.index[name] for name in _draw_offs(model) if name in nodes.index]):
        yield _draw_offs_by_line(record, inner, units)
        yield replace(sheet("Each draw-off", nodes, inner, nodes.quantities), is_printed=False)
    if pumps := np.flatnonzero(links.has("speed")).tolist():
        hidden = {*SINCE_THE_START}
        if all(getattr(every_link[links.names[pump]], "motor_efficiency", 1) == 1 for pump in pumps):
            hidden.add("input_power")
        quantities = [name for name in links.quantities if name in OF_PUMPS and name not in hidden]
        yield sheet("Pumps", links, pumps, ["flow", *quantities])
    valves = np.flatnonzero(links.has("kv")).tolist()
    if throttling := [v for v in valves if isinstance(every_link[links.names[v]], Valve | Regulator)]:
        coefficient = "cv" if units.system == "us" else "kv"
        table = sheet("Valves", links, throttling, ("flow", "pressure_drop", coefficient, "status"))
        openings = [_steady_opening(model, links.names[valve]) for valve in throttling]
        if np.isfinite(openings).any():
            table.columns.insert(1, number_column("opening", "%", np.multiply(openings, 100), decimals=1))
        yield table
    if has_heat(record) and (members := devices(record)):
        types = [every_link[links.names[member]].type_name for member in members]
        table = sheet("Heat", links, members, ("mass_flow", "outlet_temperature", "heat"), type=types)
        inlet, unit = displayed(inlet_temperatures(record, members)[-1], "temperature", units)
        table.columns.insert(-2, quantity_column("inlet temperature", unit, inlet, "temperature"))
        yield table
    pipes = np.flatnonzero(links.has("friction_factor")).tolist() if whole else []
    if pipes := [
        pipe for pipe in pipes if links.names[pipe] not in model.parts and links.names[pipe] not in repeated
    ]:
        yield sheet("Pipes", links, pipes, _OF_PIPES)


def _steady_opening(model: Model, name: str) -> float:
    """NaN for a valve that throttles itself, or that a control may have moved."""
    is_moved = any(action.name == name for rule in model.rules for action in rule.actions + rule.otherwise)
    return np.nan if is_moved else getattr(model.all_links()[name], "opening", np.nan)


def _repeated_parts(model: Model) -> set[str]:
    return {part for line, parts in model.parts.items() if repeats(model.links[line]) for part in parts}


def _draw_offs(model: Model) -> list[str]:
    """The junctions inside lines that have a demand or an emitter."""
    layout, first = model.layout, len(model.nodes)
    inner = zip(layout.node_names[first:], layout.nodes[first:])
    return [name for name, junction in inner if len(vars(junction)) > 1]


def _draw_offs_by_line(record: Record, members: list[int], units: Units) -> Sheet:
    nodes, last = record.nodes, record.nodes.at_row(-1)
    by_line = defaultdict[str, list[int]](list)
    for member in members:
        by_line[nodes.names[member].rpartition("/")[0]].append(member)
    flow = sum(np.nan_to_num(last[key][0]) for key in ("demand", "discharge") if key in nodes.quantities)
    columns = [
        text_column("line", list(by_line)),
        number_column("count", "", list(map(len, by_line.values())), decimals=0),
    ]
    for title, quantity, values in ("flow", "demand", flow), ("pressure", "pressure", last["pressure"][0]):
        values, unit = in_units(record, nodes, quantity, values, units)
        for word, pick in ("least", np.min), ("most", np.max):
            columns.append(
                number_column(f"{word} {title}", unit, [pick(values[some]) for some in by_line.values()])
            )
    return Sheet("Draw-offs inside lines", columns)


def _history_sheet(record: Record, units: Units, most_rows: int, most_columns: int = 6) -> Sheet:
    """Tank levels, the chief flows and the most telling qualities and temperatures, at a spread of times."""
    nodes, links, times = record.nodes, record.links, record.times
    rows = np.arange(len(times))
    if len(times) > most_rows:
        regular = np.flatnonzero(~np.isin(times, [event.time for event in record.events]) | (rows == 0))
        rows = np.union1d(regular[:: -(-len(regular) // most_rows)], rows[-1:])
    shown_times, unit = displayed(times, "time", units)
    columns = [Column("time", unit, numbers(shown_times[rows]))]
    tanks = np.flatnonzero(nodes.has("level"))[: most_columns - 2]
    if has_heat(record):  # which needs the room
        most_columns = len(tanks) + 2
    swinging = _most_swinging(record)[: max(3 - len(tanks), 1)]
    for table, quantity, members in (
        (nodes, "level", tanks),
        (nodes, "pressure", swinging),
        (links, "flow", chief_links(record, most_columns - len(tanks) - len(swinging))),
        (nodes, "quality", telling_nodes(record)),
        (nodes, "temperature", telling_temperatures(record)),
        (links, "heat", chief_devices(record, 2)),
    ):
        for member in members:
            values, unit = in_units(record, table, quantity, table.column(quantity, member)[rows], units)
            title = f"{table.names[member]} {title_of(record.model, quantity)}"
            columns.append(quantity_column(title, unit, values, table.kinds[quantity]))
    return Sheet("Over time", columns)


def _most_swinging(record: Record) -> list[int]:
    """The nodes whose pressures move in a surge, by how far."""
    if not (envelopes := record.envelopes):
        return []
    swing = np.nan_to_num(np.subtract(*envelopes.node_pressures))
    names = (envelopes.layout.node_names[node] for node in np.argsort(-swing, kind="stable") if swing[node])
    return [record.nodes.index[name] for name in names if name in record.nodes.index]


def chief_links(record: Record, most: int) -> list[int]:
    """The pumps, and then the other whole links that carry most."""
    links, line_of = record.links, record.model.line_of
    pumps = np.flatnonzero(links.has("speed")).tolist()
    pumped = {line_of.get(links.names[pump]) for pump in pumps} | {links.names[pump] for pump in pumps}
    by_flow = np.argsort(-links.peaks("flow"), kind="stable").tolist()
    return (pumps + [i for i in by_flow if links.names[i] not in pumped and links.names[i] not in line_of])[
        :most
    ]


def _columns(
    record: Record,
    moment: ResultTable,
    table: ResultTable,
    quantities: Sequence[str],
    members: Any,
    units: Units,
) -> list[Column]:
    """`moment` is one row of `table`, whose whole run chooses the units."""
    columns = []
    for quantity in quantities:
        values, unit = in_units(record, table, quantity, moment[quantity][0, members], units)
        if quantity == "reynolds":
            values = values * (np.abs(moment["velocity"][0, members]) > ROUND_OFF_OF["velocity"])
        if quantity == "opening":  # as a valve's
            values, unit = 100 * values, "%"
        if quantity == "status":
            columns.append(text_column(quantity, values.tolist()))
        elif _is_worth_a_column(quantity, values):
            title = title_of(record.model, quantity)
            columns.append(column := quantity_column(title, unit, values, table.kinds[quantity]))
            column.cells = [
                cell if has else "" for cell, has in zip(column.cells, table.has(quantity)[members])
            ]
    return columns


def _is_worth_a_column(quantity: str, values: Floats) -> bool:
    """A quality was asked for, so its column stays even if it has no value."""
    if quantity in _MOSTLY_NONE:
        return bool(np.isfinite(values).any() and np.nan_to_num(values).any())
    return quantity == "quality" or bool(np.isfinite(values).any())
