"""What a run leaves, as plain data. Files, tables and plots are made from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pipenet.model.concerns import Concern, Notice, notices
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.tables import LinkTable, NodeTable


class Event(NamedTuple):
    """Something that happened during a run: `empty`, `full`, `control` or `stop`."""

    time: float
    kind: str
    component: str | None


@dataclass(eq=False)
class Record:
    model: Model
    """As it was run."""
    nodes: NodeTable
    links: LinkTable
    times: Floats
    """Of the tables' rows."""
    is_steady: bool
    """It has one row, and the user sees each value as a plain number."""
    events: list[Event]
    iterations: int
    find_concerns: Callable[[], list[Concern]]
    """Called on first use, as most runs of a study are never asked."""

    @cached_property
    def concerns(self) -> list[Concern]:
        return self.find_concerns()

    @cached_property
    def warnings(self) -> list[Notice]:
        return notices(self.concerns)

    def warnings_in(self, units: str, *, every_name: bool = False) -> list[Notice]:
        return notices(self.concerns, units, every_name=every_name)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "concerns": self.concerns, "find_concerns": None}
