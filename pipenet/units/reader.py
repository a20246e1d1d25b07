"""The one reader of quantities, for files, flags and Python."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from pipenet.errors import InputError, shown
from pipenet.physics.arrays import Floats
from pipenet.units.cells import DATES, SPANS, as_array, is_blank, seconds_in
from pipenet.units.numerals import split_number
from pipenet.units.ratios import ratio_in
from pipenet.units.registry import by_pint
from pipenet.units.spellings import KINDS, Unit, look_up, si_unit

ABSOLUTE = "absolute_"
"""Marks the pint units that we define for absolute pressures."""
_LONGEST = 200
_CLOCK = re.compile(r"(\d+)(?::([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m\.?|h)?", re.IGNORECASE)
_COMPOUND = re.compile(r"([A-Za-z]+|['′’])[ -]?([0-9¼½¾⅛⅜⅝⅞].*)")
_COMPOUND_KINDS = ("length", "diameter", "head", "time", "clock", "age")
_MEASURES = {
    "diameter": "length",
    "clock": "time",
    "gradient": "loss per length",
    "heat": "heat flow",
    "film": "heat transfer coefficient",
}
"""What a message calls those kinds whose own names would mislead."""
Tally = dict[tuple[str, str], int]
"""How many values of each kind were typed in each unit."""


@dataclass
class Reader:
    """Reads values into SI. Pressures, heads and mass flows convert through the fluid and atmosphere.

    >>> Reader().read("36 m³/h", "flow"), Reader().read("2 bara", "pressure")
    (0.01, 98675.0)
    """

    bare: bool = True
    """Whether a number with no unit is taken as SI."""
    density: float = 998.207
    gravity: float = 9.80665
    atmosphere: float = 101325.0
    consulted: bool = False
    """Set when a value depended on the three above, or on `quality`."""
    tally: Tally | None = None
    """If given, each unit that is read is counted in it."""
    quality: str = "concentration"
    """The kind of a node's `quality`, where that has no unit."""

    def read(self, value: Any, kind: str) -> float:
        try:
            number = self._read(value, kind)
            if not math.isfinite(number):
                raise InputError("is not a finite number")
        except InputError as error:
            raise InputError(f"{shown(value)} {error}") from None
        except OverflowError:
            raise InputError("is too large a number") from None
        return number

    def read_array(self, values: Any, kind: str) -> Floats:
        """A sequence of values, an array in SI, or a pint quantity that holds an array."""
        if hasattr(values, "magnitude"):
            scale, offset = self._pint_conversion(values, kind)
            return np.asarray(values.magnitude, float) * scale + offset
        if (array := as_array(values)).dtype.kind in "iuf":
            return array.astype(float)
        return np.array([self.read(value, kind) for value in array])

    def conversion(self, unit: str, kind: str) -> tuple[float, float]:
        """The scale and offset that turn a number of `unit` into SI."""
        try:
            return self._of_text(unit, kind)
        except InputError as error:
            raise InputError(f"{shown(unit)} {error}") from None

    def factor(self, unit: str, kind: str) -> float:
        return self.conversion(unit, kind)[0]

    def from_si(self, value: Any, unit: str, kind: str) -> Any:
        scale, offset = self.conversion(unit, kind) if unit else (1.0, 0.0)
        return (value - offset) / scale

    def _read(self, value: Any, kind: str) -> float:
        if isinstance(value, str):
            return self._read_text(value.strip(), kind)
        if isinstance(value, SPANS + DATES):  # first, as NumPy counts a timedelta64 as a whole number
            return _read_span(value, kind)
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return self._unitless(float(value), kind)
        if isinstance(getattr(value, "magnitude", None), numbers.Real):
            scale, offset = self._pint_conversion(value, kind)
            return float(value.magnitude) * scale + offset
        raise InputError("is not a number" + (" with a unit" if si_unit(kind) else ""))

    def _read_text(self, text: str, kind: str) -> float:
        if len(text) > _LONGEST:
            raise InputError("is too long to be a quantity")
        if kind in ("time", "clock") and (clock := _CLOCK.fullmatch(text)) and (clock[2] or clock[4]):
            return _clock_seconds(clock, kind)
        number, unit = split_number(text)
        if not unit:
            return self._unitless(number, kind)
        if kind in _COMPOUND_KINDS and (parts := _COMPOUND.fullmatch(unit)) and look_up(parts[1], kind):
            whole = self._conversion(unit_named(parts[1], kind), kind)[0]
            if (
                split_number(parts[2])[1] and (rest := self._read_text(parts[2], kind)) < whole
            ):  # as in 5 ft 6 in
                self._count(parts[1], kind)
                return number * whole + math.copysign(rest, number)
        scale, offset = self._of_text(unit, kind)
        self._count(unit, kind)
        return number * scale + offset

    def _of_text(self, unit: str, kind: str) -> tuple[float, float]:
        if ratio := ratio_in(unit, kind):
            above, below = self.factor(*ratio.above), self.factor(*ratio.below)
            return above / (ratio.multiple * below) ** ratio.power, 0.0
        if kind == "k_factor":
            raise InputError(_wrong_unit(kind))
        return self._conversion(unit_named(unit, kind), kind)

    def _count(self, unit: str, kind: str) -> None:
        """A sprinkler's K-factor also tells the units of its flow and its pressure."""
        if self.tally is not None:
            self.tally[kind, unit] = self.tally.get((kind, unit), 0) + 1
            if kind == "k_factor" and (ratio := ratio_in(unit, kind)):
                self._count(*ratio.above)
                self._count(*ratio.below)

    def _unitless(self, number: float, kind: str) -> float:
        if self.bare or not si_unit(kind) or (number == 0 and kind != "temperature"):
            return number
        raise InputError(
            f"needs a unit, such as {_examples(kind)}; or say `units: SI` at the top of the file"
        )

    def _pint_conversion(self, value: Any, kind: str) -> tuple[float, float]:
        name = format(value.units, "D")
        zero, one = type(value)(0.0, value.units), type(value)(1.0, value.units)
        if ABSOLUTE in name and kind in KINDS and "absolute" in KINDS[kind].dimensions:
            return self._conversion(Unit("absolute", float(one.m_as("Pa") - zero.m_as("Pa"))), kind)
        if "barrel" not in name and (unit := look_up(name, kind)):
            return self._conversion(unit, kind)
        for dimension, unit_name in _PINT_TARGETS.get(kind, [(kind, si_unit(kind))]):
            if kind != "rotation" and one.is_compatible_with(unit_name or "dimensionless"):
                return self._conversion(Unit(dimension, float(one.m_as(unit_name or "dimensionless"))), kind)
        raise InputError(_wrong_unit(kind))

    def _conversion(self, unit: Unit, kind: str) -> tuple[float, float]:
        scale, offset = unit.factor, unit.offset
        if unit.dimension == "mass_flow" and kind == "flow":
            self.consulted = True
            return scale / self.density, 0.0
        if unit.dimension == ("gauge" if kind == "absolute_pressure" else "absolute"):
            self.consulted, offset = True, self.atmosphere if unit.dimension == "gauge" else -self.atmosphere
        is_height = unit.dimension in ("length", "column")
        if kind.startswith("pressure" if is_height else "head") and unit.dimension != kind:
            weight, self.consulted = self.density * self.gravity, True
            return (scale * weight, 0.0) if is_height else (scale / weight, offset / weight)
        return scale, offset


_PINT_TARGETS = {
    "flow": [("flow", "m^3/s"), ("mass_flow", "kg/s")],
    **{
        kind: [("length", "m"), ("pressure", "Pa")] for kind in KINDS if kind.startswith(("head", "pressure"))
    },
}


@lru_cache(maxsize=1024)
def unit_named(text: str, kind: str) -> Unit:
    if unit := look_up(text, kind) or by_pint(text, kind):
        return unit
    if look_up(text, "rotation") and kind in ("number", "fraction"):
        raise InputError("must be relative, like 0.9; for a pump in rpm, give shaft_speed and rated_speed")
    if re.match(r"[\d*^+/(),.×x-]", text):
        raise InputError("must be one number and its unit; expressions are not evaluated")
    raise InputError(_wrong_unit(kind))


def unit_fits(value: Any, kinds: Sequence[str]) -> list[str] | None:
    """Those of some kinds that a value's unit could measure; None if it has no unit."""
    if isinstance(value, SPANS):
        return [kind for kind in kinds if si_unit(kind) == "s"]
    if hasattr(value, "magnitude"):
        return [kind for kind in kinds if value.is_compatible_with(si_unit(kind) or "dimensionless")]
    try:
        unit = split_number(value.strip())[1] if isinstance(value, str) else ""
    except InputError:  # reading it will say why
        return None
    if not unit:
        return None
    if (parts := _COMPOUND.fullmatch(unit)) and look_up(parts[1], "time"):  # as in 1 d 6 h
        unit = parts[1]
    return [kind for kind in kinds if look_up(unit, kind)] or [kind for kind in kinds if by_pint(unit, kind)]


def _examples(kind: str) -> str:
    return KINDS[kind].examples if kind in KINDS else kind


def _wrong_unit(kind: str) -> str:
    if not si_unit(kind):
        return "must be a plain number" + (" or a percentage" if kind in ("fraction", "share") else "")
    measure = _MEASURES.get(kind, kind).replace("_", " ")
    return f"is not in a unit of {measure}" + (
        f"; use one such as {_examples(kind)}" if kind in KINDS else ""
    )


def _read_span(value: Any, kind: str) -> float:
    is_time = kind in ("time", "clock", "age")
    if is_blank(value):
        raise InputError("is blank; give a value")
    if isinstance(value, DATES):
        advice = "give a span of time, such as its difference from the start" if is_time else "give a number"
        raise InputError(f"is a date; {advice}")
    if not is_time:
        raise InputError("is a span of time, and no time is meant here")
    return seconds_in(value)


def _clock_seconds(clock: re.Match[str], kind: str) -> float:
    hours = int(clock[1])
    if clock[4]:
        if kind != "clock":
            raise InputError(
                "is a time of day, but a time since the start is needed; for a control, use `daily`"
            )
        if hours > 12:
            raise InputError("is not a time of day")
        hours = hours % 12 + (12 if clock[4] in "pP" else 0)
    return 3600 * hours + 60 * int(clock[2] or 0) + float(clock[3] or 0)
