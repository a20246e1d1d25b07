"""The scenarios of a sweep: from a grid, a table, or samples."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from pipenet.components.base import TYPES
from pipenet.errors import InputError, Problem, about, listed, located, shown, suggestion
from pipenet.formats.csv_tables import read_rows
from pipenet.formats.text import naming_encoding
from pipenet.model.addresses import Address
from pipenet.model.model import Model
from pipenet.model.paths import address_of, number_parameter, parameter_at
from pipenet.parameters.declared import parameters_of
from pipenet.parameters.headings import unit_in, with_unit
from pipenet.parameters.kinds import Number, is_list, keyword
from pipenet.parameters.tables import Either
from pipenet.studies.varied import as_given, kind_to_show, kind_varied
from pipenet.units import Reader
from pipenet.units.cells import is_blank
from pipenet.units.numerals import split_number

MOST_SCENARIOS = 5_000_000
DISTRIBUTIONS = {
    "uniform": "low, high",
    "normal": "mean, standard deviation",
    "lognormal": "median, factor of one standard deviation",
    "triangular": "low, mode, high",
}
Scenario = dict[str, Any]


@dataclass
class Scenarios:
    """Values are brought to SI here, but judged only when their scenario runs, so that it alone fails."""

    model: Model
    reader: Reader
    doubts: list[str] = field(default_factory=list)

    def combined(
        self, grid: Mapping[str, Any], table: Any, sample: Mapping[str, Any], count: int, seed: int
    ) -> list[Scenario]:
        """Every row of the table, with every point of the grid, with every sample."""
        factors = [] if table is None else [self._rows(table)]
        self.require_distinct([*grid, *sample])
        for path, values in grid.items():
            if not is_list(values):
                raise InputError(f"{path}: needs a list of values")
            factors.append([{path: self._value(path, value)} for value in values])
        if math.prod(map(len, factors)) * (count if sample else 1) > MOST_SCENARIOS:
            raise InputError(f"that is more than the limit of {MOST_SCENARIOS:,} scenarios")
        factors += [self._samples(sample, count, seed)] if sample else []
        paths = [path for factor in factors for path in dict.fromkeys(key for row in factor for key in row)]
        if not (paths and all(factors)):
            raise InputError("a sweep needs a grid, a table of scenarios or a sample, and none of them empty")
        if table is not None:
            for headings in dict.fromkeys(map(tuple, factors[0])):
                self.require_distinct([*(path for path in headings if "." in path), *grid, *sample])
        return [{key: value for part in parts for key, value in part.items()} for parts in product(*factors)]

    def require_distinct(self, paths: Iterable[str]) -> None:
        """Raise unless each path names a parameter, and one that no other names."""
        seen: dict[Address, str] = {}
        for path in paths:
            if (address := address_of(self.model, path)) in seen:
                spelt = "" if seen[address] == path else f", once as {seen[address]}"
                raise InputError(f"{path} is varied twice{spelt}; give all its values in one place")
            seen[address] = path

    def kind(self, path: str, scenarios: Iterable[Scenario]) -> str | None:
        """What a parameter measures in some scenarios, if it is a number."""
        if not (parameter := self._number(path)):
            return None
        with about(path):
            values = (scenario.get(path) for scenario in scenarios)
            return kind_to_show(parameter, kind_varied(self.model, parameter, values))

    def _number(self, path: str) -> Number | None:
        parameter = parameter_at(self.model, path)
        parameter = parameter.single if isinstance(parameter, Either) else parameter
        return parameter if isinstance(parameter, Number) else None

    def _value(self, path: str, value: Any) -> Any:
        if type(value) is float and self.reader.bare:
            return value
        if value is not None and is_blank(value):
            return math.nan  # which fails its own scenario
        with about(path):
            if not (parameter := self._number(path)) or is_list(value):
                return value
            kind = kind_varied(self.model, parameter, [value])
            return as_given(parameter, self.reader.read(value, kind), kind)

    def _rows(self, table: Any) -> list[Scenario]:
        if isinstance(table, str | PathLike):
            with naming_encoding(Path(table)):
                return self._csv_rows(Path(table))
        if hasattr(table, "columns"):
            self._check_headings(list(map(str, table.columns)))
            records = table.to_dict("records")
        else:
            records = list(table) if isinstance(table, Iterable) else [table]
            if not all(hasattr(row, "items") for row in records):
                raise InputError("scenarios must be a pandas table, a list of mappings or a CSV file")
            self._check_headings(list(dict.fromkeys(str(path) for row in records for path, _ in row.items())))
        return [
            {
                str(path): self._value(path, value) if "." in str(path) else value
                for path, value in row.items()
                if not is_blank(value)
            }
            for row in records
        ]

    def _csv_rows(self, path: Path) -> list[Scenario]:
        """A heading is a parameter, perhaps with a unit in brackets. One with no dot is a label."""
        rows = read_rows(path)
        headed = [
            number
            for number, row in enumerate(rows)
            if any(self._is_parameter(unit_in(cell).name) for cell in row.cells)
        ]
        first = (
            headed[0]
            if headed
            else next((n for n, row in enumerate(rows) if any("." in cell for cell in row.cells)), None)
        )
        if first is None:
            raise InputError(Problem("needs a row of headings such as pump.speed", file=str(path)))
        headings, scenarios, reader = list(map(unit_in, rows[first].cells)), [], self.reader
        self.reader = self.model.file_reader()
        try:
            with about(None, line=rows[first].line):
                self._check_headings([name for name, _ in headings if name])
            for line, row in rows[first + 1 :]:
                with about(None, line=line):
                    cells = [
                        (name, with_unit(cell, unit)) for (name, unit), cell in zip(headings, row) if cell
                    ]
                    scenarios.append(
                        {
                            name or "label": self._value(name, cell) if "." in name else cell
                            for name, cell in cells
                        }
                    )
        except InputError as error:
            raise InputError(*located(error, file=str(path))) from None
        finally:
            self.reader = reader
        return scenarios

    def _check_headings(self, headings: list[str]) -> None:
        """A heading with no dot is a label, and changes nothing. So it must not be meant as a parameter."""
        if twice := [heading for heading in headings if "." in heading and headings.count(heading) > 1]:
            raise InputError(f"{twice[0]} heads two columns")
        labels = [heading for heading in headings if "." not in heading]
        if labels and labels == headings:
            raise InputError(f"no heading of the scenarios is a parameter, like pump.speed: {listed(labels)}")
        for label in labels:
            if meant := self._parameter_like(label):
                self.doubts.append(f"the column {shown(label)} is only a label; to set it, write {meant}")

    def _parameter_like(self, label: str) -> str | None:
        for gap in re.finditer(r"[ _/:,-]+", label[:200]):
            if self._is_parameter(path := f"{label[: gap.start()]}.{label[gap.end() :]}"):
                return path
        key = keyword(label)
        is_key = key != "name" and any(key in parameters_of(cls) for cls in TYPES.values())
        return f"NAME.{key}" if is_key else None

    def _is_parameter(self, path: str) -> bool:
        try:
            return bool(address_of(self.model, path))
        except InputError:
            return False

    def _samples(self, sample: Mapping[str, Sequence[Any]], count: int, seed: int) -> list[Scenario]:
        if count < 1 or seed < 0:
            raise InputError("the count of samples must be at least 1, and the seed at least 0")
        generator, columns = np.random.default_rng(seed), {}
        for path, (name, *arguments) in sample.items():
            with about(path):
                parameter, name = number_parameter(self.model, path), str(name).lower()
                kind = kind_varied(self.model, parameter, arguments[:1] if name == "lognormal" else arguments)
                drawn = self._draw(generator, name, arguments, kind, count)
                columns[path] = [as_given(parameter, value, kind) for value in drawn]
        return [dict(zip(columns, row)) for row in zip(*columns.values())]

    def _draw(
        self, generator: np.random.Generator, name: str, arguments: list[Any], kind: str, count: int
    ) -> list[float]:
        if name not in DISTRIBUTIONS:
            raise InputError(f"{shown(name)} is not a distribution{suggestion(name, DISTRIBUTIONS)}")
        wrong = InputError(f"{name} needs, in order: {DISTRIBUTIONS[name]}")
        if len(arguments) != len(DISTRIBUTIONS[name].split(", ")):
            raise wrong
        first, *rest = (
            self.reader.read(value, "number" if place and name == "lognormal" else kind)
            for place, value in enumerate(arguments)
        )
        if name == "normal":  # a spread of 2 degC is 2 K
            spread = arguments[1]
            unit = (
                split_number(spread)[1]
                if isinstance(spread, str)
                else format(spread.units, "D")
                if hasattr(spread, "units")
                else ""
            )
            rest[0] -= (
                self.reader.read(f"0 {unit}", kind)
                if unit and kind in ("temperature", "pressure", "head")
                else 0.0
            )
        if name == "normal" and rest[0] >= 0:
            return generator.normal(first, rest[0], count).tolist()
        if name == "lognormal" and first > 0 and rest[0] >= 1:
            return (first * generator.lognormal(0, math.log(rest[0]), count)).tolist()
        if name in ("uniform", "triangular") and first <= rest[0] <= rest[-1] > first:
            return getattr(generator, name)(first, *rest, count).tolist()
        raise wrong
