"""`pipenet run`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from pipenet.cli.common import (
    add_command,
    add_crs_flag,
    add_run_flags,
    emit,
    exported_units,
    network_of,
    output_path,
    units_of,
)
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.quality import add_quality_flags
from pipenet.display.saving import require_writable, save_result
from pipenet.display.terminal import notices_text, result_text
from pipenet.formats.export import as_dict, csv_lines, write_csv
from pipenet.network import model_of
from pipenet.result import record_of


def add_commands(commands: Any) -> None:
    parser = add_command(commands, run)
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    form.add_argument(
        "--csv",
        nargs="?",
        const="-",
        metavar="PATH",
        help="print or write CSV; in SI unless --units is given",
    )
    parser.add_argument(
        "-o", "--output", type=Path, help="a .json, .csv, .xlsx or .geojson file; else plain text"
    )
    add_crs_flag(parser)
    parser.add_argument("--all", action="store_true", help="do not shorten long tables")
    parser.add_argument(
        "--record", nargs="+", action="extend", metavar="NAME", help="keep only these nodes and links"
    )
    parser.add_argument("--tolerance", help="of the Newton iteration, in place of the file's")


def run(flags: Flags) -> None:
    """Solve a network, at one instant or over time, as its file says."""
    path = Path(flags.csv) if flags.csv not in (None, "-") else flags.output
    path, network = path and output_path(flags, path), network_of(flags)
    if path and not (flags.json or flags.csv):
        for notice in require_writable(model_of(network), path, flags.crs, is_whole=not flags.record):
            note(notice)
    record = record_of(network.run(record=flags.record, progress=True))
    units = exported_units(flags, network)
    if flags.json:
        emit(json.dumps(as_dict(record), allow_nan=False), path)
    elif flags.csv and path:
        write_csv(record, path, units)
    elif flags.csv:
        sys.stdout.writelines(csv_lines(record, units))
    elif path:
        save_result(record, path, units, flags.crs)
    else:
        emit(result_text(record, units_of(flags, network), whole=flags.all), None)
    hides_warnings = flags.csv or (
        path and not flags.json and path.suffix.lower() in (".csv", ".xlsx", ".geojson")
    )
    if hides_warnings and (warnings := record.warnings_in(units_of(flags, network))):
        print(notices_text("Warnings", warnings, 60), file=sys.stderr)
