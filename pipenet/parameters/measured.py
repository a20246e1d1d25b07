"""Parameters that may be given in several kinds of unit, and remember which."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pipenet.errors import InputError, shown
from pipenet.parameters.kinds import Number, Spell
from pipenet.units import Reader
from pipenet.units.reader import unit_fits


class Measured(float):
    """An SI value, with the kind of unit that it was given in."""

    kind: str

    @classmethod
    def of(cls, value: float, kind: str) -> Measured:
        measured = cls(value)
        measured.kind = kind
        return measured


def kind_given(value: float, otherwise: str) -> str:
    """A plain number, such as a default, has no kind of its own."""
    return value.kind if isinstance(value, Measured) else otherwise


class AnyOf(Number):
    """A quantity of one of several kinds. Its unit tells which; a number with no unit is of the first."""

    def __init__(self, kinds: Sequence[str], examples: str, meaning: str, **limits: Any) -> None:
        super().__init__(kinds[0], meaning, **limits)
        self.kinds, self.examples = kinds, examples

    def read(self, value: Any, reader: Reader) -> Measured:
        kind = value.kind if isinstance(value, Measured) else self._kind_of(value, reader)
        if kind is None or kind not in self.kinds:
            raise InputError(f"{shown(value)} must be in a unit such as {self.examples}")
        number = reader.read(value, kind)
        if not self.lowest <= number <= self.highest:
            limits = self._limits() if number < 0 <= self.lowest else "of a realistic size"
            raise InputError(f"must be {limits}, not {shown(value)}")
        return Measured.of(number, kind)

    def write(self, value: float, spell: Spell) -> object:
        return spell(float(value), kind_given(value, self.kind))

    def allowed(self) -> str:
        return ", ".join(filter(None, [f"in {self.examples}", self._limits()]))

    def _kind_of_a_bare_number(self, reader: Reader) -> str:
        return self.kind

    def _kind_of(self, value: Any, reader: Reader) -> str | None:
        fitting = unit_fits(value, self.kinds)
        if fitting is not None:
            return next(iter(fitting), None)
        return self._kind_of_a_bare_number(reader)
