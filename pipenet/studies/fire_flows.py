"""A fire at each junction in turn: the pressure that a draw leaves, and the most that can be drawn."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.errors import InputError, about, listed
from pipenet.model.model import Model
from pipenet.network import Network, model_of
from pipenet.parameters.kinds import Measure, Number
from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import ROUND_OFF
from pipenet.solver.cases.baseline import Answers, Cases
from pipenet.studies.case_study import CaseStudy, Row, chosen
from pipenet.studies.largest_draw import DrawSearch
from pipenet.units import Reader, readable

if TYPE_CHECKING:
    import pandas as pd

_FLOW = Number("flow", "drawn for the fire", above=0)
_PRESSURE = Number("pressure", "to be kept")
_LEAST_TO_SPARE, _USUAL_TO_SPARE = 1.0, 1e5
"""Pa. The second is for a junction that has no pressure until it draws, as behind a check valve."""
_FINEST_SEARCH = 1e-6
"""The share to which an available flow is found, if Newton's tolerance allows."""


def fire_flow(
    network: Network,
    *,
    flow: Measure | None = None,
    min_pressure: Measure | None = None,
    nodes: Iterable[str] | None = None,
    time: Measure | None = None,
    tolerance: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """A table in SI with a row for each junction, or for each of `nodes`, the worst first.

    With `flow`, it has the `head` and `pressure` there under that extra draw, which no pattern or multiplier
    scales; and the `lowest_pressure` there or at any junction with a demand, which is `lowest_at`.

    With `min_pressure`, it has the `available` flow: the most that can be drawn before a junction falls to
    that pressure. That junction is `limited_by`. Those that are under it with no fire set no limit.

    Tanks, demands and controls are as at `time` in the network's run, or else at its start. A case with no
    solution has an `error`.
    """
    model = model_of(network)
    study = FireFlows(model, flow, min_pressure, nodes, time, tolerance, model.reader())
    return study.run_for_python(workers, scheduler, progress)


class FireFlows(CaseStudy):
    subject = "junction"

    def __init__(
        self,
        model: Model,
        flow: Any,
        min_pressure: Any,
        nodes: Iterable[str] | None,
        time: Any,
        tolerance: float | None,
        reader: Reader,
    ) -> None:
        if flow is None and min_pressure is None:
            raise InputError("give the flow to draw, or the least pressure to keep, or both")
        with about("flow"):
            self._flow = None if flow is None else _FLOW.read(flow, reader)
        with about("min_pressure"):
            self._least = -np.inf if min_pressure is None else _PRESSURE.read(min_pressure, reader)
        junctions = {name: node for name, node in model.nodes.items() if isinstance(node, Junction)}
        with about("nodes"):
            names = chosen(nodes, junctions, "junction", junctions)
        super().__init__(model, names, time, tolerance, reader)
        if min_pressure is not None:
            self.kinds |= {"available": "flow", "limited_by": "text"}
            self.order["available"] = True
            self.settings["keeping"] = self._least, "pressure"
        if self._flow is not None:
            self.kinds |= {
                "head": "head",
                "pressure": "pressure",
                "lowest_pressure": "pressure",
                "lowest_at": "text",
            }
            self.order["pressure"] = True
            self.settings["drawing"] = self._flow, "flow"

    def doubts(self) -> list[str]:
        low = self.consumers[self._static[self.consumers] < self._least]
        if not len(low):
            return super().doubts()
        names = listed(self.model.layout.node_names[node] for node in low[np.argsort(self._static[low])])
        limit = readable(self._least, "pressure", self.units, digits=4)
        text = f"with no fire, the pressure is already under {limit} at {names}; they limit no other's flow"
        return [*super().doubts(), text]

    def rows(self, numbers: Ints) -> list[Row]:
        index = self.model.layout.node_index
        nodes = np.array([index[self.names[number]] for number in numbers.tolist()], np.intp)
        if "available" not in self.kinds:
            return self._under_the_draw(nodes)
        if self._flow is None:
            return self._available(nodes)
        return list(map(_joined, self._available(nodes), self._under_the_draw(nodes)))

    def _under_the_draw(self, nodes: Ints) -> list[Row]:
        assert self._flow
        answers = self.baseline.answers(Cases.of_draws(nodes, self._flow))
        names = self.model.layout.node_names
        head = answers.head[np.arange(len(nodes)), nodes]
        pressure, (lowest, at) = self.pressures(head, nodes), self.lowest(answers, self.consumers)
        lowest, at = np.fmin(lowest, pressure), np.where(lowest < pressure, at, nodes)
        texts = self.warnings_of(answers)
        for row in answers.alone:
            if len(lost := self.newly_cut_off(answers, row, self.consumers)):
                texts[row] = _both(f"it takes the supply from {listed(names[i] for i in lost)}", texts[row])
        return self.rows_of(
            answers,
            head=head.tolist(),
            pressure=pressure.tolist(),
            lowest_pressure=lowest.tolist(),
            lowest_at=[names[node] for node in at.tolist()],
            warnings=texts,
        )

    def _available(self, nodes: Ints) -> list[Row]:
        baseline, names = self.baseline, self.model.layout.node_names
        rows: list[Row] = [{"available": 0.0, "limited_by": names[node]} for node in nodes.tolist()]
        is_too_low = self._static[nodes] < self._least
        search = DrawSearch(~is_too_low, max(baseline.arrays.tolerance / 10, _FINEST_SEARCH))
        while len(cases := search.unfinished):
            answers = baseline.answers(Cases.of_draws(nodes[cases], search.draw[cases]))
            used, limiting = self._spare_pressure_used(answers, nodes[cases])
            is_enough, is_too_much = search.learn(used)
            texts = self.warnings_of(answers)
            for row, case in enumerate(cases.tolist()):
                if is_enough[row]:
                    rows[case]["warnings"] = texts[row]
                if is_too_much[row]:
                    rows[case] |= {"limited_by": names[limiting[row]], "error": answers.errors[row]}
                    rows[case]["is_unserved"] = answers.is_unserved[row]
        return [_with_flow(row, flow) for row, flow in zip(rows, search.largest.tolist())]

    def _spare_pressure_used(self, answers: Answers, nodes: Ints) -> tuple[Floats, Ints]:
        """The largest share that any junction loses of what it had to spare, and that junction."""
        arrays, limiting = self.baseline.arrays, self._limiting
        weight = arrays.site.specific_weight
        floor = arrays.elevation[limiting] + self._least / weight
        left, at = answers.least(limiting, floor, weight / self._to_spare[limiting])
        for row in answers.alone:
            if len(lost := self.newly_cut_off(answers, row, self.consumers)):
                left[row], at[row] = -np.inf, lost[0]
        at_the_fire = self.pressures(answers.head[np.arange(len(nodes)), nodes], nodes) - self._least
        at_the_fire = np.nan_to_num(at_the_fire / self._to_spare[nodes], nan=-np.inf, neginf=-np.inf)
        return 1 - np.minimum(left, at_the_fire), np.where(at_the_fire <= left + ROUND_OFF, nodes, at)

    @cached_property
    def _limiting(self) -> Ints:
        return (self.junctions & (self._static >= self._least)).nonzero()[0]

    @cached_property
    def _static(self) -> Floats:
        """Each node's pressure with no fire."""
        return self.pressures(self.baseline.head, np.arange(len(self.baseline.head)))

    @cached_property
    def _to_spare(self) -> Floats:
        return np.nan_to_num(np.maximum(self._static - self._least, _LEAST_TO_SPARE), nan=_USUAL_TO_SPARE)


def _with_flow(row: Row, flow: float) -> Row:
    """`row` has the error, if any, of the least draw that was too much."""
    if np.isinf(flow):
        return {"available": flow}
    error = row.get("error", "")
    if not error:
        return row | {"available": flow}
    if not (row["is_unserved"] and flow):
        return {"error": error}
    beyond = f"beyond that, {error.removeprefix('no solution: ')}"
    return row | {"available": flow, "error": "", "warnings": _both(row.get("warnings", ""), beyond)}


def _joined(one: Row, other: Row) -> Row:
    return one | other | {key: _both(one.get(key, ""), other.get(key, "")) for key in ("warnings", "error")}


def _both(one: str, other: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, [one, other])))
