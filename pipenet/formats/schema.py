"""The JSON Schema of network files, made from the components' declarations."""

from __future__ import annotations

from typing import Any

from pipenet.components.base import TYPES, Component, Link, Node
from pipenet.components.options import Options
from pipenet.formats.yaml_reader import FORMAT_VERSION
from pipenet.model.controls import Control
from pipenet.model.fluid import Fluid
from pipenet.model.heat import Heat
from pipenet.model.quality import Quality
from pipenet.model.schedule import Pattern, Simulation
from pipenet.parameters.describing import description_of
from pipenet.parameters.nested import object_schema

_NAME = {"type": ["string", "number", "boolean"], "description": "the name of a node"}


def network_schema() -> dict[str, Any]:
    def named(item: dict[str, Any]) -> dict[str, Any]:
        return {"type": ["object", "null"], "additionalProperties": item}

    fluid, quality = object_schema(Fluid), object_schema(Quality)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A pipenet network",
        "type": "object",
        "properties": {
            "pipenet": {"const": FORMAT_VERSION, "description": "the format's version"},
            "title": {"type": ["string", "number"]},
            "units": {"enum": ["SI", "si"], "description": "take numbers with no unit as SI"},
            "fluid": {"anyOf": [fluid, fluid["properties"]["name"]]},
            "options": object_schema(Options),
            "simulation": object_schema(Simulation),
            "quality": {"anyOf": [quality, quality["properties"]["kind"]]},
            "heat": object_schema(Heat) | {"type": ["object", "null"]},
            "patterns": named(object_schema(Pattern)),
            "nodes": named({"$ref": "#/$defs/node"}),
            "links": named({"$ref": "#/$defs/link"}),
            "controls": {"type": ["array", "null"], "items": object_schema(Control)},
        },
        "patternProperties": {"^x[-_]": {}},
        "required": ["nodes"],
        "additionalProperties": False,
        "$defs": {
            "node": _family(Node, {}, []) | {"type": ["object", "null"]},
            "link": _family(Link, {"from": _NAME, "to": _NAME}, ["type", "from", "to"]),
            "part": _family(Link, {}, ["type"], without="line"),
        },
    }


def _family(
    family: type[Component], ends: dict[str, Any], required: list[str], without: str = ""
) -> dict[str, Any]:
    """One `if` for each type, so that an editor offers that type's keys alone."""
    types = {name: cls for name, cls in sorted(TYPES.items()) if issubclass(cls, family) and name != without}
    cases = []
    for name, cls in types.items():
        own = object_schema(cls)
        own["properties"] = {"type": {"description": description_of(cls)}, **ends, **own["properties"]}
        chosen = {"properties": {"type": {"const": name}}, "required": [] if name == "junction" else ["type"]}
        cases.append({"if": {"type": "object", **chosen}, "then": own})
    return {
        "type": "object",
        "properties": {"type": {"enum": list(types)}},
        "required": required,
        "allOf": cases,
    }
