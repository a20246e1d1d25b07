"""What the commands share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pipenet.cli.changes import apply_changes
from pipenet.cli.flags import Flags, Once, note_idle_flags
from pipenet.cli.heat import note_idle_heat
from pipenet.cli.quality import note_idle_quality
from pipenet.errors import InputError
from pipenet.formats.text import write_atomic
from pipenet.model.schedule import METHODS
from pipenet.network import Network, load, model_of
from pipenet.units import AS_TYPED, Units


def add_command(
    commands: Any, function: Callable[[Flags], None], *, network: bool = True
) -> argparse.ArgumentParser:
    """A command named after its function and described by its docstring."""
    text = function.__doc__ or ""
    parser = commands.add_parser(
        function.__name__.replace("_", "-"), help=text.partition("\n")[0], description=text
    )
    parser.set_defaults(command=function)
    parser.register("action", None, Once)  # for every flag that names no other action
    if network:
        parser.add_argument("file", type=Path, help="a network, in YAML or EPANET's .inp")
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME.KEY=VALUE",
            help="change a parameter, as in pump.speed=0.9",
        )
    return parser


def add_run_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, help="how to step through time, in place of the file's")
    parser.add_argument("--duration", help="of the run, in place of the file's; 0 for a steady state")
    add_units_flag(parser)


def add_crs_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--crs", help="of the nodes' x and y in a .geojson file, such as EPSG:27700")


def add_units_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--units", action="append", help="si, us or file, or one such as flow=m3/h; else those of the file"
    )


def network_of(flags: Flags) -> Network:
    """The file's network, with the changes that the flags ask for."""
    network = load(flags.file)
    note_idle_quality(flags, model_of(network))
    note_idle_heat(flags, model_of(network))
    apply_changes(flags, model_of(network))
    note_idle_flags(flags, model_of(network))
    units_of(flags, network)  # a slip in them should not wait for the run
    return network


def units_of(flags: Flags, network: Network) -> Units:
    """For people: as asked, and otherwise as the file was typed."""
    return model_of(network).units(",".join(getattr(flags, "units", None) or [AS_TYPED]))


def exported_units(flags: Flags, network: Network) -> Units | None:
    """For programs: SI, unless any are asked for."""
    return units_of(flags, network) if flags.units else None


def output_path(flags: Flags, path: Path) -> Path:
    """`path`, checked before any long work is done."""
    if path.exists() and flags.file.exists() and path.samefile(flags.file):
        raise InputError(f"{path}: this is the network itself; write to another file")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(
            f"{path}: cannot be written: {'it is a folder' if path.is_dir() else 'there is no such folder'}"
        )
    return path


def network_path(flags: Flags) -> Path:
    """Of a network that is to be saved."""
    if flags.output.suffix.lower() not in (".yaml", ".yml", ".inp"):
        raise InputError(f"{flags.output}: the name must end in .yaml or .inp")
    return output_path(flags, flags.output)


def require_picture(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name must end in .png, .svg or .pdf")


def emit(text: str, path: Path | None) -> None:
    if path is None:
        sys.stdout.write(f"{text}\n")
    else:
        write_atomic(path, f"{text}\n")
