"""Parameters that hold many numbers: lists, and tables of two columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pipenet.errors import InputError, Problem, shown
from pipenet.parameters.frames import is_frame, rows_of
from pipenet.parameters.kinds import Measure, Number, Parameter, Spell, is_list
from pipenet.units import Reader
from pipenet.units.reader import unit_fits

CSV_NAME = r"\.[cC][sS][vV]$"
_PLAIN = Number("number", "")
Rows = tuple[tuple[float, float], ...]


class Temperatures(tuple[float, ...]):
    """In kelvin. The class tells them from multipliers."""


class Numbers(Parameter[tuple[float, ...], Iterable[Any]]):
    """A list of plain numbers or percentages; or of temperatures, each with its unit."""

    def __init__(self, meaning: str, *, required: bool = False, or_temperatures: bool = True) -> None:
        super().__init__(meaning, required=required)
        self.or_temperatures = or_temperatures

    def read(self, value: Any, reader: Reader) -> tuple[float, ...]:
        if is_frame(value):
            value = [cell for (cell,) in rows_of(value, {"multiplier": "fraction"})]
        if not is_list(value) or not len(value):
            raise InputError(f"must be a list of numbers such as [1, 0.5], not {shown(value)}")
        if self.or_temperatures and isinstance(value, Temperatures):
            return value
        if self.or_temperatures and _is_a_temperature(next(iter(value))):
            return _temperatures(value, reader)
        number = Number("fraction", self.meaning)
        return tuple(number.read(item, reader) for item in value)

    def write(self, value: tuple[float, ...], spell: Spell) -> object:
        if not isinstance(value, Temperatures):
            return list(value)
        spelt = (spell(item, "temperature") for item in value)
        return [item if isinstance(item, str) else f"{item!r} K" for item in spelt]

    def allowed(self) -> str:
        return "list of numbers, or of temperatures" if self.or_temperatures else "list of numbers"

    def schema(self) -> dict[str, Any]:
        return {"type": ["array", "string"], "items": {"type": ["number", "string"]}, "pattern": CSV_NAME}


def _is_a_temperature(value: Any) -> bool:
    return bool(unit_fits(value, ["temperature"]))


def _temperatures(values: Iterable[Any], reader: Reader) -> Temperatures:
    for value in values:
        if not _is_a_temperature(value):
            raise InputError(f"{shown(value)} needs a unit of temperature, as the first value has")
    number = Number("temperature", "", above=0)
    return Temperatures(number.read(value, reader) for value in values)


class Table(Parameter[Rows, Iterable[Any]]):
    """Rows of two quantities, the first rising from row to row."""

    def __init__(self, columns: Mapping[str, str], meaning: str, *, least_rows: int = 2) -> None:
        super().__init__(meaning)
        self.columns = [Number(kind, name) for name, kind in columns.items()]
        self.least_rows = least_rows

    def read(self, value: Any, reader: Reader) -> Rows:
        if is_frame(value):
            value = rows_of(value, {column.meaning: column.kind for column in self.columns})
        if not is_list(value) or len(value) < self.least_rows:
            raise InputError(f"must be a list of at least {self.least_rows} {self.allowed()}")
        lines: Sequence[int | None] = getattr(value, "lines", None) or [None] * len(value)
        rows: list[tuple[float, float]] = []
        for number, (row, line) in enumerate(zip(value, lines), 1):
            try:
                rows.append(self._read_row(row, rows, reader))
            except InputError as error:
                raise InputError(Problem(f"row {number}: {error}", line=line)) from None
        return tuple(rows)

    def _read_row(self, row: Any, before: list[tuple[float, float]], reader: Reader) -> tuple[float, float]:
        if not is_list(row) or len(row) != 2:
            raise InputError(f"must hold two values: give {self.allowed()}")
        x, y = self.columns[0].read(row[0], reader), self._read_second(row[1], reader)
        if before and x <= before[-1][0]:
            raise InputError(f"{self.columns[0].meaning} must rise from row to row")
        return x, y

    def _read_second(self, cell: Any, reader: Reader) -> float:
        return self.columns[1].read(cell, reader)

    def write(self, value: Rows, spell: Spell) -> object:
        return [[column.write(cell, spell) for column, cell in zip(self.columns, row)] for row in value]

    def allowed(self) -> str:
        return f"rows of [{', '.join(column.meaning for column in self.columns)}]"

    def schema(self) -> dict[str, Any]:
        row = {"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 2}
        return {"type": ["array", "string"], "items": row, "minItems": self.least_rows, "pattern": CSV_NAME}


class Either(Parameter[Any, Measure | Iterable[Any]]):
    """A single value, or a table in its place."""

    def __init__(self, single: Parameter[Any, Any], table: Table) -> None:
        super().__init__(single.meaning, default=single.default)
        self.single, self.table = single, table

    def read(self, value: Any, reader: Reader) -> Any:
        return (self.table if is_list(value) else self.single).read(value, reader)

    def write(self, value: Any, spell: Spell) -> object:
        return (self.table if is_list(value) else self.single).write(value, spell)

    def allowed(self) -> str:
        return f"{self.single.allowed()}; or {self.table.allowed()}"

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [self.single.schema(), self.table.schema()]}


class ByTemperature(Number):
    """A property of a liquid: one value, or rows of [temperature, value]."""

    def __init__(self, kind: str, meaning: str, **limits: Any) -> None:
        super().__init__(kind, meaning, **limits)
        self.table = Table({}, meaning)
        name = kind.removeprefix("kinematic_").removeprefix("absolute_").replace("_", " ")
        self.table.columns = [Number("temperature", "temperature", above=0), Number(kind, name, **limits)]

    if TYPE_CHECKING:

        def __set__(self, instance: object, value: Measure | Iterable[Any] | None) -> None: ...

    def read(self, value: Any, reader: Reader) -> Any:
        return self.table.read(value, reader) if is_list(value) else super().read(value, reader)

    def write(self, value: Any, spell: Spell) -> object:
        return self.table.write(value, spell) if is_list(value) else super().write(value, spell)

    def allowed(self) -> str:
        return f"{super().allowed()}; or {self.table.allowed()}"

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [super().schema(), self.table.schema()]}


class Points(Parameter[Rows, Iterable[Any]]):
    """Pairs of plain numbers, in any order."""

    def read(self, value: Any, reader: Reader) -> Rows:
        if not is_list(value) or not all(type(row) is tuple or is_list(row) for row in value):
            raise InputError(f"must be {self.allowed()}, not {shown(value)}")
        if any(len(row) != 2 for row in value):
            raise InputError(f"must hold two values in each row: give {self.allowed()}")
        return tuple((_PLAIN.read(x, reader), _PLAIN.read(y, reader)) for x, y in value)

    def write(self, value: Rows, spell: Spell) -> object:
        return [list(row) for row in value]

    def allowed(self) -> str:
        return "rows of [x, y]"

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "array", "minItems": 2, "maxItems": 2}}
