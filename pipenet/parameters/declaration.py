"""What one class declares: its parameters, and which of them may stand together."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from inspect import Parameter as _Argument
from typing import Any

from pipenet.errors import InputError, Problem, suggestion
from pipenet.parameters.kinds import Parameter, keyword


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


class Declaration:
    def __init__(self, cls: type, alternatives: tuple[OneOf, ...]) -> None:
        self.parameters: dict[str, Parameter[Any, Any]] = {
            name: member
            for base in reversed(cls.__mro__)
            for name, member in vars(base).items()
            if isinstance(member, Parameter) and getattr(cls, name) is member
        }
        self.alternatives = alternatives
        # The million pipes of a town give only a few sets of keys.
        self.conflicts, self.unchosen = cache(self._conflicts), cache(self._unchosen)
        self.rivals = lru_cache(self._rivals)

    def parameter(self, key: object, beside: Iterable[object] = ()) -> Parameter[Any, Any]:
        """The one that `key` spells, which no other key `beside` it may spell too."""
        name = keyword(key)
        if name not in self.parameters:
            raise InputError(f"is not a parameter here{suggestion(name, self.parameters)}")
        if any(other != key and keyword(other) == name for other in beside):
            raise InputError("is given twice, in different spellings")
        return self.parameters[name]

    def _rivals(self, key: str) -> frozenset[str]:
        """The keys that cannot stand beside `key`."""
        return frozenset[str]().union(*(choice.rivals(key) for choice in self.alternatives))

    def in_order(self) -> list[Parameter[Any, Any]]:
        """For people: first the required ones, then those that a required choice is among."""
        chosen = {key for choice in self.alternatives if choice.required for key in choice.keys}
        return sorted(self.parameters.values(), key=lambda p: (not p.required, p.name not in chosen))

    def signature(self, constructor: Callable[..., None]) -> inspect.Signature | None:
        """The constructor's, with the parameters for its `**values`. None if it takes anything else."""
        _, *taken = inspect.signature(constructor).parameters.values()
        by_place = [
            item.name
            for item in taken
            if item.kind is _Argument.POSITIONAL_ONLY and item.name in self.parameters
        ]
        if [item.kind for item in taken if item.name not in by_place] != [_Argument.VAR_KEYWORD]:
            return None
        arguments = [
            _Argument(
                parameter.name,
                _Argument.POSITIONAL_OR_KEYWORD if parameter.name in by_place else _Argument.KEYWORD_ONLY,
                default=_Argument.empty if parameter.required else parameter.default,
            )
            for parameter in self.in_order()
        ]
        return inspect.Signature(sorted(arguments, key=lambda argument: argument.kind))

    def _conflicts(self, keys: tuple[str, ...]) -> list[Problem]:
        """The required parameters that these keys lack, and the keys that clash."""
        found = [
            Problem(f"is missing ({parameter.meaning})", key=name)
            for name, parameter in self.parameters.items()
            if parameter.required and name not in keys
        ]
        for choice in self.alternatives:
            used = [key for key in keys if key in choice.keys]
            if used and not any(way.issuperset(used) for way in choice.ways):
                found.append(Problem(f"{' and '.join(used)} clash; give only {choice.text}", key=used[-1]))
        return found

    def _unchosen(self, keys: tuple[str, ...]) -> list[Problem]:
        """The choices that these keys leave open, or make only in part."""

        def is_taken(way: frozenset[str]) -> bool:
            needed = {key for key in way if self.parameters[key].default is None}
            return bool(way.intersection(keys)) and needed.issubset(keys)

        return [
            Problem(f"needs {choice.text}")
            for choice in self.alternatives
            if (choice.required or choice.keys.intersection(keys)) and not any(map(is_taken, choice.ways))
        ]
