"""The commands that try every junction or link in turn: `fire-flow` and `outages`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipenet.cli.common import add_command, add_crs_flag, add_run_flags, network_of, units_of
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.tables import (
    add_sharing_flags,
    files_of,
    note_failures,
    require_table,
    sheet_of,
    write_table,
)
from pipenet.display.columns import Sheet, label, text_column
from pipenet.display.terminal import notices_text, sheet_text
from pipenet.errors import InputError
from pipenet.network import Network, model_of
from pipenet.studies.case_study import CaseStudy
from pipenet.studies.fire_flows import FireFlows
from pipenet.studies.link_outages import Outages
from pipenet.studies.sharing import INTERRUPTED, Sharing, Unfinished
from pipenet.units import Units, readable

_MOST_ROWS, _MOST_WARNINGS = 20, 10


def add_commands(commands: Any) -> None:
    many: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME"}
    parser = add_command(commands, fire_flow)
    parser.add_argument("--flow", help='to draw at each junction in turn, such as "1000 gpm"')
    parser.add_argument(
        "--min-pressure", help='find the most that each can give while all keep this, as "20 psi"'
    )
    parser.add_argument("--nodes", help="only these junctions", **many)
    _add_shared_flags(parser)

    parser = add_command(commands, outages)
    parser.add_argument("--links", help="only these links", **many)
    parser.add_argument(
        "--required-pressure", help="from which a demand is met in full; else the file's, or 20 psi"
    )
    _add_shared_flags(parser)


def _add_shared_flags(parser: Any) -> None:
    parser.add_argument("--time", help="the moment of the run to study; else its start")
    parser.add_argument(
        "-o", "--output", type=Path, help="a .csv, .xlsx, .json or .geojson file for the table"
    )
    add_crs_flag(parser)
    parser.add_argument("--map", "--plot", dest="plot", type=Path, help="a PNG, SVG or PDF file")
    parser.add_argument(
        "--all", action="store_true", help=f"print every row, and not only the {_MOST_ROWS} worst"
    )
    parser.add_argument("--tolerance", help="of the Newton iteration, in place of the file's")
    add_sharing_flags(parser)
    add_run_flags(parser)
    add_heat_flag(parser)


def fire_flow(flags: Flags) -> None:
    """Draw a fire flow at each junction in turn, or find the most that each can give."""
    if flags.flow is None and flags.min_pressure is None:
        raise InputError("give --flow, or --min-pressure, or both")
    files, network = files_of(flags), network_of(flags)
    model = model_of(network)
    study = FireFlows(
        model, flags.flow, flags.min_pressure, flags.nodes, flags.time, None, model.file_reader()
    )
    _run(study, "fire_flow", network, flags, *files)


def outages(flags: Flags) -> None:
    """Shut each link in turn, and find the demand that is lost."""
    files, network = files_of(flags), network_of(flags)
    model = model_of(network)
    study = Outages(model, flags.links, flags.required_pressure, flags.time, None, model.file_reader())
    _run(study, "outages", network, flags, *files)


def _run(
    study: CaseStudy, name: str, network: Network, flags: Flags, output: Path | None, picture: Path | None
) -> None:
    if output:
        require_table(output, model_of(network), flags.crs)
    sharing = Sharing(flags.workers, flags.scheduler, progress=True)
    study.units = units = units_of(flags, network)
    for doubt in study.doubts():
        note(doubt)
    stop: BaseException = KeyboardInterrupt()
    try:
        table = study.run(sharing)
    except Unfinished as error:
        table, stop = error.table, error
    interrupted = (table["error"] == INTERRUPTED).any()
    if (table["error"] == INTERRUPTED).all():
        raise stop
    if output:
        path = output.with_suffix(".partial.csv") if interrupted else output
        write_table(table, path, network, flags)
        print(f"wrote {path}", file=sys.stderr)
    else:
        print(sheet_text(_sheet(study, table, units, None if flags.all else _MOST_ROWS)))
        if not flags.all and len(table) > _MOST_ROWS:
            print(f"  and {len(table) - _MOST_ROWS:,} more; --all or -o shows every one")
    if warnings := study.baseline.record.warnings_in(units):
        print(notices_text("Warnings of the network as it is", warnings, _MOST_WARNINGS), file=sys.stderr)
    note_failures(table, f"{study.subject}s")
    if interrupted:
        raise stop
    if picture:
        from pipenet import plots
        from pipenet.plots import canvas

        figure, (ax,) = canvas.panels(size=(8, 6))
        getattr(plots, name)(network, table, ax=ax, units=units)
        canvas.save(figure, picture)
        print(f"wrote {picture}", file=sys.stderr)


def _sheet(study: CaseStudy, table: Any, units: Units, most: int | None) -> Sheet:
    shown = table.iloc[:most]
    settings = "".join(
        f", {name} {readable(*amount, units, digits=4)}" for name, amount in study.settings.items()
    )
    count = f"{len(table):,} {study.subject}{'s' * (len(table) > 1)}"
    sheet = sheet_of(shown, f"{count}{settings}; the worst first", units)
    columns = [replace(column, title=label(column.title)) for column in sheet.columns]
    return Sheet(sheet.title, [text_column(study.subject, list(shown.index)), *columns])
