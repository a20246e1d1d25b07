"""Keeps the snapshots of a run, a batch at a time, and makes the result."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pipenet.components.law import Law
from pipenet.errors import InputError, shown, suggestion
from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.recording.record import Event, Record
from pipenet.solver.recording.tables import Bores, LinkTable, NodeTable, Series
from pipenet.solver.review.reviewer import Reviewer
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.snapshot import Snapshot

_BATCH = 200_000
"""Values. Small networks share the cost of each array operation among many snapshots."""
Source = Callable[[Observations], Any]


class Recorder:
    def __init__(self, arrays: NetworkArrays, chosen: Iterable[str] | None, steady: bool) -> None:
        self._arrays, self.reviewer = arrays, Reviewer(arrays, steady)
        self.times: list[float] = []
        self._snapshots: list[Snapshot] = []
        self._kept: list[int] = []
        self._laws: list[Law] = []
        self._steady, self._whole = steady, chosen is None
        self._stores: dict[Source, list[Any]] = {}
        self._energy: dict[int, Floats] = {}
        self._last_power: dict[int, Floats] = {}
        self._last_time = 0.0
        self._choose(chosen)
        self._node_series, self._link_series = self._series_of_nodes(), self._series_of_links()

    def add(self, snapshot: Snapshot, *, keep: bool) -> None:
        """Review a snapshot, and keep it as a row if asked. A later row at the same time takes its place."""
        laws = self._arrays.laws
        changed = any(new is not old for new, old in zip(laws, self._laws))
        if changed or len(self._snapshots) * self._arrays.links.count > _BATCH:
            self.flush()
        self._laws = laws
        if keep:
            self._kept.append(len(self._snapshots))
            self.times.append(snapshot.time)
        self._snapshots.append(snapshot)

    def flush(self) -> None:
        if not self._snapshots:
            return
        observed = Observations(self._arrays, self._snapshots)
        self.reviewer.look(observed, self._laws)
        energy = {} if self._steady else self._integrate(observed)
        if self._kept:
            rows: Any = slice(None) if len(self._kept) == len(self._snapshots) else self._kept
            for source, blocks in self._stores.items():
                blocks.append(source(observed)[rows])
            for number, (block, law) in enumerate(zip(self._arrays.blocks, self._laws)):
                if law.report:
                    values = law.report(observed.operation(block))
                    self._keep_report(
                        number, values | ({"energy": energy[number]} if number in energy else {}), rows
                    )
        self._snapshots, self._kept = [], []

    def record(self, model: Model, events: list[Event], find_concerns: Callable[[], list[Concern]]) -> Record:
        nodes, links = self._tables()
        times, iterations = np.array(self.times), self._arrays.iterations
        return Record(model, nodes, links, times, self._steady, events, iterations, find_concerns)

    def _tables(self) -> tuple[NodeTable, LinkTable]:
        self.flush()
        arrays, first, last = self._arrays, self._first, self._last
        elevation = np.where(arrays.has_datum, arrays.elevation[: arrays.node_count], np.nan)
        ends = np.array([arrays.ends[0, first], arrays.ends[1, last]])
        velocity_head = np.array([arrays.velocity_head[0, first], arrays.velocity_head[1, last]])
        bores = Bores(
            arrays.area[self._body],
            arrays.hydraulic_diameter[self._body],
            velocity_head,
            elevation[ends],
            arrays.is_jet[ends],
        )
        times = np.array(self.times)
        if len(replaced := np.flatnonzero(np.diff(times) == 0)):
            self.times = np.delete(times, replaced).tolist()
            every = [
                s.blocks
                for table in (self._node_series, self._link_series)
                for some in table.values()
                for s in some
            ]
            for blocks in {id(blocks): blocks for blocks in every}.values():
                blocks[:] = [np.delete(np.concatenate(blocks), replaced, axis=0)]
        return (
            NodeTable(self._node_names, self._node_series, arrays.site, elevation[self._nodes]),
            LinkTable(self._link_names, self._link_series, arrays.site, bores),
        )

    @property
    def width(self) -> int:
        return len(self._node_names) + len(self._link_names)

    def _choose(self, chosen: Iterable[str] | None) -> None:
        """Settle the columns. A line as a whole comes just before its parts."""
        arrays, layout = self._arrays, self._arrays.layout
        self._nodes, self._node_names = np.arange(arrays.node_count), layout.node_names
        first = last = body = np.arange(arrays.link_count)
        names = layout.link_names
        if layout.lines:
            starts = [span[0] for span in layout.lines.values()]
            area = arrays.area[arrays.place]
            first = np.insert(first, starts, starts)
            last = np.insert(last, starts, [span[-1] for span in layout.lines.values()])
            body = np.insert(body, starts, [_body(arrays, span, area) for span in layout.lines.values()])
            names = np.insert(np.array(names, object), starts, list(layout.lines)).tolist()
        if chosen is not None:
            wanted = dict.fromkeys(map(str, [chosen] if isinstance(chosen, str) else chosen))
            if unknown := wanted.keys() - layout.node_index.keys() - set(names):
                name = min(unknown)
                raise InputError(
                    f"record: there is no node or link {shown(name)}"
                    f"{suggestion(name, layout.node_names + names)}"
                )
            self._node_names = [name for name in layout.node_names if name in wanted]
            self._nodes = np.array([layout.node_index[name] for name in self._node_names], np.intp)
            kept = np.flatnonzero([name in wanted for name in names])
            first, last, body, names = first[kept], last[kept], body[kept], [names[column] for column in kept]
        self._link_names, self._spans = names, (first, last)
        self._first, self._last, self._body = arrays.place[first], arrays.place[last], arrays.place[body]

    def _series(self, source: Source, column: Ints, component: Ints | None = None) -> list[Series]:
        """Arrange to keep some columns of `source`. A whole run keeps all, and picks them out on use."""
        if not self._whole:
            whole, picked = source, column
            source, column = (lambda observed: whole(observed)[:, picked]), np.arange(len(column))
        component = np.arange(len(column)) if component is None else component
        return [Series(component, column, self._stores.setdefault(source, []))]

    def _series_of_nodes(self) -> dict[str, list[Series]]:
        arrays, nodes, tanks = self._arrays, self._nodes, self._arrays.tanks
        series = {"raw_head": self._series(_raw_head, nodes), "cut_off": self._series(_cut_off, nodes)}
        emitting = np.unique(
            np.concatenate([np.zeros(0, np.intp), *(block.start for block in arrays.emitters)])
        )
        component = np.full(arrays.node_count, -1)
        component[nodes] = np.arange(len(nodes))

        def keep(name: str, members: Ints, source: Source, *, of_all_nodes: bool = False) -> None:
            """`source` has a column for each of `members`, or else for every node."""
            if len(kept := np.flatnonzero(component[members] >= 0)):
                columns = members[kept] if of_all_nodes else kept
                series[name] = self._series(source, columns, component[members[kept]])

        keep("demand", np.flatnonzero(arrays.is_junction), lambda seen: seen.demand, of_all_nodes=True)
        keep("discharge", emitting, lambda seen: seen.discharge, of_all_nodes=True)
        keep("inflow", arrays.boundaries, lambda seen: seen.inflow)
        keep("level", tanks.node, lambda seen: tanks.level(seen.volume))
        keep("volume", tanks.node, lambda seen: seen.volume)
        keep("spill", tanks.node, lambda seen: seen.spill)
        return series

    def _series_of_links(self) -> dict[str, list[Series]]:
        arrays, (first, last) = self._arrays, self._spans
        lines = [
            (column, arrays.place[first[column] : last[column] + 1])
            for column in np.flatnonzero(first != last)
        ]
        self._column = np.full(arrays.link_count, -1)
        self._column[self._first[first == last]] = np.flatnonzero(first == last)

        def state(observed: Observations) -> Any:
            status = observed.status[:, self._first]
            for column, parts in lines:
                status[:, column] = observed.status[:, parts].max(axis=1)
            return status

        series = {"flow": self._series(lambda observed: observed.flow, self._first)}
        series["state"] = (
            self._series(state, np.arange(len(first)))
            if lines
            else self._series(lambda f: f.status, self._first)
        )
        for end, nodes in enumerate([arrays.ends[0, self._first], arrays.ends[1, self._last]]):
            series[f"raw_head{end}"] = self._series(_raw_head, nodes)
            series[f"cut_off{end}"] = self._series(_cut_off, nodes)
        self._reports: dict[tuple[int, str], Series] = {}
        return series

    def _keep_report(self, number: int, values: dict[str, Floats], rows: Any) -> None:
        column = self._column[self._arrays.blocks[number].span]
        for name, value in values.items():
            if (number, name) not in self._reports:
                self._reports[number, name] = Series(column[column >= 0], np.flatnonzero(column >= 0))
                self._link_series.setdefault(name, []).append(self._reports[number, name])
            self._reports[number, name].blocks.append(value[rows])

    def _integrate(self, observed: Observations) -> dict[int, Floats]:
        """The energy that each group of links has consumed up to each snapshot."""
        times, totals, first = [snapshot.time for snapshot in observed.snapshots], {}, 0
        spans = np.diff(times, prepend=self._last_time)[:, None]
        for number, (block, law) in enumerate(zip(self._arrays.blocks, self._laws)):
            if law.power:
                operation = observed.operation(block)
                power = law.power(operation.flow, operation.headloss)
                used = spans * np.vstack([self._last_power.get(number, power[0]), power[:-1]])
                for row, snapshot in enumerate(observed.snapshots):
                    if snapshot.energy is not None:
                        used[row] = snapshot.energy[first : first + len(block.start)]
                totals[number] = self._energy.get(number, 0.0) + used.cumsum(axis=0)
                self._energy[number], self._last_power[number] = totals[number][-1], power[-1]
                first += len(block.start)
        self._last_time = times[-1]
        return totals


def _raw_head(observed: Observations) -> Any:
    return observed.raw_head


def _cut_off(observed: Observations) -> Any:
    return observed.cut_off


def _body(arrays: NetworkArrays, parts: range, area: Floats) -> int:
    """The part whose velocity stands for a line: the longest, or else the first that has a bore."""
    return max(
        parts, key=lambda part: (getattr(arrays.layout.links[part], "length", 0) or 0, area[part] > 0, -part)
    )
