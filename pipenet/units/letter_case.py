"""Where letter case changes what a unit means. Everywhere else, the table of spellings ignores it."""

from __future__ import annotations

import re

from pipenet.errors import InputError

_MILLION_CUBIC_METRES = re.compile(r"(?<![A-Za-z])Mm(?= ?(?:\^|\*\*)? ?3)")
_AMBIGUOUS = [
    # The dimensions, the spelling, and what to write instead
    ("volume flow", r"(?<![A-Za-z])[Mm]M ?\W* ?3", "mm3 for cubic millimetres, or Mm3 for a million m3"),
    ("mass_flow", r"^G ?(/|(?i:per))", "g for grams, or gal for gallons"),
]
"""Only where both readings are in use. No pipe is measured in megametres or megabars, so Mm is mm."""
_MILLI: dict[str, str | tuple[str, ...]] = {
    "pressure": "mPa",
    "gauge": "mPa",
    "absolute": "mPa",
    "modulus": "mPa",
    "power": "mW",
    "energy": ("mJ", "mW"),
    "heat": ("mJ", "mW"),
    "heat_energy": ("mJ", "mW"),
    "conductance": "mW",
}
"""Spelt just so, these mean what they say, although the table has their letters as mega."""


def with_millions_in_si(text: str) -> str:
    """The trade's Mm3 is a million cubic metres, which SI calls hm3. In SI it would be 1e18 of them."""
    return _MILLION_CUBIC_METRES.sub("hm", text)


def require_plain_btu(key: str) -> None:
    """The trade's MBtu is a thousand, and SI's a million."""
    if key.startswith("mbtu"):
        raise InputError("is ambiguous: write kBtu for a thousand Btu, or MMBtu for a million")


def factor_for_case(text: str, key: str, dimension: str) -> float | None:
    """What `text` is, in units of the table's entry `key`; None if it is another unit than that entry."""
    if dimension in _MILLI and text.startswith(_MILLI[dimension]):
        return None
    for dimensions, spelling, advice in _AMBIGUOUS:
        if dimension in dimensions.split() and re.search(spelling, text):
            raise InputError(f"is ambiguous, as letter case changes its meaning: write {advice}")
    if key.partition("/")[0] == "ml" and dimension != "density":
        return _litre_prefix(text, key)
    return 1.0


def _litre_prefix(text: str, key: str) -> float:
    """Millilitres and megalitres are both in use, so here the case of the M counts."""
    daily, mega = key.startswith("ml/d"), text.startswith("M")
    if text.startswith("mL") or (daily if mega else not daily) or text in ("ML", "Ml"):
        return 1e9 if mega else 1.0
    raise InputError("is ambiguous: write mL for millilitres, or megalitre in full")
