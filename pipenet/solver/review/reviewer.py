"""Looks over every step of a run for what the user should be warned of."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipenet.components.findings import Amount, Finding
from pipenet.components.law import Law
from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Bools, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.newton.outcome import AT_REST
from pipenet.solver.review import pressures, shortages, tees, temperatures
from pipenet.solver.review.occurrences import Occurrences
from pipenet.solver.review.significance import Extremes, those_that_matter
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.operations import ObservedOperation

_SWINGS = 5
_LEAST_SWING = 0.01
"""Metres. A level that wavers by less misleads no one."""


class Reviewer:
    def __init__(self, arrays: NetworkArrays, steady: bool) -> None:
        self._arrays, self._steady = arrays, steady
        self._occurrences: dict[Hashable, Occurrences] = {}
        self._nodes = np.arange(arrays.node_count)
        self._most_velocity_head = arrays.velocity_head.max(axis=0, initial=0)
        self._least_head, self._most_head = np.full((2, arrays.node_count), np.nan)
        self._most_flow = np.zeros(arrays.link_count)
        self._recent_levels = np.zeros((0, arrays.tanks.count))
        self._recent_switches: list[bool] = []

    def look(self, observed: Observations, laws: Sequence[Law]) -> None:
        arrays, nodes, links = self._arrays, self._arrays.layout.node_names, self._arrays.layout.link_names
        self._times = np.array([snapshot.time for snapshot in observed.snapshots])
        self._seen, self._is_steady = set[Hashable](), observed.is_before_surge
        least_head, flow = np.fmin.reduce(observed.head), observed.flow[:, : arrays.link_count]
        most_flow = np.maximum(flow.max(axis=0), -flow.min(axis=0))
        np.fmin(self._least_head, least_head, out=self._least_head)
        np.fmax(self._most_head, np.fmax.reduce(observed.head), out=self._most_head)
        np.maximum(self._most_flow, most_flow, out=self._most_flow)
        lowest = least_head - arrays.elevation[: arrays.node_count]
        lowest[arrays.surfaces] = 0.0

        self._note("nodes", nodes, self._nodes, shortages.of_nodes(observed, self._steady))
        self._note("links", links, arrays.order, shortages.of_links(observed))
        self._note("nodes", nodes, self._nodes, pressures.of_nodes(observed, lowest))
        self._note(
            "links",
            links,
            arrays.order,
            pressures.of_links(observed, lowest, most_flow**2 * self._most_velocity_head),
        )
        if not arrays.has_waves and any(law.rating is not None for law in laws):
            self._note("links", links, arrays.order, [pressures.over_ratings(observed, arrays.rating)])
        if arrays.tanks.count:
            self._note("tanks", nodes, arrays.tanks.node, self._of_tanks(observed))
        if arrays.liquid:
            self._note("nodes", nodes, self._nodes, temperatures.of_nodes(observed))
            self._note("links", links, arrays.order, temperatures.of_links(observed))
            if arrays.mixers:
                self._note("mixers", nodes, arrays.mixers.node, temperatures.of_mixers(observed))
        if arrays.tees:
            flow, branches = observed.flow, arrays.order[arrays.tees.link[-1]]
            self._note("tees", nodes, arrays.tees.node, tees.of_shapes(arrays.tees, flow, arrays.site))
            self._note(
                "branches",
                links,
                branches,
                tees.of_branches(arrays.tees, flow, observed.solved_head, arrays.site),
            )
        for number, (block, law) in enumerate(zip(arrays.blocks, laws)):
            if law.review:
                index = arrays.order[block.span][slice(None) if law.reviewed is None else law.reviewed]
                self._note(
                    (number, index.tobytes()),
                    links,
                    index,
                    law.review(ObservedOperation(observed, block, law.reviewed)),
                )
        for key in self._occurrences.keys() - self._seen:
            self._occurrences[key].end(self._times[0])

    def concerns(self) -> list[Concern]:
        found: list[Concern] = []
        errors: list[tuple[int, Concern]] = []
        for occurrences in self._occurrences.values():
            if occurrences.is_error_in_head:
                errors += occurrences.concerns(self._steady)
            else:
                found += [concern for _, concern in occurrences.concerns(self._steady)]
        if errors:
            extremes = Extremes(self._least_head, self._most_head, self._most_flow)
            found += those_that_matter(self._arrays, errors, extremes)
        return found

    def _note(self, group: Hashable, names: Sequence[str], index: Ints, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding.is_error_in_head and self._arrays.has_waves:  # every flow passes through laminar
                finding = replace(finding, holds=finding.holds & self._is_steady[:, None])
            if finding.holds.any():
                self._seen.add(key := (group, finding.text))
                if key not in self._occurrences:
                    self._occurrences[key] = Occurrences(names, index, finding)
                self._occurrences[key].add(self._times, finding)

    def _of_tanks(self, observed: Observations) -> Iterator[Finding]:
        arrays, tanks = self._arrays, self._arrays.tanks
        least = AT_REST * arrays.links.typical_flow[tanks.storage.span]
        yield Finding(
            observed.spill > least,
            "the tank overflows, by {spill}",
            {"spill": Amount(observed.spill, "flow")},
            observed.spill,
        )
        if self._steady:
            yield Finding(observed.throttled, "the tank is empty, and passes on only what it receives")
        elif not arrays.has_waves:
            text = "its level swings up and down from step to step: shorten the step, or use `adaptive`"
            yield Finding(self._swinging(observed), text)
        if any(snapshot.overdrawn is not None for snapshot in observed.snapshots):
            drawn = np.array(
                [np.zeros(tanks.count) if p.overdrawn is None else p.overdrawn for p in observed.snapshots]
            )
            text = (
                "one of EPANET's steps draws {volume} more than the tank holds; `adaptive` conserves volume"
            )
            yield Finding(drawn > 0, text, {"volume": Amount(drawn, "volume")}, drawn)

    def _swinging(self, observed: Observations) -> Bools:
        """Where a level has turned at each of the last few fixed steps, with no control to turn it."""
        swinging = np.zeros(observed.volume.shape, bool)
        if observed.snapshots[-1].metered is not None:  # the steps are error-controlled
            return swinging
        levels = np.vstack([self._recent_levels, self._arrays.tanks.level(observed.volume)])
        switches = self._recent_switches + [snapshot.switched for snapshot in observed.snapshots]
        self._recent_levels, self._recent_switches = levels[-_SWINGS - 1 :], switches[-_SWINGS - 1 :]
        moves = np.diff(levels, axis=0)
        turns = (moves[1:] * moves[:-1] < -(_LEAST_SWING**2)) & ~np.array(switches[1:-1], bool)[:, None]
        if len(turns) >= _SWINGS:
            swinging[_SWINGS - 1 - len(turns) :] = sliding_window_view(turns, _SWINGS, axis=0).all(axis=-1)
        return swinging
