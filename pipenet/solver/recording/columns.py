"""Which of the solver's arrays a result keeps, and which of their columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pipenet.components.law import Law
from pipenet.errors import InputError, shown, suggestion
from pipenet.model.layout import Layout
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.recording.link_table import Bores, LinkTable
from pipenet.solver.recording.meters import Readings
from pipenet.solver.recording.tables import NodeTable, Series
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.operations import ObservedOperation

Source = Callable[[Observations], Any]
Chosen = set[str] | None
"""The names to keep; None for all."""
Rows = slice | list[int]


def chosen_names(layout: Layout, names: Iterable[str] | None) -> Chosen:
    if names is None:
        return None
    chosen = set(map(str, [names] if isinstance(names, str) else names))
    if unknown := chosen - layout.node_index.keys() - layout.link_index.keys() - layout.lines.keys():
        name, known = min(unknown), [*layout.node_names, *layout.lines, *layout.link_names]
        raise InputError(f"record: there is no node or link {shown(name)}{suggestion(name, known)}")
    return chosen


class Stores:
    """The blocks of rows that are kept of each source. Nodes and links may share one."""

    def __init__(self, *, whole: bool) -> None:
        self._whole = whole
        self.blocks: dict[Source, list[Any]] = {}

    def series(self, source: Source, column: Ints, component: Ints | None = None) -> list[Series]:
        """Arrange to keep some columns of `source`. A whole run keeps all, and picks them out on use."""
        if not self._whole:
            whole, picked = source, column
            source, column = (lambda observed: whole(observed)[:, picked]), np.arange(len(column))
        component = np.arange(len(column)) if component is None else component
        return [Series(component, column, self.blocks.setdefault(source, []))]

    def keep(self, observed: Observations, rows: Rows) -> None:
        for source, blocks in self.blocks.items():
            blocks.append(source(observed)[rows])


class StoresOfAMoment(Stores):
    """Each source is read only if its quantity is asked for."""

    def __init__(self, observed: Observations) -> None:
        self._observed = observed

    def series(self, source: Source, column: Ints, component: Ints | None = None) -> list[Series]:
        component = np.arange(len(column)) if component is None else component
        return [_SeriesOfAMoment(component, column, source, self._observed)]


class _SeriesOfAMoment(Series):
    def __init__(self, component: Ints, column: Ints, source: Source, observed: Observations) -> None:
        self.component, self.column, self._source, self._observed = component, column, source, observed

    @cached_property
    def blocks(self) -> list[Any]:  # type: ignore[override]
        with np.errstate(all="ignore"):
            return [self._source(self._observed)]

    def __reduce__(self) -> tuple[Any, ...]:
        return Series, (self.component, self.column, self.blocks)


class NodeColumns:
    def __init__(self, arrays: NetworkArrays, chosen: Chosen, stores: Stores) -> None:
        self._arrays, self._is_whole, layout, tanks = arrays, chosen is None, arrays.layout, arrays.tanks
        self._nodes, self.names = np.arange(arrays.node_count), layout.node_names
        if chosen is not None:
            self.names = [name for name in self.names if name in chosen]
            self._nodes = np.array([layout.node_index[name] for name in self.names], np.intp)
        self._series = series = {
            "raw_head": stores.series(_raw_head, self._nodes),
            "cut_off": stores.series(_cut_off, self._nodes),
        }
        component = np.full(arrays.node_count, -1)
        component[self._nodes] = np.arange(len(self._nodes))

        def keep(name: str, members: Ints, source: Source, *, of_all_nodes: bool = False) -> None:
            """`source` has a column for each of `members`, or else for every node."""
            if len(kept := (component[members] >= 0).nonzero()[0]):
                columns = members[kept] if of_all_nodes else kept
                series[name] = stores.series(source, columns, component[members[kept]])

        keep("demand", arrays.is_junction.nonzero()[0], lambda seen: seen.demand, of_all_nodes=True)
        if arrays.emitters:
            emitting = np.unique(np.concatenate([block.start for block in arrays.emitters]))
            keep("discharge", emitting, lambda seen: seen.discharge, of_all_nodes=True)
        keep("inflow", arrays.boundaries, lambda seen: seen.inflow)
        keep("level", tanks.node, lambda seen: tanks.level(seen.volume))
        keep("volume", tanks.node, lambda seen: seen.volume)
        keep("spill", tanks.node, lambda seen: seen.spill)
        if arrays.quality_kind:
            series["quality"] = stores.series(lambda seen: seen.node_quality, self._nodes)
        if arrays.liquid:
            series["temperature"] = stores.series(lambda seen: seen.thermal.nodes, self._nodes)
            if arrays.mixers:
                keep("opening", arrays.mixers.node, lambda seen: seen.thermal.opening)

    def table(self) -> NodeTable:
        arrays = self._arrays
        table = NodeTable(self.names, self._series, arrays.site, arrays.node_elevation[self._nodes])
        table.measure_quality_as(arrays.quality_kind)
        if self._is_whole:
            table.index = arrays.layout.node_index
        return table


class LinkColumns:
    """A line as a whole comes just before its parts."""

    def __init__(self, arrays: NetworkArrays, chosen: Chosen, stores: Stores) -> None:
        self._arrays = arrays
        self.names, first, last, body = _listed_links(arrays, chosen)
        self._first, self._last, self._body = arrays.place[first], arrays.place[last], arrays.place[body]
        single = (first == last).nonzero()[0]
        self._column = np.full(arrays.link_count, -1)
        """Of each of the solver's links, or −1 if it is not kept."""
        self._column[self._first[single]] = single
        self._lines = [
            (column, arrays.place[first[column] : last[column] + 1])
            for column in (first != last).nonzero()[0]
        ]
        self._series = series = {"flow": stores.series(lambda seen: seen.flow, self._first)}
        if self._lines:
            series["state"] = stores.series(self._states, np.arange(len(first)))
        else:
            series["state"] = stores.series(lambda seen: seen.status, self._first)
        self._ends = np.array([arrays.ends[0, self._first], arrays.ends[1, self._last]])
        for end, nodes in enumerate(self._ends):
            series[f"raw_head{end}"] = stores.series(_raw_head, nodes)
            series[f"cut_off{end}"] = stores.series(_cut_off, nodes)
        if joints := [some.node for some in (arrays.tees, arrays.mixers) if some]:
            self._keep_tee_losses(np.concatenate(joints), stores)
        self._keep_own_losses(stores)
        if arrays.liquid:
            self._keep_heat(stores)
        if arrays.quality_kind:
            series["quality"] = stores.series(self._qualities, np.arange(len(first)))
        series["local_k"] = [Series(np.arange(len(first)), np.arange(len(first)))]
        self._reports: dict[tuple[int, str], Series] = {}

    def _keep_own_losses(self, stores: Stores) -> None:
        """Of each column and of its body, where the heads at its nodes do not tell them."""
        arrays, first, last, body = self._arrays, self._first, self._last, self._body
        start, end = arrays.links.start, arrays.links.end
        may_differ = (start[first] != self._ends[0]) | (end[last] != self._ends[1])
        may_differ |= len(arrays.crest_link) > 0  # any pipe may then run part full
        for name, kept, starts, ends in (
            ("whole_loss", may_differ, start[first], end[last]),
            ("body_loss", may_differ | (first != last), start[body], end[body]),
        ):
            column = kept.nonzero()[0]
            self._series[name] = stores.series(
                _drop(starts[column], ends[column]), np.arange(len(column)), column
            )

    def _keep_heat(self, stores: Stores) -> None:
        density, series, every = self._arrays.site.density, self._series, np.arange(len(self._first))
        series["mass_flow"] = stores.series(lambda seen: density * seen.flow, self._first)
        series["outlet_temperature"] = stores.series(self._outlet_temperatures, every)
        series["heat"] = stores.series(lambda seen: self._summed(seen.thermal.heat), every)
        series["density"] = stores.series(lambda seen: seen.thermal.density, self._body)
        series["viscosity"] = stores.series(lambda seen: seen.thermal.viscosity, self._body)
        series["whole_loss_lift"] = stores.series(lambda seen: self._summed(seen.thermal.lift), every)
        series["body_loss_lift"] = stores.series(lambda seen: seen.thermal.lift, self._body)

    def _outlet_temperatures(self, observed: Observations) -> Floats:
        outlet = observed.thermal.outlet
        return np.where(observed.flow[:, self._first] < 0, outlet[:, self._first], outlet[:, self._last])

    def _summed(self, of_links: Floats) -> Floats:
        """A line's is the sum of its parts'."""
        sums = of_links[:, self._first]
        for column, parts in self._lines:
            sums[:, column] = of_links[:, parts].sum(axis=1)
        return sums

    def _keep_tee_losses(self, tees: Ints, stores: Stores) -> None:
        """From the node to the link's own end, whose pressure a gauge would read."""
        links = self._arrays.links
        for end, ports in enumerate((links.start[self._first], links.end[self._last])):
            at_tee = np.isin(self._ends[end], tees).nonzero()[0]
            source = _drop(self._ends[end, at_tee], ports[at_tee])
            self._series[f"tee_loss{end}"] = stores.series(source, np.arange(len(at_tee)), at_tee)

    def keep_reports(
        self, observed: Observations, laws: Sequence[Law], readings: Mapping[int, Readings], rows: Rows
    ) -> None:
        """What only some types have, such as a pump's power. `readings` are by the blocks' numbers."""
        self._keep_local_k(laws, len(observed.snapshots) if isinstance(rows, slice) else len(rows))
        for number, (block, law) in enumerate(zip(self._arrays.blocks, laws)):
            if not law.report:
                continue
            values = law.report(ObservedOperation(observed, block)) | readings.get(number, {})
            for name, value in values.items():
                if (number, name) not in self._reports:
                    column = self._column[block.span]
                    self._reports[number, name] = Series(column[column >= 0], (column >= 0).nonzero()[0])
                    self._series.setdefault(name, []).append(self._reports[number, name])
                self._reports[number, name].blocks.append(value[rows])

    def _keep_local_k(self, laws: Sequence[Law], rows: int) -> None:
        """A control may change it, but not within these rows."""
        local_k = np.zeros(self._arrays.link_count)
        for block, law in zip(self._arrays.blocks, laws):
            local_k[block.span] = law.local_k
        self._series["local_k"][0].blocks.append(
            np.broadcast_to(local_k[self._body], (rows, len(self._body)))
        )

    def reports(self) -> list[list[Any]]:
        return [series.blocks for series in (*self._reports.values(), *self._series["local_k"])]

    def table(self) -> LinkTable:
        arrays, body, ends = self._arrays, self._body, self._ends
        has_inertia = (arrays.column("wall_length") > 0) & arrays.has_waves
        bores = Bores(
            area=arrays.area[body],
            diameter=arrays.hydraulic_diameter[body],
            velocity_head=np.array(
                [arrays.velocity_head[0, self._first], arrays.velocity_head[1, self._last]]
            ),
            elevation=arrays.node_elevation[ends],
            in_air=arrays.is_jet[ends],
            wall_length=arrays.column("wall_length")[body],
            has_kv=arrays.has_kv[body] & (self._first == self._last),
            has_k=~self._any_part(arrays.links.adds_head[: arrays.link_count] | has_inertia),
        )
        table = LinkTable(self.names, self._series, arrays.site, bores)
        table.measure_quality_as(arrays.quality_kind)
        if self.names is arrays.layout.link_names:
            table.index = arrays.layout.link_index
        return table

    def _any_part(self, holds: Bools) -> Bools:
        found = holds[self._first]
        for column, parts in self._lines:
            found[column] = holds[parts].any()
        return found

    def _qualities(self, observed: Observations) -> Floats:
        """A line's is the mean over its volume; with none, it is that of its last part."""
        quality = observed.link_quality[:, self._last]
        volume = self._arrays.link_volume if self._lines else np.zeros(0)
        for column, parts in self._lines:
            if len(pipes := parts[volume[parts] > 0]):
                quality[:, column] = observed.link_quality[:, pipes] @ volume[pipes] / volume[pipes].sum()
        return quality

    def _states(self, observed: Observations) -> Any:
        status = observed.status[:, self._first]
        for column, parts in self._lines:
            status[:, column] = observed.status[:, parts].max(axis=1)
        return status


def _listed_links(arrays: NetworkArrays, chosen: Chosen) -> tuple[list[str], Ints, Ints, Ints]:
    """Each column's name, and the places of its first part, its last, and the one that stands for it."""
    layout = arrays.layout
    names, first = layout.link_names, np.arange(arrays.link_count)
    last = body = first
    if layout.lines:
        spans, area = list(layout.lines.values()), arrays.area[arrays.place]
        starts = [span[0] for span in spans]
        first = np.insert(first, starts, starts)
        last = np.insert(last, starts, [span[-1] for span in spans])
        body = np.insert(body, starts, [_body(layout, span, area) for span in spans])
        names = np.insert(np.array(names, object), starts, list(layout.lines)).tolist()
    if chosen is None:
        return names, first, last, body
    kept = np.flatnonzero([name in chosen for name in names])
    return [names[column] for column in kept], first[kept], last[kept], body[kept]


def _body(layout: Layout, parts: range, area: Floats) -> int:
    """The part whose velocity stands for a line: the longest, or else the first that has a bore."""
    return max(parts, key=lambda part: (getattr(layout.links[part], "length", 0) or 0, area[part] > 0, -part))


def _drop(start: Ints, end: Ints) -> Source:
    """Between some of the solver's nodes, which may be ports."""
    return lambda seen: seen.solved_head.take(start, axis=1) - seen.solved_head.take(end, axis=1)


def _raw_head(observed: Observations) -> Any:
    return observed.raw_head


def _cut_off(observed: Observations) -> Any:
    return observed.cut_off
