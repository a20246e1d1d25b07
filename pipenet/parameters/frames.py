"""A pandas table as the rows of a curve. As in a CSV file, its headings tell its columns and their units."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from pipenet.errors import InputError, shown
from pipenet.parameters.headings import HEADED, Heading, columns_headed, lacks_unit, unit_in
from pipenet.units import headed, si_unit
from pipenet.units.cells import is_blank
from pipenet.units.spellings import look_up

_WORD = re.compile(r"[^\s_-]+")
_PLAIN_WORDS = "x y rate total dynamic pump required r water liquid tank".split()
"""Beside its quantity, a heading may hold these and still say nothing of a unit."""
_OF_PRESSURE = re.compile(r"pressure|^d?p$")


def is_frame(value: object) -> bool:
    """pandas is slow to load, and a frame cannot exist until it is loaded."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def rows_of(frame: Any, kinds: Mapping[str, str]) -> list[tuple[Any, ...]]:
    """The columns that `kinds` names, each cell with its column's unit."""
    if frame.index.name is not None and frame.index.name not in frame.columns and len(kinds) > 1:
        frame = frame.reset_index()
    _require_no_row_in_headings(frame.columns)
    headings = [_heading(label, frame.attrs.get("units", {})) for label in frame.columns]
    places = columns_headed(list(kinds), [heading.name for heading in headings])
    columns = [
        _cells(frame.iloc[:, place].tolist(), headings[place], meaning, kind)
        for place, (meaning, kind) in zip(places, kinds.items())
    ]
    if len(kinds) == 1:  # a gap in a pattern would move all that follows it
        return list(zip(*columns))
    has_others = len(headings) > len(kinds)  # a wider sheet may have gaps in one curve
    return [(x, y) for x, y in zip(*columns) if not (is_blank(y) and (has_others or is_blank(x)))]


def _require_no_row_in_headings(labels: Iterable[object]) -> None:
    """pandas takes a file's first row for its headings, even if that is the first point of the curve."""
    for place, label in enumerate(labels):
        if re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", str(label)) and str(label) != str(place):
            raise InputError(
                f"the heading {shown(label)} is a number; read a table that has none with header=None"
            )


def _heading(label: object, units: Mapping[object, str]) -> Heading:
    """The unit may be in brackets, in a second row of headings, or in `attrs` as our own tables have it."""
    if isinstance(label, tuple):
        label = f"{label[0]} ({str(label[-1]).strip('()[]')})"
    heading = unit_in(str(label))
    return Heading(heading.name.replace("_", " "), heading.unit or units.get(label, ""))


def _cells(cells: list[Any], heading: Heading, meaning: str, kind: str) -> list[Any]:
    is_bare = [_is_bare(cell) for cell in cells]
    unit = heading.unit or (any(is_bare) and _unit_among_words(heading.name, meaning, kind))
    return [f"{cell} {unit}" if bare and unit else cell for cell, bare in zip(cells, is_bare)]


def _is_bare(cell: Any) -> bool:
    if isinstance(cell, str):
        return lacks_unit(cell.strip())
    return isinstance(cell, Real) and not is_blank(cell)


def _unit_among_words(name: str, meaning: str, kind: str) -> str:
    """As in `flow_gpm`. A word that may be a unit is never passed over, or its column would be read as SI."""
    if kind == "fraction":
        *before, last = _WORD.findall(name) or [""]
        if "temp" in "".join(before).lower() and look_up(last, "temperature"):  # as in `supply_temp_degC`
            return last
        return "%" if re.search("%|percent|pct", name.lower()) else ""
    rest = re.sub(rf"(?:{HEADED[meaning]})(?:rate)?(?:e?s\b)?", " ", name, flags=re.IGNORECASE)
    others = [word for word in _WORD.findall(rest) if word.lower() not in _PLAIN_WORDS]
    if all(map(str.isdecimal, others)) and not _OF_PRESSURE.search(name.lower()):
        return ""
    unit = "/".join(others)
    if unit.lower() != "in" and look_up(unit, kind):  # `head_in` is more likely at an inlet than in inches
        return unit
    example = headed(meaning, si_unit(kind))
    raise InputError(f"the unit of the column {shown(name)} is not clear; head it like '{example}'")
