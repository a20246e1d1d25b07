"""Where and when a figure is found, and which nodes count for it."""

from __future__ import annotations

import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.display.events import clock_text
from pipenet.model.model import Model
from pipenet.solver.recording.record import Record
from pipenet.units import duration_text

Line = tuple[str, str, str]
"""What, how much, and where."""
_DAY = 86400.0


def place_of(model: Model, node: str) -> str:
    """A junction inside a line is on no drawing, so it goes by the part before it."""
    if node in model.nodes:
        return node
    line, _, number = node.rpartition("/")
    return f"after {list(model.parts[line])[int(number) - 1]}"


def time_of(record: Record, row: int) -> str:
    """To follow a place."""
    as_text = duration_text if record.envelopes else clock_text
    return "" if record.is_steady else f", at {as_text(record.times[row])}"


def late_in_the_run(record: Record) -> tuple[int, str]:
    """A run's first hours show mostly how the pipes were filled. So a long one is judged by its last day.

    Returns the first row that counts, and the words for that.
    """
    times = record.times
    row = int(np.searchsorted(times, times[-1] - _DAY)) if times[-1] >= 2 * _DAY else len(times) - 1
    return row, "at the end" if row == len(times) - 1 else "on the last day"


def has_surface(node: object) -> bool:
    return (isinstance(node, Tank) and node.gas_pressure is None) or (
        isinstance(node, Reservoir) and node.pressure is None
    )


def emits(node: object) -> bool:
    return isinstance(node, Junction) and bool(node.k_factor or node.emitter_flow)


def draws(node: object) -> bool:
    return emits(node) or (isinstance(node, Junction) and (node.demand > 0 or bool(node.demands)))
