"""A network and its results as GeoJSON, for a GIS."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pipenet.components.base import tag_of, vertices_of
from pipenet.errors import InputError, listed, shown
from pipenet.formats.export import Exported, exported, extreme_over_time, for_json
from pipenet.model.model import Model
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable

Properties = Mapping[str, Mapping[str, Any]]
"""By the names of nodes or links."""
_WITH_EXTREMES = (
    "head",
    "pressure",
    "level",
    "flow",
    "velocity",
    "quality",
    "temperature",
    "outlet_temperature",
    "heat",
)


def results_as_geojson(record: Record, units: Exported, crs: str | None) -> str:
    """A run over time gives its last values, and the least and the most of the chief ones."""
    used: dict[str, str] = {}
    nodes, links = (_properties(record, table, units, used) for table in (record.nodes, record.links))
    warnings = [notice._asdict() for notice in record.warnings]
    return geojson_text(record.model, nodes, links, crs, units=used, warnings=warnings)


def geojson_text(model: Model, nodes: Properties, links: Properties, crs: str | None, **more: Any) -> str:
    """Of those nodes and whole links that have properties. One with no position has no geometry."""
    require_positions(model, crs)
    at = _positions(model)
    features = [
        _feature("Point", at.get(name), "node", name, node, nodes[name])
        for name, node in model.nodes.items()
        if name in nodes
    ]
    for name, link in model.links.items():
        if name in links:
            start, end = model.ends[name]
            path = [at[start], *vertices_of(link), at[end]] if start in at and end in at else None
            features.append(
                _feature("LineString", path, "link", name, link, {"from": start, "to": end, **links[name]})
            )
    system = (
        {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{_code(crs)}"}}}
        if crs
        else {}
    )
    collection = {"type": "FeatureCollection", "name": model.title, **system, **more, "features": features}
    return json.dumps(collection, allow_nan=False) + "\n"


def require_positions(model: Model, crs: str | None) -> list[str]:
    """Returns notices of what a GIS will not show as it should."""
    at, notices = _positions(model), []
    if not at:
        raise InputError("GeoJSON needs a map: give the nodes their `x` and `y`")
    if missing := [name for name in model.nodes if name not in at]:
        notices.append(f"{listed(missing)}: with no `x` and `y`, these and their links have no geometry")
    if crs:
        _code(crs)
    elif any(abs(x) > 180 or abs(y) > 90 for x, y in at.values()):
        notices.append("x and y are not longitude and latitude; name their system, as in --crs EPSG:27700")
    return notices


def _positions(model: Model) -> dict[str, tuple[float, float]]:
    return {name: (n.x, n.y) for name, n in model.nodes.items() if n.x is not None and n.y is not None}


def _code(crs: str) -> str:
    if not (found := re.fullmatch(r"(?:EPSG\s*:*\s*)?(\d{4,6})", crs.strip(), re.IGNORECASE)):
        raise InputError(f"crs: {shown(crs)} must be like EPSG:27700")
    return found[1]


def _feature(shape: str, place: Any, kind: str, name: str, component: Any, values: Mapping[str, Any]) -> Any:
    tag = {"tag": tag_of(component)} if tag_of(component) else {}
    known = {key: for_json(value) for key, value in values.items()}
    return {
        "type": "Feature",
        "geometry": place and {"type": shape, "coordinates": place},
        "properties": {"kind": kind, "name": name, "type": component.type_name, **tag, **known},
    }


def _properties(record: Record, table: ResultTable, units: Exported, used: dict[str, str]) -> Properties:
    """Adds the unit of each to `used`."""
    properties: dict[str, dict[str, Any]] = {name: {} for name in table.names}
    for quantity in table.quantities:
        values, unit = exported(record, table, quantity, units)
        columns = {quantity: values[-1]}
        if quantity in _WITH_EXTREMES and not record.is_steady:
            columns[f"min_{quantity}"] = extreme_over_time(values, quantity, "least")
            columns[f"max_{quantity}"] = extreme_over_time(values, quantity, "most")
        members = np.flatnonzero(table.has(quantity))
        for key, column in columns.items():
            used[key] = unit
            for member, value in zip(members.tolist(), column[members].tolist()):
                properties[table.names[member]][key] = value
    return properties
