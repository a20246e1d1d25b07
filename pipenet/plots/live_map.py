"""What the report's map needs, as plain data for `map.js`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from pipenet.display.columns import label
from pipenet.display.heat import has_heat
from pipenet.display.places import draws, has_surface
from pipenet.display.quality import carries_anything, title_of
from pipenet.errors import printable
from pipenet.formats.export import converted
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.plots.maps import COLOURS, OUTLINES, OUTLINES_OF_HEAT, UNSIGNED, colour_range, range_of
from pipenet.plots.moment import CARRIED, Moment
from pipenet.plots.peaks import peaks_of
from pipenet.plots.placing import Plan, symbol_of
from pipenet.solver.recording.envelopes import EXTREMES
from pipenet.units import readable

_QUANTITIES = {"nodes": ("pressure", "head", "level"), "links": ("flow", "velocity", "headloss", "heat")}
_MOST_TIMES = 97
_MOST_STATES = 100_000
"""Times multiplied by components, which keeps the file small."""


def map_data(moment: Moment) -> dict[str, Any]:
    record, layout, plan = moment.record, moment.layout, Plan(moment.record.model)
    count, kept = len(plan.points), len(record.times)
    most = min(_MOST_TIMES, max(_MOST_STATES // (len(layout.nodes) + len(layout.links)), 2))
    rows = np.arange(kept)
    if kept > most:
        even = np.linspace(record.times[0], record.times[-1], most)
        rows = np.union1d(np.abs(record.times[:, None] - even).argmin(axis=0), [moment.row])
    corner, size = plan.points.min(axis=0), np.ptp(plan.points, axis=0).max() or 1.0

    def placed(points: Floats) -> Any:
        return ((points - corner) / size * [1, -1]).round(6).tolist()

    def described(names: list[str], components: list[Any]) -> list[dict[str, Any]]:
        return [
            {"name": printable(name), "type": c.type_name.replace("_", " "), "symbol": symbol_of(c)}
            for name, c in zip(names, components)
        ]

    nodes = described(layout.node_names[:count], layout.nodes)
    links = described(layout.link_names, layout.links)
    quantities = list(_peaks(moment))
    for group, table, columns in (
        ("links", record.links, moment.link_columns),
        ("nodes", record.nodes, slice(None)),
    ):
        for name in (name for name in _QUANTITIES[group] if name in table.quantities):
            if name == "headloss" and record.envelopes:  # a difference of head is then mostly inertia
                continue
            values, unit = converted(record, table, name, moment.units)
            values = values[rows][:, columns]
            if name == "pressure":  # that under a free surface would only stretch the scale
                values[:, [has_surface(node) for node in layout.nodes]] = np.nan
            if np.isfinite(values).any():
                sizes = np.abs(values) if name in UNSIGNED else values
                low, high = colour_range(sizes, sizes.shape[1])
                quantities.append(
                    {
                        "group": group,
                        "name": label(name),
                        "unit": unit,
                        "unsigned": name in UNSIGNED,
                        "range": [0 if name in UNSIGNED and np.nanmin(sizes) < low else low, high],
                        "extremes": [float(np.nanmin(sizes)), float(np.nanmax(sizes))],
                        "values": _rounded(values),
                    }
                )
    usual = "pressure" if any(map(draws, layout.nodes)) else "flow"
    first = int(np.abs(rows - moment.row).argmin())
    for carried in (found for name in CARRIED for found in _carried(moment, name, rows)):
        quantities.append(carried)
        if has_heat(record) or carries_anything(record):
            usual, first = carried["name"], len(rows) - 1
    symbols = {link["symbol"] for link in links}
    return {
        "nodes": [node | {"at": at} for node, at in zip(nodes, placed(plan.points))],
        "links": [
            link | {"at": at, "path": placed(path), "span": span, "ends": ends}
            for link, at, path, span, ends in zip(
                links,
                placed(plan.middles),
                plan.paths,
                placed(plan.spans + corner),
                np.c_[layout.start, layout.end].tolist(),
            )
        ],
        "closed": [
            np.flatnonzero(states == "closed").tolist()
            for states in record.links["status"][rows][:, moment.link_columns]
        ],
        "cutOff": [np.flatnonzero(np.isnan(heads)).tolist() for heads in record.nodes["head"][rows]],
        "labels": _labels(record.model, plan),
        "quantities": quantities,
        "isSurge": bool(record.envelopes),
        "colouredBy": label("max_pressure") if record.envelopes else usual,
        "times": []
        if record.is_steady
        else [readable(time, "time", moment.units, digits=5) for time in record.times[rows]],
        "first": first,
        "colours": [to_hex(colour) for colour in COLOURS(np.linspace(0, 1, 32))],
        "outlines": OUTLINES | {name: rings for name, rings in OUTLINES_OF_HEAT.items() if name in symbols},
    }


def _peaks(moment: Moment) -> Iterator[dict[str, Any]]:
    """Of a surge. They have no time, and both nodes and links have them."""
    if not (envelopes := moment.record.envelopes):
        return
    for name in sorted(EXTREMES, key=lambda name: EXTREMES[name] != "pressure"):
        peaks = peaks_of(envelopes, name, moment.units)
        values = np.append(peaks.nodes, peaks.links)
        if np.isfinite(values).any():
            (rounded,) = _rounded(values[None])
            yield {
                "group": "both",
                "name": label(name),
                "unit": peaks.unit,
                "range": colour_range(values, clips=False),
                "extremes": [float(np.nanmin(values)), float(np.nanmax(values))],
                "peaks": {"nodes": rounded[: len(peaks.nodes)], "links": rounded[len(peaks.nodes) :]},
            }


def _carried(moment: Moment, name: str, rows: Ints) -> Iterator[dict[str, Any]]:
    """If the run has any. Nodes and links each have their own, on one scale."""
    if name not in moment.record.nodes.quantities:
        return
    of_nodes, of_links, unit = moment.carried(name, rows)
    values, count = np.hstack([of_nodes, of_links]), of_nodes.shape[1]
    if np.isfinite(values).any():
        rounded = _rounded(values)
        yield {
            "group": "nodes",
            "name": printable(title_of(moment.record.model, name)),
            "unit": unit,
            "range": range_of(name, values, values.shape[1]),
            "extremes": [float(np.nanmin(values)), float(np.nanmax(values))],
            "values": [row[:count] for row in rounded],
            "ofLinks": [row[count:] for row in rounded],
        }


def _labels(model: Model, plan: Plan) -> list[tuple[int, str]]:
    """The links that carry a name, each with it. A line's stands by its chief part."""
    layout = model.layout
    parts = [(place, link.name) for place, link in enumerate(layout.links) if link.name and model.line_of]
    named = {**{place: name for name, place in plan.chief.items()}, **dict(parts)}
    return [(place, printable(name)) for place, name in named.items()]


def _rounded(values: Floats) -> list[list[float | None]]:
    values = np.where(np.abs(values) < SUMMED_ROUND_OFF * np.nanmax(np.abs(values)), 0.0, values)
    return [[float(f"{value:.5g}") if value == value else None for value in row] for row in values.tolist()]
