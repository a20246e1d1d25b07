"""Heat in a few lines: the extremes of temperature, what heats and cools, and where the energy went."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pipenet.components.base import Link
from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.display.columns import Sheet, number_column, temperature_text, text_column, text_sheet
from pipenet.display.places import Line, draws, late_in_the_run, place_of, time_of
from pipenet.model.heat_checks import HEAT_LINKS
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.recording.record import Record
from pipenet.units import Units, displayed

_ALIKE = 1e-4
"""Kelvin, within which two temperatures are one."""
_NOTHING = 1e-6
"""The share of the largest flow, or of the balance's largest term, that is only the solver's tolerance."""
_MOST_TELLING = 4


def has_heat(record: Record) -> bool:
    return record.model.heat is not None


def heat_sheets(record: Record, units: Units) -> list[Sheet]:
    """The temperatures and the balance; or none where the run follows no heat."""
    if not has_heat(record):
        return []
    lines = list(_extremes(record, units))
    figures = [text_sheet("Temperatures", ("figure", "value", "where"), lines)] if lines else []
    return [*figures, *_balance(record, units)]


def node_temperatures(record: Record) -> Floats:
    """NaN for a reservoir while it supplies nothing, as no liquid in the network then has its temperature."""
    nodes, layout = record.nodes, record.model.layout
    values = nodes["temperature"].copy()
    is_boundary = np.array(
        [isinstance(layout.nodes[layout.node_index[name]], Reservoir) for name in nodes.names], bool
    )
    if is_boundary.any():
        values[is_boundary & (nodes["inflow"] >= -_trickle(record))] = np.nan
    return values


def _trickle(record: Record) -> float:
    return _NOTHING * float(np.fmax.reduce(record.links.peaks("flow"), initial=0.0))


def devices(record: Record) -> list[int]:
    """The heaters, consumers and exchangers, by their places in the table of links."""
    links = record.model.all_links()
    return [index for index, name in enumerate(record.links.names) if isinstance(links[name], HEAT_LINKS)]


def chief_devices(record: Record, most: int) -> list[int]:
    """Those that pass most heat."""
    if not has_heat(record):
        return []
    peaks = np.nan_to_num(record.links.peaks("heat"))
    return sorted(devices(record), key=lambda device: -peaks[device])[:most]


def inlet_temperatures(record: Record, members: list[int]) -> Floats:
    """Of the nodes that feed some links, none of them a whole line. NaN where that node was not kept."""
    layout, nodes = record.model.layout, record.nodes
    places = [layout.link_index[record.links.names[member]] for member in members]
    known = np.column_stack([nodes["temperature"], np.full(len(record.times), np.nan)])
    start, end = (
        known[:, [nodes.index.get(layout.node_names[node], -1) for node in ends[places].tolist()]]
        for ends in (layout.start, layout.end)
    )
    return np.where(record.links["flow"][:, members] < 0, end, start)


def worst_served(record: Record, first_row: int, last_row: int | None = None) -> list[tuple[int, int, int]]:
    """The consumer with the coldest supply, and of those that cool, that with the warmest.

    Each is the sign of its load, the row, and its place in the table of links.
    """
    links, found = record.model.all_links(), []
    for sign in 1, -1:
        members = [d for d in devices(record) if _sign_of_load(links[record.links.names[d]]) == sign]
        supplies = -sign * inlet_temperatures(record, members)[first_row:last_row]
        if np.isfinite(supplies).any():
            row, column = _first_peak(supplies)
            found.append((sign, first_row + row, members[column]))
    return found


def telling_temperatures(record: Record) -> list[int]:
    """A few nodes: tanks and mixing valves, the worst supply, and the hottest and coldest late in a run."""
    if not has_heat(record):
        return []
    nodes, layout, first = record.nodes, record.model.layout, late_in_the_run(record)[0]
    chosen = np.flatnonzero(nodes.has("level") | nodes.has("opening"))[: _MOST_TELLING - 2].tolist()
    for _, _, consumer in worst_served(record, first):
        inlet = layout.start[layout.link_index[record.links.names[consumer]]]
        chosen.append(nodes.index[layout.node_names[inlet]])
    late = node_temperatures(record)[first:]
    if np.isfinite(late).any():
        chosen += [_first_peak(late)[1], _first_peak(-late)[1]]
    return list(dict.fromkeys(chosen))[:_MOST_TELLING]


def _sign_of_load(link: Link) -> int:
    return int(np.sign(link.load)) if isinstance(link, HeatConsumer) else 0


def _first_peak(values: Floats) -> tuple[int, int]:
    row, column = np.argwhere(values >= np.nanmax(values) - _ALIKE)[0].tolist()
    return row, column


def _extremes(record: Record, units: Units) -> Iterator[Line]:
    """What leaves a link may be hotter or colder than any node, as it mixes there."""
    model, nodes, links = record.model, record.nodes, record.links
    single: Ints = np.flatnonzero([name not in model.parts for name in links.names])
    leaving = np.where(np.abs(links["flow"]) > _trickle(record), links["outlet_temperature"], np.nan)
    values = np.hstack([node_temperatures(record), leaving[:, single]])
    late, lately = late_in_the_run(record)

    def line(what: str, sign: int, first_row: int, among: Bools | bool = True) -> Iterator[Line]:
        signed = np.where(among, sign * values[first_row:], np.nan)
        if not np.isfinite(signed).any():
            return
        row, column = _first_peak(signed)
        if column < len(nodes.names):
            where = place_of(model, nodes.names[column])
        else:
            where = f"outlet of {links.names[single[column - len(nodes.names)]]}"
        text = temperature_text(values[first_row + row, column], units)
        yield what, text, where + time_of(record, first_row + row)

    for word, sign in ("highest", 1), ("lowest", -1):
        ever = list(line(word, sign, 0))
        yield from ever
        yield from (found for found in line(f"{word} {lately}", sign, late) if found[1] != ever[0][1])

    when = "" if record.is_steady else f" {lately}"
    is_drawn = np.zeros(values.shape[1], bool)
    for index, name in enumerate(nodes.names):
        node = model.layout.nodes[model.layout.node_index[name]]
        is_drawn[index] = draws(node) or isinstance(node, Outlet)
    for word, sign in (("highest", 1), ("lowest", -1)) if is_drawn.sum() > 1 else ():
        yield from line(f"{word} at a draw-off{when}", sign, late, is_drawn)
    for sign, row, consumer in worst_served(record, late):
        what = "coldest supply to a consumer" if sign > 0 else "warmest supply to a cooling consumer"
        supply = inlet_temperatures(record, [consumer])[row, 0]
        yield what + when, temperature_text(supply, units), links.names[consumer] + time_of(record, row)


def _balance(record: Record, units: Units) -> Iterator[Sheet]:
    """What the liquid carries in and out counts from `fluid.temperature`, so only the net is shown."""
    balance = record.energy_balance
    if not (balance and np.isfinite(balance).all()):
        return
    gains = {
        "heating": balance.heating,
        "friction and pumps": balance.friction,
        "carried by the liquid": balance.supplied - balance.drawn,
        "consumers": -balance.loads,
        "cooling": -balance.cooling,
        "surroundings": -balance.losses,
        "stored": -balance.stored,
    }
    gains["unexplained"] = -sum(gains.values())
    least = _NOTHING * max(map(abs, balance))
    if not (gains := {term: gain for term, gain in gains.items() if abs(gain) > least}):
        return
    gain = np.array(list(gains.values()))
    sides = np.array([np.where(gain > 0, gain, np.nan), np.where(gain < 0, -gain, np.nan)])
    sides = np.column_stack([sides, np.nansum(sides, axis=1)])
    sides, unit = displayed(sides, "heat_energy" if record.model.duration else "heat", units)
    columns = [number_column(title, unit, side) for title, side in zip(("in", "out"), sides)]
    for column in columns:
        column.cells = ["" if cell == "-" else cell for cell in column.cells]
    yield Sheet("Energy balance", [text_column("term", [*gains, "total"]), *columns])
