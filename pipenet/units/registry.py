"""pint, for quantities and for units outside our table. It is loaded on first use."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from typing import Any

from pipenet.errors import InputError, PipenetError
from pipenet.units.letter_case import with_millions_in_si
from pipenet.units.spellings import KINDS, Unit, si_unit

# pint evaluates what it parses, so it sees only names, each with at most a one-digit power.
_TERM = r"\(?[^\W\d]+(?:(?:\^|\*\*)?-?\d(?:\.5)?)?\)?"
_SAFE = re.compile(rf"(?:1 ?/ ?)?{_TERM}(?:(?: ?[*/] ?| ){_TERM}){{0,6}}")
_MISLEADING = re.compile(
    r"barrel|bbl|\btons?\b|\b(?:deg|degree|rad|rpm|turn|mil|(?-i:mgal))\b", re.IGNORECASE
)
"""Names that pint takes otherwise than the trade does, or counts as having no dimension."""
_PREFIXED_CUBE = re.compile(r"\b(?:[nkGT]m|[mkM]ft)(?:\^|\*\*)3")
"""SI cubes the prefix too. The trade's km3 may be a thousand cubic metres, and its nm3 is a "normal" one."""


@cache
def registry() -> Any:
    """pint's application registry, so that our quantities combine with a user's own."""
    try:
        import pint

        units = pint.get_application_registry()
        units.parse_units("m")  # it reads its definitions on first use
    except Exception as error:  # a pint that does not suit its own libraries fails in many ways
        raise PipenetError(
            f"the library pint cannot be loaded ({type(error).__name__}: {error}); "
            "install it again with `pip install --upgrade pint`"
        ) from error
    return units


def pint_spelling(text: str) -> str | None:
    """`text` as pint would write it, if it is safe to parse."""
    tidy = unicodedata.normalize("NFKC", text).replace("·", "*").replace("−", "-").replace(" ** ", "^")
    if len(tidy) > 80 or not _SAFE.fullmatch(tidy):
        return None
    return re.sub(r"(?<=[^\W\d])(-?\d)(?!\w)", r"^\1", with_millions_in_si(tidy))


def by_pint(text: str, kind: str) -> Unit | None:
    """The unit that `text` names, if pint knows it and it measures this kind."""
    if kind in ("temperature", "temperature_difference", "rotation", "angle", "number", "fraction"):
        return None
    name = pint_spelling(text)
    if name is None or _MISLEADING.search(name):
        return None
    units = registry()
    try:
        factor = units.Quantity(1.0, units.parse_units(name)).m_as(si_unit(kind))
    except Exception:  # pint's parser raises errors of many kinds
        return None
    if _PREFIXED_CUBE.search(name):
        raise InputError("is ambiguous: the trade and SI read its prefix differently; use m3, Mm3 or ft3")
    return Unit(KINDS[kind].dimensions[0] if kind in KINDS else kind, float(factor))
