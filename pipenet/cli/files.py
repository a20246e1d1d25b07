"""The commands about network files: `example`, `check`, `convert` and `schema`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from pipenet.cli.common import add_command, emit, network_of, network_path, units_of
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.quality import add_quality_flags
from pipenet.display.terminal import notices_text
from pipenet.errors import InputError, printable, shown, suggestion
from pipenet.formats.schema import network_schema
from pipenet.model.concerns import notices
from pipenet.model.slips import slips
from pipenet.network import load, model_of
from pipenet.studies.surge_estimates import surge_estimates


def add_commands(commands: Any) -> None:
    add_command(commands, example, network=False).add_argument("name", nargs="?")
    parser = add_command(commands, check)
    add_quality_flags(parser)
    add_heat_flag(parser)
    parser = add_command(commands, convert)
    parser.add_argument("output", type=Path, help="ending in .yaml or .inp")
    add_quality_flags(parser)
    add_heat_flag(parser)
    add_command(commands, schema, network=False).add_argument("-o", "--output", type=Path)


def example(flags: Flags) -> None:
    """List the example networks, or print one."""
    package = Path(__file__).parents[1]
    folder = package / "networks" if (package / "networks").is_dir() else package.parent / "networks"
    paths = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    if flags.name is None:
        print("\n".join(f"{name:18}{load(path).title}" for name, path in paths.items()))
    elif (name := flags.name.removesuffix(".yaml")) in paths:
        sys.stdout.write(paths[name].read_text("utf-8"))
    else:
        raise InputError(f"there is no example {shown(name)}{suggestion(name, paths)}")


def check(flags: Flags) -> None:
    """Check a file without running it, and point out likely slips and possible surges."""
    network = network_of(flags)
    model, units = model_of(network), units_of(flags, network)
    doubts = notices(slips(model), units, every_name=True)
    print(
        f"{printable(str(flags.file))} is valid: {len(network.nodes)} nodes and {len(network.links)} links."
    )
    print(notices_text("Likely slips", doubts) or "No likely slips.")
    if surges := notices(surge_estimates(model), units, every_name=True):
        print(notices_text("Possible surges", surges))


def convert(flags: Flags) -> None:
    """Convert between YAML and EPANET's .inp."""
    path, network = network_path(flags), network_of(flags)
    for notice in [*model_of(network).notices, *network.save(path)]:
        note(notice)


def schema(flags: Flags) -> None:
    """Print the JSON Schema of network files, for editors."""
    emit(json.dumps(network_schema(), indent=1), flags.output)
