"""Rows of water quality. They change no flow, so a fault in one is a notice and the file still opens."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from pipenet.errors import InputError, about, shown, suggestion
from pipenet.formats.inp.sections import Row, Sections
from pipenet.parameters.declared import Declared, parameters_of
from pipenet.units import Reader

_MOST_NOTICES = 10
"""For one section. A file that has been cut down may name thousands of nodes that it no longer has."""
_LEADING_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")
_READER = Reader()


class Lenient:
    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self._faults = 0

    @property
    def is_telling(self) -> bool:
        """Whether the next fault will get a notice of its own."""
        return self._faults < _MOST_NOTICES

    def each(self, section: str, read: Callable[[Row], None], rows: Iterable[Row] | None = None) -> None:
        self._faults = 0
        for row in self._sections.rows.get(section, ()) if rows is None else rows:
            try:
                read(row)
            except InputError as error:
                if self.is_telling:
                    self.notice(row, section, f"is passed over, so water quality may be wrong: {error}")
                self._faults += 1
        if (untold := self._faults - _MOST_NOTICES) > 0:
            self._sections.notice(f"more lines of [{section}] are faulty, and passed over: {untold} of them")

    def notice(self, row: Row, section: str, text: str) -> None:
        self._sections.notice(f"line {row.line} of [{section}] {text}")


class Names:
    """Those of the nodes, the links or the patterns."""

    def __init__(self, known: dict[str, Any], noun: str, lenient: Lenient) -> None:
        self._known, self._noun, self._lenient = known, noun, lenient

    def one(self, name: str) -> str:
        """As `look_up`, but quick to fail, as here a fault does not end the reading."""
        if name in self._known:
            return name
        if alike := self._by_capitals.get(name.upper()):
            return alike
        hint = suggestion(name, self._known) if self._lenient.is_telling else ""
        raise InputError(f"there is no {self._noun} {shown(name)}{hint}")

    def between(self, first: str, last: str) -> list[str]:
        """By the numbers that names start with, if both ends start with one; else in the order of text."""
        low, high = _leading_number(first), _leading_number(last)
        if low > 0 and high > 0:
            names = [name for name, number in self._numbers.items() if low <= number <= high]
        else:
            names = [name for name in self._known if first <= name <= last]
        if not names:
            raise InputError(f"there is no {self._noun} in the range from {shown(first)} to {shown(last)}")
        return names

    @cached_property
    def _by_capitals(self) -> dict[str, str | None]:
        """None where several names differ only in case."""
        found: dict[str, str | None] = {}
        for name in self._known:
            found[name.upper()] = None if name.upper() in found else name
        return found

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: _leading_number(name) for name in self._known}


def _leading_number(name: str) -> int:
    return int(found[0]) if (found := _LEADING_NUMBER.match(name)) else 0


def amount(row: Row, place: int, what: str) -> float:
    """A number that cannot be negative."""
    if (number := row.number(place, what)) < 0:
        raise InputError(f"the {what} must not be negative, as {shown(row.words[place])} is")
    return float(number)


def accepted(kind: type[Declared], key: str, value: float) -> Any:
    """`value`, tried on its parameter now, so that it cannot fail the whole component later."""
    with about(None, key):
        return parameters_of(kind)[key].read(value, _READER)
