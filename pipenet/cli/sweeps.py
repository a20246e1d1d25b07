"""`pipenet sweep`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np

from pipenet.cli.changes import note_overwritten
from pipenet.cli.common import (
    add_command,
    add_run_flags,
    network_of,
    units_of,
)
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.quality import add_quality_flags, note_unread_quality
from pipenet.cli.tables import (
    add_sharing_flags,
    files_of,
    note_failures,
    require_table,
    sheet_of,
    write_table,
)
from pipenet.display.terminal import sheet_text
from pipenet.errors import InputError, about, shown
from pipenet.model.paths import number_parameter
from pipenet.network import model_of
from pipenet.studies.scenarios import DISTRIBUTIONS, MOST_SCENARIOS, Scenario, Scenarios
from pipenet.studies.sharing import INTERRUPTED, Sharing, Unfinished
from pipenet.studies.sweeping import Sweep
from pipenet.studies.varied import kind_varied
from pipenet.units import si_unit


def add_commands(commands: Any) -> None:
    parser = add_command(commands, sweep)
    many: dict[str, Any] = {"action": "append", "default": []}
    forms = "; ".join(f"{name} ({arguments})" for name, arguments in DISTRIBUTIONS.items())
    parser.add_argument(
        "--vary", nargs="+", metavar=("NAME.KEY", "VALUE"), help="a parameter and its values", **many
    )
    parser.add_argument(
        "--range", nargs=4, metavar=("NAME.KEY", "LOW", "HIGH", "COUNT"), help="evenly spaced values", **many
    )
    parser.add_argument(
        "--sample", nargs="+", metavar=("NAME.KEY", "WORD"), help=f"a parameter and one of: {forms}", **many
    )
    parser.add_argument("--count", type=int, default=100, help="of samples")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--scenarios",
        type=Path,
        metavar="CSV",
        help="a row for each scenario, under headings like pump.speed",
    )
    parser.add_argument(
        "--get", nargs="+", action="extend", metavar="RESULT", help="such as pump.flow or tank.empty"
    )
    parser.add_argument("-o", "--output", type=Path, help="a .csv, .xlsx or .json file for the table")
    parser.add_argument("--plot", type=Path, help="a PNG, SVG or PDF file")
    add_sharing_flags(parser)
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)


def sweep(flags: Flags) -> None:
    """Run a network under many scenarios: a grid, a table, or samples.

    With -o NAME.csv, rows go to NAME.partial.csv as they finish, until the whole table is done.
    """
    output, picture = files_of(flags)
    if output:
        require_table(output)
    network = network_of(flags)
    model = model_of(network)
    source = Scenarios(model, model.file_reader())
    scenarios = _scenarios(flags, source)
    study = Sweep(source, scenarios, flags.get)
    note_unread_quality(flags, study.reads_quality)
    for doubt in source.doubts:
        note(doubt)
    journal = output and output.with_suffix(".partial.csv")
    stop: BaseException = KeyboardInterrupt()
    try:
        table = study.run(Sharing(flags.workers, flags.scheduler, progress=True), journal)
    except Unfinished as error:
        table, stop = error.table, error
    interrupted = (table["error"] == INTERRUPTED).any()
    if isinstance(stop, Unfinished) and (table["error"] == INTERRUPTED).all():
        if journal:
            journal.unlink()
        raise stop
    if not output:
        print(sheet_text(sheet_of(table, f"{len(table)} scenarios", units_of(flags, network))))
    elif interrupted and output.exists():
        print(f"the finished rows are in {journal}; {output} is as it was", file=sys.stderr)
    else:
        write_table(table, output, network, flags)
        output.with_suffix(".partial.csv").unlink()
    note_failures(table, "scenarios")
    if interrupted:
        raise stop
    if picture:
        from pipenet.plots import canvas, sweeps

        figure = sweeps.figure(table, units_of(flags, network))
        canvas.save(figure, picture)
        if len(set(flags.get or ())) > len(figure.axes):
            note(f"{picture} shows only the first {len(figure.axes)} results of --get")


def _scenarios(flags: Flags, source: Scenarios) -> list[Scenario]:
    source.require_distinct(row[0] for row in flags.vary + flags.range + flags.sample)
    grid = {path: values for path, *values in flags.vary}
    grid |= {row[0]: _spaced(source, *row) for row in flags.range}
    sample = {path: words or [""] for path, *words in flags.sample}
    scenarios = source.combined(grid, flags.scenarios, sample, flags.count, flags.seed)
    # Where a table has a blank, the scenario does take the value of --set.
    always = [path for path in scenarios[0] if "." in path and all(path in row for row in scenarios)]
    note_overwritten(flags, source.model, always, "the sweep")
    return scenarios


def _spaced(source: Scenarios, path: str, low: str, high: str, count: str) -> list[str]:
    with about("--range"):
        kind = kind_varied(source.model, number_parameter(source.model, path), [low, high])
        if not (count.isdecimal() and len(count) < 9 and 2 <= int(count) <= MOST_SCENARIOS):
            raise InputError(
                f"the count must be a whole number from 2 to {MOST_SCENARIOS:,}, not {shown(count)}"
            )
        values = np.linspace(source.reader.read(low, kind), source.reader.read(high, kind), int(count))
    return [f"{value:.14g} {si_unit(kind)}" for value in values]
