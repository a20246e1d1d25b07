"""Parameters whose values hold parameters of their own."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pipenet.errors import InputError, located, within
from pipenet.parameters.declared import D, Declared, parameters_of, read_as, require_complete, written
from pipenet.parameters.kinds import Parameter, Spell, is_list
from pipenet.units import Reader


class Nested(Parameter[D, D | Iterable[Any]]):
    """A value that has parameters of its own."""

    def __init__(self, kind: type[D], meaning: str) -> None:
        super().__init__(meaning)
        self.kind = kind

    def read(self, value: Any, reader: Reader) -> D:
        if isinstance(value, self.kind):
            return value
        item = read_as(self.kind, value, reader)
        require_complete(item)
        return item

    def write(self, value: D, spell: Spell) -> object:
        return written(value, spell)

    def allowed(self) -> str:
        return f"mapping of {', '.join(f'`{key}`' for key in parameters_of(self.kind))}"

    def schema(self) -> dict[str, Any]:
        return object_schema(self.kind)


class ListOf(Parameter[tuple[Any, ...], Iterable[Any]]):
    """A list of values, each read by one parameter."""

    def __init__(self, item: Parameter[Any, Any], meaning: str, *, required: bool = False) -> None:
        super().__init__(meaning, default=(), required=required)
        self.item = item

    def read(self, value: Any, reader: Reader) -> tuple[Any, ...]:
        if not is_list(value) or (self.required and not len(value)):
            raise InputError(f"must be a {self.allowed()}")
        items, problems = [], []
        for number, (item, line) in enumerate(zip(value, getattr(value, "lines", [None] * len(value))), 1):
            try:
                items.append(self.item.read(item, reader))
            except InputError as error:
                problems += within(number, located(error, line=line))
        if problems:
            raise InputError(*problems)
        return tuple(items)

    def write(self, value: tuple[Any, ...], spell: Spell) -> object:
        return [self.item.write(item, spell) for item in value]

    def allowed(self) -> str:
        return f"list, each a {self.item.allowed()}"

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": self.item.schema()}


def object_schema(cls: type[Declared]) -> dict[str, Any]:
    """The JSON Schema of a mapping of the parameters of `cls`."""
    properties = {name: {"description": p.meaning, **p.schema()} for name, p in parameters_of(cls).items()}
    required = [name for name, parameter in parameters_of(cls).items() if parameter.required]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}
