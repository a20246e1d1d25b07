"""What a run leaves, as plain data. Files, tables and plots are made from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

from pipenet.model.concerns import Concern, Notice, notices
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.envelopes import Envelopes
from pipenet.solver.recording.link_table import LinkTable
from pipenet.solver.recording.tables import NodeTable
from pipenet.solver.snapshots.carried import MassBalance
from pipenet.solver.snapshots.temperatures import EnergyBalance
from pipenet.units import Units


class _Happening(NamedTuple):
    time: float
    kind: str
    component: str | None


class Event(_Happening):
    """Something that happened during a run: `empty`, `full`, `control` or `stop`."""

    # Programs unpack an event into its three fields, so this stands beside them.
    changes: Mapping[str, Any] = MappingProxyType({})
    """The parameters that a control changed, each with its new value in SI."""


def control_event(time: float, component: str, changes: Mapping[str, Any]) -> Event:
    event = Event(time, "control", component)
    event.changes = changes
    return event


@dataclass(eq=False)
class Record:
    model: Model
    """As it was run."""
    times: Floats
    """Of the tables' rows."""
    is_steady: bool
    """It has one row, and the user sees each value as a plain number."""
    events: list[Event]
    iterations: int
    find_nodes: Callable[[], NodeTable]
    find_links: Callable[[], LinkTable]
    find_concerns: Callable[[], list[Concern]]
    """These three are called on first use, as most runs of a study are asked for little."""
    peak_power: float = 0.0
    """The most that all the pumps drew at once, in a run over time."""
    envelopes: Envelopes | None = None
    """Of a surge."""
    find_balance: Callable[[], MassBalance] | None = None
    energy_balance: EnergyBalance | None = None
    """If the run follows heat."""

    @cached_property
    def nodes(self) -> NodeTable:
        return self.find_nodes()

    @cached_property
    def links(self) -> LinkTable:
        return self.find_links()

    @cached_property
    def concerns(self) -> list[Concern]:
        return self.find_concerns()

    @cached_property
    def balance(self) -> MassBalance | None:
        """Of what the water carries, if the run follows that."""
        return self.find_balance() if self.find_balance else None

    @cached_property
    def warnings(self) -> list[Notice]:
        return self.warnings_in(self.model.units()) if self.concerns else []

    @property
    def demand_charge(self) -> float | None:
        """The cost of `peak_power`, if the tariff has one."""
        per_kilowatt = self.model.options.demand_charge
        return None if per_kilowatt is None or self.is_steady else per_kilowatt * self.peak_power / 1000

    def warnings_in(self, units: Units | str, *, every_name: bool = False) -> list[Notice]:
        return notices(self.concerns, units, every_name=every_name)

    def __getstate__(self) -> dict[str, Any]:
        found = {name: getattr(self, name) for name in ("nodes", "links", "concerns", "balance")}
        return vars(self) | found | {f"find_{name}": None for name in found}
