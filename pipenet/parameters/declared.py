"""Immutable objects made of declared parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, Self

from pipenet.errors import InputError, Problem, located, shown, suggestion
from pipenet.parameters.kinds import Parameter, Spell, keyword
from pipenet.units import Reader


class OneOf:
    """Ways to say one thing, of which only one may be used. "width height" is one way in two keys."""

    def __init__(self, *ways: str, required: bool = True) -> None:
        self.spelt = ways
        self.ways = [frozenset(way.split()) for way in ways]
        self.keys = frozenset[str]().union(*self.ways)
        self.required = required
        words = [" with ".join(way.split()) for way in ways]
        self.text = f"{', '.join(words[:-1])} or {words[-1]}" if words[1:] else words[0]

    def rivals(self, key: str) -> frozenset[str]:
        """The keys that cannot stand beside `key`."""
        allies = [way for way in self.ways if key in way]
        return self.keys.difference(*allies) if allies else frozenset()


def fault(key: str, message: str) -> InputError:
    """An error about one parameter."""
    return InputError(Problem(message, key=key))


class Declared:
    """Reads its parameters from keywords or a file's mapping, and never changes afterwards."""

    __slots__ = ("__dict__", "_typed")

    _parameters: ClassVar[dict[str, Parameter[Any]]] = {}
    _alternatives: ClassVar[tuple[OneOf, ...]] = ()
    _typed: dict[str, Any] | None
    """Values such as '2 bara' as typed: their meaning depends on the network that they join."""

    def __init_subclass__(cls) -> None:
        cls._parameters = {
            name: member
            for base in reversed(cls.__mro__)
            for name, member in vars(base).items()
            if isinstance(member, Parameter) and getattr(cls, name) is member
        }

    def __init__(self, **values: Any) -> None:
        self._fill({}, values, Reader())

    def check(self) -> None:
        """Raise `InputError` if the parameters, each valid alone, do not fit together."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed. None takes a parameter away."""
        return self._changed(changes, Reader())

    @classmethod
    def _read(cls, values: Any, reader: Reader) -> Self:
        if not isinstance(values, Mapping):
            example = next(iter(cls._parameters))
            raise InputError(f"must be a mapping such as {{{example}: ...}}, not {shown(values)}")
        self = cls.__new__(cls)
        self._fill({}, values, reader)
        return self

    def _changed(self, changes: Mapping[str, Any], reader: Reader) -> Self:
        dropped = {keyword(key) for key in changes}
        given = [keyword(key) for key, value in changes.items() if value is not None]
        dropped.update(
            rival for choice in self._alternatives for key in given for rival in choice.rivals(key)
        )
        kept = {key: value for key, value in self._given().items() if key not in dropped}
        typed = {key: value for key, value in (self._typed or {}).items() if key in kept}
        copy = type(self).__new__(type(self))
        copy._fill(kept, {**typed, **changes}, reader)
        return copy

    def _settled(self, reader: Reader) -> Self:
        """This object, with what depends on the fluid or the atmosphere read for a given network."""
        if not self._typed:
            return self
        copy = self._changed({}, reader)
        object.__setattr__(copy, "_typed", None)
        return copy

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        own, problems, typed = self.__dict__, [], None
        own.update(kept)
        lines, keys, consulted = getattr(values, "lines", None), list(kept), reader.consulted
        for key, value in values.items():
            reader.consulted = False
            try:
                parameter = self._parameters.get(key) or self._parameter(key, values)
                if value is not None:
                    keys.append(parameter.name)
                    own[parameter.name] = parameter.read(value, reader)
                elif lines:
                    keys.append(parameter.name)
                    raise InputError("has no value; give one, or take the key away")
            except InputError as error:
                problems += within(key, located(error, line=lines and lines.get(key)))
            if reader.consulted:
                typed, consulted = {**(typed or {}), keyword(key): value}, True
        reader.consulted = consulted
        object.__setattr__(self, "_typed", typed)
        try:
            if conflicts := _conflicts(type(self), tuple(keys)):  # type: ignore[arg-type]
                misspelt = "".join(problem.message for problem in problems)
                raise InputError(*(c for c in conflicts if f"mean '{c.key}'" not in misspelt))
            if not problems:
                self.check()
        except InputError as error:
            by_name = {keyword(key): line for key, line in (lines or {}).items()}
            for problem in error._problems:
                line = by_name.get(problem.key or "", getattr(values, "line", None))
                problems += located(InputError(problem), line=line)
        if problems:
            raise InputError(*problems)

    @classmethod
    def _parameter(cls, key: object, beside: Iterable[object] = ()) -> Parameter[Any]:
        name = keyword(key)
        if name not in cls._parameters:
            raise InputError(f"is not a parameter here{suggestion(name, cls._parameters)}")
        if any(other != key and keyword(other) == name for other in beside):
            raise InputError("is given twice, in different spellings")
        return cls._parameters[name]

    def _require_complete(self) -> None:
        """Raise unless every choice is made. A part of a line may leave some to the line."""
        if missing := _unchosen(type(self), tuple(self.__dict__)):  # type: ignore[arg-type]
            raise InputError(*missing)

    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key in self._parameters}

    def _write(self, spell: Spell) -> dict[str, Any]:
        return {key: self._parameters[key].write(value, spell) for key, value in self._given().items()}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed; use replace(), or Network.set()")

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any] | None]:
        return self._given(), self._typed

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any] | None]) -> None:
        self.__dict__.update(state[0])
        object.__setattr__(self, "_typed", state[1])

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._given() == other._given()

    def __hash__(self) -> int:
        return hash(frozenset(self._given().items()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in self._given().items())})"


def within(key: object, problems: list[Problem]) -> list[Problem]:
    """Problems of a nested value, with the path of keys that leads to each."""
    return [
        Problem(p.message, p.component, f"{key}.{p.key}" if p.key else str(key), p.line, p.file)
        for p in problems
    ]


@cache
def _conflicts(cls: type[Declared], keys: tuple[str, ...]) -> list[Problem]:
    found = [
        Problem(f"is missing ({parameter.meaning})", key=name)
        for name, parameter in cls._parameters.items()
        if parameter.required and name not in keys
    ]
    for choice in cls._alternatives:
        used = [key for key in keys if key in choice.keys]
        if used and not any(way.issuperset(used) for way in choice.ways):
            found.append(Problem(f"{' and '.join(used)} clash; give only {choice.text}", key=used[-1]))
    return found


@cache
def _unchosen(cls: type[Declared], keys: tuple[str, ...]) -> list[Problem]:
    def needed(way: frozenset[str]) -> set[str]:
        return {key for key in way if cls._parameters[key].default is None}

    return [
        Problem(f"needs {choice.text}")
        for choice in cls._alternatives
        if (choice.required or choice.keys.intersection(keys))
        and not any(way.intersection(keys) and needed(way).issubset(keys) for way in choice.ways)
    ]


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
