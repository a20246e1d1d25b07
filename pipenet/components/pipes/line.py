from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import Any

from pipenet.components.base import Link, Node
from pipenet.components.nodes.junction import Junction
from pipenet.components.pipes.pipe import SECTION, WALL, Pipe, Walled
from pipenet.components.reading import read_component
from pipenet.errors import InputError
from pipenet.parameters.declared import OneOf, fault, within
from pipenet.parameters.kinds import Parameter, Spell
from pipenet.parameters.nested import ListOf
from pipenet.units import Reader

_JOINT = Junction()


class _Part(Parameter[Link]):
    def read(self, value: Any, reader: Reader) -> Link:
        part = value if isinstance(value, Link) else read_component(value, Link, reader)
        if isinstance(part, Line):
            raise InputError("a line cannot hold a line; list its parts instead")
        return part

    def write(self, value: Link, spell: Spell) -> object:
        return {"type": value.type_name, **value._write(spell)}

    def allowed(self) -> str:
        return "link without `from` and `to`"

    def schema(self) -> dict[str, Any]:
        return {"$ref": "#/$defs/part"}


class Line(Walled):
    """Parts in series, which take their bore and wall from the line unless they give their own.

    Each part becomes a link, named by its `name` or else like `main/pipe2`. The junctions between,
    `main/1` and so on, take their elevations from each part's `rise`.
    """

    parts = ListOf(_Part("a link"), "in order, from start to end", required=True)

    _alternatives = (OneOf(*SECTION.spelt, required=False), OneOf(*WALL.spelt, required=False))

    def _settled(self, reader: Reader) -> Line:
        if not any(part._typed for part in self.parts):
            return self
        return self.replace(parts=[part._settled(reader) for part in self.parts])

    def _part_names(self, name: str) -> Iterator[str]:
        seen = Counter[str]()
        for part in self.parts:
            seen[part.type_name] += 1
            yield part.name or f"{name}/{part.type_name}{seen[part.type_name]}"

    def _expand(self, name: str, start: Node, end: Node) -> dict[str, Link]:
        """The parts as complete links, by name."""
        links: dict[str, Link] = {}
        problems, shared = [], self._given()
        for number, (part, part_name) in enumerate(zip(self.parts, self._part_names(name)), 1):
            try:
                if part_name in links or part_name == name:
                    raise fault("name", f"'{part_name}' is used twice")
                links[part_name] = link = part.replace(**_handed_down(shared, part))
                link._require_complete()
                link._check_ends(
                    start if number == 1 else _JOINT, end if number == len(self.parts) else _JOINT
                )
                if bore := link._bore_after():
                    shared = {key: value for key, value in shared.items() if key not in SECTION.keys} | bore
            except InputError as error:
                problems += within(f"parts.{number}", error._problems)
        if problems:
            raise InputError(*problems)
        return links

    @cached_property
    def _unused(self) -> list[str]:
        """Its own parameters that none of its parts takes."""
        given = self._given()
        taken = {key for part in self.parts for key in _handed_down(given, part)}
        has_pipes = any(isinstance(part, Pipe) for part in self.parts)  # fittings alone need no wall
        shared = SECTION.keys | WALL.keys if has_pipes else SECTION.keys
        return [key for key in given if key in shared and key not in taken]

    def _elevations(self, start: Node, end: Node) -> list[float]:
        """Of the start and of each part's end: counted from the start, or else back from the end."""
        climbed = [0.0, *accumulate(part.rise or 0.0 for part in self.parts)]
        first, last = start._datum(), end._datum()
        if first is None:
            first = getattr(start, "head", 0.0) if last is None else last - climbed[-1]
        return [first + height for height in climbed]

    def _shortfall(self, start: Node, end: Node) -> float:
        """By how much the rises, where any are given, miss the end's elevation."""
        if start._is_deep() or end._is_deep() or all(part.rise is None for part in self.parts):
            return 0.0
        return end.elevation - self._elevations(start, end)[-1]


def _handed_down(shared: dict[str, Any], part: Link) -> dict[str, Any]:
    """What `part` takes from its line: each value that it could use and has nothing in place of."""
    own = part._given()
    handed: dict[str, Any] = {"status": "closed"} if shared.get("status") == "closed" else {}
    for key, value in shared.items():
        choices = [choice for choice in part._alternatives if key in choice.keys]
        if choices and key not in own and not any(choice.rivals(key) & own.keys() for choice in choices):
            handed[key] = value
    return handed
