"""Tables from CSV files, as spreadsheets save them."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from pipenet.errors import InputError, Problem, located, shown
from pipenet.formats.text import naming_encoding, read_text
from pipenet.parameters.headings import HEADED, columns_headed, unit_in, with_unit
from pipenet.units.spellings import look_up

COLUMNS = {
    "curve": ("flow", "head"),
    "points": ("flow", "head"),
    "efficiency": ("flow", "efficiency"),
    "power_curve": ("flow", "power"),
    "npsh_required": ("flow", "NPSH"),
    "volume_curve": ("level", "volume"),
    "characteristic": ("opening", "φ"),
    "values": ("multiplier",),
    "density": ("temperature", "density"),
    "viscosity": ("temperature", "viscosity"),
    "kinematic_viscosity": ("temperature", "viscosity"),
    "viscosities": ("temperature", "viscosity"),
    "heat_capacity": ("temperature", "heat capacity"),
    "conductivity": ("temperature", "conductivity"),
    "vapor_pressure": ("temperature", "pressure"),
}
"""The parameters that may name a CSV file, and their columns."""
AGAINST_TIME = ("time", "value")
"""The columns of a table in a control."""
_NUMERIC = re.compile(r"[+−-]?[.,]?\d[\d.,: \xa0\u202f/]*(?:[eE][+-]?\d+)?\s*\S*")
_SPOILT = re.compile(r"#[A-Z/0]+[!?]|#?n/a|nan|-?inf", re.IGNORECASE)
"""What a spreadsheet leaves where a number should be."""
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_GARBLED = re.compile(r"[\x80-\x9fÀ-ÖØ-öø-ÿ£©«»ƒ„†‡ˆ‰ŠŒŽ]")
"""No unit has these, but other scripts turn into them when read as Windows-1252."""


class CsvRow(NamedTuple):
    line: int
    cells: list[str]


def read_rows(path: Path) -> list[CsvRow]:
    """The rows that are not empty, each with its line number, and without empty columns."""
    text, skipped = read_text(path).translate(_FULL_WIDTH), 0
    if hint := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text, skipped = hint[1], text[hint.end() :], 1
    else:
        lines = [
            re.sub(r'"[^"]*"', "", line) for line in text.split("\n", 200)[:200] if re.search(r"\w", line)
        ]
        delimiter = next(
            (mark for mark in "\t;|" if sum(mark in line for line in lines) > len(lines) / 2), ","
        )
        if (
            delimiter == ","
            and all(re.fullmatch(r"\d+,\d+", line) for line in lines[1:])
            and "," not in "".join(lines[:1])
        ):
            delimiter = ";"  # one column under one heading, with decimal commas
    try:
        reader = csv.reader(io.StringIO(text.replace("\0", "")), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num + skipped, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(Problem(f"is not valid CSV: {error}", file=str(path))) from None
    rows = [(line, row) for line, row in rows if any(row) and not _is_comment(row)]
    used = sorted({column for _, row in rows for column, cell in enumerate(row) if cell})
    if len(used) * len(rows) > 20_000_000:
        raise InputError(Problem("has more than the limit of 20,000,000 cells", file=str(path)))
    return [CsvRow(line, [row[column] if column < len(row) else "" for column in used]) for line, row in rows]


def _is_comment(row: list[str]) -> bool:
    heads_a_column = row[0] == "#" and any(row[1:])
    return row[0].startswith("#") and not (heads_a_column or _SPOILT.fullmatch(row[0]))


def table_for(wanted: tuple[str, ...], folder: Path, name: str) -> list[Any]:
    """The rows for one parameter, each cell as text with its unit; for a pattern, its values."""
    path = _find(folder, name)
    with naming_encoding(path):
        return _table(wanted, read_rows(path), name)


def _table(wanted: tuple[str, ...], rows: list[CsvRow], name: str) -> list[Any]:
    above, data = _split(rows, name)
    names, units = _headings(above, len(data[0].cells))
    if len(wanted) == 1 and len(data) == 1:
        return [cell for cell in data[0].cells if cell]
    try:
        columns = columns_headed(wanted, names)
    except InputError as error:
        raise InputError(*located(error, file=name)) from None
    table = []
    for line, row in data:
        cells = [row[column] for column in columns]
        if len(row) > len(columns) > 1 and not cells[-1]:  # a wider sheet may have gaps in one curve
            continue
        for cell in cells:
            if not _NUMERIC.fullmatch(cell):
                message = f"{shown(cell)} is not a number" if cell else "a value is missing"
                raise InputError(Problem(message, file=name, line=line))
        cells = [with_unit(cell, units[column]) for cell, column in zip(cells, columns)]
        if garbled := next(filter(_GARBLED.search, cells), None):
            message = f"the unit of {shown(garbled)} is not known; use one such as L/s or m"
            raise InputError(Problem(message, file=name, line=line))
        table.append(cells[0] if len(wanted) == 1 else cells)
    return table


def _split(rows: list[CsvRow], file: str) -> tuple[list[list[str]], list[CsvRow]]:
    """The rows above the numbers, and those of the numbers. Notes under them are left out."""
    counts = [
        sum(bool(_NUMERIC.fullmatch(cell) or _SPOILT.fullmatch(cell)) for cell in row.cells) for row in rows
    ]
    if not any(counts):
        raise InputError(Problem("holds no rows of numbers", file=file))
    usual = min(Counter(filter(None, reversed(counts))).most_common(1)[0][0], 2)
    first = next(place for place, count in enumerate(counts) if count >= usual)
    while first and counts[first - 1] and not _is_title(rows[first - 1].cells):  # a row with a slip in it
        first -= 1
    last = max(place for place, count in enumerate(counts) if count)
    if 0 in counts[first:last]:
        line = rows[counts.index(0, first)].line
        raise InputError(Problem("this row is not numbers, in the midst of the table", file=file, line=line))
    return [row.cells for row in rows[:first]], rows[first : last + 1]


def _is_title(row: list[str]) -> bool:
    """One such as "2024 test" may look like a number with a unit."""
    return not any(row[1:]) and any(map(str.isalpha, row[0]))


def _find(folder: Path, name: str) -> Path:
    path = folder.joinpath(*PureWindowsPath(name).parts) if "\\" in name else folder / name
    try:
        if not path.exists() and path.parent.is_dir():  # Windows ignores case
            path = next(
                (other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()), path
            )
        if path.exists() and not path.is_file():
            raise InputError(Problem("is not a plain file", file=name))
    except (OSError, ValueError):
        raise InputError(Problem("cannot be read", file=name)) from None
    return path


def _headings(rows: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """The name and unit of each column, from the last one or two full rows above the numbers."""
    full = [row for row in rows if sum(map(bool, row)) >= min(width, 2)][-2:] or [[""] * width]
    units = [""] * width
    if len(full) == 2 and not any(
        re.search(f"{HEADED['flow']}|head|level", cell.lower()) for cell in full[1]
    ):
        units = [cell.strip("()[]-") for cell in full.pop()]
        if width == 1 and not ("temp" in full[0][0].lower() and look_up(units[0], "temperature")):
            units = [""]  # it is the heading, under a title
    names, in_headings = zip(*map(unit_in, full[-1]))
    return list(names), [own or other for own, other in zip(units, in_headings)]
