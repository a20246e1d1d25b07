"""The commands that find a design: `seek` and `size`."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pipenet.cli.changes import note_overwritten
from pipenet.cli.common import add_command, add_run_flags, network_of, network_path, units_of
from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import add_heat_flag
from pipenet.cli.quality import add_quality_flags, note_unread_quality
from pipenet.components.sizes.series import series_named
from pipenet.display.quality import has_quality
from pipenet.display.terminal import notices_text
from pipenet.errors import printable
from pipenet.model.paths import address_of
from pipenet.network import model_of
from pipenet.parameters.declared import given_values
from pipenet.physics.fittings import KV_PER_CV
from pipenet.result import record_of
from pipenet.studies.goals import Goal, read_goals
from pipenet.studies.seeking import answer_to
from pipenet.studies.sizing import smallest_size
from pipenet.studies.trials import Answer
from pipenet.units import Units, readable


def add_commands(commands: Any) -> None:
    parser = add_command(commands, seek)
    repeats: dict[str, Any] = {"required": True, "action": "append"}
    parser.add_argument("--vary", metavar="NAME.KEY", help="a parameter to find", **repeats)
    parser.add_argument("--between", nargs=2, metavar=("LOW", "HIGH"), **repeats)
    parser.add_argument("--target", help='such as "pump.flow = 45 L/s" or "tank.empty = 10 min"', **repeats)
    _add_shared_flags(parser)

    parser = add_command(commands, size)
    parser.add_argument("link", help="the pipe or line to size")
    parser.add_argument(
        "--limit", required=True, help='such as "velocity < 2 m/s and loss_per_length < 400 Pa/m"'
    )
    parser.add_argument("--schedule", help='such as 80, "type L" or "SDR 11"; else the link\'s own, or 40')
    _add_shared_flags(parser)


def _add_shared_flags(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    parser.add_argument(
        "-o", "--output", type=Path, help="save the network with the answer, as .yaml or .inp"
    )
    add_run_flags(parser)
    add_quality_flags(parser)
    add_heat_flag(parser)


def seek(flags: Flags) -> None:
    """Find the values of parameters that give some results.

    --vary, --between and --target may repeat, in step. One --between serves for all.
    """
    path, network = flags.output and network_path(flags), network_of(flags)
    model, units = model_of(network), units_of(flags, network)
    vary, target = (list(dict.fromkeys(words)) for words in (flags.vary, flags.target))
    between = flags.between if len({*map(tuple, flags.between)}) > 1 else flags.between[:1]
    goals = read_goals(model, vary, between, target, model.file_reader())
    note_overwritten(flags, model, vary, "seek")
    answer = answer_to(network, goals, units)
    reached, kv = [goal.output.read(record_of(answer.result)) for goal in goals], _kv_of_valves(answer, goals)
    lines = [
        f"{goal.vary} = {goal.input_text(value, units)}{_needs(kv.get(goal.vary), units)}"
        for goal, value in zip(goals, answer.values)
    ]
    lines += [
        f"gives {goal.output.path} = {goal.output_text(goal.target and value, units)}"
        for goal, value in zip(goals, reached)
    ]
    more = {"values": answer.values, "reached": reached[0], "kv": [kv.get(goal.vary) for goal in goals]}
    _give(flags, answer, path, more, lines)


def _kv_of_valves(answer: Answer, goals: list[Goal]) -> dict[str, float]:
    """By the paths that are varied, in a steady state."""
    record, found = record_of(answer.result), {}
    for goal in goals if record.is_steady else ():
        name, is_node, _ = address_of(record.model, goal.vary)
        if not is_node and np.isfinite(kv := getattr(answer.result.links[name], "kv", np.nan)):
            found[goal.vary] = kv
    return found


def _needs(kv: float | None, units: Units) -> str:
    if kv is None:
        return ""
    return f", which is Cv {kv / KV_PER_CV:.4g}" if units.system == "us" else f", which is Kv {kv:.4g}"


def size(flags: Flags) -> None:
    """Find the smallest standard pipe size that keeps within a limit."""
    path, network = flags.output and network_path(flags), network_of(flags)
    model = model_of(network)
    note_overwritten(flags, model, [f"links.{flags.link}.size"], "size")
    name = address_of(model, f"links.{flags.link}.size").name
    if flags.schedule not in (None, given_values(model.all_links()[name]).get("schedule")):
        note_overwritten(flags, model, [f"links.{flags.link}.schedule"], "--schedule")
    reader = replace(model.file_reader(), tally={})
    answer = smallest_size(network, flags.link, flags.limit, flags.schedule, reader)
    model.typed_units |= {key: 1 for key in reader.tally or () if key[0] == "gradient"}  # no file has one
    series = series_named(answer.network.get(f"links.{flags.link}.schedule"))
    bore, link, units = series.size(answer.value).bore, answer.result.links[name], units_of(flags, network)
    most = [
        f"{title} {readable(float(np.abs(getattr(link, quantity)).max()), kind, units)}"
        for title, quantity, kind in (
            ("velocity", "velocity", "velocity"),
            ("head loss", "headloss", "head_difference"),
            ("loss per length", "loss_per_length", "gradient"),
        )
        if hasattr(link, quantity)
    ]
    found = f"{flags.link}: {answer.value} {series.title}, with a bore of {readable(bore, 'diameter', units)}"
    _give(flags, answer, path, {"diameter": bore}, [found, ", ".join(most)])


def _give(flags: Flags, answer: Answer, path: Path | None, more: dict[str, Any], lines: list[str]) -> None:
    note_unread_quality(flags, has_quality(record_of(answer.result)))
    warnings = record_of(answer.result).warnings_in("si" if flags.json else units_of(flags, answer.network))
    if flags.json:
        print(
            json.dumps({"value": answer.value, **more, "warnings": [notice._asdict() for notice in warnings]})
        )
    else:
        print("\n".join([*map(printable, lines), *filter(None, [notices_text("\nWarnings", warnings, 20)])]))
    if path:
        for notice in answer.network.save(path):
            note(notice)
        print(f"wrote {path}", file=sys.stderr)
