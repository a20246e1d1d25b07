"""`pipenet compare`."""

from __future__ import annotations

import json
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from pipenet.cli.changes import apply_changes
from pipenet.cli.common import add_command, add_run_flags, emit, output_path, units_of
from pipenet.cli.flags import Flags, note, note_idle_flags
from pipenet.cli.heat import add_heat_flag, note_idle_heat
from pipenet.cli.quality import add_quality_flags, note_idle_quality
from pipenet.display.columns import Column, Sheet, label, text_column, text_sheet
from pipenet.display.heat import has_heat
from pipenet.display.quality import title_of
from pipenet.display.saving import misleading_name, worksheet_of
from pipenet.display.terminal import notices_text, sheet_text
from pipenet.errors import InputError, SolveError
from pipenet.formats.export import csv_text, for_json
from pipenet.formats.text import write_atomic
from pipenet.formats.xlsx import Worksheet, write_xlsx
from pipenet.model.concerns import Notice, notices
from pipenet.network import Network, load, model_of
from pipenet.physics.arrays import Floats
from pipenet.result import record_of
from pipenet.solver.recording.record import Record
from pipenet.studies.comparing import (
    InputChange,
    ResultChange,
    input_changes,
    kind_of_quality_in,
    result_changes,
    sorted_concerns,
)
from pipenet.units import Units, in_unit, si_unit

_MOST_ROWS = 20
_WHOSE = {"a": "Warnings only of A", "b": "Warnings only of B", "both": "Warnings of both, as B has them"}


def add_commands(commands: Any) -> None:
    parser = add_command(commands, compare)
    parser.add_argument("other", type=Path, nargs="?", help="the second design; else the first, with --set")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with results in SI")
    parser.add_argument("-o", "--output", type=Path, help="a .json, .csv or .xlsx file; else plain text")
    parser.add_argument(
        "--all", action="store_true", help=f"print every change, and not only the first {_MOST_ROWS}"
    )
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)


def compare(flags: Flags) -> None:
    """Show what changed from design A to design B, the largest first.

    --set changes only B, while --duration, --method and the flags for quality and heat change both.
    """
    if not (flags.other or flags.set):
        raise InputError("give a second network to compare with, or --set")
    files = flags.file, flags.other or flags.file
    path = flags.output and _checked_output(flags)
    networks = [load(file) for file in files]
    note_idle_quality(flags, *map(model_of, networks))
    note_idle_heat(flags, *map(model_of, networks))
    apply_changes(Flags(**vars(flags) | {"set": []}), model_of(networks[0]))
    apply_changes(flags, model_of(networks[1]))
    note_idle_flags(flags, model_of(networks[0]))
    units = units_of(flags, networks[0])
    a, b = (_run(network, f"{letter}, {file}") for network, letter, file in zip(networks, "AB", files))
    inputs, results = input_changes(model_of(networks[0]), model_of(networks[1]), units), result_changes(a, b)
    if a.times[-1] != b.times[-1]:
        note("the two runs are not equally long, so their extremes and totals cover different times")
    if kind_of_quality_in(a) != kind_of_quality_in(b):
        note("the two runs do not follow the same kind of water quality, so it is not compared")
    if has_heat(a) != has_heat(b):
        note("only one of the two runs follows heat, so temperatures are not compared")
    form = ".json" if flags.json else path.suffix.lower() if path else ""
    if form not in (".json", ".csv"):
        results = _titled(results, a, b)
    concerns = sorted_concerns(a, b)
    warnings = {key: notices(some, "si" if form == ".json" else units) for key, some in concerns.items()}
    if form == ".json":
        emit(json.dumps(_as_dict(inputs, results, warnings)), path)
    elif form == ".xlsx":
        rows = [(_WHOSE[key], *notice) for key, some in warnings.items() for notice in some]
        last = Worksheet("Warnings", ("of", "component", "warning"), rows, len(rows))
        write_xlsx(path, [*map(worksheet_of, _sheets(inputs, results, units)), last], "write .csv")
    elif form == ".csv":
        table = worksheet_of(_results_sheet(results, units if flags.units else None))
        write_atomic(path, csv_text([table.headings, *table.rows]))
    else:
        sheets = _sheets(inputs, results, units)
        emit(_text(files, sheets, results, warnings, None if flags.all or path else _MOST_ROWS), path)


def _checked_output(flags: Flags) -> Path:
    if flags.output.suffix.lower() == ".geojson":
        raise InputError(f"{flags.output}: a comparison has no map; name it .csv, .xlsx or .json")
    for notice in misleading_name(flags.output):
        note(notice)
    output_path(Flags(file=flags.other or flags.file), flags.output)
    return output_path(flags, flags.output)


def _run(network: Network, name: str) -> Record:
    try:
        return record_of(network.run(progress=True))
    except SolveError as error:
        raise SolveError(f"{name}: {error}") from None


def _titled(results: list[ResultChange], a: Record, b: Record) -> list[ResultChange]:
    """For people, a quality goes by what it is, if both designs call it the same."""
    if (title := title_of(a.model, "quality")) != title_of(b.model, "quality"):
        return results
    return [change._replace(quantity=change.quantity.replace("quality", title)) for change in results]


def _as_dict(
    inputs: list[InputChange], results: list[ResultChange], warnings: dict[str, list[Notice]]
) -> Any:
    def plain(change: ResultChange) -> dict[str, Any]:
        return {key: for_json(value) for key, value in change._asdict().items() if key != "kind"}

    return {
        "inputs": [change._asdict() for change in inputs],
        "results": list(map(plain, results)),
        "warnings": {key: [notice._asdict() for notice in some] for key, some in warnings.items()},
    }


def _sheets(inputs: list[InputChange], results: list[ResultChange], units: Units) -> list[Sheet]:
    sheets = [text_sheet("Inputs", ("name", "parameter", "A", "B"), inputs)] if inputs else []
    return [*sheets, *([_results_sheet(results, units)] if results else [])]


def _results_sheet(results: list[ResultChange], units: Units | None) -> Sheet:
    """Each row has its own unit, which with no `units` is SI's."""
    names = [units.unit(r.kind, max(abs(r.a), abs(r.b))) if units else si_unit(r.kind) for r in results]

    def column(title: str, values: Floats, form: str) -> Column:
        cells = ["-" if isnan(value) else format(float(f"{value:.5g}"), form) for value in values]
        return Column(title, "", cells, values=values.tolist())

    pairs = [in_unit([r.a, r.b], unit, r.kind, units or "si") for unit, r in zip(names, results)]
    a, b = np.reshape(pairs, (-1, 2)).T
    shares = [100 * change.share for change in results]
    return Sheet(
        "Results",
        [
            text_column("name", [change.component for change in results]),
            text_column("quantity", [" ".join(map(label, change.quantity.split())) for change in results]),
            column("A", a, ".9g"),
            column("B", b, ".9g"),
            column("change", b - a, "+.9g"),
            text_column("unit", names),
            Column("share", "%", [f"{share:.3g}" for share in shares], values=shares),
        ],
    )


def _text(
    files: tuple[Path, Path],
    sheets: list[Sheet],
    results: list[ResultChange],
    warnings: dict[str, list[Notice]],
    most: int | None,
) -> str:
    blocks = [f"A is {files[0]}, and B is {files[1]}" + " with --set" * (files[0] == files[1])]
    blocks += [sheet_text(sheet, most, more="--all") for sheet in sheets]
    if results:
        blocks[-1] += "\nA share is of the largest such value in either design."
        if any(change.kind == "temperature" for change in results):
            blocks[-1] += " A temperature's is of the span of all temperatures."
    else:
        blocks.append("No result differs.")
    blocks += [notices_text(_WHOSE[key], some, most) for key, some in warnings.items() if some]
    return "\n\n".join(blocks)
