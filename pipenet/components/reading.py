"""A component from the mapping that a file gives."""

from __future__ import annotations

from typing import Any

from pipenet.components.base import TYPES, Component
from pipenet.errors import InputError, Problem, fault, shown, suggestion
from pipenet.parameters.declared import read_as, without
from pipenet.parameters.kinds import keyword
from pipenet.units import Reader


def read_component(values: Any, family: type[Component], reader: Reader, default: str | None = None) -> Any:
    """The component that a mapping describes."""
    if not isinstance(values, dict):
        raise InputError(f"must be a mapping such as {{type: ...}}, not {shown(values)}")
    key = "type" if "type" in values else next((k for k in values if keyword(k) == "type"), "type")
    typed = values.get(key) or default
    cls = TYPES.get(keyword(typed))
    if cls is None or not issubclass(cls, family):
        known = sorted(name for name, other in TYPES.items() if issubclass(other, family))
        if typed is None:
            raise fault("type", f"is missing; choose from {', '.join(known)}")
        message = f"{shown(typed)} is not a type of {family.type_name}{suggestion(keyword(typed), known)}"
        raise InputError(Problem(message, key="type", line=getattr(values, "lines", {}).get(key)))
    return read_as(cls, without(values, key), reader)
