"""Immutable objects made of declared parameters.

Users see these classes and extend them, so every plain name on them belongs to a parameter. What the other
rooms need of them is in the functions here.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any, ClassVar, Self, TypeVar

from pipenet.errors import InputError, Problem, located, problems_of, shown, within
from pipenet.parameters.declaration import Declaration, OneOf
from pipenet.parameters.kinds import Number, Parameter, Spell, keyword
from pipenet.units import Reader


class _DeclaredSignature:
    """What `inspect.signature` and `help` show of a class, in place of `**values`."""

    def __get__(self, instance: object, owner: type[Declared]) -> inspect.Signature | None:
        return declaration_of(owner).signature(owner.__init__)


class Declared:
    """Reads its parameters from keywords or a file's mapping, and never changes afterwards."""

    __slots__ = ("__dict__", "_as_typed")
    __signature__ = _DeclaredSignature()

    _alternatives: ClassVar[tuple[OneOf, ...]] = ()
    _as_typed: dict[str, Any] | None
    """Values such as '2 bara' as typed: their meaning depends on the network that they join."""

    def __init__(self, **values: Any) -> None:
        self._fill({}, values, Reader())

    def check(self) -> None:
        """Raise `InputError` if the parameters, each valid alone, do not fit together."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed. None takes a parameter away."""
        return with_changes(self, changes, Reader())

    def _check_complete(self) -> None:
        """As `check`, for what can be judged only once every choice is made."""

    def _implied(self) -> dict[str, Any]:
        """Parameters that follow from others, as a diameter does from a size."""
        return {}

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        """Take `kept` as it is, and read `values`."""
        self.__dict__.update(kept)
        keys, problems = self._read_each(values, reader)
        try:
            if conflicts := declaration_of(type(self)).conflicts((*kept, *keys)):
                misspelt = "".join(problem.message for problem in problems)
                raise InputError(*(c for c in conflicts if f"mean '{c.key}'" not in misspelt))
            if not problems:
                self.check()
        except InputError as error:
            lines = {keyword(key): line for key, line in getattr(values, "lines", {}).items()}
            for problem in problems_of(error):
                line = lines.get(problem.key or "", getattr(values, "line", None))
                problems += located(InputError(problem), line=line)
        if problems:
            raise InputError(*problems)

    def _read_each(self, values: Mapping[str, Any], reader: Reader) -> tuple[list[str], list[Problem]]:
        """Returns the parameters that were named, and the faults in them."""
        declaration, lines = declaration_of(type(self)), getattr(values, "lines", None)
        keys, problems, as_typed, was_consulted = [], [], {}, reader.consulted
        for key, value in values.items():
            reader.consulted = False
            try:
                parameter = declaration.parameters.get(key) or declaration.parameter(key, values)
                if value is not None:
                    keys.append(parameter.name)
                    self.__dict__[parameter.name] = parameter.read(value, reader)
                elif lines:
                    keys.append(parameter.name)
                    raise InputError("has no value; give one, or take the key away")
            except InputError as error:
                problems += within(key, located(error, line=lines and lines.get(key)))
            if reader.consulted:
                as_typed[keyword(key)] = value
        reader.consulted = was_consulted or bool(as_typed)
        object.__setattr__(self, "_as_typed", as_typed or None)
        return keys, problems

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed; use replace(), or Network.set()")

    def __getstate__(self) -> Contents:
        return given_values(self), self._as_typed

    def __setstate__(self, state: Contents) -> None:
        values, as_typed = state
        object.__setattr__(self, "__dict__", values)
        object.__setattr__(self, "_as_typed", as_typed)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and given_values(self) == given_values(other)

    def __hash__(self) -> int:
        return hash(frozenset(given_values(self).items()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in given_values(self).items())})"


D = TypeVar("D", bound=Declared)
Contents = tuple[dict[str, Any], dict[str, Any] | None]
"""The values in SI; and, as they were typed, those that depend on the network."""
_DECLARATIONS: dict[type, Declaration] = {}


# What is declared


def declaration_of(cls: type[Declared]) -> Declaration:
    if cls not in _DECLARATIONS:
        _DECLARATIONS[cls] = Declaration(cls, cls._alternatives)
    return _DECLARATIONS[cls]


def parameters_of(item: Declared | type[Declared]) -> dict[str, Parameter[Any, Any]]:
    return declaration_of(item if isinstance(item, type) else type(item)).parameters


def kind_of(item: Declared | type[Declared], key: str) -> str | None:
    """What a parameter measures, such as `length`; None if it is not a number."""
    parameter = parameters_of(item)[key]
    return parameter.kind if isinstance(parameter, Number) else None


# What is given


def given_values(item: Declared) -> dict[str, Any]:
    """In SI, and without the defaults."""
    parameters = declaration_of(type(item)).parameters
    return {key: value for key, value in vars(item).items() if key in parameters}


def value_in_use(item: Declared, key: str) -> Any:
    """As given, or as it follows from what is, or the default. None if it has no part to play."""
    given = given_values(item)
    if key in given:
        return given[key]
    implied = item._implied()  # noqa: SLF001 - a hook, kept out of users' subclasses
    if key in implied:
        return implied[key]
    return None if declaration_of(type(item)).rivals(key) & given.keys() else getattr(item, key)


def written(item: Declared, spell: Spell) -> dict[str, Any]:
    """The given values, as plain data that `read_as` accepts."""
    parameters = parameters_of(item)
    return {key: parameters[key].write(value, spell) for key, value in given_values(item).items()}


def differences(one: Declared, other: Declared) -> list[str]:
    """The parameters whose values, given or by default, are not the same in the two."""
    ones, others = vars(one), vars(other)
    return [
        key
        for key in ones.keys() | others.keys()
        if ones.get(key) is not others.get(key)
        and key in parameters_of(one)
        and getattr(one, key) != getattr(other, key)
    ]


def are_alike(one: Declared, other: Declared, but: str = "") -> bool:
    """Whether the two have the same values, apart from one."""
    return differences(one, other) in ([], [but])


def require_complete(item: Declared) -> None:
    """Raise unless every choice is made. A part of a line may leave some to the line."""
    if missing := declaration_of(type(item)).unchosen(tuple(vars(item))):
        raise InputError(*missing)
    item._check_complete()  # noqa: SLF001 - a hook, kept out of users' subclasses


def values_as_typed(item: Declared) -> dict[str, Any] | None:
    """Those whose meaning depends on the fluid or the atmosphere, until `item` is settled."""
    return item._as_typed  # noqa: SLF001 - a plain name could clash with a user's parameter


# Making one


def read_as(cls: type[D], values: Any, reader: Reader) -> D:
    if not isinstance(values, Mapping):
        example = next(iter(parameters_of(cls)))
        raise InputError(f"must be a mapping such as {{{example}: ...}}, not {shown(values)}")
    return _filled(cls, {}, values, reader)


def with_changes(item: D, changes: Mapping[str, Any], reader: Reader) -> D:
    """A checked copy. A new value takes the place of its rivals, as a diameter does of a size."""
    declaration, dropped = declaration_of(type(item)), {keyword(key) for key in changes}
    for key, value in changes.items():
        if value is not None:
            dropped |= declaration.rivals(keyword(key))
    kept = {key: value for key, value in given_values(item).items() if key not in dropped}
    read_again = {key: value for key, value in (values_as_typed(item) or {}).items() if key in kept}
    return _filled(type(item), kept, {**read_again, **changes}, reader)


def settled(item: D, reader: Reader) -> D:
    """`item`, with what depends on the fluid or the atmosphere read for one network, for good."""
    if not values_as_typed(item):
        return item
    return unchecked(type(item), vars(with_changes(item, {}, reader)))


def checked(cls: type[D], values: dict[str, Any]) -> D:
    """From values in SI that are each valid, but may not fit together."""
    return _filled(cls, values, {}, Reader())


def unchecked(cls: type[D], values: dict[str, Any]) -> D:
    """From values that are already checked and in SI."""
    item = cls.__new__(cls)
    item.__setstate__((values, None))
    return item


def with_unchecked(item: D, changes: Mapping[str, Any]) -> D:
    return unchecked(type(item), {**vars(item), **changes})


def _filled(cls: type[D], kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> D:
    item = cls.__new__(cls)
    item._fill(kept, values, reader)  # noqa: SLF001 - the constructor, for a reader other than Python's
    return item


def without(values: dict[str, Any], *keys: str) -> dict[str, Any]:
    """A copy of a mapping less some keys. One from a file keeps its line numbers."""
    rest = type(values).__new__(type(values))
    rest.update(values)
    for key in keys:
        rest.pop(key, None)
    for mark in ("line", "lines"):
        if hasattr(values, mark):
            setattr(rest, mark, getattr(values, mark))
    return rest
