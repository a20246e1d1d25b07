"""Each link out of service in turn, and what the network's users lose by it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pipenet.components.thermal.heat_consumer import HeatConsumer
from pipenet.errors import about, listed
from pipenet.model.model import Model
from pipenet.network import Network, model_of
from pipenet.parameters.declared import with_changes
from pipenet.parameters.kinds import Measure
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.cases.baseline import Answers, Cases
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.snapshots.temperatures import temperatures_of
from pipenet.studies.case_study import CaseStudy, Row, chosen
from pipenet.units import Reader, readable

if TYPE_CHECKING:
    import pandas as pd

_USUAL_PRESSURE = "20 psi"
"""The least that US codes let a main keep in an emergency, such as 35 Ill. Adm. Code 653.106."""
_MET_WITHIN = 1e-6
"""The share of a demand that may be lacking for no other cause than the solver's tolerance."""
_LOAD_MET_WITHIN = 1e-4
"""The same of a heat consumer's load."""


def outages(
    network: Network,
    *,
    links: Iterable[str] | None = None,
    required_pressure: Measure | None = None,
    time: Measure | None = None,
    tolerance: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """A table in SI with a row for each link, or for each of `links`, the worst first.

    With that link shut, whatever the controls say, it has the `demand_lost`, the count of junctions newly
    `cut_off`, and the `lowest_pressure` at any other junction with a demand, which is `lowest_at`.
    With heat consumers, it starts with their `load_lost`.

    Demands depend on pressure. A junction that gives no `required_pressure` takes this one, or else the
    network's, or else 20 psi. The other arguments, and a case with no solution, are as for `fire_flow`.
    """
    model = model_of(network)
    study = Outages(model, links, required_pressure, time, tolerance, model.reader())
    return study.run_for_python(workers, scheduler, progress)


class Outages(CaseStudy):
    subject = "link"

    def __init__(
        self,
        model: Model,
        links: Iterable[str] | None,
        required_pressure: Any,
        time: Any,
        tolerance: float | None,
        reader: Reader,
    ) -> None:
        with about("links"):
            names = chosen(links, model.all_links(), "link", model.links)
        model = model.copy()
        if required_pressure is not None or model.options.required_pressure is None:
            pressure = _USUAL_PRESSURE if required_pressure is None else required_pressure
            model.options = with_changes(model.options, {"required_pressure": pressure}, reader)
        super().__init__(model, names, time, tolerance, reader)
        self.kinds = {
            "demand_lost": "flow",
            "cut_off": "number",
            "lowest_pressure": "pressure",
            "lowest_at": "text",
        }
        self.settings["with full demand from"] = model.options.required_pressure, "pressure"
        self.order = {"demand_lost": False, "cut_off": False, "lowest_pressure": True}
        self._takers = (
            model.layout.link_groups.places_of_kind(HeatConsumer) if model.heat else np.zeros(0, np.intp)
        )
        if len(self._takers):
            self.kinds, self.order = {"load_lost": "heat"} | self.kinds, {"load_lost": False} | self.order

    def doubts(self) -> list[str]:
        doubts = self._doubts_of_demands()
        if self.model.heat and self.time:
            doubts.append(
                "temperatures are held as they are at that time, so what an outage does to them later is not "
                "counted; give no time for the steady state"
            )
        return doubts

    def _doubts_of_demands(self) -> list[str]:
        wanted = self.baseline.now.solution.full_demand[: len(self._got)]
        lacking = np.where(self._got < wanted * (1 - _MET_WITHIN), wanted - self._got, 0.0) * (wanted > 0)
        if not ((self.baseline.arrays.demands.base > 0).any() or len(self._takers)):
            return [
                "no junction has a `demand`, so none is lost; what emitters and outlets pass is not counted"
            ]
        if not lacking.any():
            return super().doubts()
        short = np.argsort(-lacking, kind="stable")[: np.count_nonzero(lacking)]
        names, flow = listed(self.model.layout.node_names[node] for node in short), float(lacking.sum())
        return [
            f"with every link in service, {readable(flow, 'flow', self.units, digits=3)} of demand is "
            f"already not met, at {names}; that is not counted as lost"
        ]

    def rows(self, numbers: Ints) -> list[Row]:
        baseline, layout = self.baseline, self.model.layout
        # One shut part stops a whole line.
        shut = np.array([layout.places_of(self.names[number])[0] for number in numbers.tolist()], np.intp)
        answers = baseline.answers(Cases.of_outages(shut))
        got, before = baseline.demands(answers)[:, self.consumers], self._got[self.consumers]
        lost = np.where(got < before * (1 - _MET_WITHIN), before - got, 0.0) @ (before > 0)
        cut_off, junctions = np.zeros(len(shut), int), self.junctions.nonzero()[0]
        for row in answers.alone:
            cut_off[row] = len(self.newly_cut_off(answers, row, junctions))
        lowest, at = self.lowest(answers, self.consumers)
        return self.rows_of(
            answers,
            load_lost=self._loads_lost(answers),
            demand_lost=lost.tolist(),
            cut_off=cut_off.tolist(),
            lowest_pressure=lowest.tolist(),
            lowest_at=["" if np.isnan(low) else layout.node_names[node] for low, node in zip(lowest, at)],
            warnings=self.warnings_of(answers),
        )

    def _loads_lost(self, answers: Answers) -> list[float]:
        lost = [0.0] * len(answers.errors)
        if len(self._takers):
            before = self._loads_taken(self.baseline.now)
            for row, snapshot in answers.alone.items():  # as every case with heat is
                taken = self._loads_taken(snapshot)
                lost[row] = float((before - taken) @ (taken < before * (1 - _LOAD_MET_WITHIN)))
        return lost

    def _loads_taken(self, snapshot: Snapshot) -> Floats:
        """By each consumer, whether it is for heating or for cooling."""
        found = temperatures_of(snapshot.solution)
        return np.abs(found.heat - found.friction)[self.baseline.arrays.place[self._takers]]

    @cached_property
    def _got(self) -> Floats:
        """By each node, with every link in service."""
        return self.baseline.observed.demand[0]
