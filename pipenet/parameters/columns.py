"""Many components of one class, from columns of values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from pipenet.errors import InputError, about
from pipenet.parameters.collector import collector_paused
from pipenet.parameters.declared import D, checked, declaration_of, require_complete, unchecked
from pipenet.parameters.kinds import Count, Number, Parameter, is_list
from pipenet.parameters.measured import AnyOf
from pipenet.units import Reader
from pipenet.units.cells import is_blank


@collector_paused()
def read_columns(names: Sequence[str], kind: type[D], columns: Mapping[str, Any], reader: Reader) -> list[D]:
    """One component for each name. Units are converted and bounds checked a column at a time.

    A blank in a column, such as None, NaN or pandas' NA, leaves that parameter out for that component.
    """
    values = {}
    for key, column in columns.items():
        with about(None, key):
            parameter = declaration_of(kind).parameter(key)
        values[parameter.name] = _read_column(parameter, column, names, reader)
    keys, made = list(values), []
    gappy = any(isinstance(column, list) and None in column for column in values.values())
    complete: set[tuple[str, ...]] = set()
    name = ""
    try:
        for name, row in zip(names, zip(*values.values()) if values else repeat(())):  # noqa: B007
            given = {k: v for k, v in zip(keys, row) if v is not None} if gappy else dict(zip(keys, row))
            if not complete or (gappy and tuple(given) not in complete):
                require_complete(checked(kind, given))
                complete.add(tuple(given))
            made.append(unchecked(kind, given))
            made[-1].check()
    except InputError:
        with about(name):
            raise
    return made


def _read_column(parameter: Parameter[Any, Any], column: Any, names: Sequence[str], reader: Reader) -> Any:
    if not is_list(column):
        with about(None, parameter.name):
            return repeat(None if is_blank(column) else parameter.read(column, reader))
    if len(column) != len(names):
        raise InputError(f"{parameter.name}: has {len(column)} values for {len(names)} names")
    if isinstance(parameter, Number) and not isinstance(parameter, Count | AnyOf) and _is_numeric(column):
        with about(None, parameter.name):
            numbers = reader.read_array(column, parameter.kind)
        missing = np.isnan(numbers)
        if (missing | ((parameter.lowest <= numbers) & (numbers <= parameter.highest))).all():
            return np.where(missing, None, numbers).tolist() if missing.any() else numbers.tolist()  # type: ignore[call-overload]
        column = numbers.tolist()
    read: list[Any] = []
    try:
        read.extend(None if is_blank(cell) else parameter.read(cell, reader) for cell in column)
    except InputError:
        with about(names[len(read)], parameter.name):
            raise
    return read


def _is_numeric(column: Any) -> bool:
    return hasattr(column, "magnitude") or getattr(getattr(column, "dtype", None), "kind", "") in (
        "i",
        "u",
        "f",
    )
