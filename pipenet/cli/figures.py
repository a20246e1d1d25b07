"""The commands that draw: `plot` and `report`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from pipenet.cli.common import (
    add_command,
    add_run_flags,
    network_of,
    output_path,
    require_picture,
    units_of,
)
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.quality import add_quality_flags, flag_asking_for_quality
from pipenet.display.terminal import notices_text
from pipenet.errors import InputError
from pipenet.result import record_of

_KINDS = {
    "network": "the quantity to colour by",
    "pump": "its name",
    "profile": "nodes along the route",
    "pressure": "nodes along the route",
    "temperature": "nodes along the route",
    "losses": "nodes along the route",
    "history": "quantities such as tank.level",
}


def add_commands(commands: Any) -> None:
    parser = add_command(commands, plot)
    parser.add_argument("kind", nargs="?", choices=_KINDS, default="network")
    parser.add_argument(
        "names", nargs="*", help="; ".join(f"for {kind}, {what}" for kind, what in _KINDS.items())
    )
    parser.add_argument("--time", help="the moment to show, in a run over time")
    parser.add_argument(
        "-o", "--output", type=Path, help="a PNG, SVG or PDF file; else FILE_KIND.png in this folder"
    )
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)

    parser = add_command(commands, report)
    parser.add_argument("-o", "--output", type=Path, help="an HTML file; else FILE.html in this folder")
    parser.add_argument("--project", help="its name, above the network's title")
    parser.add_argument("--date", help="to put on the report; else today's")
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)


def plot(flags: Flags) -> None:
    """Draw the network, a pump's curves, grade lines, a surge's envelope, temperatures, losses, a history."""
    kind, names = flags.kind, flags.names
    path = output_path(flags, flags.output or Path(f"{flags.file.stem}_{kind}.png"))
    require_picture(path)
    if kind in ("network", "pump") and len(names) > 1:
        raise InputError(f"a {kind} plot takes one word: {_KINDS[kind]}")
    if flag := flag_asking_for_quality(flags):
        if kind == "network":
            names = names or ["quality"]
        elif kind != "history":
            note(f"{flag} has no effect on a {kind} plot; a network or a history shows water quality")
    network = network_of(flags)
    result, units = network.run(progress=True), units_of(flags, network)

    from pipenet import plots
    from pipenet.plots import canvas, histories, pumps

    if kind == "history":
        figure = histories.figure(result, names, units)
    elif kind == "pump":
        figure = pumps.figure(result, names[0] if names else None, flags.time, units)
    else:
        figure, (ax,) = canvas.panels(size=(8, 6) if kind == "network" else (8, 4.5))
        show = {"show": kind} if kind in ("pressure", "temperature") else {}
        draw: Any = getattr(plots, "profile" if show else kind)
        arguments = names if kind == "network" else [names or None]
        draw(result, *arguments, time=flags.time, ax=ax, units=units, **show)
    canvas.save(figure, path)
    print(f"wrote {path}")
    if result.warnings:
        print(notices_text("Warnings", record_of(result).warnings_in(units), 10), file=sys.stderr)


def report(flags: Flags) -> None:
    """Write one HTML file with a summary, warnings, plots, a map, results and inputs."""
    from pipenet import plots

    path = output_path(flags, flags.output or Path(f"{flags.file.stem}.html"))
    network = network_of(flags)
    result = network.run(progress=True)
    project = flags.project or ("" if network.title else flags.file.stem)
    plots.report(result, path, units=units_of(flags, network), project=project, date=flags.date)
    print(
        f"wrote {path}"
        + (
            f", with {len(result.warnings)} warning{'s' * (len(result.warnings) > 1)}"
            if result.warnings
            else ""
        )
    )
