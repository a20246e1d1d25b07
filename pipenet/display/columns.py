"""A table for people: columns of text, each under its title and its unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log10
from typing import Any

import numpy as np

from pipenet.units import Units, displayed

_LABELS = {
    "reynolds": "Re",
    "npsh_available": "NPSH available",
    "npsh_required": "NPSH required",
    "k": "K",
    "kv": "Kv",
    "cv": "Cv",
    "k_factor": "K-factor",
    "sdr": "SDR",
    "hazen_williams": "Hazen-Williams C",
}
_NOISE = 1e-9
"""The share of a column's largest value under which a number shows as 0."""
_NOTHING = 1e-12
"""In any unit that we show, a column of smaller values is all round-off."""
_OF_A_DEGREE = 2
"""Decimals. A temperature's zero is arbitrary, so its size says nothing of how many digits matter."""


@dataclass
class Column:
    title: str
    unit: str
    cells: list[str]
    numeric: bool = True
    values: list[float] | None = None
    """The numbers behind the cells, for a spreadsheet."""


@dataclass
class Sheet:
    title: str
    columns: list[Column]
    is_printed: bool = True
    """False for detail that a report shows only on a screen."""


def label(quantity: str) -> str:
    return _LABELS.get(quantity, quantity.replace("_", " "))


def text_column(title: str, cells: list[str]) -> Column:
    return Column(title, "", cells, numeric=False)


def number_column(
    title: str, unit: str, values: Any, *, digits: int = 5, decimals: int | None = None
) -> Column:
    """A count or a sum of money gives its `decimals`."""
    values = np.asarray(values, float).tolist()
    cells = (
        numbers(values, digits)
        if decimals is None
        else [f"{v:.{decimals}f}" if v == v else "-" for v in values]
    )
    return Column(title, unit, cells, values=values)


def quantity_column(title: str, unit: str, values: Any, kind: str) -> Column:
    """Of results of one kind, already in `unit`."""
    if kind != "temperature":
        return number_column(title, unit, values)
    values = np.asarray(values, float).tolist()
    return Column(title, unit, [f"{v:z.{_OF_A_DEGREE}f}" if v == v else "-" for v in values], values=values)


def temperature_text(kelvin: float, units: Units) -> str:
    value, unit = displayed(kelvin, "temperature", units)
    return f"{value:z.{_OF_A_DEGREE}f} {unit}"


def text_sheet(title: str, headings: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> Sheet:
    return Sheet(title, [text_column(heading, list(cells)) for heading, cells in zip(headings, zip(*rows))])


def numbers(values: Any, digits: int = 5) -> list[str]:
    """Numbers with the same decimals, so that they line up; the small ones keep two digits of their own."""
    values = np.asarray(values, float)
    largest = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    decimals = max(digits - 1 - floor(log10(largest)), 0) if largest > _NOTHING else 0

    def text(value: float) -> str:
        if value != value:
            return "-"
        if abs(value) <= max(_NOISE * largest, _NOTHING):
            return f"{0:.{min(decimals, 8)}f}"
        return (
            f"{value:.{decimals}f}"
            if abs(value) >= 10.0**-decimals and decimals <= 8 and largest < 1e12
            else f"{value:.2g}"
        )

    return [text(value) for value in values.tolist()]
