"""What a varied parameter measures. A quality or a reaction's rate has several kinds: its values tell."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pipenet.components.carried import QualityValue
from pipenet.errors import InputError, shown
from pipenet.model.model import Model
from pipenet.model.quality import measure_of
from pipenet.parameters.kinds import Number
from pipenet.parameters.measured import AnyOf, Measured
from pipenet.units import kind_of_quality

_UNITS_OF_QUALITY = {"concentration": "mg/L", "age": "h", "fraction": "%"}


def kind_varied(model: Model, parameter: Number, values: Iterable[Any]) -> str:
    """The one kind that all the values have. A plain 0 goes with any."""
    if not isinstance(parameter, AnyOf):
        return parameter.kind
    followed = measure_of(model.quality) if isinstance(parameter, QualityValue) else None
    usual = followed or parameter.kind
    examples = {parameter.kind_typed(value) or usual: value for value in values if not _is_zero(value)}
    for kind, value in examples.items():
        if followed and kind != followed:  # a run would take it for none
            unit = _UNITS_OF_QUALITY[followed]
            raise InputError(f"{shown(value)} is not what this run follows; give it in a unit such as {unit}")
    if len(examples) > 1:
        raise InputError(
            f"has values of different kinds; give all in like units, one of {parameter.examples}"
        )
    return next(iter(examples), usual)


def as_given(parameter: Number, value: float, kind: str) -> float:
    """An SI value that the parameter will take for one of `kind`."""
    return Measured.of(value, kind) if isinstance(parameter, AnyOf) else value


def kind_to_show(parameter: Number, kind: str) -> str:
    return kind_of_quality(kind) if isinstance(parameter, QualityValue) else kind


def _is_zero(value: Any) -> bool:
    """Or blank."""
    if isinstance(value, str):
        return not value.strip(" +-.0")
    return value is None or (isinstance(value, int | float) and (value == 0 or value != value))
