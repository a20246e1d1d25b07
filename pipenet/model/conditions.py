"""Conditions such as `tank.level < 1 m and clock > 6 AM`. They are parsed, never evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple, TypeVar

from pipenet.errors import InputError, shown
from pipenet.model.addresses import Address

_MOST_CLAUSES = 1000
_DEEPEST = 20
_LONGEST = 20_000
_COMPARISON = re.compile(
    r"""\s*((?:"[^"]*"|'[^']*'|[^<>=!≤≥"'])+|[^<>=!≤≥]+)(<=|>=|==|!=|<>|[<>=≤≥])"""
    r"""((?:\([^()]*\)|(?!\s(?:and|or)(?:[\s(]|$))[^()<>=])*)""",
    re.IGNORECASE,
)
_SAME = {"==": "=", "<>": "!=", "≤": "<=", "≥": ">="}
_TOKEN = re.compile(r"\s*(\(|\)|and\b|or\b|$)", re.IGNORECASE)


class Comparison(NamedTuple):
    subject: Address
    """With no name for `time`, `clock` and `total_demand`."""
    operator: str
    value: float
    kind: str

    @property
    def is_of_quality(self) -> bool:
        return self.subject.is_node and self.subject.key == "quality"

    @property
    def is_of_temperature(self) -> bool:
        return self.subject.is_node and self.subject.key == "temperature"


T = TypeVar("T")
Condition = tuple[tuple[Comparison, ...], ...]
"""It holds when, in every clause, at least one comparison does."""


def parse(text: str, compare: Callable[[str, str, str], T]) -> tuple[tuple[T, ...], ...]:
    """`text` as clauses. `and` binds more tightly than `or`; `compare` reads subject, operator and value.

    >>> parse("a < 1 and (b > 2 or c = 3)", lambda *words: "".join(words))
    (('a<1',), ('b>2', 'c=3'))
    """
    if len(text) > _LONGEST:
        raise InputError(f"is longer than the limit of {_LONGEST:,} characters")
    position = 0

    def take(token: str) -> bool:
        nonlocal position
        found = _TOKEN.match(text, position)
        if taken := bool(found and found[1].lower() == token):
            position = found.end() if found else position
        return taken

    def either(depth: int) -> list[tuple[T, ...]]:
        options = [both(depth)]
        while take("or"):
            options.append(both(depth))
        if prod(map(len, options)) > _MOST_CLAUSES:
            raise InputError("has too many alternatives; split it into several controls")
        return [sum(choice, ()) for choice in product(*options)]

    def both(depth: int) -> list[tuple[T, ...]]:
        clauses = single(depth)
        while take("and"):
            clauses += single(depth)
        return clauses

    def single(depth: int) -> list[tuple[T, ...]]:
        nonlocal position
        if depth < _DEEPEST and take("("):
            clauses = either(depth + 1)
            if not take(")"):
                raise InputError(f"{shown(text)} lacks a closing bracket")
            return clauses
        if not (found := _COMPARISON.match(text, position)):
            raise InputError(f"{shown(text)} must compare a quantity with a value, like tank.level < 1 m")
        position = found.end()
        return [(compare(found[1].strip(), _SAME.get(found[2], found[2]), found[3].strip()),)]

    clauses = either(0)
    if not take(""):
        raise InputError(f"cannot read {shown(text[position:].strip())}; join comparisons with `and` or `or`")
    return tuple(clauses)


def unparse(condition: Condition, spell: Callable[[Comparison], str]) -> str:
    clauses = [" or ".join(map(spell, clause)) for clause in condition]
    return " and ".join(
        f"({text})" if condition[1:] and clause[1:] else text for text, clause in zip(clauses, condition)
    )
