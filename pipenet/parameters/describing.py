"""Tells editors, type checkers and `help` of the parameters that a class declares."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any, dataclass_transform

from pipenet.parameters.declared import D, Declared, declaration_of, parameters_of
from pipenet.parameters.kinds import Number, Parameter
from pipenet.units import si_unit

_HEADING = "\n\nParameters:\n"


# Not `frozen_default`: mypy would then read an inherited parameter as the type that its keyword takes.
@dataclass_transform(kw_only_default=True, eq_default=False)
def typed(cls: type[D]) -> type[D]:
    """Checkers take each annotated parameter as a keyword of the class. Its docstring gains their list."""
    if cls.__doc__:
        entries = [*map(_entry, declaration_of(cls).in_order()), *choices_text(cls)]
        cls.__doc__ = inspect.cleandoc(cls.__doc__) + _HEADING + "\n".join(map(_wrapped, entries))
    return cls


@dataclass_transform(eq_default=False)
def typed_by_place(cls: type[D]) -> type[D]:
    """As `typed`, but the parameters before `_: KW_ONLY` need no keyword."""
    return typed(cls)


def description_of(cls: type[Declared]) -> str:
    """Its docstring, as it was written."""
    description, _, _ = (inspect.getdoc(cls) or "").partition(_HEADING)
    return description


def default_text(parameter: Parameter[Any, Any]) -> str:
    value = parameter.default
    if parameter.required:
        return "required"
    if isinstance(parameter, Number) and isinstance(value, float):
        return f"{value:g} {si_unit(parameter.kind) if value else ''}".strip()
    return "" if value in (None, ()) else f"`{str(value).lower()}`"


def choices_text(cls: type[Declared]) -> Iterator[str]:
    """A sentence for each thing that can be said in several ways."""
    parameters = parameters_of(cls)
    for choice in declaration_of(cls).alternatives:
        ways = [
            " with ".join(f"`{key}`" for key in way.split() if parameters[key].default is None) or f"`{way}`"
            for way in choice.spelt
        ]
        if len(ways) > 1:
            yield f"Give {'one' if choice.required else 'at most one'} of: {'; '.join(ways)}."


def _entry(parameter: Parameter[Any, Any]) -> str:
    default = default_text(parameter)
    if default and not parameter.required:
        default = f"default {default}"
    return (
        f"{parameter.name}: {parameter.meaning} ({'; '.join(filter(None, [parameter.allowed(), default]))})"
    )


@cache  # this runs at start-up, and most classes inherit most of their entries
def _wrapped(entry: str) -> str:
    return textwrap.fill(entry, 100, initial_indent="  ", subsequent_indent=" " * 6)
