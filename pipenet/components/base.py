"""The interface of nodes and links.

A type fills it in by overriding the methods that start with an underscore. They are spelt so because users
extend these classes, and name their parameters as they like. Other modules call the functions at the end.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from pipenet.components.carried import QualityValue
from pipenet.components.findings import Doubt
from pipenet.components.law import Law, NodeLaw
from pipenet.components.members import Members
from pipenet.components.options import Options
from pipenet.components.site import Site
from pipenet.parameters.declared import Contents, Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number, Text
from pipenet.parameters.tables import Points, Rows
from pipenet.units import Reader

TYPES: dict[str, type[Component]] = {}
"""Every component class, by the `type` that a file gives."""
_ONCE_FREE = {"air_valve", "tee_junction", "exchanger", "heat_consumer", "heater", "mixing_valve"}
"""Built-in types that an earlier release lacks. A program with its own class of such a name keeps it."""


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
    _temperature_key: ClassVar[str | None] = None
    """The parameter that `temperature_pattern` sets."""
    _group: int

    def __init_subclass__(cls, *, abstract: bool = False, aliases: Sequence[str] = ()) -> None:
        super().__init_subclass__()
        cls.type_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        for name in () if abstract else (cls.type_name, *aliases):
            if name in _ONCE_FREE or not is_built_in(TYPES.get(name)):  # else files would change meaning
                TYPES[name] = cls

    def _fill(self, kept: dict[str, Any], values: Mapping[str, Any], reader: Reader) -> None:
        super()._fill(kept, values, reader)
        self._regroup()

    def __setstate__(self, state: Contents) -> None:
        super().__setstate__(state)
        self._regroup()

    def _regroup(self) -> None:
        group = _GROUPS.setdefault((type(self), self._variant()), len(_GROUPS))  # type: ignore[arg-type]
        object.__setattr__(self, "_group", group)

    def _variant(self) -> Hashable:
        """Components of one class and variant are evaluated together, as arrays."""
        return None

    def _under(self, options: Options) -> Self:
        """With what a network's options give it, where it does not say itself."""
        return self

    def _patterns(self) -> list[str]:
        """The names of the patterns that it follows."""
        given = self.__dict__
        names = [given["pattern"]] if self._patterned and "pattern" in given else []
        if "temperature_pattern" in given and self._temperature_key:
            names.append(given["temperature_pattern"])
        return names

    def _sources(self) -> Iterator[str]:
        """Of the coefficients that this one uses, and is not given."""
        return iter([self.source] if self.source else ())

    def _doubts(self) -> Iterator[Doubt]:
        """What is allowed but probably a slip."""
        return iter(())

    @classmethod
    def _doubts_among(cls, members: Members) -> Iterator[tuple[int, Doubt]]:
        """Each with its member's number. A type that comes in thousands finds them by arrays instead."""
        return ((number, doubt) for number, member in enumerate(members) for doubt in cls._doubts(member))


_GROUPS: dict[Hashable, int] = {}


def is_built_in(cls: type | None) -> bool:
    return cls is not None and cls.__module__.startswith("pipenet.")


@typed
class Node(Component, abstract=True):
    """A point that has a head."""

    elevation: Number = Number("length", "above the network's datum", default=0.0)
    x: Number = Number("number", "position on a map, eastward")
    y: Number = Number("number", "position on a map, northward")
    tag: Text = Text("a label of your own, such as a zone")
    quality: QualityValue = QualityValue(
        "what it starts with or supplies: see [quality](quality.md)", default=0.0
    )
    x.adjustable = y.adjustable = False

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        raise NotImplementedError


class LevelSwitch(NamedTuple):
    """A built-in control: when the level at the link's end compares so with this, it takes that status."""

    operator: str
    level: float
    status: str


@typed
class Link(Component, abstract=True):
    """A path that has a flow. To make your own, declare parameters and define `law`."""

    status: Choice = Choice(
        ("open", "closed"), "a closed link carries no flow", default="open", adjustable=True
    )
    name: Text = Text("in a line: the part's own name")
    rise: Number = Number("length", "in a line: how much higher the part ends than it starts")
    vertices: Points = Points("on a map: the corners between its two nodes")
    tag: Text = Text("a label of your own, such as a zone")

    if TYPE_CHECKING:  # a user's own link inherits this, so checkers do not refuse its parameters

        def __init__(self, **values: Any) -> None: ...

    @classmethod
    def law(cls, members: Members, site: Site, /) -> Law:
        """The head loss of all `members` at once, in the fluid and gravity of `site`."""
        raise NotImplementedError(f"{cls.__name__} must define the class method law(members, site)")

    def _check_ends(self, start: Node, end: Node) -> None:
        """Raise `InputError` if it cannot join these two nodes."""

    def _bore_after(self) -> dict[str, Any]:
        """In a line: the bore that later parts take, if this part changes it."""
        return {}

    def _switches(self) -> Iterator[LevelSwitch]:
        """The controls that it brings with it."""
        return iter(())


# What other modules ask of a component


def group_of(component: Component) -> int:
    """Components with one number are evaluated together, as arrays."""
    return component._group  # noqa: SLF001 - a plain name could clash with a user's parameter


def has_kv(link: Link) -> bool:
    """A plain fitting counts, as it stands for any valve whose K is known, such as EPANET's TCV."""
    return link.type_name.endswith(("valve", "fitting"))


def vertices_of(link: Link) -> Rows:
    """A user's own type may have given the name another meaning."""
    return (link.vertices or ()) if type(link).vertices is Link.vertices else ()


def tag_of(component: Node | Link) -> str:
    return tag if isinstance(tag := vars(component).get("tag"), str) else ""


def patterned_key(component: Component) -> str | None:
    return component._patterned  # noqa: SLF001 - a plain name could clash with a user's parameter


def temperature_key(component: Component) -> str | None:
    return component._temperature_key  # noqa: SLF001 - a plain name could clash with a user's parameter


def patterns_of(component: Component) -> list[str]:
    return component._patterns()  # noqa: SLF001 - a hook, kept out of users' subclasses


def under_options(component: Component, options: Options) -> Component:
    return component._under(options)  # noqa: SLF001 - a hook, kept out of users' subclasses


def sources_of(component: Component) -> Iterator[str]:
    return component._sources()  # noqa: SLF001 - a hook, kept out of users' subclasses


def doubts_among(members: Members) -> list[tuple[int, Doubt]]:
    return list(members[0]._doubts_among(members))  # noqa: SLF001 - a hook, kept out of users' subclasses


def check_ends(link: Link, start: Node, end: Node) -> None:
    link._check_ends(start, end)  # noqa: SLF001 - a hook, kept out of users' subclasses


def bore_after(link: Link) -> dict[str, Any]:
    return link._bore_after()  # noqa: SLF001 - a hook, kept out of users' subclasses


def switches_of(link: Link) -> Iterator[LevelSwitch]:
    return link._switches()  # noqa: SLF001 - a hook, kept out of users' subclasses
