"""The result of one moment. A loop that reads one head pays for no table of links, and for no review."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.recording.columns import Chosen, LinkColumns, NodeColumns, StoresOfAMoment
from pipenet.solver.recording.link_table import LinkTable
from pipenet.solver.recording.record import Event, Record
from pipenet.solver.recording.tables import NodeTable
from pipenet.solver.review.reviewer import Reviewer
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.snapshot import Snapshot


class Moment:
    def __init__(self, arrays: NetworkArrays, snapshot: Snapshot, chosen: Chosen) -> None:
        self._arrays, self._laws, self._chosen = arrays, arrays.laws, chosen
        self._observed, self._quality = Observations(arrays, [snapshot]), snapshot.quality

    def record(self, model: Model, events: list[Event], of_model: Callable[[], list[Concern]]) -> Record:
        """`of_model` finds the concerns that need no results."""
        return Record(
            model=model,
            times=np.array([self._observed.snapshots[0].time]),
            is_steady=True,
            events=events,
            iterations=self._arrays.iterations,
            find_nodes=self._nodes,
            find_links=self._links,
            find_concerns=lambda: of_model() + self.concerns(),
            find_balance=self._quality.balance if self._quality else None,
            energy_balance=self._observed.thermal.balance if self._arrays.liquid else None,
        )

    def concerns(self) -> list[Concern]:
        reviewer = Reviewer(self._arrays, steady=True)
        with np.errstate(all="ignore"):
            reviewer.look(self._observed, self._laws)
        return reviewer.concerns() + (self._quality.concerns() if self._quality else [])

    def _nodes(self) -> NodeTable:
        return NodeColumns(self._arrays, self._chosen, StoresOfAMoment(self._observed)).table()

    def _links(self) -> LinkTable:
        columns = LinkColumns(self._arrays, self._chosen, StoresOfAMoment(self._observed))
        with np.errstate(all="ignore"):
            columns.keep_reports(self._observed, self._laws, {}, slice(None))
        return columns.table()
