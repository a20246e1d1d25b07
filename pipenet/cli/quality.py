"""The flags that choose which water quality a run follows."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from pipenet.cli.flags import Flags, note
from pipenet.components.carried import KIND_OF_QUALITY
from pipenet.errors import InputError, shown, suggestion
from pipenet.model.model import Model
from pipenet.model.quality import measure_of
from pipenet.model.slips import is_from_inp
from pipenet.parameters.measured import kind_given


def add_quality_flags(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--quality", choices=("age", "chemical"), help="follow this, whatever the file asks for"
    )
    which.add_argument("--trace", metavar="NODE", help="follow the share of the water that comes from a node")
    which.add_argument("--no-quality", action="store_true", help="follow no water quality, to save its time")


def flag_asking_for_quality(flags: Flags) -> str | None:
    """As it was typed."""
    for flag in "quality", "trace":
        if (value := getattr(flags, flag, None)) is not None:
            return f"--{flag} {shown(value)}"
    return None


def quality_changes(flags: Flags, model: Model) -> Iterator[tuple[str, str, str]]:
    """The flag, and each path and value that it stands for."""
    if getattr(flags, "no_quality", False):
        yield from [("--no-quality", ".quality.kind", "none")] if model.quality else ()
    elif flag := flag_asking_for_quality(flags):
        yield flag, ".quality.kind", flags.quality or "trace"
        if (node := flags.trace) is not None:
            if node not in model.layout.node_index:
                raise InputError(f"--trace: there is no node {shown(node)}{suggestion(node, model.nodes)}")
            yield flag, ".quality.source", node


def note_idle_quality(flags: Flags, *models: Model) -> None:
    """Of the networks as their files have them."""
    if getattr(flags, "no_quality", False) and not any(measure_of(model.quality) for model in models):
        note("--no-quality has no effect, as the file follows none")
    kind = getattr(flags, "quality", None)
    # Its numbers have no unit, so EPANET would take them for the new kind.
    if kind and any(is_from_inp(model) and _starts_with_another(model, kind) for model in models):
        note(f"the file's [QUALITY] is for another analysis, so with --quality {kind} every node starts at 0")


def note_unread_quality(flags: Flags, is_read: bool) -> None:
    """A study leaves out a quality that it does not read."""
    if (flag := flag_asking_for_quality(flags)) and not is_read:
        note(f"{flag} has no effect on the results, as none is a quality; name one as NODE.quality")


def _starts_with_another(model: Model, kind: str) -> bool:
    measure = KIND_OF_QUALITY[kind]
    values = (vars(node).get("quality") for node in model.nodes.values())
    return any(value and kind_given(value, measure) != measure for value in values)
