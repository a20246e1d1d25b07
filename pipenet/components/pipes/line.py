from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

from pipenet.components.base import Link, Node, bore_after, check_ends, patterns_of
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.components.pipes.heat_loss import HEAT_CHOICES
from pipenet.components.pipes.pipe import SECTION, WALL, Pipe, Walled
from pipenet.components.reading import read_component
from pipenet.errors import InputError, fault, problems_of, within
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.declared import (
    declaration_of,
    given_values,
    read_as,
    require_complete,
    settled,
    values_as_typed,
    written,
)
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Count, Parameter, Spell
from pipenet.parameters.nested import ListOf, object_schema
from pipenet.units import Reader

_JOINT = Junction()
_MOST_PARTS = 100_000


class _Part(Parameter[Link, Link | Mapping[str, Any]]):
    def read(self, value: Any, reader: Reader) -> Link:
        part = value if isinstance(value, Link) else read_component(value, Link, reader)
        if isinstance(part, Line):
            raise InputError("a line cannot hold a line; list its parts instead")
        return part

    def write(self, value: Link, spell: Spell) -> object:
        return {"type": value.type_name, **written(value, spell)}

    def allowed(self) -> str:
        return "link without `from` and `to`"

    def schema(self) -> dict[str, Any]:
        return {"$ref": "#/$defs/part"}


class _DrawOff(Parameter[Junction, Junction | Mapping[str, Any]]):
    def read(self, value: Any, reader: Reader) -> Junction:
        junction = value if isinstance(value, Junction) else read_as(Junction, value, reader)
        require_complete(junction)
        if placed := sorted(vars(junction).keys() & {"elevation", "x", "y"}):
            raise fault(placed[0], "follows from the line; take it away")
        return junction

    def write(self, value: Junction, spell: Spell) -> object:
        return written(value, spell)

    def allowed(self) -> str:
        return "a junction's demand or emitter"

    def schema(self) -> dict[str, Any]:
        return object_schema(Junction)


@typed
class Line(Walled):
    """Parts in series, which take their bore and wall from the line unless they give their own.

    Each part becomes a link, named by its `name` or else like `main/pipe2`. The junctions between,
    `main/1` and so on, take their elevations from each part's `rise`.

    With `repeat` and `draw_off` it is a drip lateral or a row of sprinklers. Unless its parts give rises,
    that slopes evenly between its two nodes. The last emitter is the end node's own.
    """

    parts: ListOf = ListOf(_Part("a link"), "in order, from start to end", required=True)
    repeat: Count = Count("how many times the parts follow each other")
    draw_off: _DrawOff = _DrawOff("between one repeat and the next")

    _alternatives = (OneOf(*SECTION.spelt, required=False), OneOf(*WALL.spelt, required=False), *HEAT_CHOICES)

    def check(self) -> None:
        super().check()
        if self.draw_off and self.repeat == 1:
            raise fault("draw_off", "stands between repeats of the parts, so give `repeat`")
        if self.repeat > 1 and any(part.name for part in self.parts):
            raise fault("repeat", "cannot repeat a part that has a `name`")
        if self.repeat * len(self.parts) > _MOST_PARTS:
            raise fault("repeat", f"gives more than the limit of {_MOST_PARTS:,} parts")

    def _patterns(self) -> list[str]:
        return patterns_of(self.draw_off) if self.draw_off else []


def repeats(link: Link) -> bool:
    return isinstance(link, Line) and link.repeat > 1


def every_part(line: Line) -> tuple[Link, ...]:
    return line.parts * int(line.repeat)


def with_parts_settled(line: Line, reader: Reader) -> Line:
    if line.draw_off and values_as_typed(line.draw_off):
        line = line.replace(draw_off=settled(line.draw_off, reader))
    if not any(values_as_typed(part) for part in line.parts):
        return line
    return line.replace(parts=[settled(part, reader) for part in line.parts])


def _part_names(line: Line, name: str) -> Iterator[str]:
    seen = Counter[str]()
    for part in every_part(line):
        seen[part.type_name] += 1
        yield part.name or f"{name}/{part.type_name}{seen[part.type_name]}"


def parts_as_links(line: Line, name: str, start: Node, end: Node) -> dict[str, Link]:
    """The parts as complete links, by name."""
    links: dict[str, Link] = {}
    problems, shared, parts = [], given_values(line), every_part(line)
    for number, (part, part_name) in enumerate(zip(parts, _part_names(line, name)), 1):
        try:
            if part_name in links or part_name == name:
                raise fault("name", f"'{part_name}' is used twice")
            links[part_name] = link = part.replace(**_handed_down(shared, part))
            require_complete(link)
            check_ends(link, start if number == 1 else _JOINT, end if number == len(parts) else _JOINT)
            if bore := bore_after(link):
                shared = {key: value for key, value in shared.items() if key not in SECTION.keys} | bore
        except InputError as error:
            problems += within(f"parts.{(number - 1) % len(line.parts) + 1}", problems_of(error))
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return links


def unused_parameters(line: Line) -> list[str]:
    """Its own parameters that none of its parts takes."""
    given = given_values(line)
    taken = {key for part in line.parts for key in _handed_down(given, part)}
    has_pipes = any(isinstance(part, Pipe) for part in line.parts)  # fittings alone need no wall
    shared = SECTION.keys | WALL.keys if has_pipes else SECTION.keys
    shared = shared.union(*(choice.keys for choice in HEAT_CHOICES))
    return [key for key in given if key in shared and key not in taken]


def joint_elevations(line: Line, start: Node, end: Node) -> list[float]:
    """Of the start and of each part's end: counted from the start, or else back from the end."""
    climbed = [0.0, *accumulate(part.rise or 0.0 for part in every_part(line))]
    first, last = start.elevation, end.elevation
    if line.draw_off and not gives_rises(line) and first is not None and last is not None:
        along = [0.0, *accumulate(getattr(part, "length", None) or 0.0 for part in every_part(line))]
        climbed = [(last - first) * distance / (along[-1] or 1.0) for distance in along]
    if first is None:
        first = getattr(start, "head", 0.0) if last is None else last - climbed[-1]
    return [first + height for height in climbed]


def gives_rises(line: Line) -> bool:
    return any(part.rise is not None for part in line.parts)


def rise_shortfall(line: Line, start: Node, end: Node) -> float:
    """By how much the rises, where any are given, miss the end's elevation."""
    is_deep = isinstance(start, Tank | Reservoir) or isinstance(end, Tank | Reservoir)  # joined at any height
    if is_deep or not gives_rises(line):
        return 0.0
    return end.elevation - joint_elevations(line, start, end)[-1]


def _handed_down(shared: dict[str, Any], part: Link) -> dict[str, Any]:
    """What `part` takes from its line: each value that it could use and has nothing in place of."""
    own, declaration = given_values(part), declaration_of(type(part))
    handed: dict[str, Any] = {"status": "closed"} if shared.get("status") == "closed" else {}
    usable = {key for choice in declaration.alternatives for key in choice.keys}
    if "inner_diameter" in shared.keys() - usable:  # then the outer one is no pipe's outside
        usable.discard("outer_diameter")
    for key, value in shared.items():
        if key in usable and key not in own and not declaration.rivals(key) & own.keys():
            handed[key] = value
    return handed
