"""Looks over every step of a run for what the user should be warned of."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipenet.components.findings import Finding
from pipenet.components.law import Law
from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Bools, Ints
from pipenet.solver.arrays.network_arrays import Model
from pipenet.solver.review import pressures, shortages
from pipenet.solver.review.occurrences import Spells
from pipenet.solver.review.significance import those_that_matter
from pipenet.solver.snapshots.observations import AT_REST, Frames

_SWINGS = 5


class Review:
    def __init__(self, model: Model, steady: bool) -> None:
        self._model, self._steady = model, steady
        self._spells: dict[Hashable, Spells] = {}
        self._nodes = np.arange(model.node_count)
        self._most_velocity_head = model.velocity_head.max(axis=0, initial=0)
        self._least_head, self._most_head = np.full((2, model.node_count), np.nan)
        self._most_flow = np.zeros(model.link_count)
        self._recent_levels = np.zeros((0, model.tanks.count))
        self._recent_switches: list[bool] = []

    def look(self, frames: Frames, laws: Sequence[Law]) -> None:
        model, nodes, links = self._model, self._model.layout.node_names, self._model.layout.link_names
        self._times, self._seen = np.array([point.time for point in frames.points]), set[Hashable]()
        least_head, flow = np.fmin.reduce(frames.head), frames.flow[:, : model.link_count]
        most_flow = np.maximum(flow.max(axis=0), -flow.min(axis=0))
        np.fmin(self._least_head, least_head, out=self._least_head)
        np.fmax(self._most_head, np.fmax.reduce(frames.head), out=self._most_head)
        np.maximum(self._most_flow, most_flow, out=self._most_flow)
        lowest = least_head - model.elevation[: model.node_count]
        lowest[model.surfaces] = 0.0

        self._note("nodes", nodes, self._nodes, shortages.of_nodes(frames, self._steady))
        self._note("links", links, model.order, shortages.of_links(frames))
        self._note("nodes", nodes, self._nodes, pressures.of_nodes(frames, lowest))
        self._note(
            "links",
            links,
            model.order,
            pressures.of_links(frames, lowest, most_flow**2 * self._most_velocity_head),
        )
        if model.tanks.count:
            self._note("tanks", nodes, model.tanks.node, self._of_tanks(frames))
        for number, (block, law) in enumerate(zip(model.blocks, laws)):
            if law.review:
                index = model.order[block.span][slice(None) if law.reviewed is None else law.reviewed]
                self._note((number, index.tobytes()), links, index, law.review(frames.operation(block, law)))
        for key in self._spells.keys() - self._seen:
            self._spells[key].end(self._times[0])

    def concerns(self) -> list[Concern]:
        found: list[Concern] = []
        errors: list[tuple[int, Concern]] = []
        for spells in self._spells.values():
            if spells.is_error_in_head:
                errors += spells.concerns(self._steady)
            else:
                found += [concern for _, concern in spells.concerns(self._steady)]
        if errors:
            found += those_that_matter(
                self._model, errors, (self._least_head, self._most_head), self._most_flow
            )
        return found

    def _note(self, group: Hashable, names: Sequence[str], index: Ints, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding.holds.any():
                self._seen.add(key := (group, finding.text))
                if key not in self._spells:
                    self._spells[key] = Spells(names, index, finding)
                self._spells[key].add(self._times, finding)

    def _of_tanks(self, frames: Frames) -> Iterator[Finding]:
        model, tanks = self._model, self._model.tanks
        least = AT_REST * model.links.typical_flow[tanks.storage.span]
        yield Finding(
            frames.spill > least,
            "the tank overflows, by {spill}",
            {"spill": (frames.spill, "flow")},
            frames.spill,
        )
        if self._steady:
            yield Finding(frames.throttled, "the tank is empty, and passes on only what it receives")
        else:
            text = "its level swings up and down from step to step: shorten the step, or use `adaptive`"
            yield Finding(self._swinging(frames), text)
        if any(point.overdrawn is not None for point in frames.points):
            drawn = np.array(
                [np.zeros(tanks.count) if p.overdrawn is None else p.overdrawn for p in frames.points]
            )
            text = (
                "one of EPANET's steps draws {volume} more than the tank holds; `adaptive` conserves volume"
            )
            yield Finding(drawn > 0, text, {"volume": (drawn, "volume")}, drawn)

    def _swinging(self, frames: Frames) -> Bools:
        """Where a level has turned at each of the last few fixed steps, with no control to turn it."""
        swinging = np.zeros(frames.volume.shape, bool)
        if frames.points[-1].energy is not None:  # the steps are error-controlled
            return swinging
        levels = np.vstack([self._recent_levels, self._model.tanks.level(frames.volume)])
        switches = self._recent_switches + [point.switched for point in frames.points]
        self._recent_levels, self._recent_switches = levels[-_SWINGS - 1 :], switches[-_SWINGS - 1 :]
        moves = np.diff(levels, axis=0)
        turns = (moves[1:] * moves[:-1] < -(0.01**2)) & ~np.array(switches[1:-1], bool)[:, None]
        if len(turns) >= _SWINGS:
            swinging[_SWINGS - 1 - len(turns) :] = sliding_window_view(turns, _SWINGS, axis=0).all(axis=-1)
        return swinging
