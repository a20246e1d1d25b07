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
        kind = self.kind_typed(value) or self._kind_of_a_bare_number(reader)
        number = reader.read(value, kind)
        if not self.lowest <= number <= self.highest:
            limits = self._limits() if number < 0 <= self.lowest else "of a realistic size"
            raise InputError(f"must be {limits}, not {shown(value)}")
        return Measured.of(number, kind)

    def kind_typed(self, value: Any) -> str | None:
        """That which its unit tells; None if it has no unit."""
        fitting = [value.kind] if isinstance(value, Measured) else unit_fits(value, self.kinds)
        if fitting is None:
            return None
        if not fitting or fitting[0] not in self.kinds:
            raise InputError(f"{shown(value)} must be in a unit such as {self.examples}")
        return fitting[0]

    def write(self, value: float, spell: Spell) -> object:
        return spell(float(value), kind_given(value, self.kind))

    def allowed(self) -> str:
        return ", ".join(filter(None, [f"in {self.examples}", self._limits()]))

    def _kind_of_a_bare_number(self, reader: Reader) -> str:
        return self.kind
