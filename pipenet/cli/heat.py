"""The flag that runs a network at one temperature."""

from __future__ import annotations

import argparse

from pipenet.cli.flags import Flags, note
from pipenet.model.model import Model


def add_heat_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-heat", action="store_true", help="take away the `heat` section, so all is at fluid.temperature"
    )


def drops_heat(flags: Flags) -> bool:
    return getattr(flags, "no_heat", False)


def note_idle_heat(flags: Flags, *models: Model) -> None:
    """Of the networks as their files have them."""
    if drops_heat(flags) and not any(model.heat for model in models):
        note("--no-heat has no effect, as the file has no `heat` section")
