"""The headings of a user's table: which column is which, and in what unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pipenet.errors import InputError

_HEAD = r"head|loss|drop|pressure|tdh|^d?[hp]\b"
HEADED = {
    "flow": r"flow|discharge|capacity|^q\b",
    "head": _HEAD,
    "loss": _HEAD,
    "efficiency": r"eff|eta\b|η",
    "power": r"power|bhp|^p2?\b",
    "NPSH": r"npsh",
    "level": r"level|depth|height",
    "volume": r"volume",
    "opening": r"open|travel|lift",
    "φ": r"flow|[kc]v|share|φ",
    "multiplier": r"multipl|factor|value|demand",
    "time": r"time|^t\b",
    "value": r"value|open|speed|demand|setting",
    "temperature": r"temp|^t\b",
    "viscosity": r"visc",
    "density": r"density|rho|ρ",
    "heat capacity": r"capacity|specific heat|^cp\b",
    "conductivity": r"conductivity|^k\b|λ",
    "pressure": r"pressure|^pv?\b",
}
"""How the heading of each kind of column is known."""
_UNIT = re.compile(r"[(\[]\s*(?:in )?((?:[^()\[\]]|\([^()]*\))+?)\s*[)\]]\s*$|(?:,| in| /) +(\S+)$")


class Heading(NamedTuple):
    name: str
    unit: str


def unit_in(heading: str) -> Heading:
    """A heading such as `Flow (L/s)` as its name and its unit."""
    if not (found := _UNIT.search(heading[:200])):
        return Heading(heading, "")
    unit = found[1] or found[2]
    return Heading(heading[: found.start()].strip(), "" if unit == "-" else unit)


def lacks_unit(cell: str) -> bool:
    return bool(cell) and (cell[-1].isdigit() or cell[-1] == ".")


def with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}" if unit and lacks_unit(cell) else cell


def columns_headed(wanted: Sequence[str], names: Sequence[str]) -> list[int]:
    """The place of each wanted column. In a table that has no others, their order will do."""
    lowered = [name.lower() for name in names]
    found = [[i for i, name in enumerate(lowered) if re.search(HEADED[meaning], name)] for meaning in wanted]
    if len(wanted) == 2:
        # One column cannot be both. NPSH is a head, but never the one that a curve means.
        of_npsh = [i for i, name in enumerate(lowered) if "npsh" in name and wanted[1] != "NPSH"]
        found[1] = [i for i in found[1] if i not in found[0][:1] + of_npsh]
    if all(len(columns) == 1 for columns in found):
        return [columns[0] for columns in found]
    ends_in_clock = len(wanted) == 1 and names and re.match(r"(hour|time)s?$", lowered[-1])
    if len(names) in (2, len(wanted)) and not ends_in_clock:
        return list(range(len(names)))[-len(wanted) :]
    of_temperature = [i for i, name in enumerate(lowered) if "temp" in name]
    if list(wanted) == ["multiplier"] and not found[0] and len(of_temperature) == 1:
        return of_temperature
    raise InputError(f"needs just one column headed with each of: {' and '.join(wanted)}")
