"""What all components share."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

from pipenet.components.findings import Doubt
from pipenet.components.law import Law, NodeLaw
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.parameters.declared import Declared
from pipenet.parameters.kinds import Choice, Number, Text
from pipenet.units import Reader

TYPES: dict[str, type[Component]] = {}
"""Every component class, by the `type` that a file gives."""


class Component(Declared):
    """A node or a link. A subclass registers itself under its name in snake case."""

    __slots__ = ("_group",)

    type_name: ClassVar[str]
    source: ClassVar[str] = ""
    """Where its coefficients come from."""
    _holds: ClassVar[str] = ""
    """Where its law holds, and what draws a warning."""
    _patterned: ClassVar[str | None] = None
    """The parameter that `pattern` multiplies."""
    _group: int

    def __init_subclass__(cls, *, abstract: bool = False, aliases: Sequence[str] = ()) -> None:
        super().__init_subclass__()
        cls.type_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        for name in () if abstract else (cls.type_name, *aliases):
            if not is_built_in(TYPES.get(name)):  # a user's class never changes what files mean
                TYPES[name] = cls

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        super()._fill(kept, values, reader)
        self._regroup()

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any] | None]) -> None:
        super().__setstate__(state)
        self._regroup()

    @classmethod
    def _trusted(cls, values: dict[str, Any]) -> Self:
        """From values that are already checked and in SI."""
        self = cls.__new__(cls)
        object.__setattr__(self, "__dict__", values)
        object.__setattr__(self, "_typed", None)
        self._regroup()
        return self

    def _with(self, values: Mapping[str, Any]) -> Self:
        return self._trusted({**self.__dict__, **values})

    def _is_like(self, other: Component, but: str = "") -> bool:
        """Whether the two have the same values, given or by default, apart from one."""
        keys = (self.__dict__.keys() | other.__dict__.keys()) & self._parameters.keys()
        return all(getattr(self, key) == getattr(other, key) for key in keys if key != but)

    def _regroup(self) -> None:
        group = _GROUPS.setdefault((type(self), self._variant()), len(_GROUPS))  # type: ignore[arg-type]
        object.__setattr__(self, "_group", group)

    def _variant(self) -> Hashable:
        """Components of one class and variant are evaluated together, as arrays."""
        return None

    def _patterns(self) -> list[str]:
        """The names of the patterns that it follows."""
        return [self.__dict__["pattern"]] if self._patterned and "pattern" in self.__dict__ else []

    def _sources(self) -> Iterator[str]:
        """Of the coefficients that this one uses, and is not given."""
        return iter([self.source] if self.source else ())

    def _doubts(self) -> Iterator[Doubt]:
        """What is allowed but probably a slip."""
        return iter(())


_GROUPS: dict[Hashable, int] = {}


def is_built_in(cls: type | None) -> bool:
    return cls is not None and cls.__module__.startswith("pipenet.")


class Node(Component, abstract=True):
    """A point that has a head."""

    elevation = Number("length", "above the network's datum", default=0.0)
    x = Number("number", "position on a map, eastward")
    y = Number("number", "position on a map, northward")
    x.adjustable = y.adjustable = False

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        raise NotImplementedError

    def _datum(self) -> float | None:
        """The elevation at which links join it, where that is known."""
        return self.elevation

    def _is_deep(self) -> bool:
        """Whether links may join it at other heights than its datum."""
        return False


class Link(Component, abstract=True):
    """A path that has a flow. To make your own, declare parameters and define `law`."""

    status = Choice(("open", "closed"), "a closed link carries no flow", default="open", adjustable=True)
    name = Text("in a line: the part's own name")
    rise = Number("length", "in a line: how much higher the part ends than it starts")

    _minds_ends: ClassVar[bool] = False
    """Whether it defines `_check_ends`."""

    @classmethod
    def law(cls, members: Members, site: Site) -> Law:
        """The head loss of all `members` at once, in the fluid and gravity of `site`."""
        raise NotImplementedError(f"{cls.__name__} must define the class method law(members, site)")

    def _check_ends(self, start: Node, end: Node) -> None:
        """Raise `InputError` if it cannot join these two nodes."""

    def _bore_after(self) -> dict[str, Any]:
        """In a line: the bore that later parts take, if this part changes it."""
        return {}

    def _switches(self) -> Iterator[tuple[str, float, str]]:
        """Built-in controls: when the end node's level compares so with this, take that status."""
        return iter(())
